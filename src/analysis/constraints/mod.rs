//! What clpfd's steps did to domains, and why one had no solution.

mod branch;
mod changes;
mod conflict;
mod names;
mod problem;
#[cfg(test)]
mod tests;
mod unbounded;

pub use changes::{DomainChange, domain_changes};
pub use conflict::explain_conflict;
pub use unbounded::explain_unbounded;

use crate::engine::clpfd::labeling_parts;
use crate::engine::{Machine, Resolvent};
use crate::term::{Heap, Term};

/// The maximum number of propagation rounds in one trial of the solver.
const MAX_ROUNDS: u64 = 200_000;

/// A goal that posts a constraint or labels.
#[derive(Clone)]
struct Goal {
    name: &'static str,
    args: Vec<Term>,
}

impl Goal {
    /// The selected goal, if it posts a constraint or labels.
    fn at(machine: &mut Machine, at: Resolvent) -> Option<Goal> {
        let name = machine.builtin_at(at).filter(|it| it.is_constraint())?.functor().name.name();
        let goal = machine.selected(at);
        let mut args = machine.heap.args(goal).to_vec();
        if name == "$propagate" {
            args[0] = machine.woken_by(at)?;
        }
        (!name.starts_with("fd_")).then_some(Goal { name, args })
    }

    fn equation(var: Term, value: Term) -> Goal {
        Goal { name: "#=", args: vec![var, value] }
    }

    /// The options and the variables, if it labels.
    fn labeling(&self, heap: &mut Heap) -> Option<(Term, Term)> {
        labeling_parts(heap, self.name, &self.args)
    }

    /// For a woken propagation goal, the variable that woke it, not dereferenced.
    fn woken_by(&self) -> Option<Term> {
        (self.name == "$propagate").then(|| self.args[0])
    }

    fn variables(&self, heap: &Heap) -> Vec<Term> {
        let own = &self.args[..if self.woken_by().is_some() { 1 } else { self.args.len() }];
        own.iter().flat_map(|&arg| heap.variables(arg)).collect()
    }
}
