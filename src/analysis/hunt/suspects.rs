//! Finds, in the call tree, the calls that a wrong call depends on.
//!
//! A result of a pure clause depends only on its proof. With a cut, a condition, a negation or a
//! change to the database, it also depends on calls that failed. So does any missing answer.

use crate::engine::{By, NodeId};
use crate::program::{ClauseId, Op, Pc, Program};
use crate::tree::{Call, CallStatus, Calls, Run, Tree};

/// In a run that never ended, only this many levels, and this many callees of each call, are
/// suspects. Deeper calls mostly repeat the same recursion.
const ENDLESS_LEVELS: usize = 48;
const ENDLESS_CALLEES: usize = 48;
const MAX_CALLEES: usize = 4096;
/// The library's predicates that call a goal and leave its results as they are.
const PLAIN_CALLERS: [&str; 6] = ["call", "maplist", "foldl", "phrase", "catch", ":"];

/// A call to be judged.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub struct Suspect {
    pub call: Call,
    /// The one result that matters; `None` if all do, and how the call ended.
    pub result: Option<NodeId>,
}

/// What is known to be wrong.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Fault {
    /// `None` for the query.
    pub call: Option<Call>,
    /// A result that it should not have; `None` if it lacks one, or ended wrongly.
    pub result: Option<NodeId>,
    /// Calls outside that result's proof count too, as they do for a duplicate result.
    pub whole: bool,
}

impl From<Suspect> for Fault {
    fn from(Suspect { call, result }: Suspect) -> Fault {
        Fault { call: Some(call), result, whole: false }
    }
}

/// The suspects right below a fault.
#[derive(Default)]
pub struct Below {
    pub suspects: Vec<Suspect>,
    /// Some were left out, as too many or too deep.
    pub is_partial: bool,
}

pub fn commits(program: &Program, clause: ClauseId) -> bool {
    program.goals_of(clause).any(|goal| matches!(goal.op, Op::Cut { .. } | Op::If { .. }))
}

/// Whether a call runs a table's clauses, for the tabled call above it.
pub fn fills(calls: Calls, call: Call) -> bool {
    calls.goal_at(call.0).pc == Pc::FILL
}

/// The clause that gave a result; for an answer from a table, the one that derived it.
pub fn clause_used(run: &Run, call: Call, result: NodeId) -> Option<ClauseId> {
    let (call, result) =
        run.derivation(result).filter(|_| is_tabled(run, call)).unwrap_or((call, result));
    run.calls().clause_of(call, result)
}

fn is_tabled(run: &Run, call: Call) -> bool {
    let (program, calls) = (&run.machine.program, run.calls());
    calls.predicate(call).is_some_and(|it| program.predicate(it).table.is_some())
        && !fills(calls, call)
}

/// The user's calls that a fault directly depends on. Library calls are replaced by their callees.
pub fn below(run: &Run, fault: Fault) -> Below {
    let (calls, mut below) = (run.calls(), Below::default());
    let mut todo = callees(run, fault, &mut below.is_partial);
    todo.reverse();
    while let Some(suspect) = todo.pop() {
        if below.suspects.len() == MAX_CALLEES {
            below.is_partial = true;
            break;
        } else if calls.is_own(suspect.call) && !fills(calls, suspect.call) {
            below.suspects.push(suspect);
        } else {
            let fault = Fault { whole: fault.whole, ..suspect.into() };
            todo.extend(callees(run, fault, &mut below.is_partial).into_iter().rev());
        }
    }
    below
}

fn callees(run: &Run, mut fault: Fault, is_partial: &mut bool) -> Vec<Suspect> {
    if let Some(call) = fault.call.filter(|&call| is_tabled(run, call)) {
        match fault.result.and_then(|result| run.derivation(result)) {
            Some((fill, result)) => (fault.call, fault.result) = (Some(fill), Some(result)),
            None => fault.call = Some(first_call_of_table(run, call)),
        }
    }
    let Some(result) = fault.result else { return all_callees(run, fault.call, is_partial) };
    let (calls, earlier) = (run.calls(), run.calls().until(result));
    let proof = calls.in_proof_of(result);
    let is_pure = |call| !fault.whole && is_pure(run, fault.call, call);
    let suspect =
        |call| Suspect { call, result: proof.last_result(call).filter(|_| is_pure(call)) };
    let mut suspects: Vec<_> = proof.callees(fault.call).take(MAX_CALLEES).map(suspect).collect();
    let changes = run.database_history();
    let made = changes.partition_point(|it| Some(it.step) <= fault.call.map(|call| call.0));
    let has_effects = changes.get(made).is_some_and(|change| change.step <= result);
    let off_proof = earlier.callees(fault.call).take(MAX_CALLEES);
    let off_proof = off_proof.filter(|call| !run.tree().is_under(result, call.0));
    let matters = |&call: &Call| has_effects || !is_pure(call);
    suspects.extend(off_proof.filter(matters).map(|call| Suspect { call, result: None }));
    suspects.sort_by_key(|suspect| suspect.call);
    *is_partial |= suspects.len() >= MAX_CALLEES;
    suspects
}

/// Whether a caller uses a callee's results one at a time, and does not depend on the absence of
/// others.
fn is_pure(run: &Run, caller: Option<Call>, callee: Call) -> bool {
    let calls = run.calls();
    let Some(caller) = caller else { return calls.status(callee) != CallStatus::Cut };
    match calls.clause_of(caller, callee.0).filter(|_| calls.is_own(caller)) {
        Some(clause) => !commits(&run.machine.program, clause),
        None => calls.functor(caller).is_some_and(|it| PLAIN_CALLERS.contains(&it.name.name())),
    }
}

fn all_callees(run: &Run, of: Option<Call>, is_partial: &mut bool) -> Vec<Suspect> {
    let calls = run.calls();
    let is_stopped = |call| calls.status(call) == CallStatus::Stopped;
    let most = if of.is_some_and(is_stopped) { ENDLESS_CALLEES } else { MAX_CALLEES };
    let mut all = calls.callees(of);
    let mut callees: Vec<_> = all.by_ref().take(most).collect();
    if all.next().is_some() {
        *is_partial = true;
        callees.extend(calls.last_row(of).map(|row| row.call()).filter(|&it| Some(it) != of));
    }
    // A call that started shortly before the limit was reached is unfinished, not endless.
    let is_endless = |call: Call| {
        let is_shallow = calls.stack(call.0).nth(ENDLESS_LEVELS).is_none();
        is_shallow && call.0.0 <= run.tree().last().0 / 2
    };
    let count = callees.len();
    callees.retain(|&call| !is_stopped(call) || is_endless(call));
    *is_partial |= callees.len() < count;
    callees.into_iter().map(|call| Suspect { call, result: None }).collect()
}

/// The call that filled the table from which this one was answered.
fn first_call_of_table(run: &Run, call: Call) -> Call {
    let (calls, tree): (Calls, &Tree) = (run.calls(), run.tree());
    let is_first = tree.first_child(call.0).is_some_and(|it| tree.node(it).by() == By::Inner);
    let derived = calls.results(call).next().and_then(|result| run.derivation(result));
    let first = derived.filter(|_| !is_first).and_then(|(fill, _)| calls.caller(fill));
    first.filter(|&first| !calls.is_within(call, first)).unwrap_or(call)
}
