//! A whole hunt in which a model gives every reply.

use super::model::{MAX_RECORDED_STEPS, Model};
use super::suspects::Fault;
use super::{Conclusion, Hunt, Next, Reply};
use crate::analysis::run::Budget;
use crate::engine::{Machine, Query};
use crate::program::Program;
use crate::tree::Run;

const MAX_ANSWERS: usize = 200;
const MAX_QUESTIONS: usize = 500;

pub struct Hunted {
    /// `None` if no call differs from the model's.
    pub conclusion: Option<Conclusion>,
    pub questions: usize,
}

/// Runs a query that has not been started, and finds where it differs from a correct program.
pub fn against(mut machine: Machine, query: Query, model: &Program, budget: &Budget) -> Hunted {
    let mut model = Model::new(model, machine.settings, budget);
    machine.settings.max_steps = machine.settings.max_steps.min(MAX_RECORDED_STEPS);
    machine.io.input_ended = true;
    let mut run = Run::new(machine, query);
    budget.record(&mut run, u64::MAX, MAX_ANSWERS);
    let mut hunt = Hunt::at(Fault { call: None, result: None, whole: true });
    hunt.progress.lead = run.calls().callees(None).find(|&call| run.calls().is_own(call));
    let mut questions = 0;
    while hunt.asked() < MAX_QUESTIONS && !budget.is_over() {
        match hunt.next(&mut run) {
            Next::Working => {}
            Next::Ask(question) => {
                let reply = model.reply(&mut run, &question);
                let pred = run.calls().predicate(question.call);
                questions += usize::from(pred.and_then(|it| model.counterpart(&run, it)).is_some());
                hunt.reply(&mut run, reply.unwrap_or(Reply::Skip));
            }
            Next::Found(found) if found.call.is_none() && model.is_detailed => break,
            Next::Found(found) if found.call.is_none() => model.start_again(&mut hunt),
            Next::Found(found) => {
                if let conclusion @ Some(_) = model.settle(&mut hunt, &mut run, found) {
                    return Hunted { conclusion, questions };
                }
            }
        }
    }
    Hunted { conclusion: None, questions }
}
