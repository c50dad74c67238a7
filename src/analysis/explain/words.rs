//! Terms, types and counts in a beginner's words.

use crate::engine::Machine;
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
        View::Compound(..) => "term",
    };
    format!("the {noun} `{}`", machine.shown(term))
}

/// Such as "a list" for `list(A)`.
pub fn a_value_of(ty: &str) -> String {
    match ty {
        "evaluable" | "number" => "a number".into(),
        "int" | "integer" => "an integer".into(),
        "atom" => "an atom".into(),
        "float" | "string" | "list" | "character" | "pair" => format!("a {ty}"),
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

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as `append/3`; an operator is better known by its sign alone.
pub fn predicate_name(machine: &Machine, functor: Functor) -> String {
    match functor.arity == 2 && machine.program.syntax.ops.infix(functor.name).is_some() {
        true => format!("`{}`", functor.name.name()),
        false => functor.to_string(),
    }
}
