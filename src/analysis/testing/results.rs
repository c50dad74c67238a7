//! Runs a suite in order, and makes a result of what each test was seen to do.

use std::sync::Arc;
use std::time::Instant;

use super::history::{Change, History, Stage};
use super::long_runs::step_limit;
use super::observer::{Observer, Seen};
use super::replay::Replay;
use super::runner::{Failure, Runner, Watcher};
use super::uncertainty::Uncertainty;
use super::{Progress, Status, Suite, TestResult, choice_point, describe};
use crate::engine::{Machine, Settings, Stop};
use crate::load::{Exclusion, Test, Unit};
use crate::program::{ClauseId, Program};
use crate::term::{Span, Term, atoms};

/// The output and the used clauses of passing tests are kept in full until they take this many bytes.
const ROOM_FOR_PASSING: usize = 16 << 20;

struct SuiteRun<'a> {
    runner: Runner,
    settings: Settings,
    progress: &'a Progress,
    history: History,
    uncertainty: Uncertainty,
    /// The places at which tests were given up.
    given_up_at: Vec<Span>,
    /// The clauses that the suite started with.
    clause_count: usize,
    /// A global variable is set, or a file was written. That is taken to last.
    has_state: bool,
    /// What is left of `ROOM_FOR_PASSING`.
    room: usize,
}

pub fn of(
    suite: Suite,
    settings: Settings,
    progress: &Progress,
    each: &mut dyn FnMut(&TestResult),
) -> Vec<TestResult> {
    progress.begin(suite.tests().count());
    let Suite { program, units, gaps } = suite;
    let (clause_count, uncertainty) = (program.clause_count(), Uncertainty::new(&program, gaps));
    let runner = Runner::new(program, Settings { max_steps: step_limit(settings), ..settings });
    let mut run = SuiteRun {
        history: History::new(&runner),
        runner,
        settings,
        progress,
        uncertainty,
        given_up_at: Vec::new(),
        clause_count,
        has_state: false,
        room: ROOM_FOR_PASSING.min(settings.max_memory / 8),
    };
    let mut results = Vec::new();
    for unit in units.iter().take_while(|_| !progress.is_cancelled()) {
        run.unit(unit, each, &mut results);
    }
    results
}

/// What tsld lacks for a test, if that is why it did not pass.
pub fn obstacle(failure: &Failure) -> Option<String> {
    match failure {
        Failure::Stopped(Stop::Unsupported { reason, .. }, _) | Failure::Refused(reason) => {
            Some(reason.clone())
        }
        _ => None,
    }
}

impl SuiteRun<'_> {
    fn unit(&mut self, unit: &Unit, each: &mut dyn FnMut(&TestResult), all: &mut Vec<TestResult>) {
        let mut opened = None;
        let mut of_unit = self.watch(Stage::UnitSetup, &unit.own, |runner, observer| match runner
            .open(unit, observer)
        {
            Ok(test) => opened = test,
            Err(outcome) => {
                let goals = unit.own.case.load(&mut runner.machine.heap);
                observer.judged(&mut runner.machine, &goals, &outcome);
            }
        });
        if of_unit.status == Status::Failed {
            of_unit.reason = format!("its unit: {}", of_unit.reason);
        }
        for test in &unit.tests {
            let mut result = match &test.exclusion {
                _ if test.blocked.is_some() => TestResult::default(),
                Some(exclusion) => self.excluded(test, exclusion),
                None if opened.is_none() => of_unit.clone(),
                None => self.watch(Stage::Test, test, |runner, it| _ = runner.test(test, it)),
            };
            if self.progress.is_cancelled() {
                return;
            }
            if opened.is_some() && test.is_selected() {
                // What the unit's setup used counts for its first test.
                result.used.append(&mut of_unit.used);
                result.used.sort();
                result.used.dedup();
                result.has_effects |= of_unit.has_effects;
            }
            label(&mut result, unit, test);
            self.progress.advance(1);
            each(&result);
            self.trim(&mut result);
            all.push(result);
        }
        if let Some(own) = &opened {
            self.watch(Stage::UnitCleanup, own, |runner, it| runner.close(&opened, it));
        }
    }

    fn excluded(&mut self, test: &Test, exclusion: &Exclusion) -> TestResult {
        let mut result = TestResult::default();
        match exclusion {
            Exclusion::Unmet(why) => result.reason.clone_from(why),
            Exclusion::Undecided(why) => {
                result.cannot_run_because(why.clone());
                self.uncertainty.note_incomplete(test);
            }
        }
        result
    }

    /// Runs a test, or a unit's setup or cleanup, and describes what came of it.
    fn watch(
        &mut self,
        stage: Stage,
        test: &Test,
        run: impl FnOnce(&mut Runner, &mut Observer),
    ) -> TestResult {
        let (moment, test) = (self.history.now(&self.runner.machine), Arc::new(test.clone()));
        let random = moment.random.clone();
        let replay = Replay::new(moment, self.settings, test.clone());
        let mut observer =
            Observer::new(replay, self.settings, self.progress, &mut self.given_up_at);
        (self.runner.machine.entered, self.runner.steps) = (Some(vec![0; self.clause_count]), 0);
        let started = Instant::now();
        run(&mut self.runner, &mut observer);
        let mut seen = observer.seen;
        seen.result.duration = started.elapsed();
        self.take_traces(&mut seen.result);
        if !matches!(stage, Stage::UnitCleanup) {
            self.uncertainty.review(stage, &test, &self.runner.machine, &mut seen);
        }
        let given_up_after = seen.given_up_after;
        let mut result = explained(seen, &test);
        if let Some(replay) = &mut result.replay {
            self.history.keep(&mut replay.moment, result.status <= Status::Passed);
        }
        if result.has_effects {
            self.history.record(Change { stage, test, random, given_up_after }, &self.runner);
        }
        result
    }

    /// Moves into a result what the machine has noted since the test began.
    fn take_traces(&mut self, result: &mut TestResult) {
        let Runner { machine, backtrackable, steps, .. } = &mut self.runner;
        (result.output, result.steps) = (machine.io.clear_output(), *steps);
        let counts = (0..).map(ClauseId).zip(machine.entered.take().unwrap_or_default());
        let program = &machine.program;
        let used = counts.filter(|&(id, count)| count > 0 && program.clause(id).number.is_some());
        result.used = used.map(|(id, _)| id).collect();
        self.has_state = self.has_state || leaves_state(machine) || backtrackable.is_some();
        result.has_effects = self.has_state
            || machine.has_tables()
            || clauses_differ(program, self.history.program());
        let notes = std::mem::take(&mut machine.io.notes);
        result.notes = notes.iter().map(|note| note.one_line(&machine.program.sources)).collect();
    }

    /// Keeps the results of very many passing tests small. A fact says little about a failure.
    fn trim(&mut self, result: &mut TestResult) {
        let bytes = result.output.len() + size_of_val(&*result.used);
        if result.status > Status::Passed {
            return;
        } else if let Some(room) = self.room.checked_sub(bytes) {
            self.room = room;
        } else {
            let program = &self.runner.machine.program;
            result.used.retain(|&id| !program.clause(id).body.same(Term::atom(atoms::TRUE)));
            if !std::mem::take(&mut result.output).is_empty() {
                result
                    .notes
                    .push("its output was not kept, since the tests printed so much".into());
            }
        }
        result.used.shrink_to_fit();
    }
}

/// Adds what only running the test again can tell.
fn explained(seen: Seen, test: &Test) -> TestResult {
    let Seen { mut result, left_open, is_unanswered, instance, .. } = seen;
    match result.status {
        _ if test.fixme.is_some() => {}
        Status::Skipped => result.reason = "its forall has no answer".into(),
        Status::Passed if !test.nondet => {
            result.choice_point = left_open.and_then(|it| choice_point::find(&it));
        }
        Status::Failed if is_unanswered => describe::near_miss(&mut result),
        _ => {}
    }
    if let Some(instance) = instance.filter(|_| result.status == Status::Failed) {
        result.reason = format!("{}, for {instance}", result.reason);
    }
    result
}

/// Names a result, and applies the options that keep a test from counting.
fn label(result: &mut TestResult, unit: &Unit, test: &Test) {
    (result.unit, result.name) = (unit.own.name.clone(), test.name.clone());
    result.span = Some(test.head);
    if let Some(why) = &test.blocked {
        let whose = if unit.own.blocked.is_some() { "its unit: " } else { "" };
        result.reason = format!("{whose}blocked: {why}");
    } else if let Some(why) = &test.fixme {
        let how = match result.status {
            Status::Skipped => "does not run",
            Status::Passed => "passes",
            Status::CannotRun => "cannot run",
            Status::Failed => "fails",
        };
        (result.status, result.cannot_run) = (Status::Skipped, None);
        result.reason = format!("fixme, and {how}: {why}");
    }
}

fn clauses_differ(program: &Program, before: &Program) -> bool {
    if program.generation() == before.generation() {
        return false;
    }
    let known = before.predicates().count();
    let mut dynamic = program.predicates().filter(|(_, predicate)| predicate.dynamic);
    program.host.numbered != before.host.numbered
        || dynamic.any(|(pred, predicate)| match (pred.0 as usize) < known {
            true => {
                let old = before.predicate(pred);
                !old.dynamic || !predicate.clauses().eq(old.clauses())
            }
            false => true,
        })
}

/// Whether a global variable is set, or a file was written.
pub fn leaves_state(machine: &Machine) -> bool {
    machine.program.globals.names().next().is_some()
        || !machine.io.files_at(machine.io.clock()).is_empty()
}
