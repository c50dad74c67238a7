//! Cuts that are missing, or come too early, too late, or after the head has given its result.

use super::guards::overlaps;
use super::{Candidate, Hint, Mistake};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::rewrite::{insert_after, move_goal, prepend_goal, remove_goal};
use crate::analysis::source::{Rule, Spot, Written};
use crate::report::Edit;

/// A predicate with more clauses is a table, not a definition by cases.
const MOST_CASES: usize = 12;

/// `max(X, Y, X) :- X >= Y, !.`, which a call with another result passes by.
pub fn output_in_head(rule: Rule) -> Vec<Candidate> {
    let cut = rule.body.conjuncts().into_iter().find(|goal| goal.is_cut());
    let later = rule.siblings().1;
    let (Some(head), Some(cut), Some(_)) = (rule.head, cut, later.first()) else {
        return Vec::new();
    };
    let args = head.args();
    let delayed = |(at, &arg): (usize, &Written)| {
        let repeats = args[..at].iter().any(|earlier| earlier.mentions(arg));
        (repeats || !arg.is_var()).then_some(())?;
        let named = later.iter().filter_map(|rule| rule.head?.args().get(at).copied());
        let mut names = named.filter(|it| it.is_var()).map(Written::text);
        let stem = names.find(|name| name.len() > 1 && !name.starts_with('_'));
        let name = rule.fresh_name(stem.unwrap_or("Result"));
        let equation = format!("{name} = {}", arg.operand());
        let reason = format!(
            "a call that does not match {} in this head never reaches the cut, and falls to a later clause",
            arg.quoted()
        );
        let edits = vec![Edit::replace(arg.outer_span()?, &name), insert_after(cut, &equation)?];
        let advice = format!("give the result after the cut, with `{equation}`");
        Candidate::explained(Mistake::OutputBeforeCut, arg, &reason, &advice, edits)
    };
    args.iter().enumerate().rev().filter_map(delayed).collect()
}

/// A cut before the test that should decide, or after a goal that may fail once it is decided.
pub fn misplaced(rule: Rule) -> Vec<Candidate> {
    let mut found = Vec::new();
    for goals in rule.conjunctions() {
        let Some(at) = goals.iter().position(|goal| goal.is_cut()) else { continue };
        let cut = goals[at];
        for to in at + 1..goals.len() {
            let goal = goals[to].quoted();
            let reason = format!(
                "the cut commits before {goal} has had its say, so nothing else is tried when that fails"
            );
            let edits = move_goal(&goals, at, to);
            found.extend(Candidate::explained(
                Mistake::EarlyCut,
                cut,
                &reason,
                &format!("put it after {goal}"),
                edits,
            ));
        }
        if let Some(next) = goals.get(at + 1).filter(|_| at > 0) {
            let (before, next) = (goals[at - 1].quoted(), next.quoted());
            let reason = format!(
                "the cut keeps only the first answer of {before}, whatever {next} makes of it"
            );
            let edits = remove_goal(rule, cut).map(|edit| vec![edit]);
            found.extend(Candidate::explained(Mistake::EarlyCut, cut, &reason, "remove it", edits));
        }
        for to in (0..at).rev() {
            let goal = goals[to].quoted();
            let reason = format!(
                "the cut comes after {goal}, so it drops that goal's other answers, and is not reached if it fails"
            );
            let edits = move_goal(&goals, at, to);
            found.extend(Candidate::explained(
                Mistake::LateCut,
                cut,
                &reason,
                &format!("put it before {goal}"),
                edits,
            ));
        }
    }
    found
}

/// A test that refuses the one value which a cut has left it.
pub fn early_cut(failed: &FailedCall) -> Option<Hint> {
    // `!, X = Y` gives a result after the cut, and is meant to fail when that is not the caller's.
    let Spot { rule, term: test, .. } = failed.spot.filter(|_| failed.name() != "=")?;
    let (goals, at) = rule.conjunction_of(test)?;
    let cut = goals[..at].iter().position(|goal| goal.is_cut())?;
    let had_others = |(var, held)| {
        failed.bound_by(var, held).is_some_and(|(source, step)| {
            let last = failed.tree.parent(step).and_then(|call| failed.tree.last_child(call));
            goals[..cut].iter().any(|goal| goal.is(source))
                && last.is_some_and(|last| failed.tree.node(last).is_pruned())
        })
    };
    failed.variables_at(failed.node).into_iter().any(had_others).then_some(())?;
    // The places up to the test are no better, and the rest is a step too far.
    let moves = misplaced(rule).into_iter().filter(|it| it.mistake == Mistake::EarlyCut);
    let moves = moves.skip(at - cut - 1).take(1);
    Some(Hint::merged(moves)?.at(goals[cut], "this cut drops the other answers"))
}

/// How many of a body's goals decide whether its clause applies: up to the last one before the
/// recursion that only looks at what is known.
pub(super) fn guard_length(rule: Rule, goals: &[Written]) -> usize {
    let own = rule.head.and_then(Written::functor);
    let decides = |&goal: &Written| {
        let is_new = |var: Written| var.is_var() && rule.introduces(var) && rule.uses(var) > 1;
        let assigns = goal.is_named("is", 2) && goal.args()[0].is_var();
        !assigns && !goal.is_choice() && !goal.subterms().any(is_new)
    };
    let before = goals.iter().take_while(|goal| goal.functor() != own).count();
    match before == goals.len() {
        true => goals.iter().take_while(|goal| decides(goal)).count(),
        false => goals[..before].iter().rposition(decides).map_or(0, |at| at + 1),
    }
}

/// Clauses that were written as the cases of a function, though backtracking goes on to the later
/// ones. It is found at the first of them. One cut alone is a mutation.
pub fn missing(rule: Rule) -> Vec<Candidate> {
    let is_open = |&rule: &Rule| {
        !rule.body.subterms().any(Written::is_cut)
            && rule.siblings().1.into_iter().any(|later| overlaps(later, rule))
    };
    let rules = Some(rule.whole_predicate()).filter(|rules| rules.len() <= MOST_CASES);
    let open: Vec<_> = rules.into_iter().flatten().filter(is_open).collect();
    let Some(head) =
        rule.head.filter(|_| open.len() > 1 && open[0].body.clause == rule.body.clause)
    else {
        return Vec::new();
    };
    let cut = |&case: &Rule| {
        let goals = case.body.conjuncts();
        match guard_length(case, &goals).checked_sub(1) {
            Some(last) => insert_after(goals[last], "!").into_iter().collect(),
            None => prepend_goal(case, "!"),
        }
    };
    let reason = "a call that one clause has answered goes on to the later ones";
    let advice = format!("end the tests of {} clauses with a cut", open.len());
    let edits: Vec<_> = open.iter().flat_map(cut).collect();
    Candidate::explained(Mistake::MissingCuts, head, reason, &advice, edits).into_iter().collect()
}
