//! Questions about a whole term, answered without recursion and without unfolding what it shares.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::{Heap, Tag, Term};

/// Keeps a walk from visiting shared subterms exponentially often. Small walks, which are nearly
/// all of them, pay for a counter only.
pub struct Seen<T> {
    visits: u32,
    set: FxHashSet<T>,
}

impl<T> Default for Seen<T> {
    fn default() -> Self {
        Seen { visits: 0, set: FxHashSet::default() }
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
        !self.set.insert(item)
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
}
