//! Non-linear arithmetic: each function's value, and the propagator for `Z #= f(X, Y)`.

use super::{Status, bounds};
use crate::engine::Limit;
use crate::engine::clpfd::{Fault, Int, Result, Store};
use crate::term::Term;

/// The most bits that a computed result may have.
pub(super) const MAX_BITS: u64 = 1 << 24;

/// A non-linear function. A unary one ignores its second operand.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Function {
    Times,
    Quotient,
    Div,
    Mod,
    Rem,
    ExactQuotient,
    Power,
    Min,
    Max,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Abs,
    Msb,
    Lsb,
    Popcount,
}

use Function::*;

/// In the order of their numbers, with their names and arities.
#[rustfmt::skip]
const FUNCTIONS: [(Function, &str, usize); 18] = [
    (Times, "*", 2), (Quotient, "//", 2), (Div, "div", 2), (Mod, "mod", 2), (Rem, "rem", 2),
    (ExactQuotient, "rdiv", 2), (Power, "^", 2), (Min, "min", 2), (Max, "max", 2), (ShiftLeft, "<<", 2),
    (ShiftRight, ">>", 2), (And, "/\\", 2), (Or, "\\/", 2), (Xor, "xor", 2),
    (Abs, "abs", 1), (Msb, "msb", 1), (Lsb, "lsb", 1), (Popcount, "popcount", 1),
];

impl Function {
    pub fn named(name: &str, arity: usize) -> Option<Function> {
        FUNCTIONS.iter().find(|it| (it.1, it.2) == (name, arity)).map(|it| it.0)
    }

    /// The function that a propagator's first argument encodes, with its name and arity.
    pub fn of(term: Term) -> (Function, &'static str, usize) {
        FUNCTIONS[term.small_value() as usize]
    }

    fn divides(self) -> bool {
        matches!(self, Quotient | Div | Mod | Rem | ExactQuotient)
    }

    /// Whether it is undefined for some operands.
    pub fn is_partial(self) -> bool {
        self.divides() || matches!(self, Power | Msb | Lsb | Popcount)
    }

    pub fn value(self, x: &Int, y: &Int) -> Result<Option<Int>> {
        let too_large = Fault::Limit(Limit::IntegerSize(MAX_BITS));
        Ok(Some(match self {
            _ if self.divides() && *y == Int::ZERO => return Ok(None),
            Times if x.bits() + y.bits() > MAX_BITS => return Err(too_large),
            Times => x * y,
            Quotient => x.quotient(y),
            ExactQuotient if x.modulo(y) != Int::ZERO => return Ok(None),
            Div | ExactQuotient => x.div_floor(y),
            Mod => x.modulo(y),
            Rem => x - &(&x.quotient(y) * y),
            Power if y.sign() < 0 && x.abs() != Int::ONE => return Ok(None),
            Power => x.power(&y.abs(), MAX_BITS).ok_or(too_large)?,
            Min => x.min(y).clone(),
            Max => x.max(y).clone(),
            ShiftLeft | ShiftRight => {
                let factor = Int::Small(2).power(&y.abs(), MAX_BITS).ok_or(too_large)?;
                let grows = (self == ShiftLeft) == (y.sign() > 0);
                return if grows { Times } else { Div }.value(x, &factor);
            }
            And => (x.big() & y.big()).into(),
            Or => (x.big() | y.big()).into(),
            Xor => (x.big() ^ y.big()).into(),
            Abs => x.abs(),
            Msb | Lsb if x.sign() <= 0 => return Ok(None),
            Popcount if x.sign() < 0 => return Ok(None),
            Msb => Int::Small(x.bits() as i64 - 1),
            Lsb => Int::Small(x.big().trailing_zeros().unwrap_or(0) as i64),
            Popcount => Int::Small(x.big().magnitude().count_ones() as i64),
        }))
    }

    /// Whether it is defined, if the domain of the second operand decides that.
    fn is_defined(self, store: &mut Store, y: Term) -> Option<bool> {
        match self {
            _ if self.divides() && store.value(y) == Some(Int::ZERO) => Some(false),
            Quotient | Div | Mod | Rem if !store.allows(y, &Int::ZERO) => Some(true),
            Power if store.bounds(y).0.sign() >= 0 => Some(true),
            _ => None,
        }
    }
}

pub fn propagate(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (function, defined, x, y, z) =
        (Function::of(args[0]).0, args[1], args[2], args[3], args[4]);
    let known =
        store.value(x).zip(store.value(y)).map(|(x, y)| function.value(&x, &y)).transpose()?;
    let has_value = known.as_ref().map(Option::is_some).or_else(|| function.is_defined(store, y));
    if let Some(has_value) = has_value {
        store.fix(defined, Int::Small(has_value.into()))?;
    }
    if known.is_some() || has_value == Some(false) {
        // If the function is undefined, the enclosing comparison is false whatever `z` is.
        store.fix(z, known.flatten().unwrap_or(Int::ZERO))?;
        return Ok(Status::Entailed);
    }
    if store.value(defined) != Some(Int::ONE) {
        return Ok(Status::Open);
    }
    if function.divides() {
        store.remove(y, Int::ZERO)?;
    }
    match function {
        Times if [x, y].iter().any(|&factor| store.value(factor) == Some(Int::ZERO)) => {
            return store.fix(z, Int::ZERO).map(|()| Status::Entailed);
        }
        Times if store.same(x, y) => bounds::fixed_power(store, x, 2, z)?,
        Times => bounds::product(store, x, y, z)?,
        ExactQuotient => bounds::product(store, z, y, x)?,
        Quotient | Div => bounds::quotient(store, function == Div, x, y, z)?,
        Mod => bounds::modulo(store, x, y, z)?,
        Rem => bounds::remainder(store, x, y, z)?,
        Power => bounds::power(store, x, y, z)?,
        Min => bounds::least(store, Int::ONE, x, y, z)?,
        Max => bounds::least(store, Int::Small(-1), x, y, z)?,
        Abs => bounds::magnitude(store, x, z)?,
        Xor => {
            for (one, other) in [(x, y), (y, x)] {
                if let Some((a, b)) = store.value(one).zip(store.value(z)) {
                    store.fix(other, (a.big() ^ b.big()).into())?;
                }
            }
        }
        ShiftLeft => bounds::shift(store, Int::ONE, x, y, z)?,
        ShiftRight => bounds::shift(store, Int::Small(-1), x, y, z)?,
        And | Or | Msb | Lsb | Popcount => {}
    }
    // `X // 3 #= 2` is entailed once X is in 6..8.
    if let (Quotient | Div, Some(by), Some(result)) = (function, store.value(y), store.value(z)) {
        let (low, high) = store.bounds(x);
        let gives =
            |end: &Int| end.is_finite() && function.value(end, &by) == Ok(Some(result.clone()));
        return Ok(Status::entailed_if(gives(&low) && gives(&high)));
    }
    Ok(Status::Open)
}
