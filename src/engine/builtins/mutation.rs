//! Changing a compound in place, without breaking what the heap remembers of it.

use super::args;
use crate::engine::{Machine, Raised, Res};
use crate::term::{Addr, Heap, Seen, Tag, Term};

/// The cell of the argument, if the term has one there.
fn argument_cell(m: &mut Machine, args: &[Term]) -> Res<Option<Addr>> {
    let place = args::natural(m, args[0])?;
    if args[1].tag() != Tag::Compound {
        return Err(m.type_error("compound", args[1]));
    }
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

fn refuse_cycle(heap: &Heap, compound: Term, cell: Addr, value: Term) -> Res<()> {
    let old = heap.deref(heap.cell(cell));
    match value.tag() == Tag::Compound && would_cycle(heap, compound, old, value) {
        true => Err(Raised::Unsupported("changing this argument would make a cyclic term".into())),
        false => Ok(()),
    }
}

/// Readies a compound for a new argument, and says whether the types around it may change.
fn prepare(heap: &mut Heap, compound: Term, cell: Addr, value: Term) -> bool {
    if !heap.is_ground(value) {
        heap.forget_levels(compound);
    }
    heap.enclose(value);
    heap.seal();
    let is_typed = heap.cell(compound.addr() + 1).remembered_type() != 0;
    is_typed && (heap.deref(heap.cell(cell)).tag() != Tag::Int || value.tag() != Tag::Int)
}

pub fn setarg(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(cell) = argument_cell(m, args)? else { return Ok(false) };
    let (compound, old, value) = (args[1], m.heap.deref(m.heap.cell(cell)), args[2]);
    refuse_cycle(&m.heap, compound, cell, value)?;
    if old.tag() == Tag::Ref && !m.heap.variables(value).iter().any(|var| var.same(old)) {
        return Ok(m.unify(old, value));
    }
    if prepare(&mut m.heap, compound, cell, value) {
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
    if prepare(&mut m.heap, compound, cell, value) {
        m.heap.void_types = m.heap.top();
    }
    m.assign(cell, value);
}
