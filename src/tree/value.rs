//! A term as it is at a node, together with the place that holds it, which tells where it came from.

use std::collections::VecDeque;

use super::NodeId;
use crate::engine::{Machine, Resolvent};
use crate::term::{Addr, Tag, Term};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Value {
    /// The node at which the term is read.
    pub(super) at: NodeId,
    /// Dereferenced. With `Holder::Goal` the term may be temporary, and only its tag and its origin
    /// stay valid.
    pub(super) term: Term,
    pub(super) holder: Holder,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub(super) enum Holder {
    /// The cell of a variable: the last of a chain.
    Variable(Addr),
    /// An argument of the compound at this address.
    Argument(Addr),
    /// A slot of this frame.
    Frame(u32),
    /// It is written in this node's selected goal.
    Goal(NodeId),
}

/// Reads the values in one goal, which is built temporarily on the heap.
#[derive(Copy, Clone)]
pub(super) struct GoalReader {
    at: NodeId,
    node: NodeId,
    goal: Resolvent,
    /// Cells at or above this address are temporary.
    top: Addr,
}

impl GoalReader {
    /// A reader for a goal of the resolvent at `node`, with the heap at node `at`.
    pub fn new(machine: &Machine, node: NodeId, goal: Resolvent, at: NodeId) -> GoalReader {
        GoalReader { at, node, goal: machine.settled(goal), top: machine.heap.top() }
    }

    pub fn goal(&self, machine: &mut Machine) -> Value {
        let goal = machine.selected(self.goal);
        match self.is_scratch(goal) {
            true => self.held(machine, goal, Holder::Goal(self.node)),
            false => self.slot(machine, goal),
        }
    }

    /// The value of a slot of the goal's frame.
    pub fn slot(&self, machine: &Machine, term: Term) -> Value {
        self.held(machine, term, Holder::Frame(self.goal.frame))
    }

    fn held(&self, machine: &Machine, mut term: Term, mut holder: Holder) -> Value {
        while term.tag() == Tag::Ref {
            holder = Holder::Variable(term.addr());
            match machine.heap.cell(term.addr()) {
                cell if cell.tag() == Tag::Unbound => break,
                cell => term = cell,
            }
        }
        Value { at: self.at, term, holder }
    }

    fn is_scratch(&self, term: Term) -> bool {
        matches!(term.tag(), Tag::Compound | Tag::Boxed) && term.addr() >= self.top
    }

    /// An argument of a compound.
    pub fn argument(&self, machine: &Machine, of: Value, index: usize) -> Option<Value> {
        let args = machine.heap.args(of.term);
        let term = *args.get(index)?;
        if !self.is_scratch(of.term) {
            return Some(self.held(machine, term, Holder::Argument(of.term.addr())));
        }
        // Building the goal dereferenced its variables, so find the slot that holds this term.
        let slots = machine.variables_at(self.goal).iter();
        Some(match slots.copied().find(|&slot| machine.heap.deref(slot) == term) {
            Some(slot) => self.slot(machine, slot),
            None => self.held(machine, term, Holder::Goal(self.node)),
        })
    }

    pub fn arguments(&self, machine: &Machine, of: Value) -> impl Iterator<Item = Value> {
        (0..).map_while(move |index| self.argument(machine, of, index))
    }

    /// Searches the goal's first `most` subterms, breadth first, for `sought` or, if `copy`, for a
    /// term that it was copied from. Also returns whether the match is inside a compound written in
    /// the goal.
    pub fn find(
        &self,
        machine: &mut Machine,
        sought: Term,
        copy: bool,
        most: usize,
    ) -> Option<(Value, bool)> {
        let goal = self.goal(machine);
        let is_it = |term: Term| {
            let alike = term.origin() == sought.origin() && term.tag() == sought.tag();
            let is_copy = || copy && machine.heap.identical(term, sought);
            term == sought || alike && (self.is_scratch(term) || is_copy())
        };
        let mut todo: VecDeque<_> = self.arguments(machine, goal).map(|arg| (arg, false)).collect();
        for _ in 0..most {
            let (value, is_wrapped) = todo.pop_front()?;
            if is_it(value.term) {
                return Some((value, is_wrapped));
            }
            let wraps = self.is_scratch(value.term);
            let room = most.saturating_sub(todo.len());
            todo.extend(self.arguments(machine, value).take(room).map(|arg| (arg, wraps)));
        }
        None
    }
}
