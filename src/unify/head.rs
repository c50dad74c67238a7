//! Unification of a goal with a clause's head, without types, in one walk over the head that
//! builds only the parts that meet a variable.
//!
//! A head's slots are numbered in the order of this walk, so a count of those that are filled
//! tells a variable's first occurrence from its later ones.

use super::terms::{Target, Unified, unify};
use crate::term::{Functor, Heap, Tag, Templates, Term};

/// Past this depth a head is built and unified as a term, which needs no recursion.
pub(super) const MAX_DEPTH: u32 = 32;

/// Why a walk stopped. The caller rolls back.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Stopped {
    TermsDiffer,
    /// The occurs check failed, the types may differ, or the walk does not cover such a step.
    InDoubt,
}

pub(super) type Walked<T> = Result<T, Stopped>;

impl Unified {
    #[inline(always)]
    pub(super) fn walked(self) -> Walked<()> {
        match self {
            Unified::Yes => Ok(()),
            Unified::No => Err(Stopped::TermsDiffer),
            Unified::Cyclic => Err(Stopped::InDoubt),
        }
    }
}

/// Unifies a goal's arguments with a head's, and fills the slots of the head's variables.
#[inline(always)]
pub(super) fn match_head(
    heap: &mut Heap,
    templates: &Templates,
    goal: &[Term],
    head: &[Term],
    slots: &mut [Term],
) -> Walked<()> {
    let mut walk = Walk { heap, templates, slots, filled: 0 };
    for (&term, &template) in goal.iter().zip(head) {
        walk.meet(term, template, 0)?;
    }
    Ok(())
}

/// Unifies a dereferenced term with a compound or a box of a head, of whose slots so many are filled.
#[inline(always)]
pub(super) fn match_compound(
    heap: &mut Heap,
    templates: &Templates,
    term: Term,
    template: Term,
    slots: &mut [Term],
    filled: u32,
) -> Walked<()> {
    Walk { heap, templates, slots, filled }.meet_nested(term, template, 0).map(|_| ())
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
    Walk { heap, templates, slots, filled: u32::MAX }.meet(term, template, 0)
}

struct Walk<'a> {
    heap: &'a mut Heap,
    templates: &'a Templates,
    slots: &'a mut [Term],
    filled: u32,
}

impl Walk<'_> {
    /// A copy to hand to a function that is not inlined, so that this one can stay in registers.
    #[inline(always)]
    fn apart(&mut self) -> Walk<'_> {
        Walk { heap: self.heap, templates: self.templates, slots: self.slots, filled: self.filled }
    }

    #[inline(always)]
    fn fill(&mut self, variable: Term, value: Term) {
        self.slots[variable.addr() as usize] = value;
        self.filled += 1;
    }

    #[inline(always)]
    fn meet(&mut self, term: Term, template: Term, depth: u32) -> Walked<()> {
        let term = self.heap.deref(term);
        if template.tag() == Tag::Ref {
            if template.addr() >= self.filled {
                self.fill(template, term);
                return Ok(());
            }
            let known = self.slots[template.addr() as usize];
            return unify(self.heap, known, term).walked();
        }
        if matches!(template.tag(), Tag::Compound | Tag::Boxed) {
            self.filled = self.apart().meet_nested(term, template, depth + 1)?;
        } else if term.tag() == Tag::Ref {
            self.heap.set(term.addr(), template);
        } else if !term.same(template) {
            return Err(Stopped::TermsDiffer);
        }
        Ok(())
    }

    #[inline(never)]
    fn meet_nested(mut self, term: Term, template: Term, depth: u32) -> Walked<u32> {
        if template.tag() == Tag::Boxed || depth > MAX_DEPTH {
            let built =
                build_whole(self.heap, self.templates, template, self.slots, &mut self.filled);
            unify(self.heap, term, built).walked()?;
        } else {
            self.meet_compound(term, template, depth)?;
        }
        Ok(self.filled)
    }

    #[inline(always)]
    fn meet_compound(&mut self, term: Term, template: Term, depth: u32) -> Walked<()> {
        let term = self.heap.deref(term);
        if term.tag() == Tag::Ref {
            let target = Target::of(self.heap, term);
            let built = self.build_compound(target, template, depth)?;
            target.bind(self.heap, built);
            return Ok(());
        }
        let cells = self.templates.cells_from(template);
        if term.tag() != Tag::Compound || self.heap.cell(term.addr()) != cells[0] {
            return Err(Stopped::TermsDiffer);
        }
        let args = &cells[2..2 + Functor::from_bits(cells[0].0).arity as usize];
        if let &[left, right] = args {
            let [first, second] = self.heap.cells_at(term.addr() + 2);
            self.meet(first, left, depth)?;
            return self.meet(second, right, depth);
        }
        for (at, &inner) in (term.addr() + 2..).zip(args) {
            self.meet(self.heap.cell(at), inner, depth)?;
        }
        Ok(())
    }

    /// Builds a part of the head, to stand inside the target's value.
    #[inline(always)]
    fn build(&mut self, target: Target, template: Term, depth: u32) -> Walked<Term> {
        if template.tag() == Tag::Ref {
            if template.addr() < self.filled {
                let known = self.slots[template.addr() as usize];
                return target.admit(self.heap, known).ok_or(Stopped::InDoubt);
            }
            let var = target.new_var(self.heap, template, 0);
            self.fill(template, var);
            return Ok(var);
        }
        if !matches!(template.tag(), Tag::Compound | Tag::Boxed) {
            return Ok(template);
        }
        let built;
        (built, self.filled) = self.apart().build_nested(target, template, depth + 1)?;
        Ok(built)
    }

    #[inline(never)]
    fn build_nested(mut self, target: Target, template: Term, depth: u32) -> Walked<(Term, u32)> {
        if template.tag() == Tag::Compound && depth <= MAX_DEPTH {
            return Ok((self.build_compound(target, template, depth)?, self.filled));
        }
        let built = build_whole(self.heap, self.templates, template, self.slots, &mut self.filled);
        // Building may have put the target itself inside a compound for the first time.
        let built = target.again(self.heap).admit(self.heap, built).ok_or(Stopped::InDoubt)?;
        Ok((built, self.filled))
    }

    #[inline(always)]
    fn build_compound(&mut self, target: Target, template: Term, depth: u32) -> Walked<Term> {
        let cells = self.templates.cells_from(template);
        let (header, arity) = (cells[0], Functor::from_bits(cells[0].0).arity as usize);
        let args = &cells[2..2 + arity];
        let addr = if let &[left, right] = args {
            let left = self.build(target, left, depth)?;
            let right = self.build(target, right, depth)?;
            self.heap.push_all([header, Term::NO_MEMO, left, right])
        } else {
            let addr = self.heap.push_all([header, Term::NO_MEMO]);
            args.iter().for_each(|_| _ = self.heap.push(Term::NIL));
            for (at, &arg) in (addr + 2..).zip(args) {
                let arg = self.build(target, arg, depth)?;
                self.heap.replace(at, arg);
            }
            addr
        };
        Ok(template.with_payload(addr.into()))
    }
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
