//! Unification of terms alone, with the occurs check.

use crate::term::{Addr, Functor, Heap, Origin, Seen, Tag, Term};

/// Ordered so that the worst of several results is their maximum.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Unified {
    Yes,
    /// Only the occurs check failed: Prolog would have built a cyclic term.
    Cyclic,
    No,
}

/// Why a walk over a head stopped. The caller rolls back.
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

/// Unifies two terms. Unless the result is `Yes`, the caller rolls back.
#[inline]
pub fn unify(heap: &mut Heap, left: Term, right: Term) -> Unified {
    unify_inline(heap, left, right)
}

#[inline(always)]
pub fn unify_inline(heap: &mut Heap, left: Term, right: Term) -> Unified {
    let (left, right) = (heap.deref(left), heap.deref(right));
    if left.tag() == Tag::Compound && right.tag() == Tag::Compound {
        unify_compounds(heap, left, right)
    } else {
        unify_simple(heap, left, right)
    }
}

/// Unifies two dereferenced terms that are not both compound.
#[inline(always)]
pub(super) fn unify_simple(heap: &mut Heap, left: Term, right: Term) -> Unified {
    match (left.tag(), right.tag()) {
        _ if left.same(right) => Unified::Yes,
        // The younger variable takes the older as its value, so the query's names survive.
        (Tag::Ref, Tag::Ref) if left.addr() < right.addr() => bind(heap, right, left),
        (Tag::Ref, _) => bind(heap, left, right),
        (_, Tag::Ref) => bind(heap, right, left),
        (Tag::Boxed, Tag::Boxed) if heap.box_at(left) == heap.box_at(right) => Unified::Yes,
        _ => Unified::No,
    }
}

#[inline(always)]
fn bind(heap: &mut Heap, var: Term, value: Term) -> Unified {
    let cell = heap.cell(var.addr());
    if value.tag() == Tag::Compound {
        if cell.has(Term::INNER) && heap.occurs(var.addr(), value) {
            return Unified::Cyclic;
        }
        if value.addr() > var.addr() {
            heap.seal();
        }
    } else if value.tag() == Tag::Ref && cell.has(Term::INNER) {
        heap.raise(value.addr(), cell.level());
    }
    heap.set(var.addr(), value);
    Unified::Yes
}

/// An unbound variable for which a compound is being built. The occurs check is made on the terms
/// that go into it, so the new cells need no second walk.
#[derive(Copy, Clone)]
pub(super) struct Target {
    addr: Addr,
    cell: Term,
}

impl Target {
    #[inline(always)]
    pub fn of(heap: &Heap, var: Term) -> Target {
        Target { addr: var.addr(), cell: heap.cell(var.addr()) }
    }

    /// The same variable, with what its cell holds now.
    pub fn reread(self, heap: &Heap) -> Target {
        Target { cell: heap.cell(self.addr), ..self }
    }

    /// A new variable inside the compound, for a variable of a template.
    #[inline(always)]
    pub fn new_var(self, heap: &mut Heap, template: Term, type_addr: Addr) -> Term {
        let addr = heap.push(self.cell.inside().at(template.origin()).remembering(type_addr));
        template.with_payload(addr.into())
    }

    /// A term that goes into the compound, dereferenced; `None` if the variable occurs in it.
    #[inline(always)]
    pub fn admit(self, heap: &mut Heap, term: Term) -> Option<Term> {
        let term = heap.deref(term);
        let occurs = match term.tag() {
            Tag::Ref => {
                heap.raise(term.addr(), self.cell.level());
                term.addr() == self.addr
            }
            Tag::Compound => self.cell.has(Term::INNER) && heap.occurs(self.addr, term),
            _ => false,
        };
        (!occurs).then_some(term)
    }

    #[inline(always)]
    pub fn bind(self, heap: &mut Heap, built: Term) {
        heap.seal();
        heap.set(self.addr, built);
    }
}

/// Binds an unbound variable to a compound with a new variable for each argument.
#[inline(always)]
pub fn bind_to_generic(heap: &mut Heap, var: Term, functor: Functor, origin: Origin) {
    let (target, first) = (Target::of(heap, var), heap.top());
    for _ in 0..functor.arity {
        heap.push(target.cell.inside());
    }
    let addr = heap.push_all([Term::header(functor), Term::NO_MEMO]);
    for arg in first..addr {
        heap.push(Term::new(Tag::Ref, arg.into()));
    }
    target.bind(heap, Term::new(Tag::Compound, addr.into()).at(origin));
}

#[inline(never)]
fn unify_compounds(heap: &mut Heap, mut left: Term, mut right: Term) -> Unified {
    // Pairs of compounds still to unify. The first is kept outside, which usually avoids allocating.
    let mut todo: Vec<(Term, Term)> = Vec::new();
    let (mut result, mut seen) = (Unified::Yes, Seen::default());
    loop {
        let (header, mut first) = (heap.cell(left.addr()), None);
        if header != heap.cell(right.addr()) {
            return Unified::No;
        }
        if left.addr() != right.addr() && !seen.again((left.addr(), right.addr())) {
            let waiting = todo.len();
            for at in 2..2 + Functor::from_bits(header.0).arity {
                let a = heap.deref(heap.cell(left.addr() + at));
                let b = heap.deref(heap.cell(right.addr() + at));
                if a.tag() != Tag::Compound || b.tag() != Tag::Compound {
                    match unify_simple(heap, a, b) {
                        Unified::Yes => {}
                        Unified::No => return Unified::No,
                        Unified::Cyclic => result = Unified::Cyclic,
                    }
                } else if first.is_none() {
                    first = Some((a, b));
                } else if heap.cell(a.addr()) != heap.cell(b.addr()) {
                    return Unified::No;
                } else if a.addr() != b.addr() {
                    todo.push((a, b));
                }
            }
            todo[waiting..].reverse();
        }
        match first.or_else(|| todo.pop()) {
            Some(pair) => (left, right) = pair,
            None => return result,
        }
    }
}
