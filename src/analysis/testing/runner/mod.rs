//! Runs a test's goals in plunit's order. `judge` decides what came of its body.

mod answers;
mod judge;

pub use answers::{ANSWERS, Answers, answer_term, query_of};

use super::Status;
use crate::analysis::run::{cost, quiet_machine};
use crate::engine::{Io, Limit, Machine, Settings, Stop, Unrecorded};
use crate::load::{Case, Goals, Test, Unit};
use crate::program::Program;
use crate::program::host::SavedTerm;
use crate::term::{Atom, Origin, Root, Term, atoms};

/// The global variable in which `assertion/1` leaves the first goal that did not hold.
pub const ASSERTIONS: &str = "$assertions";
const OCCURS_CHECK: &str = "occurs_check";
/// A `forall` with more answers than this is taken to have no end.
const MAX_INSTANCES: u64 = 5_000_000;

/// Why a test did not pass. Its terms are on the machine's heap.
pub enum Failure {
    NoAnswer,
    /// It should have failed, or raised the ball given.
    Succeeded(Option<Term>),
    /// The check of `true(Check)` does not hold.
    Check(Term),
    Answers(Answers),
    Assertion(Term),
    /// It raised, halted or did not end, where it should have raised the ball given, if any.
    Stopped(Stop, Option<Term>),
    /// Its setup failed or raised.
    Setup(Stop),
    /// tsld refused a step that Prolog takes, as described, so the outcome says nothing.
    Refused(String),
}

/// What came of a test, or of its run for one answer of its `forall`.
pub enum InstanceResult {
    Passed,
    Failed(Failure),
}

/// Observes a running test, and decides how long it may take.
pub trait Watcher {
    /// The steps between two calls of `goes_on`.
    const SLICE: u64;
    /// The number of surplus answers collected for display.
    const SPARE_ANSWERS: usize = 0;

    /// A goal of the test is about to start. False ends the test there.
    fn starts(&mut self, _machine: &mut Machine, _goal: Term) -> bool {
        true
    }

    /// The goal of the test's `forall`, which started first, is about to look for another answer.
    fn resumes(&mut self) {}

    fn goes_on(&mut self, machine: &mut Machine) -> bool;

    /// The body has found its first answer, or has stopped without one.
    fn body_stopped(&mut self, _machine: &Machine, _goals: &Goals) {}

    /// Called when one instance of the test has finished, before its cleanup, and again if the
    /// cleanup makes it fail. False ends the test after the cleanup.
    fn judged(&mut self, _machine: &mut Machine, _goals: &Goals, outcome: &InstanceResult) -> bool {
        !matches!(outcome, InstanceResult::Failed(_))
    }
}

/// One program, whose state lasts from test to test.
pub struct Runner {
    pub machine: Machine,
    /// An empty machine that fills `machine` while `renew` rebuilds it.
    spare: Option<Machine>,
    /// What the setups of units have set with `b_setval/2`. Every later test starts with it.
    pub backtrackable: Option<SavedTerm>,
    /// All the steps that were taken, and the work of built-ins counted as steps.
    pub steps: u64,
}

impl Runner {
    pub fn new(program: Program, settings: Settings) -> Runner {
        let machine = quiet_machine(program, settings);
        Runner { machine, spare: None, backtrackable: None, steps: 0 }
    }

    /// Empties the heap.
    pub fn renew(&mut self) {
        let settings = self.machine.settings;
        let empty = || Program::empty(crate::types::Declarations::new(|_| false));
        let spare = self.spare.take().unwrap_or_else(|| Machine::new(empty(), settings));
        let renewed = std::mem::replace(&mut self.machine, spare).renewed();
        self.spare = Some(std::mem::replace(&mut self.machine, renewed));
    }

    /// Forgets what earlier tests left outside the program: output, tables and random numbers.
    pub fn restart(&mut self) {
        self.machine.io = Io::replaying(String::new());
        self.machine.random = fastrand::Rng::with_seed(0);
        self.machine.forget_tables();
        (self.backtrackable, self.steps) = (None, 0);
    }

    /// Puts the goals of a test or a unit on an empty heap.
    fn load(&mut self, case: &Case) -> Goals {
        self.renew();
        let heap = &mut self.machine.heap;
        if let Some(saved) = &self.backtrackable {
            let values = saved.load(heap);
            heap.set_root(Root::Globals, values);
        }
        case.load(heap)
    }

    /// Runs the condition of a test or a unit. Its bindings are not kept.
    pub fn condition(&mut self, test: &Test, watcher: &mut impl Watcher) -> Option<Failure> {
        self.machine.program.query_module = test.module;
        let condition = self.load(&test.case).condition;
        let stop = self.once(condition, watcher);
        let unmet = (!matches!(stop, Stop::Answer)).then_some(Failure::Stopped(stop, None));
        self.refusal(false).or(unmet)
    }

    /// Runs a unit's setup, if any of its tests is to run, and gives what `close` needs.
    pub fn open(
        &mut self,
        unit: &Unit,
        watcher: &mut impl Watcher,
    ) -> Result<Option<Test>, InstanceResult> {
        match unit.tests.iter().any(Test::is_selected) {
            true => self.set_up(&unit.own, watcher).map(Some).map_err(InstanceResult::Failed),
            false => Ok(None),
        }
    }

    /// Runs the setup in a unit's options, and returns them with the bindings that it made.
    pub fn set_up(&mut self, unit: &Test, watcher: &mut impl Watcher) -> Result<Test, Failure> {
        self.machine.program.query_module = unit.module;
        let goals = self.load(&unit.case);
        let failure = self.prepare(goals.setup, watcher);
        if let Some(failure) = self.refusal(false).or(failure) {
            return Err(failure);
        }
        let heap = &mut self.machine.heap;
        let values = Some(heap.root(Root::Globals)).filter(|values| !values.same(Term::NIL));
        self.backtrackable = values.and_then(|values| SavedTerm::new(heap, values).ok());
        Ok(Test { case: goals.store(heap).unwrap_or_else(|_| unit.case.clone()), ..unit.clone() })
    }

    /// Runs a unit's cleanup, whose failure changes no result.
    pub fn close(&mut self, opened: &Option<Test>, watcher: &mut impl Watcher) {
        if let Some(unit) = opened {
            self.machine.program.query_module = unit.module;
            let cleanup = self.load(&unit.case).cleanup;
            self.once(cleanup, watcher);
        }
    }

    /// Runs each instance of a test, and returns the worst status.
    pub fn test(&mut self, test: &Test, watcher: &mut impl Watcher) -> Status {
        if !test.is_selected() {
            return Status::Skipped;
        }
        self.machine.program.query_module = test.module;
        let goals = self.load(&test.case);
        if is_absent(goals.forall) {
            return self.instance(test, &goals, watcher).0;
        }
        let (mut worst, mut instances) = (Status::Skipped, 0);
        let mut stop = self.first(goals.forall, watcher);
        while matches!(stop, Stop::Answer) {
            self.machine.suspend_search();
            let (status, goes_on) = self.instance(test, &goals, watcher);
            (worst, instances) = (worst.max(status), instances + 1);
            if !goes_on {
                return worst;
            }
            self.machine.resume_search();
            watcher.resumes();
            stop = match instances < MAX_INSTANCES {
                true => self.next_within(0, watcher),
                false => self.given_up(),
            };
        }
        let stopped = (!matches!(stop, Stop::Exhausted)).then_some(Failure::Stopped(stop, None));
        let Some(failure) = self.refusal(false).or(stopped) else { return worst };
        watcher.judged(&mut self.machine, &goals, &InstanceResult::Failed(failure));
        Status::Failed
    }

    /// Runs the setup, the body and the cleanup. Also returns whether the watcher wants more.
    fn instance(
        &mut self,
        test: &Test,
        goals: &Goals,
        watcher: &mut impl Watcher,
    ) -> (Status, bool) {
        let outer = test.occurs_check.map(|it| self.machine.replace_flag(OCCURS_CHECK, Some(it)));
        self.trap_assertions();
        let unprepared = self.prepare(goals.setup, watcher);
        let cleans_up = unprepared.is_none() && !is_absent(goals.cleanup);
        let failure = unprepared.or_else(|| self.judge(goals, watcher));
        let failure = self.failed_assertion().or(failure);
        let denies = failure.is_none() && self.form(goals.wanted) != "true";
        let failure = self.refusal(denies).or(failure);
        let mut passed = failure.is_none();
        let outcome = failure.map_or(InstanceResult::Passed, InstanceResult::Failed);
        let mut goes_on = watcher.judged(&mut self.machine, goals, &outcome);
        self.machine.restore_output();
        if cleans_up && let Some(failure) = self.clean_up(goals.cleanup, watcher) {
            goes_on &= watcher.judged(&mut self.machine, goals, &InstanceResult::Failed(failure));
            passed = false;
        }
        if let Some(outer) = outer {
            self.machine.replace_flag(OCCURS_CHECK, outer);
        }
        (if passed { Status::Passed } else { Status::Failed }, goes_on)
    }

    fn prepare(&mut self, setup: Term, watcher: &mut impl Watcher) -> Option<Failure> {
        match self.once(setup, watcher) {
            Stop::Answer => None,
            stop @ (Stop::Exhausted | Stop::Uncaught(_)) => Some(Failure::Setup(stop)),
            stop => Some(Failure::Stopped(stop, None)),
        }
    }

    /// A cleanup may fail or raise, but its assertions count, and it has to end.
    fn clean_up(&mut self, cleanup: Term, watcher: &mut impl Watcher) -> Option<Failure> {
        self.trap_assertions();
        let stopped = self.prepare(cleanup, watcher).filter(|it| !matches!(it, Failure::Setup(_)));
        self.failed_assertion().or(stopped)
    }

    /// Has `assertion/1` note a goal that does not hold, in place of raising an error.
    fn trap_assertions(&mut self) {
        let Machine { program, heap, .. } = &mut self.machine;
        _ = program.globals.set(Atom::new(ASSERTIONS), heap, Term::named("held"));
    }

    /// Ends what `trap_assertions` began.
    fn failed_assertion(&mut self) -> Option<Failure> {
        let state = self.machine.take_global(Atom::new(ASSERTIONS))?;
        self.machine.heap.args(state).first().copied().map(Failure::Assertion)
    }

    /// Runs a goal to its first answer and cuts it. If it has none, its bindings are undone.
    fn once(&mut self, goal: Term, watcher: &mut impl Watcher) -> Stop {
        if is_absent(goal) {
            return Stop::Answer;
        }
        let before = self.machine.snapshot();
        let stop = self.first(goal, watcher);
        self.commit(stop, before, watcher)
    }

    fn first(&mut self, goal: Term, watcher: &mut impl Watcher) -> Stop {
        if !watcher.starts(&mut self.machine, goal) {
            return Stop::Paused;
        }
        self.machine.start_next(goal);
        self.next(watcher)
    }

    /// Searches for the next answer, if the memory limit allows it with `bytes` used by earlier
    /// answers.
    fn next_within(&mut self, bytes: usize, watcher: &mut impl Watcher) -> Stop {
        match self.machine.reserve(bytes) {
            Err(_) => Stop::Limit(Limit::Memory(self.machine.settings.max_memory)),
            Ok(()) if !watcher.goes_on(&mut self.machine) => self.given_up(),
            Ok(()) => self.next(watcher),
        }
    }

    fn given_up(&self) -> Stop {
        Stop::Limit(Limit::Steps(self.machine.steps()))
    }

    fn next<W: Watcher>(&mut self, watcher: &mut W) -> Stop {
        loop {
            let before = cost(&self.machine);
            let stop = self.machine.run(&mut Unrecorded, W::SLICE);
            self.steps += cost(&self.machine) - before;
            match stop {
                Stop::Paused if watcher.goes_on(&mut self.machine) => {}
                Stop::Paused => return self.given_up(),
                stop => return stop,
            }
        }
    }
}

/// Whether this is the goal of an option that the test does not have.
pub fn is_absent(goal: Term) -> bool {
    goal.same(Term::atom(atoms::TRUE)) && goal.origin() == Origin::NONE
}
