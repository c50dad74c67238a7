//! The predicates on integers, which evaluate nothing.

use std::hash::BuildHasher;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Pow, Signed, ToPrimitive, Zero};

use super::fault::{Calc, Fault};
use super::operations::{add, subtract};
use crate::engine::builtins::{Solution, args};
use crate::engine::{Machine, Res};
use crate::term::{Atom, Number, Term, View};

/// An integer, or `None` for a variable.
fn optional(m: &mut Machine, term: Term) -> Res<Option<Number>> {
    match m.heap.number_of(term) {
        found @ Some(Number::Int(_) | Number::Big(_)) => Ok(found),
        _ if m.heap.is_var(term) => Ok(None),
        _ => Err(m.type_error("integer", term)),
    }
}

fn optional_natural(m: &mut Machine, term: Term) -> Res<Option<Number>> {
    if !m.heap.is_var(term) {
        args::natural(m, term)?;
    }
    optional(m, term)
}

fn unify_result(m: &mut Machine, argument: Term, value: Calc) -> Res<bool> {
    let value = value.map_err(|fault| fault.raised(m, &[]))?;
    let value = m.heap.number(&value);
    Ok(m.unify(argument, value))
}

pub fn succ(m: &mut Machine, args: &[Term]) -> Res<bool> {
    match (optional_natural(m, args[0])?, optional_natural(m, args[1])?) {
        (Some(before), _) => unify_result(m, args[1], add(before, Number::Int(1))),
        (None, Some(Number::Int(0))) => Ok(false),
        (None, Some(after)) => unify_result(m, args[0], subtract(after, Number::Int(1))),
        (None, None) => Err(m.instantiation_error()),
    }
}

pub fn plus(m: &mut Machine, args: &[Term]) -> Res<bool> {
    match (optional(m, args[0])?, optional(m, args[1])?, optional(m, args[2])?) {
        (Some(a), Some(b), _) => unify_result(m, args[2], add(a, b)),
        (Some(a), None, Some(sum)) => unify_result(m, args[1], subtract(sum, a)),
        (None, Some(b), Some(sum)) => unify_result(m, args[0], subtract(sum, b)),
        _ => Err(m.instantiation_error()),
    }
}

pub fn between(m: &mut Machine, args: &[Term], done: u64) -> Res<Solution> {
    let low = optional(m, args[0])?.ok_or_else(|| m.instantiation_error())?;
    let high = match m.heap.view(args[1]) {
        View::Atom(name) if matches!(name.name(), "inf" | "infinite") => None,
        _ => Some(optional(m, args[1])?.ok_or_else(|| m.instantiation_error())?),
    };
    let to_high = |value: &Number| high.as_ref().and_then(|high| value.compare(high));
    if let Some(value) = optional(m, args[2])? {
        let above_low = value.compare(&low).is_some_and(|order| order.is_ge());
        return Ok(Solution::last(above_low && to_high(&value).is_none_or(|order| order.is_le())));
    }
    let value = add(low, Number::Int(done as i64)).map_err(|fault| fault.raised(m, &[]))?;
    let order = to_high(&value);
    let holds = order.is_none_or(|order| order.is_le()) && unify_result(m, args[2], Ok(value))?;
    Ok(Solution { holds, more: order.is_none_or(|order| order.is_lt()).then_some(done + 1) })
}

fn unify_results(m: &mut Machine, args: &[Term], (first, second): (BigInt, BigInt)) -> Res<bool> {
    Ok(unify_result(m, args[2], Ok(first.into()))? && unify_result(m, args[3], Ok(second.into()))?)
}

pub fn divmod(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (dividend, divisor) = (args::big_integer(m, args[0])?, args::big_integer(m, args[1])?);
    if divisor.is_zero() {
        return Err(Fault::ZeroDivisor.raised(m, &[]));
    }
    unify_results(m, args, dividend.div_mod_floor(&divisor))
}

pub fn root(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (degree, value) = (args::big_integer(m, args[0])?, args::big_integer(m, args[1])?);
    if !degree.is_positive() {
        return Err(m.domain_error("not_less_than_one", args[0]));
    }
    if value.is_negative() && degree.is_even() {
        return Err(Fault::Undefined.raised(m, &[]));
    }
    // A degree that exceeds the size of any number gives the same root as `u32::MAX`, which is odd.
    let degree = degree.to_u32().unwrap_or(u32::MAX);
    let root = value.nth_root(degree);
    let rest = value - Pow::pow(&root, degree);
    unify_results(m, args, (root, rest))
}

/// `seed(random)` changes nothing, since a run must be repeatable to be explained.
pub fn set_random(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some([seed]) = m.heap.unpack(args[0], Atom::new("seed")) else {
        return Err(match m.heap.args(args[0]).len() {
            1 => m.domain_error("random_option", args[0]),
            _ => m.type_error("random_option", args[0]),
        });
    };
    let hasher = rustc_hash::FxBuildHasher;
    let seed = match m.heap.view(seed) {
        View::Atom(name) if name.name() == "random" => return Ok(true),
        View::Atom(name) => hasher.hash_one(name.name()),
        View::Int(value) => value as u64,
        View::Var(_) | View::Compound(..) => return Err(m.type_error("seed", seed)),
        _ => hasher.hash_one(m.heap.box_at(m.heap.deref(seed))),
    };
    m.random.seed(seed);
    Ok(true)
}
