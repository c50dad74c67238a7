//! A predicate's clauses in order, their indexes, and the logical update view of them.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::orders::Orders;
use super::{ClauseId, Program, TableMode};
use crate::term::{Atom, Functor, Heap, Origin, Tag, Templates, Term};
use crate::types::Signature;

#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct PredId(pub u32);

/// The library's names are apart from the user's, so that replacing one breaks no other.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug, Default)]
pub enum Space {
    #[default]
    User,
    Library,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Definition {
    Unknown,
    Clauses,
    /// An index into the engine's table.
    Builtin(u32),
    /// A user's name for a built-in or library predicate.
    Library(PredId),
}

/// What an argument's outermost symbol must be for a head to match. `WILD` matches any.
type Key = u64;
const WILD: Key = 0;

#[derive(Copy, Clone, Debug)]
struct Entry {
    first_key: Key,
    head: Term,
    clause: ClauseId,
    /// Sorts the entries, and stays valid when others come and go.
    order: i32,
    born: u32,
    erased: u32,
}

impl Entry {
    /// As `erased`: no call sees the entry and no index has it, but it is yet to be moved out.
    const PURGED: u32 = 0;

    #[inline(always)]
    fn visible_at(&self, generation: u32) -> bool {
        self.born <= generation && generation < self.erased
    }
}

/// The orders of the clauses with each key in one argument.
type Index = FxHashMap<Key, Orders>;

fn add_to_index(index: &mut Index, key: Key, order: i32) {
    index.entry(key).and_modify(|orders| orders.add(order)).or_insert(Orders::One(order));
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub functor: Functor,
    pub space: Space,
    pub definition: Definition,
    pub signature: Option<Arc<Signature>>,
    pub dynamic: bool,
    pub multifile: bool,
    /// The library that a program must import before it sees this.
    pub needs_import: Option<Atom>,
    /// The mode of each argument, if it is tabled.
    pub table: Option<Arc<[TableMode]>>,
    /// ISO Prolog reserves the name, so users cannot replace it.
    pub protected: bool,
    /// The engine's note of the oldest choice that may still try these clauses.
    pub held_by: Option<(u32, u32)>,
    entries: VecDeque<Entry>,
    /// The entries again, in the form that is quickest to scan, while they are few and never change.
    fixed: Vec<(Key, ClauseId)>,
    /// The orders of the entries that are erased, and that some call may still see.
    garbage: Vec<i32>,
    /// How many entries are `Entry::PURGED`.
    purged: usize,
    /// So many entries at the front are erased, and a new call starts after them.
    erased_front: usize,
    /// By argument, each made when a call first needs it.
    indexes: Vec<Option<Index>>,
}

/// How far a call has got through its predicate's clauses.
#[derive(Copy, Clone, Debug)]
pub struct Cursor {
    pub pred: PredId,
    /// The least order that is yet to be tried.
    pub from: i32,
    pub generation: u32,
    /// For a large predicate, the argument whose index finds the clauses.
    pub index: Option<u8>,
}

/// What a cursor comes to next.
#[derive(Copy, Clone, Debug)]
pub struct Ahead {
    /// The failing steps before that clause. A run that an index passes over is one step.
    pub skipped: u32,
    pub clause: Option<(ClauseId, i32)>,
}

fn key_of_box(cells: &[Term]) -> Key {
    FxBuildHasher.hash_one(cells) << 3 | Tag::Boxed as u64
}

fn key_of_head(templates: &Templates, head: Term, arg: usize) -> Key {
    let Some(&arg) = templates.args(head).get(arg) else { return WILD };
    match arg.tag() {
        Tag::Ref => WILD,
        Tag::Compound => templates.header_at(arg).0,
        Tag::Boxed => key_of_box(templates.box_at(arg)),
        _ => arg.at(Origin::NONE).0,
    }
}

#[inline(always)]
fn key_of_goal(heap: &Heap, args: &[Term], arg: usize) -> Key {
    let Some(arg) = args.get(arg).map(|&arg| heap.deref(arg)) else { return WILD };
    match arg.tag() {
        Tag::Ref => WILD,
        Tag::Compound => heap.cell(arg.addr()).0,
        Tag::Boxed => key_of_box(heap.box_at(arg)),
        _ => arg.at(Origin::NONE).0,
    }
}

impl Predicate {
    /// With more clauses than this, a call uses a hash index.
    const LARGE: usize = 64;
    /// An index that leaves more clauses than this is compared with those of other arguments.
    const SELECTIVE: usize = 8;
    const INDEXED_ARGS: usize = 8;
    /// One entry in so many may be `Entry::PURGED`.
    const GAP_RATIO: usize = 128;

    pub(super) fn new(functor: Functor, space: Space, definition: Definition) -> Predicate {
        let (entries, fixed, garbage, indexes) = Default::default();
        Predicate {
            functor,
            space,
            definition,
            entries,
            fixed,
            garbage,
            purged: 0,
            erased_front: 0,
            indexes,
            signature: None,
            dynamic: false,
            multifile: false,
            needs_import: None,
            table: None,
            protected: false,
            held_by: None,
        }
    }

    /// The clauses that are not erased, in order.
    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = ClauseId> {
        self.entries.iter().filter(|entry| entry.erased == u32::MAX).map(|entry| entry.clause)
    }

    /// The clauses from a cursor on, as its call sees them.
    pub fn clauses_from(&self, cursor: Cursor) -> impl Iterator<Item = (ClauseId, i32)> {
        let rest = self.entries.range(self.position(cursor.from)..);
        rest.filter(move |e| e.visible_at(cursor.generation)).map(|e| (e.clause, e.order))
    }

    pub fn clause_count(&self) -> usize {
        self.entries.len() - self.garbage.len() - self.purged
    }

    /// Where the first entry of this order or above is.
    #[inline(always)]
    fn position(&self, order: i32) -> usize {
        let Some(first) = self.entries.front() else { return 0 };
        // Orders are consecutive until a clause is erased.
        let guess = (i64::from(order) - i64::from(first.order)).max(0) as usize;
        if guess == 0 || self.entries.get(guess - 1).is_some_and(|e| e.order + 1 == order) {
            return guess;
        }
        self.entries.partition_point(|entry| entry.order < order)
    }

    pub(super) fn insert(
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
        if self.is_fixed() && !first && self.fixed.len() < Self::LARGE {
            self.fixed.push((first_key, clause));
        }
        if first {
            self.erased_front = 0;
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

    /// Leaves it no clauses. No call to it may be under way.
    pub(super) fn clear(&mut self) {
        (self.entries, self.fixed, self.garbage, self.indexes) = Default::default();
        (self.purged, self.erased_front) = (0, 0);
    }

    /// Whether this clause is one of the predicate's still.
    pub fn has(&self, clause: ClauseId, order: i32) -> bool {
        let entry = self.entries.get(self.position(order));
        entry.is_some_and(|entry| entry.clause == clause && entry.erased == u32::MAX)
    }

    pub(super) fn erase(&mut self, order: i32, generation: u32) {
        let at = self.position(order);
        self.entries[at].erased = generation;
        self.garbage.push(order);
        self.dynamic = true;
        while self.entries.get(self.erased_front).is_some_and(|entry| entry.erased != u32::MAX) {
            self.erased_front += 1;
        }
    }

    /// Drops the erased entries, which no call may see any more.
    pub(super) fn purge(&mut self, templates: &Templates) {
        while let Some(order) = self.garbage.pop() {
            let at = self.position(order);
            self.entries[at].erased = Entry::PURGED;
            self.purged += 1;
            for (arg, index) in self.indexes.iter_mut().enumerate() {
                let key = key_of_head(templates, self.entries[at].head, arg);
                if let Some(index) = index
                    && index.get_mut(&key).is_some_and(|orders| orders.remove(order))
                {
                    index.remove(&key);
                }
            }
        }
        let front = std::mem::take(&mut self.erased_front);
        self.entries.drain(..front);
        self.purged -= front;
        while self.entries.back().is_some_and(|entry| entry.erased == Entry::PURGED) {
            self.entries.pop_back();
            self.purged -= 1;
        }
        // Closing a gap in the middle moves the whole predicate, so many are closed at once.
        if self.purged > self.entries.len() / Self::GAP_RATIO {
            self.entries.retain(|entry| entry.erased != Entry::PURGED);
            self.purged = 0;
        }
    }

    /// The bound argument that leaves the fewest clauses to try.
    fn best_index(&mut self, templates: &Templates, heap: &Heap, args: &[Term]) -> Option<u8> {
        self.indexes.resize(args.len().min(Self::INDEXED_ARGS), None);
        let mut best: Option<(usize, u8)> = None;
        for (arg, index) in self.indexes.iter_mut().enumerate() {
            let key = key_of_goal(heap, args, arg);
            if key == WILD || best.is_some_and(|(left, _)| left <= Self::SELECTIVE) {
                continue;
            }
            let index = index.get_or_insert_with(|| {
                let mut index = Index::with_capacity_and_hasher(self.entries.len(), FxBuildHasher);
                for entry in self.entries.iter().filter(|entry| entry.erased != Entry::PURGED) {
                    add_to_index(&mut index, key_of_head(templates, entry.head, arg), entry.order);
                }
                index
            });
            let left = [key, WILD].iter().filter_map(|key| index.get(key)).map(Orders::len).sum();
            if best.is_none_or(|(least, _)| left < least) {
                best = Some((left, arg as u8));
            }
        }
        best.map(|(_, arg)| arg)
    }

    #[inline(always)]
    fn is_fixed(&self) -> bool {
        self.fixed.len() == self.entries.len() && !self.dynamic
    }

    /// The next clause that the goal could match. Unless `filter`, a small predicate skips none.
    #[inline(always)]
    pub fn ahead(&self, cursor: Cursor, heap: &Heap, args: &[Term], filter: bool) -> Ahead {
        if !self.is_fixed() {
            return self.ahead_in_entries(cursor, heap, args, filter);
        }
        let key = if filter { key_of_goal(heap, args, 0) } else { WILD };
        let from = cursor.from.max(0);
        let mut order = from;
        while let Some(&(first_key, clause)) = self.fixed.get(order as usize) {
            if first_key == key || key == WILD || first_key == WILD {
                return Ahead { skipped: (order - from) as u32, clause: Some((clause, order)) };
            }
            order += 1;
        }
        Ahead { skipped: (order - from) as u32, clause: None }
    }

    #[inline(never)]
    fn ahead_in_entries(&self, cursor: Cursor, heap: &Heap, args: &[Term], filter: bool) -> Ahead {
        if let Some(arg) = cursor.index {
            return self.ahead_by_index(cursor, arg.into(), key_of_goal(heap, args, arg.into()));
        }
        let key = if filter { key_of_goal(heap, args, 0) } else { WILD };
        let (mut skipped, mut at) = (0, self.position(cursor.from));
        while let Some(entry) = self.entries.get(at) {
            if entry.visible_at(cursor.generation) {
                if key == WILD || entry.first_key == WILD || entry.first_key == key {
                    return Ahead { skipped, clause: Some((entry.clause, entry.order)) };
                }
                skipped += 1;
            } else if entry.born > cursor.generation && cursor.from != i32::MIN {
                // What follows was asserted later still.
                break;
            }
            at += 1;
        }
        Ahead { skipped, clause: None }
    }

    fn ahead_by_index(&self, cursor: Cursor, arg: usize, key: Key) -> Ahead {
        let first_with = |key: Key| {
            let orders = self.indexes.get(arg)?.as_ref()?.get(&key)?;
            orders.find_from(cursor.from, |order| {
                self.entries.get(self.position(order)).filter(|e| e.visible_at(cursor.generation))
            })
        };
        let found = [key, WILD].into_iter().filter_map(first_with).min_by_key(|entry| entry.order);
        let clause = found.map(|entry| (entry.clause, entry.order));
        Ahead { skipped: u32::from(self.clauses_from(cursor).next() != clause), clause }
    }
}

impl Program {
    /// A cursor at the first clause, for a call with these arguments.
    #[inline(always)]
    pub fn cursor(&mut self, pred: PredId, heap: &Heap, args: &[Term], indexed: bool) -> Cursor {
        let predicate = &mut self.predicates[pred.0 as usize];
        let large = predicate.clause_count() > Predicate::LARGE && indexed;
        let index = if large { predicate.best_index(&self.templates, heap, args) } else { None };
        let erased = predicate.erased_front.checked_sub(1);
        let from = erased.map_or(i32::MIN, |last| predicate.entries[last].order + 1);
        Cursor { pred, from, generation: self.generation, index }
    }
}
