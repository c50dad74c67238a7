//! Declaring and abolishing predicates.

use crate::engine::builtins::args;
use crate::engine::{Machine, Raised, Res};
use crate::program::{Definition, PredId, Space, is_control};
use crate::syntax::indicators::{NoIndicator, functor, indicator, items};
use crate::term::{Functor, Term};

/// The ISO error for a term that is not a valid `Name/Arity`.
fn indicator_error(m: &mut Machine, fault: NoIndicator) -> Raised {
    match fault {
        NoIndicator::Shape(term) => m.type_error("predicate_indicator", term),
        NoIndicator::Name(name) => m.type_error("atom", name),
        NoIndicator::Arity(arity) => args::natural(m, arity)
            .err()
            .unwrap_or_else(|| m.error("representation_error", &["max_procedure_arity"], None)),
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
    let named = items(&m.heap, term).into_iter().map(|item| indicator(&m.heap, item));
    for functor in
        named.collect::<Result<Vec<_>, _>>().map_err(|fault| indicator_error(m, fault))?
    {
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
    let functor = indicator(&m.heap, args[0]).map_err(|fault| indicator_error(m, fault))?;
    remove(m, functor)
}

pub fn abolish_parts(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let functor =
        functor(&m.heap, args[0], args[1], 0).map_err(|fault| indicator_error(m, fault))?;
    remove(m, functor)
}

fn remove(m: &mut Machine, functor: Functor) -> Res<bool> {
    if is_reserved(m, functor) {
        return Err(m.static_procedure(functor));
    }
    let Some(id) = own(m, functor) else { return Ok(true) };
    // Active calls are tracked only for dynamic predicates, so a static one is assumed to be in
    // use.
    let in_use = m.is_held(id) || !m.program.predicate(id).dynamic;
    for clause in m.program.predicate(id).clauses().collect::<Vec<_>>() {
        m.program.erase(clause, in_use);
    }
    let definition = m.program.offered(functor).map_or(Definition::Unknown, Definition::Library);
    let predicate = m.program.predicate_mut(id);
    (predicate.definition, predicate.dynamic) = (definition, false);
    Ok(true)
}
