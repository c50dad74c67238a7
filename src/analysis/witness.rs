//! The fair search for one leaf that is not wrong, where Prolog never goes.

use crate::engine::{Alternative, By, Machine, Resolvent, Snapshot, World};
use crate::unify::Outcome;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Found {
    /// Some derivation ends in success or in false.
    Witness,
    /// The tree is finite, and every branch of it is wrong.
    AllWrong,
    /// The budget ran out.
    Undecided,
}

const FIRST_DEPTH: usize = 8;

/// Searches the tree below a resolvent, ever deeper, for as many steps as the budget has left.
/// It leaves the machine as it was.
pub fn find_witness(machine: &mut Machine, at: Resolvent, world: World, budget: &mut u64) -> Found {
    let before = machine.snapshot();
    let mut depth = FIRST_DEPTH;
    loop {
        let found = search_to(machine, at, world, depth, budget);
        machine.rollback_to(before);
        if found != Found::Undecided || *budget == 0 {
            return found;
        }
        depth += depth / 2;
    }
}

/// A resolvent on the current branch, with the children that are yet to be searched.
struct Open {
    at: Resolvent,
    state: Snapshot,
    /// The next to try is last.
    left: Vec<Alternative>,
}

fn search_to(
    machine: &mut Machine,
    root: Resolvent,
    world: World,
    depth: usize,
    budget: &mut u64,
) -> Found {
    let mut branch: Vec<Open> = Vec::new();
    let (mut next, mut found) = (Some(root), Found::AllWrong);
    loop {
        match next.take() {
            Some(at) if machine.is_empty(at) => return Found::Witness,
            Some(_) if branch.len() == depth => found = Found::Undecided,
            Some(at) => {
                let left = promising_last(machine, at, world, budget);
                branch.push(Open { at, state: machine.snapshot(), left });
            }
            None => {}
        }
        if *budget == 0 {
            return Found::Undecided;
        }
        let Some(open) = branch.last_mut() else { return found };
        let Some(alternative) = open.left.pop() else {
            branch.pop();
            continue;
        };
        machine.rollback_to(open.state);
        let step = machine.speculate(open.at, alternative);
        next = (step.outcome != Outcome::Wrong).then_some(step.next);
        // Each postponed goal is typed again at each step.
        let postponed = if step.by == By::Postponed { machine.postponed().len() as u64 } else { 0 };
        *budget = budget.saturating_sub(1 + postponed);
    }
}

/// The children worth searching. A false step binds nothing and adds no goal, so it comes nearest
/// to a leaf, and all false steps have the same subtree. Facts come next, and wrong steps never.
fn promising_last(
    machine: &mut Machine,
    at: Resolvent,
    world: World,
    budget: &mut u64,
) -> Vec<Alternative> {
    let mut alternatives = machine.alternatives(at, world);
    if !matches!(alternatives[..], [Alternative::Clause(_), _, ..]) {
        alternatives.reverse();
        return alternatives;
    }
    *budget = budget.saturating_sub(alternatives.len() as u64);
    let (state, rest) = (machine.snapshot(), machine.after(machine.settled(at)));
    let (mut rules, mut facts, mut false_step) = (Vec::new(), Vec::new(), None);
    for alternative in alternatives.into_iter().rev() {
        let step = machine.speculate(at, alternative);
        machine.rollback_to(state);
        match step.outcome {
            Outcome::True if step.next == rest => facts.push(alternative),
            Outcome::True => rules.push(alternative),
            Outcome::False => false_step = Some(alternative),
            Outcome::Wrong => {}
        }
    }
    rules.into_iter().chain(facts).chain(false_step).collect()
}
