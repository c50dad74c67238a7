//! The walk of `head`, for strict mode: it checks the remembered types on its way.
//!
//! Each place in the goal has a type, or is *deferred*: nothing is asked of it yet, as `remembered`
//! explains. The walk covers the common steps; on anything else it gives up, and `remembered`
//! starts afresh.

use super::compiled::{Arguments, CompiledHead, Instruction, Kind, MAX_ARITY};
use super::head::{MAX_DEPTH, Stopped, Walked};
use super::remembered::{DEFERRED, Remembered};
use super::terms::{Target, unify};
use super::type_cells::Ty;
use crate::term::{Functor, Heap, Tag, Templates, Term};
use crate::types::{Shape, TypeName};

pub(super) struct TypedWalk<'a> {
    pub known: Remembered<'a>,
    pub templates: &'a Templates,
    /// The values of the head's variables, of which so many are filled. Their types are in `known`.
    pub slots: &'a mut [Term],
    pub filled: u32,
    /// A variable of the goal may have been bound.
    pub has_bound: bool,
}

fn or_doubt<T>(found: Option<T>) -> Walked<T> {
    found.ok_or(Stopped::InDoubt)
}

impl TypedWalk<'_> {
    #[inline(always)]
    fn heap(&mut self) -> &mut Heap {
        self.known.types.heap
    }

    #[inline(always)]
    fn fill(&mut self, variable: Term, value: Term, ty: Ty) {
        self.slots[variable.addr() as usize] = value;
        self.known.scratch.slots[variable.addr() as usize] = ty;
        self.filled += 1;
    }

    /// The type of a dereferenced term at a place of type `ty`, which may still be deferred.
    #[inline(always)]
    fn type_at(&self, term: Term, ty: Ty) -> Ty {
        if ty == DEFERRED { self.known.remembered(term) } else { ty }
    }

    /// The same, with a deferred term given a type.
    #[inline(always)]
    fn force_type(&mut self, term: Term, ty: Ty) -> Walked<Ty> {
        if ty != DEFERRED {
            return Ok(ty);
        }
        self.known.typed_open_constant = false;
        let ty = self.known.type_of(term);
        // A `[]` that a variable stands for has that variable's one type, and the variable is gone.
        or_doubt(ty.filter(|_| !(self.has_bound && self.known.typed_open_constant)))
    }

    /// The type of an argument's place: what `conforms` found, if there is a signature.
    #[inline(always)]
    pub fn place_of(&self, arg: usize, has_signature: bool) -> Ty {
        if has_signature { self.known.scratch.args[arg] } else { DEFERRED }
    }

    /// The whole walk, for a compiled head.
    #[inline(always)]
    pub fn run(
        &mut self,
        head: &CompiledHead,
        goal: &Arguments,
        has_signature: bool,
    ) -> Walked<()> {
        for &[arg, slot] in &head.takes {
            let (arg, slot) = (usize::from(arg) % MAX_ARITY, usize::from(slot));
            (self.slots[slot], self.known.scratch.slots[slot]) =
                (goal[arg], self.place_of(arg, has_signature));
        }
        for step in &head.others {
            let arg = usize::from(step.arg) % MAX_ARITY;
            let (term, ty) = (self.heap().deref(goal[arg]), self.place_of(arg, has_signature));
            let is_list = step.header == Term::header(Functor::CONS);
            self.filled = step.filled.into();
            match step.kind {
                Kind::NewPair | Kind::KnownAndNew if is_list && term.tag() == Tag::Ref => {
                    self.build_list(step, term, ty)?
                }
                Kind::NewPair if is_list => {
                    let (parts, list) = (step.parts_of(self.heap(), term)?, self.type_at(term, ty));
                    let list = match list {
                        DEFERRED => return Err(Stopped::InDoubt),
                        _ => or_doubt(self.known.types.shape(list, TypeName::LIST))?,
                    };
                    self.fill(step.parts[0], parts[0], list + 1);
                    self.fill(step.parts[1], parts[1], list);
                }
                _ => self.meet(term, step.template, ty, 0)?,
            }
        }
        Ok(())
    }

    /// Binds a variable to `[X|Xs]`, where `Xs` is new.
    #[inline(always)]
    fn build_list(&mut self, step: &Instruction, var: Term, ty: Ty) -> Walked<()> {
        let target = Target::of(self.heap(), var);
        let list = match self.type_at(var, ty) {
            DEFERRED => self.known.types.var(),
            ty => ty,
        };
        let list = or_doubt(self.known.types.shape(list, TypeName::LIST))?;
        let first = self.build_variable(target, step.parts[0], list + 1)?;
        let rest = target.new_var(self.heap(), step.parts[1], list);
        self.fill(step.parts[1], rest, list);
        let addr =
            self.heap().push_all([step.header, Term::NO_MEMO.remembering(list), first, rest]);
        target.bind(self.heap(), step.template.with_payload(addr.into()));
        self.has_bound = true;
        Ok(())
    }

    #[inline(always)]
    pub fn meet(&mut self, term: Term, template: Term, ty: Ty, depth: u32) -> Walked<()> {
        let term = self.heap().deref(term);
        match template.tag() {
            Tag::Ref if template.addr() >= self.filled => {
                self.fill(template, term, ty);
                Ok(())
            }
            Tag::Ref => self.meet_again(term, template.addr() as usize, ty),
            Tag::Compound | Tag::Boxed => self.meet_nested(term, template, ty, depth + 1),
            _ if term.same(template) => Ok(()),
            _ if term.tag() != Tag::Ref => Err(Stopped::TermsDiffer),
            _ => {
                let ty = self.type_at(term, ty);
                self.heap().set(term.addr(), template);
                self.has_bound = true;
                self.constant(template, ty)
            }
        }
    }

    /// Unifies a term with the value of a variable that the head has had before.
    #[inline(never)]
    fn meet_again(&mut self, term: Term, slot: usize, ty: Ty) -> Walked<()> {
        let value = self.known.types.heap.deref(self.slots[slot]);
        let (mut own, mut ty) =
            (self.type_at(value, self.known.scratch.slots[slot]), self.type_at(term, ty));
        let takes_any = |var: Term, ty, other: Term| {
            ty == DEFERRED && var.tag() == Tag::Ref && other.tag() != Tag::Ref
        };
        let is_free = takes_any(value, own, term) || takes_any(term, ty, value);
        if !is_free && (own == DEFERRED || ty == DEFERRED) {
            if term.tag() != Tag::Ref && value.tag() != Tag::Ref {
                // Most such tries fail, and so need no types.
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

    #[inline(never)]
    fn meet_nested(&mut self, term: Term, template: Term, ty: Ty, depth: u32) -> Walked<()> {
        if template.tag() == Tag::Compound && depth <= MAX_DEPTH {
            return self.meet_compound(term, template, ty, depth);
        }
        let built = self.build_box(template, self.type_at(term, ty))?;
        self.has_bound = true;
        unify(self.heap(), term, built).walked()
    }

    #[inline(always)]
    fn meet_compound(&mut self, term: Term, template: Term, ty: Ty, depth: u32) -> Walked<()> {
        let term = self.heap().deref(term);
        if term.tag() == Tag::Ref {
            let target = Target::of(self.heap(), term);
            let built = self.build_compound(target, template, self.type_at(term, ty), depth)?;
            target.bind(self.heap(), built);
            self.has_bound = true;
            return Ok(());
        }
        let cells = self.templates.cells_from(template);
        if term.tag() != Tag::Compound || self.heap().cell(term.addr()) != cells[0] {
            return Err(Stopped::TermsDiffer);
        }
        let functor = Functor::from_bits(cells[0].0);
        let (first, stride) = match self.type_at(term, ty) {
            DEFERRED if self.known.is_checked(term) => (DEFERRED, 0),
            DEFERRED => return Err(Stopped::InDoubt),
            ty => self.fields(functor, ty)?,
        };
        let args = &cells[2..2 + functor.arity as usize];
        if let &[left, right] = args {
            let [one, other] = self.heap().cells_at(term.addr() + 2);
            self.meet(one, left, first, depth)?;
            return self.meet(other, right, first.wrapping_add_signed(stride), depth);
        }
        for (at, &inner) in (0..).zip(args) {
            let arg = self.heap().cell(term.addr() + 2 + at);
            self.meet(arg, inner, first + at * stride as u32, depth)?;
        }
        Ok(())
    }

    /// Builds a part of the head as a term of type `ty`, to stand inside the target's value.
    #[inline(always)]
    fn build(&mut self, target: Target, template: Term, ty: Ty, depth: u32) -> Walked<Term> {
        match template.tag() {
            Tag::Ref => self.build_variable(target, template, ty),
            Tag::Compound | Tag::Boxed => self.build_nested(target, template, ty, depth + 1),
            _ => self.constant(template, ty).map(|()| template),
        }
    }

    #[inline(always)]
    fn build_variable(&mut self, target: Target, template: Term, ty: Ty) -> Walked<Term> {
        if template.addr() >= self.filled {
            let memo = self.known.memo_for(ty);
            let var = target.new_var(self.heap(), template, memo);
            self.fill(template, var, ty);
            return Ok(var);
        }
        let slot = template.addr() as usize;
        let value = or_doubt(target.admit(self.known.types.heap, self.slots[slot]))?;
        if ty == DEFERRED {
            self.known.check_variable(value);
            return Ok(value);
        }
        let own = self.force_type(value, self.known.scratch.slots[slot])?;
        self.known.scratch.slots[slot] = own;
        or_doubt(self.known.types.unify(own, ty).then_some(value))
    }

    #[inline(never)]
    fn build_nested(&mut self, target: Target, template: Term, ty: Ty, depth: u32) -> Walked<Term> {
        match template.tag() == Tag::Compound && depth <= MAX_DEPTH {
            true => self.build_compound(target, template, ty, depth),
            false => self.build_box(template, ty),
        }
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
        let (first, stride) = match ty {
            DEFERRED if self.known.may_defer(functor) => (DEFERRED, 0),
            DEFERRED => {
                let ty = self.known.types.var();
                self.fields(functor, ty)?
            }
            _ => self.fields(functor, ty)?,
        };
        let memo = Term::NO_MEMO.remembering(self.known.memo_for(first.saturating_sub(1)));
        let args = &cells[2..2 + functor.arity as usize];
        let addr = if let &[left, right] = args {
            let left = self.build(target, left, first, depth)?;
            let right = self.build(target, right, first.wrapping_add_signed(stride), depth)?;
            self.heap().push_all([header, memo, left, right])
        } else {
            let addr = self.heap().push_all([header, memo]);
            args.iter().for_each(|_| _ = self.heap().push(Term::NIL));
            for (at, &arg) in (0..).zip(args) {
                let arg = self.build(target, arg, first + at * stride as u32, depth)?;
                self.heap().replace(addr + 2 + at, arg);
            }
            addr
        };
        Ok(template.with_payload(addr.into()))
    }

    #[cold]
    fn build_box(&mut self, template: Term, ty: Ty) -> Walked<Term> {
        let shape = self.known.declarations.shape(self.templates.view(template));
        if template.tag() != Tag::Boxed
            || ty != DEFERRED && self.known.types.symbol(shape, ty).is_none()
        {
            return Err(Stopped::InDoubt);
        }
        Ok(self.templates.build(self.known.types.heap, template, &mut []))
    }

    #[inline(always)]
    fn constant(&mut self, constant: Term, ty: Ty) -> Walked<()> {
        if ty == DEFERRED {
            return Ok(());
        }
        let shape = self.known.shape_of(constant);
        or_doubt(self.known.types.symbol(shape, ty).map(|_| ()))
    }

    /// Makes `ty` the type of a compound, and gives the type of its first argument with the
    /// distance to the next one's. A list's tail has the list's own type, one cell back.
    #[inline(always)]
    fn fields(&mut self, functor: Functor, ty: Ty) -> Walked<(Ty, i32)> {
        let (name, stride) = match self.known.declarations.compound_shape(functor) {
            Shape::List => (TypeName::LIST, -1),
            Shape::Functor(name) => (name, 1),
            _ => return Err(Stopped::InDoubt),
        };
        Ok((or_doubt(self.known.types.shape(ty, name))? + 1, stride))
    }
}
