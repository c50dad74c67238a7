//! Keeping what a long occurs check has found, where backtracking would undo it.
//!
//! The search is made again in the state of a choice. Its findings then last as long as that choice
//! does, so a failure-driven loop searches once and not in every round.

use super::{Addr, Heap, Tag, Term};

/// Keeping the findings may cost this many times what the search did.
const FACTOR: u64 = 4;

#[derive(Clone, Default)]
pub(super) struct Redo {
    /// The term's large parts and then the term, since it may itself be newer than the choice.
    parts: Vec<Addr>,
    level: u32,
    /// How many more cells may be looked at.
    credit: u64,
    /// The cells from here up were freed since.
    pub intact: Addr,
    /// What `Heap::searched` was when it was planned.
    planned_at: u64,
}

impl Heap {
    pub(super) fn plan_redo(&mut self, parts: Vec<Addr>, level: u32, visited: u32) {
        let (intact, planned_at) = (self.top(), self.searched);
        // A record drops such findings with all others, so as much must have been spent already.
        if self.trail_is_whole || planned_at - self.redo.planned_at > FACTOR * u64::from(intact) {
            let credit = FACTOR * u64::from(visited);
            self.redo = Redo { parts, level, credit, intact, planned_at };
        }
    }

    #[inline(always)]
    pub fn has_redo(&self) -> bool {
        self.redo.credit > 0
    }

    /// For a search without a record that has gone back to a choice, before it marks the heap anew.
    #[inline(always)]
    pub fn redo_long_search(&mut self) {
        if self.has_redo() {
            self.redo_below(self.top());
        }
    }

    /// The same for a record, whose cells at the choice end at `top`. Says whether anything was
    /// found: nothing undoes that, so all levels must be forgotten once it may no longer hold.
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
            self.learn(Term::new(Tag::Compound, addr.into()), redo.level);
        }
        let spent = self.searched - before + redo.parts.len() as u64;
        redo.credit = if spent == 0 { 0 } else { redo.credit.saturating_sub(spent) };
        self.redo = redo;
    }
}
