//! The type checks that strict mode makes while a goal is unified with a head.
//!
//! Each position in the goal has a type, or its type is deferred, as `remembered` explains. These
//! checks cover the common steps. For any other they answer `InDoubt`, and the caller starts again
//! with types and terms in separate stages.

use super::remembered::{DEFERRED, Remembered};
use super::terms::{Stopped, Walked, unify};
use super::type_cells::Ty;
use super::type_checker::{FieldTypes, TypeChecker};
use crate::term::{Functor, Heap, Tag, Templates, Term};
use crate::types::{Shape, TypeName};

pub(super) struct StrictChecker<'a> {
    /// Its scratch buffers hold the types of the head's variables.
    known: Remembered<'a>,
    has_signature: bool,
    /// A variable of the goal may have been bound.
    has_bound: bool,
}

fn or_doubt<T>(found: Option<T>) -> Walked<T> {
    found.ok_or(Stopped::InDoubt)
}

impl<'a> StrictChecker<'a> {
    #[inline(always)]
    pub fn new(known: Remembered<'a>, has_signature: bool) -> Self {
        StrictChecker { known, has_signature, has_bound: false }
    }

    /// The type of a term at a position of type `ty`. It may still be deferred.
    #[inline(always)]
    fn type_at(&self, term: Term, ty: Ty) -> Ty {
        if ty == DEFERRED { self.known.remembered(term) } else { ty }
    }

    /// `ty`, or the term's type if `ty` is deferred.
    #[inline(always)]
    fn force_type(&mut self, term: Term, ty: Ty) -> Walked<Ty> {
        if ty != DEFERRED {
            return Ok(ty);
        }
        self.known.typed_open_constant = false;
        let ty = self.known.type_of(term);
        // A `[]` that replaced a variable must have that variable's type, which is no longer known.
        or_doubt(ty.filter(|_| !(self.has_bound && self.known.typed_open_constant)))
    }

    /// Makes `ty` the type of a compound. A list's tail has the list's own type, one cell back.
    #[inline(always)]
    fn fields(&mut self, functor: Functor, ty: Ty) -> Walked<FieldTypes> {
        let (name, stride) = match self.known.declarations.compound_shape(functor) {
            Shape::List => (TypeName::LIST, -1),
            Shape::Functor(name) => (name, 1),
            _ => return Err(Stopped::InDoubt),
        };
        Ok(FieldTypes { first: or_doubt(self.known.types.shape(ty, name))? + 1, stride })
    }
}

impl TypeChecker for StrictChecker<'_> {
    #[inline(always)]
    fn heap(&mut self) -> &mut Heap {
        self.known.types.heap
    }

    /// With a signature, this is the type that `conforms` found.
    #[inline(always)]
    fn argument_type(&self, arg: usize) -> Ty {
        if self.has_signature { self.known.scratch.args[arg] } else { DEFERRED }
    }

    #[inline(always)]
    fn set_slot_type(&mut self, slot: usize, ty: Ty) {
        self.known.scratch.slots[slot] = ty;
    }

    #[inline(never)]
    fn unify_with_slot(&mut self, slot: usize, value: Term, term: Term, ty: Ty) -> Walked<()> {
        let [value, term] = [value, term].map(|term| self.known.types.heap.deref(term));
        let (mut own, mut ty) =
            (self.type_at(value, self.known.scratch.slots[slot]), self.type_at(term, ty));
        let takes_any = |var: Term, ty, other: Term| {
            ty == DEFERRED && var.tag() == Tag::Ref && other.tag() != Tag::Ref
        };
        let is_free = takes_any(value, own, term) || takes_any(term, ty, value);
        if !is_free && (own == DEFERRED || ty == DEFERRED) {
            if term.tag() != Tag::Ref && value.tag() != Tag::Ref {
                // Most such unifications fail, and then need no types.
                let mark = self.heap().mark();
                unify(self.heap(), value, term).walked()?;
                self.heap().rollback_to(mark);
            }
            (own, ty) = (self.force_type(value, own)?, self.force_type(term, ty)?);
            self.known.scratch.slots[slot] = own;
        }
        unify(self.heap(), value, term).walked()?;
        self.has_bound |= !value.same(term);
        or_doubt((is_free || self.known.types.unify(own, ty)).then_some(()))
    }

    #[inline(always)]
    fn type_to_bind(&self, term: Term, ty: Ty) -> Ty {
        self.type_at(term, ty)
    }

    #[inline(always)]
    fn note_binding(&mut self) {
        self.has_bound = true;
    }

    #[inline(always)]
    fn open_compound(&mut self, term: Term, functor: Functor, ty: Ty) -> Walked<FieldTypes> {
        match self.type_at(term, ty) {
            DEFERRED if self.known.is_checked(term) => Ok(FieldTypes::DEFERRED),
            DEFERRED => Err(Stopped::InDoubt),
            ty => self.fields(functor, ty),
        }
    }

    #[inline(always)]
    fn new_compound(&mut self, functor: Functor, ty: Ty) -> Walked<(FieldTypes, Term)> {
        let fields = if ty == DEFERRED && self.known.may_defer(functor) {
            FieldTypes::DEFERRED
        } else {
            let ty = if ty == DEFERRED { self.known.types.var() } else { ty };
            self.fields(functor, ty)?
        };
        let own_type = fields.first.saturating_sub(1);
        Ok((fields, Term::NO_MEMO.remembering(self.known.memo_for(own_type))))
    }

    #[inline(always)]
    fn new_variable(&self, ty: Ty) -> Ty {
        self.known.memo_for(ty)
    }

    #[inline(always)]
    fn check_slot(&mut self, slot: usize, value: Term, ty: Ty) -> Walked<()> {
        if ty == DEFERRED {
            self.known.check_variable(value);
            return Ok(());
        }
        let own = self.force_type(value, self.known.scratch.slots[slot])?;
        self.known.scratch.slots[slot] = own;
        or_doubt(self.known.types.unify(own, ty).then_some(()))
    }

    #[inline(always)]
    fn check_constant(&mut self, constant: Term, ty: Ty) -> Walked<()> {
        if ty == DEFERRED {
            return Ok(());
        }
        let shape = self.known.shape_of(constant);
        or_doubt(self.known.types.symbol(shape, ty).map(|_| ()))
    }

    #[cold]
    fn check_whole(&mut self, templates: &Templates, template: Term, ty: Ty) -> Walked<()> {
        let shape = self.known.declarations.shape(templates.view(template));
        let fits = template.tag() == Tag::Boxed
            && (ty == DEFERRED || self.known.types.symbol(shape, ty).is_some());
        or_doubt(fits.then_some(()))
    }
}
