//! Steps whose cause is elsewhere in the tree: woken goals, and answers taken from a table.

use super::{Call, NodeId, Run};
use crate::engine::By;
use crate::program::Pc;
use crate::unify::Outcome;

impl Run {
    /// For a step that took an answer from a table: the call that filled the table, and the node
    /// at which that call produced the answer.
    pub fn derivation(&self, step: NodeId) -> Option<(Call, NodeId)> {
        let (leaf, calls) = (self.machine.table_derivation(step)?, self.calls());
        let fill = calls.at(self.tree.frame_creator(calls.goal_at(leaf).frame, leaf))?;
        Some((fill, calls.result_above(fill, leaf)?))
    }

    /// Why a call was made, if it is not a goal of its caller: it was woken, or it runs the clauses
    /// of a tabled or a `det` predicate.
    pub fn call_remark(&mut self, call: Call, width: usize) -> Option<String> {
        let at = self.calls().goal_at(call.0);
        if at.pc == Pc::FILL {
            let pred = self.machine.called(at)?;
            let is_tabled = self.machine.program.predicate(pred).table.is_some();
            return Some(if is_tabled { "fills the table" } else { "declared det" }.into());
        }
        let var = self.machine.woken_by(at)?;
        self.named(call.0, call.0, |machine, namer| {
            let name = namer.name(machine, var.addr(), var.origin());
            Some(format!("woken by {name} = {}", namer.write(machine, var, width)))
        })
    }

    /// A note on a step that reads a table, fills one, or runs a woken goal.
    pub fn step_remark(&mut self, step: NodeId, width: usize) -> Option<String> {
        let (node, parent) = (*self.tree.node(step), self.tree.parent(step)?);
        if node.by() == By::Table {
            let found = node.outcome() == Outcome::True;
            return Some(
                if found { "answered from the table" } else { "no more in the table" }.into(),
            );
        }
        self.call_remark(Call(parent), width)
    }
}
