//! State kept as in another language: a variable that is assigned again, a fact that is never removed.

use super::{Candidate, Hint, Mistake};
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::rewrite::{insert_before, rename, replace_goals};
use crate::analysis::source::{Rule, Spot, Written};
use crate::engine::is_evaluable;
use crate::report::Edit;
use crate::term::atoms;

/// `N is N + 1` and `L = [X|L]`. Either the new value needs a name, or the old one does.
pub fn reassigned(rule: Rule) -> Vec<Candidate> {
    let mut found = Vec::new();
    for goals in rule.conjunctions() {
        for (at, &goal) in goals.iter().enumerate() {
            let sides = goal.pair(atoms::IS).or(goal.pair(atoms::EQUALS));
            let updates = |&[var, value]: &[Written; 2]| !value.is_var() && value.mentions(var);
            let Some(sides) = sides.filter(updates) else { continue };
            let fixes =
                [name_new_value(rule, &goals, at, sides), name_old_value(rule, &goals, at, sides)];
            for (advice, edits) in fixes.into_iter().flatten() {
                let reason = "a variable never changes its value";
                found.extend(Candidate::explained(
                    Mistake::Reassigned,
                    goal,
                    reason,
                    &advice,
                    edits,
                ));
            }
        }
    }
    found
}

fn assignment(goal: Written, name: &str, value: Written, text: &str) -> String {
    let computes = !value.is_list() && value.functor().is_some_and(is_evaluable);
    format!("{name} {} {text}", if computes { "is" } else { goal.name() })
}

/// The variable comes in with a value, and the goals that follow need the next.
fn name_new_value(
    rule: Rule,
    goals: &[Written],
    at: usize,
    [var, value]: [Written; 2],
) -> Option<(String, Vec<Edit>)> {
    let name = rule.fresh_name(var.text());
    let mut edits = rename(rule.body, var, &name);
    let span = goals[at].span()?;
    edits.retain(|edit| edit.span.start >= span.end);
    (!edits.is_empty()).then_some(())?;
    let meant = assignment(goals[at], &name, value, &value.edited(&[])?);
    edits.push(Edit::replace(span, &meant));
    Some((format!("give the new one a name, `{meant}`, and use `{name}` from there on"), edits))
}

/// The variable is the clause's result, to be computed from what another goal gives.
fn name_old_value(
    rule: Rule,
    goals: &[Written],
    at: usize,
    [var, value]: [Written; 2],
) -> Option<(String, Vec<Edit>)> {
    let name = rule.fresh_name(&format!("{}0", var.text()));
    let renamed = |term: Written| term.with_edits(&rename(term, var, &name));
    let uses = |each: &usize| *each != at && goals[*each].mentions(var);
    let source = (0..at).find(uses).or((at..goals.len()).find(uses))?;
    let last = source.max(at);
    let meant = assignment(goals[at], var.text(), value, &renamed(value)?);
    let others = (0..=last).filter(|&each| each != at).map(|each| renamed(goals[each]));
    let texts: Vec<_> = others.chain([Some(meant.clone())]).collect::<Option<_>>()?;
    let advice = format!("call the old one `{name}`, and once it is known, write `{meant}`");
    Some((advice, replace_goals(&goals[..=last], &texts)?))
}

/// A fact that is asserted beside the one that it should replace.
pub fn stale_fact(rule: Rule) -> Vec<Candidate> {
    let (goals, mut found) = (rule.goals(), Vec::new());
    for (at, &goal) in goals.iter().enumerate() {
        let asserts = matches!(goal.name(), "assert" | "asserta" | "assertz");
        let ([fact], true) = (&goal.args()[..], asserts) else { continue };
        let Some(functor) = fact.functor().filter(|it| it.arity > 0 && it.name != atoms::NECK)
        else {
            continue;
        };
        let retracts = |other: &Written| {
            other.name().starts_with("retract")
                && other.args().iter().any(|it| it.functor() == Some(functor))
        };
        if goals.iter().any(retracts) {
            continue;
        }
        let reason = format!("this adds a fact to {functor}, and the old one stays");
        let mut propose = |advice: String, edit: Option<Edit>| {
            found.extend(Candidate::explained(
                Mistake::StaleFact,
                goal,
                &reason,
                &advice,
                edit.map(|edit| vec![edit]),
            ));
        };
        for old in goals[..at].iter().filter(|old| old.functor() == Some(functor)) {
            let meant = format!("retract({})", old.text());
            propose(
                format!("take it out as it is read, with `{meant}`"),
                old.span().map(|it| Edit::replace(it, &meant)),
            );
        }
        // The first arguments are likely to be the key, and the last the value.
        let args = fact.args();
        for keys in (0..args.len().min(4)).rev() {
            let blanks: Vec<_> = args[keys..].iter().map(|&arg| (arg, "_")).collect();
            let Some(pattern) = fact.edited(&blanks) else { continue };
            let meant = format!("retractall({pattern})");
            propose(format!("remove it first, with `{meant}`"), insert_before(goal, &meant));
        }
    }
    found
}

/// `X is X + 1`, `X = [H|X]`, or a second value for a variable that an equation gave one.
pub fn assigned_again(failed: &FailedCall) -> Option<Hint> {
    let Spot { rule, term: goal, .. } = failed.spot?;
    let [var, value] =
        goal.pair(atoms::IS).or(goal.pair(atoms::EQUALS)).filter(|[var, _]| var.is_var())?;
    failed.args().first().filter(|&&old| !failed.heap().is_var(old))?;
    let goals = rule.goals();
    let assigns = |other: &&Written| {
        let sides = other.pair(atoms::IS).or(other.pair(atoms::EQUALS));
        sides.is_some_and(|[left, _]| left.same_var(var))
    };
    let earlier = goals.iter().take_while(|other| !other.is(goal)).find(assigns);
    let bound_there = earlier.is_some_and(|earlier| {
        let bound = failed.value_at(failed.node, var).and_then(|held| failed.bound_by(var, held));
        // After `X is ...`, a goal such as `X = 0` is a test.
        let tests = goal.name() == "=" && earlier.name() == "is";
        bound.is_some_and(|(binder, _)| binder.is(*earlier)) && !tests
    });
    // `0 is X mod 2` and `N is N // 1` test, but `N is N + 1` can only be meant to assign.
    let updates =
        value.mentions(var) && matches!(value.name(), "+" | "-" | "*" | "/" | "//" | "[|]");
    (updates || bound_there || goal.name() == "=" && value.mentions(var)).then_some(())?;
    Hint::at_term(goal, reassigned(rule)).or_else(|| {
        let name = rule.fresh_name(var.text());
        let meant = format!("{name} {} {}", goal.name(), value.edited(&[])?);
        Some(Hint::new(format!(
            "a variable never changes its value: give the new one a name, `{meant}`, and use `{name}` from there on"
        )))
    })
}

/// `append(L, [X], L)`, as if that changed `L`.
pub fn appended_in_place(failed: &FailedCall) -> Option<Hint> {
    let Spot { rule, term: goal, .. } = failed.spot.filter(|_| failed.name() == "append")?;
    let [front, back, whole] = goal.args()[..] else { return None };
    (whole.same_var(front) || whole.same_var(back)).then_some(())?;
    let (name, from) = (rule.fresh_name(whole.text()), whole.span()?);
    let mut edits = rename(rule.body, whole, &name);
    edits.retain(|edit| edit.span >= from);
    let meant = goal.edited(&[(whole, &name)])?;
    let text = format!(
        "a variable never changes its value: give the new list a name, `{meant}`, and use `{name}` from there on"
    );
    let is_used = edits.len() > 1;
    Some(Hint::new(text).by(edits.into_iter().filter(|_| is_used)))
}
