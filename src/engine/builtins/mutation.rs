//! Changing a compound in place, without breaking what the heap remembers of it.

use super::args;
use crate::engine::{Machine, Raised, Res};
use crate::term::{Addr, Heap, Seen, Tag, Term};

/// The cell of the argument, if the term has one there.
fn argument_cell(m: &mut Machine, args: &[Term]) -> Res<Option<Addr>> {
    let place = args::natural(m, args[0])?;
    let exists = (1..=m.heap.args(args[1]).len()).contains(&place);
    Ok(exists.then(|| args[1].addr() + 1 + place as Addr))
}

/// Whether `compound` stands in `value`, which is to replace its argument `old`.
fn would_cycle(heap: &Heap, compound: Term, old: Term, value: Term) -> bool {
    // No term holds itself, so pushing onto `old` or popping from it needs no long walk.
    let inside = |term: Term| {
        term.same(old) || heap.args(old).iter().take(4).any(|&arg| heap.deref(arg).same(term))
    };
    let (mut todo, mut seen) = (vec![value], Seen::default());
    while let Some(term) = todo.pop().map(|term| heap.deref(term)) {
        if term.same(compound) {
            return true;
        }
        if term.tag() == Tag::Compound && !inside(term) && !seen.again(term.addr()) {
            todo.extend(heap.args_at(term));
        }
    }
    false
}

fn retype(m: &mut Machine, old: Term, value: Term) {
    if old.tag() != Tag::Int || value.tag() != Tag::Int {
        m.forget_types();
    }
}

pub fn setarg(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(cell) = argument_cell(m, args)? else { return Ok(false) };
    let (compound, old, value) = (args[1], m.heap.deref(m.heap.cell(cell)), args[2]);
    if value.tag() == Tag::Compound && would_cycle(&m.heap, compound, old, value) {
        return Err(Raised::Unsupported("setarg/3 would make a cyclic term".into()));
    }
    if old.tag() == Tag::Ref && !m.heap.variables(value).iter().any(|var| var.same(old)) {
        return Ok(m.unify(old, value));
    }
    // The terms around it are remembered as ground too, and cannot be found from here.
    if m.heap.cell(compound.addr() + 1).has(Term::GROUND) && !m.heap.is_ground(value) {
        let reason = "setarg/3 cannot put a term with unbound variables into a ground term";
        return Err(Raised::Unsupported(reason.into()));
    }
    m.heap.enclose(value);
    m.heap.set(cell, value);
    m.heap.seal();
    retype(m, old, value);
    Ok(true)
}

pub fn nb_setarg(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(cell) = argument_cell(m, args)? else { return Ok(false) };
    // Any other value lives on the heap, where backtracking would free it.
    if !matches!(args[2].tag(), Tag::Atom | Tag::Int) {
        let reason = "nb_setarg/3 stores only atoms and integers below 2^35; use nb_setval/2";
        return Err(Raised::Unsupported(reason.into()));
    }
    let old = m.heap.replace(cell, args[2]);
    retype(m, old, args[2]);
    Ok(true)
}
