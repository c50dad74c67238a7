//! Keeps the levels that a long occurs check cached, where backtracking would undo them.
//!
//! The search is repeated in the state of a choice point. Its results then last as long as that
//! choice point, so a failure-driven loop searches once instead of in every iteration.

use super::{Addr, Heap, Tag, Term};

/// Repeating a search may cost this many times what the original did.
const MAX_COST_FACTOR: u64 = 4;

#[derive(Clone, Default)]
pub(super) struct Redo {
    /// The term's large subterms and then the term. The subterms are listed because the term itself
    /// may be newer than the choice point.
    parts: Vec<Addr>,
    level: u32,
    /// How many more cells may be visited.
    budget: u64,
    /// The cells from this address up have been freed since the search.
    pub intact: Addr,
    /// The value of `Heap::searched` when the repeat was planned.
    planned_at: u64,
}

impl Heap {
    pub(super) fn plan_redo(&mut self, parts: Vec<Addr>, level: u32, visited: u32) {
        let (intact, planned_at) = (self.top(), self.searched);
        // A recorded run can drop these levels only by dropping all levels, so it plans a repeat
        // only after searches have cost several times the size of the heap.
        if self.trail_is_whole
            || planned_at - self.redo.planned_at > MAX_COST_FACTOR * u64::from(intact)
        {
            let budget = MAX_COST_FACTOR * u64::from(visited);
            self.redo = Redo { parts, level, budget, intact, planned_at };
        }
    }

    #[inline(always)]
    pub fn has_redo(&self) -> bool {
        self.redo.budget > 0
    }

    /// Repeats the planned search, if any. An unrecorded run calls this after backtracking to a
    /// choice point and before taking a new mark.
    #[inline(always)]
    pub fn redo_long_search(&mut self) {
        if self.has_redo() {
            self.redo_below(self.top());
        }
    }

    /// Like `redo_long_search` for a recorded run, whose cells at the choice point end at `top`.
    /// Returns whether any level was cached. That is not trailed, so the caller must forget all
    /// levels once they may be out of date.
    pub fn redo_for_good(&mut self, top: Addr) -> bool {
        let start = self.mark();
        self.redo_below(top);
        let has_found = !self.changes_since(start).is_empty();
        self.commit(start, 0);
        has_found
    }

    #[cold]
    fn redo_below(&mut self, top: Addr) {
        let (mut redo, before) = (std::mem::take(&mut self.redo), self.searched);
        redo.parts.retain(|&addr| addr < redo.intact.min(top));
        for &addr in redo.parts.iter().rev() {
            self.cache_levels(Term::new(Tag::Compound, addr.into()), redo.level);
        }
        let spent = self.searched - before + redo.parts.len() as u64;
        redo.budget = if spent == 0 { 0 } else { redo.budget.saturating_sub(spent) };
        self.redo = redo;
    }
}
