//! The warnings of likely mistakes: a file for each kind, or for kinds that share their evidence.

mod discontiguous;
mod loose_disjunction;
mod mismatched_argument;
mod mistyped_argument;
mod not_dynamic;
mod odd_argument;
pub mod punctuation;
mod self_nesting;
mod sentences;
mod singleton;
mod sorts;
#[cfg(test)]
mod tests;
mod unknown_predicate;
mod variables;

use self::not_dynamic::NotDynamic;
use self::odd_argument::OddArguments;
use self::self_nesting::Nesting;
use self::unknown_predicate::Unknown;
use super::Finding;
use super::silence::is_ignored;
use crate::analysis::source::Rule;
use crate::engine::Machine;
use crate::infer::{Call, Calls, Expectations};
use crate::load::Loaded;
use crate::program::{ClauseId, Program};
use crate::report::{Report, ReportKind, Severity};

/// The warnings look through the whole program, which a query on a large one should not wait for.
const MOST_CLAUSES: usize = 10_000;

fn warning(kind: ReportKind, message: impl Into<String>) -> Report {
    Report::new(Severity::Warning, kind, message)
}

/// The warnings that rest on the inferred types.
struct BySorts<'a> {
    program: &'a Program,
    expectations: Expectations<'a>,
    odd: OddArguments,
}

impl<'a> BySorts<'a> {
    fn new(program: &'a Program, calls: &Calls) -> Option<BySorts<'a>> {
        let expectations = Expectations::new(program)?;
        Some(BySorts { program, odd: OddArguments::new(program, calls), expectations })
    }

    /// The warning on a clause that makes these calls. A second would mostly repeat the first.
    fn warning(&mut self, id: ClauseId, calls: &[Call]) -> Option<Report> {
        let BySorts { program, expectations, odd } = self;
        mistyped_argument::warning(program, expectations, id, calls)
            .or_else(|| mismatched_argument::warning(program, expectations, id, calls))
            .or_else(|| odd.warning(program, expectations, id, calls))
    }
}

/// The warnings that stand by themselves, and those that a type error in their clause replaces.
pub fn warnings(loaded: &Loaded, machine: &Machine) -> (Vec<Finding>, Vec<Finding>) {
    let (program, mut findings) = (&machine.program, discontiguous::warnings(loaded));
    let (calls, mut guesses) = (Calls::new(program), Vec::new());
    let (mut unknown, mut nesting) = (Unknown::new(loaded, program), Nesting::new(program));
    let mut by_sorts = (!loaded.lost_a_type).then(|| BySorts::new(program, &calls)).flatten();
    let not_dynamic = NotDynamic::new(loaded);
    for (id, clause) in program.written() {
        let calls = calls.of(id);
        // The warnings on how a clause is written cannot be told from what it expands to.
        let mut reports =
            if clause.expanded { Vec::new() } else { singleton::warnings(Rule::of(program, id)) };
        reports.extend(calls.iter().filter_map(|&call| not_dynamic.warning(call, clause)));
        reports.extend(calls.iter().filter_map(|&call| unknown.warning(call, clause)));
        if !calls.is_empty() && !clause.expanded {
            reports.extend(
                loose_disjunction::warning(Rule::of(program, id))
                    .or_else(|| variables::warning(Rule::of(program, id))),
            );
        }
        match nesting.warning(id, &calls) {
            Some(report) => reports.push(report),
            None => {
                let guess = by_sorts.as_mut().and_then(|it| it.warning(id, &calls));
                guesses.extend(guess.map(|report| Finding::new(report, Some(id))));
            }
        }
        findings.extend(reports.into_iter().map(|report| Finding::new(report, Some(id))));
    }
    (findings, guesses)
}

/// The first of these clauses that seems to have a type mistake, with the warning on it. A
/// diagnosis borrows this, for a mistake that shows only far from where it was made.
pub fn first_suspect(program: &Program, clauses: &[ClauseId]) -> Option<(ClauseId, Report)> {
    (!clauses.is_empty() && program.clause_count() <= MOST_CLAUSES).then_some(())?;
    let calls = Calls::new(program);
    let (mut by_sorts, mut nesting) = (BySorts::new(program, &calls)?, Nesting::new(program));
    clauses.iter().find_map(|&id| {
        let (clause, calls) = (program.clause(id), calls.of(id));
        let warning = nesting.warning(id, &calls).or_else(|| by_sorts.warning(id, &calls));
        let warning = warning.or_else(|| singleton::lost_capital(Rule::of(program, id)))?;
        (!is_ignored(&program.sources, clause.span?, warning.kind)).then_some((id, warning))
    })
}
