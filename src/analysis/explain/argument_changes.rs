//! Trying a changed call, by steps that have no effect, before it is suggested.

use crate::engine::{Machine, World};
use crate::term::{Term, atoms};
use crate::types::{Mode, Typing};
use crate::unify::Outcome;

const MAX_STEPS: usize = 400;
const MAX_ARITY: usize = 8;

/// A change to the arguments of a call, by their positions.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Change {
    Swap(usize, usize),
    /// From `X` to `[X]`.
    Wrap(usize),
    /// From `[X]` to `X`.
    Unwrap(usize),
}

/// The changes to one argument that make a call well typed. If some also make it succeed, only those.
pub fn repairs(machine: &mut Machine, goal: Term, position: usize) -> Vec<Change> {
    let args = machine.heap.args(goal).to_vec();
    let Some(functor) = machine.heap.functor(goal).filter(|_| args.len() <= MAX_ARITY) else {
        return Vec::new();
    };
    let mut others: Vec<_> = (0..args.len()).filter(|&other| other != position).collect();
    others.sort_by_key(|other| other.abs_diff(position));
    let swaps = others.into_iter().map(|other| Change::Swap(position, other));
    let mut passed = Vec::new();
    for change in swaps.chain([Change::Wrap(position), Change::Unwrap(position)]) {
        let (before, mut args) = (machine.snapshot(), args.clone());
        match (change, machine.heap.unpack(args[position], atoms::CONS)) {
            (Change::Swap(one, other), _) => args.swap(one, other),
            (Change::Wrap(at), _) => args[at] = machine.heap.list(&[args[at]]),
            (Change::Unwrap(at), Some([only, _])) => args[at] = only,
            (Change::Unwrap(_), None) => continue,
        }
        let mut changed = machine.heap.compound(functor.name, &args);
        if let Some(module) = machine.program.module_of(goal.origin()) {
            changed = machine.program.qualify(&mut machine.heap, module, changed);
        }
        passed.push((change, attempt(machine, changed)));
        machine.rollback_to(before);
    }
    let holds = passed.iter().any(|&(_, outcome)| outcome == Outcome::True);
    let wanted = if holds { Outcome::True } else { Outcome::False };
    passed.into_iter().filter(|&(_, outcome)| outcome == wanted).map(|pair| pair.0).collect()
}

/// True if a goal has a well-typed answer, false if it only fails, and wrong if in any doubt.
fn attempt(machine: &mut Machine, goal: Term) -> Outcome {
    let root = machine.query(goal);
    let open = |machine: &mut Machine, at| {
        let mut left = machine.alternatives(at, World::Closed);
        left.reverse();
        (at, machine.snapshot(), left)
    };
    let (mut branch, mut outcome) = (vec![open(machine, root)], Outcome::False);
    for _ in 0..MAX_STEPS {
        let Some((at, state, left)) = branch.last_mut() else { return outcome };
        let Some(alternative) = left.pop() else {
            branch.pop();
            continue;
        };
        machine.rollback_to(*state);
        let step = machine.speculate(*at, alternative);
        match step.outcome {
            Outcome::True if machine.is_empty(step.next) => {
                let mut typing = Typing::new(&machine.heap, &machine.program.declarations);
                let typed = typing.show_type_of(goal).is_ok();
                return if typed { Outcome::True } else { Outcome::Wrong };
            }
            Outcome::True => branch.push(open(machine, step.next)),
            Outcome::False => {}
            Outcome::Wrong => outcome = Outcome::Wrong,
        }
    }
    Outcome::Wrong
}

/// Looks at a machine with types on, since they explain a failure even where they did not cause it.
pub fn with_types<T>(machine: &mut Machine, look: impl FnOnce(&mut Machine) -> T) -> T {
    let mode = machine.settings.mode;
    machine.settings.mode = if mode == Mode::Off { Mode::Lenient } else { mode };
    let seen = look(machine);
    machine.settings.mode = mode;
    seen
}
