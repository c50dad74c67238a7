//! Type tests. They accept any term, so none of them is ever wrong.

use super::{Builtin, args};
use crate::engine::{Machine, Res};
use crate::term::{Heap, Term, View, atoms};

macro_rules! viewed_as {
    ($pattern:pat) => {
        |m, args| Ok(matches!(m.heap.view(args[0]), $pattern))
    };
}

#[rustfmt::skip]
pub static TABLE: [Builtin; 16] = [
    Builtin::once("var(any)", "The term is an unbound variable.", viewed_as!(View::Var(_))).iso(),
    Builtin::once("nonvar(any)", "The term is not an unbound variable.", |m, args| Ok(!m.heap.is_var(args[0]))).iso(),
    Builtin::once("atom(any)", "The term is an atom, which `[]` is not.", |m, args| Ok(is_atom(&m.heap, args[0]))).iso(),
    Builtin::once("number(any)", "The term is a number.", |m, args| Ok(is_number(&m.heap, args[0]))).iso(),
    Builtin::once("integer(any)", "The term is an integer.", viewed_as!(View::Int(_) | View::BigInt)).iso(),
    Builtin::once("float(any)", "The term is a float.", viewed_as!(View::Float(_))).iso(),
    Builtin::once("rational(any)", "The term is an integer or a fraction.", viewed_as!(View::Int(_) | View::BigInt | View::Rational)),
    Builtin::once("rational(any, int, int)", "The term is a rational with this numerator and denominator.", rational),
    Builtin::once("string(any)", "The term is a string.", viewed_as!(View::String(_))),
    Builtin::once("atomic(any)", "The term is neither a variable nor a compound.", |m, args| Ok(is_atomic(&m.heap, args[0]))).iso(),
    Builtin::once("compound(any)", "The term is a compound.", viewed_as!(View::Compound(..))).iso(),
    Builtin::once("callable(any)", "The term is an atom or a compound.", |m, args| Ok(is_callable(&m.heap, args[0]))).iso(),
    Builtin::once("is_list(any)", "The term is a list that ends in `[]`.", |m, args| Ok(walk_list(m, args[0]).1.same(Term::NIL))),
    Builtin::once("ground(any)", "The term has no unbound variable.", |m, args| Ok(m.heap.is_ground(args[0]))).iso(),
    Builtin::once("acyclic_term(any)", "Succeeds, since the occurs check is always on.", |_, _| Ok(true)).iso(),
    Builtin::once("cyclic_term(any)", "Fails, since the occurs check is always on.", |_, _| Ok(false)),
];

pub fn is_atom(heap: &Heap, term: Term) -> bool {
    heap.deref(term).as_atom().is_some_and(|name| !matches!(name, atoms::NIL | atoms::DICT))
}

pub fn is_number(heap: &Heap, term: Term) -> bool {
    matches!(heap.view(term), View::Int(_) | View::Float(_) | View::BigInt | View::Rational)
}

pub fn is_atomic(heap: &Heap, term: Term) -> bool {
    !matches!(heap.view(term), View::Var(_) | View::Compound(..))
}

pub fn is_callable(heap: &Heap, term: Term) -> bool {
    is_atom(heap, term) || matches!(heap.view(term), View::Compound(name, _) if name != atoms::DICT)
}

/// How many elements a list has, and what it ends in.
pub fn list_end(heap: &Heap, mut list: Term) -> (usize, Term) {
    let mut length = 0;
    while let Some([_, tail]) = heap.unpack(list, atoms::CONS) {
        (length, list) = (length + 1, tail);
    }
    (length, heap.deref(list))
}

/// As `list_end`, with the walk counted in budgets.
pub fn walk_list(m: &mut Machine, list: Term) -> (usize, Term) {
    let (length, end) = list_end(&m.heap, list);
    m.heap.searched += length as u64;
    (length, end)
}

fn rational(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let exact = !matches!(m.heap.view(args[0]), View::Float(_));
    let value = m.heap.number_of(args[0]).filter(|_| exact).and_then(|value| value.to_rational());
    let Some((numerator, denominator)) = value.map(|value| value.into_raw()) else {
        return Ok(false);
    };
    let [numerator, denominator] = [numerator, denominator].map(|part| m.heap.number(&part.into()));
    Ok(args::matches(m, args[1], numerator) && args::matches(m, args[2], denominator))
}
