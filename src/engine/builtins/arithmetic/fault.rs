//! How an arithmetic function can fail, and the checks that all of them share.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::engine::{Limit, Machine, Raised};
use crate::term::{Number, Term};

/// No number may have more bits than this.
pub const MAX_BITS: u64 = 1 << 24;

pub type Calc<T = Number> = Result<T, Fault>;

#[derive(Debug)]
pub enum Fault {
    Type(&'static str, Box<Number>),
    Domain(&'static str, Box<Number>),
    Undefined,
    ZeroDivisor,
    FloatOverflow,
    RationalOverflow,
    /// Over a limit of this many bits.
    TooLarge(u64),
}

impl Fault {
    /// Converts the fault to the error for a function or a goal with these operands.
    pub fn raised(self, m: &mut Machine, operands: &[Term]) -> Raised {
        let (kind, word, culprit) = match self {
            Fault::Type(expected, value) => ("type_error", expected, Some(value)),
            Fault::Domain(domain, value) => ("domain_error", domain, Some(value)),
            Fault::Undefined => ("evaluation_error", "undefined", None),
            Fault::ZeroDivisor => ("evaluation_error", "zero_divisor", None),
            Fault::FloatOverflow => ("evaluation_error", "float_overflow", None),
            Fault::RationalOverflow => ("evaluation_error", "rational_overflow", None),
            Fault::TooLarge(bits) => return Raised::Limit(Limit::IntegerSize(bits)),
        };
        // Give the culprit the origin of the operand that it was written as, or else computed by.
        let culprit = culprit.map(|value| {
            let values = || operands.iter().map(|&term| (term, m.heap.number_of(term)));
            let written = values().find(|(_, found)| found.as_ref() == Some(&*value));
            let source = written.or_else(|| values().find(|(_, found)| found.is_none()));
            let term = m.heap.number(&value);
            source.map_or(term, |(source, _)| term.at(m.heap.deref(source).origin()))
        });
        m.error(kind, &[word], culprit)
    }
}

/// Checks the size of a result before it is computed.
pub fn check_size(bits: u64) -> Calc<()> {
    if bits > MAX_BITS { Err(Fault::TooLarge(MAX_BITS)) } else { Ok(()) }
}

/// Checks the size of the operands of a gcd or of a fraction's reduction, which take quadratic
/// time.
pub fn check_gcd_size(bits: u64) -> Calc<()> {
    const LIMIT: u64 = 1 << 18;
    if bits > LIMIT { Err(Fault::TooLarge(LIMIT)) } else { Ok(()) }
}

/// The size in bits of an exact number; 0 for a float.
pub fn bits(number: &Number) -> u64 {
    match number {
        Number::Int(value) => (64 - value.unsigned_abs().leading_zeros()).into(),
        Number::Big(value) => value.bits(),
        Number::Rational(value) => value.numer().bits() + value.denom().bits(),
        Number::Float(_) => 0,
    }
}

/// A float result, which must be finite.
#[inline]
pub fn finite(value: f64) -> Calc {
    match value {
        _ if value.is_finite() => Ok(Number::Float(value)),
        _ if value.is_nan() => Err(Fault::Undefined),
        _ => Err(Fault::FloatOverflow),
    }
}

/// An operand as a float, which must be finite.
#[inline]
pub fn real(number: &Number) -> Calc<f64> {
    let value = number.to_float();
    finite(value).map(|_| value)
}

pub fn integer(number: Number) -> Calc<BigInt> {
    match number {
        Number::Int(value) => Ok(value.into()),
        Number::Big(value) => Ok(value),
        other => Err(Fault::Type("integer", other.into())),
    }
}

/// An integer that is at least 1 if `positive`, else at least 0.
pub fn bounded(number: Number, positive: bool) -> Calc<BigInt> {
    let value = integer(number)?;
    if value >= BigInt::from(u8::from(positive)) {
        return Ok(value);
    }
    let domain = if positive { "not_less_than_one" } else { "not_less_than_zero" };
    Err(Fault::Domain(domain, Box::new(value.into())))
}

pub fn rational(number: Number) -> Calc<BigRational> {
    match number {
        Number::Rational(value) => Ok(*value),
        Number::Float(_) => Err(Fault::Type("rational", number.into())),
        _ => integer(number).map(BigRational::from),
    }
}
