//! The name of a step: the way to it from the root. Unlike a step's number, it stays the same when
//! the library, or the way in which steps are counted, changes.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::engine::Stop;
use crate::tree::{NodeId, Run, Tree};
use crate::unify::Outcome;

/// As text, its turns with spaces between: `5 2 r1`. The root has none.
#[derive(Clone, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct StepPath(Vec<Turn>);

/// One of the steps from a node. A call of the library is one step for each of its results.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
enum Turn {
    /// `5`: the step with the clause of this number.
    Clause(u32),
    /// `r2`: the second step that has no numbered clause and is true.
    Result(u32),
    /// `f1`: the first step that has no numbered clause and is false or wrong.
    Failure(u32),
}

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Turn::Clause(number) => write!(f, "{number}"),
            Turn::Result(nth) => write!(f, "r{nth}"),
            Turn::Failure(nth) => write!(f, "f{nth}"),
        }
    }
}

impl From<StepPath> for String {
    fn from(path: StepPath) -> String {
        path.0.iter().map(Turn::to_string).collect::<Vec<_>>().join(" ")
    }
}

impl TryFrom<String> for StepPath {
    type Error = &'static str;

    fn try_from(text: String) -> Result<StepPath, Self::Error> {
        let turn = |word: &str| match word.split_at_checked(1) {
            Some(("r", nth)) => nth.parse().map(Turn::Result),
            Some(("f", nth)) => nth.parse().map(Turn::Failure),
            _ => word.parse().map(Turn::Clause),
        };
        let turns: Result<_, _> = text.split_whitespace().map(turn).collect();
        turns.map(StepPath).or(Err("a step is written as its path, such as \"5 2 r1\""))
    }
}

/// The recorded steps from a node outside the library, each with its turn.
fn turns_from(run: &Run, node: NodeId) -> Vec<(Turn, NodeId)> {
    let tree = run.tree();
    let mut steps = tree.children(node);
    steps.retain(|&step| !tree.node(step).is_internal());
    steps.extend(tree.exits(node));
    steps.sort_unstable();
    steps.dedup();
    let calls_library = tree.node(node).is_live() && tree.enters_library(node);
    steps.extend(calls_library.then(|| run.library_failure(node)).flatten().map(|(last, _)| last));
    let (mut results, mut failures) = (0, 0);
    let mut turn = |step| match run.clause_number(step) {
        Some(number) => Turn::Clause(number),
        None if tree.node(step).outcome() == Outcome::True && !tree.node(step).is_internal() => {
            results += 1;
            Turn::Result(results)
        }
        None => {
            failures += 1;
            Turn::Failure(failures)
        }
    };
    steps.into_iter().map(|step| (turn(step), step)).collect()
}

impl StepPath {
    /// The path of a step. Inside the library, only a call's failure has one of its own; any other
    /// step there has its call's.
    pub fn of(run: &Run, mut step: NodeId) -> StepPath {
        let (tree, mut turns) = (run.tree(), Vec::new());
        while let Some(parent) = tree.parent(step) {
            let above = tree.visible(parent);
            let turn = turns_from(run, above).into_iter().find(|&(_, it)| it == step);
            turns.extend(turn.map(|(turn, _)| turn));
            step = above;
        }
        turns.reverse();
        StepPath(turns)
    }

    /// Continues a run until it has this step. If the tree has no such step, the error is the last
    /// step on the way that it has.
    pub fn locate(&self, run: &mut Run) -> Result<NodeId, NodeId> {
        self.0.iter().try_fold(Tree::ROOT, |node, &turn| take_turn(run, node, turn).ok_or(node))
    }
}

fn take_turn(run: &mut Run, node: NodeId, wanted: Turn) -> Option<NodeId> {
    if run.is_expandable(node) {
        run.expand(node);
    }
    let mut steps = 1;
    loop {
        let found = turns_from(run, node).into_iter().find(|&(turn, _)| turn == wanted);
        let tree = run.tree();
        let newest = tree.previous_live(NodeId(tree.last().0 + 1)).unwrap_or(Tree::ROOT);
        if found.is_some() || run.end().is_some() || !tree.is_under(newest, node) {
            return found.map(|(_, step)| step);
        }
        // The batches double, so that a node with many steps is searched only a few times.
        let until = run.machine.steps() + steps;
        while run.end().is_none() && run.machine.steps() < until {
            if matches!(run.advance(until - run.machine.steps()), Stop::NeedsInput) {
                return turns_from(run, node).into_iter().find(|it| it.0 == wanted).map(|it| it.1);
            }
        }
        steps *= 2;
    }
}
