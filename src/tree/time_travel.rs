//! Moving the heap to any node.
//!
//! The heap is never freed while recording, and each node keeps the cells that its step overwrote.
//! Swapping them with the heap undoes the step, and swapping them again redoes it. So the heap can
//! be put at any node without running anything again, and no side effect is repeated or lost.

use super::{NodeId, Run, Tree};
use crate::term::{Change, Heap};

/// The heap moves this many levels in about a millisecond.
const LEVELS_PER_SLICE: u32 = 1 << 15;

/// The nodes at which the cached results of a long occurs check are valid: `node`, where they were
/// computed, and its descendants newer than `newest`. The results are not in the log, so `go_to`
/// clears them when it leaves these nodes.
#[derive(Copy, Clone)]
pub(super) struct OccursCheckScope {
    node: NodeId,
    newest: NodeId,
}

impl Tree {
    /// Restores the heap to its state at `target`, in time proportional to the distance in the
    /// tree.
    #[inline]
    pub(super) fn go_to(&mut self, heap: &mut Heap, target: NodeId) {
        let (mut up, mut down) = (std::mem::replace(&mut self.here, target), target);
        let mut swap = |change: &mut Change| change.old = heap.replace(change.addr, change.old);
        while up != down {
            if up > down {
                let changes = self.log_range(up);
                self.log[changes].iter_mut().rev().for_each(&mut swap);
                up = self.parent(up).unwrap_or(Tree::ROOT);
            } else {
                self.path.push(down);
                down = self.parent(down).unwrap_or(Tree::ROOT);
            }
        }
        let redoes = !self.path.is_empty();
        while let Some(id) = self.path.pop() {
            let changes = self.log_range(id);
            self.log[changes].iter_mut().for_each(&mut swap);
        }
        if redoes {
            heap.seal();
        }
        let is_left =
            |it: &mut OccursCheckScope| up < it.node || it.node < target && target <= it.newest;
        if self.occurs_check.take_if(is_left).is_some() {
            heap.forget_all_levels();
        }
    }

    /// Repeats a long occurs check at the choice point that the search has backtracked to, so that
    /// later alternatives can reuse its results.
    #[cold]
    pub(super) fn redo_occurs_check(&mut self, heap: &mut Heap) {
        if heap.redo_for_good(self.heap_tops.after(self.here)) {
            self.occurs_check = Some(OccursCheckScope { node: self.here, newest: self.last() });
        }
    }

    /// The depth of the lowest common ancestor of two live nodes.
    fn fork_depth(&self, one: NodeId, other: NodeId) -> u32 {
        let (earlier, later) = (one.min(other), one.max(other));
        let (mut from, mut depth) = (0, self.node(earlier).depth());
        // Binary search for the greatest depth that the search stayed below between the two nodes.
        while from < depth {
            let middle = (from + depth).div_ceil(2);
            match self.first_no_deeper_than(middle, earlier.0 + 1..later.0 + 1) {
                Some(_) => depth = middle - 1,
                None => from = middle,
            }
        }
        depth
    }

    /// The number of levels up, and then down, from the heap's node to a live node.
    fn distance_to(&self, target: NodeId) -> (u32, u32) {
        let fork = self.fork_depth(self.nearest_live(self.here), target);
        (self.node(self.here).depth() - fork, self.node(target).depth() - fork)
    }
}

impl Run {
    /// Moves the heap a bounded distance towards a node. Returns whether it has arrived.
    pub fn approach(&mut self, node: NodeId) -> bool {
        let (tree, target) = (&self.tree, self.tree.nearest_live(node));
        let from = tree.nearest_live(tree.here);
        // One backtrack can leave any number of levels, so nodes close in time may be far apart.
        let levels = tree.node(from).depth().abs_diff(tree.node(target).depth());
        if from.0.abs_diff(target.0).max(levels) < LEVELS_PER_SLICE {
            self.tree.go_to(&mut self.machine.heap, node);
            return true;
        }
        let (up, down) = tree.distance_to(target);
        let stop = if up > LEVELS_PER_SLICE {
            tree.ancestor_at(from, tree.node(tree.here).depth() - LEVELS_PER_SLICE)
        } else if down > LEVELS_PER_SLICE {
            tree.ancestor_at(target, tree.node(target).depth() - down + LEVELS_PER_SLICE)
        } else {
            node
        };
        self.tree.go_to(&mut self.machine.heap, stop);
        stop == node
    }
}
