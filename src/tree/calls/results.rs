//! The steps at which a call exits.

use std::iter::successors;

use super::{Call, Calls};
use crate::engine::Resolvent;
use crate::tree::{Node, NodeId};
use crate::unify::Outcome;

/// A backward search has to scan the steps that follow a result, which a forward search skips. So
/// the last result is first looked for among this many results from the front.
const RESULTS_FROM_FRONT: usize = 16;

impl<'a> Calls<'a> {
    /// The goals that are left once a call succeeds.
    fn rest(&self, call: Call) -> Resolvent {
        self.machine.settled(self.machine.after(self.goal_at(call.0)))
    }

    fn leaves(&self, node: &Node, rest: Resolvent) -> bool {
        node.outcome() == Outcome::True && node.is_live() && self.machine.settled(node.next) == rest
    }

    /// Whether a call succeeds with this step.
    pub fn exits_at(&self, call: Call, step: NodeId) -> bool {
        self.leaves(self.tree.node(step), self.rest(call)) && self.tree.is_under(step, call.0)
    }

    /// The steps at which a call exits, in order.
    pub fn results(&self, call: Call) -> impl Iterator<Item = NodeId> + use<'a> {
        let calls = *self;
        let first = match self.proof {
            Some(node) => self.result_above(call, node),
            None => self.result_from(call, call.0),
        };
        let next = move |&result: &NodeId| calls.result_from(call, calls.leaving(result));
        successors(first, next).take(if self.proof.is_some() { 1 } else { usize::MAX })
    }

    pub fn last_result(&self, call: Call) -> Option<NodeId> {
        match self.proof {
            Some(node) => self.result_above(call, node),
            None => self.result_before(call, self.end),
        }
    }

    /// The result that a call has on the branch to a live node.
    pub fn result_above(&self, call: Call, node: NodeId) -> Option<NodeId> {
        let last = self.result_before(call, NodeId(node.0 + 1));
        last.filter(|&result| self.tree.is_under(node, result))
    }

    /// The first result at or after the node `from`.
    pub(super) fn result_from(&self, call: Call, from: NodeId) -> Option<NodeId> {
        let (rest, range) = (self.rest(call), from.0..self.leaving(call.0).0);
        self.tree.first_in(range, |min| min.frame <= rest.frame, |_, it| self.leaves(it, rest))
    }

    pub(super) fn result_before(&self, call: Call, end: NodeId) -> Option<NodeId> {
        let earlier = Calls { end: end.min(self.end), proof: None, ..*self };
        let (count, last) = (1..).zip(earlier.results(call).take(RESULTS_FROM_FRONT)).last()?;
        if count < RESULTS_FROM_FRONT {
            return Some(last);
        }
        let (rest, range) = (self.rest(call), last.0..earlier.leaving(call.0).0);
        self.tree.last_in(range, |min| min.frame <= rest.frame, |_, it| self.leaves(it, rest))
    }
}
