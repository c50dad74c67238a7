//! The Gregorian calendar. The local time zone is UTC, so that a run is the same everywhere.

mod format;

use super::{Builtin, args};
use crate::engine::{Machine, Res};
use crate::term::{Atom, Term, View};

#[rustfmt::skip]
pub static TABLE: [Builtin; 5] = [
    Builtin::once("day_of_the_week(any, int)", "The day of `date(Y,M,D)`, from 1 for Monday to 7.", day_of_the_week),
    Builtin::once("date_time_stamp(any, float)", "The seconds since 1970 of `date(Y,M,D)` or `date(Y,M,D,H,Mn,S,Offset,_,_)`.", date_time_stamp),
    Builtin::once("stamp_date_time(number, any, any)", "The `date/9` of a time stamp, in `'UTC'`, `local` (the same) or at an offset in seconds west of Greenwich.", stamp_date_time),
    Builtin::once("format_time(any, text, any)", "Writes a time stamp or a date as `strftime` does, to a stream or to a term such as `atom(A)`.", format::format_time).effect(),
    Builtin::once("format_time(any, text, any, atom)", "The same; the locale is always `posix`.", format::format_time).effect(),
];

const DAY: i64 = 86_400;
/// The days of 400 years, after which the calendar repeats.
const CYCLE: i64 = 146_097;

/// The days since 1970. Months and days past the end carry over.
fn days(year: i64, month: i64, day: i64) -> i64 {
    // Years start in March here, so that the leap day is the last.
    let (year, month) = (year + (month - 3).div_euclid(12), (month - 3).rem_euclid(12));
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469
}

fn calendar(day: i64) -> [i64; 3] {
    let mut year = 1972 + (day * 400).div_euclid(CYCLE);
    while days(year, 1, 1) > day {
        year -= 1;
    }
    let month = (1..=12).rfind(|&month| days(year, month, 1) <= day).unwrap_or(1);
    [year, month, day - days(year, month, 1) + 1]
}

/// From 1 for Monday to 7.
fn weekday(day: i64) -> i64 {
    (day + 3).rem_euclid(7) + 1
}

/// Checks that a time stamp is near enough for its date to be computed.
fn in_calendar(m: &mut Machine, stamp: f64) -> Res<()> {
    if stamp.abs() <= 1e16 { Ok(()) } else { Err(m.error("representation_error", &["time"], None)) }
}

fn field(m: &mut Machine, term: Term) -> Res<i64> {
    let value = args::integer(m, term)?;
    let fits = i32::try_from(value).is_ok();
    if fits { Ok(value) } else { Err(m.error("representation_error", &["int"], None)) }
}

fn seconds(m: &mut Machine, term: Term) -> Res<f64> {
    m.heap.number_of(term).map(|n| n.to_float()).ok_or_else(|| m.type_error("float", term))
}

/// The day of a date, and its other arguments.
fn date(m: &mut Machine, term: Term) -> Res<(i64, Vec<Term>)> {
    match m.heap.view(term) {
        View::Compound(name, parts) if name.name() == "date" && matches!(parts.len(), 3 | 9) => {
            let parts = parts.to_vec();
            let day = days(field(m, parts[0])?, field(m, parts[1])?, field(m, parts[2])?);
            Ok((day, parts[3..].to_vec()))
        }
        _ => Err(m.type_error("date", term)),
    }
}

fn day_of_the_week(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (day, _) = date(m, args[0])?;
    Ok(m.unify(args[1], Term::small(weekday(day) as i32)))
}

fn date_time_stamp(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (day, time) = date(m, args[0])?;
    let mut stamp = (day * DAY) as f64;
    for (&part, unit) in time.iter().zip([3600.0, 60.0, 1.0, 1.0]) {
        if !m.heap.is_var(part) {
            stamp += seconds(m, part)? * unit;
        }
    }
    let stamp = m.heap.float(stamp);
    Ok(m.unify(args[1], stamp))
}

fn stamp_date_time(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let stamp = seconds(m, args[0])?;
    in_calendar(m, stamp)?;
    if m.heap.is_var(args[2]) {
        m.unify(args[2], Term::named("local"));
    }
    let (west, zone, summer) = match m.heap.deref(args[2]).as_atom().map(|zone| zone.name()) {
        Some("UTC") => (0, "UTC", "-"),
        Some("local") => (0, "UTC", "false"),
        _ => (field(m, args[2])?, "-", "-"),
    };
    let whole = stamp.floor() as i64 - west;
    let ([year, month, day], time) = (calendar(whole.div_euclid(DAY)), whole.rem_euclid(DAY));
    let mut parts = [year, month, day, time / 3600, time / 60 % 60].map(|n| m.heap.int(n)).to_vec();
    let second = m.heap.float((time % 60) as f64 + (stamp - stamp.floor()));
    parts.extend([second, m.heap.int(west), Term::named(zone), Term::named(summer)]);
    let date = m.heap.compound(Atom::new("date"), &parts);
    Ok(args::matches(m, args[1], date))
}
