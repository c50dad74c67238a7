//! What `mismatch` would find in a head that does not match, found without building or binding.
//!
//! A variable that would be bound is only noted. If the walk meets that variable again, it gives up.

use super::compiled::{MAX_SLOTS, Slots};
use super::head::MAX_DEPTH;
use super::{Context, Head, Outcome};
use crate::term::{Addr, Functor, Heap, Tag, Templates, Term};
use crate::types::Shape;

const MAX_BOUND: usize = 16;
/// The walk does not recognise shared subterms, so it gives up after this many compounds.
const MAX_COMPOUNDS: u32 = 256;

enum Found {
    Clash,
    Doubt,
}

struct MismatchWalk<'a> {
    context: &'a Context<'a>,
    heap: &'a Heap,
    templates: &'a Templates,
    /// The terms that the head's variables have met, with a bit for each that has.
    slots: &'a mut Slots,
    filled: u64,
    bound: [Addr; MAX_BOUND],
    bound_count: usize,
    compounds: u32,
}

impl Context<'_> {
    /// Lenient mode's outcome: wrong if two symbols clash, and else false. `None` if it gave up.
    #[inline(never)]
    pub fn quick_mismatch(
        &self,
        heap: &Heap,
        templates: &Templates,
        goal: &[Term],
        head: &Head,
        slots: &mut Slots,
    ) -> Option<Outcome> {
        if head.vars > u64::BITS {
            return None;
        }
        let (bound, bound_count, filled, compounds) = Default::default();
        let mut walk = MismatchWalk {
            context: self,
            heap,
            templates,
            slots,
            filled,
            bound,
            bound_count,
            compounds,
        };
        let mut pairs = goal.iter().zip(head.args).enumerate();
        let walked = pairs.try_for_each(|(at, (&term, &template))| {
            let is_exempt = head.signature.is_some_and(|it| it.params[at].exempt);
            if is_exempt || head.is_lone(at) {
                Ok(())
            } else {
                walk.meet::<true>(term, template, 0)
            }
        });
        match walked {
            Ok(()) => Some(Outcome::False),
            Err(Found::Clash) => Some(Outcome::Wrong),
            Err(Found::Doubt) => None,
        }
    }
}

impl MismatchWalk<'_> {
    /// `other` is a part of the head, or else a term on the heap.
    #[inline(always)]
    fn meet<const HEAD: bool>(&mut self, term: Term, other: Term, depth: u32) -> Result<(), Found> {
        if HEAD && other.tag() == Tag::Ref {
            let (slot, bit) =
                (&mut self.slots[other.addr() as usize % MAX_SLOTS], 1 << other.addr());
            if self.filled & bit != 0 {
                let known = *slot;
                return self.meet_terms(term, known, depth);
            }
            (*slot, self.filled) = (term, self.filled | bit);
            return Ok(());
        }
        let (term, other) =
            (self.heap.deref(term), if HEAD { other } else { self.heap.deref(other) });
        if term.same(other) && !(HEAD && matches!(term.tag(), Tag::Compound | Tag::Boxed)) {
            return Ok(());
        }
        if term.tag() == Tag::Ref || other.tag() == Tag::Ref {
            return self.bind(term).and(self.bind(other));
        }
        self.meet_symbols::<HEAD>(term, other, depth)
    }

    #[inline(never)]
    fn meet_terms(&mut self, term: Term, other: Term, depth: u32) -> Result<(), Found> {
        self.meet::<false>(term, other, depth)
    }

    #[inline(always)]
    fn bind(&mut self, term: Term) -> Result<(), Found> {
        if term.tag() == Tag::Ref {
            if self.bound[..self.bound_count].contains(&term.addr()) {
                return Err(Found::Doubt);
            }
            *self.bound.get_mut(self.bound_count).ok_or(Found::Doubt)? = term.addr();
            self.bound_count += 1;
        }
        Ok(())
    }

    #[inline(never)]
    fn meet_symbols<const HEAD: bool>(
        &mut self,
        term: Term,
        other: Term,
        depth: u32,
    ) -> Result<(), Found> {
        let (heap, templates) = (self.heap, self.templates);
        let functor = |term: Term, of_head: bool| match term.tag() {
            Tag::Compound if of_head => Some(templates.functor_at(term)),
            Tag::Compound => Some(heap.functor_at(term)),
            _ => None,
        };
        let (left, right) = (functor(term, false), functor(other, HEAD));
        let Some(functor) = left.filter(|_| left == right) else {
            let is_list =
                |term: Term, functor| term.same(Term::NIL) || functor == Some(Functor::CONS);
            let view = || if HEAD { templates.view(other) } else { heap.view(other) };
            let clash = !(is_list(term, left) && is_list(other, right))
                && self.context.clash((heap.view(term), term.origin()), (view(), other.origin()));
            return if clash { Err(Found::Clash) } else { Ok(()) };
        };
        self.compounds += 1;
        if depth > MAX_DEPTH || self.compounds > MAX_COMPOUNDS {
            return Err(Found::Doubt);
        }
        let fields = match self.context.declarations.compound_shape(functor) {
            Shape::Base(_) => return Ok(()),
            Shape::Declared(constructor) => &constructor.fields.params[..],
            _ => &[],
        };
        let others = if HEAD { templates.args(other) } else { heap.args_at(other) };
        for (at, (&term, &other)) in heap.args_at(term).iter().zip(others).enumerate() {
            if fields.get(at).is_none_or(|field| !field.exempt) {
                self.meet::<HEAD>(term, other, depth + 1)?;
            }
        }
        Ok(())
    }
}
