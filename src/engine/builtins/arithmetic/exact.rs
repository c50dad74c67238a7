//! The functions on integers and fractions.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::fault::{Calc, Fault, bits, bounded, check_gcd_size, check_size, integer, rational};
use crate::term::Number::{self, Float, Int};

/// A function of two integers. If `small` returns `None`, `big` computes the result.
#[inline(always)]
pub fn integers(
    a: Number,
    b: Number,
    small: fn(i64, i64) -> Option<i64>,
    big: fn(&BigInt, &BigInt) -> BigInt,
) -> Calc {
    if let (&Int(x), &Int(y)) = (&a, &b)
        && let Some(value) = small(x, y)
    {
        return Ok(Int(value));
    }
    Ok(big(&integer(a)?, &integer(b)?).into())
}

/// One of the divisions of integers.
#[inline(always)]
pub fn division(
    a: Number,
    b: Number,
    small: fn(&i64, &i64) -> i64,
    big: fn(&BigInt, &BigInt) -> BigInt,
) -> Calc {
    match (a, b) {
        (a, Int(0)) => integer(a).and(Err(Fault::ZeroDivisor)),
        (Int(x), Int(y)) if x != i64::MIN => Ok(Int(small(&x, &y))),
        (a, b) => Ok(big(&integer(a)?, &integer(b)?).into()),
    }
}

/// Euclid's algorithm, which finishes quickly when the operands differ greatly in size.
fn euclid(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.abs(), b.abs());
    while !b.is_zero() {
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    a
}

pub fn gcd(a: Number, b: Number) -> Calc {
    check_gcd_size(bits(&a).min(bits(&b)))?;
    integers(a, b, |x, y| x.unsigned_abs().gcd(&y.unsigned_abs()).to_i64(), euclid)
}

pub fn lcm(a: Number, b: Number) -> Calc {
    check_gcd_size(bits(&a).min(bits(&b)))?;
    check_size(bits(&a) + bits(&b))?;
    let (a, b) = (integer(a)?, integer(b)?);
    Ok(if a.is_zero() { a } else { (&a / euclid(&a, &b) * b).abs() }.into())
}

pub fn shift(a: Number, b: Number, left: bool) -> Calc {
    if let (&Int(x), &Int(by @ 0..64)) = (&a, &b)
        && (!left || x << by >> by == x)
    {
        return Ok(Int(if left { x << by } else { x >> by }));
    }
    let (value, by) = (integer(a)?, integer(b)?);
    let places = by.magnitude().to_u64().unwrap_or(u64::MAX);
    if left == by.is_negative() || value.is_zero() {
        return Ok((&value >> places.min(value.bits())).into());
    }
    check_size(value.bits().saturating_add(places))?;
    Ok((value << places).into())
}

pub fn msb(a: Number) -> Calc {
    Ok(Int(bounded(a, true)?.bits() as i64 - 1))
}

pub fn lsb(a: Number) -> Calc {
    Ok(Int(bounded(a, true)?.trailing_zeros().unwrap_or(0) as i64))
}

pub fn popcount(a: Number) -> Calc {
    Ok(Int(bounded(a, false)?.magnitude().count_ones() as i64))
}

pub fn getbit(a: Number, b: Number) -> Calc {
    let (value, place) = (bounded(a, false)?, bounded(b, false)?);
    Ok(Int(place.to_u64().is_some_and(|place| value.bit(place)).into()))
}

pub fn powm(base: Number, exponent: Number, modulus: Number) -> Calc {
    // Each bit of the exponent costs a product of the modulus's size.
    const LIMIT: u64 = 1 << 14;
    let work = bits(&exponent).saturating_mul(bits(&modulus).saturating_pow(2));
    let (base, exponent) = (bounded(base, false)?, bounded(exponent, false)?);
    let modulus = bounded(modulus, true)?;
    if work > LIMIT.pow(3) {
        return Err(Fault::TooLarge(LIMIT));
    }
    Ok(base.modpow(&exponent, &modulus).into())
}

pub fn rdiv(a: Number, b: Number) -> Calc {
    check_gcd_size(bits(&a) + bits(&b))?;
    let (a, b) = (rational(a)?, rational(b)?);
    if b.is_zero() { Err(Fault::ZeroDivisor) } else { Ok((a / b).into()) }
}

/// The exact value of a float.
pub fn exactly(a: Number) -> Calc<BigRational> {
    let fault = if a.to_float().is_nan() { Fault::Undefined } else { Fault::RationalOverflow };
    a.to_rational().ok_or(fault)
}

/// The first convergent of a float's continued fraction that rounds to that float.
pub fn rationalize(a: Number) -> Calc {
    let Float(target) = a else { return Ok(a) };
    let mut rest = exactly(a)?;
    let (mut numerators, mut denominators) =
        ([BigInt::zero(), BigInt::one()], [BigInt::one(), BigInt::zero()]);
    loop {
        let whole = rest.floor().to_integer();
        for pair in [&mut numerators, &mut denominators] {
            pair[0] += &whole * &pair[1];
            pair.swap(0, 1);
        }
        let convergent = BigRational::new_raw(numerators[1].clone(), denominators[1].clone());
        rest -= whole;
        if rest.is_zero() || convergent.to_f64() == Some(target) {
            return Ok(convergent.into());
        }
        rest = rest.recip();
    }
}

/// A natural number below `bound`.
pub fn random(source: &mut fastrand::Rng, bound: Number) -> Calc {
    if let Int(bound @ 1..) = bound {
        return Ok(Int(source.i64(0..bound)));
    }
    let bound = bounded(bound, true)?;
    // With 64 extra random bits, the bias of the remainder is negligible.
    let digits = (0..bound.bits() / 32 + 3).map(|_| source.u32(..)).collect();
    Ok((BigInt::from(BigUint::new(digits)) % bound).into())
}
