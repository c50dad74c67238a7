//! Unification of a goal with a clause's head, in one walk over the head. Only the parts of the
//! head that meet an unbound variable are built.
//!
//! The walk is generic over a `TypeChecker`, so the same code serves strict mode and the modes
//! that unify without types. A head's variables are numbered in the order of this walk, so the
//! count of filled slots tells a variable's first occurrence from its later ones.

use super::remembered::DEFERRED;
use super::terms::{Stopped, Target, Walked, unify};
use super::type_cells::Ty;
use super::type_checker::TypeChecker;
use crate::term::{Functor, Heap, Tag, Templates, Term};

/// A deeper part of a head is built and unified as a whole, which needs no recursion.
pub(super) const MAX_DEPTH: u32 = 32;

/// Unifies a goal's arguments with a head's, and fills the slots of the head's variables.
#[inline]
pub(super) fn match_head<T: TypeChecker>(
    types: &mut T,
    templates: &Templates,
    goal: &[Term],
    head: &[Term],
    slots: &mut [Term],
) -> Walked<()> {
    let mut walk = Walk { types, templates, slots, filled: 0 };
    for (at, (&term, &template)) in goal.iter().zip(head).enumerate() {
        walk.unify(term, template, walk.types.argument_type(at), 0)?;
    }
    Ok(())
}

/// Unifies a term with a part of a body, whose slots are all filled.
#[inline(always)]
pub fn match_template(
    heap: &mut Heap,
    templates: &Templates,
    term: Term,
    template: Term,
    slots: &mut [Term],
) -> Walked<()> {
    Walk { types: heap, templates, slots, filled: u32::MAX }.unify(term, template, DEFERRED, 0)
}

/// Unifies a dereferenced term with an atom or a small integer of the head.
#[inline(always)]
pub(super) fn match_constant<T: TypeChecker>(
    types: &mut T,
    term: Term,
    constant: Term,
    ty: Ty,
) -> Walked<()> {
    if term.tag() != Tag::Ref {
        return if term.same(constant) { Ok(()) } else { Err(Stopped::TermsDiffer) };
    }
    let ty = types.type_to_bind(term, ty);
    types.heap().set(term.addr(), constant);
    types.note_binding();
    types.check_constant(constant, ty)
}

pub(super) struct Walk<'a, T> {
    pub types: &'a mut T,
    pub templates: &'a Templates,
    pub slots: &'a mut [Term],
    /// How many of the slots have their value.
    pub filled: u32,
}

impl<T: TypeChecker> Walk<'_, T> {
    /// A copy for a function that is not inlined, so that this walk can stay in registers.
    #[inline(always)]
    fn reborrow(&mut self) -> Walk<'_, T> {
        let (templates, filled) = (self.templates, self.filled);
        Walk { types: self.types, templates, slots: self.slots, filled }
    }

    #[inline(always)]
    fn fill(&mut self, variable: Term, value: Term, ty: Ty) {
        self.slots[variable.addr() as usize] = value;
        self.types.set_slot_type(variable.addr() as usize, ty);
        self.filled += 1;
    }

    #[inline(always)]
    fn unify(&mut self, term: Term, template: Term, ty: Ty, depth: u32) -> Walked<()> {
        let term = self.types.heap().deref(term);
        if template.tag() == Tag::Ref {
            if template.addr() >= self.filled {
                self.fill(template, term, ty);
                return Ok(());
            }
            let slot = template.addr() as usize;
            return self.types.unify_with_slot(slot, self.slots[slot], term, ty);
        }
        if !matches!(template.tag(), Tag::Compound | Tag::Boxed) {
            return match_constant(self.types, term, template, ty);
        }
        self.filled = self.reborrow().unify_nested(term, template, ty, depth + 1)?;
        Ok(())
    }

    /// Unifies a dereferenced term with a compound or a box. Returns the count of filled slots.
    #[inline(never)]
    pub fn unify_nested(mut self, term: Term, template: Term, ty: Ty, depth: u32) -> Walked<u32> {
        if template.tag() == Tag::Boxed || depth > MAX_DEPTH {
            let ty = self.types.type_to_bind(term, ty);
            let built = self.build_whole(template, ty)?;
            unify(self.types.heap(), term, built).walked()?;
            self.types.note_binding();
        } else if term.tag() == Tag::Ref {
            let (target, ty) =
                (Target::of(self.types.heap(), term), self.types.type_to_bind(term, ty));
            let built = self.build_compound(target, template, ty, depth)?;
            target.bind(self.types.heap(), built);
            self.types.note_binding();
        } else {
            self.unify_arguments(term, template, ty, depth)?;
        }
        Ok(self.filled)
    }

    #[inline(always)]
    fn unify_arguments(&mut self, term: Term, template: Term, ty: Ty, depth: u32) -> Walked<()> {
        let cells = self.templates.cells_from(template);
        if term.tag() != Tag::Compound || self.types.heap().cell(term.addr()) != cells[0] {
            return Err(Stopped::TermsDiffer);
        }
        let functor = Functor::from_bits(cells[0].0);
        let fields = self.types.open_compound(term, functor, ty)?;
        let args = &cells[2..2 + functor.arity as usize];
        if let &[left, right] = args {
            let [first, second] = self.types.heap().cells_at(term.addr() + 2);
            self.unify(first, left, fields.of(0), depth)?;
            return self.unify(second, right, fields.of(1), depth);
        }
        for (at, &inner) in (0..).zip(args) {
            let arg = self.types.heap().cell(term.addr() + 2 + at);
            self.unify(arg, inner, fields.of(at), depth)?;
        }
        Ok(())
    }

    /// Builds a part of the head, which goes inside the target's value.
    #[inline(always)]
    fn build(&mut self, target: Target, template: Term, ty: Ty, depth: u32) -> Walked<Term> {
        if template.tag() == Tag::Ref {
            if template.addr() < self.filled {
                let slot = template.addr() as usize;
                return build_known(self.types, target, slot, self.slots[slot], ty);
            }
            let var = build_variable(self.types, target, template, ty);
            self.fill(template, var, ty);
            return Ok(var);
        }
        if !matches!(template.tag(), Tag::Compound | Tag::Boxed) {
            return self.types.check_constant(template, ty).map(|()| template);
        }
        let built;
        (built, self.filled) = self.reborrow().build_nested(target, template, ty, depth + 1)?;
        Ok(built)
    }

    #[inline(never)]
    fn build_nested(
        mut self,
        target: Target,
        template: Term,
        ty: Ty,
        depth: u32,
    ) -> Walked<(Term, u32)> {
        if template.tag() == Tag::Compound && depth <= MAX_DEPTH {
            return Ok((self.build_compound(target, template, ty, depth)?, self.filled));
        }
        let (built, heap) = (self.build_whole(template, ty)?, self.types.heap());
        // Building may have put the target itself inside a compound for the first time.
        let built = target.reread(heap).admit(heap, built).ok_or(Stopped::InDoubt)?;
        Ok((built, self.filled))
    }

    #[inline(always)]
    fn build_compound(
        &mut self,
        target: Target,
        template: Term,
        ty: Ty,
        depth: u32,
    ) -> Walked<Term> {
        let cells = self.templates.cells_from(template);
        let (header, functor) = (cells[0], Functor::from_bits(cells[0].0));
        let (fields, memo) = self.types.new_compound(functor, ty)?;
        let args = &cells[2..2 + functor.arity as usize];
        let addr = if let &[left, right] = args {
            let left = self.build(target, left, fields.of(0), depth)?;
            let right = self.build(target, right, fields.of(1), depth)?;
            self.types.heap().push_all([header, memo, left, right])
        } else {
            let addr = self.types.heap().push_all([header, memo]);
            args.iter().for_each(|_| _ = self.types.heap().push(Term::NIL));
            for (at, &arg) in (0..).zip(args) {
                let arg = self.build(target, arg, fields.of(at), depth)?;
                self.types.heap().replace(addr + 2 + at, arg);
            }
            addr
        };
        Ok(template.with_payload(addr.into()))
    }

    #[inline(always)]
    fn build_whole(&mut self, template: Term, ty: Ty) -> Walked<Term> {
        self.types.check_whole(self.templates, template, ty)?;
        Ok(build_whole(self.types.heap(), self.templates, template, self.slots, &mut self.filled))
    }
}

/// A new variable inside the target's value, for the first occurrence of one of the head's.
#[inline(always)]
pub(super) fn build_variable<T: TypeChecker>(
    types: &mut T,
    target: Target,
    template: Term,
    ty: Ty,
) -> Term {
    let memo = types.new_variable(ty);
    target.new_var(types.heap(), template, memo)
}

/// The value of a filled slot, to go inside the target's value.
#[inline(always)]
pub(super) fn build_known<T: TypeChecker>(
    types: &mut T,
    target: Target,
    slot: usize,
    value: Term,
    ty: Ty,
) -> Walked<Term> {
    let value = target.admit(types.heap(), value).ok_or(Stopped::InDoubt)?;
    types.check_slot(slot, value, ty).map(|()| value)
}

#[cold]
fn build_whole(
    heap: &mut Heap,
    templates: &Templates,
    template: Term,
    slots: &mut [Term],
    filled: &mut u32,
) -> Term {
    let first = if template.tag() == Tag::Boxed { slots.len() } else { *filled as usize };
    let first = first.min(slots.len());
    slots[first..].fill(Term::UNSET);
    let built = templates.build(heap, template, slots);
    *filled += slots[first..].iter().take_while(|&&slot| slot != Term::UNSET).count() as u32;
    built
}
