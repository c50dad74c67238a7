//! Numbers, and the boxes that hold the numbers and strings that do not fit in a cell.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Heap, Tag, Term, View};

/// A number off the heap. The `From` conversions pick the smallest variant that holds the value.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Big(BigInt),
    Rational(Box<BigRational>),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl From<BigRational> for Number {
    fn from(value: BigRational) -> Number {
        if value.is_integer() { value.to_integer().into() } else { Number::Rational(value.into()) }
    }
}

impl Number {
    /// The nearest float, which is infinite for a very large value.
    pub fn to_float(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::NAN),
            Number::Rational(value) => value.to_f64().unwrap_or(f64::NAN),
            Number::Float(value) => *value,
        }
    }

    /// The exact value; `None` for infinities and NaN.
    pub fn to_rational(&self) -> Option<BigRational> {
        match self {
            Number::Int(value) => Some(BigInt::from(*value).into()),
            Number::Big(value) => Some(value.clone().into()),
            Number::Rational(value) => Some((**value).clone()),
            Number::Float(value) => BigRational::from_float(*value),
        }
    }

    /// Compares by value; `None` if either is NaN.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Big(a), Number::Big(b)) => Some(a.cmp(b)),
            (Number::Float(_), _) | (_, Number::Float(_)) => {
                self.to_float().partial_cmp(&other.to_float())
            }
            _ => self.to_rational().partial_cmp(&other.to_rational()),
        }
    }
}

// A box is a header followed by bytes. The header's payload holds their count and one of these
// kinds.
const INT: u64 = 0;
const FLOAT: u64 = 1;
const BIG: u64 = 2;
const RATIONAL: u64 = 3;
const STRING: u64 = 4;

/// The cells of the box that `cells` starts with, its header included.
pub(super) fn box_cells(cells: &[Term]) -> &[Term] {
    &cells[..1 + (cells[0].payload() as usize >> 3).div_ceil(8)]
}

fn box_bytes(cells: &[Term]) -> &[u8] {
    &bytemuck::cast_slice(&box_cells(cells)[1..])[..cells[0].payload() as usize >> 3]
}

pub(super) fn view_box(cells: &[Term]) -> View<'_> {
    match cells[0].payload() & 7 {
        INT => View::Int(cells[1].0 as i64),
        FLOAT => View::Float(f64::from_bits(cells[1].0)),
        BIG => View::BigInt,
        RATIONAL => View::Rational,
        _ => View::String(std::str::from_utf8(box_bytes(cells)).unwrap_or_default()),
    }
}

impl Heap {
    fn boxed(&mut self, kind: u64, bytes: &[u8]) -> Term {
        let addr = self.push(Term::new(Tag::BoxHeader, (bytes.len() as u64) << 3 | kind));
        let first = self.cells.len();
        self.cells.resize(first + bytes.len().div_ceil(8), Term(0));
        bytemuck::cast_slice_mut(&mut self.cells[first..])[..bytes.len()].copy_from_slice(bytes);
        Term::new(Tag::Boxed, addr.into())
    }

    #[inline]
    pub fn int(&mut self, value: i64) -> Term {
        Term::try_small(value).unwrap_or_else(|| self.boxed(INT, &value.to_ne_bytes()))
    }

    pub fn float(&mut self, value: f64) -> Term {
        self.boxed(FLOAT, &value.to_ne_bytes())
    }

    pub fn string(&mut self, text: &str) -> Term {
        self.boxed(STRING, text.as_bytes())
    }

    pub fn number(&mut self, number: &Number) -> Term {
        match number {
            Number::Int(value) => self.int(*value),
            Number::Float(value) => self.float(*value),
            Number::Big(value) => self.boxed(BIG, &value.to_signed_bytes_le()),
            Number::Rational(value) => {
                let numerator = value.numer().to_signed_bytes_le();
                let length = (numerator.len() as u64).to_le_bytes();
                let bytes = [&length[..], &numerator, &value.denom().to_signed_bytes_le()].concat();
                self.boxed(RATIONAL, &bytes)
            }
        }
    }

    pub fn number_of(&self, term: Term) -> Option<Number> {
        let term = self.deref(term);
        let bytes = || box_bytes(&self.cells[term.addr() as usize..]);
        match self.view(term) {
            View::Int(value) => Some(Number::Int(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::BigInt => Some(Number::Big(BigInt::from_signed_bytes_le(bytes()))),
            View::Rational => {
                let (length, both) = bytes().split_first_chunk()?;
                let (numerator, denominator) = both.split_at(u64::from_le_bytes(*length) as usize);
                let [numerator, denominator] =
                    [numerator, denominator].map(BigInt::from_signed_bytes_le);
                Some(Number::Rational(BigRational::new_raw(numerator, denominator).into()))
            }
            _ => None,
        }
    }

    /// The cells of a term that is known to be boxed. Equal values have equal cells.
    pub fn box_at(&self, boxed: Term) -> &[Term] {
        box_cells(&self.cells[boxed.addr() as usize..])
    }
}
