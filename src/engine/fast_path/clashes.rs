//! A cache of the clauses whose heads have a type clash with the symbol in a goal's argument.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::program::{Candidates, ClauseId};
use crate::term::{Origin, Term};

const ROWS: usize = 1024;

/// A predicate, and the symbol that a goal has in the predicate's first indexed argument.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub(super) struct ClashKey {
    /// A recorded run frees no clause, so the last one identifies this version of the predicate.
    pub last_clause: ClauseId,
    pub symbol: Term,
    /// Lenient mode judges a term by where it was written.
    pub origin: Origin,
}

/// A direct-mapped cache: an entry stays until another key hashes to its row.
#[derive(Default)]
pub struct Clashes(Vec<Option<(ClashKey, Candidates)>>);

impl Clashes {
    #[inline(always)]
    pub(super) fn get_or(
        &mut self,
        key: ClashKey,
        find: impl FnOnce() -> Candidates,
    ) -> Candidates {
        if self.0.is_empty() {
            self.0.resize(ROWS, None);
        }
        let hash = FxBuildHasher.hash_one(key);
        match &mut self.0[hash as usize % ROWS] {
            Some((known, wrong)) if *known == key => *wrong,
            row => row.insert((key, find())).1,
        }
    }
}
