//! A query that can be run again: to record it, or against an edited program.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::unordered::Unordered;
use crate::engine::{Answer, Io, Limit, Machine, Query, Settings, Stop, Unrecorded};
use crate::program::Program;
use crate::tree::Run;

/// The number of steps between checks of the stop flag.
const STEPS_PER_STOP_CHECK: u64 = 1 << 10;
/// An attempt ends once its built-ins have built or visited this many cells per step of its limit.
const WORK_PER_STEP: u64 = 20;

#[derive(Clone, Debug)]
pub struct Question {
    pub query: String,
    pub settings: Settings,
    /// All that the program can read.
    pub input: String,
    /// The queries that ran before it at a top level, each up to its first answer.
    pub earlier: Vec<String>,
}

/// The result of running a question without a record.
#[derive(Clone)]
pub struct Attempt {
    pub answers: Vec<Answer>,
    /// The first answer, with its lists as sets.
    first_unordered: Option<Vec<Unordered>>,
    /// `Answer` if the search was left with alternatives.
    pub end: Stop,
    pub output: String,
    pub steps: u64,
}

impl Attempt {
    /// Whether it has every answer of another. In a sole answer, a list may be in another order.
    pub fn has_answers_of(&self, other: &Attempt) -> bool {
        if let ([own], [theirs]) = (&self.answers[..], &other.answers[..])
            && self.first_unordered.is_some()
            && self.first_unordered == other.first_unordered
        {
            return own.constraints == theirs.constraints;
        }
        let own: FxHashSet<_> = self.answers.iter().map(Answer::to_string).collect();
        other.answers.iter().all(|answer| own.contains(&answer.to_string()))
    }
}

impl Question {
    pub fn new(query: impl Into<String>, settings: Settings) -> Question {
        Question { query: query.into(), settings, input: String::new(), earlier: Vec::new() }
    }

    /// The same question under another step limit.
    pub fn within(&self, steps: u64) -> Question {
        let mut question = self.clone();
        question.settings.max_steps = steps;
        question
    }

    /// A machine that is ready for the query. `None` if the program's operators cannot read it.
    pub fn pose(&self, program: &Program) -> Option<(Machine, Query)> {
        let mut machine = Machine::new(program.clone(), self.settings);
        for earlier in &self.earlier {
            let query = machine.read_query(earlier).ok()?;
            machine.io = Io::replaying(String::new());
            machine.start(query.goal);
            machine.run(&mut Unrecorded, u64::MAX);
            machine = Machine::new(machine.into_program(), self.settings);
        }
        machine.io = Io::replaying(self.input.clone());
        let query = machine.read_query(&self.query).ok()?;
        Some((machine, query))
    }

    /// Runs it for at most `most` answers. `None` if it cannot be read, or was stopped.
    pub fn attempt(&self, program: &Program, most: usize, stop: &AtomicBool) -> Option<Attempt> {
        let (mut machine, query) = self.pose(program)?;
        machine.start(query.goal);
        let (mut answers, mut first_unordered) = (Vec::new(), None);
        while !stop.load(Ordering::Relaxed) {
            let end = match machine.run(&mut Unrecorded, STEPS_PER_STOP_CHECK) {
                Stop::Paused if machine.work() / WORK_PER_STEP <= self.settings.max_steps => {
                    continue;
                }
                Stop::Paused => Stop::Limit(Limit::Work(self.settings.max_steps)),
                Stop::Answer => {
                    if answers.is_empty() {
                        first_unordered = Unordered::of_answer(&machine, &query);
                    }
                    answers.push(machine.answer(&query, None));
                    match machine.is_exhausted() {
                        true => Stop::Exhausted,
                        false if answers.len() < most => continue,
                        false => Stop::Answer,
                    }
                }
                end => end,
            };
            return Some(Attempt {
                answers,
                first_unordered,
                end,
                steps: machine.steps(),
                output: std::mem::take(&mut machine.io.output),
            });
        }
        None
    }

    /// A record of it that has taken no step yet.
    pub fn record(&self, program: &Program) -> Option<Run> {
        self.pose(program).map(|(machine, query)| Run::new(machine, query))
    }
}

/// Continues a recorded run until it ends, or has `steps` steps or `answers` answers in total.
pub fn advance(run: &mut Run, steps: u64, answers: usize, stop: &AtomicBool) {
    while run.end().is_none() && run.answers().len() < answers && !stop.load(Ordering::Relaxed) {
        let left = steps.saturating_sub(run.machine.steps());
        if left == 0 || matches!(run.advance(left.min(STEPS_PER_STOP_CHECK)), Stop::NeedsInput) {
            return;
        }
    }
}
