//! Arithmetic: `is/2`, the comparisons, and the relations on integers.

mod evaluate;
mod exact;
mod fault;
mod functions;
mod operations;
mod relations;

use std::cmp::Ordering::{self, Equal, Greater, Less};

#[cfg(test)]
pub use functions::evaluable_functions;
pub use functions::{cpu_seconds, is_evaluable};

use super::Builtin;
use crate::engine::{Machine, Res};
use crate::term::{Atom, Term};
pub use evaluate::evaluate;

#[rustfmt::skip]
pub static TABLE: [Builtin; 14] = [
    Builtin::once("is(number, evaluable)", "Unifies the number with the value of the expression.", is).iso(),
    Builtin::once("=:=(evaluable, evaluable)", "The values are equal.",
        |m, args| Ok(order(m, args)? == Some(Equal))).iso(),
    Builtin::once("=\\=(evaluable, evaluable)", "The values differ.",
        |m, args| Ok(order(m, args)? != Some(Equal))).iso(),
    Builtin::once("<(evaluable, evaluable)", "The first value is less than the second.",
        |m, args| Ok(order(m, args)? == Some(Less))).iso(),
    Builtin::once(">(evaluable, evaluable)", "The first value is greater than the second.",
        |m, args| Ok(order(m, args)? == Some(Greater))).iso(),
    Builtin::once("=<(evaluable, evaluable)", "The first value is at most the second.",
        |m, args| Ok(order(m, args)?.is_some_and(Ordering::is_le))).iso(),
    Builtin::once(">=(evaluable, evaluable)", "The first value is at least the second.",
        |m, args| Ok(order(m, args)?.is_some_and(Ordering::is_ge))).iso(),
    Builtin::once("succ(int, int)", "The second natural number follows the first.", relations::succ),
    Builtin::once("plus(int, int, int)", "The third is the sum of the others. Any one may be unbound.", relations::plus),
    Builtin::once("abs(evaluable, number)", "The second is the absolute value of the first.", abs),
    Builtin::many("between(int, any, int)", "Counts from the first to the second, which may be `inf`.", relations::between),
    Builtin::once("divmod(int, int, int, int)", "The quotient by `div` and the remainder by `mod`.", relations::divmod),
    Builtin::once("nth_integer_root_and_remainder(int, int, int, int)",
        "The root of the given degree, rounded towards zero, and what is left.", relations::root),
    Builtin::once("set_random(any)", "Seeds the random numbers, given `seed(Seed)`.", relations::set_random).effect(),
];

fn is(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let value = evaluate(m, args[1])?;
    let value = m.heap.number(&value);
    Ok(m.unify(args[0], value))
}

fn abs(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let expression = m.heap.compound(Atom::new("abs"), &args[..1]);
    is(m, &[args[1], expression])
}

fn order(m: &mut Machine, args: &[Term]) -> Res<Option<Ordering>> {
    let left = evaluate(m, args[0])?;
    Ok(left.compare(&evaluate(m, args[1])?))
}
