//! Proves that a clause can only go wrong, by search and by abstract interpretation with tabling.
//!
//! `decide` handles one clause, using the search in `witness` and the fixpoint computation in
//! `tables`. That computation applies `abstract_steps` to an abstract `state`, and stores calls and
//! answers as `pattern`s.

mod abstract_steps;
mod decide;
mod distance;
mod origins;
mod pattern;
mod search_order;
mod state;
mod tables;
#[cfg(test)]
mod tests;
mod tree;
mod type_error;

use std::collections::BTreeMap;

pub use tree::finding_tree;

use self::decide::{Decider, Decision};
use super::Checked;
use crate::engine::{Alternative, Machine};
use crate::program::ClauseId;
use crate::term::Term;
use crate::types::Mode;

/// The budget of each attempt to clear, in lenient mode, a clause that strict mode blames.
const LENIENT_RECHECK_STEPS: u64 = 2_000;

/// The steps that follow a clause's own, down to a wrong one.
pub type Path = Vec<Alternative>;

/// The type errors of a program and its undecided clauses, with every clause that is blamed.
pub fn prove(
    mut machine: Machine,
    is_silenced: impl Fn(ClauseId) -> bool,
) -> (Checked, Vec<ClauseId>) {
    let (mut blamed, mut undecided) = (BTreeMap::new(), Vec::new());
    let mut decider = Decider::new(&mut machine);
    for clause in decider.order() {
        match decider.decide(clause) {
            Decision::Cleared => {}
            Decision::Blamed(path) => _ = blamed.insert(clause, path),
            Decision::Undecided => undecided.push(clause),
        }
    }
    let mut only_strict = Vec::new();
    if machine.settings.mode == Mode::Strict && !blamed.is_empty() {
        let strict = machine.settings;
        machine.settings.mode = Mode::Lenient;
        machine.settings.max_steps = strict.max_steps.min(LENIENT_RECHECK_STEPS);
        let mut decider = Decider::new(&mut machine);
        only_strict.extend(blamed.keys().filter(|&&id| decider.decide(id) == Decision::Cleared));
        machine.settings = strict;
    }
    let mut findings = type_error::findings(machine, &blamed, is_silenced);
    for finding in &mut findings {
        finding.only_strict =
            finding.clause.is_some_and(|id| only_strict.binary_search(&id).is_ok());
    }
    (Checked { findings, undecided }, blamed.into_keys().collect())
}

/// The generic query of a clause's predicate: its name, with a new variable for each argument.
fn generic_goal(machine: &mut Machine, clause: ClauseId) -> Term {
    let functor = machine.program.predicate(machine.program.clause(clause).pred).functor;
    machine.heap.generic(functor)
}
