//! The warnings that a diagnosis borrows, for a mistake that shows only far from where it was made.

use super::calls::Calls;
use super::layout::lost_capital;
use super::misfit::Misfits;
use super::nesting::Nesting;
use super::silence::is_ignored;
use crate::program::{ClauseId, Program};
use crate::report::Report;

/// The warnings look through the whole program, which a query on a large one should not wait for.
const MOST_CLAUSES: usize = 10_000;

/// The first of these clauses that seems to have a type mistake, with the warning on it.
pub fn first_suspect(program: &Program, clauses: &[ClauseId]) -> Option<(ClauseId, Report)> {
    (!clauses.is_empty() && program.clause_count() <= MOST_CLAUSES).then_some(())?;
    let calls = Calls::new(program);
    let (misfits, mut nesting) = (Misfits::new(program, &calls), Nesting::new(program));
    clauses.iter().find_map(|&id| {
        let (clause, calls) = (program.clause(id), calls.of(id));
        let warning = nesting.warning(clause, &calls).or_else(|| misfits.warning(clause, &calls));
        let warning = warning.or_else(|| lost_capital(program, clause))?;
        (!is_ignored(&program.sources, clause.span?, warning.kind)).then_some((id, warning))
    })
}
