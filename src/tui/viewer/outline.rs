//! The tree as rows. There is no list of them: each is found from its neighbour, so a frame costs
//! what it shows.

use std::iter::successors;

use super::folds::{Filter, Folds};
use crate::engine::By;
use crate::tree::{NodeId, Run, Tree, Untried};
use crate::unify::Outcome;

/// This many consecutive failed siblings become one row, so that they do not fill the screen.
const MIN_FOLDED_FAILURES: u32 = 5;
/// How far up a library call is searched for alternatives.
const MAX_LIBRARY_CLIMB: usize = 64;
/// A walk this long is remembered.
const LONG_WALK: usize = 64;
/// Steps down to this depth always indent, so that a small tree shows its whole shape.
const ALWAYS_INDENTED: u32 = 3;
/// How many siblings on each side are looked at to tell a chain from a fork.
const SIBLINGS_COMPARED: usize = 12;

#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub enum Row {
    Step(NodeId),
    /// A run of failed siblings.
    Failures {
        first: NodeId,
        last: NodeId,
        count: u32,
    },
    /// The folded steps of the call at this node: the library's, or one that was stepped over.
    Folded(NodeId),
    /// The alternatives that come after this step.
    Untried(NodeId),
}

impl Row {
    /// The node that the row is made from.
    pub fn node(self) -> NodeId {
        let (Row::Step(id) | Row::Failures { first: id, .. } | Row::Folded(id) | Row::Untried(id)) =
            self;
        id
    }
}

/// The rows as they stand at one moment.
#[derive(Copy, Clone)]
pub struct Outline<'a> {
    pub(super) run: &'a Run,
    pub(super) folds: &'a Folds,
    /// The newest node of the live search that shows.
    pub(super) horizon: NodeId,
    /// A failed step that keeps a row of its own.
    pub(super) pinned: NodeId,
}

/// Nodes, with folded library steps left out.
impl<'a> Outline<'a> {
    fn tree(self) -> &'a Tree {
        self.run.tree()
    }

    fn is_speculated(self, id: NodeId) -> bool {
        self.tree().node(id).is_speculated()
    }

    fn has_happened(self, id: NodeId) -> bool {
        id <= self.horizon || self.is_speculated(id)
    }

    pub fn is_folded_call(self, id: NodeId) -> bool {
        let of_library = !self.folds.shows_library
            && self.tree().enters_library(id)
            && !self.folds.entered.contains(&id)
            && !self.run.is_expandable(id);
        of_library || self.folds.passed.contains_key(&id)
    }

    /// The folded call that a node is a step of.
    pub fn hidden_in(self, id: NodeId) -> Option<NodeId> {
        let call = self.tree().node(id).is_internal().then(|| self.tree().visible(id));
        let passed = self.folds.passed_around(self.tree(), id);
        passed.or(call.filter(|&call| self.is_folded_call(call)))
    }

    /// The steps by which a folded call is left.
    fn exits(self, call: NodeId) -> &'a [NodeId] {
        let passed = self.folds.passed.get(&call);
        passed.map_or_else(|| self.tree().exits(call), |passed| passed.exit.as_slice())
    }

    /// The parent of a node, or the library call that it comes out of.
    pub fn above(self, id: NodeId) -> Option<NodeId> {
        self.tree().parent(id).map(|parent| self.hidden_in(parent).unwrap_or(parent))
    }

    /// The children of `parent` from one on, in either direction, those of the future too.
    fn siblings(self, parent: NodeId, from: NodeId, forward: bool) -> impl Iterator<Item = NodeId> {
        let (tree, folded) = (self.tree(), self.is_folded_call(parent));
        let next = move |&id: &NodeId| match (folded, forward) {
            (false, true) => tree.next_sibling(id),
            (false, false) => tree.previous_sibling(id),
            (true, _) => {
                let exits = self.exits(parent);
                let at = exits.binary_search(&id).ok()?;
                exits.get(if forward { at + 1 } else { at.checked_sub(1)? }).copied()
            }
        };
        successors(Some(from), next).filter(move |&id| !folded || !self.is_speculated(id))
    }

    fn first_shown(self, ids: impl Iterator<Item = NodeId>) -> Option<NodeId> {
        ids.take_while(|&id| self.has_happened(id)).find(|&id| self.folds.keeps(id))
    }

    fn first_below(self, id: NodeId) -> Option<NodeId> {
        let first = match self.is_folded_call(id) {
            true => *self.exits(id).first()?,
            false => self.tree().first_child(id)?,
        };
        self.first_shown(self.siblings(id, first, true))
    }

    fn last_below(self, id: NodeId) -> Option<NodeId> {
        let tree = self.tree();
        let last = if self.is_folded_call(id) {
            let exits = self.exits(id);
            *exits[..exits.partition_point(|&exit| exit <= self.horizon)].last()?
        } else {
            let mut newest = tree.children_reversed(id).take(LONG_WALK);
            // If a node has many children to come, the search is below the last that it has.
            let on_branch = || {
                let now = tree.previous_live(NodeId(self.horizon.0 + 1))?;
                let mut branch = tree.ancestors(now).take_while(|&below| below > id);
                branch.find(|&below| tree.parent(below) == Some(id))
            };
            tree.last_child(id)?;
            newest.find(|&child| self.has_happened(child)).or_else(on_branch)?
        };
        self.first_shown(self.siblings(id, last, false))
    }

    /// What comes after a step that is the last so far among its siblings.
    pub fn untried(self, id: NodeId) -> Option<Untried> {
        let parent = self.above(id).filter(|_| self.folds.filter == Filter::All)?;
        if !self.is_folded_call(parent) {
            return self.run.untried_after(id);
        }
        let inside = self.tree().ancestors(id).take_while(|&step| step > parent);
        let pending = |step| {
            let settled = self.tree().next_sibling(step).is_some_and(|next| next <= self.horizon);
            !settled && self.run.untried_after(step).is_some()
        };
        let more = self.siblings(parent, id, true).nth(1).is_some()
            || inside.take(MAX_LIBRARY_CLIMB).any(pending);
        more.then_some(Untried::More)
    }

    /// False only if no row follows a node among its siblings, at any moment.
    fn may_be_followed(self, id: NodeId, parent: NodeId) -> bool {
        let inside = self.tree().ancestors(id).skip(1).take_while(|&step| step >= parent);
        let open = |(climbed, step)| {
            let later = step > parent && self.tree().next_sibling(step).is_some();
            climbed == MAX_LIBRARY_CLIMB || later || self.run.machine.has_choice(step)
        };
        self.siblings(parent, id, true).skip(1).any(|later| self.folds.keeps(later))
            || self.folds.filter == Filter::All
                && (self.tree().next_sibling(id).is_some() || inside.enumerate().any(open))
    }

    /// The node itself or its nearest ancestor that may be followed by a sibling.
    fn climb(self, mut id: NodeId) -> NodeId {
        let up = &mut self.folds.shortcuts.borrow_mut().up;
        let mut landmarks = Vec::new();
        while let Some(parent) = self.above(id).filter(|_| id != self.folds.root) {
            // One node in 64, scattered so that no stride of a recursion misses them all.
            if id.0.wrapping_mul(0x9E37_79B1) >> 26 == 0 {
                if let Some(&known) = up.get(&id) {
                    id = known;
                    break;
                }
                landmarks.push(id);
            }
            if self.may_be_followed(id, parent) {
                break;
            }
            id = parent;
        }
        up.extend(landmarks.into_iter().map(|landmark| (landmark, id)));
        id
    }

    pub fn is_open(self, id: NodeId) -> bool {
        match self.run.is_expandable(id) {
            true => self.folds.opened.contains(&id),
            false => !self.folds.closed.contains(&id),
        }
    }

    /// Whether a node may have children, now or later.
    pub fn can_open(self, id: NodeId) -> bool {
        let node = self.tree().node(id);
        node.leaf().is_none() && !node.is_pruned()
    }

    /// The row of a node that is not hidden in a library call.
    fn row(self, id: NodeId) -> Row {
        let tree = self.tree();
        let folds = |&id: &NodeId| {
            tree.node(id).outcome() != Outcome::True
                && tree.node(id).by() != By::Raise
                && ![self.pinned, self.folds.root].contains(&id)
                && self.has_happened(id)
                && self.folds.keeps(id)
                && !self.folds.opened.contains(&id)
        };
        if !folds(&id) || tree.parent(id).is_none_or(|parent| self.folds.listed.contains(&parent)) {
            return Row::Step(id);
        }
        let end = |next: fn(&Tree, NodeId) -> Option<NodeId>| {
            let run = successors(next(tree, id), |&id| next(tree, id)).take_while(folds);
            run.fold((id, 0), |(_, count), id| (id, count + 1))
        };
        let ((first, before), (last, after)) =
            (end(Tree::previous_sibling), end(Tree::next_sibling));
        match before + 1 + after {
            count if count >= MIN_FOLDED_FAILURES => Row::Failures { first, last, count },
            _ => Row::Step(id),
        }
    }

    /// The row that stands for a node whose ancestors are open.
    pub fn row_of(self, id: NodeId) -> Row {
        let kept = |&id: &NodeId| id == self.folds.root || self.folds.keeps(id);
        let id = self.tree().ancestors(id).find(kept).unwrap_or(self.folds.root);
        self.hidden_in(id).map_or_else(|| self.row(id), Row::Folded)
    }

    /// Whether a row shares its parent's indentation, being the only child that goes on.
    pub fn is_chained(self, row: Row) -> bool {
        let (Row::Step(id), Some(parent)) = (row, self.parent(row)) else { return false };
        let goes_on = |id| {
            let doomed = self.tree().node(id).outcome() != Outcome::True && !self.is_open(id);
            self.can_open(id) && !doomed && self.has_happened(id) && self.folds.keeps(id)
        };
        let rival = |forward| {
            self.siblings(parent, id, forward).skip(1).take(SIBLINGS_COMPARED).any(goes_on)
        };
        let depth = self.tree().node(id).depth() - self.tree().node(self.folds.root).depth();
        let inner = self.tree().node(id).by() == By::Inner;
        depth > ALWAYS_INDENTED && !inner && goes_on(id) && !rival(true) && !rival(false)
    }
}

/// Rows.
impl Outline<'_> {
    pub fn root(self) -> Row {
        Row::Step(self.folds.root)
    }

    pub fn parent(self, row: Row) -> Option<NodeId> {
        match row {
            Row::Folded(call) => Some(call),
            _ if row == self.root() => None,
            _ => self.above(row.node()),
        }
    }

    pub fn depth(self, row: Row) -> u32 {
        self.tree().node(row.node()).depth() + u32::from(matches!(row, Row::Folded(_)))
    }

    fn folded_row(self, id: NodeId) -> Option<Row> {
        let begun = self.tree().first_child(id).is_some_and(|child| child <= self.horizon);
        (begun && self.is_folded_call(id)).then_some(Row::Folded(id))
    }

    pub fn first_child(self, row: Row) -> Option<Row> {
        match row {
            Row::Step(id) if self.is_open(id) => {
                self.folded_row(id).or_else(|| self.first_below(id).map(|child| self.row(child)))
            }
            _ => None,
        }
    }

    fn last_child(self, row: Row) -> Option<Row> {
        match row {
            Row::Step(id) if self.is_open(id) => match self.last_below(id) {
                Some(last) if self.untried(last).is_some() => Some(Row::Untried(last)),
                Some(last) => Some(self.row(last)),
                None => self.folded_row(id),
            },
            _ => None,
        }
    }

    /// The same for the commonest case alone, which is quick enough for a million levels.
    fn plain_last_child(self, row: Row) -> Option<Row> {
        let Row::Step(id) = row else { return None };
        let last = self.tree().last_child(id).filter(|&last| last <= self.horizon)?;
        let node = self.tree().node(last);
        let plain = node.is_live() && !node.is_internal() && node.outcome() == Outcome::True;
        let shows = self.folds.filter == Filter::All
            && !self.folds.closed.contains(&id)
            && !self.folds.passed.contains_key(&id);
        (plain && shows && !self.run.machine.has_choice(id)).then_some(Row::Step(last))
    }

    pub fn next_sibling(self, row: Row) -> Option<Row> {
        let parent = self.parent(row)?;
        match row {
            Row::Folded(call) => self.first_below(call).map(|exit| self.row(exit)),
            Row::Step(last) | Row::Failures { last, .. } => {
                match self.first_shown(self.siblings(parent, last, true).skip(1)) {
                    Some(next) => Some(self.row(next)),
                    None => self.untried(last).map(|_| Row::Untried(last)),
                }
            }
            Row::Untried(_) => None,
        }
    }

    pub fn previous_sibling(self, row: Row) -> Option<Row> {
        let parent = self.parent(row)?;
        match row {
            Row::Folded(_) => None,
            Row::Step(first) | Row::Failures { first, .. } => {
                let before = self.first_shown(self.siblings(parent, first, false).skip(1));
                before.map(|id| self.row(id)).or_else(|| self.folded_row(parent))
            }
            Row::Untried(last) => Some(self.row(last)),
        }
    }

    pub fn next(self, row: Row) -> Option<Row> {
        let outward = |&row: &Row| self.parent(row).map(|parent| Row::Step(self.climb(parent)));
        self.first_child(row)
            .or_else(|| successors(Some(row), outward).find_map(|row| self.next_sibling(row)))
    }

    pub fn previous(self, row: Row) -> Option<Row> {
        let Some(sibling) = self.previous_sibling(row) else {
            return self.parent(row).map(Row::Step);
        };
        // What lies before a live step is over, and looks the same at any later moment.
        let over = matches!(row, Row::Step(_) | Row::Failures { .. })
            && self.tree().node(row.node()).is_live();
        Some(self.last_under(sibling, if over { row.node() } else { self.horizon }))
    }

    pub fn last(self) -> Row {
        self.last_under(self.root(), self.horizon)
    }

    fn last_under(self, top: Row, moment: NodeId) -> Row {
        let Row::Step(id) = top else { return top };
        let known = self.folds.shortcuts.borrow().down.get(&(id, moment)).copied();
        let below = |&row: &Row| self.plain_last_child(row).or_else(|| self.last_child(row));
        let descent = successors(Some(known.map_or(top, Row::Step)), below);
        let (length, last) = descent.enumerate().last().unwrap_or((0, top));
        if let Some(parent) = self.parent(last).filter(|_| length > LONG_WALK) {
            self.folds.shortcuts.borrow_mut().down.insert((id, moment), parent);
        }
        last
    }

    /// The rows after one, or before it, the nearest first.
    pub fn walk(self, from: Row, forward: bool) -> impl Iterator<Item = Row> {
        let mut at = Some(from);
        std::iter::from_fn(move || {
            at = at.and_then(|row| if forward { self.next(row) } else { self.previous(row) });
            at
        })
    }

    pub fn children(self, row: Row) -> impl Iterator<Item = Row> {
        successors(self.first_child(row), move |&row| self.next_sibling(row))
    }
}
