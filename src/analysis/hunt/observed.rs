//! A call's behaviour as canonical text, which is the same for all its variants and which any
//! program can read.

use std::cell::RefCell;

use super::suspects::{Suspect, fills};
use crate::engine::{By, Machine, NodeId};
use crate::term::{Term, atoms};
use crate::tree::{Call, CallStatus, Run};
use crate::unify::Outcome;

const MAX_RESULTS: usize = 500;
/// The maximum number of a call's steps scanned for uses of the database or of a table.
const MAX_STEPS_READ: usize = 20_000;
const MAX_CALLERS: usize = 64;

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Ending {
    /// It has no other result.
    Complete,
    /// It may have others.
    Unknown,
    Raised(String),
    /// It ran until a limit stopped it.
    Endless,
}

/// A goal, and the constraints on its variables.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Instance {
    pub goal: String,
    pub constraints: Vec<String>,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Observed {
    pub called: Instance,
    pub results: Vec<Instance>,
    pub ending: Ending,
    /// If it reads or changes the database, the number of changes made before the call.
    pub database: Option<usize>,
}

/// Terms with their variables named in the order of first occurrence.
pub fn canonical(machine: &Machine, terms: &[Term]) -> Vec<String> {
    let seen = RefCell::new(rustc_hash::FxHashMap::default());
    let name = |var: Term| {
        let mut seen = seen.borrow_mut();
        let count = seen.len();
        Some(format!("V{}", seen.entry(var.addr()).or_insert(count)))
    };
    let writer = machine.writer().ignore_ops(true).number_vars(false).names(&name);
    terms.iter().map(|&term| writer.write(term)).collect()
}

impl Instance {
    pub fn of(machine: &mut Machine, goal: Term) -> Instance {
        let terms = [vec![goal], machine.residual_goals(goal)].concat();
        let mut constraints = canonical(machine, &terms);
        Instance { goal: constraints.remove(0), constraints }
    }
}

/// The kind of an exception. For an ISO error, only the name of its formal term.
pub fn kind_of_ball(machine: &Machine, ball: Term) -> String {
    let formal = machine.heap.unpack(ball, atoms::ERROR).map(|[formal, _]| formal);
    match formal.and_then(|formal| machine.heap.functor(formal)) {
        Some(functor) => functor.name.name().into(),
        None => canonical(machine, &[ball]).concat(),
    }
}

impl Observed {
    /// Observes a suspect. Also returns the step of each result.
    pub fn of(run: &mut Run, Suspect { call, result }: Suspect) -> (Observed, Vec<NodeId>) {
        let calls = run.calls();
        let steps: Vec<_> = match result {
            Some(result) => vec![result],
            None => calls.results(call).take(MAX_RESULTS).collect(),
        };
        let status =
            Some(calls.status(call)).filter(|_| result.is_none() && steps.len() < MAX_RESULTS);
        let at = calls.goal_at(call.0);
        let ending = match status {
            Some(CallStatus::Done | CallStatus::Failed | CallStatus::Wrong) => Ending::Complete,
            Some(CallStatus::Stopped) => Ending::Endless,
            Some(CallStatus::Raised(step)) => Ending::Raised(run.inspect(step, |machine, tree| {
                let ball = tree.exception(step).map(|it| it.ball(&mut machine.heap));
                ball.map_or("halt".into(), |ball| kind_of_ball(machine, ball))
            })),
            _ => Ending::Unknown,
        };
        let before = run.database_history().partition_point(|change| change.step <= call.0);
        let database = uses_database(run, call).then_some(before);
        let mut instance = |node| {
            run.inspect(node, |machine, _| {
                let goal = machine.selected(at);
                Instance::of(machine, goal)
            })
        };
        let called = instance(call.0);
        let results = steps.iter().map(|&step| instance(step)).collect();
        (Observed { called, results, ending, database }, steps)
    }
}

/// A call's first steps, without those of the goals after it.
pub fn steps_inside(run: &Run, call: Call) -> impl Iterator<Item = NodeId> {
    let (calls, tree) = (run.calls(), run.tree());
    let end = NodeId(calls.last_step(call).0 + 1);
    let next = move |&step: &NodeId| match step > call.0 && calls.exits_at(call, step) {
        true => Some(tree.leaving(step, end)).filter(|&next| next < end),
        false => tree.next_live(step).filter(|&next| next < end),
    };
    std::iter::successors(Some(call.0), next).skip(1).take(MAX_STEPS_READ)
}

fn uses_database(run: &Run, call: Call) -> bool {
    let program = &run.machine.program;
    let uses = |step| {
        let node = run.tree().node(step);
        let is_dynamic = |clause| program.predicate(program.clause(clause).pred).dynamic;
        node.by() == By::NoClauses
            || node.clause().is_some_and(is_dynamic)
            || !run.database_changes(step).is_empty()
    };
    !run.database_history().is_empty() && steps_inside(run, call).any(uses)
}

/// Whether a call read a table that was still being filled, so that it may rightly lack answers.
pub fn is_provisional(run: &Run, call: Call) -> bool {
    let (calls, tree) = (run.calls(), run.tree());
    let ran_dry =
        |step| tree.node(step).by() == By::Table && tree.node(step).outcome() != Outcome::True;
    tree.node(call.0).is_inner()
        && calls.stack(call.0).take(MAX_CALLERS).any(|caller| fills(calls, caller))
        && steps_inside(run, call).any(ran_dry)
}
