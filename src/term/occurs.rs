//! The occurs check, and the cache that keeps it from searching the same term twice.
//!
//! Each variable has a *level*, initially 0, and a compound may cache the lowest level of its
//! variables. A variable cannot occur in a compound of a higher level. A long search raises the
//! variables that it passes above the one that it looks for, so the next search skips that term. A
//! ground term has the highest level. Binding a variable raises the variables in its value to its
//! own level.

use smallvec::{SmallVec, smallvec};

use super::{Addr, Change, Heap, Seen, Tag, Term};

/// A variable's level is in its cell, beside its flags.
const LEVEL_SHIFT: u32 = 30;
const TOP_LEVEL: u32 = 3;
const GROUND: u32 = TOP_LEVEL + 1;
/// The low half of a memo word holds its tag, then a level, then the era in which the level was
/// cached.
const MEMO_SHIFT: u32 = 3;
const ERA: u32 = 1 << 6;
/// Once this era is reached, no more levels are cached.
const LAST_ERA: u32 = (1 << 31) - ERA;
pub(super) const FIRST_ERA: u32 = Term::NO_MEMO.0 as u32 & !7;

/// A search raises a variable only after `SHORT_SEARCH` cells, and only if it is at least `SHALLOW`
/// deep or in a compound of more than `NARROW` arguments. The others include the open end of a list
/// or a tree, which is likely to be bound next.
const SHORT_SEARCH: u32 = 32;
const SHALLOW: usize = 3;
const NARROW: u32 = 8;
/// The results of a search of more cells than this are worth keeping through backtracking.
const LONG_SEARCH: u32 = 256;
/// A search notes about one subterm for each `CELLS_PER_PART` cells, in case it must be repeated
/// (see `redo`).
const CELLS_PER_PART: u32 = 64;

impl Term {
    /// The level of an unbound cell.
    #[inline(always)]
    pub const fn level(self) -> u32 {
        self.0 as u32 >> LEVEL_SHIFT
    }

    /// The cell for a new variable inside the value of the variable whose cell is `self`.
    #[inline(always)]
    pub const fn inside(self) -> Term {
        Term(self.0 & (TOP_LEVEL as u64) << LEVEL_SHIFT | Term::INNER | Tag::Unbound as u64)
    }
}

/// A compound that is being searched.
struct SearchFrame {
    addr: Addr,
    next: u32,
    arity: u32,
    least: u32,
    /// The number of cells outside the noted parts that were visited before this compound.
    outside_parts: u32,
}

impl Heap {
    /// Whether a dereferenced compound is known to have no variable of this level or below.
    #[inline(always)]
    fn is_above(&self, compound: Term, level: u32) -> bool {
        self.cell(compound.addr() + 1).0 as u32 >= self.era + ((level + 1) << MEMO_SHIFT)
    }

    #[inline(always)]
    pub(super) fn known_ground(&self, compound: Term) -> bool {
        self.is_above(compound, TOP_LEVEL)
    }

    /// Marks an unbound variable as inside a compound, and raises its level to at least `level`.
    #[inline(always)]
    pub fn raise(&mut self, var: Addr, level: u32) {
        let cell = &mut self.cells[var as usize];
        cell.0 |= Term::INNER;
        if cell.level() < level {
            cell.0 += u64::from(level - cell.level()) << LEVEL_SHIFT;
        }
    }

    /// Must be called before an argument of a compound is replaced by a term with variables.
    pub fn forget_levels(&mut self, compound: Term) {
        // The enclosing terms cannot be found from here, so all cached levels are dropped.
        if self.is_above(compound, 0) {
            self.forget_all_levels();
        }
    }

    pub fn forget_all_levels(&mut self) {
        self.era = (self.era + ERA).min(LAST_ERA);
    }

    /// Caches in a compound what a search for a variable of this level finds.
    pub(super) fn cache_levels(&mut self, compound: Term, level: u32) {
        if !self.is_above(compound, level) {
            self.search(compound, 0, level, |_| false);
        }
    }

    /// Whether the variable at `var` occurs in the dereferenced compound that it is about to be
    /// bound to.
    #[inline(always)]
    pub fn occurs(&mut self, var: Addr, compound: Term) -> bool {
        let level = self.cell(var).level();
        let oldest = if var >= self.sealed && level == 0 { self.sealed } else { 0 };
        compound.addr() >= oldest
            && !self.is_above(compound, level)
            && self.search(compound, oldest, level, |found| found == var)
    }

    pub fn is_ground(&mut self, term: Term) -> bool {
        let term = self.deref(term);
        match term.tag() {
            Tag::Compound => self.known_ground(term) || !self.search(term, 0, TOP_LEVEL, |_| true),
            tag => tag != Tag::Ref,
        }
    }

    fn search_frame(&self, compound: Term, outside_parts: u32) -> SearchFrame {
        SearchFrame {
            addr: compound.addr(),
            next: 0,
            arity: self.functor_at(compound).arity,
            least: GROUND,
            outside_parts,
        }
    }

    /// Searches the subterms from address `oldest` up for a variable of this level that satisfies
    /// `is`, and caches the levels that it finds.
    #[inline(never)]
    fn search(&mut self, whole: Term, oldest: Addr, level: u32, is: impl Fn(Addr) -> bool) -> bool {
        let (mut seen, mut visited, trail) = (Seen::default(), 0_u32, self.trail.len());
        let (mut low, mut high) = (whole.addr(), whole.addr());
        let (mut top, mut ancestors): (_, SmallVec<[SearchFrame; 16]>) =
            (self.search_frame(whole, 0), smallvec![]);
        let (mut parts, mut in_parts) = (Vec::new(), 0);
        loop {
            if top.next == top.arity {
                let SearchFrame { addr, least, arity, .. } = top;
                (low, high) = (low.min(addr), high.max(addr + 2 + arity));
                if least > level {
                    self.remember_level(addr + 1, least);
                }
                let Some(parent) = ancestors.pop() else { break };
                if visited - in_parts - top.outside_parts >= CELLS_PER_PART {
                    parts.push(addr);
                    in_parts = visited - top.outside_parts;
                }
                top = SearchFrame { least: parent.least.min(least), ..parent };
                continue;
            }
            let mut arg = self.cell(top.addr + 2 + top.next);
            (top.next, visited) = (top.next + 1, visited.saturating_add(1));
            while arg.tag() == Tag::Ref {
                (low, high) = (low.min(arg.addr()), high.max(arg.addr()));
                let value = self.cell(arg.addr());
                if value.tag() != Tag::Unbound {
                    arg = value;
                    continue;
                }
                if is(arg.addr()) {
                    self.searched += u64::from(visited);
                    return true;
                }
                let far =
                    visited > SHORT_SEARCH && (ancestors.len() >= SHALLOW || top.arity > NARROW);
                self.raise(arg.addr(), (level + u32::from(far)).min(TOP_LEVEL));
                top.least = top.least.min(self.cell(arg.addr()).level());
                break;
            }
            if arg.tag() != Tag::Compound {
            } else if self.is_above(arg, level) {
                (low, high) = (low.min(arg.addr()), high.max(arg.addr() + 1));
                let memo = self.cell(arg.addr() + 1).0 as u32;
                top.least = top.least.min((memo % ERA) >> MEMO_SHIFT);
            } else if arg.addr() < oldest || seen.again(arg.addr()) {
                top.least = level;
            } else {
                ancestors
                    .push(std::mem::replace(&mut top, self.search_frame(arg, visited - in_parts)));
            }
        }
        self.searched += u64::from(visited);
        if visited > LONG_SEARCH {
            // If backtracking cannot change the term, the cached levels need not be trailed.
            let is_outside_term = |change: &Change| !(low..=high).contains(&{ change.addr });
            let is_cheap = self.trail_is_whole && trail / 8 < visited as usize;
            if is_cheap && self.trail[..trail].iter().all(is_outside_term) {
                self.trail.truncate(trail);
            } else {
                parts.push(whole.addr());
                self.plan_redo(parts, level, visited);
            }
        }
        false
    }

    #[inline(always)]
    fn remember_level(&mut self, memo: Addr, level: u32) {
        if self.era < LAST_ERA {
            let known = u64::from(self.era + (level << MEMO_SHIFT));
            self.set(
                memo,
                Term(Term::NO_MEMO.0 | known).remembering(self.cell(memo).remembered_type()),
            );
        }
    }
}
