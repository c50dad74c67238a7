//! `dif/2`: pairs of terms that must never become identical.

use super::Machine;
use crate::term::{Mark, Root, Tag, Term, atoms};
use crate::unify::{Unified, unify};

enum Difference {
    Certain,
    Open,
    None,
}

impl Machine {
    /// Whether the terms may still differ. If it is too early to say, later bindings are watched.
    pub(super) fn add_dif(&mut self, left: Term, right: Term) -> bool {
        match self.difference(left, right) {
            Difference::Open => {
                let pair = self.heap.compound(atoms::MINUS, &[left, right]);
                let difs = self.heap.cons(pair, self.heap.root(Root::Difs));
                self.heap.set_root(Root::Difs, difs);
                true
            }
            settled => matches!(settled, Difference::Certain),
        }
    }

    /// Whether every `dif/2` still holds after the bindings since `mark`.
    #[inline(always)]
    pub(super) fn difs_hold(&mut self, mark: Mark) -> bool {
        self.heap.root(Root::Difs) == Term::NIL || self.recheck_difs(mark)
    }

    /// The pairs that are still open, oldest first.
    pub fn open_difs(&self) -> Vec<[Term; 2]> {
        let pairs = self.heap.list_items(self.heap.root(Root::Difs)).0.into_iter().rev();
        pairs.filter_map(|pair| self.heap.unpack(pair, atoms::MINUS)).collect()
    }

    fn recheck_difs(&mut self, mark: Mark) -> bool {
        let woken = self.heap.changes_since(mark).iter().any(|&change| {
            let old = change.old;
            old.tag() == Tag::Unbound
                && old.has(Term::WATCHED)
                && self.heap.cell(change.addr).tag() != Tag::Unbound
        });
        if !woken {
            return true;
        }
        let mut pairs = self.heap.list_items(self.heap.root(Root::Difs)).0;
        let (before, mut holds) = (pairs.len(), true);
        pairs.retain(|&pair| {
            let Some([left, right]) = self.heap.unpack(pair, atoms::MINUS) else { return false };
            let difference = self.difference(left, right);
            holds &= !matches!(difference, Difference::None);
            matches!(difference, Difference::Open)
        });
        if holds && pairs.len() < before {
            let open = self.heap.list(&pairs);
            self.heap.set_root(Root::Difs, open);
        }
        holds
    }

    /// Also watches the variables that would have to be bound for the terms to become identical.
    fn difference(&mut self, left: Term, right: Term) -> Difference {
        let mark = self.heap.mark();
        let unified = unify(&mut self.heap, left, right);
        let mut vars: smallvec::SmallVec<[_; 4]> = smallvec::SmallVec::new();
        for &change in self.heap.changes_since(mark) {
            if { change.old }.tag() == Tag::Unbound {
                let value = self.heap.cell(change.addr);
                vars.push(change.addr);
                vars.extend((value.tag() == Tag::Ref).then(|| value.addr()));
            }
        }
        self.heap.rollback_to(mark);
        if unified != Unified::Yes {
            return Difference::Certain;
        }
        for &var in &vars {
            let cell = self.heap.cell(var);
            if !cell.has(Term::WATCHED) {
                self.heap.set(var, Term(cell.0 | Term::WATCHED));
            }
        }
        if vars.is_empty() { Difference::None } else { Difference::Open }
    }
}
