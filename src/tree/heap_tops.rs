//! The heap top after each step, stored in about one byte per step.

use rustc_hash::FxHashMap;

use super::NodeId;
use crate::term::Addr;

const NODES_PER_MARK: usize = 32;

#[derive(Default)]
pub(super) struct HeapTops {
    top: Addr,
    /// The heap top before every `NODES_PER_MARK`th node.
    marks: Vec<Addr>,
    /// The number of cells that each node allocated. Counts too large for a byte are in `large`.
    made: Vec<u8>,
    large: FxHashMap<NodeId, Addr>,
}

impl HeapTops {
    #[inline(always)]
    pub fn push(&mut self, top: Addr) {
        if self.made.len().is_multiple_of(NODES_PER_MARK) {
            self.marks.push(self.top);
        }
        let made = top.saturating_sub(self.top);
        if made >= Addr::from(u8::MAX) {
            self.push_large(made);
        } else {
            self.made.push(made as u8);
        }
        self.top += made;
    }

    /// Adds nodes that allocate no cells. They must all come before the next mark.
    #[inline(always)]
    pub fn repeat(&mut self, nodes: usize) {
        for _ in 0..nodes {
            self.made.push(0);
        }
    }

    #[cold]
    fn push_large(&mut self, made: Addr) {
        self.large.insert(NodeId(self.made.len() as u32), made);
        self.made.push(u8::MAX);
    }

    /// Each node from a mark on, with the top after it.
    fn after_mark(&self, mark: usize) -> impl Iterator<Item = (NodeId, Addr)> {
        let (first, mut top) = (mark * NODES_PER_MARK, self.marks[mark]);
        (first as u32..).map(NodeId).zip(&self.made[first..]).map(move |(id, &made)| {
            top += if made == u8::MAX { self.large[&id] } else { made.into() };
            (id, top)
        })
    }

    pub fn after(&self, node: NodeId) -> Addr {
        let at = node.0 as usize;
        self.after_mark(at / NODES_PER_MARK).nth(at % NODES_PER_MARK).map_or(self.top, |it| it.1)
    }

    /// The node whose step allocated the cell at `addr`.
    pub fn maker(&self, addr: Addr) -> Option<NodeId> {
        let mark = self.marks.partition_point(|&top| top <= addr).checked_sub(1)?;
        self.after_mark(mark).find(|&(_, top)| top > addr).map(|(id, _)| id)
    }

    pub fn bytes(&self) -> usize {
        self.made.len() + size_of_val(&*self.marks) + self.large.len() * 16
    }
}
