//! Slices: the goals that are enough for a failure or a loop.
//!
//! A slice is shown only after the program without the other goals has been run, and has failed or
//! looped too. `rewrite` builds that program, and explains why the result carries over to the real
//! one.

mod failure;
mod looping;
mod purity;
mod rewrite;
mod subject;

use self::subject::Subject;
use super::Diagnosis;
use super::diagnosis::depends_on_state;
use super::run::Budget;
use crate::engine::Stop;
use crate::report::ReportKind;
use crate::tree::Run;

/// Gives the diagnosis of a run its slice, if one is found. Where a search fails because several
/// goals conflict, the diagnosis is rewritten to say so.
pub fn add_slice(run: &mut Run, diagnosis: &mut Diagnosis, budget: &Budget) {
    let has_failed = matches!(run.end(), Some(Stop::Exhausted)) && run.answers().is_empty();
    let add = match diagnosis.report.kind {
        ReportKind::Loop => looping::add,
        ReportKind::NoMatchingClause | ReportKind::FailedTest if has_failed => failure::add,
        _ => return,
    };
    // A goal that is left out might have changed what another goal reads.
    if !depends_on_state(run)
        && let Some(subject) = Subject::of(run)
    {
        add(run, &subject, diagnosis, budget);
    }
}
