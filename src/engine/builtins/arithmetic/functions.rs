//! The table of evaluable functions.

use std::cmp::Ordering::{Greater, Less};
use std::f64::consts;
use std::sync::LazyLock;

use num_integer::Integer;
use num_rational::BigRational;

use super::exact::{self, division, integers};
use super::fault::{Calc, Fault, MAX_BITS, finite, integer, rational, real};
use super::operations::{self, extreme, operand, rounded};
use crate::term::Number::{self, Float, Int};
use crate::term::{Atom, Functor};
use Function::{Binary, Constant, Nullary, Random, Real, Ternary, Unary};

#[derive(Copy, Clone)]
pub enum Function {
    Constant(f64),
    Nullary(fn(&mut fastrand::Rng) -> Number),
    /// From a finite float to a finite float.
    Real(fn(f64) -> f64),
    Random,
    Unary(fn(Number) -> Calc),
    Binary(fn(Number, Number) -> Calc),
    Ternary(fn(Number, Number, Number) -> Calc),
}

#[rustfmt::skip]
static FUNCTIONS: &[(&str, Function)] = &[
    ("+", Binary(operations::add)),
    ("-", Binary(operations::subtract)),
    ("*", Binary(operations::multiply)),
    ("/", Binary(operations::divide)),
    ("**", Binary(operations::power)),
    ("^", Binary(operations::power)),
    ("-", Unary(operations::negate)),
    ("+", Unary(Ok)),
    ("eval", Unary(Ok)),
    ("abs", Unary(operations::abs)),
    ("sign", Unary(operations::sign)),
    ("copysign", Binary(operations::copysign)),
    ("nexttoward", Binary(operations::next_toward)),
    ("max", Binary(|a, b| extreme(a, b, Greater))),
    ("min", Binary(|a, b| extreme(a, b, Less))),

    ("//", Binary(|a, b| division(a, b, |x, y| x / y, |x, y| x / y))),
    ("rem", Binary(|a, b| division(a, b, |x, y| x % y, |x, y| x % y))),
    ("div", Binary(|a, b| division(a, b, Integer::div_floor, Integer::div_floor))),
    ("mod", Binary(|a, b| division(a, b, Integer::mod_floor, Integer::mod_floor))),
    ("gcd", Binary(exact::gcd)),
    ("lcm", Binary(exact::lcm)),
    ("powm", Ternary(exact::powm)),
    ("/\\", Binary(|a, b| integers(a, b, |x, y| Some(x & y), |x, y| x & y))),
    ("\\/", Binary(|a, b| integers(a, b, |x, y| Some(x | y), |x, y| x | y))),
    ("xor", Binary(|a, b| integers(a, b, |x, y| Some(x ^ y), |x, y| x ^ y))),
    ("\\", Unary(|a| if let Int(x) = a { Ok(Int(!x)) } else { Ok((!integer(a)?).into()) })),
    ("<<", Binary(|a, b| exact::shift(a, b, true))),
    (">>", Binary(|a, b| exact::shift(a, b, false))),
    ("msb", Unary(exact::msb)),
    ("lsb", Unary(exact::lsb)),
    ("popcount", Unary(exact::popcount)),
    ("getbit", Binary(exact::getbit)),

    ("rdiv", Binary(exact::rdiv)),
    ("rational", Unary(|a| exact::exactly(a).map(Number::from))),
    ("rationalize", Unary(exact::rationalize)),
    ("numerator", Unary(|a| Ok(rational(a)?.into_raw().0.into()))),
    ("denominator", Unary(|a| Ok(rational(a)?.into_raw().1.into()))),

    ("float", Real(|x| x)),
    ("integer", Unary(|a| rounded(a, f64::round, BigRational::round))),
    ("round", Unary(|a| rounded(a, f64::round, BigRational::round))),
    ("truncate", Unary(|a| rounded(a, f64::trunc, BigRational::trunc))),
    ("trunc", Unary(|a| rounded(a, f64::trunc, BigRational::trunc))),
    ("floor", Unary(|a| rounded(a, f64::floor, BigRational::floor))),
    ("ceiling", Unary(|a| rounded(a, f64::ceil, BigRational::ceil))),
    ("ceil", Unary(|a| rounded(a, f64::ceil, BigRational::ceil))),
    ("float_integer_part", Unary(operations::integer_part)),
    ("float_fractional_part", Unary(operations::fractional_part)),

    ("sqrt", Real(f64::sqrt)),
    ("exp", Real(f64::exp)),
    ("log", Real(f64::ln)),
    ("log2", Real(f64::log2)),
    ("log10", Real(f64::log10)),
    ("log", Binary(|base, a| operations::divide(finite(real(&a)?.ln())?, finite(real(&base)?.ln())?))),
    ("sin", Real(f64::sin)),
    ("cos", Real(f64::cos)),
    ("tan", Real(f64::tan)),
    ("cot", Real(|x| if x == 0.0 { f64::NAN } else { 1.0 / x.tan() })),
    ("asin", Real(f64::asin)),
    ("acos", Real(f64::acos)),
    ("atan", Real(f64::atan)),
    ("acot", Real(|x| (1.0 / x).atan())),
    ("atan", Binary(atan2)),
    ("atan2", Binary(atan2)),
    ("sinh", Real(f64::sinh)),
    ("cosh", Real(f64::cosh)),
    ("tanh", Real(f64::tanh)),
    ("asinh", Real(libm::asinh)),
    ("acosh", Real(|x| if x < 1.0 { f64::NAN } else { libm::acosh(x) })),
    ("atanh", Real(libm::atanh)),
    ("acoth", Real(|x| libm::atanh(1.0 / x))),
    ("erf", Real(libm::erf)),
    ("erfc", Real(libm::erfc)),
    ("lgamma", Real(libm::lgamma)),

    ("pi", Constant(consts::PI)),
    ("e", Constant(consts::E)),
    ("inf", Constant(f64::INFINITY)),
    ("nan", Constant(f64::NAN)),
    ("epsilon", Constant(f64::EPSILON)),
    ("max_integer", Nullary(|_| Int(i64::MAX))),
    ("min_integer", Nullary(|_| Int(i64::MIN))),
    ("max_tagged_integer", Nullary(|_| Int((1 << 56) - 1))),
    ("min_tagged_integer", Nullary(|_| Int(-(1 << 56)))),
    ("random", Random),
    ("random_float", Nullary(|source| Float(source.f64().max(f64::MIN_POSITIVE)))),
    ("cputime", Nullary(|_| Float(cpu_seconds()))),
];

fn atan2(a: Number, b: Number) -> Calc {
    finite(operand(&a)?.atan2(operand(&b)?))
}

/// The CPU time of this thread.
#[cfg(unix)]
pub fn cpu_seconds() -> f64 {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// The wall-clock seconds since the first call, since the standard library has no CPU clock.
#[cfg(not(unix))]
pub fn cpu_seconds() -> f64 {
    static START: LazyLock<std::time::Instant> = LazyLock::new(std::time::Instant::now);
    START.elapsed().as_secs_f64()
}

impl Function {
    fn arity(self) -> usize {
        match self {
            Constant(_) | Nullary(_) => 0,
            Real(_) | Random | Unary(_) => 1,
            Binary(_) => 2,
            Ternary(_) => 3,
        }
    }

    /// Applies the function. `next` supplies the operands from left to right.
    #[inline(always)]
    pub fn apply(self, source: &mut fastrand::Rng, mut next: impl FnMut() -> Number) -> Calc {
        let value = match self {
            Constant(value) => Ok(Float(value)),
            Nullary(function) => Ok(function(source)),
            Real(function) => finite(function(real(&next())?)),
            Random => exact::random(source, next()),
            Unary(function) => function(next()),
            Binary(function) => function(next(), next()),
            Ternary(function) => function(next(), next(), next()),
        };
        match value {
            Ok(Number::Big(big)) if big.bits() > MAX_BITS => Err(Fault::TooLarge(MAX_BITS)),
            value => value,
        }
    }
}

/// The function with this name and arity, found by the number of its atom.
#[inline]
pub fn function(functor: Functor) -> Option<Function> {
    fn number(functor: Functor) -> usize {
        (functor.bits() >> 32) as usize
    }
    static INDICES: LazyLock<Vec<[u8; 4]>> = LazyLock::new(|| {
        let mut indices = Vec::new();
        for (index, functor) in (0..).zip(evaluable_functions()) {
            let number = number(functor);
            indices.resize(indices.len().max(number + 1), [u8::MAX; 4]);
            indices[number][functor.arity as usize] = index;
        }
        indices
    });
    let index = *INDICES.get(number(functor))?.get(functor.arity as usize)?;
    FUNCTIONS.get(usize::from(index)).map(|&(_, function)| function)
}

pub fn is_evaluable(functor: Functor) -> bool {
    function(functor).is_some()
}

/// Every evaluable function, with related ones together.
pub fn evaluable_functions() -> impl Iterator<Item = Functor> {
    FUNCTIONS.iter().map(|(name, function)| Functor::new(Atom::new(name), function.arity()))
}
