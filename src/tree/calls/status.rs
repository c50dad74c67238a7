//! The status of a call: running, exited, failed, cut or ended by an exception.

use super::failure::MAX_STEPS_JUDGED;
use super::{Call, Calls};
use crate::engine::By;
use crate::tree::{Node, NodeId};
use crate::unify::Outcome;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum CallStatus {
    /// It is looking for its first result, or for another.
    Running,
    /// It has exited, and has a choice point left.
    Open,
    /// It has had all its results.
    Done,
    /// It has had results, and a cut or an exception outside it removed its choice points.
    Cut,
    Failed,
    /// It failed with wrong steps and no false one.
    Wrong,
    /// This step raised an exception that left the call, or halted.
    Raised(NodeId),
    /// It was running when a limit stopped the search.
    Stopped,
}

impl Calls<'_> {
    pub fn status(&self, call: Call) -> CallStatus {
        let (last, result) = (self.last_step(call), self.last_result(call));
        if self.proof.is_some() {
            return if result.is_some() { CallStatus::Done } else { CallStatus::Running };
        }
        let node = self.tree.node(last);
        let is_left = self.leaving(call.0) < self.end;
        let has_choice =
            || !is_left && self.choice_points(last).next().is_some_and(|it| it.node >= call.0);
        if let Some(result) = result.filter(|&result| self.tree.is_under(last, result)) {
            return match () {
                _ if has_choice() => CallStatus::Open,
                _ if self.was_cut(call, result) => CallStatus::Cut,
                _ => CallStatus::Done,
            };
        }
        let next = self.tree.next_live(last);
        let goes_on = match next {
            Some(next) => self.tree.node(next).depth() > self.tree.node(call.0).depth(),
            None => {
                let is_under_way = node.outcome() == Outcome::True && node.leaf().is_none();
                let mut inside = self.machine.choice_nodes().rev().take_while(|&it| it >= call.0);
                is_under_way || inside.any(|node| self.machine.next_alternative(node).is_some())
            }
        };
        match () {
            _ if goes_on && self.stopped && next.is_none() => CallStatus::Stopped,
            _ if goes_on => CallStatus::Running,
            _ if node.by() == By::Raise => CallStatus::Raised(last),
            _ if result.is_some() => CallStatus::Done,
            _ if self.is_all_wrong(call, last) => CallStatus::Wrong,
            _ => CallStatus::Failed,
        }
    }

    /// Whether the call's choice points were cut after `result`, before any of them was retried.
    fn was_cut(&self, call: Call, result: NodeId) -> bool {
        // If the result is itself a cut, skip the pruned nodes that this cut added.
        let own = self.tree.node(result).by() == By::Cut;
        let from = if own { self.until(result).end.0 } else { result.0 + 1 };
        let depth = self.tree.node(result).depth();
        let rises = |_, node: &Node| node.depth() <= depth && !node.is_speculated();
        let next = self.tree.first_in(from..self.end.0, |min| min.depth <= depth, rises);
        next.is_some_and(|id| {
            self.tree.node(id).is_pruned() && self.tree.parent(id) >= Some(call.0)
        })
    }

    fn is_all_wrong(&self, call: Call, last: NodeId) -> bool {
        let inner = self.tree.node(call.0).is_inner();
        let is_false = |(_, node): (_, &Node)| {
            node.outcome() == Outcome::False && node.is_live() && node.is_inner() == inner
        };
        let steps = (1 + (last.0 - call.0.0) as usize).min(MAX_STEPS_JUDGED);
        self.tree.node(last).outcome() == Outcome::Wrong
            && !self.tree.nodes_from(call.0).take(steps).any(is_false)
    }
}
