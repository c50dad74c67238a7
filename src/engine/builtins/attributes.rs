//! The built-ins on attributed variables.

use super::{Builtin, args};
use crate::engine::{Machine, Res};
use crate::term::{Term, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 8] = [
    Builtin::once("put_attr(any, atom, any)", "Sets the variable's attribute for a module, until backtracking.", put).effect(),
    Builtin::once("get_attr(any, atom, any)", "The variable has this attribute for the module.", get).effect(),
    Builtin::once("del_attr(any, atom)", "Removes the variable's attribute for the module, if it has one.", delete).effect(),
    Builtin::once("get_attrs(any, any)", "The attributes that `put_attr/3` gave the variable, as `att(Module, Value, More)`.", get_all).effect(),
    Builtin::once("put_attrs(any, any)", "Replaces those attributes.", put_all).effect(),
    Builtin::once("del_attrs(any)", "Removes all the variable's attributes, delayed goals and constraints.", |m, args| {
        m.heap.watch_of(args[0]).inspect(|watch| watch.clear(&mut m.heap));
        Ok(true)
    }).effect(),
    Builtin::once("start_residue_(any)", "Starts to note the variables that get attributes.", |m, args| {
        let start = m.heap.start_noting_watched();
        let start = m.heap.int(start as i64);
        Ok(m.unify(args[0], start))
    }).effect(),
    Builtin::once("end_residue_(any, any)", "Those that were noted since, and still have some.", end_residue).effect(),
];

fn variable(m: &mut Machine, term: Term) -> Res<Term> {
    if m.heap.is_var(term) { Ok(term) } else { Err(m.formal("uninstantiation_error", &[term])) }
}

fn put(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (var, module) = (variable(m, args[0])?, args::atom(m, args[1])?);
    m.set_attribute(var, module, Some(args[2]));
    Ok(true)
}

fn get(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let attributes = m.attributes(args[0]);
    if attributes.is_empty() {
        return Ok(false);
    }
    let module = args::atom(m, args[1])?;
    let found = attributes.into_iter().find(|&(own, _)| own == module);
    Ok(found.is_some_and(|(_, value)| args::matches(m, args[2], value)))
}

fn delete(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let module = args::atom(m, args[1])?;
    m.set_attribute(args[0], module, None);
    Ok(true)
}

fn get_all(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(watch) = m.heap.watch_of(args[0]).filter(|&watch| m.is_in_use(watch)) else {
        return Ok(false);
    };
    let chain = watch.attribute_chain(&m.heap);
    Ok(args::matches(m, args[1], chain))
}

fn put_all(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (var, mut chain, mut attributes) = (variable(m, args[0])?, args[1], Vec::new());
    while let Some([module, value, rest]) = m.heap.unpack(chain, atoms::ATT) {
        attributes.push((args::atom(m, module)?, value));
        chain = rest;
    }
    if !m.heap.deref(chain).same(Term::NIL) {
        return Err(m.type_error("attributes", chain));
    }
    m.heap.watch(var).set_attributes(&mut m.heap, &attributes);
    Ok(true)
}

fn end_residue(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let start = args::natural(m, args[0])?;
    let noted = m.heap.stop_noting_watched(start);
    m.work += noted.len() as u64;
    let mut vars: Vec<_> = noted.into_iter().map(|var| m.heap.deref(var)).collect();
    vars.retain(|&var| m.is_attributed(var));
    vars.sort_by_key(|var| var.addr());
    vars.dedup_by_key(|var| var.addr());
    let list = m.heap.list(&vars);
    Ok(m.unify(args[1], list))
}
