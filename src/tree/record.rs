//! The petgraph record of steps.
//!
//! The heap is never freed while recording, and each node keeps the cells that its step overwrote.
//! Swapping them with the heap undoes the step, and swapping them again redoes it. So the heap can
//! be put at any node without running anything again, and no side effect is repeated or lost.

use petgraph::Direction::Outgoing;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;

use super::node::{DOOMED, ENDS, INNER, INTERNAL, Node, SPECULATED};
use crate::engine::{By, Exception, Machine, NodeId, Recorder, Resolvent, Step};
use crate::program::{ClauseId, Pc, Space};
use crate::term::{Addr, Change, Heap, Mark};
use crate::types::Mode;
use crate::unify::Outcome;

const NODES_PER_TALLY: usize = 256;
/// An internal node this deep remembers its visible ancestor, which bounds the walk to it.
const DEPTH_PER_SHORTCUT: u32 = 16;

/// What the live search has done, up to some node.
#[derive(Copy, Clone, Default, PartialEq, Eq, Debug)]
pub struct Tally {
    pub steps: u32,
    pub answers: u32,
    pub false_steps: u32,
    pub wrong_steps: u32,
}

impl Tally {
    #[inline]
    fn count(&mut self, node: &Node) {
        if node.is_live() && node.depth() > 0 {
            self.steps += 1;
            match node.outcome() {
                Outcome::True => {
                    self.answers += u32::from(node.leaf().is_some() && !node.is_inner())
                }
                Outcome::False => self.false_steps += u32::from(node.by() != By::Raise),
                Outcome::Wrong => self.wrong_steps += 1,
            }
        }
    }
}

/// Nodes are numbered in the order of recording, so a parent's number is below its children's, and
/// the live ones up to some number are the run as it stood then.
pub struct Tree {
    /// The edge to a node holds its next sibling, and the edge to a last child holds the first.
    graph: DiGraph<Node, NodeId>,
    log: Vec<Change>,
    /// The node that the heap is at.
    here: NodeId,
    /// Scratch for `go_to`.
    path: Vec<NodeId>,
    total: Tally,
    /// The tally before every so many nodes.
    tallies: Vec<Tally>,
    /// The length of the output after each step that printed.
    printed: Vec<(NodeId, usize)>,
    exceptions: FxHashMap<NodeId, Exception>,
    /// The visible nodes that library steps lead to, by their nearest visible ancestor.
    exits: FxHashMap<NodeId, smallvec::SmallVec<[NodeId; 2]>>,
    shortcuts: FxHashMap<NodeId, NodeId>,
    other_bytes: usize,
}

fn index(id: NodeId) -> NodeIndex {
    NodeIndex::new(id.0 as usize)
}

/// The edge to a node other than the root.
fn edge_to(id: NodeId) -> EdgeIndex {
    EdgeIndex::new(id.0 as usize - 1)
}

/// Whether a step from a node has a goal or a clause of the library's.
#[inline]
fn is_of_library(machine: &Machine, parent: &Node, clause: Option<ClauseId>) -> bool {
    let program = &machine.program;
    let space = clause.map(|clause| program.predicate(program.clause(clause).pred).space);
    space == Some(Space::Library) || machine.in_library(parent.next)
}

/// Reading.
impl Tree {
    pub const ROOT: NodeId = NodeId(0);

    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.graph[index(id)]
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
        self.graph.neighbors(index(id)).map(|child| NodeId(child.index() as u32))
    }

    pub fn children(&self, id: NodeId) -> Vec<NodeId> {
        let mut children: Vec<_> = self.children_reversed(id).collect();
        children.reverse();
        children
    }

    #[inline]
    pub fn last_child(&self, id: NodeId) -> Option<NodeId> {
        self.graph.first_edge(index(id), Outgoing).map(|edge| NodeId(edge.index() as u32 + 1))
    }

    pub fn first_child(&self, id: NodeId) -> Option<NodeId> {
        self.last_child(id).map(|last| self.graph[edge_to(last)])
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        self.parent(id).map(|_| self.graph[edge_to(id)]).filter(|&next| next > id)
    }

    pub fn previous_sibling(&self, id: NodeId) -> Option<NodeId> {
        let edge = self.parent(id).and_then(|_| self.graph.next_edge(edge_to(id), Outgoing))?;
        Some(NodeId(edge.index() as u32 + 1))
    }

    /// Whether a node is `ancestor` or lies below it.
    pub fn is_under(&self, id: NodeId, ancestor: NodeId) -> bool {
        ancestor == Tree::ROOT || self.ancestors(id).find(|&up| up <= ancestor) == Some(ancestor)
    }

    /// The step that the live search took after this node was recorded.
    #[inline]
    pub fn next_live(&self, id: NodeId) -> Option<NodeId> {
        self.nodes_from(NodeId(id.0 + 1)).find(|(_, node)| node.is_live()).map(|(id, _)| id)
    }

    pub fn previous_live(&self, id: NodeId) -> Option<NodeId> {
        (0..id.0).rev().map(NodeId).find(|&id| self.node(id).is_live())
    }

    /// The node itself if it is live, or else the live step that it hangs from.
    pub fn nearest_live(&self, id: NodeId) -> NodeId {
        self.ancestors(id).find(|&id| self.node(id).is_live()).unwrap_or(Tree::ROOT)
    }

    /// Whether the steps from a node that is not internal are the library's.
    pub fn enters_library(&self, id: NodeId) -> bool {
        let inward = |child| self.node(child).is_internal() || self.exits.contains_key(&id);
        !self.node(id).is_internal() && self.last_child(id).is_some_and(inward)
    }

    /// The nodes that are not internal and that only library steps lead to from this, in order.
    pub fn exits(&self, id: NodeId) -> &[NodeId] {
        self.exits.get(&id).map_or(&[], |exits| exits)
    }

    /// The node itself, or else its nearest ancestor that is not internal.
    pub fn visible(&self, mut id: NodeId) -> NodeId {
        while self.node(id).is_internal() {
            let far = self.node(id).depth().is_multiple_of(DEPTH_PER_SHORTCUT);
            let shortcut = if far { self.shortcuts.get(&id).copied() } else { None };
            id = shortcut.or(self.parent(id)).unwrap_or(Tree::ROOT);
        }
        id
    }

    /// What the live search had done once this node was recorded.
    pub fn tally(&self, until: NodeId) -> Tally {
        let block = until.0 as usize / NODES_PER_TALLY;
        let mut tally = self.tallies[block];
        (block * NODES_PER_TALLY..=until.0 as usize)
            .for_each(|id| tally.count(self.node(NodeId(id as u32))));
        tally
    }

    /// How many bytes the program had printed once this node was recorded.
    pub fn printed(&self, until: NodeId) -> usize {
        let steps = self.printed.partition_point(|&(id, _)| id <= until);
        steps.checked_sub(1).map_or(0, |last| self.printed[last].1)
    }

    /// What a `By::Raise` step threw, unless it halted or was unsupported.
    pub fn exception(&self, id: NodeId) -> Option<&Exception> {
        self.exceptions.get(&id)
    }

    /// The step that made a cell of the heap; `None` for one that no step made.
    pub fn maker(&self, addr: Addr) -> Option<NodeId> {
        let nodes = self.graph.raw_nodes();
        let at = nodes.partition_point(|node| node.weight.heap_top <= addr);
        (at < nodes.len()).then_some(NodeId(at as u32))
    }

    fn log_range(&self, id: NodeId) -> std::ops::Range<usize> {
        let start = id.0.checked_sub(1).map_or(0, |before| self.node(NodeId(before)).log_end);
        start as usize..self.node(id).log_end as usize
    }

    /// The cells older than itself that a step overwrote. While the heap is at or below the node,
    /// `old` is what they held before.
    pub fn changes(&self, id: NodeId) -> &[Change] {
        &self.log[self.log_range(id)]
    }
}

/// Growing, and moving the heap.
impl Tree {
    pub(super) fn new(machine: &mut Machine, query: Resolvent) -> Tree {
        machine.heap.commit(Mark::default(), 0);
        let mut graph = DiGraph::new();
        let step = Step { by: By::Call, outcome: Outcome::True, next: query };
        graph.add_node(Node::new(step, 0, 0, 0, machine.heap.top()));
        let (log, here, path, total, printed, exceptions, exits, shortcuts) = Default::default();
        let tallies = vec![Tally::default()];
        Tree {
            graph,
            log,
            here,
            path,
            total,
            tallies,
            printed,
            exceptions,
            exits,
            shortcuts,
            other_bytes: 0,
        }
    }

    /// Puts the heap as it is at a node, in time that grows with the distance in the tree.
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
    }

    /// Adds a child to the node that the heap was at, and leaves the heap at the child if it is true.
    #[inline]
    pub(super) fn add_step(
        &mut self,
        machine: &mut Machine,
        start: Mark,
        step: Step,
        speculated: bool,
    ) -> NodeId {
        let changes = machine.heap.changes_since(Mark::default());
        self.log.extend(changes.iter().filter(|change| change.addr < start.cells));
        machine.heap.commit(Mark::default(), 0);

        let parent = *self.node(self.here);
        let rest = machine.settled(step.next);
        let goes_on = match step.outcome {
            Outcome::True => true,
            Outcome::False => step.by != By::Raise && machine.settings.mode != Mode::Off,
            Outcome::Wrong => false,
        };
        let ends = !goes_on || matches!(rest.pc, Pc::ANSWER | Pc::INNER_EXIT);
        let inner = parent.is_inner() || step.by == By::Inner;
        let doomed = parent.is_doomed() || step.outcome == Outcome::False && step.by != By::Raise;
        let clause = match step.by {
            By::Clause(clause) | By::Run(clause) => Some(clause),
            _ => None,
        };
        let of_library = is_of_library(machine, &parent, clause);
        let internal = of_library
            && step.by != By::Raise
            && (step.outcome != Outcome::True || machine.in_library(rest));
        let flags = [
            (speculated, SPECULATED),
            (doomed, DOOMED),
            (inner, INNER),
            (internal, INTERNAL),
            (ends, ENDS),
        ];
        let flags = flags.iter().map(|&(set, flag)| u32::from(set) * flag).sum();

        let id = self.add(machine, self.here, step, flags);
        if !internal && (of_library || parent.is_internal()) {
            self.exits.entry(self.visible(self.here)).or_default().push(id);
            self.other_bytes += 32;
        }
        if step.outcome == Outcome::True {
            self.here = id;
        }
        if machine.io.output.len() != self.printed.last().map_or(0, |last| last.1) {
            self.printed.push((id, machine.io.output.len()));
        }
        id
    }

    #[inline]
    fn add(&mut self, machine: &Machine, parent: NodeId, step: Step, flags: u32) -> NodeId {
        let above = *self.node(parent);
        let node =
            Node::new(step, above.depth() + 1, flags, self.log.len() as u32, machine.heap.top());
        if self.graph.node_count().is_multiple_of(NODES_PER_TALLY) {
            self.tallies.push(self.total);
        }
        self.total.count(&node);
        let added = self.graph.add_node(node);
        let id = NodeId(added.index() as u32);
        let first = match self.last_child(parent) {
            Some(last) => std::mem::replace(&mut self.graph[edge_to(last)], id),
            None => id,
        };
        self.graph.add_edge(index(parent), added, first);
        if node.is_internal() && node.depth().is_multiple_of(DEPTH_PER_SHORTCUT) {
            self.shortcuts.insert(id, self.visible(parent));
        }
        id
    }
}

impl Recorder for Tree {
    const RECORDS: bool = true;

    #[inline]
    fn position(&self) -> NodeId {
        self.here
    }

    #[inline]
    fn rewind(&mut self, machine: &mut Machine, node: NodeId) {
        self.go_to(&mut machine.heap, node);
    }

    #[inline]
    fn step(&mut self, machine: &mut Machine, start: Mark, step: Step) {
        self.add_step(machine, start, step, false);
    }

    fn raised(&mut self, exception: &Exception) {
        self.other_bytes += exception.bytes();
        self.exceptions.insert(self.last(), exception.clone());
    }

    fn pruned(&mut self, machine: &Machine, node: NodeId, from: Option<ClauseId>) {
        let parent = *self.node(node);
        let of_library = is_of_library(machine, &parent, from);
        let flags = u32::from(parent.is_inner()) * INNER + u32::from(of_library) * INTERNAL;
        let step = Step { by: By::Pruned(from), outcome: Outcome::True, next: parent.next };
        self.add(machine, node, step, flags);
    }

    fn bytes(&self) -> usize {
        let graph = size_of_val(self.graph.raw_nodes()) + size_of_val(self.graph.raw_edges());
        let sides = size_of_val(&*self.printed) + self.shortcuts.len() * 16;
        graph + size_of_val(&*self.log) + sides + self.other_bytes
    }
}
