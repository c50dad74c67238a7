//! The calls view: selecting and folding in it, and carrying the selection to and from the steps.

use std::collections::VecDeque;
use std::iter::successors;

use super::call_rows::{CallFolds, CallRows, Line};
use super::{Row, Viewer};
use crate::tree::{Call, Calls, NodeId, Tree};

/// How many callers show above a call that is revealed far down.
const CALLERS_SHOWN: usize = 16;
const MAX_OPENED_CALLS: usize = 2000;
/// How many of a call's heads are looked through for the one that matched.
const MAX_HEADS: usize = 100_000;

impl Viewer {
    /// The calls as of the moment shown.
    pub fn calls(&self) -> Calls<'_> {
        self.debugger.run.calls().until(self.debugger.horizon())
    }

    pub fn call_rows(&self) -> CallRows<'_> {
        let (calls, answers) = (self.calls(), self.answers());
        let (calls, answers) = match self.call_folds.proof {
            None => (calls, answers),
            Some(end) => {
                let proved = answers.binary_search(&end).map_or(0..0, |at| at..at + 1);
                (calls.in_proof_of(end), &answers[proved])
            }
        };
        CallRows { calls, folds: &self.call_folds, answers }
    }

    pub fn call_folds(&self) -> &CallFolds {
        &self.call_folds
    }

    /// The selected row of the calls view, if that is the view.
    pub fn line(&self) -> Option<Line> {
        self.in_calls.then_some(self.line)
    }

    /// The call that is selected, or that took the selected step.
    pub fn selected_call(&self) -> Option<Call> {
        match (self.line(), self.selected) {
            (Some(line), _) => line.call(),
            (None, Row::Folded(node)) => self.calls().at(node),
            (None, row) => self.calls().of_step(row.node()),
        }
    }

    /// The live step that the selection stands for.
    pub fn moment(&self) -> NodeId {
        self.debugger.run.tree().nearest_live(self.pinned_or_selected())
    }

    /// The node last jumped to, if the selected row stands for it among others.
    pub(super) fn pinned_or_selected(&self) -> NodeId {
        let stands = self.outline().row_of(self.pinned) == self.selected;
        if stands { self.pinned } else { self.selected.node() }
    }

    /// The node whose stack is that of the selection.
    pub fn place(&self) -> NodeId {
        match self.line() {
            Some(Line::Call(call)) => call.0,
            _ => self.selected.node(),
        }
    }

    pub fn show_calls(&mut self, calls: bool) {
        if calls == self.in_calls || self.is_of_check() {
            return;
        }
        self.in_calls = calls;
        self.spread_calls_later();
        match self.selected {
            row if calls && self.is_past(self.line) && self.row_for(self.line) == row => {
                self.reveal_line(self.line);
            }
            Row::Folded(node) if calls => self.reveal_line(self.line_of_call(node)),
            Row::Folded(node) => {
                self.reveal(self.debugger.run.tree().first_child(node).unwrap_or(node))
            }
            row if calls => self.reveal_line(self.line_of(row.node())),
            row => self.jump_to(row.node()),
        }
    }

    /// The row that the run has come to.
    pub fn current_line(&self) -> Line {
        self.line_of(self.debugger.now())
    }

    fn is_past(&self, line: Line) -> bool {
        match line {
            Line::Query => true,
            Line::Call(Call(node)) | Line::Result(_, node) | Line::Answer(node) => {
                node <= self.debugger.now()
            }
        }
    }

    fn line_of_call(&self, node: NodeId) -> Line {
        self.calls().at(node).map_or_else(|| self.line_of(node), Line::Call)
    }

    /// The row of the calls view that a step belongs to.
    pub(super) fn line_of(&self, id: NodeId) -> Line {
        let tree = self.debugger.run.tree();
        let step = tree.ancestors(id).find(|&id| !tree.node(id).is_speculated());
        let step = step.filter(|&step| step != Tree::ROOT);
        match self.answers().binary_search(&id) {
            Ok(_) => Line::Answer(id),
            Err(_) => step.and_then(|it| self.calls().of_step(it)).map_or(Line::Query, Line::Call),
        }
    }

    /// The row of the outline that stands for a call: the step that led to its result, or its last.
    fn row_for(&self, line: Line) -> Row {
        let (tree, result) = (self.debugger.run.tree(), self.call_rows().result(line));
        let Line::Call(Call(node)) = line else { return Row::Step(result.unwrap_or(Tree::ROOT)) };
        let heads = successors(tree.first_child(node), |&id| tree.next_sibling(id));
        let heads =
            heads.take(MAX_HEADS).take_while(|&id| id <= result.unwrap_or(self.debugger.now()));
        match heads.filter(|&id| tree.node(id).is_live()).last() {
            Some(_) if self.outline().is_folded_call(node) => Row::Folded(node),
            step => Row::Step(step.unwrap_or(node)),
        }
    }

    /// Selects a row that shows.
    pub fn select_line(&mut self, line: Line) {
        (self.line, self.selected) = (line, self.row_for(line));
        self.pinned = self.selected.node();
    }

    /// Selects a call, in whichever view is on.
    pub fn jump_to_call(&mut self, call: Call) {
        self.jump_to(call.0);
        if self.in_calls {
            self.reveal_line(Line::Call(call));
            self.select_line(Line::Call(call));
        }
    }

    /// In the calls view, selects the row on which a call has just given a result, or none.
    pub fn select_result(&mut self, call: Call, exit: Option<NodeId>) {
        let further = exit.filter(|&exit| self.calls().results(call).next() != Some(exit));
        let line = further.map_or(Line::Call(call), |exit| Line::Result(call, exit));
        if self.in_calls {
            self.reveal_line(line);
            self.select_line(line);
        }
    }

    /// Opens the way to a row, and leaves the outline's selection as it is.
    pub(super) fn reveal_line(&mut self, line: Line) {
        let tree = self.debugger.run.tree();
        let proves = |&end: &NodeId| match line {
            _ if end > self.debugger.now() => false,
            Line::Query => true,
            Line::Call(call) => tree.is_under(end, call.0),
            Line::Answer(answer) => answer == end,
            Line::Result(..) => false,
        };
        self.call_folds.proof = self.call_folds.proof.filter(proves);
        let rows = self.call_rows();
        let branch = successors(Some(line), |&line| rows.above(line));
        let branch: Vec<_> = branch.take(2 * CALLERS_SHOWN).collect();
        let find = |top| branch.iter().position(|&line| line == top);
        let kept = find(rows.root()).filter(|_| self.call_folds.zoomed);
        let steady = kept.or(find(Line::Query)).or(find(rows.root()).filter(|&at| at > 0));
        let top = steady.unwrap_or(CALLERS_SHOWN).min(branch.len() - 1);
        let folds = &mut self.call_folds;
        (folds.top, folds.zoomed) = (branch[top].call(), kept.is_some());
        folds.path = branch[1..=top].iter().filter_map(|line| line.call()).collect();
        self.line = line;
    }

    /// The user is finding their own way, so what the run opened stays open.
    fn refold_calls(&mut self) -> &mut CallFolds {
        let folds = &mut self.call_folds;
        folds.opened.extend(folds.path.drain());
        (folds.chosen, folds.spreads) = (true, false);
        folds
    }

    /// Moves so many rows down, or up; past the top of the view, to the callers above it.
    pub fn move_in_calls(&mut self, by: isize) {
        let rows = self.call_rows();
        match rows.walk(self.line, by > 0).take(by.unsigned_abs()).last() {
            Some(line) => self.select_line(line),
            None if by < 0 && !self.call_folds.zoomed => self.go_to_caller_line(),
            None => {}
        }
    }

    pub fn go_to_caller_line(&mut self) {
        let Some(above) = self.call_rows().above(self.line) else { return };
        if self.line == self.call_rows().root() {
            self.refold_calls().opened.extend(above.call());
            self.reveal_line(above);
        }
        self.select_line(above);
    }

    /// Goes to the first row of all, or the last.
    pub fn go_to_end_of_calls(&mut self, last: bool) {
        if !self.call_folds.zoomed && self.call_folds.top.is_some() {
            self.reveal_line(Line::Query);
        }
        let rows = self.call_rows();
        self.select_line(if last { rows.last() } else { rows.root() });
    }

    /// Opens the selected call, or folds it, and says whether that changed anything.
    pub fn fold_call(&mut self, open: bool) -> bool {
        let (rows, line) = (self.call_rows(), self.line);
        let changes = rows.can_open(line) && rows.is_open(line) != open;
        match line.call().filter(|_| changes) {
            Some(call) if open => self.refold_calls().opened.insert(call),
            Some(call) => self.refold_calls().opened.remove(&call),
            None => false,
        }
    }

    /// Opens the calls below the selected one level by level, and says whether that was all of them.
    pub fn open_all_calls(&mut self) -> bool {
        let (calls, mut opened) = (self.call_rows().calls, Vec::new());
        let mut level = VecDeque::from([self.line.call()]);
        while let Some(call) = level.pop_front().filter(|_| opened.len() < MAX_OPENED_CALLS) {
            opened.extend(call);
            let room = MAX_OPENED_CALLS.saturating_sub(level.len()).max(1);
            level.extend(calls.callees(call).take(room).map(Some));
        }
        let whole = opened.len() < MAX_OPENED_CALLS;
        self.refold_calls().opened.extend(opened);
        whole
    }

    pub fn fold_all_calls(&mut self) {
        let (calls, top) = (self.debugger.run.calls(), self.line.call());
        let folds = &mut self.call_folds;
        let stays = |&call: &Call| top.is_some_and(|top| !calls.is_within(call, top));
        folds.opened.extend(folds.path.drain());
        folds.opened.retain(stays);
        (folds.chosen, folds.spreads) = (true, false);
        self.reveal_line(self.line);
    }

    /// Makes the selected call the top of the view, or undoes that.
    pub fn zoom_calls(&mut self) {
        let call = self.line.call().filter(|_| !self.call_folds.zoomed);
        let folds = self.refold_calls();
        (folds.top, folds.zoomed) = (call, call.is_some());
        folds.opened.extend(call);
        self.reveal_line(self.line);
    }

    /// Shows just the calls that prove an answer or a result; with `None`, all again.
    pub fn show_proof(&mut self, end: Option<NodeId>) {
        let line = match (end, self.line) {
            (None, line) => line,
            (Some(exit), Line::Result(call, _) | Line::Call(call))
                if self.calls().exits_at(call, exit) && !self.answers().contains(&exit) =>
            {
                Line::Call(call)
            }
            (Some(_), _) => Line::Query,
        };
        self.refold_calls().proof = end;
        self.reveal_line(line);
        self.select_line(line);
        if end.is_some() {
            let goals: Vec<_> = self.call_rows().calls.callees(line.call()).take(2).collect();
            let only = goals.first().copied().filter(|_| goals.len() == 1);
            self.call_folds.opened.extend(line.call().or(only));
        }
    }
}
