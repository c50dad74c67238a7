//! Declaring and abolishing predicates.

use crate::engine::builtins::args;
use crate::engine::{Machine, Raised, Res};
use crate::program::{ModuleId, PredId, Space, is_control};
use crate::syntax::indicators::{NoIndicator, functor, indicator, qualified_items};
use crate::term::{Atom, Functor, Term};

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

/// The program's own predicate that a module defines or imports by this name.
pub fn changeable(m: &Machine, module: ModuleId, functor: Functor) -> Option<PredId> {
    let found = m.program.own_or_imported(module, functor);
    found.filter(|&id| m.program.predicate(id).space == Space::User)
}

pub fn is_reserved(m: &Machine, functor: Functor) -> bool {
    is_control(functor)
        || m.program.offered(functor).is_some_and(|id| m.program.predicate(id).protected)
}

/// The program's own predicate of this name, which is made if need be.
pub fn define(m: &mut Machine, module: ModuleId, functor: Functor) -> Res<PredId> {
    if is_control(functor) {
        return Err(m.static_procedure(ModuleId::LIBRARY, functor));
    }
    m.program.define(module, functor).map_err(|error| m.clause_error(error))
}

/// The predicates that a declaration names, each with its module.
pub fn indicators(m: &mut Machine, term: Term) -> Res<Vec<(ModuleId, Functor)>> {
    let items = qualified_items(&m.heap, term);
    let read = |(name, item): (Option<Atom>, Term)| {
        let module = name.map(|name| m.program.module_named(name)).unwrap_or(m.context());
        Ok((module, indicator(&m.heap, item).map_err(|fault| indicator_error(m, fault))?))
    };
    items.into_iter().map(read).collect()
}

fn declare(m: &mut Machine, term: Term, mark: fn(&mut Machine, PredId)) -> Res<bool> {
    for (module, functor) in indicators(m, term)? {
        let id = define(m, module, functor)?;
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

pub fn det(m: &mut Machine, args: &[Term]) -> Res<bool> {
    for (module, functor) in indicators(m, args[0])? {
        m.program.declare_det(module, functor);
    }
    Ok(true)
}

pub fn abolish(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (module, spec) = args::strip_module(m, args[0]);
    let functor = indicator(&m.heap, spec).map_err(|fault| indicator_error(m, fault))?;
    remove(m, module, functor)
}

pub fn abolish_parts(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (module, name) = args::strip_module(m, args[0]);
    let functor = functor(&m.heap, name, args[1], 0).map_err(|fault| indicator_error(m, fault))?;
    remove(m, module, functor)
}

fn remove(m: &mut Machine, module: ModuleId, functor: Functor) -> Res<bool> {
    if is_reserved(m, functor) {
        return Err(m.static_procedure(ModuleId::LIBRARY, functor));
    }
    let Some(id) = m.program.own(module, functor) else { return Ok(true) };
    // Active calls are tracked only for dynamic predicates, so a static one is assumed to be in
    // use.
    let in_use = m.is_held(id) || !m.program.predicate(id).dynamic;
    for clause in m.program.predicate(id).clauses().collect::<Vec<_>>() {
        m.program.erase(clause, in_use);
    }
    m.program.undefine(id);
    Ok(true)
}
