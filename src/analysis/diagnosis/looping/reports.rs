//! The report for each kind of non-termination.

use super::repetition::effects;
use super::{LOOP_THRESHOLD, MARKED_CALLS, Recursion, remedies};
use crate::analysis::clash::called_as;
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::{FailedCall, with_failed_call};
use crate::analysis::source::Rule;
use crate::report::ReportKind;
use crate::tree::{NodeId, Run};

/// A description of a recursion's progress, and an estimate of the steps that it needs.
pub(super) struct Progress {
    pub words: String,
    pub steps: Option<f64>,
}

pub(super) fn limit(
    failed: &FailedCall,
    stopped: String,
    is_large: bool,
    progress: Option<Progress>,
) -> Account {
    let mut account = Account::new(ReportKind::Limit, stopped);
    match progress {
        _ if is_large => account.at(failed.span, "the result of this goal is too large"),
        Some(Progress { words, steps }) => {
            account.at(failed.span, "this recursion makes progress");
            account.makes_progress = true;
            account.note(words);
            let limit = failed.machine.settings.max_steps as f64;
            let estimate = steps.filter(|&steps| steps > limit && steps < 1e15);
            let estimate = estimate
                .map(|steps| format!(": at this rate, over {} steps", round_down(steps as usize)));
            account.help(format!("it only needs a higher limit{}", estimate.unwrap_or_default()));
        }
        None => {
            let label = Some(called_as(failed)).filter(|text| !text.is_empty());
            account.at(failed.span, label.unwrap_or_else(|| "it was busy here".into()));
            account.note("nothing in the run shows a loop");
            account.guess("the search is only large: raise the limit, or test earlier so that it has less to try");
        }
    }
    account
}

pub(super) fn repeats(
    run: &mut Run,
    recursion: &Recursion,
    [earlier, again]: [NodeId; 2],
    outcome: &str,
) -> Account {
    let all = run.calls();
    let between = all.user_calls(again).skip(1).take_while(|&id| id > earlier);
    let between: Vec<_> = between.take(LOOP_THRESHOLD).filter_map(|id| all.user_span(id)).collect();
    let mut account = with_failed_call(run, again, &[], |failed| {
        let claim = format!("`{}` leads to the very same call again, {outcome}", failed.shown);
        let mut account = Account::new(ReportKind::Loop, claim);
        account.at(failed.span, "this call repeats one that is still under way");
        between
            .iter()
            .take(MARKED_CALLS)
            .for_each(|&span| account.mark(Some(span), "by way of this call"));
        account
    });
    remedies::of_repetition(run, recursion, [earlier, again], &mut account);
    account
}

pub(super) fn descends(run: &mut Run, recursion: &Recursion) -> Account {
    let calls = &recursion.calls;
    let shown = |&id: &NodeId| {
        with_failed_call(run, id, &[], |it| format!("`{}`{}", it.shown, it.on_input()))
    };
    let first: Vec<_> = calls.iter().take(MARKED_CALLS).map(shown).collect();
    let mut account = with_failed_call(run, calls[calls.len() - 1], &[], |failed| {
        let (name, depth) = (failed.indicator(), round_down(calls.len()));
        let claim =
            format!("the recursion of {name} is over {depth} calls deep, with no end in sight");
        let mut account = Account::new(ReportKind::Loop, claim);
        account.at(failed.span, "the recursive call");
        account.note(format!("the calls go {}, and so on", first.join(", ")));
        let bases = Rule::all_of(failed.machine, failed.functor)
            .into_iter()
            .filter(|rule| !rule.is_recursive());
        bases.take(2).for_each(|rule| account.relate(rule.head.and_then(|head| head.span())));
        account
    });
    remedies::of_descent(run, recursion, &mut account);
    account
}

/// A round number below `count`, with one significant digit, since only the start of a loop is
/// recorded.
fn round_down(count: usize) -> usize {
    let unit = 10usize.pow((count - 1).max(1).ilog10());
    (count - 1) / unit * unit
}

/// The report on a built-in or library goal that generates answers endlessly; `None` if its
/// arguments bound it.
pub(super) fn generates(run: &mut Run, node: NodeId, tip: NodeId) -> Option<Account> {
    let effects = effects(run, [node, tip]);
    with_failed_call(run, node, &[], |failed| {
        let heap = failed.heap();
        let is_large = |&arg: &_| {
            let is_long = heap.list_items(arg).0.len() >= LOOP_THRESHOLD / 2;
            is_long
                || heap.number_of(arg).is_some_and(|it| {
                    (LOOP_THRESHOLD as f64 / 2.0..f64::INFINITY).contains(&it.to_float().abs())
                })
        };
        let is_bounded = match (failed.name(), failed.args()) {
            ("between", &[_, high, _]) => heap.number_of(high).is_some(),
            ("repeat", []) => effects.has_state,
            ("length", _) => false,
            (_, args) => {
                args.iter().any(is_large)
                    || effects.has_state
                    || !Rule::all_of(failed.machine, failed.functor).is_empty()
            }
        };
        (!is_bounded).then_some(())?;
        let written = failed.spot.and_then(|spot| spot.term.edited(&[]));
        let goal = written.unwrap_or_else(|| failed.shown.clone());
        let mut account = Account::new(
            ReportKind::Loop,
            format!("`{goal}` goes on and on, and the query gets no further with it"),
        );
        account.at(failed.span, "the search keeps coming back to this goal");
        remedies::of_generator(failed, &mut account);
        Some(account)
    })
}
