//! Questions about a whole term, answered without recursion and without unfolding what it shares.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Addr, Heap, Tag, Term};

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
    /// Whether a dereferenced compound is remembered to be ground.
    #[inline(always)]
    fn known_ground(&self, compound: Term) -> bool {
        self.cell(compound.addr() + 1).has(Term::GROUND)
    }

    /// Whether the variable at `var` stands in a dereferenced compound.
    #[inline]
    pub fn occurs(&mut self, var: Addr, compound: Term) -> bool {
        let oldest = if var >= self.sealed { self.sealed } else { 0 };
        if compound.addr() < oldest || self.known_ground(compound) {
            return false;
        }
        for &arg in self.args_at(compound) {
            let arg = self.deref(arg);
            match arg.tag() {
                Tag::Ref if arg.addr() == var => return true,
                Tag::Compound if arg.addr() >= oldest && !self.known_ground(arg) => {
                    return self.find_var(compound, oldest, |found| found == var);
                }
                _ => {}
            }
        }
        false
    }

    pub fn is_ground(&mut self, term: Term) -> bool {
        let term = self.deref(term);
        match term.tag() {
            Tag::Compound => self.known_ground(term) || !self.find_var(term, 0, |_| true),
            tag => tag != Tag::Ref,
        }
    }

    /// Searches the subterms from `oldest` up for a variable, and remembers those that have none.
    fn find_var(&mut self, compound: Term, oldest: Addr, wanted: impl Fn(Addr) -> bool) -> bool {
        let mut seen = Seen::default();
        // Each open compound, its next argument, and whether it is ground so far.
        let mut open: SmallVec<[(Term, u32, bool); 16]> = smallvec![(compound, 0, true)];
        while let Some((term, next, ground)) = open.last_mut() {
            let Some(&arg) = self.args_at(*term).get(*next as usize) else {
                let (memo, ground) = (term.addr() + 1, *ground);
                open.pop();
                if ground {
                    self.set(memo, Term(self.cell(memo).0 | Term::GROUND));
                } else if let Some(parent) = open.last_mut() {
                    parent.2 = false;
                }
                continue;
            };
            *next += 1;
            let arg = self.deref(arg);
            match arg.tag() {
                Tag::Ref if wanted(arg.addr()) => return true,
                Tag::Ref => *ground = false,
                Tag::Compound if self.known_ground(arg) => {}
                Tag::Compound if arg.addr() < oldest || seen.again(arg.addr()) => *ground = false,
                Tag::Compound => open.push((arg, 0, true)),
                _ => {}
            }
        }
        false
    }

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
