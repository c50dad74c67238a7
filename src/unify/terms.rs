//! Unification of terms alone, with the occurs check.

use smallvec::SmallVec;

use crate::term::{Heap, Seen, Tag, Templates, Term};

/// Ordered so that the worst of several results is their maximum.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Unified {
    Yes,
    /// Only the occurs check failed: Prolog would have built a cyclic term.
    Cyclic,
    No,
}

/// Past this depth a head is built and unified as a term, which needs no recursion.
const MAX_MATCH_DEPTH: u32 = 32;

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
fn bind(heap: &mut Heap, var: Term, value: Term) -> Unified {
    if heap.cell(var.addr()).has(Term::INNER) {
        match value.tag() {
            Tag::Compound if heap.occurs(var.addr(), value) => return Unified::Cyclic,
            Tag::Ref => heap.enclose(value),
            _ => {}
        }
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

/// Unifies a goal's arguments with a clause head's, building only the parts of the head that meet
/// a variable. The slots start unset, and end with the values of the head's variables.
#[inline(always)]
pub(super) fn unify_head(
    heap: &mut Heap,
    templates: &Templates,
    goal: &[Term],
    head: &[Term],
    slots: &mut [Term],
) -> Unified {
    let mut result = Unified::Yes;
    for (&term, &template) in goal.iter().zip(head) {
        result = result.max(unify_template(heap, templates, term, template, slots, 0));
        if result == Unified::No {
            break;
        }
    }
    result
}

#[inline(always)]
fn unify_template(
    heap: &mut Heap,
    templates: &Templates,
    term: Term,
    template: Term,
    slots: &mut [Term],
    depth: u32,
) -> Unified {
    match template.tag() {
        Tag::Ref => {
            let slot = &mut slots[template.addr() as usize];
            if *slot == Term::UNSET {
                *slot = heap.deref(term);
                Unified::Yes
            } else {
                unify(heap, *slot, term)
            }
        }
        Tag::Atom | Tag::Int => unify_simple(heap, heap.deref(term), template),
        _ => unify_structure(heap, templates, term, template, slots, depth),
    }
}

fn unify_structure(
    heap: &mut Heap,
    templates: &Templates,
    term: Term,
    template: Term,
    slots: &mut [Term],
    depth: u32,
) -> Unified {
    let term = heap.deref(term);
    match (term.tag(), template.tag()) {
        (Tag::Ref, _) => {
            let built = templates.build(heap, template, slots);
            bind(heap, term, built)
        }
        (Tag::Compound, Tag::Compound) => {
            if heap.cell(term.addr()) != templates.header_at(template) {
                return Unified::No;
            }
            if depth == MAX_MATCH_DEPTH {
                let built = templates.build(heap, template, slots);
                return unify_compounds(heap, term, built);
            }
            let mut result = Unified::Yes;
            for (at, &inner) in (term.addr() + 2..).zip(templates.args(template)) {
                let arg = heap.cell(at);
                result = result.max(unify_template(heap, templates, arg, inner, slots, depth + 1));
                if result == Unified::No {
                    break;
                }
            }
            result
        }
        (Tag::Boxed, Tag::Boxed) if heap.box_at(term) == templates.box_at(template) => Unified::Yes,
        _ => Unified::No,
    }
}
