//! Solves a query without recording, then runs it again with a record if something needs
//! explaining.

mod fixes;
mod loop_detector;
mod remarks;
mod rerun;
mod search;
mod tail;
#[cfg(test)]
mod tests;
mod type_advice;
mod untyped;

pub use fixes::try_fixes;
pub use remarks::remarks;
pub use rerun::elaborated;
pub use search::Observer;
pub use type_advice::withdraw_type_advice;
pub use untyped::Untyped;

use self::rerun::explain_failure;
use self::search::AnswerSearch;
use super::fix::Trials;
use super::run::{RunSpec, UNLIMITED};
use super::{Diagnosis, Verdict, remark_note};
use crate::engine::{Answer, Machine, Query, Stop};
use crate::program::Program;
use crate::report::{Report, ReportKind, Severity};
use crate::term::Sources;
use crate::types::Mode;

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
    /// Why Prolog has no answer either, if its run goes on past a step that strict mode refused.
    pub prolog_diagnosis: Option<Diagnosis>,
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
        if let Some(diagnosis) = &mut self.prolog_diagnosis {
            try_fixes(trials, &self.spec.in_mode(Mode::Lenient), &mut diagnosis.report);
        }
        let found =
            self.diagnosis.iter_mut().chain(&mut self.remarks).chain(&mut self.prolog_diagnosis);
        let mut reports: Vec<_> = found.map(|it| &mut it.report).chain(&mut self.notes).collect();
        withdraw_type_advice(trials, &self.spec, &mut reports);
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
    let mut untyped = untyped::run(program, &search, max_answers, observer);
    let prolog = untyped.as_mut().and_then(|it| it.difference(&mut search));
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
        prolog_diagnosis: None,
    };
    let spec = &solved.spec;
    if search.answers.is_empty() {
        let lost = solved.prolog.as_ref().is_some_and(|prolog| !prolog.answers.is_empty());
        (solved.verdict, solved.diagnosis) =
            explain_failure(program, spec, &mut search, lost, &mut notes);
    } else {
        solved.remarks = remarks::remarks_on(program, spec, &mut search, &UNLIMITED);
    }
    if let Some(mut prolog) = untyped.map(|it| it.search).filter(|it| it.answers.is_empty()) {
        let spec = RunSpec::of(&prolog.machine, &prolog.query).in_mode(Mode::Lenient);
        let (_, diagnosis) = explain_failure(program, &spec, &mut prolog, false, &mut Vec::new());
        let place = |it: &Diagnosis| (it.report.kind, it.report.span());
        let said = solved.diagnosis.as_ref().map(place);
        solved.prolog_diagnosis = diagnosis.filter(|it| Some(place(it)) != said);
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
