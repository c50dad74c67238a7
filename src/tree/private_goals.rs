//! The library's private goals, which are shown as the call that the user wrote.

use super::{Call, Calls, NodeId, Run, Tree};
use crate::engine::{Machine, Resolvent};
use crate::term::{Term, atoms};

/// Whether a goal of the library calls a private predicate, itself or in an arm of a conditional.
fn calls_private(machine: &Machine, goal: Term) -> bool {
    let mut todo = vec![goal];
    while let Some(goal) = todo.pop() {
        match machine.heap.functor(goal).map(|functor| functor.name) {
            Some(atoms::COMMA | atoms::SEMICOLON | atoms::ARROW | atoms::NOT) => {
                todo.extend(machine.heap.args(goal));
            }
            Some(name) if name.name().ends_with('_') => return true,
            _ => {}
        }
    }
    false
}

/// What to show in place of a goal that waits at a node, if it is private to the library.
pub(super) fn stand_in(
    machine: &mut Machine,
    tree: &Tree,
    node: NodeId,
    at: Resolvent,
) -> Option<String> {
    let goal = machine.selected(at);
    if !machine.in_library(at) || !calls_private(machine, goal) {
        return None;
    }
    let calls = Calls::new(machine, tree);
    let caller = tree.parent(tree.frame_creator(machine.settled(at).frame, node))?;
    let called = calls.functor(Call(calls.user_calls(caller).next()?))?;
    Some(format!("the rest of {called}"))
}

impl Run {
    /// The user's call that a node's selected goal is part of, if that goal is private to the library.
    pub fn public_call(&mut self, id: NodeId) -> Option<Call> {
        let at = self.calls().goal_at(id);
        let is_private = self.machine.in_library(at)
            && self.inspect(id, |machine, _| {
                let goal = machine.selected(at);
                calls_private(machine, goal)
            });
        is_private.then(|| self.calls().user_calls(id).next().map(Call))?
    }
}
