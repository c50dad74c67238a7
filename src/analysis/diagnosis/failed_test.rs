//! `failed_test`: a built-in, or a predicate of the library, that failed.

use super::failures::{follows_cut, is_fail};
use crate::analysis::clash::called_as;
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::{FailedCall, same_value, with_failed_call};
use crate::analysis::explain::words::predicate_name;
use crate::analysis::mistakes::{self, Hint, MissingKey, Mistake};
use crate::analysis::source::rewrite::clause_after;
use crate::analysis::source::{Rule, Written};
use crate::engine::{By, WhyKind};
use crate::report::ReportKind;
use crate::term::{atoms, quote_atom};
use crate::tree::{NodeId, Run};
use crate::unify::Outcome;

const MAX_INNER_STEPS: usize = 4096;

pub fn failed_test(run: &mut Run, call: NodeId, steps: &[NodeId]) -> Account {
    // Leave out the heads of a library predicate: like a built-in's code, they mean nothing to the
    // user.
    let steps: Vec<_> =
        steps.iter().copied().filter(|&id| run.tree().node(id).clause().is_none()).collect();
    let mut account = with_failed_call(run, call, &steps, |failed| {
        let mut account = Account::new(ReportKind::FailedTest, test_claim(failed));
        let reads = failed.terminals().is_some();
        account.at(failed.span, if reads { String::new() } else { called_as(failed) });
        MissingKey::of(failed).inspect(|missing| missing.describe(failed, &mut account));
        failed.mark_values(&mut account);
        if let Some(var) = failed.machine.woken_by(failed.calls().goal_at(failed.node)) {
            account.note(format!(
                "this goal had been waiting, and was woken by the value `{}`",
                failed.machine.shown(var)
            ));
        }
        if !mistakes::suggest(failed, &mut account) {
            advise_on_test(failed, &mut account);
        }
        account
    });
    if run.selected_predicate(call).is_some_and(|it| matches!(it.name.name(), "\\+" | "forall")) {
        mark_inner_search(run, call, &mut account);
    }
    account
}

fn test_claim(failed: &FailedCall) -> String {
    let (machine, shown) = (failed.machine, &failed.shown);
    let arg = |at: usize| machine.shown(failed.args()[at]);
    if let Some(claim) = failed.unread() {
        return claim;
    }
    if let Some(missing) = MissingKey::of(failed) {
        return format!("`{shown}` fails: {}", missing.claim(failed));
    }
    match (failed.name(), failed.args(), failed.misses.first()) {
        ("is", [result, _], Some(miss)) if same_value(failed.heap(), *result, miss.sides[0]) => {
            format!(
                "`{shown}` fails: the right side comes to {}, not {}",
                miss.why.right.text,
                arg(0)
            )
        }
        (_, _, Some(miss)) if miss.why.kind == WhyKind::TermNests => {
            format!("`{shown}` fails: {} cannot be a part of itself", miss.why.left.text)
        }
        ("=" | "==", [_, _], Some(miss)) if !miss.why.right.expected => {
            format!("`{shown}` fails: {} is not {}", miss.why.left.text, miss.why.right.text)
        }
        (_, _, Some(miss)) if miss.why.kind == WhyKind::TermsDiffer => {
            format!("`{shown}` fails: it gives {}, not {}", miss.why.right.text, miss.why.left.text)
        }
        ("\\+" | "not", [_], _) => format!("`{shown}` fails, because `{}` succeeds", arg(0)),
        ("phrase", [_, _], _) => format!("`{}` does not match the whole of `{}`", arg(0), arg(1)),
        _ if is_fail(failed.functor) && follows_cut(machine, failed.tree, failed.node) => {
            format!("the clause has committed to `{shown}`, so its call fails")
        }
        _ if is_fail(failed.functor) => {
            format!("the search ends at `{shown}`, with nothing left to try")
        }
        _ if predicate_name(&machine.program, failed.functor).starts_with('`') => {
            format!("the test `{shown}` fails")
        }
        _ => format!("`{shown}` fails"),
    }
}

/// Advice on the common causes of failure of particular built-ins.
fn advise_on_test(failed: &FailedCall, account: &mut Account) {
    let variables = failed.variables_at(failed.node);
    let unbound = variables
        .iter()
        .find(|(var, held)| failed.heap().is_var(*held) && !var.text().starts_with('_'));
    let Some(spot) = failed.spot else { return };
    let goals = spot.rule.goals();
    let after = |goal: &&Written| goal.span() > failed.span && !spot.term.holds(**goal);
    match (failed.name(), unbound) {
        ("\\+" | "not" | "\\=" | "==", Some(&(var, _))) => {
            let hint = mistakes::at_goal(spot, &[Mistake::EarlyTest, Mistake::NoGenerator]);
            match goals.iter().filter(after).find(|goal| goal.mentions(var)) {
                Some(later) => {
                    account.mark(later.span(), format!("{} would be bound only here", var.text()))
                }
                None if hint.is_none() => {
                    account.note(format!("`{}` is still unbound here", var.text()))
                }
                None => {}
            }
            hint.into_iter().for_each(|hint| hint.add_to(account));
        }
        _ if is_fail(failed.functor) && !follows_cut(failed.machine, failed.tree, failed.node) => {
            let Some(functor) = spot.rule.head.and_then(|head| head.functor()) else { return };
            let last =
                Rule::all_of(failed.machine, functor).last().and_then(|rule| rule.body.clause);
            if last == spot.term.clause && !spot.term.in_grammar_rule() {
                let blanks = vec!["_"; functor.arity as usize].join(", ");
                let args = if blanks.is_empty() { blanks } else { format!("({blanks})") };
                let name = quote_atom(functor.name);
                let clause = format!("{name}{args}.");
                let text = format!(
                    "for a loop driven by `fail` to succeed in the end, add a last clause: `{clause}`"
                );
                Hint::new(text).by([clause_after(spot.rule, &clause)]).add_to(account);
            }
        }
        ("bagof" | "setof", _) => {
            let text = "fails when its goal has no answer, where findall/3 gives `[]`";
            account.note(format!("{} {text}", failed.functor));
            mistakes::at_goal(spot, &[Mistake::MissingCaret])
                .into_iter()
                .for_each(|it| it.propose_to(account));
        }
        _ => {}
    }
}

/// For `\+`, the clause that made its goal succeed; for `forall/2`, the case that does not hold.
fn mark_inner_search(run: &mut Run, call: NodeId, account: &mut Account) {
    let negates = run.selected_predicate(call).is_some_and(|functor| functor.name == atoms::NOT);
    let (calls, tree) = (run.calls(), run.tree());
    let [inner, result] = tree.children(call)[..] else { return };
    if tree.node(inner).by() != By::Inner {
        return;
    }
    let is_users = |id: &NodeId| tree.parent(*id).is_some_and(|it| calls.user_span(it).is_some());
    let steps = (inner.0..result.0).rev().map(NodeId).filter(|&id| tree.node(id).is_live());
    let mut steps = steps.take(MAX_INNER_STEPS);
    if negates {
        // On the branch that succeeded, find the steps of the goals written inside the `\+` itself.
        let Some((leaf, whole)) = steps.next().zip(calls.user_span(call)) else { return };
        let is_negated = |id: &NodeId| {
            let goal = tree.parent(*id).and_then(|it| calls.user_span(it));
            goal.is_some_and(|goal| whole.contains(goal)) && run.clause_number(*id).is_some()
        };
        let own: Vec<_> =
            tree.ancestors(leaf).take_while(|&id| id > inner).filter(is_negated).collect();
        let clauses: Vec<_> =
            own.iter().rev().filter_map(|&id| tree.node(id).clause()).take(3).collect();
        with_failed_call(run, call, &[], |failed| {
            for clause in clauses {
                account.mark(failed.head_span(clause), "it succeeds by this clause");
            }
        });
    } else if let Some(step) =
        steps.filter(is_users).find(|&id| tree.node(id).outcome() != Outcome::True)
    {
        with_failed_call(run, tree.parent(step).unwrap_or(call), &[], |failed| {
            account.mark(failed.span, format!("{} does not hold", failed.shown));
        });
    }
}
