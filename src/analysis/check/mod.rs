//! `check`: the clauses that can only go wrong, and warnings of likely mistakes. It runs nothing.
//!
//! `decide` settles one clause, by the search in `witness` and the proofs in `tables`. Those take
//! `moves` from a `state`, and keep what they find as `pattern`s.

mod calls;
mod decide;
mod distance;
mod guide;
mod habits;
mod layout;
mod mentions;
mod misfit;
mod moves;
mod nesting;
mod pattern;
#[cfg(test)]
mod properties;
mod silence;
mod state;
mod suspects;
mod tables;
#[cfg(test)]
mod tests;
mod tree;
mod type_error;
mod unknown;

use std::collections::BTreeMap;

pub(super) use suspects::first_suspect;
pub use tree::finding_tree;

use self::calls::Calls;
use self::decide::{Decider, Decision};
use self::misfit::Misfits;
use self::nesting::Nesting;
use self::silence::Silence;
use self::unknown::Unknown;
use crate::engine::{Alternative, Machine, Settings};
use crate::load::{Loaded, changed_by, is_provided};
use crate::program::{ClauseId, Pc, Program, Space};
use crate::report::{Report, Severity};
use crate::term::Term;
use crate::types::Mode;

/// The steps that follow a clause's own, down to a wrong one.
type Path = Vec<Alternative>;

#[derive(Clone, PartialEq, Debug)]
pub struct Finding {
    pub report: Report,
    pub clause: Option<ClauseId>,
    /// The blamed clause that this one is blamed for calling. That one's report mentions this.
    pub cause: Option<ClauseId>,
    /// Empty for a warning.
    path: Path,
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
    let (program, silence) = (open_program(loaded), Silence::new(loaded));
    let mut findings = of_loading(loaded);
    let (plain, mut misfits) = warnings(loaded, &program);
    findings.extend(plain);

    let mut machine = Machine::new(program, settings);
    let (mut blamed, mut undecided) = (BTreeMap::new(), Vec::new());
    if loaded.lost_a_type && settings.mode != Mode::Off {
        let message = "types were not checked, since a `:- type` declaration has an error";
        findings.push(Finding::new(Report::new(Severity::Warning, "unchecked", message), None));
    } else if settings.mode != Mode::Off {
        let mut decider = Decider::new(&mut machine);
        for clause in decider.order() {
            match decider.decide(clause) {
                Decision::Cleared => {}
                Decision::Blamed(path) => _ = blamed.insert(clause, path),
                Decision::Undecided => undecided.push(clause),
            }
        }
    }
    // A type error says more than a guess at one.
    misfits.retain(|it| it.clause.is_none_or(|clause| !blamed.contains_key(&clause)));
    findings.extend(misfits);
    findings.retain(|it| it.clause.is_none_or(|clause| !silence.covers(clause, it.report.kind)));
    findings.extend(type_error::findings(machine, &blamed, |id| silence.covers(id, "type_error")));
    findings.sort_by_key(|finding| finding.report.span().map(|span| (span.file, span.start)));
    undecided.retain(|&clause| !silence.covers(clause, "undecided"));
    undecided.sort();
    Checked { findings, undecided }
}

/// The loader's reports, each warning with the clause that it is about.
fn of_loading(loaded: &Loaded) -> Vec<Finding> {
    if loaded.reports.is_empty() {
        return Vec::new();
    }
    let spans = loaded.program.written().filter_map(|(id, clause)| Some((clause.span?, id)));
    let mut spans: Vec<_> = spans.collect();
    spans.sort();
    let clause = |report: &Report| {
        let span = report.span().filter(|_| report.severity != Severity::Error)?;
        let after = spans.partition_point(|(it, _)| (it.file, it.start) <= (span.file, span.start));
        spans[..after].last().filter(|(whole, _)| whole.contains(span)).map(|&(_, id)| id)
    };
    loaded.reports.iter().map(|report| Finding::new(report.clone(), clause(report))).collect()
}

/// The warnings that stand by themselves, and those that a type error in their clause replaces.
fn warnings(loaded: &Loaded, program: &Program) -> (Vec<Finding>, Vec<Finding>) {
    let mut findings = layout::discontiguous(loaded);
    let calls = Calls::new(program);
    let (mut unknown, mut nesting) = (Unknown::new(loaded, program), Nesting::new(program));
    let (misfits, mut guesses) = (Misfits::new(program, &calls), Vec::new());
    for (id, clause) in program.written() {
        let (calls, mut reports) = (calls.of(id), layout::singletons(program, clause));
        reports.extend(calls.iter().filter_map(|&call| unknown.warning(call, clause)));
        match nesting.warning(clause, &calls) {
            Some(report) => reports.push(report),
            None if loaded.lost_a_type => {}
            None => {
                let misfit = misfits.warning(clause, &calls);
                guesses.extend(misfit.map(|report| Finding::new(report, Some(id))));
            }
        }
        findings.extend(reports.into_iter().map(|report| Finding::new(report, Some(id))));
    }
    (findings, guesses)
}

/// A copy of the program in which every predicate that may have other clauses is dynamic: those
/// that it asserts to, that lost a clause to an error, or that it imports in place of tsld's own.
fn open_program(loaded: &Loaded) -> Program {
    let source = &loaded.program;
    let rules = source.written().filter(|(_, clause)| clause.entry != Pc::EXIT);
    let changed = rules.flat_map(|(_, clause)| changed_by(&source.templates, clause.body));
    let named = source.predicates().filter(|(_, predicate)| predicate.space == Space::User);
    let damaged = named.map(|(_, it)| it.functor).filter(|it| loaded.damaged.contains(&it.name));
    let imported = loaded.imported.iter().filter(|(functor, library)| {
        let of_library = |pred| source.predicate(pred).space == Space::Library;
        !is_provided(library) && source.find(*functor).is_some_and(of_library)
    });
    let mut program = source.clone();
    for functor in changed.chain(damaged).chain(imported.map(|(functor, _)| *functor)) {
        program.assume_dynamic(functor);
    }
    program
}

/// The generic query of a clause's predicate: its name, with a new variable for each argument.
fn generic_goal(machine: &mut Machine, clause: ClauseId) -> Term {
    let functor = machine.program.predicate(machine.program.clause(clause).pred).functor;
    machine.heap.generic(functor)
}
