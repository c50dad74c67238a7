//! Solves a query without recording, then runs it again with a record if something needs
//! explaining.

mod fixes;
mod loop_detector;
mod remarks;
mod search;
#[cfg(test)]
mod tests;
mod untyped;

pub use fixes::try_fixes;
pub use remarks::remarks;
pub use search::Observer;
pub use untyped::Untyped;

use self::search::AnswerSearch;
use super::diagnosis::refused_step;
use super::fix::Trials;
use super::run::{Budget, RunSpec, UNLIMITED};
use super::{Diagnosis, Verdict, diagnose, judge, remark_note};
use crate::engine::{Answer, Limit, Machine, Query, Stop};
use crate::program::Program;
use crate::report::{Report, ReportKind, Severity};
use crate::term::Sources;

/// A loop is evident long before the step limit, so no more than this is recorded.
const MAX_LOOP_STEPS: u64 = 200_000;
const MAX_LOOP_BYTES: usize = 128 << 20;

pub struct Solved {
    pub verdict: Verdict,
    pub answers: Vec<Answer>,
    /// The search was stopped at the number of answers asked for, with alternatives left.
    pub may_have_more: bool,
    pub output: String,
    pub steps: u64,
    pub notes: Vec<Report>,
    /// Why there is no answer.
    pub diagnosis: Option<Diagnosis>,
    /// Problems found although there are answers.
    pub remarks: Vec<Diagnosis>,
    /// What Prolog gives, if strict mode has changed the result.
    pub prolog: Option<Untyped>,
    /// The texts that the spans of the reports are in.
    pub sources: Sources,
    pub spec: RunSpec,
}

impl Solved {
    /// Tries the fixes that its reports propose.
    pub fn try_fixes(&mut self, trials: &Trials) {
        for diagnosis in self.diagnosis.iter_mut().chain(&mut self.remarks) {
            try_fixes(trials, &self.spec, &mut diagnosis.report);
        }
        for note in self.notes.iter_mut().filter(|_| self.prolog.is_some()) {
            try_fixes(trials, &self.spec, note);
        }
    }
}

/// Runs a query that was read into `machine`, a copy of `program`. `max_answers` of 0 means all.
pub fn solve<O: Observer>(
    program: &Program,
    machine: Machine,
    query: Query,
    max_answers: usize,
    observer: &mut O,
) -> Result<Solved, O::Error> {
    let mut search =
        AnswerSearch::run(program, (machine, query), max_answers, observer, &UNLIMITED)?;
    let prolog = untyped::untyped(program, &mut search, max_answers, observer);
    let mut notes = notes_on(&mut search);
    let mut solved = Solved {
        verdict: Verdict::True,
        answers: Vec::new(),
        may_have_more: search.may_have_more(),
        output: search.machine.io.output.clone(),
        steps: search.machine.steps(),
        notes: Vec::new(),
        diagnosis: None,
        remarks: Vec::new(),
        sources: Sources::default(),
        spec: RunSpec::of(&search.machine, &search.query),
        prolog,
    };
    let spec = &solved.spec;
    if search.answers.is_empty() {
        let lost = solved.prolog.as_ref().is_some_and(|prolog| !prolog.answers.is_empty());
        (solved.verdict, solved.diagnosis) =
            explain_failure(program, spec, &mut search, lost, &mut notes);
    } else {
        solved.remarks = remarks::remarks_on(program, spec, &mut search, &UNLIMITED);
    }
    let sources = std::mem::take(&mut search.machine.program.sources);
    Ok(Solved { answers: search.answers, notes, sources, ..solved })
}

fn notes_on(search: &mut AnswerSearch) -> Vec<Report> {
    let machine = &search.machine;
    let mut notes: Vec<_> = machine.remarks.iter().map(|it| remark_note(machine, it)).collect();
    notes.extend(search.ill_typed.take());
    notes.append(&mut search.machine.io.notes);
    if !search.answers.is_empty() {
        notes.extend(early_end_note(&mut search.machine, &search.end));
    }
    notes
}

/// Says why a search that had answers did not go on to its end.
fn early_end_note(machine: &mut Machine, end: &Stop) -> Option<Report> {
    let (what, origin) = match end {
        Stop::Limit(limit) => (format!("reached {limit}"), None),
        Stop::Paused => ("was stopped, since it would never end".into(), None),
        Stop::Halted(_) => ("halted".into(), None),
        Stop::Unsupported { reason, at, .. } => {
            (format!("stopped: {reason}"), Some(machine.written(*at).origin()))
        }
        Stop::Uncaught(exception) => {
            let formal = exception.formal(&mut machine.heap);
            (format!("raised {}", machine.shown(formal)), Some(exception.origin))
        }
        _ => return None,
    };
    let span = origin.and_then(|origin| machine.program.sources.span(origin));
    let message = format!("the search for more answers {what}");
    Some(Report::new(Severity::Note, ReportKind::Stopped, message).at(span, ""))
}

/// Frees the memory of a finished search, before the recorded run allocates its own.
fn release(search: &mut AnswerSearch) {
    let empty = Program::empty(search.machine.program.declarations.clone());
    let settings = search.machine.settings;
    let mut old = std::mem::replace(&mut search.machine, Machine::new(empty, settings));
    search.machine.program.sources = std::mem::take(&mut old.program.sources);
}

/// Whether a search was stopped for running too long, so that only a part of it is recorded.
fn is_cut_short(end: &Stop) -> bool {
    matches!(end, Stop::Paused | Stop::Limit(Limit::Steps(_) | Limit::Work(_) | Limit::Memory(_)))
}

/// Diagnoses a search that was cut short, from its start or else from the call at which it stopped.
fn explain_length(
    program: &Program,
    spec: &RunSpec,
    search: &mut AnswerSearch,
    budget: &Budget,
) -> Option<Diagnosis> {
    if let Some(mut run) = search.endless.take() {
        return Some(diagnose(&mut run, &search.end));
    }
    let is_long = search.machine.steps() > MAX_LOOP_STEPS;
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
    Some(late.filter(|late| late.report.kind == ReportKind::Loop).unwrap_or(early))
}

/// Runs the query again, with the same input, and reads the tree. `lost` is whether Prolog has an answer.
fn explain_failure(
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
    release(search);
    let Some(mut run) = spec.record(program, &UNLIMITED) else { return (verdict, None) };
    run.advance(u64::MAX);
    let is_same =
        |again: &&Stop| std::mem::discriminant(*again) == std::mem::discriminant(&search.end);
    let end = run.end().filter(is_same).cloned();
    let note = |message| Report::new(Severity::Note, ReportKind::Undecided, message);
    if end.is_some() {
        let judgement = judge(&mut run);
        verdict = judgement.verdict;
        let message =
            "some doomed branches were left undecided, so the query may be wrong rather than false";
        notes.extend(judgement.doomed_undecided.then(|| note(message)));
    } else {
        notes.push(note(
            "the whole run could not be recorded, so the diagnosis is from its first part",
        ));
    }
    let diagnosis = diagnose(&mut run, &end.unwrap_or(Stop::Exhausted));
    // If Prolog has an answer, what failed after the refusal is not the cause.
    let refusal = (lost && !diagnosis.is_refusal).then(|| refused_step(&mut run)).flatten();
    (verdict, Some(refusal.unwrap_or(diagnosis)))
}
