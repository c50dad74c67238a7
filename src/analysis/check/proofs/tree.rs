//! The tree that shows a finding: its clause's generic query, expanded along one derivation.

use crate::analysis::check::{Finding, open_program};
use crate::engine::{Alternative, Machine, Query, Settings, World};
use crate::load::Loaded;
use crate::program::{ClauseId, Program};
use crate::term::{Tag, Term};
use crate::tree::{NodeId, Run, Tree};

/// The generic query of a finding's clause, expanded down to the step that shows it: the wrong one
/// for a type error, and else the clause's own.
pub fn finding_tree(loaded: &Loaded, settings: Settings, of: &Finding) -> Option<(Run, NodeId)> {
    let machine = Machine::new(open_program(loaded), settings);
    Some(follow(machine, of.clause?, &of.path, usize::MAX))
}

/// Takes a clause's step and then those of a path. Each gets its siblings, unless they are more
/// than `most_siblings`.
pub(super) fn follow(
    mut machine: Machine,
    clause: ClauseId,
    path: &[Alternative],
    most_siblings: usize,
) -> (Run, NodeId) {
    let own = machine.program.clause(clause).pred;
    machine.program.query_module = machine.program.predicate(own).module;
    let query = generic_query(&mut machine, clause);
    let mut run = Run::for_check(machine, query);
    let mut node = Tree::ROOT;
    for &wanted in std::iter::once(&Alternative::Clause(clause)).chain(path) {
        let at = run.tree().node(node).next;
        // A dynamic predicate's clauses are checked too, though calls to it are skipped.
        let pred = match node {
            Tree::ROOT => Some(own),
            _ => run.machine.resolved_by(at, World::Open),
        };
        let siblings = match pred.map(|pred| run.machine.program.predicate(pred)) {
            Some(predicate) if predicate.clause_count() > most_siblings => vec![wanted],
            Some(predicate) => predicate.clauses().map(Alternative::Clause).collect(),
            None => run.machine.alternatives(at, World::Open),
        };
        let parent = node;
        for alternative in siblings {
            let child = run.add_child(parent, alternative);
            node = if alternative == wanted { child } else { node };
        }
    }
    (run, node)
}

fn generic_query(machine: &mut Machine, clause: ClauseId) -> Query {
    let program = &machine.program;
    let name = program.predicate(program.clause(clause).pred).functor.name;
    let names = argument_names(program, clause);
    let mut text = machine.writer().write(Term::atom(name));
    if !names.is_empty() {
        text = format!("{text}({})", names.join(", "));
    }
    machine.read_query(&text).unwrap_or_else(|_| {
        // A name that cannot be read back still has a query, though its variables are nameless.
        let span = machine.program.clause(clause).span.expect("a checked clause was written");
        let goal = super::generic_goal(machine, clause);
        Query { text, span, goal, variables: Vec::new() }
    })
}

/// A distinct name for each argument: the head's own, where it has a variable there.
fn argument_names(program: &Program, clause: ClauseId) -> Vec<String> {
    let mut names = Vec::new();
    for (at, arg) in program.templates.args(program.clause(clause).head).iter().enumerate() {
        let span = program.sources.span(arg.origin()).filter(|_| arg.tag() == Tag::Ref);
        let own = span.map(|span| program.sources.text(span)).filter(|name| {
            name.starts_with(char::is_uppercase)
                && !name.starts_with("Arg")
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
                && !names.iter().any(|taken| taken == name)
        });
        names.push(own.map_or_else(|| format!("Arg{}", at + 1), String::from));
    }
    names
}
