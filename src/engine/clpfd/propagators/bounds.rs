//! Bounds propagation between the operands and the result of each non-linear function.
//!
//! In each, `z` is the result, and `x` and `y` are the operands.

use crate::engine::clpfd::domain::Interval;
use crate::engine::clpfd::{Domain, Int, Result, Store};
use crate::term::Term;

/// A bound of more bits than this is dropped, since repeated squaring would fill the memory.
const MAX_BITS: u64 = 1 << 13;

/// The range of a function that is monotone in each operand.
fn corners(
    a: &Interval,
    b: &Interval,
    low: impl Fn(&Int, &Int) -> Int,
    high: impl Fn(&Int, &Int) -> Int,
) -> Interval {
    let pairs = [(&a.0, &b.0), (&a.0, &b.1), (&a.1, &b.0), (&a.1, &b.1)];
    let least = pairs.iter().map(|(a, b)| low(a, b)).fold(Int::Sup, Int::min);
    (least, pairs.iter().map(|(a, b)| high(a, b)).fold(Int::Inf, Int::max))
}

/// The bounds of a domain's negative values and of its positive ones, where it has any.
fn by_sign(domain: &Domain) -> impl Iterator<Item = Interval> + use<> {
    let parts = [domain.within(Int::Inf, Int::Small(-1)), domain.within(Int::ONE, Int::Sup)];
    parts.into_iter().filter(|part| !part.is_empty()).map(|part| part.bounds())
}

/// Restricts a variable to the smallest interval that contains all of `intervals`.
fn clamp_to_hull(
    store: &mut Store,
    var: Term,
    intervals: impl IntoIterator<Item = Interval>,
) -> Result<()> {
    let (low, high) = intervals.into_iter().collect::<Domain>().bounds();
    let capped = |end: Int, none| if end.is_finite() && end.bits() > MAX_BITS { none } else { end };
    store.clamp(var, capped(low, Int::Inf), capped(high, Int::Sup))
}

/// The absolute values.
fn magnitudes(domain: &Domain) -> Domain {
    domain.union(&domain.negated()).within(Int::ZERO, Int::Sup)
}

pub fn product(store: &mut Store, x: Term, y: Term, z: Term) -> Result<()> {
    let range = corners(&store.bounds(x), &store.bounds(y), |a, b| a * b, |a, b| a * b);
    clamp_to_hull(store, z, [range])?;
    for (factor, other) in [(x, y), (y, x)] {
        let (products, others) = (store.domain(z), store.domain(other));
        if !products.contains(&Int::ZERO) {
            store.remove(factor, Int::ZERO)?;
        } else if others.contains(&Int::ZERO) {
            continue;
        }
        let divided =
            |part: &Interval, by: &Interval| corners(part, by, Int::div_ceil, Int::div_floor);
        match others.value() {
            Some(by) if *by != Int::ZERO => {
                let parts = products.intervals().iter().map(|part| divided(part, &others.bounds()));
                store.restrict(factor, &parts.collect())?;
            }
            _ => clamp_to_hull(
                store,
                factor,
                by_sign(&others).map(|by| divided(&products.bounds(), &by)),
            )?,
        }
    }
    Ok(())
}

/// Propagates `div` if `floors` is true, and otherwise `//`.
pub fn quotient(store: &mut Store, floors: bool, x: Term, y: Term, z: Term) -> Result<()> {
    let divide = if floors { Int::div_floor } else { Int::quotient };
    let (dividends, divisors) = (store.bounds(x), store.domain(y));
    clamp_to_hull(store, z, by_sign(&divisors).map(|by| corners(&dividends, &by, divide, divide)))?;
    let (low, high) = store.bounds(z);
    let least =
        |by: &Int| if floors || low.sign() > 0 { &low * by } else { (&low.previous() * by).next() };
    let most = |by: &Int| {
        if floors || high.sign() >= 0 { (&high.next() * by).previous() } else { &high * by }
    };
    let dividends_for = |(a, b): Interval| {
        let ends = [a.abs(), b.abs()];
        let (least, most) =
            (least(&ends[0]).min(least(&ends[1])), most(&ends[0]).max(most(&ends[1])));
        if a.sign() > 0 { (least, most) } else { (-&most, -&least) }
    };
    clamp_to_hull(store, x, by_sign(&divisors).map(dividends_for))?;
    divisor(store, floors, x, y, z)
}

/// Narrows the divisor of a quotient, for each combination of signs.
fn divisor(store: &mut Store, floors: bool, x: Term, y: Term, z: Term) -> Result<()> {
    let (dividends, results) = (store.domain(x), store.domain(z));
    if dividends.contains(&Int::ZERO) && results.contains(&Int::ZERO) {
        return Ok(());
    }
    let signed = |domain: &Domain, negates| if negates { domain.negated() } else { domain.clone() };
    let mut divisors = Vec::new();
    for (x_negative, y_negative) in [(false, false), (false, true), (true, false), (true, true)] {
        let z_negative = x_negative != y_negative;
        // The magnitude of a negative `div` is rounded up, and that of any other quotient down.
        let rounds_up = floors && z_negative;
        let sizes = signed(&dividends, x_negative).within(Int::ONE, Int::Sup);
        let counts = signed(&results, z_negative).within(Int::Small(rounds_up.into()), Int::Sup);
        if sizes.is_empty() || counts.is_empty() {
            continue;
        }
        let shifted = |end: &Int| if rounds_up { end.previous() } else { end.clone() };
        let [least_size, most_size, fewest, most] =
            [sizes.low(), sizes.high(), counts.low(), counts.high()].map(shifted);
        let low = least_size.div_floor(&most.next()).next();
        let high = if fewest.sign() > 0 { most_size.div_floor(&fewest) } else { Int::Sup };
        divisors.push(if y_negative { (-&high, -&low) } else { (low, high) });
    }
    let (negative, positive) = divisors.into_iter().partition::<Vec<_>, _>(|it| it.1.sign() < 0);
    let hull = |parts: Vec<Interval>| by_sign(&parts.into_iter().collect());
    store.restrict(y, &hull(negative).chain(hull(positive)).collect())
}

/// Propagates `<<` if `sign` is 1, and `>>` if it is -1. The bounds are loose, but they are finite
/// where the solutions are, so that labelling can find them.
pub fn shift(store: &mut Store, sign: Int, x: Term, y: Term, z: Term) -> Result<()> {
    let leftwards =
        |(low, high): Interval| if sign == Int::ONE { (low, high) } else { (-&high, -&low) };
    let bits =
        |size: &Int| if size.is_finite() { Int::Small(size.bits() as i64) } else { Int::Sup };
    let (values, results) = (store.domain(x), store.domain(z));
    let [value_size, result_size] = [&values, &results].map(|it| magnitudes(it).high().clone());
    let may_vanish = results.contains(&Int::ZERO) || results.contains(&Int::Small(-1));
    let (low, high) = leftwards((
        if may_vanish { Int::Inf } else { -&bits(&value_size) },
        if values.contains(&Int::ZERO) && may_vanish { Int::Sup } else { bits(&result_size) },
    ));
    store.clamp(y, low, high)?;
    let (low, high) = leftwards(store.bounds(y));
    for (var, size, places) in [(z, value_size, high), (x, result_size.next(), -&low)] {
        let most = &size * &power_at_most(&Int::Small(2), &places.max(Int::ZERO));
        clamp_to_hull(store, var, [(-&most, most)])?;
    }
    Ok(())
}

pub fn modulo(store: &mut Store, x: Term, y: Term, z: Term) -> Result<()> {
    let ((x_low, x_high), (y_low, y_high)) = (store.bounds(x), store.bounds(y));
    store.clamp(z, y_low.next().min(Int::ZERO), y_high.previous().max(Int::ZERO))?;
    if x_low.sign() >= 0 && y_low.sign() > 0 {
        store.clamp(z, if x_high < y_low { x_low.clone() } else { Int::ZERO }, x_high.clone())?;
        let least = store.bounds(z).0;
        store.clamp(x, least, Int::Sup)?;
    }
    let (low, high) = store.bounds(z);
    if low.sign() > 0 {
        store.clamp(y, low.next(), Int::Sup)?;
    } else if high.sign() < 0 {
        store.clamp(y, Int::Inf, high.previous())?;
    }
    let Some(by) = store.value(y) else { return Ok(()) };
    if x_low.is_finite() && x_high.is_finite() && x_low.div_floor(&by) == x_high.div_floor(&by) {
        store.clamp(z, x_low.modulo(&by), x_high.modulo(&by))?;
    }
    // Each end moves inwards, to the nearest value whose remainder is in range.
    let misses = |end: &Int| end.is_finite() && !(&low..=&high).contains(&&end.modulo(&by));
    let least = if misses(&x_low) { &x_low + &(&low - &x_low).modulo(&by.abs()) } else { x_low };
    let most =
        if misses(&x_high) { &x_high - &(&x_high - &high).modulo(&by.abs()) } else { x_high };
    store.clamp(x, least, most)
}

pub fn remainder(store: &mut Store, x: Term, y: Term, z: Term) -> Result<()> {
    let (x_low, x_high) = store.bounds(x);
    if x_low.sign() >= 0 && store.bounds(y).0.sign() > 0 {
        return modulo(store, x, y, z);
    }
    let most = magnitudes(&store.domain(y)).high().previous();
    store.clamp(z, x_low.min(Int::ZERO).max(-&most), x_high.max(Int::ZERO).min(most))?;
    let (low, high) = store.bounds(z);
    store.clamp(
        x,
        if low.sign() > 0 { low } else { Int::Inf },
        if high.sign() < 0 { high } else { Int::Sup },
    )
}

pub fn magnitude(store: &mut Store, x: Term, z: Term) -> Result<()> {
    let sizes = magnitudes(&store.domain(x));
    store.restrict(z, &sizes)?;
    let sizes = store.domain(z);
    store.restrict(x, &sizes.union(&sizes.negated()))
}

/// Propagates `min` if `sign` is 1, and `max`, as `min` on negated values, if it is -1.
pub fn least(store: &mut Store, sign: Int, x: Term, y: Term, z: Term) -> Result<()> {
    let mirrored =
        |(low, high): Interval| if sign == Int::ONE { (low, high) } else { (-&high, -&low) };
    let (a, b) = (mirrored(store.bounds(x)), mirrored(store.bounds(y)));
    let (low, high) = mirrored((a.0.min(b.0), a.1.min(b.1)));
    store.clamp(z, low, high)?;
    let (z_low, z_high) = mirrored(store.bounds(z));
    for (one, other) in [(x, y), (y, x)] {
        let (low, high) = mirrored((z_low.clone(), Int::Sup));
        store.clamp(one, low, high)?;
        if mirrored(store.bounds(one)).0 > z_high {
            store.equate(other, z)?;
        }
    }
    Ok(())
}

/// A power as an upper bound. The base is not negative.
fn power_at_most(base: &Int, exponent: &Int) -> Int {
    base.power(exponent, MAX_BITS).unwrap_or(Int::Sup)
}

/// A power as a lower bound. The base is not negative.
fn power_at_least(base: &Int, exponent: &Int) -> Int {
    base.power(exponent, MAX_BITS).unwrap_or(Int::ZERO)
}

/// `z` is `x` to a known power of at least 1.
pub fn fixed_power(store: &mut Store, x: Term, degree: u32, z: Term) -> Result<()> {
    let (exponent, is_even) = (Int::Small(degree.into()), degree.is_multiple_of(2));
    let bases = store.domain(x);
    let (low, high) = if is_even { magnitudes(&bases).bounds() } else { bases.bounds() };
    let least = |base: &Int| match base.sign() {
        -1 => -&power_at_most(&-base, &exponent),
        _ => power_at_least(base, &exponent),
    };
    store.clamp(z, least(&low), -&least(&-&high))?;
    let (low, high) = store.bounds(z);
    let roots = Domain::range(low.root_ceil(degree), high.root_floor(degree));
    store.restrict(x, &if is_even { roots.union(&roots.negated()) } else { roots })
}

/// The largest exponent whose power is at most `most`. The base is at least 2, and `most` is
/// finite.
fn logarithm(base: &Int, most: &Int) -> Int {
    let (mut within, mut beyond) = (0, most.bits() / (base.bits() - 1) + 1);
    while within + 1 < beyond {
        let middle = u64::midpoint(within, beyond);
        let fits =
            base.power(&Int::Small(middle as i64), u64::MAX).is_some_and(|power| power <= *most);
        *(if fits { &mut within } else { &mut beyond }) = middle;
    }
    Int::Small(within as i64)
}

pub fn power(store: &mut Store, x: Term, y: Term, z: Term) -> Result<()> {
    match store.value(y) {
        Some(Int::ZERO) => return store.fix(z, Int::ONE),
        Some(Int::Small(degree @ 1..=0xffff)) => return fixed_power(store, x, degree as u32, z),
        _ => {}
    }
    let (sizes, results) = (magnitudes(&store.domain(x)), magnitudes(&store.domain(z)));
    if !results.contains(&Int::ONE) {
        store.clamp(y, Int::ONE, Int::Sup)?;
        store.clamp(x, -results.high(), results.high().clone())?;
    } else if !sizes.contains(&Int::ONE) {
        store.clamp(y, Int::ZERO, Int::Sup)?;
    }
    let two = Int::Small(2);
    if *sizes.low() >= two && results.high().is_finite() {
        store.clamp(y, Int::Inf, logarithm(sizes.low(), results.high()))?;
    }
    if *results.low() >= two && *sizes.high() >= two && sizes.high().is_finite() {
        store.clamp(y, logarithm(sizes.high(), &results.low().previous()).next(), Int::Sup)?;
    }
    let (low, high) = store.bounds(y);
    if high.sign() < 0 {
        store.restrict(x, &Domain::of_values([Int::Small(-1), Int::ONE]))?;
    }
    let most = power_at_most(sizes.high(), &high.max(Int::ZERO)).max(Int::ONE);
    let least = match store.bounds(x).0 {
        base if base.sign() > 0 => power_at_least(&base, &low.max(Int::ZERO)),
        Int::ZERO => Int::ZERO,
        _ => -&most,
    };
    store.clamp(z, least, most)
}
