//! The call tree, computed from the recorded steps.
//!
//! A call is identified by the node at which it is the selected goal. Its caller is the call that
//! created that goal's frame. It exits at each step below it that leaves only the goals after it.
//! Goals inside the library do not count as calls, so the user's goals that `maplist/2` or
//! `findall/3` runs are direct callees of that library call.

mod failure;
mod results;
mod rows;
mod stack;
mod status;

pub use rows::CallRow;
pub use stack::ChoicePoint;
pub use status::CallStatus;

use super::{NodeId, Tree};
use crate::engine::{Machine, Resolvent};
use crate::program::{ClauseId, Definition, Op, PredId, Space};
use crate::term::{Functor, Span};

/// The call of a live node's selected goal. Calls are ordered by when they were made.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Call(pub NodeId);

/// A view of the call tree up to some node.
#[derive(Copy, Clone)]
pub struct Calls<'a> {
    machine: &'a Machine,
    tree: &'a Tree,
    /// The first node that is left out.
    end: NodeId,
    /// If set, only calls on the branch to this node are included.
    proof: Option<NodeId>,
    /// A limit stopped the live search.
    stopped: bool,
}

impl<'a> Calls<'a> {
    pub fn new(machine: &'a Machine, tree: &'a Tree) -> Calls<'a> {
        Calls { machine, tree, end: NodeId(tree.last().0 + 1), proof: None, stopped: false }
    }

    pub(super) fn stopped(self, stopped: bool) -> Self {
        Calls { stopped, ..self }
    }

    /// The calls as they were after step `now`, including the effect of a cut made by that step.
    pub fn until(self, now: NodeId) -> Self {
        let later = now.0 + 1..self.end.0;
        let end = self.tree.first_in(later, |_| true, |_, node| !node.is_pruned());
        Calls { end: end.unwrap_or(self.end), ..self }
    }

    /// Only the calls on the branch to a live node, each with the result that it has there.
    pub fn in_proof_of(self, node: NodeId) -> Self {
        Calls { proof: Some(node), end: self.end.min(NodeId(node.0 + 1)), ..self }
    }

    /// The selected goal of a node.
    pub fn goal_at(&self, node: NodeId) -> Resolvent {
        self.machine.settled(self.tree.node(node).next)
    }

    /// The node's selected goal, if that is a call.
    pub fn at(&self, node: NodeId) -> Option<Call> {
        self.tree.node(node).is_call().then_some(Call(node))
    }

    /// The innermost call that a step belongs to. A step in a doomed branch belongs to the same
    /// call as the false step above it.
    pub fn of_step(&self, step: NodeId) -> Option<Call> {
        let tree = self.tree;
        let goes_on = |&id: &NodeId| tree.node(id).is_live() && !tree.node(id).is_doomed();
        let from = tree.ancestors(step).skip(1).find(goes_on).unwrap_or(Tree::ROOT);
        self.at(from).or_else(|| tree.caller_of(self.machine.resolvents(), from))
    }

    /// `None` for a goal of the query.
    pub fn caller(&self, call: Call) -> Option<Call> {
        self.tree.caller_of(self.machine.resolvents(), call.0)
    }

    /// Whether `call` is `outer`, or was made directly or indirectly by it.
    pub fn is_within(&self, call: Call, outer: Call) -> bool {
        let exited = || self.result_above(outer, call.0).is_some();
        self.tree.is_under(call.0, outer.0) && !exited()
    }

    /// The clause that a call is using at one of its results, or at any live step on the way.
    pub fn clause_of(&self, call: Call, inside: NodeId) -> Option<ClauseId> {
        let step = self.tree.ancestor_at(inside, self.tree.node(call.0).depth() + 1);
        self.tree.node(step).clause().filter(|_| step > call.0)
    }

    pub fn functor(&self, call: Call) -> Option<Functor> {
        let at = self.goal_at(call.0);
        match self.machine.program.goal(at.pc) {
            goal if goal.op == Op::Solve => self.machine.heap.functor(self.machine.written(at)),
            goal => self.machine.program.templates.view(goal.term).functor(),
        }
    }

    /// `None` if there is no such predicate.
    pub fn predicate(&self, call: Call) -> Option<PredId> {
        let program = &self.machine.program;
        let first = self.tree.first_child(call.0).and_then(|step| self.tree.node(step).clause());
        first
            .map(|clause| program.clause(clause).pred)
            .or_else(|| self.machine.lookup_at(self.goal_at(call.0), self.functor(call)?))
    }

    /// Whether it calls one of the user's predicates.
    pub fn is_own(&self, call: Call) -> bool {
        self.predicate(call).map(|pred| self.machine.program.predicate(pred)).is_some_and(
            |predicate| {
                predicate.space == Space::User && predicate.definition == Definition::Clauses
            },
        )
    }

    /// Where its goal was written.
    pub fn span(&self, call: Call) -> Option<Span> {
        self.user_span(call.0)
    }

    /// The last live step in a call's subtree, which includes the steps of the goals after it.
    pub fn last_step(&self, call: Call) -> NodeId {
        self.tree.previous_live(self.leaving(call.0)).unwrap_or(call.0)
    }

    /// The first live node after the subtree of a live node, or the end of this view.
    fn leaving(&self, node: NodeId) -> NodeId {
        self.tree.leaving(node, self.end)
    }
}
