//! Clause references, of the form `'$clause'(Number, Generation)`. The generation is needed because
//! an erased clause's number is reused.

use super::clauses;
use crate::engine::builtins::{Solution, args};
use crate::engine::{Machine, Res};
use crate::program::{ClauseId, ModuleId, Predicate};
use crate::term::{Atom, Term, View, atoms};

fn name() -> Atom {
    Atom::new("$clause")
}

pub fn unify_reference(m: &mut Machine, argument: Term, id: ClauseId) -> bool {
    let parts = [id.0, m.program.clause(id).born].map(|number| m.heap.int(number.into()));
    let reference = m.heap.compound(name(), &parts);
    args::matches(m, argument, reference)
}

/// The clause of a reference, unless it is erased.
fn referent(m: &mut Machine, reference: Term) -> Res<Option<ClauseId>> {
    let parts = m.heap.unpack(reference, name()).map(|both| both.map(|part| m.heap.view(part)));
    let Some([View::Int(id), View::Int(born)]) = parts else {
        return Err(m.type_error("db_reference", reference));
    };
    let id = u32::try_from(id).ok().filter(|&id| (id as usize) < m.program.clause_count());
    let is_it = |&id: &ClauseId| i64::from(m.program.clause(id).born) == born;
    Ok(id.map(ClauseId).filter(|id| is_it(id) && m.program.order_of(*id).is_some()))
}

pub fn assert(m: &mut Machine, args: &[Term], first: bool) -> Res<bool> {
    if !m.heap.is_var(args[1]) {
        return Err(m.error("uninstantiation_error", &[], Some(args[1])));
    }
    let id = clauses::add(m, args[0], first)?;
    Ok(unify_reference(m, args[1], id))
}

pub fn clause(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    if m.heap.is_var(args[2]) {
        return clauses::clause(m, args, state);
    }
    let Some(id) = referent(m, args[2])? else { return Ok(Solution::last(false)) };
    let (head, body) = m.program.instance(&mut m.heap, id);
    let (asked, pattern) = args::strip_module(m, args[0]);
    let module = m.program.predicate(m.program.clause(id).pred).module;
    let is_visible = m.heap.functor(head).and_then(|it| m.program.lookup(asked, it))
        == Some(m.program.clause(id).pred);
    let asks_module = m.heap.unpack::<2>(pattern, atoms::COLON).is_some();
    let head = match module != ModuleId::LIBRARY && (asks_module || !is_visible) {
        true => m.program.qualify(&mut m.heap, module, head),
        false => head,
    };
    Ok(Solution::last(args::matches(m, pattern, head) && args::matches(m, args[1], body)))
}

pub fn erase(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(id) = referent(m, args[0])? else { return Ok(false) };
    let pred = m.program.clause(id).pred;
    if !m.program.predicate(pred).dynamic {
        let Predicate { module, functor, .. } = *m.program.predicate(pred);
        return Err(m.static_procedure(module, functor));
    }
    Ok(m.program.erase(id, m.is_held(pred)))
}

pub fn place(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(span) = referent(m, args[0])?.and_then(|id| m.program.clause(id).span) else {
        return Ok(false);
    };
    let sources = &m.program.sources;
    let parts =
        [Term::named(&sources.file(span.file).name), Term::small(sources.line(span) as i32)];
    let place = m.heap.compound(atoms::COLON, &parts);
    Ok(m.unify(args[1], place))
}
