//! Reading arguments as text, and giving text back as an atom, a string or a list.

use std::borrow::Cow;

use crate::engine::{Machine, Raised, Res};
use crate::term::{Term, View, atoms};

pub type Text = Cow<'static, str>;

/// The bytes of one element of a list on the heap, with the vector that it is built from.
pub const ITEM_BYTES: usize = 6 * size_of::<Term>();

/// The ways in which a term can hold text.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Form {
    Atom,
    String,
    Codes,
    Chars,
}

impl Form {
    pub fn make(self, m: &mut Machine, text: &str) -> Res<Term> {
        let is_list = matches!(self, Form::Codes | Form::Chars);
        m.reserve(text.len().saturating_mul(if is_list { ITEM_BYTES } else { 1 }))?;
        Ok(match self {
            Form::Atom => Term::named(text),
            Form::String => m.heap.string(text),
            Form::Codes | Form::Chars => {
                let items: Vec<_> = text.chars().map(|c| self.item(c)).collect();
                m.heap.list(&items)
            }
        })
    }

    /// The type that an error says was expected.
    pub fn type_name(self) -> &'static str {
        ["atom", "string", "list", "list"][self as usize]
    }

    /// One character, as a code or as an atom.
    pub fn item(self, c: char) -> Term {
        match self {
            Form::Codes => Term::small(c as i32),
            _ => Term::named(c.encode_utf8(&mut [0; 4])),
        }
    }

    pub fn unify(self, m: &mut Machine, argument: Term, text: &str) -> Res<bool> {
        let result = self.make(m, text)?;
        Ok(m.unify(argument, result))
    }

    /// Like `unify`, but an argument that has the same text in another form is accepted.
    pub fn unify_loosely(self, m: &mut Machine, argument: Term, text: &str) -> Res<bool> {
        match any_text(m, argument) {
            Ok(given) => Ok(given == text),
            Err(_) => self.unify(m, argument, text),
        }
    }
}

/// The text of an atom, a string or a number. `[]` is none of these.
pub fn atomic_text(m: &Machine, term: Term) -> Option<Text> {
    match m.heap.view(term) {
        View::Var(_) | View::Compound(..) | View::Atom(atoms::NIL) => None,
        View::Atom(atom) => Some(atom.name().into()),
        View::String(text) => Some(text.to_owned().into()),
        _ => Some(m.writer().write(term).into()),
    }
}

/// `atomic_text`, or a type error that expects `expected`.
pub fn atomic_or(m: &mut Machine, term: Term, expected: &str) -> Res<Text> {
    atomic_text(m, term).ok_or_else(|| m.type_error(expected, term))
}

/// `atomic_text`, or its usual error.
pub fn atomic(m: &mut Machine, term: Term) -> Res<Text> {
    let is_nil = m.heap.deref(term).same(Term::NIL);
    atomic_or(m, term, if is_nil { "atom" } else { "atomic" })
}

/// `None` for a variable; otherwise what `read` makes of the term.
pub fn if_bound<T>(
    m: &mut Machine,
    term: Term,
    read: impl FnOnce(&mut Machine, Term) -> Res<T>,
) -> Res<Option<T>> {
    if m.heap.is_var(term) { Ok(None) } else { read(m, term).map(Some) }
}

pub fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

/// The character that an atom of length one is.
pub fn as_char(m: &Machine, term: Term) -> Option<char> {
    only_char(m.heap.deref(term).as_atom()?.name())
}

/// The character that an integer is the code of.
pub fn as_code(m: &Machine, term: Term) -> Option<char> {
    match m.heap.view(term) {
        View::Int(code) => char::from_u32(code.try_into().ok()?),
        _ => None,
    }
}

/// A character, given as its code or as any text of length one.
pub fn character(m: &mut Machine, term: Term) -> Res<char> {
    let found = as_code(m, term).or_else(|| only_char(&text(m, term).ok()?));
    found.ok_or_else(|| m.type_error("character", term))
}

/// The text of a string, or of a list of characters or codes.
pub fn listed(m: &mut Machine, term: Term) -> Res<Text> {
    if let View::String(text) = m.heap.view(term) {
        return Ok(text.to_owned().into());
    }
    let (items, tail) = m.heap.list_items(term);
    let codes = items.first().is_some_and(|&first| matches!(m.heap.view(first), View::Int(_)));
    let mut text = String::with_capacity(items.len());
    for item in items {
        match if codes { as_code(m, item) } else { as_char(m, item) } {
            Some(c) => text.push(c),
            None => {
                let as_codes = codes || text.is_empty();
                return Err(
                    m.type_error(if as_codes { "character_code" } else { "character" }, item)
                );
            }
        }
    }
    match m.heap.view(tail) {
        View::Atom(atoms::NIL) => Ok(text.into()),
        View::Var(_) => Err(m.instantiation_error()),
        _ => Err(m.type_error("list", term)),
    }
}

/// The text of anything that has one, or a type error that expects `expected`.
pub fn any_text_or(m: &mut Machine, term: Term, expected: &str) -> Res<Text> {
    match m.heap.view(term) {
        View::Atom(atoms::NIL) | View::Compound(atoms::CONS, _) => listed(m, term),
        _ => atomic_or(m, term, expected),
    }
}

pub fn any_text(m: &mut Machine, term: Term) -> Res<Text> {
    any_text_or(m, term, "text")
}

/// The text of an atom, a string or a list, but not of a number.
pub fn text(m: &mut Machine, term: Term) -> Res<Text> {
    match m.heap.number_of(term) {
        Some(_) => Err(m.type_error("text", term)),
        None => any_text(m, term),
    }
}

pub fn syntax_error(m: &mut Machine, reason: &str) -> Raised {
    m.error("syntax_error", &[reason], None)
}

/// The options of a dict, or of a list in which each is written `name(Value)` or `name = Value`.
pub fn options(m: &mut Machine, list: Term) -> Res<Vec<(&'static str, Term)>> {
    if let Some(dict) = m.heap.as_dict(list) {
        let named = |(key, value): (Term, Term)| Some((key.as_atom()?.name(), m.heap.deref(value)));
        return Ok(dict.entries().filter_map(named).collect());
    }
    let mut found = Vec::new();
    for option in super::args::list(m, list)? {
        let named = match m.heap.view(option) {
            View::Compound(atoms::EQUALS, &[name, value]) => {
                m.heap.deref(name).as_atom().map(|name| (name, value))
            }
            View::Compound(name, &[value]) => Some((name, value)),
            _ => None,
        };
        let (name, value) = named.ok_or_else(|| m.type_error("option", option))?;
        found.push((name.name(), m.heap.deref(value)));
    }
    Ok(found)
}
