//! The petgraph record of steps.

use petgraph::Direction::Outgoing;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;

use super::database::Database;
use super::heap_tops::HeapTops;
use super::index::Index;
use super::node::Node;
use super::time_travel::OccursCheckScope;
use crate::engine::{Exception, NodeId};
use crate::term::{Addr, Change};
use crate::unify::Outcome;

pub(super) const NODES_PER_TALLY: usize = 256;
/// An internal node whose depth is a multiple of this stores its nearest visible ancestor, which
/// bounds the walk up to it.
pub(super) const DEPTH_PER_SHORTCUT: u32 = 16;
/// Among more children than this, a search is quicker than a walk back from the last.
const FEW_CHILDREN: usize = 64;

/// Counts of the live search's steps, up to some node.
#[derive(Copy, Clone, Default, PartialEq, Eq, Debug)]
pub struct Tally {
    pub steps: u32,
    pub answers: u32,
    pub false_steps: u32,
    pub wrong_steps: u32,
}

impl Tally {
    /// Counts a live step.
    #[inline(always)]
    pub(super) fn count(&mut self, node: &Node, outcome: Outcome) {
        self.steps += 1;
        match outcome {
            Outcome::True => self.answers += u32::from(node.ends() && !node.is_inner()),
            Outcome::False => self.false_steps += u32::from(!node.raised()),
            Outcome::Wrong => self.wrong_steps += 1,
        }
    }
}

/// Nodes are numbered in the order of recording. So a parent's number is lower than its children's,
/// and the live nodes up to some number are the run at that moment.
#[derive(Default)]
pub struct Tree {
    pub(super) graph: DiGraph<Node, ()>,
    pub(super) heap_tops: HeapTops,
    pub(super) log: Vec<Change>,
    /// The node that the heap is at.
    pub(super) here: NodeId,
    pub(super) occurs_check: Option<OccursCheckScope>,
    /// Scratch for `go_to`.
    pub(super) path: Vec<NodeId>,
    pub(super) total: Tally,
    /// The tally before every `NODES_PER_TALLY`th node.
    pub(super) tallies: Vec<Tally>,
    /// The value of `Io::clock` after each step that changed it.
    pub(super) clocks: Vec<(NodeId, u64)>,
    pub(super) exceptions: FxHashMap<NodeId, Exception>,
    /// The visible nodes that library steps lead to, by their nearest visible ancestor.
    pub(super) exits: FxHashMap<NodeId, smallvec::SmallVec<[NodeId; 2]>>,
    /// Pairs of an internal node and its nearest visible ancestor, sorted by the internal node.
    pub(super) shortcuts: Vec<(NodeId, NodeId)>,
    pub(super) index: Index,
    pub(super) database: Database,
    pub(super) other_bytes: usize,
}

pub(super) fn vertex(id: NodeId) -> NodeIndex {
    NodeIndex::new(id.0 as usize)
}

/// The edge to a node other than the root.
fn edge_to(id: NodeId) -> EdgeIndex {
    EdgeIndex::new(id.0 as usize - 1)
}

impl Tree {
    pub const ROOT: NodeId = NodeId(0);

    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.graph[vertex(id)]
    }

    /// The newest node.
    pub fn last(&self) -> NodeId {
        NodeId(self.graph.node_count() as u32 - 1)
    }

    /// The nodes from one on, in the order of recording.
    pub fn nodes_from(&self, first: NodeId) -> impl DoubleEndedIterator<Item = (NodeId, &Node)> {
        (first.0..self.graph.node_count() as u32).map(|id| (NodeId(id), self.node(NodeId(id))))
    }

    #[inline]
    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        // Each node but the root is added with the edge to it.
        let edge = &self.graph.raw_edges()[(id.0 as usize).checked_sub(1)?];
        Some(NodeId(edge.source().index() as u32))
    }

    /// A node, its parent, and so on up to the root.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    /// A node's children, the last first.
    pub fn children_reversed(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.graph.neighbors(vertex(id)).map(|child| NodeId(child.index() as u32))
    }

    pub fn children(&self, id: NodeId) -> Vec<NodeId> {
        let mut children: Vec<_> = self.children_reversed(id).collect();
        children.reverse();
        children
    }

    #[inline]
    pub fn last_child(&self, id: NodeId) -> Option<NodeId> {
        self.graph.first_edge(vertex(id), Outgoing).map(|edge| NodeId(edge.index() as u32 + 1))
    }

    pub fn first_child(&self, id: NodeId) -> Option<NodeId> {
        self.child_after(id, id)
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        self.child_after(self.parent(id)?, id)
    }

    /// The first child of `parent` recorded after `after`, which is the parent itself or another
    /// child.
    fn child_after(&self, parent: NodeId, after: NodeId) -> Option<NodeId> {
        let (next, end) = (NodeId(after.0 + 1), NodeId(self.last().0 + 1));
        let is_child = |&id: &NodeId| id < end && self.parent(id) == Some(parent);
        if is_child(&next) {
            return Some(next);
        }
        let mut later = self.children_reversed(parent).take_while(|&child| child > after);
        let earliest = later.by_ref().take(FEW_CHILDREN).last()?;
        let Some(earlier) = later.next() else { return Some(earliest) };
        let live = match self.node(after).is_live() {
            true if after == parent => self.next_live(parent),
            true => Some(self.leaving(after, end)),
            false => None,
        };
        live.filter(is_child).or_else(|| later.last()).or(Some(earlier))
    }

    pub fn previous_sibling(&self, id: NodeId) -> Option<NodeId> {
        let edge = self.parent(id).and_then(|_| self.graph.next_edge(edge_to(id), Outgoing))?;
        Some(NodeId(edge.index() as u32 + 1))
    }

    /// Whether a node is `ancestor` or lies below it.
    pub fn is_under(&self, id: NodeId, ancestor: NodeId) -> bool {
        if ancestor == Tree::ROOT || id <= ancestor {
            return ancestor == Tree::ROOT || id == ancestor;
        }
        match self.ancestors(id).find(|&up| up <= ancestor || self.node(up).is_live()) {
            Some(live) if live > ancestor && self.node(ancestor).is_live() => {
                self.leaving(ancestor, NodeId(live.0 + 1)) > live
            }
            found => found == Some(ancestor),
        }
    }

    /// The step that the live search took after this node was recorded.
    #[inline]
    pub fn next_live(&self, id: NodeId) -> Option<NodeId> {
        self.nodes_from(NodeId(id.0 + 1)).find(|(_, node)| node.is_live()).map(|(id, _)| id)
    }

    pub fn previous_live(&self, id: NodeId) -> Option<NodeId> {
        (0..id.0).rev().map(NodeId).find(|&id| self.node(id).is_live())
    }

    /// The node itself if it is live, or else its nearest live ancestor.
    pub fn nearest_live(&self, id: NodeId) -> NodeId {
        self.ancestors(id).find(|&id| self.node(id).is_live()).unwrap_or(Tree::ROOT)
    }

    /// Whether a visible node's next steps are inside the library.
    pub fn enters_library(&self, id: NodeId) -> bool {
        let inward = |child| self.node(child).is_internal() || self.exits.contains_key(&id);
        !self.node(id).is_internal() && self.last_child(id).is_some_and(inward)
    }

    /// The visible nodes reached from this node through library steps only, in order.
    pub fn exits(&self, id: NodeId) -> &[NodeId] {
        self.exits.get(&id).map_or(&[], |exits| exits)
    }

    /// The node itself, or else its nearest ancestor that is not internal.
    pub fn visible(&self, mut id: NodeId) -> NodeId {
        while self.node(id).is_internal() {
            let far = self.node(id).depth().is_multiple_of(DEPTH_PER_SHORTCUT);
            let shortcut = if far { self.shortcut(id) } else { None };
            id = shortcut.or(self.parent(id)).unwrap_or(Tree::ROOT);
        }
        id
    }

    fn shortcut(&self, id: NodeId) -> Option<NodeId> {
        // The search mostly asks for the newest.
        let at = match self.shortcuts.last()?.0 <= id {
            true => self.shortcuts.len() - 1,
            false => self.shortcuts.partition_point(|shortcut| shortcut.0 < id),
        };
        Some(self.shortcuts[at]).filter(|shortcut| shortcut.0 == id).map(|shortcut| shortcut.1)
    }

    /// The tally just after this node was recorded.
    pub fn tally(&self, until: NodeId) -> Tally {
        let block = until.0 as usize / NODES_PER_TALLY;
        let mut tally = self.tallies[block];
        let first = (block * NODES_PER_TALLY).max(1) as u32;
        let nodes = (first..=until.0).map(|id| self.node(NodeId(id)));
        nodes.filter(|node| node.is_live()).for_each(|node| tally.count(node, node.outcome()));
        tally
    }

    /// The value of `Io::clock` just after this node was recorded.
    pub fn clock(&self, until: NodeId) -> u64 {
        let steps = self.clocks.partition_point(|&(id, _)| id <= until);
        steps.checked_sub(1).map_or(0, |last| self.clocks[last].1)
    }

    /// What a `By::Raise` step threw, unless it halted or was unsupported.
    pub fn exception(&self, id: NodeId) -> Option<&Exception> {
        self.exceptions.get(&id)
    }

    /// The step that allocated a heap cell; `None` if no recorded step did.
    pub fn maker(&self, addr: Addr) -> Option<NodeId> {
        self.heap_tops.maker(addr)
    }

    #[inline]
    pub(super) fn log_range(&self, id: NodeId) -> std::ops::Range<usize> {
        let start = id.0.checked_sub(1).map_or(0, |before| self.node(NodeId(before)).log_end);
        start as usize..self.node(id).log_end as usize
    }

    /// The existing cells that a step overwrote. While the heap is at or below the node, `old` is
    /// their previous content.
    pub fn changes(&self, id: NodeId) -> &[Change] {
        &self.log[self.log_range(id)]
    }
}
