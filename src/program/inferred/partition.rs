//! A union-find structure over any hashable values, such as functors.

use std::hash::Hash;

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

pub struct Partition<T> {
    members: IndexSet<T, FxBuildHasher>,
    sets: UnionFind<usize>,
}

impl<T> Default for Partition<T> {
    fn default() -> Self {
        Partition { members: IndexSet::default(), sets: UnionFind::new_empty() }
    }
}

impl<T: Copy + Eq + Hash> Partition<T> {
    pub fn unite(&mut self, members: impl IntoIterator<Item = T>) {
        let mut first = None;
        for member in members {
            let (at, is_new) = self.members.insert_full(member);
            if is_new {
                self.sets.new_set();
            }
            self.sets.union(*first.get_or_insert(at), at);
        }
    }

    /// The representative of a member's set. A value that was never added represents itself.
    pub fn root(&self, member: T) -> T {
        self.members.get_index_of(&member).map_or(member, |at| self.members[self.sets.find(at)])
    }

    pub fn are_together(&self, one: T, other: T) -> bool {
        self.root(one) == self.root(other)
    }
}
