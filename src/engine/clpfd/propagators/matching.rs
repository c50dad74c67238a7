//! Bipartite matching of variables to values, in which each value is used a number of times within
//! its bounds.
//!
//! One matching determines all the others: a variable can switch to another value exactly when both
//! values are in one strongly connected component of the residual graph.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

pub struct Matching {
    /// The value that each variable is matched to.
    values: Vec<Option<usize>>,
    /// The component of each value, and last that of the node for spare capacity.
    components: Vec<usize>,
}

/// The strongly connected component of each node.
pub fn components(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut graph = DiGraph::<(), (), usize>::with_capacity(nodes, 4 * nodes);
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    let mut components = vec![0; nodes];
    for (number, members) in kosaraju_scc(&graph).iter().enumerate() {
        members.iter().for_each(|node| components[node.index()] = number);
    }
    components
}

impl Matching {
    /// `candidates` has the numbers of each variable's values, and `counts` each value's bounds.
    pub fn new(candidates: &[Vec<usize>], counts: &[(usize, usize)]) -> Option<Matching> {
        let mut matching =
            Matching { values: vec![None; candidates.len()], components: Vec::new() };
        let mut holders = vec![Vec::new(); counts.len()];
        // Meet the lower bounds first. Matching more variables then never lowers a count.
        if counts.iter().any(|&(least, _)| least > 0) {
            for var in 0..candidates.len() {
                matching.augment(var, candidates, &mut holders, |value| counts[value].0);
            }
        }
        let is_met =
            holders.iter().zip(counts).all(|(holders, (least, _))| holders.len() == *least);
        let mut augment = |var: usize| {
            matching.values[var].is_some()
                || matching.augment(var, candidates, &mut holders, |value| counts[value].1)
        };
        if !is_met || !(0..candidates.len()).all(&mut augment) {
            return None;
        }
        let (spare, mut edges) = (counts.len(), Vec::new());
        for (value, (holders, &(least, most))) in holders.iter().zip(counts).enumerate() {
            edges.extend(
                holders.iter().flat_map(|&var| &candidates[var]).map(|&other| (value, other)),
            );
            edges.extend((holders.len() < most).then_some((value, spare)));
            edges.extend((holders.len() > least).then_some((spare, value)));
        }
        matching.components = components(spare + 1, edges);
        Some(matching)
    }

    /// Matches a variable along the shortest augmenting path, which ends at a value with spare
    /// capacity.
    fn augment(
        &mut self,
        var: usize,
        candidates: &[Vec<usize>],
        holders: &mut [Vec<usize>],
        room: impl Fn(usize) -> usize,
    ) -> bool {
        let (mut wanted_by, mut todo) = (vec![None; holders.len()], VecDeque::from([var]));
        while let Some(mover) = todo.pop_front() {
            for &value in &candidates[mover] {
                if wanted_by[value].is_some() {
                    continue;
                }
                wanted_by[value] = Some(mover);
                if holders[value].len() >= room(value) {
                    todo.extend(&holders[value]);
                    continue;
                }
                let mut freed = Some(value);
                while let Some((value, mover)) =
                    freed.and_then(|value| Some((value, wanted_by[value]?)))
                {
                    holders[value].push(mover);
                    freed = self.values[mover].replace(value);
                    freed.inspect(|&old| holders[old].retain(|&taker| taker != mover));
                }
                return true;
            }
        }
        false
    }

    /// Whether some assignment gives a variable this one of its candidates.
    pub fn allows(&self, var: usize, value: usize) -> bool {
        self.values[var].is_some_and(|own| self.components[own] == self.components[value])
    }

    /// The values that every assignment uses up.
    pub fn used_up(&self) -> impl Iterator<Item = usize> {
        let is_tied = |&value: &usize| Some(&self.components[value]) != self.components.last();
        self.values.iter().flatten().copied().filter(is_tied)
    }
}
