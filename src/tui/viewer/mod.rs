//! One query being looked at: its run, the moment shown, the folds and the selection.
//!
//! Nodes are numbered in the order of time, so going back is only a matter of hiding the later ones.

mod call_rows;
mod calls;
mod figure;
mod folding;
mod folds;
mod motion;
mod outline;
mod seek;
mod tallies;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::call_rows::CallFolds;
pub use self::call_rows::Line;
pub use self::folds::Filter;
use self::folds::Folds;
pub use self::motion::{Arrival, Breakpoint, Stops, Until};
pub use self::outline::{Outline, Row};
use self::seek::Hits;
pub use self::seek::{Seek, Sought, Target};
use self::tallies::Tallies;
use crate::analysis::constraints::{DomainChange, domain_changes};
use crate::analysis::{Judgement, answer_note, remark_note};
use crate::engine::io::{Voice, WrittenFile};
use crate::engine::{Stop, World};
use crate::export::FigureNode;
use crate::infer::signature_text;
use crate::report::Report;
use crate::term::{Functor, Span};
use crate::tree::{Call, Detail, Fate, Leaf, NodeId, Run, Tally, Tree, Variables};
use crate::unify::Outcome;

/// About how many characters of a term a row shows, and how many the Step pane does.
pub const ROW_WIDTH: usize = 160;
pub const WHOLE_WIDTH: usize = 4000;
const MAX_CHANGES_SHOWN: usize = 20;
const MAX_CACHED_ROWS: usize = 8192;
const MAX_CACHED_INSPECTIONS: usize = 256;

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
    /// What woke its goal, or that a table answered it; then, where that answer was derived.
    pub remark: Option<String>,
    pub derivation: Option<(Call, NodeId)>,
    pub domains: Vec<DomainChange>,
    /// The clauses that it added to the database, or removed.
    pub stored: Vec<(bool, String)>,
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
    /// The calls view is on, with its own folds and its selected row.
    in_calls: bool,
    call_folds: CallFolds,
    line: Line,
    tallies: Tallies,
    hits: Option<Hits>,
    /// Known once the end of the search has been shown.
    judgement: Option<Judgement>,
    /// For each of the machine's remarks, the step that it is about.
    remarked: Vec<NodeId>,
    /// The run has stopped once where strict mode parts from Prolog.
    refusal_met: bool,
    /// The newest step is followed by one that waits for input.
    starved: bool,
    /// The written files, as of some reading of the run's clock.
    files: RefCell<(u64, Rc<[WrittenFile]>)>,
    /// The run is asked whether it is certain to loop once it has this many steps.
    loop_check: u64,
    /// Writing a term moves the heap to its node, so what was written is kept.
    texts: FxHashMap<(NodeId, Option<NodeId>), FigureNode>,
    call_texts: FxHashMap<(Call, NodeId), String>,
    call_variables: FxHashMap<Call, Variables>,
    answers: FxHashMap<NodeId, Vec<String>>,
    called: FxHashMap<NodeId, Option<Functor>>,
    inspected: FxHashMap<(Row, Option<NodeId>), Inspection>,
}

impl Viewer {
    /// At the start of a run, which may have been recorded further.
    pub fn new(run: Run) -> Viewer {
        let mut viewer = Viewer {
            run,
            now: Tree::ROOT,
            horizon: Tree::ROOT,
            folds: Folds::default(),
            selected: Row::Step(Tree::ROOT),
            pinned: Tree::ROOT,
            in_calls: false,
            call_folds: CallFolds::default(),
            line: Line::Query,
            tallies: Tallies::default(),
            hits: None,
            judgement: None,
            remarked: Vec::new(),
            refusal_met: false,
            starved: false,
            files: RefCell::default(),
            loop_check: motion::FIRST_LOOP_CHECK,
            texts: FxHashMap::default(),
            call_texts: FxHashMap::default(),
            call_variables: FxHashMap::default(),
            answers: FxHashMap::default(),
            called: FxHashMap::default(),
            inspected: FxHashMap::default(),
        };
        viewer.place_remarks();
        viewer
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

    /// The query's text on one line.
    pub fn query_line(&self) -> String {
        let words = self.run.query.text.lines().take(ROW_WIDTH).map(str::trim);
        words.collect::<Vec<_>>().join(" ").chars().take(WHOLE_WIDTH).collect()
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

    /// The last answer, if the search is over and did not end in an error.
    pub fn closing_answer(&self) -> Option<NodeId> {
        let raised = |end: &&Stop| matches!(end, Stop::Uncaught(_) | Stop::Unsupported { .. });
        self.end().filter(|end| !raised(end)).and(self.answers().last().copied())
    }

    /// What the program has printed so far.
    pub fn output(&self) -> &str {
        self.run.machine.io.output_at(self.run.tree().clock(self.now))
    }

    /// That, with what went to `user_error` and what was typed.
    pub fn transcript(&self) -> impl DoubleEndedIterator<Item = (Voice, &str)> {
        self.run.machine.io.transcript_at(self.run.tree().clock(self.now))
    }

    /// The files that it has written so far, the last changed first.
    pub fn written_files(&self) -> Rc<[WrittenFile]> {
        let (clock, mut known) = (self.run.tree().clock(self.now), self.files.borrow_mut());
        if known.0 != clock {
            let mut files = self.run.machine.io.files_at(clock);
            files.sort_by_key(|file| std::cmp::Reverse(file.changed));
            *known = (clock, files.into());
        }
        known.1.clone()
    }

    /// Whether the next step cannot be taken without input.
    pub fn waits_for_input(&self) -> bool {
        self.starved && self.run.tree().next_live(self.now).is_none()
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

    /// The folded library call that a step comes out of.
    fn call_left_by(&self, id: NodeId) -> Option<NodeId> {
        self.outline().above(id).filter(|&above| self.outline().is_folded_call(above))
    }

    /// If a folded call has failed with no result, its last step, and whether it is false or wrong.
    fn failure_of(&self, call: NodeId) -> Option<(NodeId, Outcome)> {
        let Some(passed) = self.folds.passed.get(&call) else {
            return self.run.library_failure(call).filter(|&(last, _)| last <= self.horizon);
        };
        match self.calls().fate(Call(call)) {
            _ if passed.exit.is_some() => None,
            Fate::Wrong => Some((passed.last, Outcome::Wrong)),
            Fate::Raised(_) | Fate::Stopped => None,
            _ => Some((passed.last, Outcome::False)),
        }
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
                text.clause = None;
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

    /// An answer's bindings and constraints, one by one.
    pub fn answer_parts(&mut self, id: NodeId) -> &[String] {
        if self.answers.len() > MAX_CACHED_INSPECTIONS {
            self.answers.clear();
        }
        self.answers.entry(id).or_insert_with(|| {
            let answer = self.run.answer(id, Some(WHOLE_WIDTH));
            let bound = answer.bindings.iter().filter(|(name, value)| name != value);
            let bound = bound.map(|(name, value)| format!("{name} = {value}"));
            let parts: Vec<_> = bound.chain(answer.constraints.iter().cloned()).collect();
            if parts.is_empty() { vec![answer.to_string()] } else { parts }
        })
    }

    pub fn answer(&mut self, id: NodeId) -> String {
        self.answer_parts(id).join(", ")
    }

    /// The first of the clauses that a step added to the database, or removed.
    pub fn stored_by(&mut self, step: NodeId) -> Vec<(bool, String)> {
        let changes = self.run.database_changes(step).iter().take(MAX_CHANGES_SHOWN);
        let changes: Vec<_> = changes.map(|change| (change.added, change.clause)).collect();
        changes
            .into_iter()
            .map(|(added, id)| (added, self.run.clause_text(id, ROW_WIDTH)))
            .collect()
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
        let call = if let Row::Folded(call) = row { Some(call) } else { call };
        let step = call.and_then(|call| self.run.tree().first_child(call)).unwrap_or(id);
        let mut seen = Inspection { step, is_of_call: call.is_some(), ..Inspection::default() };
        seen.detail = self.run.detail(step, WHOLE_WIDTH);
        if call.is_some() || matches!(row, Row::Untried(_)) {
            let Detail { goal, goal_span, signature, .. } = seen.detail;
            seen.detail = Detail { goal, goal_span, signature, ..Detail::default() };
        }
        let machine = &self.run.machine;
        let caller = self.run.tree().parent(step).unwrap_or(step);
        let pred = self.run.calls().at(caller).and_then(|call| self.run.calls().predicate(call));
        let inferred = || signature_text(&machine.program, pred?);
        seen.detail.signature = seen.detail.signature.take().or_else(inferred);
        match (row, call) {
            (Row::Folded(call), _) => {
                let failure = self.failure_of(call);
                seen.detail.why = failure.and_then(|(last, _)| self.run.why(last, WHOLE_WIDTH));
            }
            (Row::Step(_), Some(call)) => {
                let last = self.run.detail(id, WHOLE_WIDTH);
                (seen.step, seen.detail.why, seen.detail.thrown) = (id, last.why, last.thrown);
                seen.detail.terms = self.run.bindings_since(call, id, WHOLE_WIDTH);
            }
            _ => {}
        }
        if !matches!(row, Row::Untried(_)) && step != Tree::ROOT {
            (seen.remark, seen.derivation) =
                (self.run.step_remark(step, ROW_WIDTH), self.run.derivation(step));
            seen.domains = domain_changes(&mut self.run, step);
            seen.stored = self.stored_by(step);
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
