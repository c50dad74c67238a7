//! The warnings `reassigned` and `unbound_variable`: a variable is used as in other languages.

use crate::analysis::mistakes::{Mistake, known_mistakes};
use crate::analysis::source::rewrite::move_goal;
use crate::analysis::source::{Rule, Written};
use crate::engine::Machine;
use crate::program::{ClauseId, is_comparison};
use crate::report::{Report, ReportKind};
use crate::term::{View, atoms};

/// Each goal is compared with all the others, so a longer body is passed over.
const MOST_GOALS: usize = 64;

pub fn warning(machine: &Machine, clause: ClauseId) -> Option<Report> {
    let rule = Rule::of(machine, clause);
    let goals = Some(rule.body.conjuncts()).filter(|goals| goals.len() <= MOST_GOALS)?;
    let mut nested = rule.conjunctions().into_iter().flatten().take(MOST_GOALS);
    nested
        .find_map(|goal| reassigned(machine, clause, goal))
        .or_else(|| (0..goals.len()).find_map(|at| unbound(rule, &goals, at)))
}

/// `N is N + 1`, which no number satisfies.
fn reassigned(machine: &Machine, clause: ClauseId, goal: Written) -> Option<Report> {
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
    let mut report = super::warning(ReportKind::Reassigned, message)
        .at(goal.span(), format!("this compares `{}` with another number", var.text()));
    report.add_guess("give the new value a variable of its own");
    let known = known_mistakes(machine, clause).into_iter();
    let mut fixes =
        known.filter(|it| it.kind == Mistake::Reassigned && Some(it.place) == goal.span());
    // Of several fixes, the text alone does not show which is meant.
    report.proposals.extend(fixes.next().filter(|_| fixes.next().is_none()).map(|it| it.fix));
    Some(report)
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
    let advice = format!("move {} after {}", goal.quoted(), goals[to].quoted());
    Some(super::with_fix(report, advice, move_goal(goals, at, to).unwrap_or_default()))
}
