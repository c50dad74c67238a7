//! The whole tree down to some depth.

use std::collections::VecDeque;

use crate::engine::{Recorder, Stop};
use crate::tree::{NodeId, Run, Tree};

/// The maximum number of consecutive live steps below the depth limit, after which the search is
/// assumed to loop. Those steps are needed because they decide what a cut or a `\+` does higher up.
const MAX_STEPS_UNSEEN: u64 = 200_000;

/// How much of a tree is wanted.
#[derive(Copy, Clone)]
pub struct Reach {
    pub depth: u32,
    pub max_nodes: usize,
    /// Branches go on past a false step.
    pub doomed: bool,
}

/// The nodes that are to be shown, in preorder.
pub struct Explored {
    pub nodes: Vec<NodeId>,
    /// No limit cut the tree short.
    pub complete: bool,
}

/// Runs the live search, then expands the rest of the tree breadth first.
pub fn explore(run: &mut Run, Reach { depth, max_nodes, doomed }: Reach) -> Explored {
    let (mut seen, mut unseen) = (0, 0);
    while run.end().is_none() && seen < max_nodes && unseen < MAX_STEPS_UNSEEN {
        run.advance(1);
        let tree = run.tree();
        match tree.node(tree.last()).depth() <= depth {
            true => (seen, unseen) = (seen + 1, 0),
            false => unseen += 1,
        }
    }
    let given_up = matches!(run.end(), None | Some(Stop::Limit(_)));
    let mut steps_left = run.machine.settings.max_steps.saturating_sub(run.machine.steps());
    let mut shown = vec![false; 1];
    let (mut complete, mut count) = (!given_up, 1);
    let mut level = VecDeque::from([Tree::ROOT]);
    while let Some(id) = level.pop_front() {
        let node = *run.tree().node(id);
        if node.leaf().is_some() || node.is_pruned() || node.is_doomed() && !doomed {
            continue;
        }
        let speculates = given_up || run.is_expandable(id);
        let room = node.depth() < depth && count < max_nodes;
        let affordable = steps_left > 0 && run.machine.reserve(run.tree().bytes()).is_ok();
        if room && speculates && affordable {
            let before = run.tree().last();
            run.expand(id);
            steps_left = steps_left.saturating_sub((run.tree().last().0 - before.0).into());
        }
        complete &= room && (affordable || !speculates);
        let children = if room { run.tree().children(id) } else { Vec::new() };
        complete &= count + children.len() <= max_nodes;
        shown.resize(run.tree().last().0 as usize + 1, false);
        for child in children.into_iter().take(max_nodes.saturating_sub(count)) {
            shown[child.0 as usize] = true;
            count += 1;
            level.push_back(child);
        }
    }
    let (mut nodes, mut todo) = (Vec::with_capacity(count), vec![Tree::ROOT]);
    while let Some(id) = todo.pop() {
        nodes.push(id);
        todo.extend(
            run.tree()
                .children_reversed(id)
                .filter(|child| shown.get(child.0 as usize) == Some(&true)),
        );
    }
    Explored { nodes, complete }
}
