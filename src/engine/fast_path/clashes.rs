//! Which clauses of a predicate a goal's symbol makes wrong, remembered from call to call.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::program::{Candidates, ClauseId};
use crate::term::{Origin, Term};

const ROWS: usize = 1024;

/// A symbol in the first argument that tells a predicate's clauses apart.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub(super) struct Asked {
    /// A record frees no clause, so this one stands for the predicate as it is.
    pub last_clause: ClauseId,
    pub symbol: Term,
    /// Lenient mode judges a term by where it was written.
    pub origin: Origin,
}

/// Each answer stays until another takes its row.
#[derive(Default)]
pub struct Clashes(Vec<Option<(Asked, Candidates)>>);

impl Clashes {
    #[inline(always)]
    pub(super) fn get_or(&mut self, asked: Asked, find: impl FnOnce() -> Candidates) -> Candidates {
        if self.0.is_empty() {
            self.0.resize(ROWS, None);
        }
        let hash = FxBuildHasher.hash_one(asked);
        match &mut self.0[hash as usize % ROWS] {
            Some((known, wrong)) if *known == asked => *wrong,
            row => row.insert((asked, find())).1,
        }
    }
}
