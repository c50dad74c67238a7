//! The hooks through which the walk over a head checks types, or checks nothing.

use super::remembered::DEFERRED;
use super::terms::{Walked, unify};
use super::type_cells::Ty;
use crate::term::{Functor, Heap, Templates, Term};

/// The types of a compound's arguments, which lie at equal distances on the heap.
#[derive(Copy, Clone)]
pub(super) struct FieldTypes {
    pub first: Ty,
    pub stride: i32,
}

impl FieldTypes {
    pub const DEFERRED: FieldTypes = FieldTypes { first: DEFERRED, stride: 0 };

    #[inline(always)]
    pub fn of(self, arg: u32) -> Ty {
        self.first.wrapping_add_signed(self.stride * arg as i32)
    }
}

/// What the walk checks beside the terms. The default methods check nothing. Terms are
/// dereferenced, and `ty` is the type that is expected at the current position.
pub(super) trait TypeChecker {
    fn heap(&mut self) -> &mut Heap;

    /// The type that is expected of one of the goal's arguments.
    #[inline(always)]
    fn argument_type(&self, _arg: usize) -> Ty {
        DEFERRED
    }

    /// Gives one of the head's variables its type, at its first occurrence.
    #[inline(always)]
    fn set_slot_type(&mut self, _slot: usize, _ty: Ty) {}

    /// Unifies a term with the value of a head's variable, at a later occurrence.
    #[inline(always)]
    fn unify_with_slot(&mut self, _slot: usize, value: Term, term: Term, _ty: Ty) -> Walked<()> {
        unify(self.heap(), value, term).walked()
    }

    /// The type of a goal's term that is about to be bound or unified with a part of the head.
    #[inline(always)]
    fn type_to_bind(&self, _term: Term, _ty: Ty) -> Ty {
        DEFERRED
    }

    /// Called after a variable of the goal may have been bound.
    #[inline(always)]
    fn note_binding(&mut self) {}

    /// The types of the arguments of a goal's compound that has the head's functor.
    #[inline(always)]
    fn open_compound(&mut self, _term: Term, _functor: Functor, _ty: Ty) -> Walked<FieldTypes> {
        Ok(FieldTypes::DEFERRED)
    }

    /// The types of the arguments of a compound that is being built, and its memo cell.
    #[inline(always)]
    fn new_compound(&mut self, _functor: Functor, _ty: Ty) -> Walked<(FieldTypes, Term)> {
        Ok((FieldTypes::DEFERRED, Term::NO_MEMO))
    }

    /// The type that a new variable remembers.
    #[inline(always)]
    fn new_variable(&self, _ty: Ty) -> Ty {
        DEFERRED
    }

    /// Checks the value of a head's variable, which goes into a compound that is being built.
    #[inline(always)]
    fn check_slot(&mut self, _slot: usize, _value: Term, _ty: Ty) -> Walked<()> {
        Ok(())
    }

    /// Checks an atom or a small integer of the head.
    #[inline(always)]
    fn check_constant(&mut self, _constant: Term, _ty: Ty) -> Walked<()> {
        Ok(())
    }

    /// Checks a part of the head that is built as a whole: a boxed constant, or a deep compound.
    #[inline(always)]
    fn check_whole(&mut self, _templates: &Templates, _template: Term, _ty: Ty) -> Walked<()> {
        Ok(())
    }
}

/// A bare heap unifies without types.
impl TypeChecker for Heap {
    #[inline(always)]
    fn heap(&mut self) -> &mut Heap {
        self
    }
}
