//! Runs a test's goals in plunit's order, and judges what comes of them.

mod answers;

pub use answers::{ANSWERS, Answers, answer_term, query_of};

use super::Status;
use crate::engine::{Io, Limit, Machine, Settings, Stop, Unrecorded};
use crate::load::{Case, Goals, Test, Unit};
use crate::program::Program;
use crate::term::{Atom, Origin, Term, View, atoms};

/// The global variable in which `assertion/1` leaves the first goal that did not hold.
pub const ASSERTIONS: &str = "$assertions";

/// Why a test failed. Its terms are on the machine's heap.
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
}

pub enum InstanceResult {
    Passed,
    Failed(Failure),
    /// This option's goal did not succeed.
    Skipped(&'static str, Stop),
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

    fn goes_on(&mut self, machine: &mut Machine) -> bool;

    /// Called when one instance of the test has finished, before its cleanup. False ends the test
    /// after the cleanup.
    fn judged(&mut self, _machine: &mut Machine, _goals: &Goals, outcome: &InstanceResult) -> bool {
        !matches!(outcome, InstanceResult::Failed(_))
    }
}

/// One program, whose state lasts from test to test.
pub struct Runner {
    pub machine: Machine,
    /// An empty machine that fills `machine` while `renew` rebuilds it.
    spare: Option<Machine>,
    /// All the steps that were taken, and the work of built-ins counted as steps.
    pub steps: u64,
}

impl Runner {
    pub fn new(program: Program, settings: Settings) -> Runner {
        let mut machine = Machine::new(program, settings);
        machine.io.input_ended = true;
        Runner { machine, spare: None, steps: 0 }
    }

    /// Empties the heap, which a goal that failed leaves in no particular state.
    pub fn renew(&mut self) {
        let settings = self.machine.settings;
        let empty = || Program::empty(crate::types::Declarations::new(|_| false));
        let spare = self.spare.take().unwrap_or_else(|| Machine::new(empty(), settings));
        let mut old = std::mem::replace(&mut self.machine, spare);
        let (io, random) = (std::mem::take(&mut old.io), old.random.clone());
        let entered = old.entered.take();
        let mut new = Machine::new(old.into_program(), settings);
        (new.io, new.random, new.entered) = (io, random, entered);
        self.spare = Some(std::mem::replace(&mut self.machine, new));
    }

    /// Forgets what earlier tests printed, and the steps and random numbers that they took.
    pub fn restart(&mut self) {
        (self.machine.io, self.machine.random, self.steps) =
            (Io::default(), fastrand::Rng::with_seed(0), 0);
        self.machine.io.input_ended = true;
    }

    /// Runs a unit's condition and setup, and gives what `close` needs.
    pub fn open(
        &mut self,
        unit: &Unit,
        watcher: &mut impl Watcher,
    ) -> Result<Case, InstanceResult> {
        self.renew();
        self.machine.program.query_module = unit.own.module;
        let goals = unit.own.case.load(&mut self.machine.heap);
        self.prepare(&goals, watcher)?;
        Ok(goals.store(&mut self.machine.heap).unwrap_or_else(|_| unit.own.case.clone()))
    }

    /// Runs a cleanup, whose failure changes no result.
    pub fn close(&mut self, case: &Case, watcher: &mut impl Watcher) {
        self.renew();
        let cleanup = case.load(&mut self.machine.heap).cleanup;
        self.once(cleanup, watcher);
    }

    /// Runs each instance of a test, and returns the worst status.
    pub fn test(&mut self, test: &Test, watcher: &mut impl Watcher) -> Status {
        self.renew();
        self.machine.program.query_module = test.module;
        let goals = test.case.load(&mut self.machine.heap);
        if is_true(goals.forall) {
            return self.instance(goals, watcher).0;
        }
        let (mut instances, mut bytes) = (Vec::new(), 0);
        let mut stop = self.once(goals.forall, watcher);
        while matches!(stop, Stop::Answer) {
            let case = goals.store(&mut self.machine.heap).ok();
            bytes += case.as_ref().map_or(0, Case::bytes);
            instances.extend(case);
            stop = self.next_within(bytes, watcher);
        }
        if !matches!(stop, Stop::Exhausted) {
            watcher.judged(
                &mut self.machine,
                &goals,
                &InstanceResult::Failed(Failure::Stopped(stop, None)),
            );
            return Status::Failed;
        }
        let mut worst = Status::Skipped;
        for case in instances {
            self.renew();
            let goals = case.load(&mut self.machine.heap);
            let (status, goes_on) = self.instance(goals, watcher);
            worst = worst.max(status);
            if !goes_on {
                break;
            }
        }
        worst
    }

    fn instance(&mut self, goals: Goals, watcher: &mut impl Watcher) -> (Status, bool) {
        let mut prepared = None;
        let outcome = self.prepare(&goals, watcher).map(|()| {
            let raises = self.form(goals.wanted) == "throws";
            if raises || !is_true(goals.cleanup) {
                prepared = goals.store(&mut self.machine.heap).ok();
            }
            let (machine, name) = (&mut self.machine, Atom::new(ASSERTIONS));
            _ = machine.program.globals.set(name, &machine.heap, Term::named("held"));
            let failure = self.judge(&goals, prepared.as_ref(), watcher);
            let machine = &mut self.machine;
            let state = machine.program.globals.get(name, &mut machine.heap);
            machine.program.globals.remove(name);
            let assertion = state.and_then(|state| machine.heap.args(state).first().copied());
            assertion
                .map(Failure::Assertion)
                .or(failure)
                .map_or(InstanceResult::Passed, InstanceResult::Failed)
        });
        let (Ok(outcome) | Err(outcome)) = outcome;
        let goes_on = watcher.judged(&mut self.machine, &goals, &outcome);
        if let Some(prepared) = prepared.filter(|_| !is_true(goals.cleanup)) {
            match outcome {
                InstanceResult::Passed if self.form(goals.wanted) == "true" => {
                    self.once(goals.cleanup, watcher);
                }
                _ => self.close(&prepared, watcher),
            }
        }
        let status = match outcome {
            InstanceResult::Passed => Status::Passed,
            InstanceResult::Failed(_) => Status::Failed,
            InstanceResult::Skipped(..) => Status::Skipped,
        };
        (status, goes_on)
    }

    fn prepare(&mut self, goals: &Goals, watcher: &mut impl Watcher) -> Result<(), InstanceResult> {
        for (option, goal) in [("condition", goals.condition), ("setup", goals.setup)] {
            match self.once(goal, watcher) {
                Stop::Answer => {}
                stop @ (Stop::Exhausted | Stop::Uncaught(_)) => {
                    return Err(InstanceResult::Skipped(option, stop));
                }
                stop => return Err(InstanceResult::Failed(Failure::Stopped(stop, None))),
            }
        }
        Ok(())
    }

    fn form(&self, wanted: Term) -> &'static str {
        self.machine.heap.functor(wanted).map_or("", |functor| functor.name.name())
    }

    fn judge(
        &mut self,
        goals: &Goals,
        prepared: Option<&Case>,
        watcher: &mut impl Watcher,
    ) -> Option<Failure> {
        let stop = self.once(goals.body, watcher);
        let argument = self.machine.heap.args(goals.wanted).first().copied();
        match (self.form(goals.wanted), stop) {
            ("all" | "set" | ANSWERS, stop) => self.judge_answers(goals.wanted, stop, watcher),
            ("throws", stop) => {
                // What the body bound is undone by the time that the ball is matched.
                let heap = &mut self.machine.heap;
                let wanted = prepared?.load(heap).wanted;
                let wanted = heap.args(wanted)[0];
                let Stop::Uncaught(exception) = &stop else {
                    return Some(match stop {
                        Stop::Answer => Failure::Succeeded(Some(wanted)),
                        stop => Failure::Stopped(stop, Some(wanted)),
                    });
                };
                let ball = exception.ball(heap);
                let matches = heap.compound(Atom::new("subsumes_term"), &[wanted, ball]);
                (!self.holds(matches, watcher)).then_some(Failure::Stopped(stop, Some(wanted)))
            }
            ("fail", Stop::Answer) => Some(Failure::Succeeded(None)),
            ("fail", Stop::Exhausted) => None,
            (_, Stop::Answer) => {
                argument.filter(|&check| !self.holds(check, watcher)).map(Failure::Check)
            }
            (_, Stop::Exhausted) => Some(Failure::NoAnswer),
            (_, stop) => Some(Failure::Stopped(stop, None)),
        }
    }

    /// Whether a goal succeeds. It binds nothing.
    fn holds(&mut self, goal: Term, watcher: &mut impl Watcher) -> bool {
        let heap = &mut self.machine.heap;
        match heap.view(goal) {
            View::Atom(atoms::TRUE) => return true,
            View::Compound(name, &[left, right]) => match name.name() {
                "==" => return heap.identical(left, right),
                "=@=" => return heap.variant(left, right),
                _ => {}
            },
            _ => {}
        }
        let ball = heap.var(Origin::NONE);
        let caught = heap.compound(Atom::new("catch"), &[goal, ball, Term::named("fail")]);
        let negated = heap.compound(Atom::new("\\+"), &[caught]);
        self.machine.start(negated);
        matches!(self.next(watcher), Stop::Exhausted)
    }

    fn once(&mut self, goal: Term, watcher: &mut impl Watcher) -> Stop {
        if is_true(goal) && goal.origin() == Origin::NONE {
            return Stop::Answer;
        } else if !watcher.starts(&mut self.machine, goal) {
            return Stop::Paused;
        }
        self.machine.start(goal);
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
            let before = self.machine.steps() + self.machine.work_in_steps();
            let stop = self.machine.run(&mut Unrecorded, W::SLICE);
            self.steps += self.machine.steps() + self.machine.work_in_steps() - before;
            match stop {
                Stop::Paused if watcher.goes_on(&mut self.machine) => {}
                Stop::Paused => return self.given_up(),
                stop => return stop,
            }
        }
    }
}

fn is_true(goal: Term) -> bool {
    goal.same(Term::atom(atoms::TRUE))
}
