//! Deferred types: a term is known to be well typed, but its type has not been computed.

use super::remembered::{DEFERRED, Remembered, memo_of};
use super::type_cells::Ty;
use crate::term::{Functor, Tag, Term};
use crate::types::Shape;

/// All but `well_typed` and `fits_in_deferred` take dereferenced terms.
impl Remembered<'_> {
    #[inline(always)]
    fn memo(&self, term: Term) -> Ty {
        self.types.heap.cell(memo_of(self.types.heap, term)).remembered_type()
    }

    /// The type that a term remembers, or else `DEFERRED`.
    #[inline(always)]
    pub fn remembered(&self, term: Term) -> Ty {
        let has_memo = matches!(term.tag(), Tag::Ref | Tag::Compound);
        if has_memo && self.types.holds(self.memo(term)) { self.memo(term) } else { DEFERRED }
    }

    /// Whether a variable or a compound is deferred or has a type.
    #[inline(always)]
    pub fn is_checked(&self, term: Term) -> bool {
        self.memo(term) >= self.types.epoch
    }

    /// What a term at a position of type `ty` stores in its memo cell.
    #[inline(always)]
    pub fn memo_for(&self, ty: Ty) -> Ty {
        if ty == DEFERRED { self.types.epoch } else { ty }
    }

    #[inline(always)]
    pub fn may_defer(&self, functor: Functor) -> bool {
        self.lazy && matches!(self.declarations.compound_shape(functor), Shape::Functor(_))
    }

    /// Marks an unbound variable, so that its value is checked when it is bound.
    #[inline(always)]
    pub fn check_variable(&mut self, term: Term) {
        if term.tag() == Tag::Ref && !self.is_checked(term) {
            self.remember(term, self.types.epoch);
        }
    }

    /// Whether a term may be put inside a deferred one. If not, the caller rolls back.
    #[inline]
    pub fn fits_in_deferred(&mut self, term: Term) -> bool {
        self.check_variable(self.types.heap.deref(term));
        self.well_typed(term)
    }

    /// Whether a term certainly has some type. If not, the caller rolls back.
    #[inline(always)]
    pub fn well_typed(&mut self, term: Term) -> bool {
        let term = self.types.heap.deref(term);
        term.tag() != Tag::Compound
            || self.memo(term) >= self.types.epoch + Ty::from(!self.lazy)
            || self.check_deferring(term)
    }

    #[inline(never)]
    fn check_deferring(&mut self, whole: Term) -> bool {
        self.scratch.deferred.clear();
        let mut next = Some(whole);
        while let Some(term) = next {
            let functor = self.types.heap.functor_at(term);
            if !self.may_defer(functor) {
                if self.type_of(term).is_none() {
                    return false;
                }
            } else if !self.is_checked(term) {
                self.remember(term, self.types.epoch);
                for at in (term.addr() + 2..).take(functor.arity as usize) {
                    let arg = self.types.heap.deref(self.types.heap.cell(at));
                    self.check_variable(arg);
                    if arg.tag() == Tag::Compound && !self.is_checked(arg) {
                        self.scratch.deferred.push(arg);
                    }
                }
            }
            next = self.scratch.deferred.pop();
        }
        true
    }
}
