//! A run that did not end: a `loop` if something shows that it never would, and else a `limit`.

mod cures;
mod progress;
mod repetition;

use rustc_hash::{FxHashMap, FxHashSet};

pub use repetition::Variant;

use self::progress::{Course, course};
use self::repetition::{effects, is_certain, repetition};
use super::{CERTAIN, Diagnosis, concluded, duplicates, last_step};
use crate::analysis::explain::Account;
use crate::analysis::explain::clash::called_as;
use crate::analysis::explain::failed_call::{FailedCall, with_failed_call};
use crate::analysis::explain::source::Rule;
use crate::engine::{Limit, Stop};
use crate::term::{Functor, Span};
use crate::tree::{Call, NodeId, Run, Tree};
use crate::unify::Outcome;

/// Fewer nested calls, or fewer answers of one goal, than this are no sign of a loop.
const TELLING: usize = 200;
const MARKED_CALLS: usize = 3;

/// The calls under way at the deepest point of a branch that come from its most repeated goal.
struct Recursion {
    deepest: NodeId,
    /// How many calls are under way there, the library's too.
    depth: usize,
    /// From the outermost in.
    calls: Vec<NodeId>,
    /// The call that entered it, then the same calls.
    with_entry: Vec<NodeId>,
    /// Their predicate, then the others that it goes through.
    cycle: Vec<Functor>,
}

/// The node that the search has come to.
fn tip(run: &Run) -> NodeId {
    let tree = run.tree();
    let goes_on =
        |&id: &NodeId| tree.node(id).outcome() == Outcome::True && tree.node(id).leaf().is_none();
    tree.ancestors(last_step(tree)).find(goes_on).unwrap_or(Tree::ROOT)
}

/// The outermost goal of the search's branch that has had the most true steps, and how many.
fn widest(run: &Run) -> (usize, NodeId) {
    let tree = run.tree();
    let results = |id| {
        tree.children_reversed(id).filter(|&it| tree.node(it).outcome() == Outcome::True).count()
    };
    tree.ancestors(tip(run)).map(|id| (results(id), id)).max_by_key(|it| it.0).unwrap_or_default()
}

impl Recursion {
    fn of(run: &Run) -> Recursion {
        let (tree, all) = (run.tree(), run.calls());
        let branch: Vec<_> = tree.ancestors(tip(run)).collect();
        let (mut frames, mut deepest) = (Vec::new(), (0, Tree::ROOT));
        for &id in branch.iter().rev() {
            let frame = all.goal_at(id).frame;
            while frames.pop_if(|newer| *newer >= frame).is_some() {}
            frames.push(frame);
            deepest = deepest.max((frames.len(), id));
        }
        let (depth, deepest) = deepest;
        let is_call = |&id: &NodeId| {
            tree.children_reversed(id).any(|step| tree.node(step).clause().is_some())
        };
        let stack: Vec<_> = all.user_calls(deepest).filter(is_call).collect();
        let mut by_goal: FxHashMap<Option<Span>, Vec<NodeId>> = FxHashMap::default();
        stack.iter().rev().for_each(|&id| by_goal.entry(all.user_span(id)).or_default().push(id));
        // Goals of one cycle differ by a call at most, and the cycle closes at the one that came last.
        let most = by_goal.values().map(Vec::len).max().unwrap_or(0);
        let mut goals: Vec<_> =
            by_goal.into_values().filter(|calls| calls.len() > 1 || most == 1).collect();
        goals.sort_by_key(|calls| {
            std::cmp::Reverse((calls.len() + 1 >= most, calls.get(1).or(calls.first()).copied()))
        });
        let mut cycle: Vec<_> =
            goals.iter().filter_map(|calls| all.functor(Call(calls[0]))).collect();
        let mut seen = FxHashSet::default();
        cycle.retain(|&functor| seen.insert(functor));
        let calls = goals.into_iter().next().unwrap_or_default();
        let of_predicate = |&id: &NodeId| all.functor(Call(id)) == cycle.first().copied();
        let with_entry = stack.into_iter().rev().filter(of_predicate).collect();
        Recursion { deepest, depth, calls, with_entry, cycle }
    }
}

/// Whether a run that has not ended can never again answer, print or end.
pub fn is_endless(run: &mut Run) -> bool {
    let calls = Recursion::of(run).calls;
    is_certain(run, &calls)
}

/// The remark on a run whose answers, so far, have become the same few over and over.
pub fn endless_repeats(run: &mut Run) -> Option<Diagnosis> {
    let (instances, mut seen) = (duplicates::instances(run), FxHashSet::default());
    let last_new = instances
        .iter()
        .enumerate()
        .filter(|(_, (_, variant))| variant.as_ref().is_none_or(|it| seen.insert(it)))
        .last()?
        .0;
    (matches!(run.end(), None | Some(Stop::Limit(_))) && (last_new + 1) * 3 <= instances.len())
        .then_some(())?;
    let recursion = Recursion::of(run);
    let (mut account, node) = match repetition(run, &recursion.calls) {
        Some(pair) if effects(run, pair).has_state => return None,
        Some(pair) => {
            (repeats(run, &recursion, pair, "and so gives the same answers without end"), pair[1])
        }
        None => {
            let (_, node) = widest(run);
            (generates(run, node, tip(run))?, node)
        }
    };
    let (count, verb) = (
        crate::report::counted(seen.len(), "different answer"),
        if seen.len() == 1 { "is" } else { "are" },
    );
    account.report.notes.insert(
        0,
        format!("among the first {} answers there {verb} only {count}", instances.len()),
    );
    Some(concluded(run, account, node))
}

/// The account of a run that reached a limit or was stopped, and its step.
pub fn explain(run: &mut Run, end: &Stop) -> (Account, NodeId) {
    let (tip, recursion) = (tip(run), Recursion::of(run));
    let stopped = match end {
        Stop::Limit(limit) => format!("the run reached {limit}"),
        _ => "the run was stopped before its end".into(),
    };
    let (answers, widest) = widest(run);
    let (calls, depth) = (&recursion.calls, recursion.depth);
    let certain = is_certain(run, calls);
    let is_deep = calls.len() >= answers
        && calls.len()
            >= if matches!(end, Stop::Limit(Limit::Steps(_)) | Stop::Paused) {
                TELLING
            } else {
                12
            };
    let pair = repetition(run, calls).filter(|_| certain || calls.len() >= answers.min(TELLING));
    let found = match pair {
        Some(pair) => {
            let effects = effects(run, pair);
            // Calls that look alike may differ in what they read or assert.
            (certain || !(effects.has_state && effects.tests))
                .then(|| {
                    let mut account = repeats(
                        run,
                        &recursion,
                        pair,
                        if certain || run.calls().results(Call(pair[0])).next().is_none() {
                            "and so never ends"
                        } else {
                            "and so has answers without end"
                        },
                    );
                    let io = &run.machine.io;
                    if effects.reads_input && io.read >= io.input.len() {
                        account
                            .note("the input has ended, and each further read gives its end again");
                    }
                    (account, pair[1])
                })
                .ok_or(None)
        }
        None if is_deep => match course(run, calls, &recursion.cycle) {
            Course::Astray if !effects(run, [calls[0], calls[2]]).has_state => {
                Ok((descends(run, &recursion), calls[2]))
            }
            Course::Nearing(words, calls_needed) => {
                let per_call =
                    f64::from(calls[calls.len() - 1].0 - calls[0].0) / calls.len() as f64;
                Err(Some((words, calls_needed.map(|calls| calls * per_call))))
            }
            _ => Err(None),
        },
        None if answers >= TELLING => {
            generates(run, widest, tip).map(|it| (it, widest)).ok_or(None)
        }
        None if depth >= TELLING => {
            generates(run, recursion.deepest, tip).map(|it| (it, recursion.deepest)).ok_or(None)
        }
        None => Err(None),
    };
    match found {
        Ok((mut account, node)) => {
            let first = match (certain, end) {
                (true, Stop::Paused) => vec![format!("{CERTAIN}, so the run was stopped")],
                (true, _) => vec![stopped, CERTAIN.into()],
                (false, _) => vec![stopped],
            };
            account.report.notes.splice(..0, first);
            (account, node)
        }
        Err(progress) => {
            let is_large = matches!(end, Stop::Limit(Limit::IntegerSize(_) | Limit::TermSize));
            let node = calls.last().copied().filter(|_| !is_large).unwrap_or(tip);
            let account = with_failed_call(run, node, &[], |failed| {
                limit(failed, stopped, is_large, progress)
            });
            (account, node)
        }
    }
}

/// `progress` says how a recursion nears its end, and in how many steps it would get there.
fn limit(
    failed: &FailedCall,
    stopped: String,
    is_large: bool,
    progress: Option<(String, Option<f64>)>,
) -> Account {
    let mut account = Account::new("limit", stopped);
    match progress {
        _ if is_large => account.at(failed.span, "the result of this goal is too large"),
        Some((words, steps)) => {
            account.at(failed.span, "this recursion makes progress");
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

fn repeats(
    run: &mut Run,
    recursion: &Recursion,
    [earlier, again]: [NodeId; 2],
    outcome: &str,
) -> Account {
    let all = run.calls();
    let between = all.user_calls(again).skip(1).take_while(|&id| id > earlier);
    let between: Vec<_> = between.take(TELLING).filter_map(|id| all.user_span(id)).collect();
    let mut account = with_failed_call(run, again, &[], |failed| {
        let claim = format!("`{}` leads to the very same call again, {outcome}", failed.shown);
        let mut account = Account::new("loop", claim);
        account.at(failed.span, "this call repeats one that is still under way");
        between
            .iter()
            .take(MARKED_CALLS)
            .for_each(|&span| account.mark(Some(span), "by way of this call"));
        account
    });
    cures::of_repetition(run, recursion, [earlier, again], &mut account);
    account
}

fn descends(run: &mut Run, recursion: &Recursion) -> Account {
    let calls = &recursion.calls;
    let shown = |&id: &NodeId| {
        with_failed_call(run, id, &[], |it| format!("`{}`{}", it.shown, it.on_input()))
    };
    let first: Vec<_> = calls.iter().take(MARKED_CALLS).map(shown).collect();
    let mut account = with_failed_call(run, calls[calls.len() - 1], &[], |failed| {
        let (name, depth) = (failed.indicator(), round_down(calls.len()));
        let claim =
            format!("the recursion of {name} is over {depth} calls deep, with no end in sight");
        let mut account = Account::new("loop", claim);
        account.at(failed.span, "the recursive call");
        account.note(format!("the calls go {}, and so on", first.join(", ")));
        let bases = Rule::all_of(failed.machine, failed.functor)
            .into_iter()
            .filter(|rule| !rule.is_recursive());
        bases.take(2).for_each(|rule| account.relate(rule.head.and_then(|head| head.span())));
        account
    });
    cures::of_descent(run, recursion, &mut account);
    account
}

/// A count to its first digit, since the record of a loop is only its beginning.
fn round_down(count: usize) -> usize {
    let unit = 10usize.pow((count - 1).max(1).ilog10());
    (count - 1) / unit * unit
}

/// The account of a built-in or a library goal with answers without end, unless its arguments bound it.
fn generates(run: &mut Run, node: NodeId, tip: NodeId) -> Option<Account> {
    let effects = effects(run, [node, tip]);
    with_failed_call(run, node, &[], |failed| {
        let heap = failed.heap();
        let is_large = |&arg: &_| {
            let is_long = heap.list_items(arg).0.len() >= TELLING / 2;
            is_long
                || heap.number_of(arg).is_some_and(|it| {
                    (TELLING as f64 / 2.0..f64::INFINITY).contains(&it.to_float().abs())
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
            "loop",
            format!("`{goal}` goes on and on, and the query gets no further with it"),
        );
        account.at(failed.span, "the search keeps coming back to this goal");
        cures::of_generator(failed, &mut account);
        Some(account)
    })
}
