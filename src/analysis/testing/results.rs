//! A suite's results: each test is watched as it runs, given up if it loops, and described.

use std::sync::Arc;

use super::replay::Replay;
use super::runner::{Failure, InstanceResult, Runner, Watcher};
use super::{Progress, Status, Suite, TestResult, choice_point, describe};
use crate::engine::{Machine, Settings, Stop};
use crate::load::{Goals, Test, Unit};
use crate::program::{ClauseId, Program};
use crate::report::ReportKind;
use crate::term::{Span, Term};

/// A goal that has taken this many steps is examined for a loop.
const SUSPICIOUS_STEPS: u64 = 200_000;
/// The default step limit is multiplied by this for a goal that shows no loop.
const STEP_LIMIT_FACTOR: u64 = 30;
/// Once a test has been abandoned, later tests that run long at the same place have their step
/// limit divided by this.
const REPEATED_LOOP_DIVISOR: u64 = 20;
/// A smaller program is copied before every test. A larger one, only if its clauses changed.
const FEW_CLAUSES: usize = 20_000;
/// The maximum number of surplus answers shown.
pub const SPARE_ANSWERS: usize = 20;

struct Observer<'a> {
    progress: &'a Progress,
    settings: Settings,
    /// The places at which earlier tests were given up.
    endless: Vec<Span>,
    /// The program as it was before the test.
    before: Arc<Program>,
    /// The goal under way.
    replay: Option<Replay>,
    goals_started: usize,
    /// How long that goal may run and where it spends its time, once it was examined.
    allowance: Option<(u64, Option<Span>)>,
    /// The first instance that passed with alternatives left.
    left_open: Option<Replay>,
    /// How much had been printed before the test.
    printed: usize,
    result: TestResult,
}

pub fn of(
    suite: Suite,
    settings: Settings,
    progress: &Progress,
    each: &mut dyn FnMut(&TestResult),
) -> Vec<TestResult> {
    progress.begin(suite.tests().count());
    let Suite { program, units } = suite;
    let mut observer = Observer {
        progress,
        settings,
        endless: Vec::new(),
        before: Arc::new(program.clone()),
        replay: None,
        goals_started: 0,
        allowance: None,
        left_open: None,
        printed: 0,
        result: TestResult::default(),
    };
    let mut runner = Runner::new(program, Settings { max_steps: step_limit(settings), ..settings });
    let mut results = Vec::new();
    for unit in units.iter().filter(|unit| !unit.tests.is_empty()) {
        observer.begin(&mut runner, unit, &unit.own);
        let opened = unit.own.blocked.is_none().then(|| runner.open(unit, &mut observer));
        if let Some(Err(outcome)) = &opened {
            let goals = unit.own.case.load(&mut runner.machine.heap);
            observer.judged(&mut runner.machine, &goals, outcome);
        }
        let mut of_unit = observer.end(&mut runner, &unit.own);
        of_unit.reason = format!("its unit: {}", of_unit.reason);
        for test in unit.tests.iter().take_while(|_| !progress.is_cancelled()) {
            let mut result = of_unit.clone();
            if let Some(Ok(_)) = opened {
                observer.begin(&mut runner, unit, test);
                if test.blocked.is_none() {
                    runner.test(test, &mut observer);
                }
                result = observer.end(&mut runner, test);
                result.has_effects |= of_unit.has_effects;
            }
            (result.name, result.span) = (test.name.clone(), Some(test.head));
            if !progress.is_cancelled() {
                progress.advance(1);
                each(&result);
                results.push(result);
            }
        }
        if let Some(Ok(case)) = opened {
            observer.replay = None;
            runner.close(&case, &mut observer);
        }
    }
    results
}

/// The step limit for a test. The default limit is raised, and one that the user gave is kept.
pub fn step_limit(settings: Settings) -> u64 {
    let is_default = settings.max_steps == Settings::default().max_steps;
    settings.max_steps * if is_default { STEP_LIMIT_FACTOR } else { 1 }
}

impl Observer<'_> {
    fn begin(&mut self, runner: &mut Runner, unit: &Unit, test: &Test) {
        let machine = &mut runner.machine;
        let program = &machine.program;
        if program.clause_count() < FEW_CLAUSES || program.generation() != self.before.generation()
        {
            self.before = Arc::new(program.clone());
        }
        let program = Arc::clone(&self.before);
        self.replay = Some(Replay::new(program, self.settings, machine.random.clone(), test));
        machine.entered = Some(vec![0; machine.program.clause_count()]);
        (self.goals_started, self.left_open, runner.steps) = (0, None, 0);
        let (unit, reason) = (unit.own.name.clone(), "its forall has no answer".into());
        self.printed = machine.io.output.len();
        self.result = TestResult { unit, reason, ..TestResult::default() };
    }

    fn end(&mut self, runner: &mut Runner, test: &Test) -> TestResult {
        let (mut result, machine) = (std::mem::take(&mut self.result), &mut runner.machine);
        result.output = machine.io.output[self.printed..].into();
        result.steps = runner.steps;
        let (program, before) = (&machine.program, &self.before);
        let counts = (0..).map(ClauseId).zip(machine.entered.take().unwrap_or_default());
        let used = counts.filter(|&(id, count)| count > 0 && before.clause(id).number.is_some());
        result.used = used.map(|(id, _)| id).collect();
        result.has_effects = leaves_state(machine) || clauses_differ(program, before);
        let notes = std::mem::take(&mut machine.io.notes);
        result.notes = notes.iter().map(|note| note.one_line(&machine.program.sources)).collect();
        if let Some(why) = &test.blocked {
            result.reason = format!("blocked: {why}");
        } else if let Some(why) = &test.fixme {
            let how = if result.status == Status::Failed { "fails" } else { "passes" };
            (result.status, result.reason) = (Status::Skipped, format!("fixme, and {how}: {why}"));
        } else if result.status == Status::Failed && result.got.is_none() {
            describe::near_miss(&mut result);
        } else if result.status == Status::Passed && !test.nondet {
            result.choice_point = self.left_open.take().and_then(|it| choice_point::find(&it));
        }
        result
    }

    fn current_goal(&self) -> Option<Replay> {
        Some(self.replay.as_ref()?.at_goal(self.goals_started.checked_sub(1)?))
    }

    /// How long the goal under way may run, and where it spends its time.
    fn examine(&self) -> (u64, Option<Span>) {
        let diagnosis = self.current_goal().and_then(|replay| replay.diagnose_long_run());
        let Some(diagnosis) = diagnosis else { return (self.settings.max_steps, None) };
        let place = diagnosis.report.span();
        let steps = match diagnosis.report.kind {
            _ if diagnosis.is_certain_loop => 0,
            ReportKind::Loop => self.settings.max_steps,
            _ => step_limit(self.settings),
        };
        let again = place.is_some_and(|place| self.endless.contains(&place));
        (if again { steps / REPEATED_LOOP_DIVISOR } else { steps }, place)
    }
}

fn clauses_differ(program: &Program, before: &Program) -> bool {
    if program.generation() == before.generation() {
        return false;
    }
    let known = before.predicates().count();
    let mut dynamic = program.predicates().filter(|(_, predicate)| predicate.dynamic);
    dynamic.any(|(pred, predicate)| match (pred.0 as usize) < known {
        true => !predicate.clauses().eq(before.predicate(pred).clauses()),
        false => predicate.clause_count() > 0,
    })
}

/// Whether a global variable is set, or a file was written.
pub fn leaves_state(machine: &Machine) -> bool {
    machine.program.globals.names().next().is_some()
        || !machine.io.files_at(machine.io.clock()).is_empty()
}

impl Watcher for Observer<'_> {
    const SLICE: u64 = 1 << 14;
    const SPARE_ANSWERS: usize = SPARE_ANSWERS;

    fn starts(&mut self, _: &mut Machine, _: Term) -> bool {
        (self.goals_started, self.allowance) = (self.goals_started + 1, None);
        true
    }

    fn goes_on(&mut self, machine: &mut Machine) -> bool {
        if self.allowance.is_none() && machine.steps() >= SUSPICIOUS_STEPS {
            self.allowance = Some(self.examine());
        }
        let within = self.allowance.is_none_or(|(steps, _)| machine.steps() < steps);
        within && !self.progress.is_cancelled()
    }

    fn judged(&mut self, machine: &mut Machine, goals: &Goals, outcome: &InstanceResult) -> bool {
        let (goal, result) = (self.current_goal(), &mut self.result);
        result.bytes = result.bytes.max(machine.heap.bytes());
        match outcome {
            _ if result.status == Status::Failed => {}
            InstanceResult::Passed => {
                (result.status, result.reason) = (Status::Passed, String::new());
                if self.left_open.is_none() && choice_point::is_possible(machine, goals) {
                    self.left_open.clone_from(&goal);
                }
                result.replay = result.replay.take().or(goal.map(Arc::new));
            }
            InstanceResult::Skipped(..) if result.status == Status::Passed => {}
            InstanceResult::Skipped(option, stop) => {
                result.reason = format!("the {option} {}", describe::stop_words(machine, stop));
            }
            InstanceResult::Failed(failure) => {
                (result.status, result.replay) = (Status::Failed, goal.map(Arc::new));
                describe::failure(machine, goals, failure, result);
                if let Failure::Stopped(Stop::Limit(_), _) = failure {
                    self.endless.extend(self.allowance.and_then(|(_, place)| place));
                    result.endless = true;
                }
            }
        }
        !self.result.endless && !self.progress.is_cancelled()
    }
}
