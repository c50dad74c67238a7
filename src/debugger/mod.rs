//! The debugger without a screen: a run, a cursor in its record, and the state at that cursor. The
//! terminal interface and the debug adapter are its front ends.
//!
//! Nodes are numbered in the order of time, so going back is only a matter of hiding the later ones.

mod conditions;
mod evaluate;
mod frames;
mod lines;
mod motion;
mod stepper;
mod stops;
mod top_level;
mod transcript;
mod values;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

pub use self::conditions::{Conditional, Hit, HitCount};
pub use self::frames::Frame;
pub use self::lines::{at_line, at_predicate};
pub use self::motion::{Arrival, StepView, Until};
pub use self::stepper::{Halt, Move, Stepper};
pub use self::stops::{Breakpoint, Stops};
pub use self::top_level::{Said, TopLevel};
pub use self::transcript::tail;
pub use self::values::{Group, Item};
use crate::analysis::run::Reach;
use crate::analysis::{Judgement, remark_note};
use crate::engine::io::WrittenFile;
use crate::engine::{Stop, World};
use crate::program::{ClauseId, PredId, Program};
use crate::report::Report;
use crate::tree::{NodeId, Run, Tally, Tree};

/// About how many characters of a term a row shows, and how many a view of one step does.
pub const ROW_WIDTH: usize = 160;
pub const WHOLE_WIDTH: usize = 4000;

pub struct Debugger {
    pub run: Run,
    /// The last live step that shows.
    now: NodeId,
    /// The same, or the last of the marks that its cut left.
    horizon: NodeId,
    /// The latest step that has shown. The search may have run ahead of it.
    furthest: NodeId,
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
}

impl Debugger {
    /// At the start of a run, which may have been recorded further.
    pub fn new(run: Run) -> Debugger {
        let mut debugger = Debugger {
            run,
            now: Tree::ROOT,
            horizon: Tree::ROOT,
            furthest: Tree::ROOT,
            judgement: None,
            remarked: Vec::new(),
            refusal_met: false,
            starved: false,
            files: RefCell::default(),
            loop_check: stops::FIRST_LOOP_CHECK,
        };
        debugger.place_remarks();
        debugger
    }

    pub fn now(&self) -> NodeId {
        self.now
    }

    pub fn horizon(&self) -> NodeId {
        self.horizon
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

    /// The predicates that changed after a step, each with the clauses that it had at that step.
    fn clauses_before_changes(&self, step: NodeId) -> Vec<(PredId, Vec<ClauseId>)> {
        let history = self.run.database_history();
        let later = &history[history.partition_point(|change| change.step <= step)..];
        let changed: FxHashSet<_> = later.iter().map(|change| change.pred).collect();
        let before = |pred| (pred, self.run.clauses_at(pred, step, usize::MAX));
        changed.into_iter().map(before).collect()
    }

    /// The program as the steps that have shown left its clauses.
    pub fn into_program(self) -> Program {
        let before = self.clauses_before_changes(self.furthest);
        let mut program = self.run.into_machine().into_program();
        before.iter().for_each(|(pred, clauses)| program.set_clauses(*pred, clauses));
        program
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

    /// An answer's bindings and constraints, one by one.
    pub fn answer_parts(&mut self, id: NodeId) -> Vec<String> {
        let answer = self.run.answer(id, Some(WHOLE_WIDTH));
        let bound = answer.bindings.iter().filter(|(name, value)| name != value);
        let bound = bound.map(|(name, value)| format!("{name} = {value}"));
        let parts: Vec<_> = bound.chain(answer.constraints.iter().cloned()).collect();
        if parts.is_empty() { vec![answer.to_string()] } else { parts }
    }

    /// The notes on where the run has so far parted from Prolog's.
    pub fn remarks(&self) -> Vec<Report> {
        let machine = &self.run.machine;
        let made = self.remarked.partition_point(|&moment| moment <= self.now);
        machine.remarks[..made].iter().map(|remark| remark_note(machine, remark)).collect()
    }
}
