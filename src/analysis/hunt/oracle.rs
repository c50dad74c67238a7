//! What has been said of calls, so that nothing is asked twice.

use super::observed::{Ending, Instance, Observed};
use crate::program::PredId;

/// A reply, in terms that hold of every call like the one that it was given for.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Verdict {
    Right,
    /// The result at this place is wrong, or should not come again.
    Wrong(usize),
    Missing,
    BadCall,
    Skipped,
}

enum Said {
    Of(Observed, Verdict),
    Trusted(PredId),
}

#[derive(Default)]
pub struct Oracle {
    said: Vec<Said>,
}

/// How often the result at a place has come, counting itself.
pub fn occurrence(results: &[Instance], at: usize) -> usize {
    results[..=at].iter().filter(|&result| *result == results[at]).count()
}

fn place_of(results: &[Instance], result: &Instance, occurrence: usize) -> Option<usize> {
    let mut places = (0..results.len()).filter(|&at| results[at] == *result);
    places.nth(occurrence - 1)
}

impl Oracle {
    pub fn remember(&mut self, observed: Observed, verdict: Verdict) {
        self.said.push(Said::Of(observed, verdict));
    }

    pub fn trust(&mut self, pred: PredId) {
        self.said.push(Said::Trusted(pred));
    }

    /// Forgets the last thing said.
    pub fn take_back(&mut self) {
        self.said.pop();
    }

    pub fn trusts(&self, pred: PredId) -> bool {
        self.said.iter().any(|said| matches!(said, Said::Trusted(it) if *it == pred))
    }

    /// What follows for a call from what was said of its variants.
    pub fn recall(&self, now: &Observed) -> Option<Verdict> {
        self.said.iter().find_map(|said| match said {
            Said::Of(then, verdict)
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
