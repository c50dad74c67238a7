//! A range-minimum index over the nodes, which lets a search skip whole blocks of them.
//!
//! The call tree is computed by such searches instead of being stored, so it takes less than one
//! byte per step.

use std::ops::Range;

use super::{Call, Node, NodeId, Tree};
use crate::engine::{Resolvent, Resolvents};
use crate::program::{Goal, Op};

/// A block of the lowest level has 2^6 nodes, and one of each level above has 2^4 of those below.
const BLOCK_BITS: u32 = 6;
const LEVEL_BITS: u32 = 4;
const LEVELS: usize = 4;
pub(super) const NODES_PER_FRAME_MARK: usize = 16;

/// The minimum of each field over a block's nodes. Speculated nodes do not count.
#[derive(Copy, Clone)]
pub(super) struct BlockMin {
    pub depth: u32,
    /// The frame of the selected goal.
    pub frame: u32,
    /// The call that the selected goal is part of, where `None` is the query.
    pub caller: Option<Call>,
}

impl Default for BlockMin {
    fn default() -> BlockMin {
        BlockMin { depth: u32::MAX, frame: u32::MAX, caller: Some(Call(NodeId(u32::MAX))) }
    }
}

impl BlockMin {
    #[inline]
    fn lower(&mut self, other: BlockMin) {
        self.depth = self.depth.min(other.depth);
        self.frame = self.frame.min(other.frame);
        self.caller = self.caller.min(other.caller);
    }
}

#[derive(Default)]
pub(super) struct Index {
    /// For each level, the completed blocks and the block being filled.
    full: [Vec<BlockMin>; LEVELS],
    open: [BlockMin; LEVELS],
    /// The newest frame: now, before the open block, and after every `NODES_PER_FRAME_MARK` nodes.
    frame: u32,
    frame_before_block: u32,
    frame_marks: Vec<u32>,
    /// Pairs of a frame and a call: from that frame on, frames created inside the library belong to
    /// that call.
    library_callers: Vec<(u32, Option<Call>)>,
    /// A cache for the recorder: the last frame that was looked up, and its caller.
    recent: Option<(u32, Option<Call>)>,
}

impl Index {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.full[0])
            + size_of_val(&*self.frame_marks)
            + size_of_val(&*self.library_callers)
    }

    /// Adds the newest node to the index.
    #[inline(always)]
    pub fn count(&mut self, id: NodeId, node: &Node) {
        self.frame = self.frame.max(node.next.frame);
        if !node.is_speculated() {
            self.open[0].depth = self.open[0].depth.min(node.depth());
        }
        let nodes = id.0 as usize + 1;
        if nodes.is_multiple_of(NODES_PER_FRAME_MARK) {
            self.frame_marks.push(self.frame);
            if nodes.trailing_zeros() >= BLOCK_BITS {
                self.close_blocks(nodes);
            }
        }
    }

    #[inline(never)]
    fn close_blocks(&mut self, nodes: usize) {
        self.frame_before_block = self.frame;
        for level in (0..LEVELS).take_while(|&level| nodes.trailing_zeros() >= bits(level)) {
            let block = std::mem::take(&mut self.open[level]);
            self.full[level].push(block);
            if let Some(above) = self.open.get_mut(level + 1) {
                above.lower(block);
            }
        }
    }

    /// The nodes of the largest completed block that contains `id` and for which `may` is false.
    fn ruled_out(&self, id: u32, may: &impl Fn(&BlockMin) -> bool) -> Option<Range<u32>> {
        let is_out = |&level: &usize| {
            self.full[level].get((id >> bits(level)) as usize).is_some_and(|block| !may(block))
        };
        (0..LEVELS).take_while(is_out).last().map(|level| block_of(id, level))
    }
}

fn bits(level: usize) -> u32 {
    BLOCK_BITS + LEVEL_BITS * level as u32
}

fn block_of(id: u32, level: usize) -> Range<u32> {
    let start = id >> bits(level) << bits(level);
    start..start.saturating_add(1 << bits(level))
}

impl Tree {
    /// Indexes the selected goal of the newest node, a true and live step. Must be called before
    /// `Index::count`.
    #[inline(always)]
    pub(super) fn index_true_step(
        &mut self,
        resolvents: Resolvents,
        node: &Node,
        at: Resolvent,
        goal: &Goal,
    ) {
        let (id, newest) = (self.last(), self.index.frame);
        self.index.open[0].frame = self.index.open[0].frame.min(at.frame);
        // If the clause was entered in this block, its caller is already in the block's minimum.
        let is_counted = at.frame > self.index.frame_before_block && goal.op != Op::Solve;
        let caller = if node.next.frame > newest {
            let caller = self.enter(resolvents, id, newest + 1);
            self.index.recent = Some((node.next.frame, caller));
            caller
        } else if is_counted || node.is_internal() {
            return;
        } else {
            self.recent_caller_of(resolvents, id)
        };
        if caller < self.index.open[0].caller && !node.is_internal() {
            self.index.open[0].caller = caller;
        }
    }

    /// The call that owns the frames created by a live step, of which `frame` is the first.
    #[inline(always)]
    fn enter(&mut self, resolvents: Resolvents, step: NodeId, frame: u32) -> Option<Call> {
        let parent = self.parent(step)?;
        if self.node(parent).is_call() {
            return Some(Call(parent));
        }
        let host = self.recent_caller_of(resolvents, parent);
        if self.index.library_callers.last().map(|last| last.1) != Some(host) {
            self.index.library_callers.push((frame, host));
        }
        host
    }

    #[inline]
    fn recent_caller_of(&mut self, resolvents: Resolvents, node: NodeId) -> Option<Call> {
        let frame = resolvents.settled(self.node(node).next).0.frame;
        match self.index.recent {
            Some((known, caller)) if known == frame => caller,
            _ => self.index.recent.insert((frame, self.caller_of(resolvents, node))).1,
        }
    }

    /// The step at or before `node` that created `frame`. Frames are never freed while recording,
    /// so it is the first step whose frame is at least as new.
    pub(super) fn frame_creator(&self, frame: u32, node: NodeId) -> NodeId {
        let marks = &self.index.frame_marks[..node.0 as usize / NODES_PER_FRAME_MARK];
        // Most frames are recent, so use an exponential search backwards from the node.
        let mut reach = 1;
        while reach < marks.len() && marks[marks.len() - reach] >= frame {
            reach *= 4;
        }
        let skipped = marks.len().saturating_sub(reach);
        let mark = skipped + marks[skipped..].partition_point(|&newest| newest < frame);
        let mut nodes = self.nodes_from(NodeId((mark * NODES_PER_FRAME_MARK) as u32));
        nodes.find(|(_, node)| node.next.frame >= frame).map_or(node, |(id, _)| id)
    }

    /// The call that the selected goal of a live node is part of; `None` for the query.
    pub(super) fn caller_of(&self, resolvents: Resolvents, node: NodeId) -> Option<Call> {
        let frame = resolvents.settled(self.node(node).next).0.frame;
        let parent = self.parent(self.frame_creator(frame, node))?;
        if self.node(parent).is_call() {
            return Some(Call(parent));
        }
        let library_callers = &self.index.library_callers;
        let newest = library_callers.last().filter(|host| host.0 <= frame);
        newest
            .or_else(|| {
                library_callers[..library_callers.partition_point(|host| host.0 <= frame)].last()
            })?
            .1
    }

    /// The first node in `range` that passes `test`. Blocks for which `may` is false are skipped.
    pub(super) fn first_in(
        &self,
        mut range: Range<u32>,
        may: impl Fn(&BlockMin) -> bool,
        test: impl Fn(NodeId, &Node) -> bool,
    ) -> Option<NodeId> {
        while !range.is_empty() {
            if let Some(block) = self.index.ruled_out(range.start, &may) {
                range.start = block.end;
                continue;
            }
            let end = block_of(range.start, 0).end.min(range.end);
            let found = (range.start..end).map(NodeId).find(|&id| test(id, self.node(id)));
            if found.is_some() {
                return found;
            }
            range.start = end;
        }
        None
    }

    /// Like `first_in`, but finds the last such node.
    pub(super) fn last_in(
        &self,
        mut range: Range<u32>,
        may: impl Fn(&BlockMin) -> bool,
        test: impl Fn(NodeId, &Node) -> bool,
    ) -> Option<NodeId> {
        while !range.is_empty() {
            if let Some(block) = self.index.ruled_out(range.end - 1, &may) {
                range.end = block.start;
                continue;
            }
            let start = block_of(range.end - 1, 0).start.max(range.start);
            let found = (start..range.end).map(NodeId).rfind(|&id| test(id, self.node(id)));
            if found.is_some() {
                return found;
            }
            range.end = start;
        }
        None
    }

    /// The first live node in `range` whose depth is at most `depth`.
    pub(super) fn first_no_deeper_than(&self, depth: u32, range: Range<u32>) -> Option<NodeId> {
        let rises = |_, node: &Node| node.depth() <= depth && node.is_live();
        self.first_in(range, |min| min.depth <= depth, rises)
    }

    /// The first live node after the subtree of a live node, or `end` if there is none before
    /// `end`.
    pub fn leaving(&self, node: NodeId, end: NodeId) -> NodeId {
        self.first_no_deeper_than(self.node(node).depth(), node.0 + 1..end.0).unwrap_or(end)
    }

    /// The ancestor of a live node at a depth.
    pub fn ancestor_at(&self, node: NodeId, depth: u32) -> NodeId {
        let is_above = |_, node: &Node| node.depth() <= depth && node.is_live();
        self.last_in(0..node.0 + 1, |min| min.depth <= depth, is_above).unwrap_or(Tree::ROOT)
    }
}
