//! Unification of terms alone, with the occurs check.

use smallvec::SmallVec;

use crate::term::{Heap, Seen, Tag, Term};

/// Ordered so that the worst of several results is their maximum.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Unified {
    Yes,
    /// Only the occurs check failed: Prolog would have built a cyclic term.
    Cyclic,
    No,
}

/// Unifies two terms. Unless the result is `Yes`, the caller rolls back.
#[inline]
pub fn unify(heap: &mut Heap, left: Term, right: Term) -> Unified {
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
pub(super) fn bind(heap: &mut Heap, var: Term, value: Term) -> Unified {
    let cell = heap.cell(var.addr());
    if cell.has(Term::INNER) {
        match value.tag() {
            Tag::Compound if heap.occurs(var.addr(), value) => return Unified::Cyclic,
            Tag::Ref => heap.raise(value.addr(), cell.level()),
            _ => {}
        }
    }
    if value.tag() == Tag::Compound && value.addr() > var.addr() {
        heap.seal();
    }
    heap.set(var.addr(), value);
    Unified::Yes
}

fn unify_compounds(heap: &mut Heap, mut left: Term, mut right: Term) -> Unified {
    let mut todo: SmallVec<[(Term, Term); 8]> = SmallVec::new();
    let (mut result, mut seen) = (Unified::Yes, Seen::default());
    loop {
        if heap.cell(left.addr()) != heap.cell(right.addr()) {
            return Unified::No;
        }
        if left.addr() != right.addr() && !seen.again((left.addr(), right.addr())) {
            let waiting = todo.len();
            for at in 2..2 + heap.functor_at(left).arity {
                let a = heap.deref(heap.cell(left.addr() + at));
                let b = heap.deref(heap.cell(right.addr() + at));
                if a.tag() == Tag::Compound && b.tag() == Tag::Compound {
                    todo.push((a, b));
                } else {
                    result = result.max(unify_simple(heap, a, b));
                    if result == Unified::No {
                        return result;
                    }
                }
            }
            todo[waiting..].reverse();
        }
        match todo.pop() {
            Some(pair) => (left, right) = pair,
            None => return result,
        }
    }
}
