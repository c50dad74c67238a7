//! The divide-and-query strategy: ask the question that halves the remaining suspects. It works on
//! an abstract tree, and knows nothing of calls or oracles.

use rustc_hash::FxHashMap;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum State {
    Open,
    /// It is right, which clears all below it.
    Right,
    /// The oracle could not tell. The nodes below it are still suspects.
    Skipped,
}

struct Node {
    parent: Option<usize>,
    /// Nodes of one kind would share a fault, so the more there are, the less each weighs.
    kind: u64,
    state: State,
}

/// The nodes below one that is known to be wrong. Each comes after its parent.
#[derive(Default)]
pub struct DivideAndQuery {
    nodes: Vec<Node>,
}

impl DivideAndQuery {
    /// A parent of `None` is the wrong node.
    pub fn add(&mut self, parent: Option<usize>, kind: u64) {
        self.nodes.push(Node { parent, kind, state: State::Open });
    }

    pub fn mark(&mut self, node: usize, state: State) {
        self.nodes[node].state = state;
    }

    /// The nodes in `state` that are not cleared by a right ancestor.
    pub fn left(&self, state: State) -> Vec<usize> {
        let mut cleared = vec![false; self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate() {
            cleared[at] = node.state == State::Right || node.parent.is_some_and(|up| cleared[up]);
        }
        (0..self.nodes.len()).filter(|&at| !cleared[at] && self.nodes[at].state == state).collect()
    }

    /// The open node whose subtree's weight is nearest to half of the total.
    pub fn choose(&self) -> Option<usize> {
        let open = self.left(State::Open);
        let mut counts = FxHashMap::<u64, f64>::default();
        open.iter().for_each(|&at| *counts.entry(self.nodes[at].kind).or_default() += 1.0);
        let mut weights = vec![0.0; self.nodes.len()];
        open.iter().for_each(|&at| weights[at] = counts[&self.nodes[at].kind].sqrt().recip());
        // The wrong node itself may be at fault too.
        let half = (weights.iter().sum::<f64>() + 1.0) / 2.0;
        for (at, node) in self.nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                weights[parent] += weights[at];
            }
        }
        let by_weight = |at: usize| (weights[at] - half).abs();
        open.iter().copied().min_by(|&a, &b| by_weight(a).total_cmp(&by_weight(b)))
    }
}
