//! What is worked out from the whole record, a slice at a time: blame, counts and costs.

use std::time::Instant;

use super::Viewer;
use crate::analysis::Blame;
use crate::engine::Stop;
use crate::tree::{Counts, NodeId, Profile};

const NODES_PER_BLAME_SLICE: usize = 256;
const NODES_PER_COUNT_SLICE: usize = 4096;

#[derive(Default)]
pub(super) struct Tallies {
    blame: Blame,
    /// The numbers of the blamed clauses; `None` when they are to be worked out again.
    pub blamed: Option<Vec<u32>>,
    /// The newest node that `blame` has taken in.
    blamed_until: NodeId,
    /// Kept only while they show.
    counting: Option<Counting>,
}

#[derive(Default)]
struct Counting {
    counts: Counts,
    profile: Profile,
    /// The moment that both hold for, unless they are on their way to one.
    at: Option<NodeId>,
}

impl Viewer {
    /// Works on them until a deadline, and says whether they are up to date.
    pub fn catch_up(&mut self, deadline: Instant) -> bool {
        while self.is_behind() {
            let (tallies, run, now) = (&mut self.tallies, &mut self.run, self.now);
            if let Some(counting) = tallies.counting.as_mut().filter(|it| it.at != Some(now)) {
                let done = counting.counts.catch_up(run, now, NODES_PER_COUNT_SLICE)
                    & counting.profile.catch_up(run, now, NODES_PER_COUNT_SLICE);
                counting.at = done.then_some(now);
            } else {
                tallies.blamed = None;
                if tallies.blame.catch_up(run, NODES_PER_BLAME_SLICE) {
                    tallies.blamed_until = run.tree().last();
                }
            }
            if Instant::now() >= deadline {
                break;
            }
        }
        !self.is_behind()
    }

    pub fn is_behind(&self) -> bool {
        self.tallies.blamed_until != self.run.tree().last() || self.is_counting()
    }

    pub fn is_counting(&self) -> bool {
        self.tallies.counting.as_ref().is_some_and(|counting| counting.at != Some(self.now))
    }

    pub fn keep_counts(&mut self, keep: bool) {
        let counting = self.tallies.counting.take();
        self.tallies.counting = keep.then(|| counting.unwrap_or_default());
    }

    /// The counts and the costs, if they are kept and hold for the moment shown.
    pub fn counts(&self) -> Option<(&Counts, &Profile)> {
        let counting = self.tallies.counting.as_ref().filter(|_| !self.is_counting());
        counting.map(|counting| (&counting.counts, &counting.profile))
    }

    /// The numbers of the clauses that are blamed in the tree as it shows.
    pub fn blamed(&mut self) -> &[u32] {
        self.tallies.blamed.get_or_insert_with(|| {
            let program = &self.run.machine.program;
            let blamed = self.tallies.blame.blamed(self.horizon).into_iter();
            blamed.filter_map(|clause| program.clause(clause).number).collect()
        })
    }

    pub fn is_exhausted(&self) -> bool {
        matches!(self.end(), Some(Stop::Exhausted))
    }

    /// Whether the tree is explored to its leaves, so that blame no longer holds only so far.
    pub fn is_complete(&self) -> bool {
        let unopened = || self.is_of_check() || self.tallies.blame.has_unopened(&self.run);
        self.is_exhausted() && self.tallies.blamed_until == self.run.tree().last() && !unopened()
    }
}
