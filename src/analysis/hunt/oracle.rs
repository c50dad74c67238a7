//! Remembers the replies about calls, so that nothing is asked twice.

use super::observed::{Ending, Instance, Observed};
use crate::program::PredId;

/// A reply, in a form that applies to every variant of the call.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Verdict {
    Right,
    /// The result at this index is wrong, or is a duplicate.
    Wrong(usize),
    Missing,
    BadCall,
    Skipped,
}

enum Entry {
    Of(Observed, Verdict),
    Trusted(PredId),
}

#[derive(Default)]
pub struct Oracle {
    entries: Vec<Entry>,
}

/// How often the result at index `at` has occurred, up to and including that index.
pub fn occurrence(results: &[Instance], at: usize) -> usize {
    results[..=at].iter().filter(|&result| *result == results[at]).count()
}

fn place_of(results: &[Instance], result: &Instance, occurrence: usize) -> Option<usize> {
    let mut places = (0..results.len()).filter(|&at| results[at] == *result);
    places.nth(occurrence - 1)
}

impl Oracle {
    pub fn remember(&mut self, observed: Observed, verdict: Verdict) {
        self.entries.push(Entry::Of(observed, verdict));
    }

    pub fn trust(&mut self, pred: PredId) {
        self.entries.push(Entry::Trusted(pred));
    }

    /// Forgets the last entry.
    pub fn take_back(&mut self) {
        self.entries.pop();
    }

    pub fn trusts(&self, pred: PredId) -> bool {
        self.entries.iter().any(|entry| matches!(entry, Entry::Trusted(it) if *it == pred))
    }

    /// The verdict that earlier replies about its variants imply for a call.
    pub fn recall(&self, now: &Observed) -> Option<Verdict> {
        self.entries.iter().find_map(|entry| match entry {
            Entry::Of(then, verdict)
                if (&then.called, then.database) == (&now.called, now.database) =>
            {
                follows(then, *verdict, now)
            }
            _ => None,
        })
    }
}

fn follows(then: &Observed, verdict: Verdict, now: &Observed) -> Option<Verdict> {
    let was_seen = |at: usize| {
        place_of(&then.results, &now.results[at], occurrence(&now.results, at)).is_some()
    };
    match verdict {
        _ if then == now || verdict == Verdict::BadCall => Some(verdict),
        Verdict::Right if now.ending == Ending::Unknown => {
            (0..now.results.len()).all(was_seen).then_some(verdict)
        }
        Verdict::Wrong(at) => {
            place_of(&now.results, &then.results[at], occurrence(&then.results, at))
                .map(Verdict::Wrong)
        }
        _ => None,
    }
}
