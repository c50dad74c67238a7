//! The suspects below a fault, collected breadth first for divide-and-query.

use indexmap::IndexSet;

use super::divide_and_query::{DivideAndQuery, State};
use super::suspects::{Fault, Suspect, below, clause_used};
use crate::tree::{Call, Run};

const MAX_SUSPECTS: usize = 20_000;
const SUSPECTS_PER_SLICE: usize = 64;

#[derive(Default)]
pub struct SuspectTree {
    /// Each appears once, though many calls may lead to one answer of a table.
    suspects: IndexSet<Suspect>,
    strategy: DivideAndQuery,
    /// The index of the next suspect to expand; `None` until the fault itself has been expanded.
    read: Option<usize>,
    /// The suspects whose children are incomplete; `None` is the fault.
    partial: Vec<Option<usize>>,
}

impl SuspectTree {
    /// Collects another batch. Returns whether all are collected. With `whole`, no proof is treated
    /// as pure.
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
                    self.strategy.add(parent, kind_of(run, suspect));
                    self.strategy.mark(at, state(suspect));
                }
            }
        }
        true
    }

    pub fn mark(&mut self, suspect: Suspect, state: State) {
        if let Some(at) = self.suspects.get_index_of(&suspect) {
            self.strategy.mark(at, state);
        }
    }

    /// The suspects in `state` that have not been cleared.
    pub fn left(&self, state: State) -> Vec<Suspect> {
        self.strategy.left(state).into_iter().map(|at| self.suspects[at]).collect()
    }

    /// The one to ask about: the lead if that is open, or else the strategy's choice.
    pub fn choose(&self, lead: Option<Call>) -> Option<Suspect> {
        let lead =
            lead.and_then(|lead| self.left(State::Open).into_iter().find(|it| it.call == lead));
        lead.or_else(|| Some(self.suspects[self.strategy.choose()?]))
    }

    pub fn is_empty(&self) -> bool {
        self.suspects.is_empty()
    }

    /// Whether the fault, or a skipped suspect, has children that were never collected.
    pub fn is_partial(&self) -> bool {
        let skipped = self.strategy.left(State::Skipped);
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
