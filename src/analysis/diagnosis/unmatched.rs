//! `no_matching_clause`: why each of the nearest heads does not match a call.

use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::explain::miss::Miss;
use crate::analysis::mistakes::{self, MissingKey};
use crate::analysis::source::Rule;
use crate::engine::{By, WhyKind};
use crate::report::{ReportKind, counted};
use crate::term::Term;

/// Only the closest heads are shown, so that a large predicate does not flood the report.
const MAX_HEADS: usize = 4;

pub fn no_matching_clause(failed: &FailedCall) -> Account {
    let pred = failed
        .machine
        .program
        .find_at(failed.functor, failed.goal.origin())
        .map(|id| failed.machine.program.predicate(id));
    let steps = failed.tree.children(failed.node);
    let claim = match steps.first().map(|&step| failed.tree.node(step).by()) {
        Some(By::NoClauses) => {
            format!("{} has no clauses when `{}` is called", failed.indicator(), failed.shown)
        }
        _ => format!(
            "no clause of {} matches `{}`{}",
            failed.indicator(),
            failed.shown,
            failed.on_input()
        ),
    };
    let mut account = Account::new(ReportKind::NoMatchingClause, claim);
    account.at(failed.span, "no head matches this call");
    let placed = |miss: &&Miss| miss.clause.and_then(|id| failed.head_span(id)).is_some();
    let mut heads = failed.misses.iter().filter(placed).take(MAX_HEADS);
    heads.by_ref().take(1).for_each(|miss| mark_head(failed, &mut account, miss));
    if let Some(miss) = failed.misses.first()
        && let Some((var, held)) = failed.carrier(failed.node, miss.sides[0])
    {
        failed.mark_way(&mut account, var, held, miss.sides[0]);
    }
    heads.for_each(|miss| mark_head(failed, &mut account, miss));
    let total = pred.map_or(0, |pred| pred.clause_count());
    if pred.is_some_and(|pred| pred.dynamic) {
        account.note(format!(
            "{} is dynamic: its clauses are those asserted, and not retracted, so far",
            failed.functor
        ));
    } else if total > MAX_HEADS {
        account.note(format!(
            "{} of its {total} clauses are shown",
            MAX_HEADS.min(failed.misses.len())
        ));
    }
    MissingKey::of(failed).inspect(|missing| missing.describe(failed, &mut account));
    mistakes::suggest(failed, &mut account);
    account
}

/// Says at a head why the call does not match it.
pub fn mark_head(failed: &FailedCall, account: &mut Account, miss: &Miss) {
    let Some(clause) = miss.clause else { return };
    let (head, why) = (failed.head_span(clause), &miss.why);
    let position = failed.position_of(miss.sides[0]);
    let pattern =
        position.and_then(|at| Rule::of(failed.machine, clause).head?.args().get(at).copied());
    let inside = |span| head.zip(span).is_some_and(|(head, span)| head.contains(span));
    if let Some((pattern, at)) = pattern.zip(position).filter(|(pattern, _)| pattern.is_list()) {
        let (items, end) = pattern.elements();
        let (given, given_end) = failed.heap().list_items(failed.args()[at]);
        let too_long = end.is_nil() && given.len() > items.len();
        if too_long || given_end.same(Term::NIL) && given.len() < items.len() {
            let wanted = match (items.len(), end.is_nil()) {
                (0, _) => "only the empty list".into(),
                (count, true) => format!("exactly {}", counted(count, "element")),
                (count, false) => format!("at least {}", counted(count, "element")),
            };
            let text = format!("takes {wanted}, not {}", failed.machine.shown(failed.args()[at]));
            return account.mark(pattern.span().filter(|&it| inside(Some(it))).or(head), text);
        }
    }
    let (given, own) = (&why.left, &why.right);
    let place = failed.span_of(miss.sides[1]).filter(|&span| inside(Some(span)));
    let text = match why.kind {
        WhyKind::TermsDiffer if place.is_none() => {
            format!("needs {} and {} to be the same", given.text, own.text)
        }
        WhyKind::TermsDiffer if miss.sides[1].same(Term::NIL) => {
            format!("this list ends where the call's goes on with {}", given.text)
        }
        WhyKind::TermsDiffer => format!("{} is not {}", own.text, given.text),
        WhyKind::TypesDiffer if !own.expected => {
            format!("{} : {} is not {} : {}", own.text, own.ty, given.text, given.ty)
        }
        _ => why.brief(),
    };
    account.mark(place.or(head), text);
}
