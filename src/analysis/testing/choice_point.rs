//! Finds a choice point that a test leaves open. It reports only those that SWI-Prolog's clause
//! indexing would leave.

use super::replay::Replay;
use crate::analysis::run::UNLIMITED;
use crate::engine::{Machine, Resolvent, Stop};
use crate::program::ClauseId;
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Functor, Place, Span, Term, atoms};
use crate::tree::Run;

const MAX_RECORDED_STEPS: u64 = 200_000;

pub fn find(replay: &Replay) -> Option<Report> {
    let (mut machine, query) = replay.pose()?;
    machine.settings.max_steps = super::long_runs::step_limit(machine.settings);
    machine.entered = Some(Vec::new());
    machine.start(query.goal);
    let Stop::Answer = UNLIMITED.next_answer(&mut machine) else { return None };
    while let Some((at, next)) = machine.pop_choice() {
        let goal = machine.selected(at);
        let (program, heap) = (&machine.program, &machine.heap);
        let remaining = |next| {
            let clause = program.clause(next);
            program.swipl_candidate(clause.pred, clause.order, heap, heap.args(goal))
        };
        let next = match next.map(remaining) {
            Some(None) => continue,
            next => next.flatten(),
        };
        return Some(warning(&machine, at, goal, next, replay));
    }
    None
}

fn warning(
    machine: &Machine,
    at: Resolvent,
    goal: Term,
    next: Option<ClauseId>,
    replay: &Replay,
) -> Report {
    let (program, sources) = (&machine.program, &machine.program.sources);
    let is_users = |&origin: &_| sources.place(origin) == Some(Place::Program);
    let written =
        Some(machine.written(at).origin()).filter(is_users).and_then(|it| sources.span(it));
    let outside = written.is_none().then(|| library_call(replay)).flatten();
    let written = written.or(outside.map(|(span, _)| span));
    let left = match outside.map(|(_, functor)| functor).or(machine.heap.functor(goal)) {
        Some(functor) if functor.name != atoms::SEMICOLON => {
            format!("a call of {} has alternatives left", machine.program.name_of(functor))
        }
        _ => "the other arm of this `;` is left to try".into(),
    };
    let clause = next.map(|id| program.clause(id)).filter(|clause| clause.number.is_some());
    let head = clause.and_then(|clause| sources.span(clause.head.origin()));
    let message = format!("test {} passes, but leaves a choice point", replay.test.name);
    Report::new(Severity::Warning, ReportKind::ChoicePoint, message)
        .at(written.unwrap_or(replay.test.head), left)
        .also(head, "this clause is yet to be tried")
        .help("if more answers are meant, give the test the option `nondet`")
}

/// The newest call of the library that has alternatives left. Only a record knows who made it.
fn library_call(replay: &Replay) -> Option<(Span, Functor)> {
    let (machine, query) = replay.pose()?;
    let mut run = Run::new(machine, query);
    run.advance(MAX_RECORDED_STEPS);
    let calls = run.calls();
    let mut open = calls.choice_points(*run.answers().first()?).filter_map(|choice| choice.call);
    let call = open.find(|&call| !calls.is_own(call))?;
    calls.span(call).zip(calls.functor(call))
}
