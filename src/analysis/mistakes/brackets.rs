//! `;` without brackets, and `->` without an else.

use super::{Known, Mistake};
use crate::analysis::source::{Rule, Written};
use crate::report::Edit;
use crate::term::atoms;

/// `a, b ; c, d` for `a, (b ; c), d`, and likewise with `->`.
pub fn loose_disjunction(rule: Rule) -> Vec<Known> {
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
        Known::new(Mistake::LooseDisjunction, body, reason, advice, edits)
    };
    ranges.into_iter().filter_map(bracketed).take(12).collect()
}

/// `( C -> A )` for `( C -> A ; true )`.
pub fn missing_else(rule: Rule) -> Vec<Known> {
    let lacking = |(term, parent): (Written, Option<Written>)| {
        let [condition, _] = term.pair(atoms::ARROW)?;
        let arms = parent.filter(|it| it.is_choice() && it.name() != "->").map(Written::args);
        let is_goal = rule.goal_around(term).is_none();
        (is_goal && arms.is_none_or(|arms| !arms[0].is(term))).then_some(())?;
        let reason = format!("`->` without an else fails whenever {} does", condition.quoted());
        let edits = vec![Edit::after(term.span()?, " ; true")];
        Known::new(
            Mistake::MissingElse,
            term,
            reason,
            "add `; true` to go on in that case".into(),
            edits,
        )
    };
    rule.body.walk().filter_map(lacking).collect()
}
