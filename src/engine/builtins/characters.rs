//! The classes of characters: `char_type/2` and `code_type/2`.

use super::atoms::{lower, upper};
use super::text::{Form, character, if_bound};
use super::{Builtin, Solution};
use crate::engine::{Machine, Res};
use crate::term::{Atom, Term, View, chars};

#[rustfmt::skip]
pub static TABLE: [Builtin; 2] = [
    Builtin::many("char_type(text, any)", "A character and a class, such as `alpha`, `digit(Weight)` or `upper(Lower)`.", |m, a, at| classify(m, a, at, Form::Chars)),
    Builtin::many("code_type(text, any)", "Like `char_type/2`, but it gives codes.", |m, a, at| classify(m, a, at, Form::Codes)),
];

#[derive(Copy, Clone)]
enum Class {
    Plain(fn(char) -> bool),
    EndOfFile,
    /// Its argument is a number.
    Weight(fn(char) -> Option<u32>),
    /// Its argument is a character.
    Partner(fn(char) -> Option<char>),
    /// The first function finds the character for an argument, and the second does the reverse.
    Case(fn(char) -> char, fn(char) -> char),
}

use Class::{Case, EndOfFile, Partner, Plain, Weight};

/// In the order in which SWI-Prolog lists them, which has `csymf` twice.
const CLASSES: &[(&str, Class)] = &[
    ("alnum", Plain(is_alnum)),
    ("alpha", Plain(is_alpha)),
    ("csym", Plain(|c| is_alnum(c) || c == '_')),
    ("csymf", Plain(|c| is_alpha(c) || c == '_')),
    ("prolog_var_start", Plain(chars::starts_variable)),
    ("prolog_atom_start", Plain(chars::starts_atom)),
    ("prolog_identifier_continue", Plain(chars::is_word)),
    ("prolog_symbol", Plain(chars::is_symbol)),
    ("decimal", Plain(|c| decimal(c).is_some())),
    ("decimal", Weight(decimal)),
    ("csymf", Plain(|c| is_alpha(c) || c == '_')),
    ("ascii", Plain(|c| c.is_ascii())),
    ("white", Plain(|c| matches!(c, ' ' | '\t'))),
    ("cntrl", Plain(is_control)),
    ("digit", Plain(|c| c.is_ascii_digit())),
    ("print", Plain(|c| !is_control(c))),
    ("space", Plain(is_space)),
    ("graph", Plain(is_graph)),
    ("lower", Plain(char::is_lowercase)),
    ("upper", Plain(char::is_uppercase)),
    ("punct", Plain(|c| is_graph(c) && !is_alnum(c))),
    ("end_of_file", EndOfFile),
    ("end_of_line", Plain(|c| matches!(c, '\n'..='\r'))),
    ("newline", Plain(|c| c == '\n')),
    ("period", Plain(|c| matches!(c, '.' | '!' | '?'))),
    ("quote", Plain(|c| matches!(c, '\'' | '"' | '`'))),
    ("lower", Partner(|c| c.is_lowercase().then(|| upper(c)))),
    ("upper", Partner(|c| c.is_uppercase().then(|| lower(c)))),
    ("to_lower", Case(lower, upper)),
    ("to_upper", Case(upper, lower)),
    ("paren", Partner(|c| "([{".find(c).and_then(|at| ")]}".chars().nth(at)))),
    ("digit", Weight(|c| c.to_digit(10))),
    ("xdigit", Weight(|c| c.to_digit(16))),
];

/// The number of candidates. Characters are numbered from 1 here, and 0 is the end of the file.
const POINTS: u32 = char::MAX as u32 + 2;

fn is_alpha(c: char) -> bool {
    c.is_alphabetic() || !c.is_ascii() && decimal(c).is_some()
}

fn is_alnum(c: char) -> bool {
    is_alpha(c) || c.is_ascii_digit()
}

fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graph(c: char) -> bool {
    !is_control(c) && !is_space(c)
}

/// The value of a decimal digit of any script. Unicode puts each script's digits in a row, from
/// zero.
fn decimal(c: char) -> Option<u32> {
    let is_digit = |c: &char| c.is_numeric() && chars::is_word(*c) && !c.is_alphabetic();
    let row = ('\0'..=c).rev().take_while(is_digit).count() as u32;
    row.checked_sub(1).map(|weight| weight % 10)
}

impl Class {
    fn arity(self) -> usize {
        usize::from(!matches!(self, Plain(_) | EndOfFile))
    }

    /// If the character is in the class, the argument that goes with it, which is 0 if it has none.
    fn admits(self, c: Option<char>, given: Option<u32>) -> Option<u32> {
        let found = match (self, c) {
            (EndOfFile, None) => Some(0),
            (EndOfFile, _) | (_, None) => None,
            (Plain(test), Some(c)) => test(c).then_some(0),
            (Weight(weight), Some(c)) => weight(c),
            (Partner(partner), Some(c)) => partner(c).map(u32::from),
            (Case(_, find), Some(c)) if given.is_none() => Some(find(c).into()),
            (Case(map, find), Some(c)) => given.filter(|&given| {
                given == find(c) as u32 || char::from_u32(given).map(map) == Some(c)
            }),
        };
        found.filter(|&found| given.is_none_or(|given| given == found))
    }

    /// The one character to offer for a given class argument, if it is known without a search.
    fn only_for(self, name: &str, given: u32) -> Option<char> {
        match (self, name) {
            (Case(map, _), _) => char::from_u32(given).map(map),
            (_, "lower") => char::from_u32(given).map(lower),
            (_, "upper") => char::from_u32(given).map(upper),
            (_, "digit" | "xdigit") => Some(char::from_digit(given, 16).unwrap_or('\0')),
            _ => None,
        }
    }
}

fn point_of(m: &mut Machine, term: Term) -> Res<u32> {
    match m.heap.view(term) {
        View::Int(-1) => Ok(0),
        View::Atom(atom) if atom.name() == "end_of_file" => Ok(0),
        _ => Ok(character(m, term)? as u32 + 1),
    }
}

fn class_of(m: &mut Machine, term: Term) -> Res<usize> {
    let named = m.heap.functor(term).map(|functor| (functor.name.name(), functor.arity as usize));
    let found = CLASSES.iter().position(|&(name, class)| Some((name, class.arity())) == named);
    found.ok_or_else(|| m.type_error("char_type", term))
}

/// The state is the next character to try or, if the character is known, the next class.
fn classify(m: &mut Machine, args: &[Term], state: u64, form: Form) -> Res<Solution> {
    let (point, class) = (if_bound(m, args[0], point_of)?, if_bound(m, args[1], class_of)?);
    let argument = m.heap.args(args[1]).first().copied().filter(|&arg| !m.heap.is_var(arg));
    let given = match (class.map(|class| CLASSES[class].1), argument) {
        (Some(Weight(_)), Some(weight)) => match m.heap.view(weight) {
            View::Int(weight @ 0..16) => Some(weight as u32),
            _ => return Ok(Solution::last(false)),
        },
        (_, Some(c)) => Some(character(m, c)?.into()),
        _ => None,
    };
    let only =
        class.zip(given).and_then(|(at, given)| CLASSES[at].1.only_for(CLASSES[at].0, given));
    let fixed = point.or(only.map(|c| c as u32 + 1));
    let end = match (fixed, class) {
        (None, None) => return Err(m.instantiation_error()),
        (Some(_), Some(_)) => 1,
        (Some(_), None) => CLASSES.len() as u32,
        (None, Some(_)) => POINTS,
    };
    let mut found = (state as u32..end).filter_map(|at| {
        let c = match fixed.unwrap_or(at).checked_sub(1) {
            Some(code) => Some(char::from_u32(code)?),
            None => None,
        };
        let (name, class) = CLASSES[class.unwrap_or(at as usize)];
        Some((at, c, name, class, class.admits(c, given)?))
    });
    let Some((_, c, name, class, value)) = found.next() else {
        return Ok(Solution::last(false));
    };
    let more = found.next().map(|(at, ..)| at.into());
    let value = match (class, char::from_u32(value)) {
        (Partner(_) | Case(..), Some(partner)) => form.item(partner),
        _ => Term::small(value as i32),
    };
    let class = m.heap.apply(Atom::new(name), &[value][..class.arity()]);
    let holds = (point.is_some() || m.unify(args[0], super::input::item_or_end(form, c)))
        && (given.is_some() || m.unify(args[1], class));
    Ok(Solution { holds, more })
}
