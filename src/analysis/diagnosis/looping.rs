//! `loop`: a run that reached a limit, and the call that kept it going.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::analysis::explain::calls::{callers, goal_at, user_calls, user_span};
use crate::analysis::explain::clash::called_as;
use crate::analysis::explain::failed_call::{FailedCall, failed_steps, with_failed_call};
use crate::analysis::explain::source::Rule;
use crate::analysis::explain::{Account, hints};
use crate::engine::{Limit, Machine, Stop};
use crate::program::Style;
use crate::term::chars::ellipsis;
use crate::term::{Span, Term, atoms};
use crate::tree::{NodeId, Run, Tree};
use crate::unify::Outcome;

/// So many calls at each end of a recursion are compared, if they print in so many characters.
const COMPARED_CALLS: usize = 100;
const COMPARED_CHARS: usize = 2000;
/// Fewer nested calls, or fewer answers of one goal, than this are no sign of a loop.
const TELLING: usize = 200;

pub fn explain(run: &mut Run, last: NodeId, end: &Stop) -> (Account, NodeId) {
    let tree = run.tree();
    let goes_on =
        |&id: &NodeId| tree.node(id).outcome() == Outcome::True && tree.node(id).leaf().is_none();
    let tip = tree.ancestors(last).find(goes_on).unwrap_or(Tree::ROOT);
    let stopped = match end {
        Stop::Limit(limit) => format!("the run reached {limit}"),
        _ => "the run was stopped before its end".into(),
    };
    if matches!(end, Stop::Limit(Limit::IntegerSize(_) | Limit::TermSize)) {
        let mut account = Account::new("loop", stopped);
        with_failed_call(run, tip, &[], |failed| {
            account.at(failed.span, "the result of this goal is too large")
        });
        return (account, tip);
    }
    let (machine, deepest) = (&run.machine, deepest_call(&run.machine, tree, tip));
    let recursion = recursion(machine, tree, deepest);
    let (widest, answers) = tree
        .ancestors(tip)
        .map(|id| {
            (
                id,
                tree.children_reversed(id)
                    .filter(|&it| tree.node(it).outcome() == Outcome::True)
                    .count(),
            )
        })
        .max_by_key(|&(_, answers)| answers)
        .unwrap_or_default();
    let depth = callers(machine, tree, deepest).count();
    let repeated = repetition(run, &recursion);
    let (mut account, node) = match repeated {
        // A few calls that look alike may differ in what they read or assert.
        Some(pair) if recursion.len() >= answers.min(TELLING) => (repeats(run, pair), pair[1]),
        _ if recursion.len() >= TELLING.min(depth / 2).max(3) && recursion.len() >= answers => {
            (descends(run, &recursion), recursion[recursion.len().min(3) - 1])
        }
        _ if answers >= TELLING => (generates(run, widest), widest),
        _ if depth >= TELLING => (generates(run, deepest), deepest),
        _ => (searches(run, tip), tip),
    };
    account.report.notes.insert(0, stopped);
    (account, node)
}

/// The node of a branch at which the most calls are under way.
fn deepest_call(machine: &Machine, tree: &Tree, tip: NodeId) -> NodeId {
    let branch: Vec<_> = tree.ancestors(tip).collect();
    let (mut frames, mut deepest) = (Vec::new(), (0, Tree::ROOT));
    for &id in branch.iter().rev() {
        let frame = goal_at(machine, tree, id).frame;
        while frames.pop_if(|newer| *newer >= frame).is_some() {}
        frames.push(frame);
        deepest = deepest.max((frames.len(), id));
    }
    deepest.1
}

/// The calls under way at a node that come from the user's most repeated goal, outermost first.
fn recursion(machine: &Machine, tree: &Tree, node: NodeId) -> Vec<NodeId> {
    let mut by_goal: FxHashMap<Span, Vec<NodeId>> = FxHashMap::default();
    for id in callers(machine, tree, node) {
        let is_call = tree.children_reversed(id).any(|step| tree.node(step).clause().is_some());
        if let Some(span) = user_span(machine, tree, id).filter(|_| is_call) {
            by_goal.entry(span).or_default().push(id);
        }
    }
    // Goals of one cycle differ by a call at most, and the cycle closes at the one that came last.
    let most = by_goal.values().map(Vec::len).max().unwrap_or(0);
    let cycle = by_goal.into_values().filter(|calls| calls.len() + 1 >= most);
    let mut calls = cycle.max_by_key(|calls| calls.last().copied()).unwrap_or_default();
    calls.reverse();
    calls
}

/// Two calls of a recursion that are the same but for the names of their variables.
fn repetition(run: &mut Run, calls: &[NodeId]) -> Option<[NodeId; 2]> {
    let (early, rest) = calls.split_at(calls.len().min(COMPARED_CALLS));
    let mut seen = FxHashMap::default();
    for &call in early.iter().chain(&rest[rest.len().saturating_sub(COMPARED_CALLS)..]) {
        let text = run.inspect(call, |machine, tree| {
            let goal = machine.selected(goal_at(machine, tree, call));
            let numbers = RefCell::new(FxHashMap::default());
            let name = |var: Term| {
                let next = numbers.borrow().len();
                Some(format!("_{}", numbers.borrow_mut().entry(var.addr()).or_insert(next)))
            };
            machine.writer().names(&name).elide(COMPARED_CHARS).write(goal)
        });
        if !text.contains(ellipsis())
            && let Some(earlier) = seen.insert(text, call)
        {
            return Some([earlier, call]);
        }
    }
    None
}

fn repeats(run: &mut Run, [earlier, again]: [NodeId; 2]) -> Account {
    let goal_of = |id| user_span(&run.machine, run.tree(), id);
    let between =
        user_calls(&run.machine, run.tree(), again).skip(1).take_while(|&id| id > earlier);
    let between: Vec<_> = between.take(COMPARED_CALLS).filter_map(goal_of).collect();
    with_failed_call(run, again, &[], |failed| {
        let claim =
            format!("`{}` leads to the very same call again, and so never ends", failed.shown);
        let mut account = Account::new("loop", claim);
        account.at(failed.span, "this call repeats one that is still under way");
        between.iter().take(3).for_each(|&span| account.mark(Some(span), "by way of this call"));
        if let Some(hint) = hints::unused_step(failed) {
            hint.add_to(&mut account);
        } else if !left_recursion(failed, &mut account)
            && failed.span.is_some_and(|span| between.contains(&span))
        {
            account.help("the search goes round a cycle in the data: keep a list of what it has visited, and do not go there again");
        }
        account
    })
}

/// Gives the help for a rule that calls itself before it does anything else.
fn left_recursion(failed: &FailedCall, account: &mut Account) -> bool {
    let Some(spot) = failed.spot else { return false };
    let Some(head) = spot.rule.head.filter(|head| head.functor() == Some(failed.functor)) else {
        return false;
    };
    let shrinks = head
        .args()
        .iter()
        .zip(spot.term.args())
        .any(|(own, arg)| !own.is_var() && own.mentions(arg));
    let goals = spot.rule.goals();
    if shrinks || !goals.first().is_some_and(|first| first.is(spot.term)) {
        return false;
    }
    let grammar = spot.term.clause.map(|id| failed.machine.program.clause(id).style);
    let next = goals.get(1).filter(|_| spot.rule.body.pair(atoms::COMMA).is_some());
    account.help(match next {
        _ if grammar == Some(Style::Grammar) => {
            "this rule is left-recursive: it calls itself before it reads anything; make it read something first".into()
        }
        Some(next) if next.functor() == head.functor() => {
            "this rule is left-recursive: let its first goal take one step, by a predicate of another name that holds the facts".into()
        }
        // A built-in needs what the recursive call gives, so it cannot go first.
        Some(next) if next.functor().is_none_or(|it| Rule::all_of(failed.machine, it).is_empty()) => {
            "this rule calls itself before it does anything else, so nothing bounds the recursion: count towards a base case, or generate with `between/3`".into()
        }
        Some(next) => format!(
            "this rule is left-recursive: it calls itself before it does anything else; put the recursive call later, as in `{}, {}`",
            next.text(),
            spot.term.text()
        ),
        None => "this rule only calls itself: keep the facts under another name, and have the rule call those".into(),
    });
    true
}

fn descends(run: &mut Run, calls: &[NodeId]) -> Account {
    let first: Vec<_> = calls
        .iter()
        .take(3)
        .map(|&id| with_failed_call(run, id, &[], |it| format!("`{}`{}", it.shown, it.on_input())))
        .collect();
    let sample = calls[calls.len().min(COMPARED_CALLS) - 1];
    let deep = calls[calls.len() - 1];
    let mut account = with_failed_call(run, deep, &[], |failed| {
        let claim = format!(
            "the recursion of {} is over {} calls deep, with no end in sight",
            failed.indicator(),
            round_down(calls.len())
        );
        let mut account = Account::new("loop", claim);
        account.at(failed.span, "the recursive call");
        account.note(format!("the calls go {}, and so on", first.join(", ")));
        let bases = Rule::all_of(failed.machine, failed.functor)
            .into_iter()
            .filter(|rule| !rule.is_recursive());
        bases.take(2).for_each(|rule| account.relate(rule.head.and_then(|head| head.span())));
        hints::missing_guard(failed).into_iter().for_each(|hint| hint.add_to(&mut account));
        account
    });
    let steps = failed_steps(run.tree(), sample);
    with_failed_call(run, sample, &steps, |failed| {
        if !account.report.help.is_empty() {
            return;
        }
        if let Some(hint) = hints::behind_a_loop(failed) {
            hint.add_to(&mut account);
        } else if !left_recursion(failed, &mut account) {
            account.help("each call must come nearer to a base case; if these do, the run only needs a higher limit");
        }
    });
    account
}

/// A count to its first digit, since the record of a loop is only its beginning.
fn round_down(count: usize) -> usize {
    let unit = 10usize.pow((count - 1).max(1).ilog10());
    (count - 1) / unit * unit
}

fn generates(run: &mut Run, node: NodeId) -> Account {
    with_failed_call(run, node, &[], |failed| {
        let written = failed.spot.and_then(|spot| spot.term.edited(&[]));
        let goal = written.unwrap_or_else(|| failed.shown.clone());
        let mut account = Account::new(
            "loop",
            format!("`{goal}` goes on and on, and the query gets no answer from it"),
        );
        account.at(failed.span, "the search keeps coming back to this goal");
        account.help(match failed.args() {
 [] => "the goals after it must succeed some time, or the search comes back for ever",
 _ => "with unbound arguments, a goal may have answers without end: bind them first, or give it a bound",
});
        account
    })
}

fn searches(run: &mut Run, tip: NodeId) -> Account {
    with_failed_call(run, tip, &[], |failed| {
        let mut account =
            Account::new("loop", "the search is not over, though no call was seen to repeat");
        let label = Some(called_as(failed)).filter(|text| !text.is_empty());
        account.at(failed.span, label.unwrap_or_else(|| "it was busy here".into()));
        account.help("the search may only be large: raise the limit, or test earlier so that it has less to try");
        account
    })
}
