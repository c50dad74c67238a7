//! Traversals of a whole term, without recursion and without expanding shared subterms.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Addr, Heap, Tag, Templates, Term, TooLarge};

/// Keeps a traversal from visiting shared subterms exponentially often. It records nothing until
/// the traversal is large, so most only pay for a counter.
pub struct Seen<T> {
    visits: u32,
    set: Option<FxHashSet<T>>,
}

impl<T> Default for Seen<T> {
    fn default() -> Self {
        Seen { visits: 0, set: None }
    }
}

impl<T: Hash + Eq> Seen<T> {
    const UNRECORDED_VISITS: u32 = 50_000;

    /// True only if `item` was visited before, so that the walk may skip it.
    #[inline]
    pub fn again(&mut self, item: T) -> bool {
        if self.visits < Self::UNRECORDED_VISITS {
            self.visits += 1;
            return false;
        }
        self.record(item)
    }

    #[cold]
    fn record(&mut self, item: T) -> bool {
        !self.set.get_or_insert_default().insert(item)
    }
}

impl Heap {
    /// The unbound variables of a term, each once, from left to right.
    pub fn variables(&self, term: Term) -> Vec<Term> {
        let (mut found, mut known) = (Vec::new(), FxHashSet::default());
        let (mut todo, mut seen) = (vec![term], Seen::default());
        while let Some(term) = todo.pop() {
            let term = self.deref(term);
            match term.tag() {
                Tag::Ref if known.insert(term.addr()) => found.push(term),
                Tag::Compound if !self.known_ground(term) && !seen.again(term.addr()) => {
                    todo.extend(self.args_at(term).iter().rev());
                }
                _ => {}
            }
        }
        found
    }

    /// Whether `unfolded_cells` is over a limit, in time that grows with the limit alone.
    pub fn is_larger_than(&self, term: Term, limit: usize) -> bool {
        let (mut todo, mut cells) = (vec![term], 0);
        while let Some(term) = todo.pop() {
            let args = self.args(term);
            cells += if args.is_empty() { 0 } else { args.len() + 2 };
            if cells > limit {
                return true;
            }
            todo.extend(args);
        }
        false
    }

    /// The cells that a term's compounds would take with nothing shared.
    #[cold]
    pub fn unfolded_cells(&self, whole: Term) -> usize {
        let mut sizes: FxHashMap<Addr, usize> = FxHashMap::default();
        let size_of = |sizes: &FxHashMap<_, _>, term| match self.deref(term) {
            term if term.tag() == Tag::Compound => sizes.get(&term.addr()).copied(),
            _ => Some(0),
        };
        let mut todo = vec![whole];
        while let Some(term) = todo.pop().map(|term| self.deref(term)) {
            if size_of(&sizes, term).is_some() {
                continue;
            }
            let args = self.args_at(term);
            let add = |sum: usize, &arg| Some(sum.saturating_add(size_of(&sizes, arg)?));
            match args.iter().try_fold(args.len() + 2, add) {
                Some(size) => _ = sizes.insert(term.addr(), size),
                None => todo.extend([term].iter().chain(args)),
            }
        }
        size_of(&sizes, whole).unwrap_or(0)
    }

    /// The term with new variables, as `copy_term/2` makes it.
    pub fn copy(&mut self, term: Term) -> Result<Term, TooLarge> {
        if self.is_ground(term) {
            return Ok(term);
        }
        let mut scratch = Templates::default();
        let stored = scratch.store(self, term)?;
        Ok(scratch.load(self, stored))
    }
}
