//! The slice of a loop, known as a failure slice: the goals on the branch that does not end.

use super::rewrite::{Branch, Plan};
use super::subject::Subject;
use crate::analysis::Diagnosis;
use crate::analysis::run::Budget;
use crate::engine::{Limit, Stop};
use crate::program::ClauseId;
use crate::report::Slice;
use crate::term::{Place, Span};
use crate::tree::{Call, NodeId, Run};

/// The slice must run for this multiple of the steps that lead into the loop, and `MIN_STEPS` more.
const HEADROOM: u64 = 10;
const MIN_STEPS: u64 = 5000;

pub fn add(run: &mut Run, subject: &Subject, diagnosis: &mut Diagnosis, budget: &Budget) {
    let branch = branch_to(run, diagnosis.node);
    let steps = u64::from(diagnosis.node.0) * HEADROOM + MIN_STEPS;
    let Some(trial) = subject.try_out(&Plan::Specialise(&branch), steps, budget) else { return };
    // A cut, a condition or a negation around the loop calls the original, and could be made to end
    // the loop by a change to any of its clauses.
    if !matches!(trial.end, Stop::Limit(Limit::Steps(_) | Limit::Memory(_)))
        || !trial.ran_whole.is_disjoint(&branch.active)
    {
        return;
    }
    let (program, rewritten) = (&subject.program, trial.rewritten);
    // The text of a clause that a hook has expanded is not the clause that ran.
    if branch.clauses.iter().any(|&id| program.clause(id).expanded) {
        return;
    }
    let clause_span = |id: ClauseId| program.clause(id).span;
    let goals = || rewritten.goals.iter().filter(|goal| goal.clause.is_some() || goal.is_conjunct);
    let spans = |is_kept: bool| -> Vec<Span> {
        let goals = goals().filter(|goal| goal.is_kept == is_kept);
        let spans = goals.filter_map(|goal| program.sources.span(goal.origin));
        spans.filter(|span| program.sources.file(span.file).place != Place::Library).collect()
    };
    let (kept, mut struck) = (spans(true), spans(false));
    // The translation of a grammar rule adds goals that have the place of another.
    struck.retain(|&span| !kept.iter().any(|&it| span.contains(it)));
    let dropped = || rewritten.dropped.iter().copied().filter_map(clause_span);
    struck.extend(dropped());
    let clauses = goals().filter_map(|it| it.clause.map_or(Some(run.query.span), clause_span));
    let claim = "the search still runs on with `false` in place of all that is struck";
    diagnosis.report.slice = Some(Slice::new(claim, kept, struck, clauses.chain(dropped())).into());
}

fn branch_to(run: &Run, end: NodeId) -> Branch {
    let (tree, calls, mut branch) = (run.tree(), run.calls(), Branch::default());
    for id in tree.ancestors(end) {
        branch.clauses.extend(tree.node(id).clause());
        branch.goals.insert(run.machine.written(calls.goal_at(id)).origin());
    }
    let active = calls.enclosing(end).map(Call).filter(|&call| calls.is_own(call));
    branch.active = active.filter_map(|call| calls.predicate(call)).collect();
    branch
}
