//! Diagnoses a run that did not end: as a `loop` if there is evidence of one, and otherwise as a
//! `limit`.

mod progress;
mod remedies;
mod repetition;
mod reports;

use rustc_hash::{FxHashMap, FxHashSet};

pub use repetition::{Variant, effects};

use self::progress::{Trend, trend};
use self::repetition::{goes_round_to_the_end, is_certain, repetition};
use self::reports::{Progress, descends, generates, limit, repeats};
use super::{Diagnosis, concluded, duplicates, last_step};
use crate::analysis::explain::Account;

use crate::analysis::explain::failed_call::with_failed_call;

use crate::engine::{Limit, Stop};
use crate::term::{Functor, Span};
use crate::tree::{Call, NodeId, Run, Tree};
use crate::unify::Outcome;

/// The number of nested calls, or of answers of one goal, from which a loop is suspected.
const LOOP_THRESHOLD: usize = 200;
const FEW_CALLS: usize = 12;
const MARKED_CALLS: usize = 3;
/// The number of finished recursions that are passed over in the search for one that is under way.
const MAX_FINISHED: usize = 8;

/// The main recursion of a branch: the calls of the goal that is most repeated on the stack at its
/// deepest point.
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

/// The node at which the search would continue.
fn tip(run: &Run) -> NodeId {
    let tree = run.tree();
    let goes_on =
        |&id: &NodeId| tree.node(id).outcome() == Outcome::True && tree.node(id).leaf().is_none();
    tree.ancestors(last_step(tree)).find(goes_on).unwrap_or(Tree::ROOT)
}

/// The highest number of true steps of any goal on the current branch, and the outermost goal with
/// that many.
fn widest(run: &Run) -> (usize, NodeId) {
    let tree = run.tree();
    let results = |id| {
        tree.children_reversed(id).filter(|&it| tree.node(it).outcome() == Outcome::True).count()
    };
    tree.ancestors(tip(run)).map(|id| (results(id), id)).max_by_key(|it| it.0).unwrap_or_default()
}

impl Recursion {
    /// A recursion that has returned its only result so far is over, however deep it was.
    fn of(run: &Run) -> Recursion {
        let (all, tip) = (run.calls(), tip(run));
        let mut recursion = Recursion::since(run, Tree::ROOT);
        for _ in 0..MAX_FINISHED {
            let results = recursion.calls.first().map(|&first| all.results(Call(first)).take(2));
            match results.into_iter().flatten().collect::<Vec<_>>()[..] {
                [exit] if run.tree().is_under(tip, exit) => recursion = Recursion::since(run, exit),
                _ => break,
            }
        }
        recursion
    }

    /// The main recursion of the part of the branch from `start` on.
    fn since(run: &Run, start: NodeId) -> Recursion {
        let (tree, all) = (run.tree(), run.calls());
        let branch: Vec<_> = tree.ancestors(tip(run)).collect();
        let (mut frames, mut deepest) = (Vec::new(), (0, Tree::ROOT));
        for &id in branch.iter().rev() {
            let frame = all.goal_at(id).frame;
            while frames.pop_if(|newer| *newer >= frame).is_some() {}
            frames.push(frame);
            if id >= start {
                deepest = deepest.max((frames.len(), id));
            }
        }
        let (depth, deepest) = deepest;
        let is_call = |&id: &NodeId| {
            tree.children_reversed(id).any(|step| tree.node(step).clause().is_some())
        };
        let stack: Vec<_> = all.user_calls(deepest).filter(is_call).collect();
        let mut by_goal: FxHashMap<Option<Span>, Vec<NodeId>> = FxHashMap::default();
        stack.iter().rev().for_each(|&id| by_goal.entry(all.user_span(id)).or_default().push(id));
        // The goals of one cycle differ by at most one call, and the cycle closes at the goal that
        // came last.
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

/// The report on a run that reached a limit or was stopped, and the step to show.
pub fn explain(run: &mut Run, end: &Stop) -> (Account, NodeId) {
    const CERTAIN: &str = "this is certain, since nothing changes from one such call to the next";
    let recursion = Recursion::of(run);
    let stopped = match end {
        Stop::Limit(limit) => format!("the run reached {limit}"),
        _ => "the run was stopped before its end".into(),
    };
    let certain = is_certain(run, &recursion.calls);
    // Terms that grow fast reach their limit in few calls.
    let deep = if matches!(end, Stop::Limit(Limit::Steps(_)) | Stop::Paused) {
        LOOP_THRESHOLD
    } else {
        FEW_CALLS
    };
    match find_loop(run, &recursion, certain, deep) {
        Ok((mut account, node)) => {
            let first = match (certain, end) {
                (true, Stop::Paused) => vec![format!("{CERTAIN}, so the run was stopped")],
                (true, _) => vec![stopped, CERTAIN.into()],
                (false, _) => vec![stopped],
            };
            account.report.notes.splice(..0, first);
            account.is_certain_loop = certain;
            (account, node)
        }
        Err(progress) => {
            let is_large = matches!(end, Stop::Limit(Limit::IntegerSize(_) | Limit::TermSize));
            let node = recursion.calls.last().copied().filter(|_| !is_large).unwrap_or(tip(run));
            (with_failed_call(run, node, &[], |it| limit(it, stopped, is_large, progress)), node)
        }
    }
}

/// The report on a run's loop, or else the progress that it shows, if any. A recursion of fewer
/// than `deep` calls is not examined for its trend.
fn find_loop(
    run: &mut Run,
    recursion: &Recursion,
    certain: bool,
    deep: usize,
) -> Result<(Account, NodeId), Option<Progress>> {
    let (calls, (answers, widest)) = (&recursion.calls, widest(run));
    if let Some(pair) =
        repetition(run, calls).filter(|_| certain || calls.len() >= answers.min(LOOP_THRESHOLD))
    {
        // Calls that look alike may differ in what they read or assert.
        let effects = effects(run, pair);
        if !certain && effects.has_state && effects.tests {
            return Err(None);
        }
        let is_silent = certain || run.calls().results(Call(pair[0])).next().is_none();
        let outcome =
            if is_silent { "and so never ends" } else { "and so has answers without end" };
        let mut account = repeats(run, recursion, pair, outcome);
        if effects.reads_input && run.machine.io.read >= run.machine.io.input.len() {
            account.note("the input has ended, and each further read gives its end again");
        }
        return Ok((account, pair[1]));
    }
    if calls.len() >= answers.max(deep) {
        let trend = match trend(run, calls, &recursion.cycle) {
            // A list of the places visited grows, but a search that goes round a cycle does not use it.
            Trend::Growing if goes_round_to_the_end(run, &recursion.with_entry) => Trend::Diverging,
            trend => trend,
        };
        return match trend {
            Trend::Diverging if !effects(run, [calls[0], calls[2]]).has_state => {
                Ok((descends(run, recursion), calls[2]))
            }
            Trend::Converging(words, calls_needed) => {
                let per_call =
                    f64::from(calls[calls.len() - 1].0 - calls[0].0) / calls.len() as f64;
                Err(Some(Progress { words, steps: calls_needed.map(|calls| calls * per_call) }))
            }
            _ => Err(None),
        };
    }
    let (node, tip) =
        (if answers >= LOOP_THRESHOLD { widest } else { recursion.deepest }, tip(run));
    let account =
        (answers.max(recursion.depth) >= LOOP_THRESHOLD).then(|| generates(run, node, tip));
    Ok((account.flatten().ok_or(None)?, node))
}
