//! An array in two parts: a prefix that copies of a program share, and a private tail whose blocks
//! can be freed and reused.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Blocks up to this size are allocated exactly. Larger sizes are rounded up, by at most an eighth.
const EXACT_SIZES: usize = 16;

#[derive(Clone, Debug)]
pub struct Arena<T> {
    shared: Arc<[T]>,
    own: Vec<T>,
    /// Where the free blocks of each size start.
    free: FxHashMap<usize, Vec<usize>>,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Arena { shared: Arc::default(), own: Vec::new(), free: FxHashMap::default() }
    }
}

fn block_size(length: usize) -> usize {
    match length {
        ..=EXACT_SIZES => length,
        _ => length.next_multiple_of(length.next_power_of_two() / EXACT_SIZES),
    }
}

impl<T> Arena<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.shared.len() + self.own.len()
    }

    pub fn get(&self, at: usize) -> Option<&T> {
        self.shared.get(at).or_else(|| self.own.get(at - self.shared.len()))
    }

    /// The items from this one to the end of its block, and maybe further.
    #[inline(always)]
    pub fn from(&self, at: usize) -> &[T] {
        let shared = &*self.shared;
        if at < shared.len() { &shared[at..] } else { &self.own[at - shared.len()..] }
    }

    /// Like `from`, but mutable. The block must not be shared.
    #[inline(always)]
    pub fn own_from(&mut self, at: usize) -> &mut [T] {
        let first = at - self.shared.len();
        &mut self.own[first..]
    }

    #[inline(always)]
    pub fn items(&self) -> Items<'_, T> {
        Items(&self.shared, &self.own)
    }

    pub fn is_shared(&self, at: usize) -> bool {
        at < self.shared.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.shared.iter().chain(&self.own)
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.own.push(item);
    }

    pub fn truncate(&mut self, length: usize) {
        self.own.truncate(length - self.shared.len());
    }

    pub fn bytes(&self) -> usize {
        self.len() * size_of::<T>()
    }

    /// Frees a block that `settle` made.
    pub fn release(&mut self, start: usize, length: usize) {
        if length > 0 && !self.is_shared(start) {
            self.free.entry(block_size(length)).or_default().push(start);
        }
    }
}

impl<T: Clone> Arena<T> {
    #[inline(always)]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.own.extend_from_slice(items);
    }

    /// Turns the items from `start` on into a block, and moves it into a free block of that size if
    /// there is one. Returns where the block now starts.
    pub fn settle(&mut self, start: usize, padding: &T) -> usize {
        let (first, size) = (start - self.shared.len(), block_size(self.len() - start));
        self.own.resize(first + size, padding.clone());
        let Some(free) = self.free.get_mut(&size).and_then(Vec::pop) else { return start };
        let to = free - self.shared.len();
        let (before, block) = self.own.split_at_mut(first);
        before[to..to + size].clone_from_slice(block);
        self.own.truncate(first);
        free
    }

    /// Moves all items to the shared prefix, so that later clones do not copy them.
    pub fn share(&mut self) {
        if self.own.is_empty() {
            return;
        }
        let own = std::mem::take(&mut self.own);
        self.shared = self.shared.iter().cloned().chain(own).collect();
        self.free.clear();
    }
}

/// A borrowed view of an arena's items, which is faster to index repeatedly.
#[derive(Copy, Clone)]
pub struct Items<'a, T>(&'a [T], &'a [T]);

impl<'a, T> Items<'a, T> {
    #[inline(always)]
    pub fn at(&self, at: usize) -> &'a T {
        self.0.get(at).unwrap_or_else(|| &self.1[at - self.0.len()])
    }
}

impl<T> Index<usize> for Arena<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: usize) -> &T {
        self.items().at(at)
    }
}
