//! The search for a query's answers, without a record.

use super::loop_detector::LoopDetector;
use crate::analysis::answer_note;
use crate::analysis::run::Budget;
use crate::engine::{Answer, Limit, Machine, Query, Stop, Unrecorded};
use crate::program::Program;
use crate::report::Report;
use crate::tree::Run;

/// The steps between passing on output and checking for a loop. It is odd, so that it does not keep
/// hitting the same point of a loop.
const STEPS_PER_SLICE: u64 = 131_071;

/// Receives a query's output and answers, and supplies its input. An `Err` from it ends the run.
pub trait Observer {
    type Error;

    /// The program printed more.
    fn output(&mut self, _text: &str) -> Result<(), Self::Error> {
        Ok(())
    }

    /// The program printed more to `user_error`.
    fn error_output(&mut self, _text: &str) {}

    fn answer(&mut self, _answer: &Answer) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Whether more input is available without a user typing it.
    fn has_input_at_hand(&self) -> bool {
        false
    }

    /// More input for the program, or `None` at its end.
    fn input(&mut self) -> Option<String> {
        None
    }
}

impl Observer for () {
    type Error = std::convert::Infallible;
}

pub struct AnswerSearch {
    pub machine: Machine,
    pub query: Query,
    pub answers: Vec<Answer>,
    /// The steps up to the last answer.
    pub answered_at: u64,
    /// `Paused` if it was interrupted, or was stopped because it is certain to loop.
    pub end: Stop,
    /// The record that shows such a loop.
    pub endless: Option<Run>,
    /// That record is of the query, and not of a goal from the middle of its run.
    pub endless_from_start: bool,
    /// The note on the first answer that has no type.
    pub ill_typed: Option<Report>,
}

impl AnswerSearch {
    /// Runs a query that was read into `machine`, a copy of `program`. `max_answers` of 0 means all.
    pub fn run<O: Observer>(
        program: &Program,
        (mut machine, query): (Machine, Query),
        max_answers: usize,
        observer: &mut O,
        budget: &Budget,
    ) -> Result<AnswerSearch, O::Error> {
        machine.start(query.goal);
        let (mut answers, mut ill_typed, mut answered_at) = (Vec::new(), None, 0);
        let (mut detector, mut endless) = (LoopDetector::new(program), None);
        let (mut printed, mut complained, mut answer_bytes) = (0, 0, 0);
        let end = loop {
            let end = machine.run(&mut Unrecorded, STEPS_PER_SLICE);
            observer.output(&machine.io.output[printed..])?;
            observer.error_output(&machine.io.errors[complained..]);
            (printed, complained) = (machine.io.output.len(), machine.io.errors.len());
            match end {
                Stop::Paused => {
                    endless = detector.look(&mut machine, &query);
                    if endless.is_some() || budget.is_cancelled() {
                        break end;
                    }
                }
                Stop::NeedsInput => match observer.input() {
                    Some(text) => machine.io.input.push_str(&text),
                    None => machine.io.input_ended = true,
                },
                Stop::Answer => {
                    let answer = machine.answer(&query, None);
                    observer.answer(&answer)?;
                    ill_typed = ill_typed.or_else(|| answer_note(&machine, &query));
                    answer_bytes +=
                        answer.bindings.iter().map(|pair| pair.1.len() + 160).sum::<usize>() + 64;
                    answers.push(answer);
                    answered_at = machine.steps();
                    if answers.len() == max_answers || budget.is_cancelled() {
                        break end;
                    } else if machine.reserve(answer_bytes).is_err() {
                        break Stop::Limit(Limit::Memory(machine.settings.max_memory));
                    }
                }
                _ => break end,
            }
        };
        let (endless, endless_from_start) =
            endless.map_or((None, false), |(run, whole)| (Some(run), whole));
        Ok(AnswerSearch {
            machine,
            query,
            answers,
            answered_at,
            end,
            endless,
            endless_from_start,
            ill_typed,
        })
    }

    /// It was stopped at the number of answers asked for, with alternatives left.
    pub fn may_have_more(&self) -> bool {
        matches!(self.end, Stop::Answer) && !self.machine.is_exhausted()
    }
}
