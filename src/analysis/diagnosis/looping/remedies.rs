//! Hints and proposed fixes for each kind of loop.

use super::repetition::{DataCycle, data_cycle, effects};
use super::{MARKED_CALLS, Recursion};
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::{FailedCall, failed_steps, with_failed_call};
use crate::analysis::mistakes::{self, Hint, Mistake, at_goal, in_clause, tabled, with_visited};
use crate::analysis::source::rewrite::move_goal;
use crate::analysis::source::{Rule, Written};
use crate::term::chars::ellipsis;
use crate::tree::{NodeId, Run};

const NAMED_VALUES: usize = 12;
/// The depth of the call whose unmatched heads are examined to see why a recursion misses its base
/// case.
const SAMPLED_CALL: usize = 100;

pub(super) fn of_repetition(
    run: &mut Run,
    recursion: &Recursion,
    pair: [NodeId; 2],
    account: &mut Account,
) {
    let hint = with_failed_call(run, pair[1], &[], |it| {
        mistakes::unused_step(it).or_else(|| left_recursion(it))
    });
    match hint {
        Some(hint) => hint.add_to(account),
        None => _ = name_cycle(run, recursion, account),
    }
    // Tabling would also suppress what the loop prints or asserts.
    let late = recursion
        .calls
        .last_chunk::<MARKED_CALLS>()
        .map_or(pair, |calls| [calls[0], calls[MARKED_CALLS - 1]]);
    let is_pure = effects(run, late).last.is_none();
    with_failed_call(run, pair[1], &[], |failed| {
        if account.report.help.is_empty() {
            mistakes::missing_case(failed).into_iter().for_each(|hint| hint.add_to(account));
        }
        if account.report.help.is_empty()
            && failed.args().iter().any(|&arg| failed.heap().is_var(arg))
        {
            account.guess("with unbound arguments, a recursion has nothing to shrink: bind them before this call");
        }
        let rules = Rule::all_of(failed.machine, failed.functor);
        let can_answer = rules.iter().any(|&rule| !mistakes::always_recurs(rule));
        account
            .report
            .proposals
            .extend(rules.first().copied().filter(|_| is_pure && can_answer).and_then(tabled));
    });
}

pub(super) fn of_descent(run: &mut Run, recursion: &Recursion, account: &mut Account) {
    let calls = &recursion.calls;
    let (sample, deep) = (calls[calls.len().min(SAMPLED_CALL) - 1], calls[calls.len() - 1]);
    let steps = failed_steps(run.tree(), sample);
    let hint = with_failed_call(run, deep, &[], mistakes::missing_guard).or_else(|| {
        with_failed_call(run, sample, &steps, |it| {
            mistakes::behind_a_loop(it).or_else(|| left_recursion(it))
        })
    });
    match hint {
        Some(hint) => hint.add_to(account),
        None if name_cycle(run, recursion, account) => {}
        None => account.guess("each call must come nearer to a base case"),
    }
    // If a base case matches and backtracking then goes past it, the recursive clause needs a
    // guard.
    let tree = run.tree();
    let had_another_way =
        |&call: &NodeId| tree.children_reversed(call).count() > failed_steps(tree, call).len() + 1;
    if recursion.with_entry.iter().take(SAMPLED_CALL).any(had_another_way) {
        with_failed_call(run, deep, &[], |failed| {
            let guards = failed
                .spot
                .and_then(|spot| Hint::merged(in_clause(spot.rule, &[Mistake::MissingGuard])));
            guards.into_iter().for_each(|hint| hint.propose_to(account));
        });
    }
}

pub(super) fn of_generator(failed: &FailedCall, account: &mut Account) {
    if failed.args().is_empty() {
        return account
            .guess("the goals after it must succeed some time, or the search comes back for ever");
    }
    let mut hint = Hint::new(
        "with unbound arguments, a goal may have answers without end: bind them first, or give it a bound",
    );
    if let Some((goals, at)) = failed.spot.and_then(|spot| spot.rule.conjunction_of(spot.term)) {
        let share = |one: Written, other: Written| {
            one.distinct_variables().into_iter().any(|var| other.mentions(var))
        };
        // Move it only after a goal that can bind its arguments. Any other goal would just keep it
        // from running.
        let may_bind = |&to: &usize| {
            goals[..=at].iter().any(|&link| share(link, goals[at]) && share(link, goals[to]))
        };
        let is_passable =
            |goal: Written| !goal.is_cut() && !matches!(goal.name(), "fail" | "false");
        for to in (at + 1..goals.len()).take_while(|&to| is_passable(goals[to])).filter(may_bind) {
            let (goal, later) = (goals[at].quoted(), goals[to].quoted());
            let text = format!(
                "{goal} has answers without end while its arguments are unbound: put it after {later}"
            );
            hint = hint.or(text, move_goal(&goals, at, to).unwrap_or_default());
        }
    }
    hint.add_to(account);
}

/// Reports a cycle in the data that a recursion follows, and marks the facts that form it. Returns
/// whether there is one.
fn name_cycle(run: &mut Run, recursion: &Recursion, account: &mut Account) -> bool {
    let cycle = data_cycle(run, &recursion.with_entry);
    let first_round = recursion.calls.first_chunk().copied();
    let Some([from, to]) = cycle.as_ref().map(|it| it.calls).or(first_round) else { return false };
    let (tree, program) = (run.tree(), &run.machine.program);
    let used =
        tree.ancestors(to).take_while(|&id| id > from).filter_map(|id| tree.node(id).clause());
    let used =
        used.filter(|&id| program.clause(id).number.is_some()).map(|id| Rule::of(&run.machine, id));
    let mut facts: Vec<_> =
        used.filter(|rule| rule.goals().is_empty() && rule.variables().next().is_none()).collect();
    facts.reverse();
    let named = match (cycle, &facts[..]) {
        (Some(DataCycle { mut values, position, .. }), _) => {
            let step = recursion.calls.first().and_then(|&call| rule_around(run, call, recursion));
            account.report.proposals.extend(step.and_then(|rule| with_visited(rule, position)));
            if values.len() > NAMED_VALUES {
                values.splice(NAMED_VALUES - 2..values.len() - 1, [ellipsis().into()]);
            }
            values.join(" -> ")
        }
        // One value leads to itself.
        (None, [Rule { head: Some(head), .. }]) if leads_to_itself(&head.args()) => head.quoted(),
        _ => return false,
    };
    account.note(format!("the search goes round a cycle in the data: {named}"));
    let shown = if facts.len() > 2 * MARKED_CALLS { &facts[facts.len() - 1..] } else { &facts[..] };
    for (at, fact) in shown.iter().enumerate() {
        let label =
            if at + 1 == shown.len() { "this closes the cycle" } else { "part of the cycle" };
        account.mark(fact.head.and_then(|head| head.span()), label);
    }
    account.guess("keep a list of what the search has visited, and do not go there again");
    true
}

/// The rule that makes a call, if it is one of the recursive predicate's own.
fn rule_around<'a>(run: &'a Run, call: NodeId, recursion: &Recursion) -> Option<Rule<'a>> {
    let clause = run.machine.program.goal(run.calls().goal_at(call).pc).clause?;
    let rule = Rule::of(&run.machine, clause);
    (rule.head?.functor() == recursion.cycle.first().copied()).then_some(rule)
}

fn leads_to_itself(args: &[Written]) -> bool {
    args.iter()
        .enumerate()
        .any(|(at, arg)| args[..at].iter().any(|other| other.text() == arg.text()))
}

/// The hint for a rule that calls itself before it does anything else.
fn left_recursion(failed: &FailedCall) -> Option<Hint> {
    let spot = failed.spot?;
    let head = spot.rule.head.filter(|head| head.functor() == Some(failed.functor))?;
    let mut pairs = head.args().into_iter().zip(spot.term.args());
    let shrinks = pairs.any(|(own, arg)| !own.is_var() && own.mentions(arg));
    let goals = spot.rule.goals();
    (!shrinks && goals.first()?.is(spot.term)).then_some(())?;
    let known = at_goal(spot, &[Mistake::LeftRecursion]);
    let text = match goals.get(1).and_then(|next| next.functor()) {
        _ if spot.term.in_grammar_rule() => {
            "this rule is left-recursive: it calls itself before it reads anything; make it read something first"
        }
        None => {
            "this rule only calls itself: keep the facts under another name, and have the rule call those"
        }
        // A built-in needs what the recursive call gives, so it is unlikely to go first.
        Some(next) if Rule::all_of(failed.machine, next).is_empty() => {
            "this rule calls itself before it does anything else, so nothing bounds the recursion: count towards a base case, or generate with `between/3`"
        }
        Some(_) if known.is_some() => return known,
        Some(_) => {
            "this rule is left-recursive: let its first goal take one step, by a predicate of another name that holds the facts"
        }
    };
    Some(known.map_or_else(|| Hint::new(text), |hint| hint.saying(text)))
}
