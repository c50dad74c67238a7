//! One query being looked at: its run, the moment shown, the folds and the selection.
//!
//! Nodes are numbered in the order of time, so going back is only a matter of hiding the later ones.

mod call_rows;
mod call_texts;
mod calls;
mod counts_and_blame;
mod exhaustion;
mod figure;
mod folding;
mod folds;
mod inspection;
mod motion;
mod outline;
mod scene;
mod seek;
mod spreading;
mod stops;

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::call_rows::CallFolds;
pub use self::call_rows::Line;
use self::counts_and_blame::Tallies;
pub use self::exhaustion::{Cause, FailedChoice};
pub use self::folds::Filter;
use self::folds::Folds;
pub use self::inspection::Inspection;
pub use self::motion::{Arrival, Until};
pub use self::outline::{Outline, Row};
use self::seek::Hits;
pub use self::seek::{Seek, Sought, Target};
pub use self::stops::{Breakpoint, Stops};
use crate::analysis::run::Reach;
use crate::analysis::{Judgement, remark_note};
use crate::engine::io::{Channel, WrittenFile};
use crate::engine::{Stop, World};
use crate::export::FigureNode;
use crate::program::Program;
use crate::report::Report;
use crate::term::Functor;
use crate::tree::{Call, NodeId, Run, Tally, Tree, Variables};

/// About how many characters of a term a row shows, and how many the Step pane does.
pub const ROW_WIDTH: usize = 160;
pub const WHOLE_WIDTH: usize = 4000;
const MAX_CACHED_ROWS: usize = 8192;

pub struct Viewer {
    pub run: Run,
    /// The last live step that shows.
    now: NodeId,
    /// The same, or the last of the marks that its cut left.
    horizon: NodeId,
    /// The latest step that has shown. The search may have run ahead of it.
    furthest: NodeId,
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
    texts: FxHashMap<(NodeId, Option<NodeId>), FigureNode>,
    /// A goal as it stood at a node, and what it had bound by then.
    call_texts: FxHashMap<(Call, NodeId), [String; 2]>,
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
            furthest: Tree::ROOT,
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
            loop_check: stops::FIRST_LOOP_CHECK,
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

    pub fn furthest(&self) -> NodeId {
        self.furthest
    }

    /// Whether a step that has shown asserted or retracted a clause.
    pub fn has_changed_database(&self) -> bool {
        self.run.database_history().first().is_some_and(|change| change.step <= self.furthest)
    }

    /// How far the search has come at the current step, in terms that hold for a changed program.
    pub fn reach(&self) -> Reach {
        match self.answers() {
            _ if self.end().is_some() => Reach::End,
            all @ [.., last] if *last == self.now() => Reach::Answers(all.len()),
            _ => Reach::Steps(self.tally().steps.into()),
        }
    }

    /// The program as the steps that have shown left its clauses.
    pub fn into_program(self) -> Program {
        let (run, history) = (&self.run, self.run.database_history());
        let unseen = &history[history.partition_point(|change| change.step <= self.furthest)..];
        let changed: FxHashSet<_> = unseen.iter().map(|change| change.pred).collect();
        let before = |pred| (pred, run.clauses_at(pred, self.furthest, usize::MAX));
        let before: Vec<_> = changed.into_iter().map(before).collect();
        let mut program = self.run.into_machine().into_program();
        before.iter().for_each(|(pred, clauses)| program.set_clauses(*pred, clauses));
        program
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
    pub fn transcript(&self) -> impl DoubleEndedIterator<Item = (Channel, &str)> {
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

    /// The bytes of the input that hold the last line read so far, or the first line if none is.
    /// The range is empty if the end of the input was read last, and `None` if nothing was typed.
    pub fn last_line_read(&self) -> Option<Range<usize>> {
        let io = &self.run.machine.io;
        let echoes = self.transcript().filter(|&(channel, _)| channel == Channel::Typed);
        let read = match self.waits_for_input() {
            true => io.input.len(),
            false => echoes.map(|(_, text)| text.len()).sum(),
        };
        if io.input_ended && read == io.input.len() {
            return Some(read..read);
        }
        let before = io.input[..read].strip_suffix('\n').unwrap_or_default();
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        Some(start..start + io.input[start..].find('\n')?)
    }

    /// Whether the goal that waits for input reads a term, rather than characters or a line.
    pub fn reads_a_term(&mut self) -> bool {
        let called = self.run.selected_predicate(self.now);
        called.is_some_and(|functor| matches!(functor.name.name(), "read" | "read_term"))
    }

    /// The notes on where the run has so far parted from Prolog's.
    pub fn remarks(&self) -> Vec<Report> {
        let machine = &self.run.machine;
        let made = self.remarked.partition_point(|&moment| moment <= self.now);
        machine.remarks[..made].iter().map(|remark| remark_note(machine, remark)).collect()
    }
}
