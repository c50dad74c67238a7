//! Failures that take several steps: a call whose clauses all fail, and a failed library call.

use crate::tree::{NodeId, Run};
use crate::unify::Outcome;

/// The maximum number of a call's steps that are examined to tell false from wrong.
pub(super) const MAX_STEPS_JUDGED: usize = 10_000;

impl Run {
    /// Whether `step` is the last step of a call whose steps are all wrong.
    pub fn ends_ill_typed_call(&self, step: NodeId) -> bool {
        let wrong = |id| self.tree.node(id).outcome() == Outcome::Wrong;
        let mut siblings = std::iter::successors(Some(step), |&id| self.tree.previous_sibling(id));
        wrong(step) && self.untried_after(step).is_none() && siblings.all(wrong)
    }

    /// For a library call that failed with no solution: its last step, and whether it is false or
    /// wrong.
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
