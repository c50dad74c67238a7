//! Remarks on a query that has answers: a search that does not end, and answers that come twice.

use rustc_hash::FxHashSet;

use super::rerun::{elaborated, explain_length, is_cut_short};
use super::search::AnswerSearch;
use super::try_fixes;
use crate::analysis::Diagnosis;
use crate::analysis::diagnosis::{duplicate_answer, endless_repeats};
use crate::analysis::fix::Trials;
use crate::analysis::run::{Budget, RunSpec};
use crate::engine::Answer;
use crate::program::Program;
use crate::report::{ReportKind, Severity};

/// The maximum number of steps recorded for a remark.
const MAX_STEPS: u64 = 1_000_000;
/// A search that was stopped after at least `STREAM` answers is run for up to `ANSWERS_AHEAD` more
/// answers and `STEPS_AHEAD` more steps, to see whether it only repeats itself.
const STREAM: usize = 10;
const ANSWERS_AHEAD: usize = 400;
const STEPS_AHEAD: u64 = 20_000;

/// The remarks on a query, with their fixes. It has none if it has no answer.
pub fn remarks(trials: &Trials, spec: &RunSpec, max_answers: usize) -> Vec<Diagnosis> {
    let program = &trials.loaded.program;
    let Ok((machine, query)) = spec.pose(program, trials.budget) else { return Vec::new() };
    let start = if spec.earlier.is_empty() { program } else { &machine.program.clone() };
    let Ok(mut search) =
        AnswerSearch::run(start, (machine, query), max_answers, &mut (), trials.budget);
    if search.answers.is_empty() || trials.is_stopped() {
        return Vec::new();
    }
    let mut remarks = remarks_on(program, spec, &mut search, trials.budget);
    remarks.iter_mut().for_each(|remark| try_fixes(trials, spec, &mut remark.report));
    remarks
}

pub(super) fn has_repeats(answers: &[Answer]) -> bool {
    let mut seen = FxHashSet::default();
    !answers.iter().all(|answer| seen.insert((&answer.bindings, &answer.constraints)))
}

pub(super) fn remarks_on(
    program: &Program,
    spec: &RunSpec,
    search: &mut AnswerSearch,
    budget: &Budget,
) -> Vec<Diagnosis> {
    let (count, repeats) = (search.answers.len(), has_repeats(&search.answers));
    let is_stream =
        search.may_have_more() && (repeats || count >= STREAM && search.answered_at <= STEPS_AHEAD);
    let mut remarks = Vec::new();
    if is_cut_short(&search.end) {
        remarks.extend(explain_length(program, spec, search, budget));
    }
    let loops = |remarks: &[Diagnosis]| remarks.iter().any(|it| it.report.kind == ReportKind::Loop);
    if (repeats || is_stream)
        && !loops(&remarks)
        && let Some(mut run) = spec.record(program, budget)
    {
        budget.record(&mut run, MAX_STEPS, count);
        let duplicate = duplicate_answer(&mut run);
        if is_stream && run.answers().len() == count {
            budget.record(&mut run, search.answered_at + STEPS_AHEAD, count + ANSWERS_AHEAD);
            let repeats = endless_repeats(&mut run);
            remarks.extend(repeats.map(|it| elaborated(&mut run, it, budget)));
        }
        remarks.extend(duplicate.filter(|_| !loops(&remarks)));
    }
    for report in remarks.iter_mut().map(|remark| &mut remark.report) {
        report.severity =
            if report.kind == ReportKind::Loop { Severity::Warning } else { Severity::Note };
    }
    remarks
}
