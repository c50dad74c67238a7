//! Destructive assignment to a compound's arguments, keeping its cached type and occurs-check level
//! valid.

use super::args;
use crate::engine::{Machine, Raised, Res};
use crate::term::{Addr, Heap, Root, Seen, Tag, Term};

/// The cell of the argument, if the term has one there.
fn argument_cell(m: &mut Machine, args: &[Term]) -> Res<Option<Addr>> {
    let place = args::natural(m, args[0])?;
    if args[1].tag() != Tag::Compound {
        return Err(m.type_error("compound", args[1]));
    }
    let exists = (1..=m.heap.args(args[1]).len()).contains(&place);
    Ok(exists.then(|| args[1].addr() + 1 + place as Addr))
}

/// Whether `compound` occurs in `value`, which is to replace its argument `old`.
fn would_cycle(heap: &Heap, compound: Term, old: Term, value: Term) -> bool {
    // `compound` cannot occur in `old`, so `old` and its first arguments are skipped. That keeps a
    // push onto `old` or a pop from it cheap.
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

fn refuse_cycle(heap: &Heap, compound: Term, cell: Addr, value: Term) -> Res<()> {
    let old = heap.deref(heap.cell(cell));
    match value.tag() == Tag::Compound && would_cycle(heap, compound, old, value) {
        true => Err(Raised::Unsupported("changing this argument would make a cyclic term".into())),
        false => Ok(()),
    }
}

/// Prepares a compound for a new argument. Returns whether the remembered types still hold.
fn prepare(m: &mut Machine, compound: Term, cell: Addr, value: Term) -> bool {
    if !m.heap.is_ground(value) {
        m.heap.forget_levels(compound);
    }
    m.heap.enclose(value);
    m.heap.seal();
    m.types_admit(compound, cell - compound.addr() - 2, value)
}

pub fn setarg(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(cell) = argument_cell(m, args)? else { return Ok(false) };
    let (compound, old, value) = (args[1], m.heap.deref(m.heap.cell(cell)), args[2]);
    refuse_cycle(&m.heap, compound, cell, value)?;
    if old.tag() == Tag::Ref && !m.heap.variables(value).iter().any(|var| var.same(old)) {
        return Ok(m.unify(old, value));
    }
    if !prepare(m, compound, cell, value) {
        m.forget_types();
    }
    m.heap.set(cell, value);
    Ok(true)
}

pub fn nb_setarg(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(cell) = argument_cell(m, args)? else { return Ok(false) };
    let copy = m.duplicate(args[2])?;
    assign(m, args[1], cell, copy);
    Ok(true)
}

pub fn nb_linkarg(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(cell) = argument_cell(m, args)? else { return Ok(false) };
    refuse_cycle(&m.heap, args[1], cell, args[2])?;
    m.fix_bindings(args[2]);
    assign(m, args[1], cell, args[2]);
    Ok(true)
}

fn assign(m: &mut Machine, compound: Term, cell: Addr, value: Term) {
    let start = m.heap.mark();
    let fits = prepare(m, compound, cell, value);
    // Backtracking would undo any types that were stored to make the value fit, but not the
    // assignment. A compound whose type is deferred needs none of them for a ground value.
    let (ty, deferred) =
        (m.heap.cell(compound.addr() + 1).remembered_type(), m.heap.root(Root::TypeEpoch));
    let lasts =
        m.heap.changes_since(start).is_empty() || ty == deferred.addr() && m.heap.is_ground(value);
    if ty != 0 && !(fits && lasts) {
        m.heap.void_types();
    }
    m.assign(cell, value);
}
