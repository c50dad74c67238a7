//! The stack at a step, as frames.

use std::iter::from_fn;

use super::Debugger;
use crate::program::{ClauseId, ModuleId, Op};
use crate::term::Span;
use crate::tree::{Call, Leaf, NodeId, Run, Tree, Untried};
use crate::unify::Outcome;

const NAME_WIDTH: usize = 60;

/// A clause that is under way, or the query.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Frame {
    /// The step whose stack it is in.
    pub step: NodeId,
    /// The node whose selected goal it has come to, and the node whose values hold.
    pub(super) inner: NodeId,
    pub(super) at: NodeId,
    /// `None` for the query.
    pub(super) call: Option<Call>,
    /// The clause whose head the goal of `inner` has just matched, if the frame is at that head.
    pub(super) matched: Option<ClauseId>,
}

/// Where the goal that a live step leads to was written, if it is a call or a cut of the user's.
pub(super) fn next_goal(run: &Run, id: NodeId) -> Option<Span> {
    let (node, calls) = (run.tree().node(id), run.calls());
    let is_cut = || matches!(run.machine.program.goal(calls.goal_at(id).pc).op, Op::Cut { .. });
    let goes_on = node.outcome() == Outcome::True && node.leaf().is_none();
    (goes_on && (calls.at(id).is_some() || is_cut())).then(|| calls.user_span(id))?
}

pub(super) fn is_answer(run: &Run, id: NodeId) -> bool {
    let node = run.tree().node(id);
    node.leaf() == Some(Leaf::Success) && !node.is_inner()
}

impl Debugger {
    /// The node of the goal that a step is at, and the node whose values hold there.
    pub fn vantage(&self, id: NodeId) -> (NodeId, NodeId) {
        let tree = self.run.tree();
        let (node, parent) = (tree.node(id), tree.parent(id).unwrap_or(id));
        match node.outcome() {
            Outcome::True if node.is_pruned() => (parent, parent),
            Outcome::True if node.leaf().is_some() => (parent, id),
            Outcome::True => (id, id),
            _ => (parent, parent),
        }
    }

    /// The frames after a live step, the innermost first. With `at_head`, that is the frame of the
    /// step's clause, even if it is a fact.
    pub(super) fn frames(&self, step: NodeId, at_head: bool) -> impl Iterator<Item = Frame> {
        let tree = self.run.tree();
        let matched = tree.node(step).clause().filter(|_| at_head);
        let (inner, at) = match tree.parent(step) {
            Some(parent) if matched.is_some() => (parent, step),
            _ if is_answer(&self.run, step) => (Tree::ROOT, step),
            _ => self.vantage(step),
        };
        let head = matched.map(|_| Frame { step, inner, at, call: Some(Call(inner)), matched });
        let (mut calls, mut next) = (self.run.calls().stack(inner), Some(inner));
        head.into_iter().chain(from_fn(move || {
            let (inner, call) = (next?, calls.next());
            next = call.map(|call| call.0);
            Some(Frame { step, inner, at, call, matched: None })
        }))
    }

    /// The call that a frame works on, with its present bindings.
    pub fn frame_name(&mut self, frame: Frame) -> String {
        match frame.call {
            Some(call) => self.run.goal_text(call, frame.at, NAME_WIDTH),
            None => format!("?- {}", self.query_line()),
        }
    }

    /// The text that a frame has come to.
    pub fn frame_span(&self, frame: Frame) -> Option<Span> {
        match frame.matched {
            Some(clause) => super::lines::head_span(&self.run.machine.program, clause),
            None if frame.inner == Tree::ROOT && is_answer(&self.run, frame.step) => {
                Some(self.run.query.span)
            }
            None => self.run.calls().nearest_user_span(frame.inner),
        }
    }

    /// The module in which a frame's goals are looked up.
    pub(super) fn frame_module(&self, frame: Frame) -> ModuleId {
        let (program, calls) = (&self.run.machine.program, self.run.calls());
        let own = || program.goal(calls.goal_at(self.run.frame_slots(frame.inner).0).pc).clause;
        let clause = frame.matched.or_else(own).map(|clause| program.clause(clause).module);
        clause.filter(|&module| module != ModuleId::LIBRARY).unwrap_or(program.query_module)
    }

    /// What a choice point has left to try, in a few words.
    pub fn alternatives_text(&self, left: &Untried) -> String {
        match left {
            Untried::Clauses(first) => format!("({}) left", self.run.clauses_from(*first).0),
            Untried::SecondArm => "the other arm".into(),
            Untried::More => "more solutions".into(),
        }
    }
}
