//! Blame in a tree: the input clauses whose branches all end in wrong.

use std::collections::BTreeMap;

use super::witness::{Found, find_witness};
use crate::engine::{By, World};
use crate::program::ClauseId;
use crate::tree::{Leaf, NodeId, Run};
use crate::unify::Outcome;

/// How far an unexpanded doomed branch is searched before it counts as not wrong. The budget is small
/// because a tree has many such branches, and most are infinite.
const DOOMED_STEPS: u64 = 500;

const WRONG: usize = 0;
const OTHER: usize = 1;

/// Tracks blame incrementally as a tree grows, and can give the blame at any earlier moment.
#[derive(Default)]
pub struct Blame {
    /// For each node, a bit for each kind of leaf that every clause on its branch is known to have.
    known: Vec<u8>,
    /// For each numbered clause, the moment at which it first had each kind of leaf.
    first: BTreeMap<ClauseId, [Option<NodeId>; 2]>,
    /// The doomed branches that were unexpanded when they were processed.
    unopened: Vec<NodeId>,
    unopened_past_counting: bool,
}

impl Blame {
    const COUNTED_UNOPENED: usize = 1000;

    /// Processes at most `nodes` more nodes. Returns whether it has reached the end of the tree.
    pub fn catch_up(&mut self, run: &mut Run, nodes: usize) -> bool {
        let total = run.tree().last().0 as usize + 1;
        for id in self.known.len()..total.min(self.known.len().saturating_add(nodes)) {
            self.take_in(run, NodeId(id as u32));
        }
        self.known.len() == total
    }

    fn take_in(&mut self, run: &mut Run, id: NodeId) {
        let node = *run.tree().node(id);
        // The leaves of an inner search are not those of the branch around it.
        let above = run.tree().parent(id).filter(|_| node.by() != By::Inner);
        let mut known = above.map_or(0b11, |parent| self.known[parent.0 as usize]);
        if let Some(clause) = Self::numbered(run, id) {
            let [wrong, other] = self.first.get(&clause).copied().unwrap_or_default();
            known &= u8::from(wrong.is_some()) << WRONG | u8::from(other.is_some()) << OTHER;
        }
        self.known.push(known);
        let kind = match node.leaf() {
            Some(Leaf::Wrong) => WRONG,
            Some(_) => OTHER,
            None if node.outcome() == Outcome::False
                && run.tree().children_reversed(id).next().is_none() =>
            {
                self.unopened_past_counting |= self.unopened.len() == Self::COUNTED_UNOPENED;
                self.unopened.extend((!self.unopened_past_counting).then_some(id));
                if known >> OTHER & 1 == 1 {
                    return;
                }
                let search = |machine: &mut _, _: &_| {
                    find_witness(machine, node.next, World::Closed, &mut { DOOMED_STEPS })
                };
                // Only a wrong leaf that is in the tree counts towards blame, since the user can
                // see no other.
                if run.inspect(id, search) == Found::AllWrong {
                    return;
                }
                OTHER
            }
            None => return,
        };
        self.credit(run, id, kind);
    }

    fn numbered(run: &Run, id: NodeId) -> Option<ClauseId> {
        run.clause_number(id).and(run.tree().node(id).clause())
    }

    /// Records a leaf of this kind for every clause on its branch.
    fn credit(&mut self, run: &Run, leaf: NodeId, kind: usize) {
        let tree = run.tree();
        // A speculated step counts from the moment of its nearest live ancestor.
        let moment = tree.nearest_live(leaf);
        for id in tree.ancestors(leaf) {
            let known = &mut self.known[id.0 as usize];
            if *known >> kind & 1 == 1 {
                break;
            }
            *known |= 1 << kind;
            if let Some(clause) = Self::numbered(run, id) {
                self.first.entry(clause).or_default()[kind].get_or_insert(moment);
            }
        }
    }

    /// The clauses that were blamed once the node `now` was recorded, in order.
    pub fn blamed(&self, now: NodeId) -> Vec<ClauseId> {
        let seen = |moment: Option<NodeId>| moment.is_some_and(|moment| moment <= now);
        let blamed =
            self.first.iter().filter(|(_, first)| seen(first[WRONG]) && !seen(first[OTHER]));
        blamed.map(|(&clause, _)| clause).collect()
    }

    /// Whether some doomed branch is not fully expanded, so that the blame is provisional.
    pub fn has_unopened(&self, run: &Run) -> bool {
        let closed =
            |id| run.is_expandable(id) && run.tree().children_reversed(id).next().is_none();
        let mut todo = self.unopened.clone();
        while let Some(id) = todo.pop() {
            if closed(id) {
                return true;
            }
            todo.extend(run.tree().children_reversed(id));
        }
        self.unopened_past_counting
    }
}
