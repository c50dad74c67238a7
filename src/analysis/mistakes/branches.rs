//! `;` without brackets, and `->` without an else.

use super::{Candidate, Hint, Mistake};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::{Rule, Spot, Written};
use crate::report::Edit;
use crate::term::atoms;

/// `a, b ; c, d` for `a, (b ; c), d`, and likewise with `->`.
pub fn loose_disjunction(rule: Rule) -> Vec<Candidate> {
    let body = rule.body;
    if !body.is_choice() || body.is_bracketed() {
        return Vec::new();
    }
    let arm = |mut term: Written<'_>, side: usize| {
        while term.is_choice() && !term.is_bracketed() {
            term = term.args()[side];
        }
        let goals = if term.is_bracketed() { vec![term] } else { term.conjuncts() };
        let place = |goal: Written| Some((goal.outer_span()?, goal.quoted()));
        goals.into_iter().filter_map(place).collect::<Vec<_>>()
    };
    let (left, right, sign) = (arm(body, 0), arm(body, 1), body.name());
    let mut ranges: Vec<_> =
        (0..left.len()).flat_map(|from| (0..right.len()).map(move |to| (from, to))).collect();
    ranges.retain(|&(from, to)| from > 0 || to + 1 < right.len());
    // The goals on either side alone are the likeliest to belong together, then all that follow.
    ranges.sort_by_key(|&(from, to)| (left.len() - from, to > 0, right.len() - to));
    let bracketed = |(from, to): (usize, usize)| {
        let ((open, first), (close, last)) = (&left[from], &right[to]);
        let reason = format!(
            "without brackets, `{sign}` splits the whole body, not just the goals beside it"
        );
        let advice = format!("put brackets around the part from {first} to {last}");
        let edits = vec![Edit::before(*open, "( "), Edit::after(*close, " )")];
        Candidate::explained(Mistake::LooseDisjunction, body, &reason, &advice, edits)
    };
    ranges.into_iter().filter_map(bracketed).take(12).collect()
}

/// `( C -> A )` for `( C -> A ; true )`, or for an else that leaves a result as it was.
pub fn without_else(rule: Rule) -> Vec<Candidate> {
    let mut found = Vec::new();
    for (term, parent) in rule.body.walk().filter(|&(term, _)| rule.goal_around(term).is_none()) {
        let Some(([condition, action], span)) = term.pair(atoms::ARROW).zip(term.span()) else {
            continue;
        };
        let arms = parent.filter(|it| it.is_choice() && it.name() != "->").map(Written::args);
        if arms.is_some_and(|arms| arms[0].is(term)) {
            continue;
        }
        let reason = format!("`->` without an else fails whenever {} does", condition.quoted());
        // In a chain of arrows, a new `;` would belong to the first.
        let is_chained = parent.is_some_and(|it| it.name() == "->") && !term.is_bracketed();
        for other in std::iter::once("true".into()).chain(else_branches(condition, action)) {
            let edits = match is_chained {
                true => vec![Edit::before(span, "( "), Edit::after(span, format!(" ; {other} )"))],
                false => vec![Edit::after(span, format!(" ; {other}"))],
            };
            let advice = format!("add `; {other}` to go on in that case");
            found.extend(Candidate::explained(Mistake::MissingElse, term, &reason, &advice, edits));
        }
    }
    found
}

/// Copies of a then branch, in each of which one result is not computed but handed on.
fn else_branches(condition: Written, action: Written) -> Vec<String> {
    let mut found = Vec::new();
    for goal in action.conjuncts() {
        let sides = goal.pair(atoms::IS).or(goal.pair(atoms::EQUALS));
        let Some([result, value]) = sides.filter(|[result, _]| result.is_var()) else { continue };
        let mut inputs = value.distinct_variables();
        inputs.sort_by_key(|&var| condition.mentions(var));
        let neutral = if goal.name() == "is" { "0" } else { "[]" };
        for input in
            inputs.into_iter().map(Written::text).chain([neutral]).filter(|&it| it != value.text())
        {
            found.extend(action.edited(&[(goal, &format!("{} = {input}", result.text()))]));
        }
    }
    found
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
    Hint::at_term(arrow, without_else(rule))
}
