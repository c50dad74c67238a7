//! Cuts that come too early, too late, or after the head has given its result.

use super::{Known, Mistake};
use crate::analysis::source::rewrite::{insert_after, move_goal, remove_goal};
use crate::analysis::source::{Rule, Written};
use crate::report::Edit;

/// `max(X, Y, X) :- X >= Y, !.`, which a call with another result passes by.
pub fn output_in_head(rule: Rule) -> Vec<Known> {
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
        Known::new(Mistake::OutputBeforeCut, arg, reason, advice, edits)
    };
    args.iter().enumerate().rev().filter_map(delayed).collect()
}

/// A cut before the test that should decide, or after a goal that may fail once it is decided.
pub fn misplaced(rule: Rule) -> Vec<Known> {
    let mut found = Vec::new();
    for goals in rule.conjunctions() {
        let Some(at) = goals.iter().position(|goal| goal.is_cut()) else { continue };
        let cut = goals[at];
        for to in at + 1..goals.len() {
            let goal = goals[to].quoted();
            let reason = format!(
                "the cut commits before {goal} has had its say, so nothing else is tried when that fails"
            );
            let edits = move_goal(&goals, at, to).unwrap_or_default();
            found.extend(Known::new(
                Mistake::EarlyCut,
                cut,
                reason,
                format!("put it after {goal}"),
                edits,
            ));
        }
        if let Some(next) = goals.get(at + 1).filter(|_| at > 0) {
            let (before, next) = (goals[at - 1].quoted(), next.quoted());
            let reason = format!(
                "the cut keeps only the first answer of {before}, whatever {next} makes of it"
            );
            let edits = remove_goal(rule, cut).into_iter().collect();
            found.extend(Known::new(Mistake::EarlyCut, cut, reason, "remove it".into(), edits));
        }
        for to in (0..at).rev() {
            let goal = goals[to].quoted();
            let reason = format!(
                "the cut comes after {goal}, so it drops that goal's other answers, and is not reached if it fails"
            );
            let edits = move_goal(&goals, at, to).unwrap_or_default();
            found.extend(Known::new(
                Mistake::LateCut,
                cut,
                reason,
                format!("put it before {goal}"),
                edits,
            ));
        }
    }
    found
}
