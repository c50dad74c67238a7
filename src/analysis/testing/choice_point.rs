//! Finds a choice point that a test leaves open. It models SWI-Prolog's clause indexing, to report
//! only those that SWI-Prolog would leave.

use super::replay::Replay;
use crate::engine::{Machine, Resolvent, Stop, Unrecorded};
use crate::program::{Clause, ClauseId, Program};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Functor, Place, Span, Tag, Term, View, atoms};
use crate::tree::Run;

/// With at most this many clauses, a bound first argument is preferred to any other index.
const FEW_CLAUSES: usize = 10;
const INDEXED_ARGUMENTS: usize = 4;
/// An index is built only if it is expected to speed a call up by more than this.
const MIN_SPEEDUP: f64 = 1.5;
const MAX_DEPTH: usize = 7;
const MAX_RECORDED_STEPS: u64 = 200_000;

/// The outermost symbol of an argument; `None` for a variable.
type Key = Option<String>;

pub fn find(replay: &Replay) -> Option<Report> {
    let (mut machine, query) = replay.pose()?;
    machine.settings.max_steps = super::long_runs::step_limit(machine.settings);
    machine.entered = Some(Vec::new());
    machine.start(query.goal);
    let Stop::Answer = machine.run(&mut Unrecorded, u64::MAX) else { return None };
    while let Some((at, next)) = machine.pop_choice() {
        let goal = machine.selected(at);
        let next = match next.map(|next| remaining(&machine, goal, next)) {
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
            format!("a call of {functor} has alternatives left")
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

/// The first clause from `next` on that indexing does not rule out for a goal.
fn remaining(machine: &Machine, goal: Term, next: ClauseId) -> Option<ClauseId> {
    let program = &machine.program;
    let predicate = program.predicate(program.clause(next).pred);
    let heads = |id| (id, head_arguments(program, program.clause(id)));
    let mut rows: Vec<_> = predicate.clauses().map(heads).collect();
    let mut arguments = machine.heap.args(goal).to_vec();
    for _ in 0..MAX_DEPTH {
        let keys: Vec<Key> = arguments.iter().map(|&arg| key(machine.heap.view(arg))).collect();
        let column =
            |at: usize| rows.iter().map(move |(_, row)| key(program.templates.view(row[at])));
        let Some(at) = chosen_argument(&keys, &column) else { break };
        let fits: Vec<_> = column(at).map(|it| it.is_none() || it == keys[at]).collect();
        let has_variable = column(at).any(|it| it.is_none());
        let mut fits = fits.into_iter();
        rows.retain(|_| fits.next() == Some(true));
        if has_variable || machine.heap.args(arguments[at]).is_empty() {
            break;
        }
        arguments = machine.heap.args(arguments[at]).to_vec();
        rows.iter_mut().for_each(|(_, row)| *row = program.templates.args(row[at]).to_vec());
        // Inside a compound, indexing stops if the first argument is a variable in every clause.
        if rows.iter().all(|(_, row)| row[0].tag() == Tag::Ref) {
            break;
        }
    }
    let order = program.clause(next).order;
    rows.into_iter().map(|(id, _)| id).find(|&id| program.clause(id).order >= order)
}

/// The argument that picks the clauses for a call with these keys.
fn chosen_argument<C: Iterator<Item = Key>>(
    keys: &[Key],
    column: &impl Fn(usize) -> C,
) -> Option<usize> {
    let first = keys.first()?;
    let count = column(0).count();
    let matching: Vec<_> = column(0).filter(|it| it.is_none() || it == first).take(2).collect();
    let repeats = matching.len() == 2 && matching.iter().all(|it| it == first);
    if first.is_some() && count <= FEW_CLAUSES && !repeats {
        return Some(0);
    }
    let speedup = |at: usize| {
        let mut symbols: Vec<_> = column(at).flatten().collect();
        let variables = (count - symbols.len()) as f64;
        symbols.sort();
        symbols.dedup();
        let (count, unique) = (count as f64, symbols.len() as f64);
        count * unique / (count - variables + variables * unique).max(1.0)
    };
    let bound = (0..keys.len().min(INDEXED_ARGUMENTS)).filter(|&at| keys[at].is_some());
    let useful = bound.rev().map(|at| (at, speedup(at))).filter(|&(_, gain)| gain > MIN_SPEEDUP);
    let best = useful.max_by(|a, b| a.1.total_cmp(&b.1));
    best.map(|(at, _)| at).or(first.is_some().then_some(0))
}

fn key(view: View) -> Key {
    match view {
        View::Var(_) => None,
        View::Compound(name, args) => Some(format!("{name:?}/{}", args.len())),
        view => Some(format!("{view:?}")),
    }
}

/// A head's arguments, with those that the body starts by unifying replaced by their values.
fn head_arguments(program: &Program, clause: &Clause) -> Vec<Term> {
    let templates = &program.templates;
    let mut arguments = templates.args(clause.head).to_vec();
    let mut rest = Some(clause.body).filter(|_| !program.predicate(clause.pred).dynamic);
    while let Some(body) = rest.take() {
        let goal = match templates.view(body) {
            View::Compound(atoms::COMMA, &[goal, others]) => {
                rest = Some(others);
                goal
            }
            _ => body,
        };
        match templates.view(goal) {
            View::Compound(name, &[left, right])
                if name.name() == "=" && left.tag() == Tag::Ref =>
            {
                arguments.iter_mut().filter(|arg| arg.same(left)).for_each(|arg| *arg = right);
            }
            _ => break,
        }
    }
    arguments
}
