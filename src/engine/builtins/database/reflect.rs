//! Which predicates there are, and their properties.

use super::declare::own;
use crate::engine::builtins::{Solution, args};
use crate::engine::{Machine, Res};
use crate::program::{Definition, Space, is_control};
use crate::term::{Atom, Functor, Origin, Term, View, atoms};

/// Library predicates that are built-ins in SWI-Prolog. They report `built_in`, since
/// meta-interpreters test for it.
const SYSTEM: [&str; 14] = [
    "once",
    "ignore",
    "apply",
    "bagof",
    "setof",
    "^",
    "findall",
    "findnsols",
    "memberchk",
    "phrase",
    "flag",
    "call_cleanup",
    "setup_call_cleanup",
    "with_output_to",
];

fn is_built_in(m: &Machine, functor: Functor) -> bool {
    let Some(id) = m.program.find(functor) else { return is_control(functor) };
    let predicate = m.program.predicate(id);
    matches!(predicate.definition, Definition::Builtin(_))
        || predicate.space == Space::Library && SYSTEM.contains(&functor.name.name())
}

/// The program's own predicates, or those that have this name.
fn own_predicates(m: &Machine, name: Option<Atom>) -> Vec<Functor> {
    let all = m.program.predicates().map(|(_, predicate)| predicate);
    all.filter(|found| found.space == Space::User && found.definition == Definition::Clauses)
        .map(|found| found.functor)
        .filter(|functor| name.is_none_or(|name| name == functor.name))
        .collect()
}

fn is_current(m: &Machine, functor: Functor) -> bool {
    own(m, functor).is_some() || is_built_in(m, functor)
}

/// A term without its `Module:`. An unbound module is bound to `user`.
fn in_user(m: &mut Machine, mut term: Term) -> Term {
    while let Some([module, inner]) = m.heap.unpack(term, atoms::COLON) {
        if m.heap.is_var(module) {
            m.unify(module, Term::named("user"));
        }
        term = inner;
    }
    m.heap.deref(term)
}

pub fn current_indicator(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    let term = in_user(m, args[0]);
    let (name, arity, hidden) = match m.heap.view(term) {
        View::Compound(atoms::SLASH, &[name, arity]) => (name, arity, 0),
        View::Compound(atoms::DOUBLE_SLASH, &[name, arity]) => (name, arity, 2),
        View::Var(_) => {
            let parts = [(); 2].map(|()| m.heap.var(Origin::NONE));
            let indicator = m.heap.compound(atoms::SLASH, &parts);
            m.unify(term, indicator);
            (parts[0], parts[1], 0)
        }
        _ => return Err(m.type_error("predicate_indicator", term)),
    };
    let name = in_user(m, name);
    let candidates = match (m.heap.view(name), m.heap.view(arity)) {
        (_, View::Int(..0)) => return Err(m.domain_error("not_less_than_zero", arity)),
        (View::Atom(name), View::Int(arity)) => {
            let functor =
                u32::try_from(arity.saturating_add(hidden)).map(|arity| Functor { name, arity });
            return Ok(Solution::last(functor.is_ok_and(|functor| is_current(m, functor))));
        }
        (View::Atom(_) | View::Var(_), View::Int(_) | View::Var(_)) => {
            own_predicates(m, name.as_atom())
        }
        _ => return Err(m.type_error("predicate_indicator", term)),
    };
    Ok(args::search(m, from, candidates.len(), |m, at| {
        let shown = i64::from(candidates[at].arity) - hidden;
        shown >= 0
            && m.unify(name, Term::atom(candidates[at].name))
            && m.unify(arity, Term::small(shown as i32))
    }))
}

pub fn current_head(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    let head = in_user(m, args[1]);
    if !m.heap.is_var(head) {
        let functor = args::callable(m, head)?;
        let holds = is_current(m, functor) && args::matches(m, args[0], Term::atom(functor.name));
        return Ok(Solution::last(holds));
    }
    let candidates = own_predicates(m, args[0].as_atom());
    Ok(args::search(m, from, candidates.len(), |m, at| {
        let general = m.heap.generic(candidates[at]);
        m.unify(args[0], Term::atom(candidates[at].name)) && m.unify(head, general)
    }))
}

const PROPERTIES: [&str; 12] = [
    "interpreted",
    "visible",
    "built_in",
    "foreign",
    "static",
    "dynamic",
    "imported_from",
    "multifile",
    "number_of_clauses",
    "number_of_rules",
    "iso",
    "defined",
];

/// The property of this name, if the predicate has it.
fn property(m: &mut Machine, functor: Functor, name: &str) -> Option<Term> {
    let predicate = m.program.find(functor).map(|id| m.program.predicate(id));
    let written = predicate.filter(|found| found.definition == Definition::Clauses);
    let dynamic = written.is_some_and(|found| found.dynamic);
    let value = match name {
        _ if predicate.is_none() && !is_control(functor) => return None,
        "number_of_clauses" => Term::small(written?.clause_count() as i32),
        "number_of_rules" => {
            let is_rule = |&id: &_| !m.program.clause(id).body.same(Term::atom(atoms::TRUE));
            Term::small(written?.clauses().filter(is_rule).count() as i32)
        }
        "imported_from" if is_built_in(m, functor) => Term::named("system"),
        "imported_from" if own(m, functor).is_none() => Term::named("library"),
        _ => {
            let holds = match name {
                "visible" | "defined" => true,
                "interpreted" => written.is_some(),
                "foreign" => written.is_none(),
                "built_in" => is_built_in(m, functor),
                "static" => !dynamic,
                "dynamic" => dynamic,
                "multifile" => written?.multifile,
                "iso" => predicate.is_none_or(|found| found.protected),
                _ => false,
            };
            return holds.then(|| Term::named(name));
        }
    };
    Some(m.heap.compound(Atom::new(name), &[value]))
}

pub fn predicate_property(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    let head = in_user(m, args[0]);
    let functors = match m.heap.is_var(head) {
        true => own_predicates(m, None),
        false => m.heap.functor(head).into_iter().collect(),
    };
    let wanted = m.heap.functor(args[1]).map(|functor| functor.name.name());
    let names: Vec<_> =
        PROPERTIES.into_iter().filter(|&name| wanted.is_none_or(|wanted| wanted == name)).collect();
    Ok(args::search(m, from, functors.len() * names.len(), |m, at| {
        let functor = functors[at / names.len()];
        let Some(found) = property(m, functor, names[at % names.len()]) else { return false };
        let general = if m.heap.is_var(head) { m.heap.generic(functor) } else { head };
        m.unify(args[1], found) && m.unify(head, general)
    }))
}
