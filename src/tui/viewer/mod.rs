//! One query being looked at: its run, the moment shown, the folds and the selection.
//!
//! Nodes are numbered in the order of time, so going back is only a matter of hiding the later ones.

mod figure;
mod folding;
mod folds;
mod motion;
mod outline;
mod seek;

use std::time::Instant;

use rustc_hash::FxHashMap;

pub use self::folds::Filter;
use self::folds::Folds;
pub use self::motion::{Arrival, Breakpoint, Until};
pub use self::outline::{Outline, Row};
pub use self::seek::{Seek, Sought, Target};
use crate::analysis::{Blame, Judgement, answer_note, remark_note};
use crate::engine::{Stop, World};
use crate::export::FigureNode;
use crate::report::Report;
use crate::term::{Functor, Span};
use crate::tree::{Detail, Leaf, NodeId, Run, Tally, Tree};
use crate::unify::Outcome;

/// About how many characters of a term a row shows, and how many the Step pane does.
const ROW_WIDTH: usize = 160;
const WHOLE_WIDTH: usize = 4000;
const MAX_CACHED_ROWS: usize = 8192;
const MAX_CACHED_INSPECTIONS: usize = 256;
const NODES_PER_BLAME_SLICE: usize = 256;

/// All that the Step and Program panes show of the selected row.
#[derive(Clone, Default)]
pub struct Inspection {
    /// The step that `detail` is of.
    pub step: NodeId,
    pub detail: Detail,
    /// It stands for a whole library call, which has no one substitution of types.
    pub is_of_call: bool,
    /// The goals that are left, and where the first was written.
    pub goals: Vec<String>,
    pub next_span: Option<Span>,
    pub query_bindings: Vec<(String, String)>,
    /// Why an answer has no type.
    pub note: Option<Report>,
}

pub struct Viewer {
    pub run: Run,
    /// The last live step that shows.
    now: NodeId,
    /// The same, or the last of the marks that its cut left.
    horizon: NodeId,
    folds: Folds,
    selected: Row,
    /// The node last jumped to, which is never folded in with its failed siblings.
    pinned: NodeId,
    blame: Blame,
    /// The numbers of the blamed clauses; `None` when they are to be worked out again.
    blamed: Option<Vec<u32>>,
    /// The newest node that `blame` has taken in.
    blamed_until: NodeId,
    /// Known once the end of the search has been shown.
    judgement: Option<Judgement>,
    /// For each of the machine's remarks, a moment by which it had been made.
    remarked: Vec<NodeId>,
    /// The same for what went to `user_error`, with its length by then.
    complained: Vec<(NodeId, usize)>,
    /// Writing a term moves the heap to its node, so what was written is kept.
    texts: FxHashMap<(NodeId, Option<NodeId>), FigureNode>,
    answers: FxHashMap<NodeId, String>,
    called: FxHashMap<NodeId, Option<Functor>>,
    inspected: FxHashMap<(Row, Option<NodeId>), Inspection>,
}

impl Viewer {
    pub fn new(run: Run) -> Viewer {
        let (now, horizon, pinned, blamed_until, folds, blame) = Default::default();
        let (blamed, judgement, remarked, complained, texts, answers, inspected) =
            Default::default();
        Viewer {
            run,
            now,
            horizon,
            folds,
            selected: Row::Step(Tree::ROOT),
            pinned,
            blame,
            blamed,
            blamed_until,
            judgement,
            remarked,
            complained,
            texts,
            answers,
            called: FxHashMap::default(),
            inspected,
        }
    }

    pub fn outline(&self) -> Outline<'_> {
        Outline { run: &self.run, folds: &self.folds, horizon: self.horizon, pinned: self.pinned }
    }

    pub fn folds(&self) -> &Folds {
        &self.folds
    }

    pub fn now(&self) -> NodeId {
        self.now
    }

    pub fn selected(&self) -> Row {
        self.selected
    }

    /// Selects a row that shows.
    pub fn select(&mut self, row: Row) {
        self.selected = row;
    }

    pub fn tally(&self) -> Tally {
        self.run.tree().tally(self.now)
    }

    /// It shows what `check` found, and has no live search.
    pub fn is_of_check(&self) -> bool {
        self.run.world() == World::Open
    }

    /// How the search ended, if that is the moment shown.
    pub fn end(&self) -> Option<&Stop> {
        self.run.end().filter(|_| self.run.tree().next_live(self.now).is_none())
    }

    pub fn judgement(&self) -> Option<Judgement> {
        self.end().and(self.judgement)
    }

    /// The success leaves so far.
    pub fn answers(&self) -> &[NodeId] {
        let all = self.run.answers();
        &all[..all.partition_point(|&answer| answer <= self.now)]
    }

    /// The last answer, if the search is over and ends with a step that is merely false.
    pub fn closing_answer(&self) -> Option<NodeId> {
        let failed = self.run.tree().node(self.now).outcome() == Outcome::False;
        let over = matches!(self.end(), Some(Stop::Exhausted));
        self.answers().last().copied().filter(|_| over && failed)
    }

    /// What the program has printed so far.
    pub fn output(&self) -> &str {
        let output = &self.run.machine.io.output;
        output.get(..self.run.tree().printed(self.now)).unwrap_or(output)
    }

    /// What it has written to `user_error` so far.
    pub fn error_output(&self) -> &str {
        let made = &self.complained[..self.complained.partition_point(|it| it.0 <= self.now)];
        &self.run.machine.io.errors[..made.last().map_or(0, |last| last.1)]
    }

    /// Whether the goal that waits for input reads a term, rather than characters or a line.
    pub fn reads_a_term(&mut self) -> bool {
        let called = self.run.selected_predicate(self.now);
        called.is_some_and(|functor| matches!(functor.name.name(), "read" | "read_term"))
    }

    /// The notes on where the run has so far parted from Prolog's.
    pub fn remarks(&self) -> Vec<Report> {
        let (machine, query) = (&self.run.machine, &self.run.query);
        let made = self.remarked.partition_point(|&moment| moment <= self.now);
        machine.remarks[..made].iter().map(|remark| remark_note(machine, query, remark)).collect()
    }

    /// Works on the blame until a deadline, and says whether it is up to date.
    pub fn follow_blame(&mut self, deadline: Instant) -> bool {
        while self.is_behind() {
            self.blamed = None;
            if self.blame.catch_up(&mut self.run, NODES_PER_BLAME_SLICE) {
                self.blamed_until = self.run.tree().last();
            } else if Instant::now() >= deadline {
                return false;
            }
        }
        true
    }

    pub fn is_behind(&self) -> bool {
        self.blamed_until != self.run.tree().last()
    }

    /// The numbers of the clauses that are blamed in the tree as it shows.
    pub fn blamed(&mut self) -> &[u32] {
        self.blamed.get_or_insert_with(|| {
            let program = &self.run.machine.program;
            let blamed = self.blame.blamed(self.horizon).into_iter();
            blamed.filter_map(|clause| program.clause(clause).number).collect()
        })
    }

    /// Whether the tree is explored to its leaves, so that blame no longer holds only so far.
    pub fn is_complete(&self) -> bool {
        let unopened = || self.is_of_check() || self.blame.has_unopened(&self.run);
        matches!(self.end(), Some(Stop::Exhausted)) && !self.is_behind() && !unopened()
    }

    /// The folded library call that a step comes out of.
    fn call_left_by(&self, id: NodeId) -> Option<NodeId> {
        self.outline().above(id).filter(|&above| self.outline().is_folded_call(above))
    }

    /// A step in words. One that leaves a folded library call stands for the whole call.
    pub fn text(&mut self, id: NodeId) -> &FigureNode {
        if self.texts.len() > MAX_CACHED_ROWS {
            self.texts.clear();
        }
        let call = self.call_left_by(id);
        self.texts.entry((id, call)).or_insert_with(|| {
            let mut text = FigureNode::of(&mut self.run, id, ROW_WIDTH);
            if let Some(call) = call {
                text.via = self.run.selected_predicate(call).map(|it| it.name.name().into());
                text.bindings = self.run.bindings_since(call, id, ROW_WIDTH);
            }
            text
        })
    }

    /// The predicate of a node's selected goal.
    fn called(&mut self, id: NodeId) -> Option<Functor> {
        *self.called.entry(id).or_insert_with(|| self.run.selected_predicate(id))
    }

    pub fn answer(&mut self, id: NodeId) -> &str {
        self.answers.entry(id).or_insert_with(|| self.run.answer(id, Some(ROW_WIDTH)).to_string())
    }

    pub fn inspection(&mut self) -> &Inspection {
        let key = (self.selected, self.outline().parent(self.selected));
        if !self.inspected.contains_key(&key) {
            if self.inspected.len() >= MAX_CACHED_INSPECTIONS {
                self.inspected.clear();
            }
            let seen = self.inspect(key.0);
            self.inspected.insert(key, seen);
        }
        &self.inspected[&key]
    }

    fn inspect(&mut self, row: Row) -> Inspection {
        let (id, call) = (row.node(), self.call_left_by(row.node()));
        let call = if let Row::Library(call) = row { Some(call) } else { call };
        let step = call.and_then(|call| self.run.tree().first_child(call)).unwrap_or(id);
        let mut seen = Inspection { step, is_of_call: call.is_some(), ..Inspection::default() };
        seen.detail = self.run.detail(step, WHOLE_WIDTH);
        if call.is_some() || matches!(row, Row::Untried(_)) {
            let Detail { goal, goal_span, signature, .. } = seen.detail;
            seen.detail = Detail { goal, goal_span, signature, ..Detail::default() };
        }
        match (row, call) {
            (Row::Library(call), _) => {
                let failure = self.run.library_failure(call);
                seen.detail.why = failure.and_then(|(last, _)| self.run.why(last, WHOLE_WIDTH));
            }
            (Row::Step(_), Some(call)) => {
                let last = self.run.detail(id, WHOLE_WIDTH);
                (seen.step, seen.detail.why, seen.detail.thrown) = (id, last.why, last.thrown);
                seen.detail.terms = self.run.bindings_since(call, id, WHOLE_WIDTH);
            }
            _ => {}
        }
        let at = if let Row::Untried(_) = row { self.outline().parent(row) } else { None };
        seen.query_bindings = self.run.query_bindings(at.unwrap_or(id), WHOLE_WIDTH);
        let node = *self.run.tree().node(id);
        if row == Row::Step(id) && self.outline().can_open(id) {
            seen.goals = self.run.goals(id, WHOLE_WIDTH);
            seen.next_span = self.run.selected_span(id);
        } else if row == Row::Step(id) && node.leaf() == Some(Leaf::Success) && !node.is_inner() {
            let query = self.run.query.clone();
            seen.note = self.run.inspect(id, |machine, _| answer_note(machine, &query));
        }
        seen
    }
}
