//! The warnings `reassigned` and `unbound_variable`: a variable is used as in other languages.

use crate::analysis::mistakes::{Hint, Mistake, in_clause, too_early};
use crate::analysis::source::{Rule, Written};
use crate::program::is_comparison;
use crate::report::{Report, ReportKind};
use crate::term::{View, atoms};

/// Each goal is compared with all the others, so a longer body is passed over.
const MOST_GOALS: usize = 64;

pub fn warning(rule: Rule) -> Option<Report> {
    let goals = Some(rule.body.conjuncts()).filter(|goals| goals.len() <= MOST_GOALS)?;
    let mut nested = rule.conjunctions().into_iter().flatten().take(MOST_GOALS);
    nested
        .find_map(|goal| reassigned(rule, goal))
        .or_else(|| (0..goals.len()).find_map(|at| unbound(rule, &goals, at)))
}

/// `N is N + 1`, which no number satisfies.
fn reassigned(rule: Rule, goal: Written) -> Option<Report> {
    let [var, value] = goal.pair(atoms::IS)?;
    let operands = value.pair(atoms::PLUS).or_else(|| value.pair(atoms::MINUS))?;
    let step = match operands {
        [own, step] if own.same_var(var) => step,
        [step, own] if own.same_var(var) && value.name() == "+" => step,
        _ => return None,
    };
    (!matches!(step.view(), View::Int(0))).then_some(())?;
    let message =
        format!("a variable never changes its value, so {} cannot update it", goal.quoted());
    let report = super::warning(ReportKind::Reassigned, message)
        .at(goal.span(), format!("this compares `{}` with another number", var.text()));
    let mut fixes = in_clause(rule, &[Mistake::Reassigned]);
    fixes.retain(|it| Some(it.place) == goal.span());
    // Of several fixes, the text alone does not show which is meant.
    let only = Some(fixes).filter(|fixes| fixes.len() == 1).and_then(Hint::merged);
    Some(
        only.unwrap_or_else(|| Hint::new("give the new value a variable of its own"))
            .advising(report),
    )
}

/// A goal that needs a value, of a variable that first stands there and is bound only later.
fn unbound(rule: Rule, goals: &[Written], at: usize) -> Option<Report> {
    let (goal, functor) = (goals[at], goals[at].functor()?);
    let (needed, effect) = match (goal.name(), &goal.args()[..]) {
        ("is", &[_, value]) => (value, "so this raises an error"),
        _ if is_comparison(functor) => (goal, "so this raises an error"),
        ("\\=", [left, right]) if left.is_var() || right.is_var() => (goal, "so this always fails"),
        _ => return None,
    };
    let is_new = |&var: &Written| {
        let is_whole = functor.name.name() != "\\=" || goal.args().iter().any(|it| it.is(var));
        is_whole
            && !rule.head.into_iter().chain(goals[..at].iter().copied()).any(|it| it.mentions(var))
    };
    let vars: Vec<_> = needed.distinct_variables().into_iter().filter(is_new).collect();
    let binder = |var| Some((goals.iter().skip(at + 1).position(|it| it.mentions(var))?, var));
    let (distance, var) =
        vars.into_iter().filter_map(binder).max_by_key(|&(distance, _)| distance)?;
    let (to, message) = (at + 1 + distance, format!("`{}` has no value yet, {effect}", var.text()));
    let report = super::warning(ReportKind::UnboundVariable, message)
        .at(var.span(), "it first stands here")
        .also(goals[to].span(), "this comes too late to give it one");
    // The later goal can come first unless it needs something of the goals in between.
    let is_needed = |var: Written| goals[at + 1..to].iter().any(|it| it.mentions(var));
    let hint = too_early(goals, at, to);
    Some(
        if goals[to].distinct_variables().into_iter().any(is_needed) {
            hint.second()
        } else {
            hint
        }
        .advising(report),
    )
}
