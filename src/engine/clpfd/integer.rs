//! Integers of any size, with the two infinities that stand for "no bound".

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use num_bigint::{BigInt, Sign};
use num_integer::{Integer, Roots};
use num_traits::ToPrimitive;

use crate::term::{Heap, Number, Tag, Term};

/// `Big` is only for what does not fit `Small`, so that equal values are equal variants.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Int {
    Inf,
    Small(i64),
    Big(Rc<BigInt>),
    Sup,
}

use Int::{Big, Inf, Small, Sup};

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        value.to_i64().map_or_else(|| Big(value.into()), Small)
    }
}

impl From<usize> for Int {
    fn from(count: usize) -> Int {
        Small(count as i64)
    }
}

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);

    /// The value of a term that is an integer.
    #[inline]
    pub fn of(heap: &Heap, term: Term) -> Option<Int> {
        let term = heap.deref(term);
        match term.tag() {
            Tag::Int => Some(Small(term.small_value())),
            Tag::Boxed => match heap.number_of(term)? {
                Number::Int(value) => Some(Small(value)),
                Number::Big(value) => Some(Big(value.into())),
                _ => None,
            },
            _ => None,
        }
    }

    /// Like `of`, but also accepts `inf` and `sup`.
    #[inline]
    pub fn bound_of(heap: &Heap, term: Term) -> Option<Int> {
        Int::of(heap, term).or_else(|| match heap.deref(term).as_atom()?.name() {
            "inf" => Some(Inf),
            "sup" => Some(Sup),
            _ => None,
        })
    }

    pub fn to_term(&self, heap: &mut Heap) -> Term {
        match self {
            Small(value) => heap.int(*value),
            Big(value) => heap.number(&Number::Big((**value).clone())),
            Inf => Term::named("inf"),
            Sup => Term::named("sup"),
        }
    }

    pub fn is_finite(&self) -> bool {
        matches!(self, Small(_) | Big(_))
    }

    /// -1, 0 or 1.
    pub fn sign(&self) -> i64 {
        match self {
            Small(value) => value.signum(),
            Big(value) if value.sign() == Sign::Minus => -1,
            Inf => -1,
            Big(_) | Sup => 1,
        }
    }

    /// An infinity counts as 0.
    pub fn big(&self) -> BigInt {
        match self {
            Small(value) => (*value).into(),
            Big(value) => (**value).clone(),
            Inf | Sup => BigInt::ZERO,
        }
    }

    pub fn to_usize(&self) -> Option<usize> {
        if let Small(value) = self { usize::try_from(*value).ok() } else { None }
    }

    /// The bits of its magnitude.
    pub fn bits(&self) -> u64 {
        match self {
            Small(value) => (64 - value.unsigned_abs().leading_zeros()).into(),
            Big(value) => value.bits(),
            Inf | Sup => u64::MAX,
        }
    }

    pub fn abs(&self) -> Int {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    pub fn next(&self) -> Int {
        self + &Int::ONE
    }

    pub fn previous(&self) -> Int {
        self - &Int::ONE
    }

    fn infinity(sign: i64) -> Int {
        [Inf, Int::ZERO, Sup][(sign + 1) as usize].clone()
    }

    /// Floored division. The divisor must not be 0; an infinite one gives the limit.
    pub fn div_floor(&self, by: &Int) -> Int {
        match (self, by) {
            (Small(a), Small(b)) if *a != i64::MIN => Small(Integer::div_floor(a, b)),
            (_, Inf | Sup) => Small((self.sign() * by.sign()).min(0)),
            (Inf | Sup, _) => Int::infinity(self.sign() * by.sign()),
            _ => self.big().div_floor(&by.big()).into(),
        }
    }

    pub fn div_ceil(&self, by: &Int) -> Int {
        -&(-self).div_floor(by)
    }

    /// Rounds towards zero.
    pub fn quotient(&self, by: &Int) -> Int {
        if self.sign() == by.sign() { self.div_floor(by) } else { self.div_ceil(by) }
    }

    /// The result has the sign of the divisor. Both operands must be finite.
    pub fn modulo(&self, by: &Int) -> Int {
        self - &(&self.div_floor(by) * by)
    }

    /// Both operands must be finite.
    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if *a != i64::MIN && *b != i64::MIN => Small(a.gcd(b)),
            _ => self.big().gcd(&other.big()).into(),
        }
    }

    /// Raises to a non-negative power; `None` if the result may have more than `max_bits`.
    pub fn power(&self, exponent: &Int, max_bits: u64) -> Option<Int> {
        match (self, exponent) {
            (_, Small(0)) | (Small(1), _) => Some(Int::ONE),
            (Small(0), _) => Some(Int::ZERO),
            (Small(-1), _) => Some(Small(if exponent.big().is_odd() { -1 } else { 1 })),
            _ => {
                let exponent = u32::try_from(exponent.to_usize()?).ok()?;
                let fits = self.bits().saturating_mul(exponent.into()) <= max_bits;
                let quick = if let Small(base) = self { base.checked_pow(exponent) } else { None };
                quick.map(Small).or_else(|| fits.then(|| self.big().pow(exponent).into()))
            }
        }
    }

    /// The largest integer whose power is at most this. An even root needs a non-negative value.
    pub fn root_floor(&self, degree: u32) -> Int {
        match self {
            Inf | Sup => self.clone(),
            _ if self.sign() < 0 => -&(-self).root_ceil(degree),
            Small(value) => Small(Roots::nth_root(value, degree)),
            _ => self.big().nth_root(degree).into(),
        }
    }

    pub fn root_ceil(&self, degree: u32) -> Int {
        if self.sign() > 0 {
            self.previous().root_floor(degree).next()
        } else {
            -&(-self).root_floor(degree)
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        let rank = |it: &Int| match it {
            Small(_) => 0,
            Big(_) => it.sign(),
            Inf | Sup => 2 * it.sign(),
        };
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Of two infinities, the left one wins.
impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) => {
                a.checked_add(*b).map_or_else(|| (self.big() + b).into(), Small)
            }
            (Inf | Sup, _) => self.clone(),
            (_, Inf | Sup) => other.clone(),
            _ => (self.big() + other.big()).into(),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        match self {
            Small(value) if *value != i64::MIN => Small(-value),
            Inf => Sup,
            Sup => Inf,
            _ => (-self.big()).into(),
        }
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: &Int) -> Int {
        self.add(&-other)
    }
}

/// Zero times an infinity is zero, as interval arithmetic requires.
impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) => {
                a.checked_mul(*b).map_or_else(|| (self.big() * b).into(), Small)
            }
            (Inf | Sup, _) | (_, Inf | Sup) => Int::infinity(self.sign() * other.sign()),
            _ => (self.big() * other.big()).into(),
        }
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Inf => f.write_str("inf"),
            Small(value) => value.fmt(f),
            Big(value) => value.fmt(f),
            Sup => f.write_str("sup"),
        }
    }
}
