//! Solves a goal in a frame. It runs on another machine, with copies of the frame's values and of
//! the database, so the run that is being debugged cannot change.

use super::{Debugger, Frame, WHOLE_WIDTH};
use crate::analysis::run::{Budget, quiet_machine};
use crate::engine::{Machine, Query, Settings, Stop};
use crate::term::{Templates, Term, atoms};
use crate::types::Mode;

const MAX_STEPS: u64 = 1_000_000;

#[derive(Default)]
pub struct Evaluation {
    pub answers: Vec<String>,
    /// The search was left with alternatives.
    pub has_more: bool,
    /// Why the goal could not be read, or did not run to its end.
    pub error: Option<String>,
    pub output: String,
}

/// The value that a name stands for: a variable, or for `A1`, `A2`, … an argument of the next goal.
fn value_of(name: &str, variables: &[(String, Term)], arguments: &[Term]) -> Option<Term> {
    let argument = || arguments.get(name.strip_prefix('A')?.parse::<usize>().ok()?.checked_sub(1)?);
    variables
        .iter()
        .find(|(known, _)| known == name)
        .map(|(_, term)| term)
        .or_else(argument)
        .copied()
}

impl Debugger {
    /// Looks for up to `most` answers, as Prolog would.
    pub fn evaluate(
        &mut self,
        frame: Frame,
        text: &str,
        most: usize,
        budget: &Budget,
    ) -> Evaluation {
        let mut found = Evaluation::default();
        let (mut machine, query) = match self.pose_in(frame, text) {
            Ok(posed) => posed,
            Err(error) => return Evaluation { error: Some(error), ..found },
        };
        let budget = budget.part(MAX_STEPS);
        found.error = loop {
            match budget.next_answer(&mut machine) {
                Stop::Answer => {
                    found.answers.push(machine.answer(&query, Some(WHOLE_WIDTH)).to_string())
                }
                Stop::Uncaught(exception) => {
                    let formal = exception.formal(&mut machine.heap);
                    break Some(format!("the goal raised {}", machine.shown(formal)));
                }
                Stop::Unsupported { reason, .. } => break Some(reason),
                Stop::Limit(_) | Stop::Paused => {
                    break Some("the goal was stopped at a limit".into());
                }
                Stop::Halted(_) => break Some("the goal halted".into()),
                Stop::Exhausted | Stop::NeedsInput => break None,
            }
            if found.answers.len() >= most {
                found.has_more = !machine.is_exhausted();
                break None;
            }
        };
        Evaluation { output: machine.io.output + &machine.io.errors, ..found }
    }

    /// A machine that has started the goal. The query lists only the variables that are unbound.
    fn pose_in(&mut self, frame: Frame, text: &str) -> Result<(Machine, Query), String> {
        let mut program = self.run.machine.program.clone();
        (program.query_module, program.journal) = (self.frame_module(frame), None);
        for (pred, clauses) in self.clauses_before_changes(frame.step) {
            program.set_clauses(pred, &clauses);
        }
        let settings =
            Settings { mode: Mode::Off, max_steps: MAX_STEPS, ..self.run.machine.settings };
        let mut other = quiet_machine(program, settings);
        let mut query = other.read_query(text).map_err(|error| error.message)?;

        let (mut templates, mut shared) = (Templates::default(), Vec::new());
        let stored = self.inspect_frame(frame, |machine, _, terms| {
            let mut values = Vec::new();
            for (name, var) in &query.variables {
                if let Some(value) = value_of(name, &terms.variables, machine.heap.args(terms.goal))
                {
                    shared.push(*var);
                    values.push(value);
                }
            }
            let values = machine.heap.list(&values);
            let constraints = machine.residual_goals(values);
            let all = machine.heap.list(&[&[values], &constraints[..]].concat());
            templates.store(&machine.heap, all)
        });
        let stored = stored.map_err(|_| "a value is too large to copy")?;
        let all = templates.load(&mut other.heap, stored);
        let (all, shared) = (other.heap.list_items(all).0, other.heap.list(&shared));
        other.unify(all[0], shared);
        for &constraint in &all[1..] {
            other.program.load_all_mentioned(&other.heap, constraint);
            query.goal = other.heap.compound(atoms::COMMA, &[constraint, query.goal]);
        }
        query.variables.retain(|(_, var)| other.heap.is_var(*var));
        other.start(query.goal);
        Ok((other, query))
    }
}
