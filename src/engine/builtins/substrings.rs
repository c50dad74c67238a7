//! Finding the parts of a text, for atoms and strings alike. Positions count characters.

use super::Solution;
use super::args::natural;
use super::atoms::lower;
use super::text::{Form, Text, any_text, atomic_or, if_bound};
use crate::engine::{Machine, Res};
use crate::term::Term;

/// `atom_concat/3`, `string_concat/3` and `text_concat/3`. The state is the byte offset at which to
/// split.
pub fn concat(
    m: &mut Machine,
    args: &[Term],
    state: u64,
    form: Form,
    read: fn(&mut Machine, Term) -> Res<Text>,
) -> Res<Solution> {
    let (left, right) = (if_bound(m, args[0], read)?, if_bound(m, args[1], read)?);
    let (argument, part) = match (&left, &right, &if_bound(m, args[2], read)?) {
        (Some(left), Some(right), None) => {
            // The parts, the whole and its term all exist at once.
            m.reserve(3 * (left.len() + right.len()))?;
            (args[2], Some([&**left, &**right].concat()))
        }
        (Some(left), Some(right), Some(whole)) => {
            return Ok(Solution::last(whole.strip_prefix(&**left) == Some(right)));
        }
        (Some(left), None, Some(whole)) => (args[1], whole.strip_prefix(&**left).map(Into::into)),
        (None, Some(right), Some(whole)) => (args[0], whole.strip_suffix(&**right).map(Into::into)),
        (None, None, Some(whole)) => {
            let (left, right) = whole.split_at(state as usize);
            let holds = form.unify(m, args[0], left)? && form.unify(m, args[1], right)?;
            let more = right.chars().next().map(|c| state + c.len_utf8() as u64);
            return Ok(Solution { holds, more });
        }
        _ => return Err(m.instantiation_error()),
    };
    part.map_or(Ok(false), |part| form.unify(m, argument, &part)).map(Solution::last)
}

/// The characters from `before` on, `length` of them.
fn slice(text: &str, total: usize, before: usize, length: usize) -> &str {
    if text.len() == total {
        return &text[before..before + length];
    }
    let byte = |text: &str, at| text.char_indices().nth(at).map_or(text.len(), |(byte, _)| byte);
    let rest = &text[byte(text, before)..];
    &rest[..byte(rest, length)]
}

/// A part of a text, as its start and length, and the state for the next.
type Found = Option<(usize, usize, Option<u64>)>;

/// The part that a state stands for, among those that the known positions allow.
fn candidate(total: usize, known: [Option<usize>; 3], state: u64) -> Found {
    let step = state as usize;
    let until = |last: usize| (step < last).then_some(state + 1);
    match known {
        [Some(before), Some(length), _] => Some((before, length, None)),
        [Some(before), None, Some(after)] => {
            Some((before, total.checked_sub(before)?.checked_sub(after)?, None))
        }
        [None, Some(length), Some(after)] => {
            Some((total.checked_sub(length)?.checked_sub(after)?, length, None))
        }
        [Some(before), None, None] => Some((before, step, until(total.checked_sub(before)?))),
        [None, Some(length), None] => Some((step, length, until(total.checked_sub(length)?))),
        [None, None, Some(after)] => {
            let end = total.checked_sub(after)?;
            Some((step, end - step, until(end)))
        }
        [None, None, None] => {
            let (before, length) = ((state >> 32) as usize, state as u32 as usize);
            let next = if before + length < total { state + 1 } else { (before as u64 + 1) << 32 };
            Some((before, length, (before < total).then_some(next)))
        }
    }
}

/// The first occurrence of `part` from a byte on. The state is the byte of the next one.
fn occurrence(whole: &str, part: &str, from: usize) -> Found {
    let find = |from: usize| Some(from + whole[from..].find(part)?);
    let at = find(from)?;
    let next = whole[at..].chars().next().and_then(|c| find(at + c.len_utf8()));
    Some((whole[..at].chars().count(), part.chars().count(), next.map(|at| at as u64)))
}

/// `sub_atom/5` and `sub_string/5`.
pub fn sub_text(m: &mut Machine, args: &[Term], state: u64, form: Form) -> Res<Solution> {
    let expected = form.type_name();
    let whole = atomic_or(m, args[0], expected)?;
    let mut known = [None; 3];
    for (known, &arg) in known.iter_mut().zip(&args[1..]) {
        *known = if_bound(m, arg, natural)?;
    }
    let part = if_bound(m, args[4], |m, part| atomic_or(m, part, expected))?;
    let total = whole.chars().count();
    let found = match (&part, known) {
        (Some(part), [_, Some(length), _]) if length != part.chars().count() => None,
        (Some(part), [None, _, None]) => occurrence(&whole, part, state as usize),
        (Some(part), [before, _, after]) => {
            candidate(total, [before, Some(part.chars().count()), after], state)
        }
        (None, _) => candidate(total, known, state),
    };
    let fits = |&(before, length, _): &(usize, usize, _)| before.saturating_add(length) <= total;
    let Some((before, length, more)) = found.filter(fits) else {
        return Ok(Solution::last(false));
    };
    let text = slice(&whole, total, before, length);
    let placed =
        args[1..].iter().zip([before, length, total - before - length]).all(|(&arg, n)| {
            let n = m.heap.int(n as i64);
            m.unify(arg, n)
        });
    let holds =
        placed && part.map_or_else(|| form.unify(m, args[4], text), |part| Ok(part == text))?;
    Ok(Solution { holds, more })
}

pub fn sub_atom_icasechk(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let whole: Vec<char> = any_text(m, args[0])?.chars().collect();
    let start = if_bound(m, args[1], natural)?;
    let part: Vec<char> = any_text(m, args[2])?.chars().collect();
    let stands_at = |&at: &usize| {
        let there = whole.get(at..at.saturating_add(part.len()));
        there.is_some_and(|there| there.iter().zip(&part).all(|(&c, &p)| c == p || lower(c) == p))
    };
    let found = start.map_or(0..=whole.len(), |start| start..=start).find(stands_at);
    Ok(found.is_some_and(|at| {
        let at = m.heap.int(at as i64);
        m.unify(args[1], at)
    }))
}
