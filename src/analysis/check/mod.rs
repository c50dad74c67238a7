//! `check`: the clauses that can only go wrong, and warnings of likely mistakes. It runs nothing.

mod decide;
mod distance;
mod tree;
mod type_error;

pub use tree::finding_tree;

use self::decide::{Decider, Decision};
use crate::engine::{Alternative, Machine, Settings};
use crate::load::{Loaded, changed_by};
use crate::program::{Clause, ClauseId, Program};
use crate::report::Report;
use crate::term::{Origin, Term};

#[derive(Clone, PartialEq, Debug)]
pub struct Finding {
    pub report: Report,
    pub clause: Option<ClauseId>,
    /// The blamed clause that this one is blamed for calling. That one's report mentions this.
    pub cause: Option<ClauseId>,
    /// For a type error, the steps that follow the clause's own, down to a wrong one.
    path: Vec<Alternative>,
}

impl Finding {
    fn new(report: Report, clause: Option<ClauseId>) -> Finding {
        Finding { report, clause, cause: None, path: Vec::new() }
    }
}

#[derive(Clone, PartialEq, Debug, Default)]
pub struct Checked {
    /// In source order, the loader's reports among them.
    pub findings: Vec<Finding>,
    /// The clauses that were neither cleared nor blamed.
    pub undecided: Vec<ClauseId>,
}

/// Checks a program that was loaded with `Purpose::Check`.
pub fn check(loaded: &Loaded, settings: Settings) -> Checked {
    let mut machine = Machine::new(open_program(loaded), settings);
    let (mut blamed, mut undecided) = (Vec::new(), Vec::new());
    let mut decider = Decider::new(&mut machine);
    for clause in decider.order() {
        match decider.decide(clause) {
            Decision::Cleared => {}
            Decision::Blamed(path) => blamed.push((clause, path)),
            Decision::Undecided => undecided.push(clause),
        }
    }
    undecided.sort();
    blamed.sort_by_key(|(clause, _)| *clause);
    let mut findings: Vec<_> =
        loaded.reports.iter().map(|report| Finding::new(report.clone(), None)).collect();
    findings.extend(type_error::findings(machine, blamed));
    findings.sort_by_key(|finding| finding.report.span().map(|span| (span.file, span.start)));
    Checked { findings, undecided }
}

/// The clauses that the user wrote.
fn written(program: &Program) -> impl Iterator<Item = (ClauseId, &Clause)> {
    program.clauses().filter(|(_, clause)| clause.number.is_some())
}

/// A copy of the program in which every predicate that may have other clauses is dynamic.
fn open_program(loaded: &Loaded) -> Program {
    let mut program = loaded.program.clone();
    for (_, clause) in written(&loaded.program) {
        for functor in changed_by(&loaded.program.templates, clause.body) {
            program.assume_dynamic(functor);
        }
    }
    program
}

/// The generic query of a clause's predicate: its name, with a new variable for each argument.
fn generic_goal(machine: &mut Machine, clause: ClauseId) -> Term {
    let functor = machine.program.predicate(machine.program.clause(clause).pred).functor;
    let args: Vec<_> = (0..functor.arity).map(|_| machine.heap.var(Origin::NONE)).collect();
    machine.heap.apply(functor.name, &args)
}
