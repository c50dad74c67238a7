//! What tsld says of a program when nothing is expected of it. The search starts from these reports'
//! proposals, so that an expectation finds the same fix, in the same words.

use super::Inquiry;
use crate::analysis::check::untried_findings;
use crate::analysis::fix::Trials;
use crate::analysis::run::{Budget, RunSpec};
use crate::analysis::solve;
use crate::analysis::testing::Stated;
use crate::engine::Settings;
use crate::report::Report;
use crate::types::Mode;

/// A loop is evident after so many steps, and a longer run that ends is not repeated.
const LOOP_STEPS: u64 = 50_000;
const MOST_STEPS: u64 = 500_000;
/// As many as `tsld query` looks for.
const ANSWERS: usize = 10;
/// A recorded step, with its diagnosis, takes about as long as this many plain ones.
const RECORDING: u64 = 8;

/// What `check` says, in the mode of the tests.
pub fn of_check(inquiry: &Inquiry) -> Vec<Report> {
    untried_findings(&inquiry.loaded.for_check(inquiry.settings), inquiry.settings)
}

/// The reports of a plain run of the query that have fixes.
pub fn of_plain_run(inquiry: &Inquiry, budget: &Budget) -> Vec<Report> {
    let (Stated::Answers { query, .. }, [result]) = (inquiry.stated, inquiry.results) else {
        return Vec::new();
    };
    let steps = LOOP_STEPS + if result.endless { 0 } else { 2 * result.steps };
    let run = |mode| {
        let spec = RunSpec::new(query, Settings { mode, ..inquiry.settings });
        let program = &inquiry.loaded.program;
        let (machine, query) =
            spec.within(steps.min(inquiry.settings.max_steps)).pose(program, budget).ok()?;
        let Ok(mut solved) = solve(program, machine, query, ANSWERS, &mut ());
        budget.spend(RECORDING * solved.steps);
        solved.try_fixes(&Trials { loaded: inquiry.loaded, budget });
        let diagnoses =
            solved.diagnosis.into_iter().chain(solved.prolog_diagnosis).chain(solved.remarks);
        let reports = diagnoses.map(|it| it.report).chain(solved.notes);
        Some(reports.filter(|report| !report.fixes.is_empty()).collect::<Vec<_>>())
    };
    let usual = inquiry.loaded.mode.unwrap_or(Mode::Strict);
    let modes = [usual, inquiry.settings.mode];
    let modes = modes[..if usual == modes[1] { 1 } else { 2 }].iter().copied();
    let affordable = modes.filter(|_| steps <= MOST_STEPS && !budget.is_over());
    affordable.filter_map(run).find(|reports| !reports.is_empty()).unwrap_or_default()
}
