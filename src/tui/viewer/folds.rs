//! What the user has opened, closed and filtered out.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::tree::{Leaf, NodeId, Tree};

/// Which branches are shown.
#[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
pub enum Filter {
    #[default]
    All,
    Answers,
    Wrong,
}

/// A call that was stepped over. It stays folded until the run goes back into it.
#[derive(Copy, Clone)]
pub struct Passed {
    /// Its last step, which is its exit if it has one.
    pub last: NodeId,
    pub exit: Option<NodeId>,
}

#[derive(Default)]
pub struct Folds {
    /// The node at the top of the view.
    pub root: NodeId,
    /// Live nodes are open unless they are here, and doomed ones closed unless they are `opened`.
    pub closed: BTreeSet<NodeId>,
    pub opened: FxHashSet<NodeId>,
    /// Closed with all below them, so that opening one shows closed children.
    pub closed_deeply: FxHashSet<NodeId>,
    /// The nodes whose failed children are listed one by one.
    pub listed: FxHashSet<NodeId>,
    /// The library calls that were stepped into.
    pub entered: FxHashSet<NodeId>,
    /// By the node of each call. None lies within another.
    pub passed: BTreeMap<NodeId, Passed>,
    pub shows_library: bool,
    pub(super) filter: Filter,
    /// For each node, whether it leads to what the filter is for.
    kept: Vec<bool>,
    pub(super) shortcuts: RefCell<Shortcuts>,
}

/// The results of long walks, which keep a frame cheap at any depth. They hold until a fold changes.
#[derive(Default)]
pub(super) struct Shortcuts {
    /// From a node to its nearest ancestor that may have a later sibling.
    pub up: FxHashMap<NodeId, NodeId>,
    /// From a node, as of some moment, to the parent of the last row below it.
    pub down: FxHashMap<(NodeId, NodeId), NodeId>,
}

impl Folds {
    pub fn filter(&self) -> Filter {
        self.filter
    }

    pub fn set_filter(&mut self, filter: Filter) {
        (self.filter, self.kept) = (filter, Vec::new());
    }

    /// The call that was stepped over and whose fold hides a node.
    pub(super) fn passed_around(&self, tree: &Tree, id: NodeId) -> Option<NodeId> {
        if self.passed.is_empty() {
            return None;
        }
        // Marks and doomed steps may be recorded later, and belong where they hang.
        let live = tree.nearest_live(id);
        let (&call, passed) = self.passed.range(..=live).next_back()?;
        (id != call && live <= passed.last && Some(live) != passed.exit).then_some(call)
    }

    pub(super) fn keeps(&self, id: NodeId) -> bool {
        self.filter == Filter::All || self.kept.get(id.0 as usize) == Some(&true)
    }

    /// Applies the filter to the nodes that are new.
    pub(super) fn catch_up(&mut self, tree: &Tree) {
        let wanted = match self.filter {
            Filter::All => return,
            Filter::Answers => Leaf::Success,
            Filter::Wrong => Leaf::Wrong,
        };
        let first = NodeId(self.kept.len() as u32);
        self.kept.resize(tree.last().0 as usize + 1, false);
        for (id, node) in tree.nodes_from(first) {
            if node.leaf() == Some(wanted) && (wanted == Leaf::Wrong || !node.is_inner()) {
                for above in tree.ancestors(id) {
                    if std::mem::replace(&mut self.kept[above.0 as usize], true) {
                        break;
                    }
                }
                self.shortcuts.take();
            }
        }
    }
}
