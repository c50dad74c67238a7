//! Checking a value against a named type, and throwing ISO's errors.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::Builtin;
use super::type_checks::{is_atom, is_atomic, is_callable, is_number, list_end};
use crate::engine::{Machine, Raised, Res};
use crate::term::{Atom, Heap, Number, Origin, Term, View, atoms};

macro_rules! throws {
    ($name:literal, $params:literal, $summary:literal) => {
        Builtin::once(concat!($name, $params), $summary, |m, args| Err(thrown(m, $name, args)))
            .effect()
    };
}

#[rustfmt::skip]
pub static TABLE: [Builtin; 14] = [
    Builtin::once("must_be(any, any)", "Raises an error unless the value has the named type.", must_be).effect(),
    Builtin::once("is_of_type(any, any)", "The value has the named type.", is_of_type).effect(),
    Builtin::once("$has_base_type(any, any)", "The value has a type that is built in.", |m, a| Ok(!m.heap.is_var(a[0]) && first_violation(m, a[0], a[1])?.is_none())).effect(),
    Builtin::once("is_base_type_(any)", "The type is built in.", is_base_type).effect(),
    throws!("type_error", "(any, any)", "Throws a type error: the expected type, and the culprit."),
    throws!("domain_error", "(any, any)", "Throws a domain error: the domain, and the culprit."),
    throws!("existence_error", "(any, any)", "Throws an existence error: the kind, and the culprit."),
    throws!("existence_error", "(any, any, any)", "Throws an existence error that says where it looked."),
    throws!("permission_error", "(any, any, any)", "Throws a permission error: the action, the kind, and the culprit."),
    throws!("uninstantiation_error", "(any)", "Throws the error for a term that should be unbound."),
    throws!("resource_error", "(any)", "Throws a resource error."),
    throws!("representation_error", "(any)", "Throws a representation error."),
    throws!("syntax_error", "(any)", "Throws a syntax error."),
    Builtin::once("instantiation_error(any)", "Throws an instantiation error.",
        |m, _| Err(thrown(m, "instantiation_error", &[]))).effect(),
];

/// An error that the program throws on purpose, so it does not count as a built-in's type error.
fn thrown(m: &mut Machine, name: &str, args: &[Term]) -> Raised {
    let parts = [m.heap.apply(Atom::new(name), args), m.heap.var(Origin::NONE)];
    Raised::Throw(m.heap.compound(atoms::ERROR, &parts))
}

/// How a value fails to have a type.
enum Violation {
    Unbound,
    Bound(Term),
    Type {
        expected: Term,
        culprit: Term,
    },
    Cyclic(Term),
    /// The type is not built in, so the library decides.
    UnknownType,
}

fn must_be(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Err(match first_violation(m, args[0], args[1])? {
        None => return Ok(true),
        Some(Violation::Unbound) => m.instantiation_error(),
        Some(Violation::Bound(term)) => m.formal("uninstantiation_error", &[term]),
        Some(Violation::Type { expected, culprit }) => m.formal("type_error", &[expected, culprit]),
        Some(Violation::Cyclic(term)) => m.domain_error("cyclic_term", term),
        Some(Violation::UnknownType) => return Ok(ask_library(m, "must_have_type_", args)),
    })
}

fn is_of_type(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Ok(match first_violation(m, args[0], args[1])? {
        Some(Violation::UnknownType) => ask_library(m, "has_other_type_", args),
        violation => violation.is_none(),
    })
}

fn is_base_type(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Ok(!matches!(first_violation(m, args[0], Term::NIL)?, Some(Violation::UnknownType)))
}

fn ask_library(m: &mut Machine, name: &str, args: &[Term]) -> bool {
    let goal = m.heap.compound(Atom::new(name), args).at(m.program.library_origin());
    m.then_solve(goal);
    true
}

/// The type of the elements, if `ty` is a list type that names one.
fn element_type(heap: &Heap, ty: Term) -> Option<Term> {
    match heap.view(ty) {
        View::Compound(name, &[element]) if matches!(name.name(), "list" | "list_of") => {
            Some(element)
        }
        View::Atom(name) if name.name() == "chars" => Some(Term::named("char")),
        View::Atom(name) if name.name() == "codes" => Some(Term::named("code")),
        _ => None,
    }
}

/// The first violation, with the elements of lists taken from left to right.
fn first_violation(m: &mut Machine, ty: Term, value: Term) -> Res<Option<Violation>> {
    let (mut todo, mut seen) = (vec![(ty, value)], crate::term::Seen::default());
    while let Some((ty, value)) = todo.pop() {
        let (ty, value) = (m.heap.deref(ty), m.heap.deref(value));
        if m.heap.is_var(ty) {
            return Err(m.instantiation_error());
        }
        let Some(element) = element_type(&m.heap, ty) else {
            match simple_violation(&mut m.heap, ty, value) {
                None => continue,
                found => return Ok(found),
            }
        };
        if seen.again((ty, value)) {
            continue;
        }
        let (items, tail) = m.heap.list_items(value);
        if m.heap.is_var(tail) {
            return Ok(Some(Violation::Unbound));
        } else if !tail.same(Term::NIL) {
            let expected = m.heap.compound(atoms::LIST, &[element]);
            return Ok(Some(Violation::Type { expected, culprit: value }));
        }
        todo.extend(items.into_iter().rev().map(|item| (element, item)));
    }
    Ok(None)
}

fn simple_violation(heap: &mut Heap, ty: Term, value: Term) -> Option<Violation> {
    let name = heap.functor(ty).map_or("", |functor| functor.name.name());
    let Some(holds) = has_type(heap, name, ty, value) else {
        return Some(Violation::UnknownType);
    };
    let mismatch = |expected| Violation::Type { expected, culprit: value };
    Some(match name {
        _ if holds => return None,
        "var" => Violation::Bound(value),
        "cyclic" => Violation::Cyclic(value),
        _ if heap.is_var(value) => Violation::Unbound,
        "list" if heap.is_var(list_end(heap, value).1) => Violation::Unbound,
        "ground" | "text" | "string" | "rational" | "oneof" if !heap.is_ground(value) => {
            Violation::Unbound
        }
        "list_or_partial_list" => mismatch(Term::atom(atoms::LIST)),
        _ => mismatch(ty),
    })
}

/// `None` if there is no such type.
fn has_type(heap: &mut Heap, name: &str, ty: Term, value: Term) -> Option<bool> {
    if name == "ground" {
        return Some(heap.is_ground(value));
    }
    let (heap, view) = (&*heap, heap.view(value));
    let is_integer = |term| matches!(heap.view(term), View::Int(_) | View::BigInt);
    let against = |other: Option<Number>| heap.number_of(value)?.compare(&other?);
    let sign = || against(Some(Number::Int(0))).filter(|_| is_integer(value));
    Some(match (name, heap.args(ty)) {
        ("any" | "acyclic", []) => true,
        ("cyclic", []) => false,
        ("var", []) => heap.is_var(value),
        ("nonvar", []) => !heap.is_var(value),
        ("atom" | "symbol", []) => is_atom(heap, value),
        ("atomic" | "constant", []) => is_atomic(heap, value),
        ("callable", []) => is_callable(heap, value),
        ("compound", []) => matches!(view, View::Compound(..)),
        ("dict", []) => view.dict_parts().is_some(),
        ("pair", []) => matches!(view, View::Compound(atoms::MINUS, [_, _])),
        ("string", []) => matches!(view, View::String(_)),
        ("number", []) => is_number(heap, value),
        ("float", []) => matches!(view, View::Float(_)),
        ("rational", []) => matches!(view, View::Int(_) | View::BigInt | View::Rational),
        ("integer", []) => is_integer(value),
        ("nonneg", []) => matches!(sign(), Some(Equal | Greater)),
        ("positive_integer", []) => sign() == Some(Greater),
        ("negative_integer", []) => sign() == Some(Less),
        ("boolean", []) => matches!(view, View::Atom(atoms::TRUE | atoms::FALSE)),
        ("char", []) => is_char(view),
        ("code", []) => is_code(view),
        ("list" | "proper_list", []) => list_end(heap, value).1.same(Term::NIL),
        ("list_or_partial_list", []) => {
            matches!(heap.view(list_end(heap, value).1), View::Var(_) | View::Atom(atoms::NIL))
        }
        ("text", []) => {
            let (items, tail) = heap.list_items(value);
            let all = |test: fn(View) -> bool| items.iter().all(|&item| test(heap.view(item)));
            matches!(view, View::Atom(_) | View::String(_))
                || tail.same(Term::NIL) && (all(is_char) || all(is_code))
        }
        ("oneof", &[options]) => {
            heap.list_items(options).0.iter().any(|&option| heap.identical(option, value))
        }
        ("between", &[low, high]) => {
            let endless = matches!(heap.view(high), View::Atom(name) if matches!(name.name(), "inf" | "infinite"));
            (is_integer(value) || !is_integer(low) || !(endless || is_integer(high)))
                && against(heap.number_of(low)).is_some_and(Ordering::is_ge)
                && (endless || against(heap.number_of(high)).is_some_and(Ordering::is_le))
        }
        _ => return None,
    })
}

fn is_char(view: View) -> bool {
    matches!(view, View::Atom(name) if name.name().parse::<char>().is_ok())
}

fn is_code(view: View) -> bool {
    matches!(view, View::Int(0..=0x10_ffff))
}
