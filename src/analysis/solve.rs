//! A query's answers, found without a record, and a second, recorded run if it has none.

use super::{Diagnosis, Verdict, answer_note, diagnose, judge, remark_note};
use crate::engine::{Answer, Io, Limit, Machine, Query, Settings, Stop, Unrecorded};
use crate::program::Program;
use crate::report::{Report, Severity};
use crate::term::Sources;
use crate::tree::Run;

/// How often output is handed on while a query runs.
const STEPS_PER_FLUSH: u64 = 1 << 20;
/// A loop shows itself long before the step limit, so no more of one is recorded.
const MAX_LOOP_STEPS: u64 = 200_000;
const MAX_LOOP_BYTES: usize = 128 << 20;

/// The world around a query. An `Err` from it ends the run.
pub trait Observer {
    type Error;

    /// The program printed more.
    fn output(&mut self, _text: &str) -> Result<(), Self::Error> {
        Ok(())
    }

    /// The program printed more to `user_error`.
    fn error_output(&mut self, _text: &str) {}

    fn answer(&mut self, _answer: &Answer) -> Result<(), Self::Error> {
        Ok(())
    }

    /// More input for the program, or `None` at its end.
    fn input(&mut self) -> Option<String> {
        None
    }
}

impl Observer for () {
    type Error = std::convert::Infallible;
}

pub struct Solved {
    pub verdict: Verdict,
    pub answers: Vec<Answer>,
    /// The search was stopped at the number of answers asked for, with alternatives left.
    pub may_have_more: bool,
    pub output: String,
    pub steps: u64,
    pub notes: Vec<Report>,
    pub diagnosis: Option<Diagnosis>,
    /// The texts that the spans of the notes and the diagnosis are in.
    pub sources: Sources,
}

/// Runs a query that was read into `machine`, a copy of `program`. `max_answers` of 0 means all.
pub fn solve<O: Observer>(
    program: &Program,
    mut machine: Machine,
    query: Query,
    max_answers: usize,
    observer: &mut O,
) -> Result<Solved, O::Error> {
    machine.start(query.goal);
    let (mut answers, mut ill_typed, mut flushed, mut answer_bytes) = (Vec::new(), None, 0, 0);
    let end = loop {
        let stop = machine.run(&mut Unrecorded, STEPS_PER_FLUSH);
        observer.output(&machine.io.output[flushed..])?;
        observer.error_output(&std::mem::take(&mut machine.io.errors));
        flushed = machine.io.output.len();
        match stop {
            Stop::Paused => {}
            Stop::NeedsInput => match observer.input() {
                Some(text) => machine.io.input.push_str(&text),
                None => machine.io.input_ended = true,
            },
            Stop::Answer => {
                let answer = machine.answer(&query, None);
                observer.answer(&answer)?;
                ill_typed = ill_typed.or_else(|| answer_note(&machine, &query));
                answer_bytes +=
                    answer.bindings.iter().map(|pair| pair.1.len() + 160).sum::<usize>() + 64;
                answers.push(answer);
                if answers.len() == max_answers {
                    break stop;
                } else if machine.reserve(answer_bytes).is_err() {
                    break Stop::Limit(Limit::Memory(machine.settings.max_memory));
                }
            }
            _ => break stop,
        }
    };
    let mut notes: Vec<_> =
        machine.remarks.iter().map(|remark| remark_note(&machine, &query, remark)).collect();
    notes.extend(ill_typed);
    if !answers.is_empty() {
        notes.extend(early_end_note(&mut machine, &end));
    }
    let may_have_more = matches!(end, Stop::Answer) && !machine.is_exhausted();
    let (steps, settings, io) =
        (machine.steps(), machine.settings, std::mem::take(&mut machine.io));
    let sources = std::mem::take(&mut machine.program.sources);
    // The first run's memory is given back before the second takes its own.
    drop(machine);
    let (verdict, diagnosis) = match answers.is_empty() {
        true => explain_failure(program, settings, (&query, &sources), &io, &end, &mut notes),
        false => (Verdict::True, None),
    };
    Ok(Solved {
        verdict,
        answers,
        may_have_more,
        output: io.output,
        steps,
        notes,
        diagnosis,
        sources,
    })
}

/// Says why a search that had answers did not go on to its end.
fn early_end_note(machine: &mut Machine, end: &Stop) -> Option<Report> {
    let (what, origin) = match end {
        Stop::Limit(limit) => (format!("reached {limit}"), None),
        Stop::Halted(_) => ("halted".into(), None),
        Stop::Unsupported { reason, at } => {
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
    Some(Report::new(Severity::Note, "stopped", message).at(span, ""))
}

/// Runs the query again, with the same input, and reads the tree.
fn explain_failure(
    program: &Program,
    settings: Settings,
    (query, sources): (&Query, &Sources),
    io: &Io,
    end: &Stop,
    notes: &mut Vec<Report>,
) -> (Verdict, Option<Diagnosis>) {
    let mut machine = Machine::new(program.clone(), settings);
    machine.io = Io::replaying(io.input.clone());
    let Ok(query) = machine.read_query(&sources.file(query.span.file).text) else {
        return (Verdict::of_end(end), None);
    };
    let loops = matches!(end, Stop::Limit(Limit::Steps(_) | Limit::Work(_) | Limit::Memory(_)));
    if matches!(end, Stop::Limit(Limit::Work(_))) {
        machine.settings.max_steps = settings.max_steps.min(MAX_LOOP_STEPS);
    }
    if loops {
        machine.settings.max_memory = settings.max_memory.min(machine.bytes() + MAX_LOOP_BYTES);
    }
    let mut run = Run::new(machine, query);
    run.advance(if loops { MAX_LOOP_STEPS } else { u64::MAX });
    let whole =
        run.end().is_some_and(|again| std::mem::discriminant(again) == std::mem::discriminant(end));
    let note = |message| Report::new(Severity::Note, "undecided", message);
    let mut verdict = Verdict::of_end(end);
    if whole && !loops {
        let judgement = judge(&mut run);
        verdict = judgement.verdict;
        let message =
            "some doomed branches were left undecided, so the query may be wrong rather than false";
        notes.extend(judgement.doomed_undecided.then(|| note(message)));
    } else if !loops {
        notes.push(note(
            "the whole run could not be recorded, so the diagnosis is from its first part",
        ));
    }
    let recorded_end = run.end().filter(|_| whole && !loops).cloned();
    let end = recorded_end.unwrap_or(if loops { end.clone() } else { Stop::Exhausted });
    (verdict, Some(diagnose(&mut run, &end)))
}
