//! Chooses which failure to explain when a search has ended with no answer.

use rustc_hash::FxHashSet;

use super::failed_test::failed_test;
use super::failures::{Failure, survey};
use super::unmatched::{mark_head, no_matching_clause};
use crate::analysis::check::first_suspect;
use crate::analysis::clash::ill_typed;
use crate::analysis::constraints::explain_conflict;
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::{failed_steps, with_failed_call};
use crate::analysis::explain::miss::Miss;
use crate::analysis::mistakes;
use crate::report::{ReportKind, counted};
use crate::term::{Functor, Term};
use crate::tree::{NodeId, Run, Tree};

pub fn explain(run: &mut Run) -> (Account, NodeId) {
    let (mut account, node) = most_relevant_failure(run);
    mark_suspect(run, &mut account);
    (account, node)
}

/// Marks a clause that the run tried and that `check` warns about, unless the report is already
/// about it.
fn mark_suspect(run: &Run, account: &mut Account) {
    let (program, tree) = (&run.machine.program, run.tree());
    let is_live = |id| tree.parent(id).is_some_and(|call| tree.node(call).is_live());
    let steps = tree.nodes_from(Tree::ROOT).filter(|&(id, _)| is_live(id));
    let tried: FxHashSet<_> = steps.filter_map(|(_, node)| node.clause()).collect();
    let mut tried: Vec<_> =
        tried.into_iter().filter(|&id| program.clause(id).number.is_some()).collect();
    tried.sort();
    let Some((clause, warning)) = first_suspect(program, &tried) else { return };
    let whole = program.clause(clause).span;
    let mut shown = account.report.span().into_iter().chain(account.related.first().copied());
    if shown.any(|span| whole.is_some_and(|whole| whole.contains(span))) {
        return;
    }
    account.mark(warning.span(), "this may be the cause");
    account.related.splice(..0, warning.span());
    let Some(line) = warning.span().map(|span| program.sources.line(span)) else { return };
    let help = warning.help.first().map_or(String::new(), |help| format!("; {help}"));
    account.report.proposals.extend(warning.proposals);
    account.note(format!("`check` warns of line {line}: {}{help}", warning.message));
}

fn most_relevant_failure(run: &mut Run) -> (Account, NodeId) {
    let found = run.inspect(Tree::ROOT, survey);
    let [first, first_relevant] = found.ill_typed;
    if let Some(call) = first_relevant.or(first.filter(|call| !is_constructor_test(run, call.node)))
    {
        let steps = failed_steps(run.tree(), call.node);
        let mut account = with_failed_call(run, call.node, &steps, |failed| {
            ill_typed(failed, ReportKind::IllTypedCall)
        });
        if account.report.help.is_empty() {
            hint_from_caller(run, call.node, &mut account, false);
        }
        return (account, steps.first().copied().unwrap_or(call.node));
    }
    // A call that no head matches is only a guard if the search later got further without it.
    let overtaken = |call: &Failure| {
        found.test.is_some_and(|test| {
            let further = test.node > call.node && test.progress > call.progress;
            call.routine && !test.routine || further && call.routine == test.routine
        })
    };
    let unmatched = found.unmatched.filter(|call| !overtaken(call));
    let chosen = unmatched.or(found.test);
    let chosen = match found.explicit {
        Some(fail)
            if chosen.is_none_or(|other| other.routine || fail.progress > other.progress) =>
        {
            Some(fail)
        }
        _ => chosen,
    };
    let Some(Failure { node: call, ties, .. }) = chosen else {
        return (Account::new(ReportKind::FailedTest, "the query has no answer"), Tree::ROOT);
    };
    let steps = failed_steps(run.tree(), call);
    if let Some((report, step)) =
        steps.last().and_then(|&it| Some((explain_conflict(run, it)?, it)))
    {
        return (report.into(), step);
    }
    let mut account = match unmatched.is_some_and(|unmatched| unmatched.node == call) {
        true => with_failed_call(run, call, &steps, no_matching_clause),
        false => failed_test(run, call, &steps),
    };
    if account.report.help.is_empty() {
        hint_from_control(run, call, &mut account);
    }
    if account.report.help.is_empty() {
        let show_heads = account.report.kind == ReportKind::FailedTest;
        hint_from_caller(run, call, &mut account, show_heads);
    }
    if ties > 0 {
        let others = counted(ties as usize, "other attempt");
        account.note(format!("this is as far as the search got; {others} failed just as far in"));
    }
    let lone = steps.first().filter(|_| run.tree().children_reversed(call).count() == 1);
    (account, lone.copied().unwrap_or(call))
}

/// Whether a call is wrong only because it tests which of several undeclared constructors a term
/// has, as `Tree = leaf` does. Programs do that on purpose.
fn is_constructor_test(run: &mut Run, call: NodeId) -> bool {
    let steps = failed_steps(run.tree(), call);
    with_failed_call(run, call, &steps, |failed| {
        let is_constructed = |&side: &Term| {
            failed.heap().functor(side).is_some_and(|f| f.arity > 0 && f != Functor::CONS)
        };
        let asks = |miss: &Miss| {
            !miss.refused
                && !miss.why.right.expected
                && (failed.name() == "=" || miss.sides.iter().any(is_constructed))
        };
        failed.misses.iter().all(asks)
            && !mistakes::suggest(failed, &mut Account::new(ReportKind::NoMatchingClause, ""))
    })
}

/// Looks for a cut or a conditional that made the failure of a goal final.
fn hint_from_control(run: &mut Run, call: NodeId, account: &mut Account) {
    let calls: Vec<_> = run.calls().user_calls(call).take(2).collect();
    let hint = calls.into_iter().find_map(|call| {
        with_failed_call(run, call, &[], |it| {
            mistakes::missing_else(it).or_else(|| mistakes::early_cut(it))
        })
    });
    hint.into_iter().for_each(|hint| hint.add_to(account));
}

/// Looks for a hint in the caller of a failed goal, since a head that the caller did not match may
/// be the real fault.
fn hint_from_caller(run: &mut Run, call: NodeId, account: &mut Account, show_heads: bool) {
    let tree = run.tree();
    let Some(caller) = run.calls().user_calls(call).nth(1) else { return };
    let mut steps = failed_steps(tree, caller);
    steps.retain(|&step| tree.node(step).clause().is_some());
    with_failed_call(run, caller, &steps, |failed| {
        let helped = mistakes::suggest(failed, account);
        if show_heads || helped {
            account.note(format!(
                "this happens in the call `{}`{}",
                failed.shown,
                failed.on_input()
            ));
            failed.misses.iter().take(2).for_each(|miss| mark_head(failed, account, miss));
        }
    });
}
