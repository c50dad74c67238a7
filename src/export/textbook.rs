//! The SLD tree as textbooks draw it: only the clauses that match, with the whole unifier on each
//! edge, the computed answers, the failed leaves, and the branches that a cut pruned.

use rustc_hash::{FxHashMap, FxHashSet};

use super::user_steps::{StepKind, UserStep, user_steps};
use super::{Drawing, Figure, FigureNode, Leaf, StepResult};
use crate::analysis::explore::{Reach, explore};
use crate::engine::{Alternative, By, Stop, World};
use crate::tree::{CallStatus, NodeId, Run, Tree};
use crate::unify::Outcome;

/// The most clauses of one predicate that are tried, to see which of them a cut pruned.
const MAX_PRUNED_CLAUSES: usize = 200;

enum Pending {
    Step(UserStep),
    Leaf(Box<FigureNode>),
}

/// Runs a query that has taken no step yet, and returns its SLD tree within `reach`.
pub fn textbook_tree(run: &mut Run, reach: Reach, width: usize) -> Figure {
    run.machine.folds_runs = false;
    let explored = explore(run, Reach { doomed: false, ..reach });
    let reached: FxHashSet<_> = explored.nodes.iter().copied().collect();
    let mut children = FxHashMap::<NodeId, Vec<UserStep>>::default();
    for step in user_steps(run, explored.nodes).into_iter().skip(1) {
        children.entry(step.above).or_default().push(step);
    }
    let mut nodes = Vec::new();
    let mut todo = vec![(Pending::Step(UserStep::at(run, Tree::ROOT)), None)];
    while let Some((pending, parent)) = todo.pop() {
        let node = match pending {
            Pending::Leaf(node) => *node,
            Pending::Step(step) => {
                let steps = children.remove(&step.node).unwrap_or_default();
                let is_whole =
                    run.tree().children_reversed(step.node).all(|it| reached.contains(&it));
                let below = branches(run, step.node, &steps, is_whole, width);
                let is_leaf = run.tree().node(step.node).leaf().is_some();
                let folded = !is_leaf && (below.is_empty() || !is_whole);
                todo.extend(below.into_iter().rev().map(|it| (it, Some(nodes.len()))));
                FigureNode { folded, ..resolvent(run, step, width) }
            }
        };
        nodes.push(FigureNode { parent, ..node });
    }
    Figure {
        title: run.query.text.clone(),
        nodes,
        complete: explored.complete,
        finished: run.end().is_some_and(|end| !matches!(end, Stop::Limit(_))),
        drawing: Drawing::Textbook,
        ..Figure::default()
    }
}

/// The node that a step leads to, with the step's whole unifier.
fn resolvent(run: &mut Run, step: UserStep, width: usize) -> FigureNode {
    let mut node = step.words(run, width);
    if step.node != Tree::ROOT {
        node.bindings = step.detail(run, width).terms;
    }
    if node.leaf == Some(Leaf::Success) && !node.inner {
        node.note = Some(run.answer(step.node, Some(width)).to_string());
    }
    node
}

/// What is drawn below a node, given the steps from it. `is_whole` says that they are all there.
fn branches(
    run: &mut Run,
    node: NodeId,
    steps: &[UserStep],
    is_whole: bool,
    width: usize,
) -> Vec<Pending> {
    let (mut below, mut goes_on, mut all_wrong) = (Vec::new(), false, true);
    for &step in steps {
        let taken = *run.tree().node(step.node);
        match (step.kind, taken.by()) {
            (StepKind::LibraryFailure(outcome), by) if by != By::Raise => {
                all_wrong &= outcome == Outcome::Wrong;
            }
            (_, By::Pruned(_)) => below.extend(pruned(run, step, width)),
            (_, by) if by == By::Raise || taken.outcome() == Outcome::True => {
                goes_on |= by != By::Inner;
                below.push(Pending::Step(step));
            }
            _ => all_wrong &= taken.outcome() == Outcome::Wrong,
        }
    }
    let calls = run.calls();
    let was_cut = calls.at(node).is_some_and(|call| calls.status(call) == CallStatus::Cut);
    if was_cut && run.tree().enters_library(node) {
        let via = run.selected_name(node);
        below.push(Pending::Leaf(FigureNode { via, cut: true, ..FigureNode::default() }.into()));
    }
    let has_failed = steps.iter().any(|step| run.tree().node(step.node).outcome() != Outcome::True);
    if !goes_on && has_failed && is_whole {
        let (leaf, outcome) = match all_wrong {
            true => (Leaf::Wrong, StepResult::Wrong),
            false => (Leaf::False, StepResult::False),
        };
        let inner = run.tree().node(node).is_inner();
        let failed = FigureNode { leaf: Some(leaf), outcome, inner, ..FigureNode::default() };
        below.push(Pending::Leaf(failed.into()));
    }
    below
}

/// The branches that a cut removed. Of clauses, only those whose heads match are branches.
fn pruned(run: &mut Run, mark: UserStep, width: usize) -> Vec<Pending> {
    let By::Pruned(Some(first)) = run.tree().node(mark.node).by() else {
        return vec![Pending::Leaf(mark.words(run, width).into())];
    };
    let goal = run.tree().node(mark.above).next;
    let all = run.inspect(mark.above, |machine, _| machine.alternatives(goal, World::Closed));
    let left = all.into_iter().skip_while(|&it| it != Alternative::Clause(first));
    let mut branches = Vec::new();
    for alternative in left.take(MAX_PRUNED_CLAUSES) {
        let node = run.add_child(mark.above, alternative);
        if run.tree().node(node).outcome() == Outcome::True {
            let words = resolvent(run, UserStep { node, ..mark }, width);
            let branch = FigureNode { cut: true, leaf: None, note: None, ..words };
            branches.push(Pending::Leaf(branch.into()));
        }
    }
    branches
}
