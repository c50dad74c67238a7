//! The suspects below a fault, read level by level and handed to the strategy.

use indexmap::IndexSet;

use super::strategy::{Search, State};
use super::suspects::{Fault, Suspect, below, clause_used};
use crate::tree::{Call, Run};

const MAX_SUSPECTS: usize = 20_000;
const SUSPECTS_PER_SLICE: usize = 64;

#[derive(Default)]
pub struct SuspectTree {
    /// Each stands once, though many calls may lead to one answer of a table.
    suspects: IndexSet<Suspect>,
    search: Search,
    /// Those before this one have had their own suspects added, and so has the fault.
    read: Option<usize>,
    /// The suspects that lack some of theirs; `None` is the fault.
    partial: Vec<Option<usize>>,
}

impl SuspectTree {
    /// Reads a slice, and says whether it was the last. With `whole`, no proof is taken for pure.
    pub fn read(
        &mut self,
        run: &Run,
        fault: Fault,
        whole: bool,
        state: impl Fn(Suspect) -> State,
    ) -> bool {
        let work = |tree: &SuspectTree| tree.suspects.len() + tree.read.unwrap_or(0);
        let start = work(self);
        while self.read.is_none_or(|read| read < self.suspects.len()) {
            if work(self) > start + SUSPECTS_PER_SLICE {
                return false;
            }
            let parent = self.read;
            self.read = Some(parent.map_or(0, |read| read + 1));
            let above = parent.map(|at| self.suspects[at]);
            if above.map(&state) == Some(State::Right) {
                continue;
            } else if self.suspects.len() > MAX_SUSPECTS {
                self.partial.push(parent);
                continue;
            }
            let fault = above.map_or(fault, Fault::from);
            let below = below(run, Fault { whole: whole || fault.whole, ..fault });
            self.partial.extend(below.is_partial.then_some(parent));
            for suspect in below.suspects {
                if let (at, true) = self.suspects.insert_full(suspect) {
                    self.search.add(parent, kind_of(run, suspect));
                    self.search.mark(at, state(suspect));
                }
            }
        }
        true
    }

    pub fn mark(&mut self, suspect: Suspect, state: State) {
        if let Some(at) = self.suspects.get_index_of(&suspect) {
            self.search.mark(at, state);
        }
    }

    /// Those in a state that nothing has cleared.
    pub fn left(&self, state: State) -> Vec<Suspect> {
        self.search.left(state).into_iter().map(|at| self.suspects[at]).collect()
    }

    /// The one to ask about: the lead if that is open, or else the strategy's choice.
    pub fn choose(&self, lead: Option<Call>) -> Option<Suspect> {
        let lead =
            lead.and_then(|lead| self.left(State::Open).into_iter().find(|it| it.call == lead));
        lead.or_else(|| Some(self.suspects[self.search.choose()?]))
    }

    pub fn is_empty(&self) -> bool {
        self.suspects.is_empty()
    }

    /// Whether some that nothing has cleared were never read.
    pub fn is_partial(&self) -> bool {
        let skipped = self.search.left(State::Skipped);
        self.partial.iter().any(|at| at.is_none_or(|at| skipped.binary_search(&at).is_ok()))
    }
}

/// Suspects are of one kind if one clause gave them, or else if they call one predicate.
fn kind_of(run: &Run, Suspect { call, result }: Suspect) -> u64 {
    let result = result.or_else(|| run.calls().results(call).next());
    match result.and_then(|result| clause_used(run, call, result)) {
        Some(clause) => clause.0.into(),
        None => run.calls().predicate(call).map_or(u64::MAX, |pred| u64::from(pred.0) << 32),
    }
}
