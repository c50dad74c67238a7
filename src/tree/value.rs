//! A term as it is at a node, together with the place that holds it, which tells where it came from.

use std::collections::VecDeque;

use super::NodeId;
use crate::engine::{Machine, Resolvent};
use crate::term::{Addr, Tag, Term};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Value {
    /// The heap is as at this node.
    pub(super) at: NodeId,
    /// Dereferenced. If `Holder::Goal` has it, only its tag and its origin outlive the look.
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

/// Reads the values of one goal, which is built on the heap to be looked at.
#[derive(Copy, Clone)]
pub(super) struct Reader {
    at: NodeId,
    node: NodeId,
    goal: Resolvent,
    /// The cells from here up are not the record's.
    top: Addr,
}

impl Reader {
    /// For a goal that is left at `node`, with the heap as at `at`.
    pub fn new(machine: &Machine, node: NodeId, goal: Resolvent, at: NodeId) -> Reader {
        Reader { at, node, goal: machine.settled(goal), top: machine.heap.top() }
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
        // Building the goal followed its variables' bindings, so the variable is sought again.
        let slots = machine.variables_at(self.goal).iter();
        Some(match slots.copied().find(|&slot| machine.heap.deref(slot) == term) {
            Some(slot) => self.slot(machine, slot),
            None => self.held(machine, term, Holder::Goal(self.node)),
        })
    }

    pub fn arguments(&self, machine: &Machine, of: Value) -> impl Iterator<Item = Value> {
        (0..).map_while(move |index| self.argument(machine, of, index))
    }

    /// Of the goal's `most` shallowest subterms, the first that is a value, or that the value is a
    /// `copy` of. With it, whether a compound that is written in the goal holds it.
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
