//! Calls as wholes: where one ends, and what it comes to.

use super::{NodeId, Run};
use crate::engine::Resolvent;
use crate::unify::Outcome;

/// How many steps of a library call are looked at to tell how it failed.
const MAX_STEPS_JUDGED: usize = 10_000;

/// The call of a node's selected goal.
#[derive(Copy, Clone, Debug)]
pub struct Call {
    pub node: NodeId,
    /// The goals that are left once it succeeds.
    rest: Resolvent,
}

impl Run {
    pub fn call_at(&self, node: NodeId) -> Call {
        let at = self.machine.settled(self.tree.node(node).next);
        Call { node, rest: self.machine.settled(self.machine.after(at)) }
    }

    /// Whether a call succeeds with this step.
    pub fn completes(&self, call: Call, step: NodeId) -> bool {
        let node = self.tree.node(step);
        node.outcome() == Outcome::True && self.machine.settled(node.next) == call.rest
    }

    /// Whether a step is the last of a call that every clause, or the built-in, answers with wrong.
    pub fn ends_ill_typed_call(&self, step: NodeId) -> bool {
        let wrong = |id| self.tree.node(id).outcome() == Outcome::Wrong;
        let mut siblings = std::iter::successors(Some(step), |&id| self.tree.previous_sibling(id));
        wrong(step) && self.untried_after(step).is_none() && siblings.all(wrong)
    }

    /// If a library call failed with no solution, its last step, and whether it is false or wrong.
    pub fn library_failure(&self, call: NodeId) -> Option<(NodeId, Outcome)> {
        let (mut last, mut outcome) = (call, Outcome::Wrong);
        for _ in 0..MAX_STEPS_JUDGED {
            let Some(next) = self.tree.next_live(last) else {
                let failed = last != call && self.tree.node(last).outcome() != Outcome::True;
                return self.end().filter(|_| failed).map(|_| (last, outcome));
            };
            let node = self.tree.node(next);
            if node.depth() <= self.tree.node(call).depth() {
                return Some((last, outcome));
            } else if !node.is_internal() {
                return None;
            } else if node.outcome() == Outcome::False {
                outcome = Outcome::False;
            }
            last = next;
        }
        None
    }
}
