//! Giving each variable a value so that each value is taken a number of times within its bounds.
//!
//! One such assignment shows all the others: a variable can trade its value for another just when
//! a cycle of trades leads back, so when the two are in one strongly connected component.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

pub struct Matching {
    /// For each variable.
    values: Vec<Option<usize>>,
    /// For each value, and last for the spare capacity.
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
        let mut takers = vec![Vec::new(); counts.len()];
        // The least counts are met first. Placing more variables then never lowers a count.
        if counts.iter().any(|&(least, _)| least > 0) {
            for var in 0..candidates.len() {
                matching.place(var, candidates, &mut takers, |value| counts[value].0);
            }
        }
        let is_met = takers.iter().zip(counts).all(|(takers, (least, _))| takers.len() == *least);
        let mut place = |var: usize| {
            matching.values[var].is_some()
                || matching.place(var, candidates, &mut takers, |value| counts[value].1)
        };
        if !is_met || !(0..candidates.len()).all(&mut place) {
            return None;
        }
        let (spare, mut trades) = (counts.len(), Vec::new());
        for (value, (takers, &(least, most))) in takers.iter().zip(counts).enumerate() {
            trades.extend(
                takers.iter().flat_map(|&var| &candidates[var]).map(|&other| (value, other)),
            );
            trades.extend((takers.len() < most).then_some((value, spare)));
            trades.extend((takers.len() > least).then_some((spare, value)));
        }
        matching.components = components(spare + 1, trades);
        Some(matching)
    }

    /// Finds a variable a value, moving others along the shortest chain that ends in one with room.
    fn place(
        &mut self,
        var: usize,
        candidates: &[Vec<usize>],
        takers: &mut [Vec<usize>],
        room: impl Fn(usize) -> usize,
    ) -> bool {
        let (mut wanted_by, mut todo) = (vec![None; takers.len()], VecDeque::from([var]));
        while let Some(mover) = todo.pop_front() {
            for &value in &candidates[mover] {
                if wanted_by[value].is_some() {
                    continue;
                }
                wanted_by[value] = Some(mover);
                if takers[value].len() >= room(value) {
                    todo.extend(&takers[value]);
                    continue;
                }
                let mut freed = Some(value);
                while let Some((value, mover)) =
                    freed.and_then(|value| Some((value, wanted_by[value]?)))
                {
                    takers[value].push(mover);
                    freed = self.values[mover].replace(value);
                    freed.inspect(|&old| takers[old].retain(|&taker| taker != mover));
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
