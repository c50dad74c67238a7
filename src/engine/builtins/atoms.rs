//! Atoms, and conversions between text and numbers.

use super::Builtin;
use super::args::{integer, list};
use super::substrings::{concat, sub_atom_icasechk, sub_text};
use super::text::{
    Form, ITEM_BYTES, any_text, any_text_or, as_char, as_code, atomic, atomic_or, if_bound, listed,
    only_char, syntax_error,
};
use crate::engine::{Machine, Raised, Res};
use crate::syntax::parse_number;
use crate::term::{Term, atoms};

const JOIN: &str = "The atom is the parts, joined.";
const JOIN_OR_SPLIT: &str = "Joins the parts with the separator, or splits the atom at it.";

#[rustfmt::skip]
pub static TABLE: [Builtin; 18] = [
    Builtin::once("atom_length(text, int)", "The number of characters.", length).iso(),
    Builtin::once("atom_chars(atomic, text)", "An atom and its characters.", |m, a| atom_list(m, a, Form::Chars)).iso(),
    Builtin::once("atom_codes(atomic, text)", "An atom and its character codes.", |m, a| atom_list(m, a, Form::Codes)).iso(),
    Builtin::once("char_code(atom, int)", "A character and its code.", char_code).iso(),
    Builtin::once("atom_number(atomic, number)", "The number that an atom spells; fails if there is none.", atom_number),
    Builtin::once("number_codes(number, text)", "A number and its character codes.", |m, a| number_list(m, a, Form::Codes)).iso(),
    Builtin::once("number_chars(number, text)", "A number and its characters.", |m, a| number_list(m, a, Form::Chars)).iso(),
    Builtin::once("atom_string(text, text)", "An atom and the string with its text.", atom_string),
    Builtin::once("name(atomic, text)", "The codes of an atom or a number; digits make a number.", name),
    Builtin::once("upcase_atom(atomic, atomic)", "The text in upper case, as an atom.", |m, a| change_case(m, a, Form::Atom, upper)),
    Builtin::once("downcase_atom(atomic, atomic)", "The text in lower case, as an atom.", |m, a| change_case(m, a, Form::Atom, lower)),
    Builtin::many("atom_concat(atomic, atomic, atomic)", "The third is the first followed by the second.", |m, a, at| concat(m, a, at, Form::Atom, atomic)).iso(),
    Builtin::once("atomic_list_concat(list(atomic), atom)", JOIN, |m, a| join(m, a[0], "", a[1])),
    Builtin::once("atomic_list_concat(list(atomic), atomic, atomic)", JOIN_OR_SPLIT, join_or_split),
    Builtin::once("concat_atom(list(atomic), atom)", JOIN, |m, a| join(m, a[0], "", a[1])),
    Builtin::once("concat_atom(list(atomic), atomic, atomic)", JOIN_OR_SPLIT, join_or_split),
    Builtin::many("sub_atom(atomic, int, int, int, atomic)", "A part of an atom, with the characters before, in and after it.", |m, a, at| sub_text(m, a, at, Form::Atom)).iso(),
    Builtin::once("sub_atom_icasechk(text, int, text)", "The first position of a lower-case text in an atom, ignoring case.", sub_atom_icasechk),
];

pub fn length(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let length = any_text(m, args[0])?.chars().count();
    if_bound(m, args[1], integer)?;
    let length = m.heap.int(length as i64);
    Ok(m.unify(args[1], length))
}

fn is_unbound(m: &Machine, raised: &Raised) -> bool {
    matches!(raised, Raised::Error(formal) if m.heap.deref(*formal).as_atom() == Some(atoms::INSTANTIATION_ERROR))
}

/// Unifies an argument with a text as a list. A bound argument may be a string or the other kind of
/// list.
pub fn unify_list(m: &mut Machine, argument: Term, text: &str, form: Form) -> Res<bool> {
    match listed(m, argument) {
        Ok(given) => Ok(given == text),
        Err(error) if !is_unbound(m, &error) => Err(error),
        Err(_) => form.unify(m, argument, text),
    }
}

fn atom_list(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    if m.heap.is_var(args[0]) {
        let text = listed(m, args[1])?;
        return Form::Atom.unify(m, args[0], &text);
    }
    let text = atomic_or(m, args[0], "atom")?;
    unify_list(m, args[1], &text, form)
}

fn char_code(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let c = if_bound(m, args[0], |m, c| as_char(m, c).ok_or_else(|| m.type_error("character", c)))?;
    let code = if_bound(m, args[1], |m, code| {
        integer(m, code)?;
        as_code(m, code).ok_or_else(|| m.type_error("character_code", code))
    })?;
    match (c, code) {
        (Some(c), _) => Ok(m.unify(args[1], Form::Codes.item(c))),
        (_, Some(c)) => Ok(m.unify(args[0], Form::Chars.item(c))),
        _ => Err(m.instantiation_error()),
    }
}

/// Parses a text as a number, with no layout around it.
pub fn text_to_number(m: &mut Machine, text: &str) -> Option<Term> {
    let number = parse_number(text).filter(|_| !text.starts_with(char::is_whitespace))?;
    Some(m.heap.number(&number))
}

pub fn check_number_or_var(m: &mut Machine, term: Term) -> Res<()> {
    let fits = m.heap.is_var(term) || m.heap.number_of(term).is_some();
    if fits { Ok(()) } else { Err(m.type_error("number", term)) }
}

/// Unifies `argument` with the text of `number`.
pub fn unify_number_text(m: &mut Machine, number: Term, argument: Term, form: Form) -> Res<bool> {
    check_number_or_var(m, number)?;
    let text = atomic(m, number)?;
    form.unify(m, argument, &text)
}

fn atom_number(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if m.heap.is_var(args[0]) {
        return unify_number_text(m, args[1], args[0], Form::Atom);
    }
    if m.heap.number_of(args[0]).is_some() {
        return Err(m.type_error("atom", args[0]));
    }
    let text = atomic_or(m, args[0], "atom")?;
    Ok(text_to_number(m, &text).is_some_and(|number| m.unify(args[1], number)))
}

fn number_list(m: &mut Machine, args: &[Term], form: Form) -> Res<bool> {
    check_number_or_var(m, args[0])?;
    match listed(m, args[1]) {
        Ok(text) => {
            let number = parse_number(&text).ok_or_else(|| syntax_error(m, "illegal_number"))?;
            let number = m.heap.number(&number);
            Ok(m.unify(args[0], number))
        }
        Err(error) if !is_unbound(m, &error) => Err(error),
        Err(_) => unify_number_text(m, args[0], args[1], form),
    }
}

/// Converts whichever of an atom and a string is bound to the other.
pub fn convert(m: &mut Machine, [from, to]: [(Term, Form); 2]) -> Res<bool> {
    let (from, to) = if m.heap.is_var(from.0) { (to, from) } else { (from, to) };
    let text = any_text_or(m, from.0, from.1.type_name())?;
    to.1.unify_loosely(m, to.0, &text)
}

fn atom_string(m: &mut Machine, args: &[Term]) -> Res<bool> {
    convert(m, [(args[0], Form::Atom), (args[1], Form::String)])
}

fn name(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let given = if_bound(m, args[0], |m, term| atomic_or(m, term, "atomic"))?;
    let text = match (listed(m, args[1]), &given) {
        (Err(_), Some(given)) => return unify_list(m, args[1], given, Form::Codes),
        (text, _) => text?,
    };
    let named = match text_to_number(m, &text) {
        Some(number) => number,
        None => Form::Atom.make(m, &text)?,
    };
    Ok(if given.is_some() { m.heap.identical(args[0], named) } else { m.unify(args[0], named) })
}

/// The upper case of a character, where that is one character.
pub fn upper(c: char) -> char {
    if c.is_ascii() {
        c.to_ascii_uppercase()
    } else {
        only_char(&c.to_uppercase().to_string()).unwrap_or(c)
    }
}

pub fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

pub fn change_case(
    m: &mut Machine,
    args: &[Term],
    form: Form,
    case: fn(char) -> char,
) -> Res<bool> {
    let text: String = atomic(m, args[0])?.chars().map(case).collect();
    match if_bound(m, args[1], |m, given| atomic_or(m, given, form.type_name()))? {
        Some(given) => Ok(given == text),
        None => form.unify(m, args[1], &text),
    }
}

fn joined(m: &mut Machine, parts: Term, separator: &str) -> Res<String> {
    let mut whole = String::new();
    for (index, part) in list(m, parts)?.into_iter().enumerate() {
        let part = atomic_or(m, part, "text")?;
        m.reserve(whole.len() + separator.len() + part.len())?;
        whole.extend([if index > 0 { separator } else { "" }, &part]);
    }
    Ok(whole)
}

fn join(m: &mut Machine, parts: Term, separator: &str, whole: Term) -> Res<bool> {
    let text = joined(m, parts, separator)?;
    Form::Atom.unify(m, whole, &text)
}

fn join_or_split(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let separator = atomic_or(m, args[1], "text")?;
    match join(m, args[0], &separator, args[2]) {
        Err(error) if is_unbound(m, &error) => {}
        joined => return joined,
    }
    let whole = atomic(m, args[2])?;
    if separator.is_empty() {
        return Err(m.domain_error("non_empty_atom", args[1]));
    }
    m.reserve(whole.len() + whole.matches(&*separator).count() * ITEM_BYTES)?;
    let parts: Vec<_> = whole.split(&*separator).map(Term::named).collect();
    let parts = m.heap.list(&parts);
    Ok(m.unify(args[0], parts))
}
