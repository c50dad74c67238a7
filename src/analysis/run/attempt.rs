//! Makes a run without a record, and keeps its answers.

use rustc_hash::FxHashSet;

use super::unordered::Unordered;
use super::{Budget, NotPosed, RunSpec};
use crate::engine::{Answer, Machine, Query, Stop};
use crate::program::Program;

/// A run may cost this multiple of its step limit, which leaves room for the work of built-ins.
const COST_PER_STEP: u64 = 4;

/// What was kept of each answer of a run, and how the run ended.
pub struct Collected<T> {
    pub results: Vec<T>,
    /// `Answer` if the search was left with alternatives, and `Paused` if it was cancelled.
    pub end: Stop,
    pub machine: Machine,
}

/// The answers of a run as text.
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

impl RunSpec {
    /// Runs it for at most `most` answers, and calls `keep` at each.
    pub fn collect<T>(
        &self,
        program: &Program,
        most: usize,
        budget: &Budget,
        mut keep: impl FnMut(&mut Machine, &Query) -> T,
    ) -> Result<Collected<T>, NotPosed> {
        let (mut machine, query) = self.pose(program, budget)?;
        let budget = budget.part(self.settings.max_steps.saturating_mul(COST_PER_STEP));
        machine.start(query.goal);
        let mut results = Vec::new();
        let end = loop {
            match budget.next_answer(&mut machine) {
                Stop::Answer => results.push(keep(&mut machine, &query)),
                end => break end,
            }
            if machine.is_exhausted() {
                break Stop::Exhausted;
            } else if results.len() >= most {
                break Stop::Answer;
            }
        };
        Ok(Collected { results, end, machine })
    }

    /// Runs it for at most `most` answers. `None` if it cannot be read, or was cancelled.
    pub fn attempt(&self, program: &Program, most: usize, budget: &Budget) -> Option<Attempt> {
        let mut first_unordered = None;
        let keep = |machine: &mut Machine, query: &Query| {
            first_unordered.get_or_insert_with(|| Unordered::of_answer(machine, query));
            machine.answer(query, None)
        };
        let Collected { results, end, machine } = self.collect(program, most, budget, keep).ok()?;
        (!budget.is_cancelled()).then(|| Attempt {
            answers: results,
            first_unordered: first_unordered.flatten(),
            end,
            steps: machine.steps(),
            output: machine.io.output,
        })
    }
}
