//! Reading characters, bytes and lines.

use super::note_end_of_stream;
use crate::engine::builtins::args::natural;
use crate::engine::builtins::streams::{Target, for_bytes, input, leading_input};
use crate::engine::builtins::text::{Form, character, if_bound, text};
use crate::engine::io::StreamId;
use crate::engine::{Machine, Raised, Res};
use crate::term::Term;

/// The first `wanted` character from byte `from` on, with its offset. `None` is the end of the
/// stream.
fn seek(
    m: &Machine,
    id: StreamId,
    from: usize,
    wanted: impl Fn(char) -> bool,
) -> Res<(usize, Option<char>)> {
    let (unread, ended) = m.io.unread(id);
    match unread[from..].char_indices().find(|&(_, c)| wanted(c)) {
        Some((at, c)) => Ok((from + at, Some(c))),
        None if ended => Ok((unread.len(), None)),
        None => Err(Raised::NeedsInput),
    }
}

/// Reads through the first `wanted` character from byte `from` on. Returns the text between `from`
/// and that character, and the character.
fn take_until(
    m: &mut Machine,
    id: StreamId,
    from: usize,
    wanted: impl Fn(char) -> bool,
) -> Res<(String, Option<char>)> {
    let (at, found) = seek(m, id, from, wanted)?;
    let between = m.io.unread(id).0[from..at].to_owned();
    if at == 0 && found.is_none() {
        note_end_of_stream(m, id)?;
    }
    m.io.consume(id, at + found.map_or(0, char::len_utf8));
    Ok((between, found))
}

pub fn item_or_end(form: Form, c: Option<char>) -> Term {
    match c {
        Some(c) => form.item(c),
        None if form == Form::Codes => Term::small(-1),
        None => Term::named("end_of_file"),
    }
}

/// Unifies a character that was read, which a bound argument may give in any form.
fn unify_char(m: &mut Machine, argument: Term, form: Form, c: Option<char>) -> bool {
    match character(m, argument) {
        Ok(given) => Some(given) == c,
        Err(_) => m.unify(argument, item_or_end(form, c)),
    }
}

pub fn get(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    let (id, args) = leading_input(m, args, 1)?;
    let (_, c) = take_until(m, id, 0, |_| true)?;
    Ok(unify_char(m, args[0], form, c))
}

pub fn peek(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    let (id, args) = leading_input(m, args, 1)?;
    let (_, c) = seek(m, id, 0, |_| true)?;
    Ok(unify_char(m, args[0], form, c))
}

pub fn byte(
    m: &mut Machine,
    args: &[Term],
    read: fn(&mut Machine, &[Term], Form) -> Res<bool>,
) -> Res<bool> {
    let (id, _) = leading_input(m, args, 1)?;
    for_bytes(m, id)?;
    read(m, args, Form::Codes)
}

pub fn get_visible(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, args) = leading_input(m, args, 1)?;
    let (_, c) = take_until(m, id, 0, |c| !c.is_whitespace())?;
    Ok(unify_char(m, args[0], Form::Codes, c))
}

/// Input arrives a line at a time, so the rest of the line is consumed with the key.
pub fn get_single_char(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (line, end) = take_until(m, StreamId::INPUT, 0, |c| c == '\n')?;
    let key = line.trim_start_matches([' ', '\t']).chars().next().or(end);
    Ok(m.unify(args[0], item_or_end(Form::Codes, key)))
}

pub fn skip(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, args) = leading_input(m, args, 1)?;
    let last = character(m, args[0])?;
    take_until(m, id, 0, |c| c == last).map(|_| true)
}

pub fn at_end(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, _) = leading_input(m, args, 0)?;
    Ok(seek(m, id, 0, |_| true)?.1.is_none())
}

pub fn read_line(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    let id = input(m, args[0])?;
    match take_until(m, id, 0, |c| c == '\n')? {
        (line, None) if line.is_empty() => Ok(m.unify(args[1], Term::named("end_of_file"))),
        (line, _) => form.unify(m, args[1], line.strip_suffix('\r').unwrap_or(&line)),
    }
}

pub fn read_line_with_tail(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = input(m, args[0])?;
    let (mut line, end) = take_until(m, id, 0, |c| c == '\n')?;
    line.extend(end);
    let target = Target::Term { form: Form::Codes, result: args[1], tail: Some(args[2]) };
    Ok(target.deliver(m, &line)? && (end.is_some() || m.unify(args[2], Term::NIL)))
}

pub fn read_string(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = input(m, args[0])?;
    let (separators, pad) = (text(m, args[1])?, text(m, args[2])?);
    let (padding, _) = seek(m, id, 0, |c| !pad.contains(c))?;
    let (field, separator) = take_until(m, id, padding, |c| separators.contains(c))?;
    Ok(m.unify(args[3], item_or_end(Form::Codes, separator))
        && Form::String.unify(m, args[4], field.trim_end_matches(|c| pad.contains(c)))?)
}

/// The next `count` characters, or all that are left.
fn ahead(m: &Machine, id: StreamId, count: usize) -> Res<String> {
    let (unread, ended) = m.io.unread(id);
    let found: String = unread.chars().take(count).collect();
    if ended || found.chars().count() == count { Ok(found) } else { Err(Raised::NeedsInput) }
}

pub fn peek_string(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, count) = (input(m, args[0])?, natural(m, args[1])?);
    let found = ahead(m, id, count)?;
    m.work += found.len() as u64 / 8;
    Form::String.unify(m, args[2], &found)
}

pub fn read_counted(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (id, wanted) = (input(m, args[0])?, if_bound(m, args[1], natural)?);
    let taken = ahead(m, id, wanted.unwrap_or(usize::MAX))?;
    m.io.consume(id, taken.len());
    m.io.streams[id].past_end |= wanted.is_none();
    let count = m.heap.int(taken.chars().count() as i64);
    Ok((wanted.is_some() || m.unify(args[1], count)) && Form::String.unify(m, args[2], &taken)?)
}

pub fn read_rest(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let id = input(m, args[0])?;
    let (rest, _) = take_until(m, id, 0, |_| false)?;
    Target::Term { form: Form::Codes, result: args[1], tail: args.get(2).copied() }
        .deliver(m, &rest)
}

pub fn read_pending(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    let id = input(m, args[0])?;
    let (pending, ended) = m.io.unread(id);
    let pending = pending.to_owned();
    m.io.consume(id, pending.len());
    let target = Target::Term { form, result: args[1], tail: Some(args[2]) };
    Ok(target.deliver(m, &pending)?
        && (!pending.is_empty() || !ended || m.unify(args[2], Term::NIL)))
}
