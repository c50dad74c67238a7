//! What to call a constrained variable. Many have no name of their own, as those of `length/2`.

use crate::engine::{Machine, Resolvent};
use crate::program::Op;
use crate::term::{Origin, Tag, Term};

/// How many parts of a goal that was read at run time are looked at.
const MOST_PARTS: usize = 1000;

/// The variables that a goal was written with: the value of each, and where it stands.
fn written_variables(machine: &Machine, at: Resolvent) -> Vec<(Term, Origin)> {
    let (at, program) = (machine.settled(at), &machine.program);
    let goal = program.goal(at.pc);
    if goal.op != Op::Solve {
        let (slots, uses) = (machine.variables_at(at), program.templates.occurrences(goal.term));
        return uses
            .filter_map(|(slot, origin)| Some((*slots.get(slot as usize)?, origin)))
            .collect();
    }
    let mut parts = vec![machine.heap.deref(machine.written(at))];
    for at in 0..MOST_PARTS {
        if let Some(&part) = parts.get(at).filter(|part| part.tag() == Tag::Compound) {
            parts.extend(machine.heap.args(part));
        }
    }
    parts.into_iter().filter(|part| part.tag() == Tag::Ref).map(|var| (var, var.origin())).collect()
}

/// Such as `` `X` ``, or ``element 3 of `Qs` ``, by the first of some goals that has it.
pub fn name_in(machine: &Machine, goals: &[Resolvent], var: Term) -> Option<String> {
    let (heap, sources) = (&machine.heap, &machine.program.sources);
    let users = goals.iter().filter(|&&at| !machine.in_library(at));
    let written = users.flat_map(|&at| written_variables(machine, at));
    let named =
        written.filter_map(|(value, origin)| Some((value, sources.text(sources.span(origin)?))));
    let named: Vec<_> = named.filter(|(_, name)| *name != "_").collect();
    let is_it = |term: Term| heap.deref(term).same(heap.deref(var));
    let own = named
        .iter()
        .find(|it| is_it(it.0))
        .map(|it| it.1)
        .or_else(|| machine.source_name(heap.deref(var)));
    own.map(|name| format!("`{name}`")).or_else(|| {
        named.iter().find_map(|(list, name)| {
            let at = heap.list_items(*list).0.into_iter().position(is_it)?;
            Some(format!("element {} of `{name}`", at + 1))
        })
    })
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [before @ .., last] if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}
