//! The tree of calls as rows. As in the outline, each is found from its neighbour.

use std::iter::successors;

use rustc_hash::FxHashSet;

use crate::tree::{Call, CallRow, Calls, NodeId};

#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug, Default)]
pub enum Line {
    #[default]
    Query,
    Call(Call),
    /// A result of a call other than its first.
    Result(Call, NodeId),
    /// These follow the query's goals.
    Answer(NodeId),
}

impl From<CallRow> for Line {
    fn from(row: CallRow) -> Line {
        match row {
            CallRow::Call(call) => Line::Call(call),
            CallRow::Result(call, exit) => Line::Result(call, exit),
        }
    }
}

impl Line {
    pub fn row(self) -> Option<CallRow> {
        match self {
            Line::Call(call) => Some(CallRow::Call(call)),
            Line::Result(call, exit) => Some(CallRow::Result(call, exit)),
            Line::Query | Line::Answer(_) => None,
        }
    }

    pub fn call(self) -> Option<Call> {
        self.row().map(|row| row.call())
    }
}

#[derive(Default)]
pub struct CallFolds {
    /// The call at the top of the view. Far down, the view starts some levels above the selection,
    /// so that no walk is longer than what is open.
    pub top: Option<Call>,
    /// The user chose that top.
    pub zoomed: bool,
    pub opened: FxHashSet<Call>,
    /// Open only to show where the run is, so that each folds again once the run has left it.
    pub path: FxHashSet<Call>,
    /// Only the calls that lead to this answer or result show.
    pub proof: Option<NodeId>,
    /// The next frame opens calls as far as it has room.
    pub spreads: bool,
    /// The user has opened or folded a call, so no more are opened unasked.
    pub chosen: bool,
}

/// The rows as they stand at one moment.
#[derive(Copy, Clone)]
pub struct CallRows<'a> {
    pub calls: Calls<'a>,
    pub(super) folds: &'a CallFolds,
    pub(super) answers: &'a [NodeId],
}

impl CallRows<'_> {
    pub fn root(self) -> Line {
        self.folds.top.map_or(Line::Query, Line::Call)
    }

    /// The row above in the tree, though it be above the top of the view.
    pub fn above(self, line: Line) -> Option<Line> {
        let caller = line.row().and_then(|row| self.calls.above(row));
        (line != Line::Query).then(|| caller.map_or(Line::Query, Line::Call))
    }

    pub fn parent(self, line: Line) -> Option<Line> {
        self.above(line).filter(|_| line != self.root())
    }

    pub fn can_open(self, line: Line) -> bool {
        matches!(line, Line::Call(call) if self.calls.first_row(Some(call)).is_some())
    }

    pub fn is_open(self, line: Line) -> bool {
        match line {
            Line::Call(call) => {
                self.folds.opened.contains(&call) || self.folds.path.contains(&call)
            }
            _ => line == Line::Query,
        }
    }

    fn answer(self, index: usize) -> Option<Line> {
        self.answers.get(index).copied().map(Line::Answer)
    }

    pub fn first_child(self, line: Line) -> Option<Line> {
        let first = self.is_open(line).then(|| self.calls.first_row(line.call()))?;
        first.map(Line::from).or_else(|| self.answer(0).filter(|_| line == Line::Query))
    }

    fn last_child(self, line: Line) -> Option<Line> {
        match self.answers.last().filter(|_| line == Line::Query) {
            Some(&answer) => Some(Line::Answer(answer)),
            None => self.is_open(line).then(|| self.calls.last_row(line.call()))?.map(Line::from),
        }
    }

    fn next_sibling(self, line: Line) -> Option<Line> {
        if let Line::Answer(answer) = line {
            return self.answer(self.answers.partition_point(|&other| other <= answer));
        }
        let row = line.row().filter(|_| line != self.root())?;
        let first_answer = || self.answer(0).filter(|_| self.calls.above(row).is_none());
        self.calls.next_row(row).map(Line::from).or_else(first_answer)
    }

    fn previous_sibling(self, line: Line) -> Option<Line> {
        if let Line::Answer(answer) = line {
            return match self.answers.partition_point(|&other| other < answer) {
                0 => self.calls.last_row(None).map(Line::from),
                index => self.answer(index - 1),
            };
        }
        self.calls.previous_row(line.row().filter(|_| line != self.root())?).map(Line::from)
    }

    fn last_under(self, top: Line) -> Line {
        successors(Some(top), |&line| self.last_child(line)).last().unwrap_or(top)
    }

    pub fn last(self) -> Line {
        self.last_under(self.root())
    }

    /// A row, its parent, and so on up to the top of the view.
    pub fn branch(self, line: Line) -> impl Iterator<Item = Line> {
        successors(Some(line), move |&line| self.parent(line))
    }

    /// The rows after one, or before it, the nearest first.
    pub fn walk(self, from: Line, forward: bool) -> impl Iterator<Item = Line> {
        let next = move |&line: &Line| match forward {
            true => self
                .first_child(line)
                .or_else(|| self.branch(line).find_map(|line| self.next_sibling(line))),
            false => match self.previous_sibling(line) {
                Some(sibling) => Some(self.last_under(sibling)),
                None => self.parent(line),
            },
        };
        successors(Some(from), next).skip(1)
    }

    #[cfg(test)]
    pub fn children(self, line: Line) -> impl Iterator<Item = Line> {
        successors(self.first_child(line), move |&line| self.next_sibling(line))
    }

    /// The result that a row shows.
    pub fn result(self, line: Line) -> Option<NodeId> {
        match line {
            Line::Query => None,
            Line::Call(call) => self.calls.results(call).next(),
            Line::Result(_, exit) | Line::Answer(exit) => Some(exit),
        }
    }
}
