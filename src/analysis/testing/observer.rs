//! Watches one test as it runs, gives it up if it loops, and describes its first failure.

use std::time::{Duration, Instant};

use super::long_runs::{self, Examination, STEPS_BEFORE_LOOP_CHECK};
use super::replay::Replay;
use super::results::obstacle;
use super::runner::{ANSWERS, Failure, InstanceResult, Watcher};
use super::{Progress, Status, TestResult, describe};
use crate::engine::{Limit, Machine, Settings, Stop};
use crate::load::Goals;
use crate::term::{Span, Term, atoms};

/// The maximum number of surplus answers shown.
pub const SPARE_ANSWERS: usize = 20;
/// The steps between two looks at a running goal.
pub const STEPS_PER_LOOK: u64 = 1 << 14;

pub struct Observer<'a> {
    progress: &'a Progress,
    settings: Settings,
    /// The places at which earlier tests were given up.
    given_up_at: &'a mut Vec<Span>,
    replay: Replay,
    goals_started: usize,
    /// The number of the goal under way, and what examining it has shown.
    goal: Option<(usize, Option<Examination>)>,
    /// What examining the test's first goal has shown, for when a `forall` comes back to it.
    first_examination: Option<Examination>,
    goal_started_at: Instant,
    /// The body that last ran has alternatives left.
    is_open: bool,
    pub seen: Seen,
}

/// What a test was seen to do.
#[derive(Default)]
pub struct Seen {
    pub result: TestResult,
    /// The first instance that passed with alternatives left.
    pub left_open: Option<Replay>,
    /// The body had no answer, where one was expected.
    pub is_unanswered: bool,
    /// The answer of the `forall` for which it failed.
    pub instance: Option<String>,
    /// The steps of the goal that was given up.
    pub given_up_after: Option<u64>,
    /// The longest time that a passing instance took.
    pub slowest: Duration,
}

/// Whether the remaining instances of a test are left out after this one.
pub fn ends_the_test(outcome: &InstanceResult) -> bool {
    let InstanceResult::Failed(failure) = outcome else { return false };
    matches!(failure, Failure::Stopped(Stop::Limit(_), _)) || obstacle(failure).is_some()
}

impl<'a> Observer<'a> {
    pub fn new(
        replay: Replay,
        settings: Settings,
        progress: &'a Progress,
        given_up_at: &'a mut Vec<Span>,
    ) -> Observer<'a> {
        Observer {
            progress,
            settings,
            given_up_at,
            replay,
            goals_started: 0,
            goal: None,
            first_examination: None,
            goal_started_at: Instant::now(),
            is_open: false,
            seen: Seen::default(),
        }
    }

    fn current_goal(&self) -> Option<Replay> {
        self.goal.map(|(number, _)| self.replay.at_goal(number))
    }

    /// Examines the goal under way, unless that was done.
    fn examination(&mut self) -> Option<Examination> {
        let (number, known) = self.goal?;
        let examine = || long_runs::examine(self.current_goal(), self.settings, self.given_up_at);
        let examination = known.unwrap_or_else(examine);
        self.goal = Some((number, Some(examination)));
        if number == 0 {
            self.first_examination = Some(examination);
        }
        Some(examination)
    }

    fn failed(&mut self, machine: &mut Machine, goals: &Goals, failure: &Failure) {
        let goal = self.current_goal();
        let Seen { result, instance, is_unanswered, .. } = &mut self.seen;
        (result.status, result.replay) = (Status::Failed, goal);
        describe::failure(machine, goals, failure, result);
        *instance = describe::instance_words(machine, goals);
        *is_unanswered = matches!(failure, Failure::NoAnswer);
        if let Some(why) = obstacle(failure) {
            result.cannot_run_because(why);
        }
        let Failure::Stopped(stop @ Stop::Limit(limit), _) = failure else { return };
        let is_too_large = matches!(limit, Limit::IntegerSize(_) | Limit::TermSize);
        let examination = if is_too_large { None } else { self.examination() };
        self.given_up_at.extend(examination.and_then(|it| it.place));
        self.seen.result.endless = true;
        // An expectation is about one query, which the user has asked to have explained.
        let is_query =
            machine.heap.functor(goals.wanted).is_some_and(|it| it.name.name() == ANSWERS);
        if !is_query && examination.is_some_and(|it| it.makes_progress) {
            let words = describe::stop_words(machine, stop);
            self.seen.result.cannot_run_because(format!("it {words}, but is making progress"));
        }
    }
}

impl Watcher for Observer<'_> {
    const SLICE: u64 = STEPS_PER_LOOK;
    const SPARE_ANSWERS: usize = SPARE_ANSWERS;

    fn starts(&mut self, _: &mut Machine, _: Term) -> bool {
        self.goal = Some((self.goals_started, None));
        (self.goals_started, self.goal_started_at) = (self.goals_started + 1, Instant::now());
        true
    }

    fn resumes(&mut self) {
        self.goal = Some((0, self.first_examination));
    }

    fn goes_on(&mut self, machine: &mut Machine) -> bool {
        let steps = machine.steps();
        let within = steps < STEPS_BEFORE_LOOP_CHECK
            || self.examination().is_none_or(|examination| steps < examination.steps);
        within && !self.progress.is_cancelled()
    }

    fn body_stopped(&mut self, machine: &Machine, goals: &Goals) {
        let result = &mut self.seen.result;
        result.bytes = result.bytes.max(machine.heap.bytes());
        let wants_one = machine.heap.functor(goals.wanted).is_some_and(|it| it.name == atoms::TRUE);
        self.is_open = wants_one && !machine.is_exhausted();
    }

    fn judged(&mut self, machine: &mut Machine, goals: &Goals, outcome: &InstanceResult) -> bool {
        match outcome {
            _ if self.seen.result.status > Status::Passed => {}
            InstanceResult::Passed => {
                let (goal, seen) = (self.current_goal(), &mut self.seen);
                seen.slowest = seen.slowest.max(self.goal_started_at.elapsed());
                seen.result.status = Status::Passed;
                if self.is_open && seen.left_open.is_none() {
                    seen.left_open.clone_from(&goal);
                }
                seen.result.replay = seen.result.replay.take().or(goal);
            }
            InstanceResult::Failed(failure) => self.failed(machine, goals, failure),
        }
        if let InstanceResult::Failed(Failure::Stopped(Stop::Limit(_), _)) = outcome {
            self.seen.given_up_after = Some(machine.steps());
        }
        !ends_the_test(outcome) && !self.progress.is_cancelled()
    }
}
