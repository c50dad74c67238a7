//! The children of a call in the calls view, found one row at a time: its callees, and its results
//! after the first.

use std::iter::successors;

use super::{Call, Calls};
use crate::tree::{Node, NodeId, Tree};

#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub enum CallRow {
    /// A call, with its first result.
    Call(Call),
    /// A result that came on backtracking.
    Result(Call, NodeId),
}

impl CallRow {
    pub fn call(self) -> Call {
        let (CallRow::Call(call) | CallRow::Result(call, _)) = self;
        call
    }

    /// The node at which the call was made or the result was found.
    pub fn node(self) -> NodeId {
        let (CallRow::Call(Call(node)) | CallRow::Result(_, node)) = self;
        node
    }
}

/// In each of these, a call of `None` is the query.
impl<'a> Calls<'a> {
    /// The calls that a call makes, in order.
    pub fn callees(&self, of: Option<Call>) -> impl Iterator<Item = Call> + use<'a> {
        self.rows(of).filter_map(|row| match row {
            CallRow::Call(call) => Some(call),
            CallRow::Result(..) => None,
        })
    }

    pub fn rows(&self, under: Option<Call>) -> impl Iterator<Item = CallRow> + use<'a> {
        let calls = *self;
        successors(self.first_row(under), move |&row| calls.row_after(under, row))
    }

    /// The call that is the parent of a row.
    pub fn above(&self, row: CallRow) -> Option<Call> {
        match row {
            CallRow::Call(call) => self.caller(call),
            CallRow::Result(call, _) => Some(call),
        }
    }

    pub fn first_row(&self, under: Option<Call>) -> Option<CallRow> {
        let from = match (under, self.proof) {
            (Some(call), Some(node)) => {
                self.tree.ancestor_at(node, self.tree.node(call.0).depth() + 1).max(call.0)
            }
            _ => under.map_or(Tree::ROOT, |call| call.0),
        };
        self.row_from(under, from)
    }

    pub fn last_row(&self, under: Option<Call>) -> Option<CallRow> {
        self.row_before(under, self.end_of(under))
    }

    pub fn next_row(&self, row: CallRow) -> Option<CallRow> {
        self.row_after(self.above(row), row)
    }

    pub fn previous_row(&self, row: CallRow) -> Option<CallRow> {
        self.row_before(self.above(row), row.node())
    }

    fn end_of(&self, call: Option<Call>) -> NodeId {
        call.map_or(self.end, |call| self.leaving(call.0))
    }

    fn is_callee(&self, of: Option<Call>, id: NodeId, node: &Node) -> bool {
        node.is_call() && self.tree.caller_of(self.machine.resolvents(), id) == of
    }

    fn is_shown(&self, call: NodeId) -> bool {
        self.proof.is_none_or(|node| self.tree.is_under(node, call))
    }

    /// The row for a result. The first result has none, since it is shown on the call's own row,
    /// and a proof has no other result.
    fn result_row(&self, call: Call, result: NodeId) -> Option<CallRow> {
        let is_further = self.proof.is_none() && self.result_from(call, call.0) != Some(result);
        is_further.then_some(CallRow::Result(call, result))
    }

    fn row_after(&self, under: Option<Call>, row: CallRow) -> Option<CallRow> {
        let from = match (row, self.proof) {
            (CallRow::Call(call), Some(node)) => self.result_above(call, node)?,
            (CallRow::Call(call), None) => NodeId(call.0.0 + 1),
            (CallRow::Result(_, result), _) => self.leaving(result),
        };
        self.row_from(under, from)
    }

    /// The steps below a result belong to later goals, so callees are searched for only between
    /// results.
    fn row_from(&self, under: Option<Call>, mut from: NodeId) -> Option<CallRow> {
        let end = self.end_of(under);
        loop {
            let result = under.and_then(|call| self.result_from(call, from));
            let callee = self.tree.first_in(
                from.0..result.unwrap_or(end).0,
                |min| min.caller <= under,
                |id, node| self.is_callee(under, id, node),
            );
            let row = match callee {
                Some(callee) => self.is_shown(callee).then_some(CallRow::Call(Call(callee))),
                None => self.result_row(under?, result?),
            };
            if row.is_some() {
                return row;
            }
            from = self.leaving(callee.or(result)?);
        }
    }

    fn row_before(&self, under: Option<Call>, before: NodeId) -> Option<CallRow> {
        let mut end = before;
        loop {
            let result = under.and_then(|call| self.result_before(call, end));
            let start = under.map_or(Tree::ROOT, |call| call.0);
            let callee = self.tree.last_in(
                result.map_or(start, |result| self.leaving(result)).0..end.0,
                |min| min.caller <= under,
                |id, node| self.is_callee(under, id, node),
            );
            match callee {
                Some(callee) if self.is_shown(callee) => return Some(CallRow::Call(Call(callee))),
                // Any number of calls outside the proof may lie between two calls in it, so search
                // forwards.
                Some(_) => return self.rows(under).take_while(|row| row.node() < before).last(),
                None if self.proof.is_some() && !self.is_shown(result?) => {
                    return self.rows(under).take_while(|row| row.node() < before).last();
                }
                None => end = result?,
            }
            if let Some(row) = self.result_row(under?, end) {
                return Some(row);
            }
        }
    }
}
