//! Strings.

use super::args::{integer, natural};
use super::atoms::{
    change_case, check_number_or_var, convert, length, lower, text_to_number, unify_list,
    unify_number_text, upper,
};
use super::streams::Target;
use super::substrings::{concat, sub_text};
use super::text::{Form, ITEM_BYTES, any_text, as_code, atomic, if_bound, listed, text};
use super::{Builtin, Solution};
use crate::engine::{Machine, Raised, Res};
use crate::term::{Atom, Term, View, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 16] = [
    Builtin::once("string_length(text, int)", "The number of characters.", length),
    Builtin::once("string_chars(text, text)", "A string and its characters.", |m, a| string_list(m, a, Form::Chars)),
    Builtin::once("string_codes(text, text)", "A string and its character codes.", |m, a| string_list(m, a, Form::Codes)),
    Builtin::once("string_to_list(text, text)", "A string and its character codes.", |m, a| string_list(m, a, Form::Codes)),
    Builtin::once("string_to_atom(text, text)", "A string and the atom with its text.", |m, a| convert(m, [(a[0], Form::String), (a[1], Form::Atom)])),
    Builtin::once("number_string(number, text)", "The number that a string spells; fails if there is none.", number_string),
    Builtin::once("text_to_string(text, text)", "An atom, a string or a list, as a string.", text_to_string),
    Builtin::many("string_code(int, text, int)", "The code at a position, from 1; fails beyond the end.", string_code),
    Builtin::once("get_string_code(int, text, int)", "The code at a position, from 1; an error beyond the end.", get_string_code),
    Builtin::once("string_upper(atomic, atomic)", "The text in upper case, as a string.", |m, a| change_case(m, a, Form::String, upper)),
    Builtin::once("string_lower(atomic, atomic)", "The text in lower case, as a string.", |m, a| change_case(m, a, Form::String, lower)),
    Builtin::many("string_concat(atomic, atomic, atomic)", "The third is the first followed by the second.", |m, a, at| concat(m, a, at, Form::String, atomic)),
    Builtin::many("text_concat(text, text, text)", "Concatenates two texts. The result has the same form as they do.", text_concat),
    Builtin::many("sub_string(atomic, int, int, int, atomic)", "A part of a string, with the characters before, in and after it.", |m, a, at| sub_text(m, a, at, Form::String)),
    Builtin::once("split_string(text, text, text, list(string))", "Splits at each separator, and strips the padding from each part.", split_string),
    Builtin::once("normalize_space(any, atomic)", "Writes the words of a text with one space between them.", normalize_space).effect(),
];

fn string_list(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    if m.heap.is_var(args[0]) {
        let text = listed(m, args[1])?;
        return Form::String.unify(m, args[0], &text);
    }
    let text = any_text(m, args[0])?;
    unify_list(m, args[1], &text, form)
}

fn number_string(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if m.heap.is_var(args[1]) {
        return unify_number_text(m, args[0], args[1], Form::String);
    }
    check_number_or_var(m, args[0])?;
    let text = listed(m, args[1])?;
    Ok(text_to_number(m, &text).is_some_and(|number| m.unify(args[0], number)))
}

fn text_to_string(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let text = text(m, args[0])?;
    Form::String.unify_loosely(m, args[1], &text)
}

/// If the position is unbound, the state is the byte offset at which to continue.
fn string_code(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let (text, index) = (text(m, args[1])?, if_bound(m, args[0], natural)?);
    if let Some(index) = index {
        let found = index.checked_sub(1).and_then(|index| text.chars().nth(index));
        return Ok(Solution::last(found.is_some_and(|c| m.unify(args[2], Form::Codes.item(c)))));
    }
    let (wanted, from) = (as_code(m, args[2]), state as usize);
    let mut found = text[from..].char_indices().filter(|&(_, c)| wanted.is_none_or(|w| w == c));
    let Some((at, c)) = found.next() else { return Ok(Solution::last(false)) };
    let index = m.heap.int(text[..from + at].chars().count() as i64 + 1);
    let holds = m.unify(args[0], index) && m.unify(args[2], Form::Codes.item(c));
    Ok(Solution { holds, more: found.next().map(|(at, _)| (from + at) as u64) })
}

fn get_string_code(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let length = text(m, args[1])?.chars().count() as i64;
    if (1..=length).contains(&integer(m, args[0])?) {
        return Ok(string_code(m, args, 0)?.holds);
    }
    let bounds = [Term::small(1), m.heap.int(length)];
    let range = m.heap.compound(Atom::new("range"), &bounds);
    Err(Raised::Error(m.heap.compound(Atom::new("domain_error"), &[range, args[0]])))
}

fn text_concat(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let form_of = |&term: &Term| match m.heap.view(term) {
        View::String(_) => Some(Form::String),
        View::Compound(atoms::CONS, &[first, _]) => {
            Some(if m.heap.deref(first).as_atom().is_some() { Form::Chars } else { Form::Codes })
        }
        _ => None,
    };
    let form = args.iter().find_map(form_of).unwrap_or(Form::Atom);
    concat(m, args, state, form, any_text)
}

fn split_string(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (whole, separators, pad) = (text(m, args[0])?, text(m, args[1])?, text(m, args[2])?);
    let is_pad = |c| pad.contains(c);
    let (mut rest, mut parts) = (whole.trim_matches(is_pad), Vec::new());
    while let Some((at, separator)) = rest.char_indices().find(|&(_, c)| separators.contains(c)) {
        m.reserve(parts.len() * ITEM_BYTES)?;
        parts.push(m.heap.string(rest[..at].trim_matches(is_pad)));
        // A separator that is also a padding character consumes the padding after it.
        rest = match is_pad(separator) {
            true => rest[at..].trim_start_matches(is_pad),
            false => &rest[at + separator.len_utf8()..],
        };
    }
    parts.push(m.heap.string(rest.trim_matches(is_pad)));
    let parts = m.heap.list(&parts);
    Ok(m.unify(args[3], parts))
}

fn normalize_space(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let target = Target::of(m, args[0])?;
    let text = atomic(m, args[1])?;
    target.deliver(m, &text.split_whitespace().collect::<Vec<_>>().join(" "))
}
