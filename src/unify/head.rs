//! Unification of a goal with a clause's head in one walk over the head, which builds only the
//! parts that meet a variable and, if `TYPED`, checks the remembered types on its way.
//!
//! The goal's types are taken before anything is bound, so the order of the walk does not matter.
//! It covers the common steps; on anything else it gives up, and `remembered` starts afresh.

use super::terms::{Unified, bind, unify, unify_simple};
use super::type_cells::{Ty, TypeCells};
use crate::term::{Heap, Tag, Templates, Term};
use crate::types::{Declarations, Shape};

/// Past this depth a head is built and unified as a term, which needs no recursion.
const MAX_DEPTH: u32 = 32;

/// Why a walk stopped.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum Stopped {
    TermsDiffer,
    /// The types may differ, or the step is of a kind that this walk does not type.
    InDoubt,
}

type Walked<T> = Result<T, Stopped>;

pub(super) struct HeadWalk<'a, const TYPED: bool> {
    pub types: TypeCells<'a>,
    pub declarations: &'a Declarations,
    pub templates: &'a Templates,
    /// The values of the head's variables, which start unset, and their types.
    pub slots: &'a mut [Term],
    pub slot_types: &'a mut [Ty],
    /// The occurs check refused a binding. The walk goes on, to see whether Prolog's would succeed.
    pub cyclic: bool,
}

impl<const TYPED: bool> HeadWalk<'_, TYPED> {
    #[inline(always)]
    fn heap(&mut self) -> &mut Heap {
        self.types.heap
    }

    #[inline(always)]
    fn went(&mut self, unified: Unified) -> Walked<()> {
        match unified {
            Unified::Yes => Ok(()),
            Unified::No => Err(Stopped::TermsDiffer),
            Unified::Cyclic => {
                self.cyclic = true;
                Ok(())
            }
        }
    }

    /// Unifies a term of type `ty` with a part of the head.
    #[inline(always)]
    pub fn meet(&mut self, term: Term, template: Term, ty: Ty, depth: u32) -> Walked<()> {
        let term = self.heap().deref(term);
        match template.tag() {
            Tag::Ref => {
                let slot = template.addr() as usize;
                let known = self.slots[slot];
                if known == Term::UNSET {
                    self.fill(slot, term, ty);
                    return Ok(());
                }
                let unified = unify(self.heap(), known, term);
                self.went(unified)?;
                self.same_type(slot, ty)
            }
            Tag::Atom | Tag::Int => {
                let unified = unify_simple(self.heap(), term, template);
                self.went(unified)?;
                self.constant(template, ty)
            }
            _ => self.meet_structure(term, template, ty, depth),
        }
    }

    /// Gives a variable that occurs once in the head its value. Its type is of no account.
    #[inline(always)]
    pub fn take(&mut self, term: Term, variable: Term) {
        self.slots[variable.addr() as usize] = self.types.heap.deref(term);
    }

    fn meet_structure(&mut self, term: Term, template: Term, ty: Ty, depth: u32) -> Walked<()> {
        if term.tag() == Tag::Ref {
            let built = self.build_structure(template, ty, depth)?;
            let bound = bind(self.heap(), term, built);
            return self.went(bound);
        }
        if template.tag() == Tag::Boxed || depth == MAX_DEPTH {
            return self.meet_as_term(term, template, ty);
        }
        let templates = self.templates;
        if term.tag() != Tag::Compound
            || self.heap().cell(term.addr()) != templates.header_at(template)
        {
            return Err(Stopped::TermsDiffer);
        }
        let (first, stride) = self.fields(template, ty)?;
        for (at, &inner) in (0..).zip(templates.args(template)) {
            let arg = self.heap().cell(term.addr() + 2 + at);
            self.meet(arg, inner, first.wrapping_add_signed(stride * at as i32), depth + 1)?;
        }
        Ok(())
    }

    #[cold]
    fn meet_as_term(&mut self, term: Term, template: Term, ty: Ty) -> Walked<()> {
        let built = self.build_whole(template, ty)?;
        let unified = unify(self.heap(), term, built);
        self.went(unified)
    }

    /// Builds a part of the head as a term of type `ty`, to stand inside a compound.
    #[inline(always)]
    fn build(&mut self, template: Term, ty: Ty, depth: u32) -> Walked<Term> {
        match template.tag() {
            Tag::Ref => {
                let slot = template.addr() as usize;
                let known = self.slots[slot];
                if known == Term::UNSET {
                    let var = self.heap().inner_var(template.origin(), if TYPED { ty } else { 0 });
                    self.fill(slot, var, ty);
                    return Ok(var);
                }
                self.same_type(slot, ty)?;
                Ok(self.heap().enclose(known))
            }
            Tag::Atom | Tag::Int => self.constant(template, ty).map(|()| template),
            _ => self.build_structure(template, ty, depth),
        }
    }

    fn build_structure(&mut self, template: Term, ty: Ty, depth: u32) -> Walked<Term> {
        if template.tag() == Tag::Boxed || depth == MAX_DEPTH {
            return self.build_whole(template, ty);
        }
        let templates = self.templates;
        let (first, stride) = self.fields(template, ty)?;
        let memo = Term::NO_MEMO.remembering(if TYPED { first - 1 } else { 0 });
        let (header, args) = (templates.header_at(template), templates.args(template));
        let addr = if let &[left, right] = args {
            let left = self.build(left, first, depth + 1)?;
            let right = self.build(right, first.wrapping_add_signed(stride), depth + 1)?;
            self.heap().push_all([header, memo, left, right])
        } else {
            let addr = self.heap().push_all([header, memo]);
            args.iter().for_each(|_| _ = self.heap().push(Term::NIL));
            for (at, &arg) in (0..).zip(args) {
                let arg = self.build(arg, first + at, depth + 1)?;
                self.heap().replace(addr + 2 + at, arg);
            }
            addr
        };
        Ok(template.with_payload(addr.into()))
    }

    #[cold]
    fn build_whole(&mut self, template: Term, ty: Ty) -> Walked<Term> {
        if TYPED {
            let Shape::Base(name) = self.declarations.shape(self.templates.view(template)) else {
                return Err(Stopped::InDoubt);
            };
            self.types
                .shape(ty, name)
                .filter(|_| template.tag() == Tag::Boxed)
                .ok_or(Stopped::InDoubt)?;
        }
        Ok(self.templates.build(self.types.heap, template, self.slots))
    }

    #[inline(always)]
    fn fill(&mut self, slot: usize, value: Term, ty: Ty) {
        self.slots[slot] = value;
        if TYPED {
            self.slot_types[slot] = ty;
        }
    }

    #[inline(always)]
    fn same_type(&mut self, slot: usize, ty: Ty) -> Walked<()> {
        if !TYPED || self.types.unify(self.slot_types[slot], ty) {
            Ok(())
        } else {
            Err(Stopped::InDoubt)
        }
    }

    #[inline(always)]
    fn constant(&mut self, constant: Term, ty: Ty) -> Walked<()> {
        if !TYPED {
            return Ok(());
        }
        let shape = match constant.as_atom() {
            Some(name) => self.declarations.atom_shape(name),
            None => self.declarations.integer_shape(constant.small_value()),
        };
        self.types.symbol(shape, ty).map(|_| ()).ok_or(Stopped::InDoubt)
    }

    /// Makes `ty` the type of a compound, and gives the type of its first argument with the
    /// distance to the next one's. A list's tail has the list's own type, one cell back.
    #[inline(always)]
    fn fields(&mut self, compound: Term, ty: Ty) -> Walked<(Ty, i32)> {
        if !TYPED {
            return Ok((0, 0));
        }
        let (shape, stride) =
            match self.declarations.compound_shape(self.templates.functor_at(compound)) {
                shape @ Shape::List => (shape, -1),
                shape @ Shape::Functor(_) => (shape, 1),
                _ => return Err(Stopped::InDoubt),
            };
        let ty = self.types.shape(ty, shape.name()).ok_or(Stopped::InDoubt)?;
        Ok((ty + 1, stride))
    }
}
