//! Numbers as the directives of `format/2` write them.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use crate::term::{Number, grouped};

/// No float has more digits than this, before or after its point.
const FLOAT_DIGITS: usize = 1100;

/// An integer's magnitude with a point before its last `places` digits, and commas if `commas`.
pub fn with_point(value: &BigInt, places: usize, commas: bool) -> String {
    let digits = value.magnitude().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let whole = grouped(whole, if commas { 3 } else { 0 }, ',');
    if places == 0 { whole } else { format!("{whole}.{fraction}") }
}

/// The magnitude times ten to the `power`, rounded. As in C, a float's tie rounds to even.
fn scaled(value: &BigRational, power: i64, is_float: bool) -> BigInt {
    let factor = BigInt::from(10).pow(power.unsigned_abs() as u32);
    let (numerator, denominator) = match power < 0 {
        true => (value.numer().abs(), value.denom() * factor),
        false => (value.numer().abs() * factor, value.denom().clone()),
    };
    let (quotient, twice_rest) = (&numerator / &denominator, &numerator % &denominator * 2);
    let up =
        twice_rest > denominator || twice_rest == denominator && (!is_float || quotient.bit(0));
    quotient + u8::from(up)
}

/// The first `places + 1` digits of a magnitude, and the power of ten of the first.
fn significant(value: &BigRational, places: usize, is_float: bool) -> (BigInt, i64) {
    let length = |n: &BigInt| n.magnitude().to_string().len() as i64;
    if value.numer().bits() == 0 {
        return (BigInt::ZERO, 0);
    }
    // The estimate is at most one too low, and rounding may carry into one more digit.
    let mut exponent = length(value.numer()) - length(value.denom()) - 1;
    loop {
        let digits = scaled(value, places as i64 - exponent, is_float);
        if length(&digits) <= places as i64 + 1 {
            return (digits, exponent);
        }
        exponent += 1;
    }
}

/// A number as `~Nf`, `~Ne` or `~Ng` writes it.
pub fn real(number: &Number, directive: char, places: usize) -> String {
    let (float, is_float) = (number.to_float(), matches!(number, Number::Float(_)));
    let Some(value) = number.to_rational() else {
        return float.to_string().to_lowercase();
    };
    let sign = if value.is_negative() || is_float && float.is_sign_negative() { "-" } else { "" };
    let fixed = |places: usize| {
        let exact = if is_float { places.min(FLOAT_DIGITS) } else { places };
        with_point(&scaled(&value, exact as i64, is_float), exact, false)
            + &"0".repeat(places - exact)
    };
    let trimmed = |text: String| match directive == 'g' && text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text,
    };
    if directive == 'f' {
        return format!("{sign}{}", fixed(places));
    }
    let places = if directive == 'g' { places.saturating_sub(1) } else { places };
    let (digits, exponent) = significant(&value, places, is_float);
    match directive == 'g' && (-4..=places as i64).contains(&exponent) {
        true => format!("{sign}{}", trimmed(fixed((places as i64 - exponent) as usize))),
        false => format!("{sign}{}e{exponent:+03}", trimmed(with_point(&digits, places, false))),
    }
}
