//! What Prolog itself gives, where strict mode has given something else.

use super::search::{AnswerSearch, Observer};
use crate::analysis::Verdict;
use crate::analysis::run::{RunSpec, UNLIMITED};
use crate::engine::{Answer, RemarkKind, Stop};
use crate::program::Program;
use crate::types::Mode;

/// A query's result with type checking off.
#[derive(Clone, Debug)]
pub struct Untyped {
    pub verdict: Verdict,
    pub answers: Vec<Answer>,
    pub may_have_more: bool,
    pub output: String,
    /// The exception that ended it.
    pub raised: Option<String>,
    /// It needed more input than was typed for the strict run, and got end of file.
    pub lacked_input: bool,
}

/// The observer of a background run, which shows no output and never asks the user for input.
struct SilentObserver<'a, O> {
    world: &'a mut O,
    lacked_input: bool,
}

impl<O: Observer> Observer for SilentObserver<'_, O> {
    type Error = std::convert::Infallible;

    fn input(&mut self) -> Option<String> {
        self.lacked_input = !self.world.has_input_at_hand();
        if self.lacked_input { None } else { self.world.input() }
    }
}

fn raised(search: &mut AnswerSearch) -> Option<String> {
    let Stop::Uncaught(exception) = &search.end else { return None };
    let formal = exception.formal(&mut search.machine.heap);
    Some(search.machine.shown(formal))
}

/// A query's run without types.
pub struct PrologRun {
    pub search: AnswerSearch,
    lacked_input: bool,
}

/// Runs a query again without types, if strict mode refused a step.
pub fn run(
    program: &Program,
    strict: &AnswerSearch,
    max_answers: usize,
    world: &mut impl Observer,
) -> Option<PrologRun> {
    strict.machine.remarks.iter().find(|remark| remark.kind != RemarkKind::Cyclic)?;
    let spec = RunSpec::of(&strict.machine, &strict.query).in_mode(Mode::Off);
    let (mut machine, query) = spec.pose(program, &UNLIMITED).ok()?;
    machine.io.input_ended = strict.machine.io.input_ended;
    let mut silent = SilentObserver { world, lacked_input: false };
    let Ok(search) =
        AnswerSearch::run(program, (machine, query), max_answers, &mut silent, &UNLIMITED);
    Some(PrologRun { search, lacked_input: silent.lacked_input })
}

impl PrologRun {
    /// Its result, unless the strict run had the same.
    pub fn difference(&mut self, strict: &mut AnswerSearch) -> Option<Untyped> {
        let prolog = &mut self.search;
        let is_cut_short =
            |search: &AnswerSearch| matches!(search.end, Stop::Limit(_) | Stop::Paused);
        let (ours, theirs) = (&strict.machine.io.output, &prolog.machine.io.output);
        let same_output = match (is_cut_short(strict), is_cut_short(prolog)) {
            (true, true) => ours.starts_with(theirs) || theirs.starts_with(ours),
            (one, other) => one == other && ours == theirs,
        };
        let exception = raised(prolog);
        if same_output && strict.answers == prolog.answers && raised(strict) == exception {
            return None;
        }
        Some(Untyped {
            verdict: if prolog.answers.is_empty() {
                Verdict::of_end(&prolog.end)
            } else {
                Verdict::True
            },
            may_have_more: prolog.may_have_more(),
            output: std::mem::take(&mut prolog.machine.io.output),
            answers: prolog.answers.clone(),
            raised: exception,
            lacked_input: self.lacked_input,
        })
    }
}
