//! Why a grammar rejects its input: the tokens that could have come where it stops, and a feature,
//! such as number, that kept it from taking the one that did.

use super::next_tokens::{Parse, Stuck};
use super::unmatched::mark_head;
use super::{Diagnosis, concluded, depends_on_state};
use crate::analysis::clash::called_as;
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::{FailedCall, with_failed_call};
use crate::analysis::run::Budget;
use crate::program::ClauseId;
use crate::report::ReportKind;
use crate::term::Term;
use crate::tree::{NodeId, Run, Tree};
use crate::unify::Outcome;

/// Only this many failed steps, the latest, are examined for a clash.
const MAX_STEPS_EXAMINED: usize = 100;

/// Adds to the diagnosis of a failure inside a grammar. Returns whether it is one.
pub fn explain_parse(run: &mut Run, diagnosis: &mut Diagnosis, budget: &Budget) -> bool {
    let kind = diagnosis.report.kind;
    let is_failure = matches!(kind, ReportKind::FailedTest | ReportKind::NoMatchingClause);
    let parse = is_failure.then(|| Parse::around(run, diagnosis.node)).flatten();
    let Some(stuck) = parse.filter(|_| !depends_on_state(run)).and_then(|it| it.stuck(budget))
    else {
        return false;
    };
    if let Some((account, step)) = feature_clash(run, &stuck, kind) {
        *diagnosis = concluded(run, account, step);
    }
    diagnosis.report.notes.splice(..0, stuck.words());
    true
}

/// The latest step at which a rule or a fact for the rejected token did not match in another argument.
fn feature_clash(run: &mut Run, stuck: &Stuck, kind: ReportKind) -> Option<(Account, NodeId)> {
    let (token, program) = (stuck.atomic_token?, &run.machine.program);
    let mentions_token = |id: ClauseId| {
        let clause = program.clause(id);
        let mut parts =
            [clause.head, clause.body].into_iter().flat_map(|it| program.templates.subterms(it));
        clause.number.is_some() && parts.any(|part| part.same(token))
    };
    let steps = run.tree().nodes_from(Tree::ROOT).rev().filter(|(_, node)| {
        node.is_live()
            && node.outcome() != Outcome::True
            && node.clause().is_some_and(mentions_token)
    });
    let steps: Vec<_> = steps.map(|(id, _)| id).take(MAX_STEPS_EXAMINED).collect();
    steps.into_iter().find_map(|step| {
        let call = run.tree().parent(step)?;
        let account =
            with_failed_call(run, call, &[step], |failed| clash(failed, stuck, token, kind));
        Some((account?, step))
    })
}

fn clash(failed: &FailedCall, stuck: &Stuck, token: Term, kind: ReportKind) -> Option<Account> {
    let (heap, miss) = (failed.heap(), failed.misses.first()?);
    let reads = match failed.input() {
        Some(input) if heap.list_items(input).0.len() == stuck.tokens_left => {
            failed.args().len() - 2
        }
        Some(_) => return None,
        None => failed.args().iter().position(|&arg| heap.deref(arg).same(token))?,
    };
    let [given, needed] = miss.sides;
    let position = failed.position_of(given)?;
    let is_feature = if failed.input().is_some() { position < reads } else { position != reads };
    is_feature.then_some(())?;
    let [had, wanted] = [given, needed].map(|term| failed.machine.shown(term));
    let claim =
        format!("{} goes with `{wanted}`, but here the grammar has `{had}`", stuck.found.as_ref()?);
    let mut account = Account::new(kind, claim);
    account.at(failed.span, called_as(failed));
    mark_head(failed, &mut account, miss);
    match failed.carrier(failed.node, given) {
        Some((var, held)) => failed.mark_way(&mut account, var, held, given),
        None => account.mark(failed.span_of(given), format!("{had} comes from here")),
    }
    Some(account)
}
