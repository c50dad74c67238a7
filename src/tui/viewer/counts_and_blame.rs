//! What is worked out from the whole record, a slice at a time: blame, counts and costs.

use std::time::Instant;

use super::Viewer;
use crate::analysis::Blame;
use crate::engine::Stop;
use crate::tree::{Cost, Counts, NodeId, Profile};

const NODES_PER_BLAME_SLICE: usize = 256;
const NODES_PER_COUNT_SLICE: usize = 4096;

#[derive(Default)]
pub(super) struct Tallies {
    blame: Blame,
    /// The numbers of the blamed clauses; `None` when they are to be worked out again.
    pub blamed: Option<Vec<u32>>,
    /// The newest node that `blame` has taken in.
    blamed_until: NodeId,
    /// They rest while they are hidden, and go on from there.
    counting: Counting,
    shows_counts: bool,
}

#[derive(Default)]
struct Counting {
    counts: Counts,
    profile: Profile,
    costs: Vec<Cost>,
    /// The moment that these hold for, unless they are on their way to one.
    at: Option<NodeId>,
}

impl Viewer {
    /// Works on them until a deadline, and says whether they are up to date.
    pub fn catch_up(&mut self, deadline: Instant) -> bool {
        while self.is_behind() {
            let counts_first = self.is_counting();
            let (now, tallies, run) = (self.now(), &mut self.tallies, &mut self.debugger.run);
            if counts_first {
                let Counting { counts, profile, costs, at } = &mut tallies.counting;
                let done = counts.catch_up(run, now, NODES_PER_COUNT_SLICE)
                    & profile.catch_up(run, now, NODES_PER_COUNT_SLICE);
                *at = done.then_some(now);
                if done {
                    *costs = profile.costs();
                }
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
        self.tallies.blamed_until != self.debugger.run.tree().last() || self.is_counting()
    }

    pub fn is_counting(&self) -> bool {
        self.tallies.shows_counts && self.tallies.counting.at != Some(self.debugger.now())
    }

    /// How many steps the costs have yet to take in.
    pub fn steps_uncounted(&self) -> u32 {
        let counted = self.debugger.run.tree().tally(self.tallies.counting.profile.until());
        self.tally().steps.saturating_sub(counted.steps)
    }

    pub fn show_counts(&mut self, shows: bool) {
        self.tallies.shows_counts = shows;
    }

    /// The counts and the costs, if they show and hold for the moment shown.
    pub fn counts(&self) -> Option<(&Counts, &[Cost])> {
        let Counting { counts, costs, .. } = &self.tallies.counting;
        (self.tallies.shows_counts && !self.is_counting()).then_some((counts, costs))
    }

    /// The numbers of the clauses that are blamed in the tree as it shows.
    pub fn blamed(&mut self) -> &[u32] {
        self.tallies.blamed.get_or_insert_with(|| {
            let program = &self.debugger.run.machine.program;
            let blamed = self.tallies.blame.blamed(self.debugger.horizon()).into_iter();
            blamed.filter_map(|clause| program.clause(clause).number).collect()
        })
    }

    pub fn is_exhausted(&self) -> bool {
        matches!(self.end(), Some(Stop::Exhausted))
    }

    /// Whether the tree is explored to its leaves, so that blame no longer holds only so far.
    pub fn is_complete(&self) -> bool {
        let unopened = || self.is_of_check() || self.tallies.blame.has_unopened(&self.debugger.run);
        self.is_exhausted()
            && self.tallies.blamed_until == self.debugger.run.tree().last()
            && !unopened()
    }
}
