//! Names for constrained variables. Many have none in the source, such as those that `length/2`
//! creates.

use std::fmt;

use indexmap::IndexSet;

use crate::engine::clpfd::Int;
use crate::engine::{Machine, Resolvent};
use crate::program::Op;
use crate::term::{Origin, Tag, Term};

/// The maximum number of subterms examined in a goal built at run time.
const MAX_PARTS: usize = 1000;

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
    for at in 0..MAX_PARTS {
        if let Some(&part) = parts.get(at).filter(|part| part.tag() == Tag::Compound) {
            parts.extend(machine.heap.args(part));
        }
    }
    parts.into_iter().filter(|part| part.tag() == Tag::Ref).map(|var| (var, var.origin())).collect()
}

/// What a report calls a variable.
#[derive(Clone, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    /// The list variable, if it is named as one of its elements.
    pub list: Option<String>,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The variables that the user wrote in some goals, with their values.
pub struct Names<'a> {
    machine: &'a Machine,
    written: Vec<(Term, &'a str)>,
}

impl<'a> Names<'a> {
    pub fn of(machine: &'a Machine, goals: &[Resolvent]) -> Names<'a> {
        let (sources, users) =
            (&machine.program.sources, goals.iter().filter(|&&at| !machine.in_library(at)));
        let uses = users.flat_map(|&at| written_variables(machine, at));
        let named = uses.filter_map(|(value, origin)| {
            Some((machine.heap.deref(value), sources.text(sources.span(origin)?)))
        });
        Names { machine, written: named.filter(|(_, name)| *name != "_").collect() }
    }

    /// A variable's own name, or else its place in a list. The variable is dereferenced.
    pub fn name(&self, var: Term) -> Option<Name> {
        let own = self.written.iter().find(|it| it.0.same(var)).map(|it| it.1);
        let own = own.or_else(|| self.machine.source_name(var));
        own.map(|name| Name { text: format!("`{name}`"), list: None }).or_else(|| self.in_list(var))
    }

    /// Such as ``element 3 of `Qs` ``.
    pub fn in_list(&self, var: Term) -> Option<Name> {
        let heap = &self.machine.heap;
        let place =
            |list: Term| heap.list_items(list).0.iter().position(|&it| heap.deref(it).same(var));
        self.written.iter().find_map(|&(list, name)| {
            let text = format!("element {} of `{name}`", place(list)? + 1);
            Some(Name { text, list: Some(name.into()) })
        })
    }

    /// Such as `Limit = 5`, for each that stands for an integer.
    pub fn values(&self) -> Vec<String> {
        let value = |&(term, name): &(Term, &str)| {
            Some(format!("{name} = {}", Int::of(&self.machine.heap, term)?))
        };
        self.written.iter().filter_map(value).collect::<IndexSet<_>>().into_iter().collect()
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [before @ .., last] if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}
