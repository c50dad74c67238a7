//! Tests that fail a whole call: after a cut, with no else, or in the place of a binding.

use super::{Hint, Mistake, in_clause};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::{Spot, Written};
use crate::term::atoms;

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
    let moves = in_clause(rule, &[Mistake::EarlyCut]).into_iter().skip(at - cut - 1).take(1);
    Some(Hint::merged(moves)?.at(goals[cut], "this cut drops the other answers"))
}

/// A condition with no else, whose then arm gives the rest of the clause nothing.
pub fn missing_else(failed: &FailedCall) -> Option<Hint> {
    let Spot { rule, term: test, .. } = failed.spot?;
    let has_it = |term: &Written| {
        term.pair(atoms::ARROW).is_some_and(|[condition, _]| condition.holds(test))
    };
    let arrow = rule.body.subterms().filter(has_it).last()?;
    let action = arrow.args()[1];
    let is_result = |var: Written| {
        let outside = rule.variables().any(|other| other.same_var(var) && !arrow.holds(other));
        outside && failed.value_at(failed.node, var).is_none_or(|it| failed.heap().is_var(it))
    };
    let decides = action.subterms().any(|goal| matches!(goal.name(), "true" | "=" | "is"));
    (!decides && !action.distinct_variables().into_iter().any(is_result)).then_some(())?;
    let known = in_clause(rule, &[Mistake::MissingElse]).into_iter();
    Hint::merged(known.filter(|it| Some(it.place) == arrow.span()))
}

/// `M == X` or `Y =:= X * 2`, where the left side is the head's, and has no other way to get a value.
pub fn test_for_binding(failed: &FailedCall) -> Option<Hint> {
    let Spot { rule, term: test, .. } = failed.spot?;
    let sign = match failed.name() {
        "==" => "=",
        "=:=" => "is",
        _ => return None,
    };
    let ([result, _], &[left, right]) = (test.pair(failed.functor.name)?, failed.args()) else {
        return None;
    };
    let is_result = result.is_var() && rule.head?.mentions(result) && rule.uses(result) == 2;
    let is_last = rule.conjunction_of(test).is_some_and(|(goals, at)| at + 1 == goals.len());
    let is_condition =
        rule.body.subterms().any(|it| it.pair(atoms::ARROW).is_some_and(|it| it[0].holds(test)));
    (is_result
        && is_last
        && !is_condition
        && failed.heap().is_var(left)
        && !failed.heap().is_var(right))
    .then_some(())?;
    let text = format!(
        "`{}` only tests; to give `{}` its value, write `{sign}`",
        failed.name(),
        result.text()
    );
    Some(Hint::new(text).by([test.renamed(sign)]))
}
