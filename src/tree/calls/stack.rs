//! The stack at a step: the calls under way, and the choice points still open.

use std::iter::{from_fn, successors};

use super::{Call, Calls};
use crate::engine::By;
use crate::program::Op;
use crate::term::{Place, Span};
use crate::tree::{Node, NodeId, Untried};

/// A goal that has alternatives left.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct ChoicePoint {
    /// The node whose selected goal it is.
    pub node: NodeId,
    /// The call of that goal. For a control construct or a goal inside the library, the enclosing
    /// call.
    pub call: Option<Call>,
    pub left: Untried,
}

impl<'a> Calls<'a> {
    /// The calls under way around a node's selected goal, the innermost first.
    pub fn stack(self, node: NodeId) -> impl Iterator<Item = Call> + use<'a> {
        let step = self.tree.node(node);
        let first = match step.is_live() && !step.is_doomed() {
            true => self.tree.caller_of(self.machine.resolvents(), node),
            false => self.of_step(node),
        };
        successors(first, move |&call| self.caller(call))
    }

    /// `node`, then the node whose selected goal led to its goal, and so on outwards. Unlike
    /// `stack`, this includes goals inside the library.
    pub fn enclosing(self, node: NodeId) -> impl Iterator<Item = NodeId> + use<'a> {
        successors(Some(node), move |&inner| {
            self.tree.parent(self.tree.frame_creator(self.goal_at(inner).frame, inner))
        })
    }

    /// Where the selected goal of a node was written, if the user wrote it.
    pub fn user_span(&self, node: NodeId) -> Option<Span> {
        let (sources, at) = (&self.machine.program.sources, self.goal_at(node));
        let span = sources.span(self.machine.written(at).origin())?;
        let is_users = sources.file(span.file).place != Place::Library;
        (is_users && !self.machine.resolvents().is_wrapper(at, self.machine.program.goal(at.pc)))
            .then_some(span)
    }

    /// Those of `enclosing` whose goals the user wrote.
    pub fn user_calls(self, node: NodeId) -> impl Iterator<Item = NodeId> + use<'a> {
        self.enclosing(node).filter(move |&id| self.user_span(id).is_some())
    }

    /// The span of the innermost enclosing goal that the user wrote.
    pub fn nearest_user_span(self, node: NodeId) -> Option<Span> {
        self.enclosing(node).find_map(|id| self.user_span(id))
    }

    /// The choice points that were open after a live step, the newest first.
    pub fn choice_points(self, step: NodeId) -> impl Iterator<Item = ChoicePoint> + use<'a> {
        let (tree, all) = (self.tree, Calls::new(self.machine, self.tree));
        let (mut from, mut depth) = (all.until(step).end.0, tree.node(step).depth());
        // Each choice point is either still open, or was later retried or cut, which gave its node
        // another child.
        let mut still_open = self.machine.choice_nodes().rev().skip_while(move |&id| id >= step);
        let alternatives = from_fn(move || {
            let rises = |_, node: &Node| node.depth() <= depth && !node.is_speculated();
            let Some(id) = tree.first_in(from..all.end.0, |min| min.depth <= depth, rises) else {
                from = all.end.0;
                let node = still_open.find(|&id| tree.node(id).depth() < depth)?;
                return Some((node, self.machine.next_alternative(node)));
            };
            from = id.0 + 1;
            if tree.node(id).is_live() {
                depth = tree.node(id).depth() - 1;
            }
            Some((tree.parent(id)?, Some(tree.node(id).by())))
        });
        alternatives.filter_map(move |(node, by)| {
            let searches = tree.first_child(node).is_some_and(|it| tree.node(it).by() == By::Inner);
            // The step that follows an inner search is not an alternative for its goal.
            let by = by.filter(|by| !(searches && matches!(by, By::Builtin | By::Inner)))?;
            let call = self.at(node).or_else(|| tree.caller_of(self.machine.resolvents(), node));
            Some(ChoicePoint { node, call, left: self.untried(node, by)? })
        })
    }

    /// The untried alternatives of a node, given the kind of its next step.
    pub(in crate::tree) fn untried(&self, node: NodeId, by: By) -> Option<Untried> {
        match (by, self.machine.program.goal(self.goal_at(node).pc).op) {
            (By::Clause(clause) | By::Run(clause) | By::Pruned(Some(clause)), _) => {
                Some(Untried::Clauses(clause))
            }
            (_, Op::Or { .. } | Op::If { .. }) => Some(Untried::SecondArm),
            (By::Recovery | By::Raise, _) => None,
            _ => Some(Untried::More),
        }
    }
}
