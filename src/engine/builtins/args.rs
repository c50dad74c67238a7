//! Reading the arguments of built-ins, with ISO's errors. An unbound one is an instantiation error.

use num_bigint::{BigInt, Sign};

use super::Solution;
use super::text::ITEM_BYTES;
use crate::engine::{Machine, Res};
use crate::program::ModuleId;
use crate::term::{Atom, Functor, Number, Term, View, atoms};
use crate::unify::Unified;

/// An integer that fits 64 bits.
pub fn integer(m: &mut Machine, term: Term) -> Res<i64> {
    match m.heap.view(term) {
        View::Int(value) => Ok(value),
        View::BigInt => Err(m.error("representation_error", &["int64_t"], None)),
        _ => Err(m.type_error("integer", term)),
    }
}

/// An integer of any size.
pub fn big_integer(m: &mut Machine, term: Term) -> Res<BigInt> {
    match m.heap.number_of(term) {
        Some(Number::Int(value)) => Ok(value.into()),
        Some(Number::Big(value)) => Ok(value),
        _ => Err(m.type_error("integer", term)),
    }
}

/// A non-negative integer. One that does not fit a `usize` becomes `usize::MAX`.
pub fn natural(m: &mut Machine, term: Term) -> Res<usize> {
    if let View::Int(value @ 0..) = m.heap.view(term) {
        return Ok(usize::try_from(value).unwrap_or(usize::MAX));
    }
    match big_integer(m, term)?.sign() {
        Sign::Minus => Err(m.domain_error("not_less_than_zero", term)),
        _ => Ok(usize::MAX),
    }
}

pub fn atom(m: &mut Machine, term: Term) -> Res<Atom> {
    m.heap.deref(term).as_atom().ok_or_else(|| m.type_error("atom", term))
}

/// The name and arity of an atom or a compound.
pub fn callable(m: &mut Machine, term: Term) -> Res<Functor> {
    m.heap.functor(term).ok_or_else(|| m.type_error("callable", term))
}

/// The elements of a proper list, not dereferenced.
pub fn list(m: &mut Machine, term: Term) -> Res<Vec<Term>> {
    let (items, tail) = m.heap.list_items(term);
    m.work += items.len() as u64;
    match m.heap.view(tail) {
        View::Atom(atoms::NIL) => Ok(items),
        View::Var(_) => Err(m.instantiation_error()),
        _ => Err(m.type_error("list", term)),
    }
}

/// The innermost module that a term names, or else the context module, and the term without it.
pub fn strip_module(m: &mut Machine, term: Term) -> (ModuleId, Term) {
    let context = m.context();
    m.program.strip_module(&m.heap, context, term)
}

/// The same for an operator or a flag, which by default belongs to the module being loaded.
pub fn strip_source_module(m: &mut Machine, term: Term) -> (ModuleId, Term) {
    m.program.strip_module(&m.heap, m.program.host.source_module, term)
}

/// Checks that a list of this length fits in the memory limit.
pub fn reserve_list(m: &Machine, length: usize) -> Res<()> {
    m.reserve(length.saturating_mul(ITEM_BYTES))
}

/// Like `Machine::unify`, but a type mismatch makes the step false instead of wrong. For built-ins
/// that inspect a term's shape.
pub fn matches(m: &mut Machine, pattern: Term, term: Term) -> bool {
    let holds = m.unify(pattern, term);
    m.unmatched.take_if(|(_, _, unified)| *unified == Unified::No);
    holds
}

/// The next solution among numbered candidates: the first from `from` on that `holds`.
pub fn search(
    m: &mut Machine,
    from: u64,
    count: usize,
    mut holds: impl FnMut(&mut Machine, usize) -> bool,
) -> Solution {
    let mark = m.heap.mark();
    for at in from as usize..count {
        if holds(m, at) {
            return Solution { holds: true, more: (at + 1 < count).then_some(at as u64 + 1) };
        }
        m.heap.rollback_to(mark);
        m.remark_if_cyclic(m.running);
    }
    Solution::last(false)
}
