//! The steps of a run as a student sees them: a call of the library is one step for each of its
//! results, or one failed step.

use super::{FigureNode, Leaf, StepResult};
use crate::program::Space;
use crate::tree::{Detail, NodeId, Run, Tree};
use crate::unify::Outcome;

#[derive(Copy, Clone, Debug)]
pub struct UserStep {
    pub node: NodeId,
    /// The nearest ancestor that is not inside the library. The root has itself.
    pub above: NodeId,
    pub kind: StepKind,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum StepKind {
    Plain,
    /// The step with which the library call at `above` gave a result.
    LibraryResult,
    /// The last step of the library call at `above`, which had no result.
    LibraryFailure(Outcome),
}

/// The user's steps among some nodes, in the order in which they were recorded.
pub fn user_steps(run: &Run, nodes: impl IntoIterator<Item = NodeId>) -> Vec<UserStep> {
    let (tree, mut steps) = (run.tree(), Vec::new());
    for node in nodes.into_iter().filter(|&node| !tree.node(node).is_internal()) {
        steps.push(UserStep::at(run, node));
        let calls_library = tree.node(node).is_live() && tree.enters_library(node);
        if calls_library && let Some((last, outcome)) = run.library_failure(node) {
            let kind = StepKind::LibraryFailure(outcome);
            steps.push(UserStep { node: last, above: node, kind });
        }
    }
    steps.sort_by_key(|step| step.node);
    steps
}

impl FigureNode {
    /// The step `id` as the result of the whole library call at the node `call`.
    pub fn of_library_result(run: &mut Run, call: NodeId, id: NodeId, width: usize) -> FigureNode {
        let public = run.public_call(call).map_or(call, |it| it.0);
        let (via, bindings) = (run.selected_name(public), run.bindings_since(call, id, width));
        FigureNode { clause: None, via, bindings, ..FigureNode::of(run, id, width) }
    }
}

impl UserStep {
    /// The step that leads to a node outside the library.
    pub fn at(run: &Run, node: NodeId) -> UserStep {
        let (tree, program) = (run.tree(), &run.machine.program);
        let above = tree.parent(node).map_or(Tree::ROOT, |parent| tree.visible(parent));
        let step = tree.node(node);
        let uses_library = step
            .clause()
            .is_some_and(|id| program.predicate(program.clause(id).pred).space == Space::Library);
        let is_result =
            node != Tree::ROOT && !step.is_pruned() && (uses_library || tree.enters_library(above));
        UserStep {
            node,
            above,
            kind: if is_result { StepKind::LibraryResult } else { StepKind::Plain },
        }
    }

    /// The step in words, with terms shortened to about `width`.
    pub fn words(&self, run: &mut Run, width: usize) -> FigureNode {
        match self.kind {
            StepKind::Plain => FigureNode::of(run, self.node, width),
            StepKind::LibraryResult => {
                FigureNode::of_library_result(run, self.above, self.node, width)
            }
            StepKind::LibraryFailure(outcome) => {
                let words = FigureNode::of_library_result(run, self.above, self.node, width);
                let is_wrong = outcome == Outcome::Wrong;
                FigureNode {
                    via: words.via,
                    outcome: if is_wrong { StepResult::Wrong } else { StepResult::False },
                    leaf: Some(if is_wrong { Leaf::Wrong } else { Leaf::False }),
                    note: words.note.filter(|_| is_wrong),
                    inner: words.inner,
                    ..FigureNode::default()
                }
            }
        }
    }

    /// The goal, the head and the substitution pair. A library call has no head to show.
    pub fn detail(&self, run: &mut Run, width: usize) -> Detail {
        if self.kind == StepKind::Plain {
            return run.detail(self.node, width);
        }
        let first = run.tree().first_child(self.above).unwrap_or(self.node);
        let Detail { goal, goal_span, signature, .. } = run.detail(first, width);
        let succeeded = run.tree().node(self.node).outcome() == Outcome::True
            && self.kind == StepKind::LibraryResult;
        let terms = match succeeded {
            true => run.bindings_since(self.above, self.node, width),
            false => Vec::new(),
        };
        let thrown = run.thrown(self.node, width);
        Detail { goal, goal_span, signature, terms, thrown, ..Detail::default() }
    }
}
