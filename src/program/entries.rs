//! A predicate's clauses in order, their hash indexes, and the logical update view of them.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bucket::Bucket;
use super::key::{INDEXED_ARGS, Key, WILDCARD, key_of_goal, key_of_head};
use super::{ClauseId, Cursor, Lookahead};
use crate::term::{Heap, Templates, Term};

#[derive(Copy, Clone, Debug)]
struct Entry {
    first_key: Key,
    head: Term,
    clause: ClauseId,
    /// The order number. Entries are sorted by it, and it stays valid when others are added or
    /// removed.
    order: i32,
    /// The generations in which the clause was added and erased (`u32::MAX` if it is not erased).
    born: u32,
    erased: u32,
}

impl Entry {
    /// A value of `erased`: no call sees the entry and no index has it, but it still takes up a
    /// position in the list.
    const PURGED: u32 = 0;

    #[inline(always)]
    fn visible_at(&self, generation: u32) -> bool {
        self.born <= generation && generation < self.erased
    }
}

/// A hash index on one argument: for each key, the order numbers of the clauses that have it.
type Index = FxHashMap<Key, Bucket>;

fn add_to_index(index: &mut Index, key: Key, order: i32) {
    index.entry(key).and_modify(|orders| orders.add(order)).or_insert(Bucket::One(order));
}

#[derive(Clone, Debug)]
pub(super) struct Entries {
    entries: VecDeque<Entry>,
    /// The order numbers of the erased entries that some call may still see.
    garbage: Vec<i32>,
    /// How many entries are `Entry::PURGED`.
    purged_count: usize,
    /// The number of erased entries at the front. A new call starts after them.
    erased_prefix: usize,
    /// The index of each argument, built when a call first needs it.
    indexes: Vec<Option<Index>>,
    /// Whether clauses may have been renumbered since they were added.
    pub rearranged: bool,
}

impl Entries {
    pub const NONE: Entries = Entries {
        entries: VecDeque::new(),
        garbage: Vec::new(),
        purged_count: 0,
        erased_prefix: 0,
        indexes: Vec::new(),
        rearranged: false,
    };
    /// An index that leaves more clauses than this is compared with those of other arguments.
    const SELECTIVE_ENOUGH: usize = 8;
    /// The list is compacted once more than one in `GAP_RATIO` entries is `Entry::PURGED`.
    const GAP_RATIO: usize = 128;

    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = ClauseId> {
        self.entries.iter().filter(|entry| entry.erased == u32::MAX).map(|entry| entry.clause)
    }

    pub fn clauses_from(&self, cursor: Cursor) -> impl Iterator<Item = (ClauseId, i32)> {
        let rest = self.entries.range(self.position(cursor.from)..);
        rest.filter(move |e| e.visible_at(cursor.generation)).map(|e| (e.clause, e.order))
    }

    pub fn count(&self) -> usize {
        self.entries.len() - self.garbage.len() - self.purged_count
    }

    /// The position of the first entry with this order number or a higher one.
    #[inline(always)]
    fn position(&self, order: i32) -> usize {
        let Some(first) = self.entries.front() else { return 0 };
        // Order numbers are consecutive until a clause is erased.
        let guess = (i64::from(order) - i64::from(first.order)).max(0) as usize;
        if guess == 0 || self.entries.get(guess - 1).is_some_and(|e| e.order + 1 == order) {
            return guess;
        }
        self.entries.partition_point(|entry| entry.order < order)
    }

    /// Whether no entry is erased and each order number equals its position.
    pub fn orders_are_positions(&self) -> bool {
        let order_at = |at: usize| self.entries.get(at).map(|entry| entry.order as usize);
        let last = self.count().wrapping_sub(1);
        self.count() == self.entries.len() && order_at(0) == Some(0) && order_at(last) == Some(last)
    }

    /// The order number at which a new call starts.
    pub fn start(&self) -> i32 {
        self.erased_prefix.checked_sub(1).map_or(i32::MIN, |last| self.entries[last].order + 1)
    }

    pub fn has_garbage(&self) -> bool {
        !self.garbage.is_empty()
    }

    pub fn insert(
        &mut self,
        templates: &Templates,
        clause: ClauseId,
        head: Term,
        born: u32,
        first: bool,
    ) -> i32 {
        let order = match first {
            true => self.entries.front().map_or(0, |entry| entry.order - 1),
            false => self.entries.back().map_or(0, |entry| entry.order + 1),
        };
        let first_key = key_of_head(templates, head, 0);
        let entry = Entry { first_key, head, clause, order, born, erased: u32::MAX };
        if first {
            self.erased_prefix = 0;
            self.entries.push_front(entry)
        } else {
            self.entries.push_back(entry)
        }
        for (arg, index) in self.indexes.iter_mut().enumerate() {
            if let Some(index) = index {
                add_to_index(index, key_of_head(templates, head, arg), order);
            }
        }
        order
    }

    /// The current order number of a clause that was added with `order`; `None` if it is erased.
    pub fn order_of(&self, clause: ClauseId, order: i32) -> Option<i32> {
        let is_it = |entry: &&Entry| entry.clause == clause && entry.erased == u32::MAX;
        let elsewhere = || self.rearranged.then(|| self.entries.iter().find(is_it))?;
        self.entries
            .get(self.position(order))
            .filter(is_it)
            .or_else(elsewhere)
            .map(|entry| entry.order)
    }

    pub fn erase(&mut self, order: i32, generation: u32) {
        let at = self.position(order);
        self.entries[at].erased = generation;
        self.garbage.push(order);
        while self.entries.get(self.erased_prefix).is_some_and(|entry| entry.erased != u32::MAX) {
            self.erased_prefix += 1;
        }
    }

    /// Drops the erased entries that no call sees, and passes their clauses to `gone`. `calls`
    /// holds the generations of the calls that may still be active, ascending.
    pub fn purge(&mut self, templates: &Templates, calls: &[u32], mut gone: impl FnMut(ClauseId)) {
        let mut garbage = std::mem::take(&mut self.garbage);
        garbage.retain(|&order| {
            let at = self.position(order);
            let entry = &mut self.entries[at];
            let oldest = calls.get(calls.partition_point(|&call| call < entry.born));
            if oldest.is_some_and(|&call| entry.visible_at(call)) {
                return true;
            }
            entry.erased = Entry::PURGED;
            self.purged_count += 1;
            gone(entry.clause);
            for (arg, index) in self.indexes.iter_mut().enumerate() {
                let Some(index) = index else { continue };
                let key = key_of_head(templates, entry.head, arg);
                if index.get_mut(&key).is_some_and(|orders| orders.remove(order)) {
                    index.remove(&key);
                }
            }
            false
        });
        self.garbage = garbage;
        let (before, is_purged) =
            (self.entries.len(), |entry: &Entry| entry.erased == Entry::PURGED);
        while self.entries.front().is_some_and(is_purged) {
            self.entries.pop_front();
        }
        while self.entries.back().is_some_and(is_purged) {
            self.entries.pop_back();
        }
        self.purged_count -= before - self.entries.len();
        // Removing an entry from the middle shifts the others, so many are removed at once.
        if self.purged_count > self.entries.len() / Self::GAP_RATIO {
            self.entries.retain(|entry| !is_purged(entry));
            self.purged_count = 0;
        }
        self.erased_prefix =
            self.entries.iter().take_while(|entry| entry.erased != u32::MAX).count();
    }

    /// The bound argument that leaves the fewest clauses to try.
    pub fn best_index(
        all: &mut Arc<Entries>,
        templates: &Templates,
        heap: &Heap,
        args: &[Term],
    ) -> Option<u8> {
        let mut best: Option<(usize, u8)> = None;
        for arg in 0..args.len().min(INDEXED_ARGS) {
            let key = key_of_goal(heap, args, arg);
            if key == WILDCARD {
                continue;
            }
            if all.index(arg).is_none() {
                Arc::make_mut(all).make_index(templates, arg);
            }
            let index = all.index(arg)?;
            if best.is_none() && args[arg + 1..].iter().all(|&other| heap.is_var(other)) {
                return Some(arg as u8);
            }
            let left =
                [key, WILDCARD].iter().filter_map(|key| index.get(key)).map(Bucket::len).sum();
            if left <= Self::SELECTIVE_ENOUGH {
                return Some(arg as u8);
            }
            best = best.filter(|&(least, _)| least <= left).or(Some((left, arg as u8)));
        }
        best.map(|(_, arg)| arg)
    }

    fn index(&self, arg: usize) -> Option<&Index> {
        self.indexes.get(arg)?.as_ref()
    }

    #[cold]
    fn make_index(&mut self, templates: &Templates, arg: usize) {
        let mut index = Index::with_capacity_and_hasher(self.entries.len(), FxBuildHasher);
        for entry in self.entries.iter().filter(|entry| entry.erased != Entry::PURGED) {
            add_to_index(&mut index, key_of_head(templates, entry.head, arg), entry.order);
        }
        index.shrink_to_fit();
        self.indexes.resize(self.indexes.len().max(arg + 1), None);
        self.indexes[arg] = Some(index);
    }

    /// Finds the next clause that the goal could match. If the cursor has no index, `filter` says
    /// whether to skip clauses by their first argument.
    #[inline(never)]
    pub fn look_ahead(
        &self,
        cursor: Cursor,
        heap: &Heap,
        args: &[Term],
        filter: bool,
    ) -> Lookahead {
        if let Some(arg) = cursor.index {
            return self.look_ahead_by_index(
                cursor,
                arg.into(),
                key_of_goal(heap, args, arg.into()),
            );
        }
        let key = if filter { key_of_goal(heap, args, 0) } else { WILDCARD };
        let (mut skipped, mut at) = (0, self.position(cursor.from));
        while let Some(entry) = self.entries.get(at) {
            if entry.visible_at(cursor.generation) {
                if key == WILDCARD || entry.first_key == WILDCARD || entry.first_key == key {
                    return Lookahead { skipped, clause: Some((entry.clause, entry.order)) };
                }
                skipped += 1;
            } else if entry.born > cursor.generation && cursor.from != i32::MIN {
                // All later entries are newer still, so this call sees none of them.
                break;
            }
            at += 1;
        }
        Lookahead { skipped, clause: None }
    }

    fn look_ahead_by_index(&self, cursor: Cursor, arg: usize, key: Key) -> Lookahead {
        let first_with = |key: Key| {
            let orders = self.index(arg)?.get(&key)?;
            orders.find_from(cursor.from, |order| {
                self.entries.get(self.position(order)).filter(|e| e.visible_at(cursor.generation))
            })
        };
        let found =
            [key, WILDCARD].into_iter().filter_map(first_with).min_by_key(|entry| entry.order);
        let clause = found.map(|entry| (entry.clause, entry.order));
        Lookahead { skipped: u32::from(self.clauses_from(cursor).next() != clause), clause }
    }
}
