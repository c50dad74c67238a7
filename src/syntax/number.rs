//! Numbers, in all the ways that they can be written.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Zero;

use super::escape::escape;
use crate::term::Number;
use crate::term::chars::{is_layout, is_word};

/// Reads the whole text as `number_codes/2` does: spaces and a sign may come first.
pub fn parse_number(text: &str) -> Option<Number> {
    let text = text.trim_start_matches(is_layout);
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (number, length) = scan(digits);
    let number = number.ok().filter(|_| length == digits.len())?;
    Some(if text.starts_with('-') { negate(number) } else { number })
}

pub(super) fn negate(number: Number) -> Number {
    match number {
        Number::Int(value) => {
            value.checked_neg().map_or_else(|| (-BigInt::from(value)).into(), Number::Int)
        }
        Number::Big(value) => (-value).into(),
        Number::Rational(value) => (-*value).into(),
        Number::Float(value) if value.is_nan() => number,
        Number::Float(value) => Number::Float(-value),
    }
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub(super) enum BadNumber {
    NoCharacter,
    TooLarge,
    ZeroDenominator,
}

type Scanned = (Result<Number, BadNumber>, usize);

/// The number at the front of a text that starts with a digit, and its length.
pub(super) fn scan(text: &str) -> Scanned {
    let bytes = text.as_bytes();
    let in_radix = |start: usize, radix| {
        let end = grouped_digits(text, start, radix);
        (end > start).then(|| (Ok(integer(&text[start..end], radix)), end))
    };
    let plain = digits(text, 0, 10);
    let special = match bytes {
        [b'0', b'\'', ..] => Some(character(&text[2..])),
        [b'0', b'x', ..] => in_radix(2, 16),
        [b'0', b'o', ..] => in_radix(2, 8),
        [b'0', b'b', ..] => in_radix(2, 2),
        _ if bytes.get(plain) == Some(&b'\'') => {
            let radix = text[..plain].parse().ok().filter(|radix| (2..=36).contains(radix));
            radix.and_then(|radix| in_radix(plain + 1, radix))
        }
        _ => None,
    };
    special.unwrap_or_else(|| decimal(text))
}

/// What follows `0'`.
fn character(text: &str) -> Scanned {
    let (c, length) = match text.chars().next() {
        Some('\\') => {
            let (c, length) = escape(&text[1..]).unwrap_or_else(|length| (None, length));
            (c, 1 + length)
        }
        Some('\'') if text.starts_with("''") => (Some('\''), 2),
        c => (c, c.map_or(0, char::len_utf8)),
    };
    (c.map(|c| Number::Int(c as i64)).ok_or(BadNumber::NoCharacter), 2 + length)
}

fn decimal(text: &str) -> Scanned {
    let bytes = text.as_bytes();
    // The end of a part such as `.5`, which is `skip` bytes and then digits.
    let part =
        |at: usize, skip: usize| Some(digits(text, at + skip, 10)).filter(|&end| end > at + skip);
    let whole = grouped_digits(text, 0, 10);
    let mut end = whole;
    if bytes.get(end) == Some(&b'r') && part(end, 1).is_some() {
        end = grouped_digits(text, whole + 1, 10);
        let [above, below] = [&text[..whole], &text[whole + 1..end]].map(|part| big(part, 10));
        let fraction = (!below.is_zero()).then(|| BigRational::new(above, below).into());
        return (fraction.ok_or(BadNumber::ZeroDenominator), end);
    }
    if bytes.get(end) == Some(&b'.') {
        end = part(end, 1).unwrap_or(end);
        for (suffix, value) in [("Inf", f64::INFINITY), ("NaN", f64::NAN)] {
            if text[end..].strip_prefix(suffix).is_some_and(|rest| !rest.starts_with(is_word)) {
                return (Ok(Number::Float(value)), end + suffix.len());
            }
        }
    }
    match bytes[end..] {
        [b'e' | b'E', b'+' | b'-', ..] => end = part(end, 2).unwrap_or(end),
        [b'e' | b'E', ..] => end = part(end, 1).unwrap_or(end),
        _ => {}
    }
    if end == whole {
        return (Ok(integer(&text[..end], 10)), end);
    }
    let ungrouped = || text[..end].replace(|c| c == '_' || is_layout(c), "").parse();
    let value = text[..end].parse::<f64>().or_else(|_| ungrouped()).ok();
    (value.filter(|value| value.is_finite()).map(Number::Float).ok_or(BadNumber::TooLarge), end)
}

/// Where the digits from `start` end.
fn digits(text: &str, start: usize, radix: u32) -> usize {
    let rest = text.as_bytes()[start..].iter();
    start + rest.take_while(|&&byte| char::from(byte).is_digit(radix)).count()
}

/// Like `digits`, but going on over the separators of `1_000_000` and `1 000 000`.
fn grouped_digits(text: &str, start: usize, radix: u32) -> usize {
    let mut end = digits(text, start, radix);
    while end > start {
        let group = match text.as_bytes().get(end) {
            Some(b'_') => text.len() - text[end + 1..].trim_start_matches(is_layout).len(),
            Some(b' ') if radix == 10 => end + 1,
            _ => break,
        };
        match digits(text, group, radix) {
            group_end if group_end > group => end = group_end,
            _ => break,
        }
    }
    end
}

fn integer(digits: &str, radix: u32) -> Number {
    i64::from_str_radix(digits, radix).map_or_else(|_| big(digits, radix).into(), Number::Int)
}

fn big(digits: &str, radix: u32) -> BigInt {
    /// Halves long runs of digits, which would take quadratic time in one piece.
    fn value(digits: &[u8], radix: u32) -> BigUint {
        if digits.len() <= 4096 {
            return BigUint::from_radix_be(digits, radix).unwrap_or_default();
        }
        let (high, low) = digits.split_at(digits.len() / 2);
        value(high, radix) * BigUint::from(radix).pow(low.len() as u32) + value(low, radix)
    }
    let digits: Vec<u8> = digits.chars().filter_map(|c| Some(c.to_digit(radix)? as u8)).collect();
    value(&digits, radix).into()
}
