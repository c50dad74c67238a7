//! Declaring and abolishing predicates.

use crate::engine::builtins::args;
use crate::engine::{Machine, Res};
use crate::program::{Definition, PredId, Space, is_control};
use crate::term::{Functor, Seen, Templates, Term, View, atoms};

/// The predicates of a declaration: `Name/Arity` or `Name//Arity`, in lists and conjunctions, with
/// any `Module:` and `as Options` left out.
fn indicators(m: &mut Machine, term: Term) -> Res<Vec<Functor>> {
    let (mut found, mut todo, mut seen) = (Vec::new(), vec![term], Seen::default());
    while let Some(term) = todo.pop() {
        let term = args::unqualified(m, term);
        match m.heap.view(term) {
            _ if seen.again(term) => {}
            View::Atom(atoms::NIL) => {}
            View::Compound(atoms::CONS | atoms::COMMA, &[first, rest]) => {
                todo.extend([rest, first])
            }
            View::Compound(name, &[inner, _]) if name.name() == "as" => todo.push(inner),
            _ => found.push(indicator(m, term)?),
        }
    }
    Ok(found)
}

fn indicator(m: &mut Machine, term: Term) -> Res<Functor> {
    match m.heap.view(args::unqualified(m, term)) {
        View::Compound(atoms::SLASH, &[name, arity]) => functor(m, name, arity, 0),
        View::Compound(atoms::DOUBLE_SLASH, &[name, arity]) => functor(m, name, arity, 2),
        _ => Err(m.type_error("predicate_indicator", term)),
    }
}

fn functor(m: &mut Machine, name: Term, arity: Term, hidden: usize) -> Res<Functor> {
    let name = args::atom(m, args::unqualified(m, name))?;
    match args::natural(m, arity)? {
        arity @ ..Templates::MAX_TERM_CELLS => Ok(Functor::new(name, arity + hidden)),
        _ => Err(m.error("representation_error", &["max_procedure_arity"], None)),
    }
}

/// The program's own predicate of this name, if it has one.
pub fn own(m: &Machine, functor: Functor) -> Option<PredId> {
    m.program.find(functor).filter(|&id| m.program.predicate(id).space == Space::User)
}

pub fn is_reserved(m: &Machine, functor: Functor) -> bool {
    is_control(functor)
        || m.program.find(functor).is_some_and(|id| m.program.predicate(id).protected)
}

/// The program's own predicate of this name, which is made if need be.
pub fn define(m: &mut Machine, functor: Functor) -> Res<PredId> {
    if is_control(functor) {
        return Err(m.static_procedure(functor));
    }
    m.program.define(Space::User, functor).map_err(|error| m.clause_error(error))
}

fn declare(m: &mut Machine, term: Term, mark: fn(&mut Machine, PredId)) -> Res<bool> {
    for functor in indicators(m, term)? {
        let id = define(m, functor)?;
        mark(m, id);
    }
    Ok(true)
}

pub fn dynamic(m: &mut Machine, args: &[Term]) -> Res<bool> {
    declare(m, args[0], |m, id| m.program.predicate_mut(id).dynamic = true)
}

pub fn multifile(m: &mut Machine, args: &[Term]) -> Res<bool> {
    declare(m, args[0], |m, id| m.program.predicate_mut(id).multifile = true)
}

pub fn discontiguous(m: &mut Machine, args: &[Term]) -> Res<bool> {
    declare(m, args[0], |_, _| {})
}

pub fn abolish(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let functor = indicator(m, args[0])?;
    remove(m, functor)
}

pub fn abolish_parts(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let functor = functor(m, args[0], args[1], 0)?;
    remove(m, functor)
}

fn remove(m: &mut Machine, functor: Functor) -> Res<bool> {
    if is_reserved(m, functor) {
        return Err(m.static_procedure(functor));
    }
    let Some(id) = own(m, functor) else { return Ok(true) };
    // Nothing notes the calls that are part of the way through a static predicate.
    let in_use = m.is_held(id) || !m.program.predicate(id).dynamic;
    for clause in m.program.predicate(id).clauses().collect::<Vec<_>>() {
        m.program.erase(clause, in_use);
    }
    let definition = m.program.offered(functor).map_or(Definition::Unknown, Definition::Library);
    let predicate = m.program.predicate_mut(id);
    (predicate.definition, predicate.dynamic) = (definition, false);
    Ok(true)
}
