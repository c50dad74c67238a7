//! All the tables of a run: which are complete, and which must be filled again.
//!
//! Incomplete tables are on a stack, in the order of their first calls. One that depends on none
//! below it is the *leader* of those above it, which are completed together with it.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Table, Variant};
use crate::engine::NodeId;
use crate::program::PredId;
use crate::term::{Heap, Term, TooLarge};

#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub struct TableId(u32);

/// A table that is not complete.
struct Incomplete {
    id: TableId,
    call: (PredId, Variant),
    /// The tables whose clauses have read all of its answers so far.
    readers: FxHashSet<TableId>,
}

/// The first call to a table, while its inner search is running.
struct Filling {
    /// The height of its table on the stack, and the lowest that it depends on.
    height: usize,
    lowest: usize,
    /// The height of the table whose clauses run now: its own, and then each stale one's.
    current: usize,
    again: bool,
    downwards: bool,
}

#[derive(Default)]
pub struct Tables {
    /// Each with its height on the stack, until it is complete.
    tables: Vec<(Table, Option<usize>)>,
    calls: FxHashMap<(PredId, Variant), TableId>,
    stack: Vec<Incomplete>,
    fillings: Vec<Filling>,
    /// The heights of the stale tables: those that read another table before it had all its
    /// answers.
    stale: BTreeSet<usize>,
    /// Each recorded step that took an answer, with the node where that was derived.
    pub(super) taken: Vec<(NodeId, NodeId)>,
    bytes: usize,
}

impl Index<TableId> for Tables {
    type Output = Table;

    fn index(&self, id: TableId) -> &Table {
        &self.tables[id.0 as usize].0
    }
}

impl IndexMut<TableId> for Tables {
    fn index_mut(&mut self, id: TableId) -> &mut Table {
        &mut self.tables[id.0 as usize].0
    }
}

impl Tables {
    fn height(&self, id: TableId) -> Option<usize> {
        self.tables[id.0 as usize].1
    }

    pub(super) fn is_complete(&self, id: TableId) -> bool {
        self.height(id).is_none()
    }

    pub(super) fn find(&self, pred: PredId, variant: &Variant) -> Option<TableId> {
        self.calls.get(&(pred, variant.clone())).copied()
    }

    /// Adds the table of a first call, which is about to be filled.
    pub(super) fn open(&mut self, pred: PredId, variant: Variant, table: Table) -> TableId {
        let (id, height) = (TableId(self.tables.len() as u32), self.stack.len());
        self.bytes += table.bytes() + variant.bytes();
        self.tables.push((table, Some(height)));
        self.calls.insert((pred, variant.clone()), id);
        self.stack.push(Incomplete { id, call: (pred, variant), readers: FxHashSet::default() });
        let (lowest, current) = (height, height);
        self.fillings.push(Filling { height, lowest, current, again: false, downwards: false });
        id
    }

    /// The table whose clauses run now, and whether they have run before.
    pub(super) fn filling(&self) -> Option<(TableId, bool)> {
        self.fillings.last().map(|filling| (self.stack[filling.current].id, filling.again))
    }

    /// The predicate of that table. Only ask while one is being filled.
    pub(super) fn predicate_being_filled(&self) -> PredId {
        self.fillings.last().map_or(PredId(0), |filling| self.stack[filling.current].call.0)
    }

    /// Adds an answer to the table being filled, and returns the number of cells compared.
    pub(super) fn add(
        &mut self,
        heap: &mut Heap,
        answer: Term,
        node: NodeId,
    ) -> Result<usize, TooLarge> {
        let Some(&Filling { current, again, .. }) = self.fillings.last() else { return Ok(0) };
        let table = &mut self.tables[self.stack[current].id.0 as usize].0;
        let before = table.bytes();
        let (cells, changed) = table.add(heap, answer, node, again)?;
        self.bytes += table.bytes() - before;
        if changed && !self.stack[current].readers.is_empty() {
            let readers = std::mem::take(&mut self.stack[current].readers).into_iter();
            self.stale.extend(readers.filter_map(|reader| self.tables[reader.0 as usize].1));
        }
        Ok(cells)
    }

    /// Whether the clauses of the table being filled give an answer only because they run again.
    pub(super) fn is_repeat(&mut self, heap: &Heap, answer: Term) -> Result<bool, TooLarge> {
        let Some((id, again)) = self.filling() else { return Ok(false) };
        let before = self[id].bytes();
        let is_repeat = self[id].is_repeat(heap, answer, again)?;
        self.bytes += self[id].bytes() - before;
        Ok(is_repeat)
    }

    /// Notes that a call has read all the answers that a table has so far, and so depends on that
    /// table.
    pub(super) fn note_exhausted(&mut self, id: TableId) {
        if let (Some(height), Some(filling)) = (self.height(id), self.fillings.last_mut()) {
            filling.lowest = filling.lowest.min(height);
            let reader = self.stack[filling.current].id;
            self.stack[height].readers.insert(reader);
        }
    }

    /// The next stale table to fill again, if the newest filling is a leader. They are taken in
    /// sweeps up and down the stack, so that one sweep carries an answer along a whole chain of
    /// calls.
    pub(super) fn next_to_fill(&mut self) -> Option<TableId> {
        let filling = self.fillings.last_mut().filter(|it| it.lowest == it.height)?;
        let below = self.stale.range(filling.height..=filling.current).next_back();
        let above = self.stale.range(filling.current..).next();
        let next = *if filling.downwards { below.or(above) } else { above.or(below) }?;
        self.stale.remove(&next);
        filling.downwards = next < filling.current || filling.downwards && next == filling.current;
        (filling.current, filling.again) = (next, true);
        Some(self.stack[next].id)
    }

    /// Ends the newest filling, and gives the table of its call.
    pub(super) fn close(&mut self) -> Option<TableId> {
        let Filling { height, lowest, .. } = self.fillings.pop()?;
        let id = self.stack[height].id;
        match self.fillings.last_mut() {
            Some(outer) if lowest < height => outer.lowest = outer.lowest.min(lowest),
            _ => self.stack.drain(height..).for_each(|it| self.tables[it.id.0 as usize].1 = None),
        }
        Some(id)
    }

    /// Discards the newest filling and its incomplete tables, when an exception unwinds past it.
    pub fn abandon(&mut self) {
        let Some(Filling { height, .. }) = self.fillings.pop() else { return };
        self.stale.split_off(&height);
        for Incomplete { id, call, .. } in self.stack.drain(height..) {
            self.tables[id.0 as usize].1 = None;
            self.calls.remove(&call);
        }
    }

    /// Discards the incomplete tables of a search that was stopped.
    pub fn abandon_all(&mut self) {
        while !self.fillings.is_empty() {
            self.abandon();
        }
    }

    /// Makes later calls fill the complete tables again. Their memory is freed unless they are
    /// `in_use` or some table is incomplete.
    pub(super) fn abolish(&mut self, in_use: bool) {
        if in_use || !self.stack.is_empty() {
            self.calls.retain(|_, id| self.tables[id.0 as usize].1.is_some());
        } else {
            *self = Tables { taken: std::mem::take(&mut self.taken), ..Tables::default() };
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(&*self.taken)
    }
}
