//! The calls that are under way at a node, read off the frames of its branch.

use crate::engine::{Machine, Resolvent};
use crate::program::Op;
use crate::term::{Place, Span, atoms};
use crate::tree::{NodeId, Tree};

/// The selected goal of a node.
pub fn goal_at(machine: &Machine, tree: &Tree, node: NodeId) -> Resolvent {
    machine.settled(tree.node(node).next)
}

/// The node, then the node whose call its goal is part of, and so on out to the query.
pub fn callers<'a>(
    machine: &'a Machine,
    tree: &'a Tree,
    node: NodeId,
) -> impl Iterator<Item = NodeId> + 'a {
    // A record frees no frame, so the call that made one is the last step with only older frames.
    std::iter::successors(Some(node), move |&inner| {
        let frame = goal_at(machine, tree, inner).frame;
        tree.ancestors(inner).find(|&id| tree.node(id).next.frame < frame)
    })
}

/// Where the selected goal of a node was written, if the user wrote it.
pub fn user_span(machine: &Machine, tree: &Tree, node: NodeId) -> Option<Span> {
    let sources = &machine.program.sources;
    let at = goal_at(machine, tree, node);
    let goal = machine.written(at);
    // `forall/2` wraps its action in a goal of its own, which has the action's place.
    let is_solved = machine.program.goal(at.pc).op == Op::Solve;
    let wraps = is_solved && machine.heap.unpack::<1>(goal, atoms::COUNTEREXAMPLE).is_some();
    let span = sources.span(goal.origin()).filter(|_| !wraps)?;
    (sources.file(span.file).place != Place::Library).then_some(span)
}

/// Those of `callers` whose goals the user wrote.
pub fn user_calls<'a>(
    machine: &'a Machine,
    tree: &'a Tree,
    node: NodeId,
) -> impl Iterator<Item = NodeId> + 'a {
    callers(machine, tree, node).filter(|&id| user_span(machine, tree, id).is_some())
}
