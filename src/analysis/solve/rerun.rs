//! Runs a query again with a record, to diagnose it.

use super::loop_detector;
use super::search::AnswerSearch;
use super::tail::{self, ends_like};
use crate::analysis::diagnosis::{explain_parse, refused_step};
use crate::analysis::run::{Budget, RunSpec, UNLIMITED};
use crate::analysis::slice::add_slice;
use crate::analysis::{Diagnosis, Verdict, diagnose, judge};
use crate::engine::{Limit, Machine, Stop};
use crate::program::Program;
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::Span;
use crate::tree::Run;

/// A loop is evident long before the step limit, so no more than this is recorded.
const MAX_LOOP_STEPS: u64 = 200_000;
const MAX_LOOP_BYTES: usize = 128 << 20;

/// A diagnosis, with what takes further runs to find: the tokens that a grammar expects, or a slice.
pub fn elaborated(run: &mut Run, mut diagnosis: Diagnosis, budget: &Budget) -> Diagnosis {
    if !explain_parse(run, &mut diagnosis, budget) {
        add_slice(run, &mut diagnosis, budget);
    }
    diagnosis
}

/// Frees the memory of a finished search, before the recorded run allocates its own.
fn release(search: &mut AnswerSearch) {
    let empty = Program::empty(search.machine.program.declarations.clone());
    let settings = search.machine.settings;
    let mut old = std::mem::replace(&mut search.machine, Machine::new(empty, settings));
    search.machine.program.sources = std::mem::take(&mut old.program.sources);
}

/// Whether a search was stopped for running too long, so that only a part of it is recorded.
pub(super) fn is_cut_short(end: &Stop) -> bool {
    matches!(end, Stop::Paused | Stop::Limit(Limit::Steps(_) | Limit::Work(_) | Limit::Memory(_)))
}

/// Diagnoses a search that was cut short, from its start or else from the call at which it stopped.
pub(super) fn explain_length(
    program: &Program,
    spec: &RunSpec,
    search: &mut AnswerSearch,
    budget: &Budget,
) -> Option<Diagnosis> {
    if let Some(mut run) = search.endless.take() {
        let diagnosis = diagnose(&mut run, &search.end);
        // A record that starts in the middle of the run says nothing about the goals before it.
        let is_whole = search.endless_from_start;
        return Some(if is_whole { elaborated(&mut run, diagnosis, budget) } else { diagnosis });
    }
    let total = search.machine.steps();
    let is_long = total > MAX_LOOP_STEPS;
    let late =
        is_long.then(|| loop_detector::at_limit(&mut search.machine, &search.query)).flatten();
    release(search);
    let steps = MAX_LOOP_STEPS + search.answered_at.min(MAX_LOOP_STEPS);
    let mut run = spec.record(program, budget)?;
    let settings = run.machine.settings;
    if matches!(search.end, Stop::Limit(Limit::Work(_))) {
        run.machine.settings.max_steps = settings.max_steps.min(steps);
    }
    run.machine.settings.max_memory = settings.max_memory.min(run.machine.bytes() + MAX_LOOP_BYTES);
    budget.record(&mut run, steps, usize::MAX);
    let early = diagnose(&mut run, &search.end);
    let late = late
        .filter(|_| early.report.kind != ReportKind::Loop)
        .map(|mut run| diagnose(&mut run, &search.end));
    // What the run was doing at its start may have ended long before the limit.
    let is_better = |late: &Diagnosis| {
        late.report.kind == ReportKind::Loop || late.report.span() != early.report.span()
    };
    if let Some(late) = late.filter(is_better) {
        return Some(late);
    }
    let mut early = elaborated(&mut run, early, budget);
    if early.report.kind == ReportKind::Limit && run.end().is_none() && run.machine.steps() < total
    {
        early.report.notes.push(format!(
            "this is judged from the first {} of the run",
            counted(run.machine.steps(), "step")
        ));
    }
    Some(early)
}

/// Runs the query again, with the same input, and reads the tree. `lost` is whether Prolog has an answer.
pub(super) fn explain_failure(
    program: &Program,
    spec: &RunSpec,
    search: &mut AnswerSearch,
    lost: bool,
    notes: &mut Vec<Report>,
) -> (Verdict, Option<Diagnosis>) {
    let mut verdict = Verdict::of_end(&search.end);
    if is_cut_short(&search.end) {
        return (verdict, explain_length(program, spec, search, &UNLIMITED));
    }
    let steps = search.machine.steps();
    release(search);
    let Some(mut run) = spec.record(program, &UNLIMITED) else { return (verdict, None) };
    run.advance(u64::MAX);
    let note = |message: &str| Report::new(Severity::Note, ReportKind::Undecided, message);
    if ends_like(&run, &search.end) {
        let judgement = judge(&mut run);
        verdict = judgement.verdict;
        let message =
            "some doomed branches were left undecided, so the query may be wrong rather than false";
        notes.extend(judgement.doomed_undecided.then(|| note(message)));
    } else {
        let is_too_long = matches!(run.end(), Some(Stop::Limit(_)));
        let span = run.query.span;
        drop(run);
        let tail = is_too_long.then(|| tail::of_run(program, spec, steps, &search.end)).flatten();
        let Some(mut tail) = tail else {
            return (verdict, Some(unexplained(search, span, is_too_long)));
        };
        let recorded = counted(tail.machine.steps(), "step");
        notes.push(note(&format!(
            "the run is too long to record, so the diagnosis is from its last {recorded}"
        )));
        let end = tail.end().cloned().unwrap_or(Stop::Exhausted);
        return (verdict, Some(diagnose(&mut tail, &end)));
    }
    let end = run.end().cloned().unwrap_or(Stop::Exhausted);
    let diagnosis = diagnose(&mut run, &end);
    // If Prolog has an answer, what failed after the refusal is not the cause.
    let refusal = (lost && !diagnosis.is_refusal).then(|| refused_step(&mut run)).flatten();
    (verdict, Some(refusal.unwrap_or_else(|| elaborated(&mut run, diagnosis, &UNLIMITED))))
}

/// Says how a run ended, where no record shows why.
fn unexplained(search: &mut AnswerSearch, query: Span, is_too_long: bool) -> Diagnosis {
    let (kind, what, span) = match &search.end {
        Stop::Uncaught(exception) => {
            let formal = exception.formal(&mut search.machine.heap);
            let span = search.machine.program.sources.span(exception.origin);
            (ReportKind::Exception, format!("raised {}", search.machine.shown(formal)), span)
        }
        Stop::Limit(limit) => (ReportKind::Limit, format!("reached {limit}"), None),
        Stop::Unsupported { reason, .. } => {
            (ReportKind::Unsupported, format!("stopped: {reason}"), None)
        }
        _ => (ReportKind::Undecided, "has no answer".into(), None),
    };
    let message = format!("the query {what}, and the cause cannot be told");
    let report = Report::new(Severity::Error, kind, message).at(span.unwrap_or(query), "");
    Diagnosis::of_whole_run(match is_too_long {
        true => report
            .note("the run is too long to record, and its end depends on choices that it made earlier")
            .help("try a smaller input, or raise --max-memory"),
        false => report.note("it ended differently when it was run again, as one that reads the clock may"),
    })
}
