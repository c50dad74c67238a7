//! Opening, closing, filtering and re-rooting, always leaving the selection on a row that shows.

use std::collections::VecDeque;

use super::folds::{Filter, Folds, Passed};
use super::{Row, Until, Viewer};
use crate::tree::{Call, NodeId, Tree};

/// Doomed subtrees are mostly endless, so opening a whole subtree stops at these.
const MAX_OPENED_STEPS: u32 = 2000;
const MAX_OPENED_DEPTH: u32 = 30;
const MAX_VISITED: usize = 200_000;

impl Viewer {
    pub(super) fn refold(&mut self) -> &mut Folds {
        self.folds.shortcuts.take();
        &mut self.folds
    }

    /// Selects a node, opening whatever hides it but a library call or the filter.
    pub fn reveal(&mut self, id: NodeId) {
        let tree = self.debugger.run.tree();
        let folds = &mut self.folds;
        let mut changed = !tree.is_under(id, folds.root);
        if changed {
            folds.root = Tree::ROOT;
        }
        if let Some(&highest) = folds.closed.first() {
            let mut closed = folds.closed.range(..id).rev().copied().peekable();
            let is_closed = |&above: &NodeId| {
                while closed.next_if(|&other| other > above).is_some() {}
                closed.peek() == Some(&above)
            };
            let branch = tree.ancestors(id).take_while(|&above| above >= highest);
            for above in branch.filter(is_closed).collect::<Vec<_>>() {
                changed |= folds.closed.remove(&above);
                folds.closed_deeply.remove(&above);
            }
        }
        let speculated = |&step: &NodeId| tree.node(step).is_speculated();
        for above in tree.ancestors(id).take_while(speculated).filter_map(|step| tree.parent(step))
        {
            changed |= folds.opened.insert(above);
            if tree.node(above).is_internal() {
                changed |= folds.entered.insert(tree.visible(above));
            }
        }
        if changed {
            self.refold();
        }
        self.folds.catch_up(self.debugger.run.tree());
        self.pinned = id;
        self.selected = self.outline().row_of(id);
        if self.in_calls {
            self.reveal_line(self.line_of(id));
        }
    }

    /// Folds the steps of a call that has just come to its first result, or to none.
    pub fn fold_passed(&mut self, call: Call) {
        let (tree, last) = (self.debugger.run.tree(), self.debugger.now());
        let exit = self.calls().results(call).next();
        let plain = exit.is_none_or(|exit| exit == last && !tree.node(exit).is_internal());
        let mut heads = std::iter::successors(Some(last), |&id| tree.previous_sibling(id));
        let shallow = tree.parent(last) == Some(call.0)
            && heads.all(|id| {
                !tree.node(id).is_live() || tree.last_child(id).is_none_or(|below| below > last)
            });
        let shows = self.folds.root <= call.0 && !tree.node(call.0).is_internal();
        if plain && shows && !shallow && !self.outline().is_folded_call(call.0) {
            let folds = self.refold();
            folds.passed.retain(|&other, _| other < call.0);
            folds.passed.insert(call.0, Passed { last, exit });
            self.reveal(last);
        }
    }

    /// Opens the call that was stepped over and that hides a node.
    pub(super) fn unfold_passed(&mut self, id: NodeId) {
        if let Some(call) = self.folds.passed_around(self.debugger.run.tree(), id) {
            self.refold().passed.remove(&call);
        }
    }

    /// Selects a node, even if the filter has to go for it.
    pub fn jump_to(&mut self, id: NodeId) {
        self.unfold_passed(id);
        self.folds.catch_up(self.debugger.run.tree());
        if !self.folds.keeps(id) {
            self.refold().set_filter(Filter::All);
        }
        self.reveal(id);
    }

    /// Opens the selected row. If the live search must go on for that, this says how far.
    pub fn open(&mut self) -> Option<Until> {
        let row = self.selected;
        let parent = self.outline().parent(row);
        match row {
            Row::Untried(_) => return parent.map(Until::Child),
            Row::Failures { first, .. } => {
                self.refold().listed.extend(parent);
                self.reveal(first);
            }
            Row::Folded(call) => {
                if self.refold().passed.remove(&call).is_none() {
                    self.folds.entered.insert(call);
                }
                self.reveal(self.debugger.run.tree().first_child(call)?);
            }
            Row::Step(id) if !self.outline().can_open(id) => {}
            Row::Step(id) => {
                self.open_node(id);
                if self.refold().closed_deeply.remove(&id) {
                    let children: Vec<_> = self.outline().children(row).collect();
                    for child in children.into_iter().filter(|row| matches!(row, Row::Step(_))) {
                        self.close_node(child.node(), true);
                    }
                }
                let unexplored = id == self.debugger.now() && !self.debugger.run.is_expandable(id);
                return unexplored.then_some(Until::Child(id));
            }
        }
        None
    }

    pub(super) fn open_node(&mut self, id: NodeId) {
        if self.debugger.run.is_expandable(id) {
            self.debugger.run.expand(id);
            self.folds.catch_up(self.debugger.run.tree());
            self.refold().opened.insert(id);
        }
        self.refold().closed.remove(&id);
    }

    fn close_node(&mut self, id: NodeId, deeply: bool) {
        let live = !self.debugger.run.is_expandable(id) && self.outline().can_open(id);
        let folds = self.refold();
        folds.opened.remove(&id);
        folds.listed.remove(&id);
        folds.closed.extend(live.then_some(id));
        folds.closed_deeply.extend(deeply.then_some(id));
        folds.entered.remove(&id);
    }

    /// Closes the selected row, and says whether it was open.
    pub fn close(&mut self, deeply: bool) -> bool {
        let was_open = self.outline().first_child(self.selected).is_some();
        if was_open {
            self.pinned = self.selected.node();
            self.close_node(self.selected.node(), deeply);
        }
        was_open
    }

    /// Opens what is recorded below a node, and doomed branches level by level. Says whether that
    /// reached every leaf.
    pub fn open_all(&mut self, top: NodeId) -> bool {
        let budget = self.debugger.run.tree().last().0.saturating_add(MAX_OPENED_STEPS);
        let (mut level, mut whole) = (VecDeque::from([(top, 0)]), true);
        self.refold().passed.retain(|&call, _| call < top);
        self.reveal(top);
        for _ in 0..MAX_VISITED {
            let Some((id, doomed_depth)) = level.pop_front() else { return whole };
            let doomed = self.debugger.run.is_expandable(id);
            if doomed
                && (doomed_depth >= MAX_OPENED_DEPTH || self.debugger.run.tree().last().0 >= budget)
            {
                whole = false;
                continue;
            }
            self.open_node(id);
            self.folds.closed_deeply.remove(&id);
            self.folds.listed.insert(id);
            let steps = self.outline().children(Row::Step(id)).take(MAX_VISITED - level.len());
            let steps = steps.filter(|row| matches!(row, Row::Step(_)));
            level.extend(steps.map(|row| (row.node(), doomed_depth + u32::from(doomed))));
        }
        false
    }

    /// Makes the selected node the root; for a row that has no children, its parent.
    pub fn zoom(&mut self) {
        let (outline, row) = (self.outline(), self.selected);
        let id = match row {
            Row::Step(id) if outline.can_open(id) => id,
            _ => outline.parent(row).unwrap_or(Tree::ROOT),
        };
        self.refold().root = id;
        self.reveal(row.node());
    }

    pub fn unzoom(&mut self) {
        self.refold().root = Tree::ROOT;
        self.reveal(self.selected.node());
    }

    pub fn set_filter(&mut self, filter: Filter) {
        self.refold().set_filter(filter);
        self.unzoom();
    }

    pub fn toggle_library(&mut self) {
        let folds = self.refold();
        folds.shows_library = !folds.shows_library && folds.entered.is_empty();
        folds.entered.clear();
        folds.passed.clear();
        self.folds.root = Tree::ROOT;
        self.reveal(self.debugger.run.tree().nearest_live(self.selected.node()));
    }
}
