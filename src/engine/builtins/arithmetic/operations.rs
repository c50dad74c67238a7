//! The functions that take numbers of any kind.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{FromPrimitive, Pow, Signed, ToPrimitive, Zero};

use super::fault::{
    Calc, Fault, MAX_BITS, bits, check_gcd_size, check_size, finite, integer, rational, real,
};
use crate::term::Number::{self, Big, Float, Int, Rational};

/// Applies an operation after promoting both operands to their common numeric type.
#[inline(always)]
fn with_promotion(
    (a, b): (Number, Number),
    small: fn(i64, i64) -> Option<i64>,
    float: fn(f64, f64) -> f64,
    big: fn(BigInt, BigInt) -> BigInt,
    fraction: fn(BigRational, BigRational) -> BigRational,
) -> Calc {
    match (&a, &b) {
        (&Int(x), &Int(y)) => Ok(small(x, y).map_or_else(|| big(x.into(), y.into()).into(), Int)),
        (Float(_), _) | (_, Float(_)) => finite(float(operand(&a)?, operand(&b)?)),
        (Rational(_), _) | (_, Rational(_)) => {
            check_gcd_size(bits(&a) + bits(&b))?;
            Ok(fraction(rational(a)?, rational(b)?).into())
        }
        _ => Ok(big(integer(a)?, integer(b)?).into()),
    }
}

/// A float as it is, infinite or not. Any other number must fit a float.
#[inline]
pub fn operand(number: &Number) -> Calc<f64> {
    if let Float(value) = number { Ok(*value) } else { real(number) }
}

pub fn add(a: Number, b: Number) -> Calc {
    with_promotion((a, b), i64::checked_add, |x, y| x + y, |x, y| x + y, |x, y| x + y)
}

pub fn subtract(a: Number, b: Number) -> Calc {
    with_promotion((a, b), i64::checked_sub, |x, y| x - y, |x, y| x - y, |x, y| x - y)
}

pub fn multiply(a: Number, b: Number) -> Calc {
    check_size((bits(&a) + bits(&b)).saturating_sub(1))?;
    with_promotion((a, b), i64::checked_mul, |x, y| x * y, |x, y| x * y, |x, y| x * y)
}

pub fn divide(a: Number, b: Number) -> Calc {
    match (&a, &b) {
        (Float(_), _) | (_, Float(_)) => {}
        (_, Int(0)) => return Err(Fault::ZeroDivisor),
        (&Int(x), &Int(y)) if y != -1 && x % y == 0 => return Ok(Int(x / y)),
        (Int(_), &Int(y)) if y != -1 => {}
        (Rational(_), _) | (_, Rational(_)) => return super::exact::rdiv(a, b),
        _ => {
            let (quotient, rest) = integer(a.clone())?.div_rem(&integer(b.clone())?);
            if rest.is_zero() {
                return Ok(quotient.into());
            }
        }
    }
    let (x, y) = (operand(&a)?, operand(&b)?);
    if y == 0.0 && x != 0.0 && x.is_finite() { Err(Fault::ZeroDivisor) } else { finite(x / y) }
}

pub fn negate(a: Number) -> Calc {
    if let Float(x) = a { Ok(Float(-x)) } else { subtract(Int(0), a) }
}

fn sign_of(a: &Number) -> Option<Ordering> {
    match a {
        Big(x) if x.is_negative() => Some(Ordering::Less),
        Big(_) => Some(Ordering::Greater),
        _ => a.compare(&Int(0)),
    }
}

fn is_negative(a: &Number) -> bool {
    sign_of(a) == Some(Ordering::Less)
}

pub fn abs(a: Number) -> Calc {
    match a {
        Float(x) => Ok(Float(x.abs())),
        _ if is_negative(&a) => negate(a),
        _ => Ok(a),
    }
}

pub fn sign(a: Number) -> Calc {
    Ok(match (sign_of(&a), &a) {
        (None, _) => a,
        (Some(sign), Float(_)) => Float(f64::from(sign as i8)),
        (Some(sign), _) => Int(sign as i64),
    })
}

pub fn copysign(a: Number, b: Number) -> Calc {
    let negative = if let Float(y) = b { y.is_sign_negative() } else { is_negative(&b) };
    if negative { negate(abs(a)?) } else { abs(a) }
}

/// `max` or `min`. NaN loses to any number, and a float wins a tie.
pub fn extreme(a: Number, b: Number, wanted: Ordering) -> Calc {
    let first = match (a.compare(&b), &a, &b) {
        (None, ..) => !a.to_float().is_nan(),
        (Some(Ordering::Equal), Float(x), Float(y)) => x.total_cmp(y) == wanted,
        (Some(Ordering::Equal), ..) => matches!(a, Float(_)),
        (Some(order), ..) => order == wanted,
    };
    Ok(if first { a } else { b })
}

pub fn power(base: Number, exponent: Number) -> Calc {
    if sign_of(&exponent) == Some(Ordering::Equal) || base == Int(1) {
        return Ok(Int(1));
    }
    if sign_of(&base) == Some(Ordering::Equal) && is_negative(&exponent) {
        return Err(Fault::ZeroDivisor);
    }
    match (&base, &exponent) {
        (Int(0), _) => return Ok(base),
        (Float(_), Int(_) | Big(_)) | (_, Float(_)) => {}
        (Int(-1), Int(_) | Big(_)) => {
            return Ok(Int(if integer(exponent)?.is_odd() { -1 } else { 1 }));
        }
        (Int(_) | Big(_), Int(_) | Big(_)) if is_negative(&exponent) => {}
        (&Int(x), &Int(y @ 0..64)) if x.checked_pow(y as u32).is_some() => {
            return Ok(Int(x.pow(y as u32)));
        }
        (_, Rational(fraction)) => return fractional_power(base, fraction),
        _ => return exact_power(rational(base)?, &integer(exponent)?),
    }
    finite(operand(&base)?.powf(operand(&exponent)?))
}

fn exact_power(base: BigRational, exponent: &BigInt) -> Calc {
    let times = exponent.magnitude().to_u32().ok_or(Fault::TooLarge(MAX_BITS))?;
    let log2 = |n: &BigInt| match n.abs().to_f64() {
        Some(value) if value.is_finite() => value.log2(),
        _ => n.bits() as f64,
    };
    check_size(((log2(base.numer()) + log2(base.denom())) * f64::from(times)) as u64)?;
    let result = BigRational::new_raw(Pow::pow(base.numer(), times), Pow::pow(base.denom(), times));
    Ok(if exponent.is_negative() { result.recip() } else { result }.into())
}

/// The result is exact if the root is, and otherwise a float.
fn fractional_power(base: Number, exponent: &BigRational) -> Calc {
    let negative = is_negative(&base);
    if negative && exponent.denom().is_even() {
        return Err(Fault::Undefined);
    }
    if let (Ok(exact), Some(degree)) = (rational(base.clone()), exponent.denom().to_u32()) {
        let root = |n: &BigInt| Some(n.nth_root(degree)).filter(|r| Pow::pow(r, degree) == *n);
        if let Some((numerator, denominator)) = root(exact.numer()).zip(root(exact.denom())) {
            return exact_power(BigRational::new_raw(numerator, denominator), exponent.numer());
        }
    }
    let size = operand(&base)?.abs().powf(exponent.to_f64().unwrap_or(f64::NAN));
    finite(if negative && exponent.numer().is_odd() { -size } else { size })
}

/// Rounds to an integer. Infinities and NaN stay as they are.
pub fn rounded(a: Number, float: fn(f64) -> f64, exact: fn(&BigRational) -> BigRational) -> Calc {
    Ok(match a {
        Float(x) => match float(x).to_i64() {
            Some(small) => Int(small),
            None => BigInt::from_f64(x).map_or(a, Number::from),
        },
        Rational(x) => exact(&x).into(),
        _ => a,
    })
}

pub fn integer_part(a: Number) -> Calc {
    if let Float(x) = a { finite(x.trunc()) } else { rounded(a, f64::trunc, BigRational::trunc) }
}

pub fn fractional_part(a: Number) -> Calc {
    subtract(a.clone(), integer_part(a)?)
}

pub fn next_toward(a: Number, b: Number) -> Calc {
    let x = operand(&a)?;
    finite(match x.partial_cmp(&operand(&b)?) {
        Some(Ordering::Less) => x.next_up(),
        Some(Ordering::Greater) => x.next_down(),
        Some(Ordering::Equal) => x,
        None => f64::NAN,
    })
}
