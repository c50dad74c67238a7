//! Terms, types and counts in a beginner's words.

use crate::engine::Machine;
use crate::program::Program;
pub use crate::program::nonterminal;
use crate::term::{Functor, Term, View, atoms};

/// Such as "the atom `a`".
pub fn described(machine: &Machine, term: Term) -> String {
    let noun = match machine.heap.view(term) {
        View::Var(_) => "variable",
        View::Atom(atoms::NIL) | View::Compound(atoms::CONS, _) => "list",
        View::Atom(_) => "atom",
        View::Int(_) | View::BigInt => "integer",
        View::Float(_) => "float",
        View::Rational => "fraction",
        View::String(_) => "string",
        View::Compound(atoms::DICT, _) => "dict",
        View::Compound(..) => "term",
    };
    format!("the {noun} `{}`", machine.shown(term))
}

/// Such as "a list" for `list(A)`.
pub fn a_value_of(ty: &str) -> String {
    match ty {
        "evaluable" | "number" => "a number".into(),
        "int" | "integer" | "integral" => "an integer".into(),
        "atom" => "an atom".into(),
        "float" | "string" | "list" | "character" | "pair" | "dict" => format!("a {ty}"),
        "'dict-key'" => "a dict key, which is an atom or a small integer".into(),
        "'dict-data'" => "a dict or a list of entries".into(),
        "'key-value'" => "an entry such as `Key-Value`".into(),
        "list(A)" | "list(B)" | "list(any)" => "a list".into(),
        "atomic" => "an atom, a number or a string".into(),
        "callable" | "goal" => "a goal".into(),
        "compound" => "a compound term".into(),
        "text" => "text".into(),
        _ => format!("a value of type {ty}"),
    }
}

/// Such as "second argument", for a position from 0.
pub fn argument(position: usize) -> String {
    match ["first", "second", "third", "fourth", "fifth", "sixth"].get(position) {
        Some(ordinal) => format!("{ordinal} argument"),
        None => format!("argument {}", position + 1),
    }
}

/// Prolog's sign for one that other languages use.
pub fn prolog_sign(foreign: &str) -> Option<&'static str> {
    match foreign {
        "=>" => Some(">="),
        "<=" => Some("=<"),
        "!=" | "<>" | "/=" | "=/=" => Some("\\="),
        ":=" => Some("is"),
        _ => None,
    }
}

/// Such as `append/3`; an operator is better known by its sign alone.
pub fn predicate_name(program: &Program, functor: Functor) -> String {
    if functor == Functor::new(atoms::DOT, 3) {
        return "the `.` of a dict".into();
    }
    match is_infix(program, functor) {
        true => format!("`{}`", functor.name.name()),
        false => indicator(program, functor),
    }
}

pub fn is_infix(program: &Program, functor: Functor) -> bool {
    functor.arity == 2 && program.syntax.ops.infix(functor.name).is_some()
}

/// Such as `append/3`, or `noun//1` for a nonterminal.
pub fn indicator(program: &Program, functor: Functor) -> String {
    program.name_of(functor)
}

/// Whether a predicate is defined by grammar rules.
pub fn is_nonterminal(program: &Program, functor: Functor) -> bool {
    program.is_nonterminal(functor)
}
