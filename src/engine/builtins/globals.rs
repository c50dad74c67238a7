//! Global variables. A value from `b_setval/2` hides one from `nb_setval/2` until it is undone.

use super::{Builtin, Solution, args};
use crate::engine::{Machine, Res};
use crate::term::{Atom, Root, Term, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 8] = [
    Builtin::once("b_setval(atom, any)", "Sets a global variable until backtracking.", b_setval).effect(),
    Builtin::once("b_getval(atom, any)", "Reads a global variable.", getval).effect(),
    Builtin::once("nb_setval(atom, any)", "Sets a global variable to a copy that outlives backtracking.", nb_setval).effect(),
    Builtin::once("nb_linkval(atom, any)", "As `nb_setval/2`, without the copy.", nb_linkval).effect(),
    Builtin::once("nb_linkarg(int, any, any)", "As `nb_setarg/3`, without the copy.", super::mutation::nb_linkarg).effect(),
    Builtin::once("nb_getval(atom, any)", "Reads a global variable.", getval).effect(),
    Builtin::many("nb_current(atom, any)", "Each global variable, with its value.", nb_current).effect(),
    Builtin::once("nb_delete(atom)", "Removes a global variable.", nb_delete).effect(),
];

/// The names and values from `b_setval/2`, each with the list that follows it.
fn undoable(m: &Machine) -> impl Iterator<Item = (Atom, Term, Term)> {
    let mut list = m.heap.root(Root::Globals);
    std::iter::from_fn(move || {
        let [pair, rest] = m.heap.unpack(list, atoms::CONS)?;
        let [name, value] = m.heap.unpack(pair, atoms::MINUS)?;
        list = rest;
        Some((name.as_atom()?, value, rest))
    })
}

fn forget_undoable(m: &mut Machine, name: Atom) {
    let Some((at, (_, _, mut list))) = undoable(m).enumerate().find(|(_, entry)| entry.0 == name)
    else {
        return;
    };
    for (name, value, _) in undoable(m).take(at).collect::<Vec<_>>() {
        list = with_entry(m, name, value, list);
    }
    m.heap.set_root(Root::Globals, list);
}

fn with_entry(m: &mut Machine, name: Atom, value: Term, list: Term) -> Term {
    let pair = m.heap.compound(atoms::MINUS, &[Term::atom(name), value]);
    m.heap.cons(pair, list)
}

fn value(m: &mut Machine, name: Atom) -> Option<Term> {
    let found = undoable(m).find(|entry| entry.0 == name).map(|entry| entry.1);
    found.or_else(|| m.global(name))
}

fn b_setval(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let name = args::atom(m, args[0])?;
    forget_undoable(m, name);
    let list = with_entry(m, name, args[1], m.heap.root(Root::Globals));
    m.heap.set_root(Root::Globals, list);
    Ok(true)
}

fn nb_setval(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let name = args::atom(m, args[0])?;
    m.set_global(name, args[1])?;
    forget_undoable(m, name);
    Ok(true)
}

fn nb_linkval(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let name = args::atom(m, args[0])?;
    m.link_global(name, args[1])?;
    forget_undoable(m, name);
    Ok(true)
}

fn getval(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let name = args::atom(m, args[0])?;
    match value(m, name) {
        Some(value) => Ok(args::matches(m, args[1], value)),
        None => Err(m.error("existence_error", &["variable"], Some(args[0]))),
    }
}

fn nb_current(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    let mut names: Vec<_> = match args[0].as_atom() {
        Some(name) => vec![name],
        None => m.program.globals.names().chain(undoable(m).map(|entry| entry.0)).collect(),
    };
    names.sort_by_key(|name| name.name());
    names.dedup();
    Ok(args::search(m, from, names.len(), |m, at| {
        let found = value(m, names[at]);
        found
            .is_some_and(|value| m.unify(args[0], Term::atom(names[at])) && m.unify(args[1], value))
    }))
}

fn nb_delete(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let name = args::atom(m, args[0])?;
    m.remove_global(name);
    forget_undoable(m, name);
    Ok(true)
}
