//! From a recorded tree to a figure.

use rustc_hash::FxHashMap;

use super::{Figure, FigureNode, Leaf, StepResult};
use crate::analysis::Blame;
use crate::analysis::explore::{Reach, explore};
use crate::engine::{By, Stop};
use crate::tree::{self, NodeId, Run};
use crate::unify;

impl FigureNode {
    /// The figure node for one step, with terms shortened to about `width`. The caller fills in
    /// `parent`, `blamed` and `folded`.
    pub fn of(run: &mut Run, id: NodeId, width: usize) -> FigureNode {
        let node = *run.tree().node(id);
        let outcome = match node.outcome() {
            _ if node.leaf() == Some(tree::Leaf::Error) => StepResult::Error,
            unify::Outcome::True => StepResult::True,
            unify::Outcome::False => StepResult::False,
            unify::Outcome::Wrong => StepResult::Wrong,
        };
        let leaf = node.leaf().and_then(|leaf| match leaf {
            tree::Leaf::Success => Some(Leaf::Success),
            tree::Leaf::False => Some(Leaf::False),
            tree::Leaf::Wrong => Some(Leaf::Wrong),
            tree::Leaf::Error => None,
        });
        let (label, cites) = match node.by() {
            By::Pruned(Some(first)) | By::Run(first) => run.clauses_from(first),
            _ => Default::default(),
        };
        let (clause, via, note) = match node.by() {
            By::Pruned(Some(_)) => (None, Some(label), None),
            By::Run(_) => (None, Some(label), Some("passed over by the index".into())),
            By::Raise if outcome == StepResult::Error => (None, run.via(id), run.thrown(id, width)),
            _ => {
                let why = run.why(id, width).map(|why| why.brief());
                (run.clause_number(id), run.via(id), why.or_else(|| run.step_remark(id, width)))
            }
        };
        let (goals, bindings) = (run.goals(id, width), run.bindings(id, width));
        let (doomed, inner, cut) = (node.is_doomed(), node.is_inner(), node.is_pruned());
        FigureNode {
            clause,
            via,
            cites,
            goals,
            bindings,
            outcome,
            leaf,
            doomed,
            inner,
            cut,
            note,
            ..FigureNode::default()
        }
    }
}

/// Runs a query that has taken no step yet, and returns its tree within `reach`.
pub fn whole_tree(run: &mut Run, reach: Reach, width: usize) -> Figure {
    run.machine.folds_runs = false;
    run.show_private_goals();
    let explored = explore(run, reach);
    let mut blame = Blame::default();
    blame.catch_up(run, usize::MAX);
    // Blame depends on the doomed branches too.
    let is_whole = reach.doomed || !blame.has_unopened(run);
    let blamed = if is_whole { blame.blamed(run.tree().last()) } else { Vec::new() };
    let (mut nodes, mut places) = (Vec::<FigureNode>::new(), FxHashMap::default());
    for id in explored.nodes {
        let parent: Option<usize> =
            run.tree().parent(id).and_then(|parent| places.get(&parent).copied());
        let step = *run.tree().node(id);
        let blamed = step.clause().is_some_and(|clause| blamed.binary_search(&clause).is_ok());
        let folded = step.leaf().is_none() && !step.is_pruned();
        if let Some(parent) = parent {
            nodes[parent].folded = false;
        }
        places.insert(id, nodes.len());
        nodes.push(FigureNode { parent, blamed, folded, ..FigureNode::of(run, id, width) });
    }
    let blamed =
        blamed.iter().filter_map(|&clause| run.machine.program.clause(clause).number).collect();
    let finished = run.end().is_some_and(|end| !matches!(end, Stop::Limit(_)));
    let (title, complete) = (run.query.text.clone(), explored.complete);
    Figure { title, nodes, complete, blamed, finished, ..Figure::default() }
}
