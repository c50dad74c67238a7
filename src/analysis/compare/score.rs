//! A comparison as a score for each predicate, for grading.

use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::FxHasher;

use super::comparison::{Comparison, Conclusion};
use super::reference::Reference;
use super::verdict::Verdict;
use crate::program::Program;
use crate::term::Functor;

#[derive(Clone, Debug)]
pub struct Score {
    /// Under the program's name for it.
    pub predicate: Functor,
    /// The calls with the model's answers, and all the calls that count.
    pub same: usize,
    pub calls: usize,
    /// From 0 to 1. The calls that the model answers weigh as much together as those on which it
    /// fails, so that a test that always fails does not score well because most inputs fail it.
    pub share: f64,
}

impl Reference {
    pub fn scores(&self, comparison: &Comparison) -> Vec<Score> {
        // A run that reaches a limit may be slow and right, but only a program with no known
        // mistake gets that benefit. Otherwise an endless loop would score more than a failure.
        let conclusion = comparison.conclusion();
        let counts_in = |verdict: &Verdict| match conclusion {
            Conclusion::Same => *verdict == Verdict::Same,
            Conclusion::Differs => *verdict != Verdict::Undecided,
            Conclusion::Unknown => true,
        };
        let mut counts = IndexMap::<Functor, [(usize, usize); 2]>::new();
        for (group, verdicts) in self.groups.iter().zip(&comparison.verdicts) {
            for (case, verdict) in group.cases.iter().zip(verdicts) {
                let halves = counts.entry(group.own_functor()).or_default();
                let (same, calls) = &mut halves[usize::from(case.expected.answers.is_empty())];
                *same += usize::from(*verdict == Verdict::Same);
                *calls += usize::from(counts_in(verdict));
            }
        }
        let score = |(predicate, halves): (Functor, [(usize, usize); 2])| {
            let tried = halves.iter().filter(|half| half.1 > 0);
            let shares: Vec<_> = tried.map(|&(same, calls)| same as f64 / calls as f64).collect();
            let share = shares.iter().sum::<f64>() / shares.len().max(1) as f64;
            let [(same, calls), (other_same, other_calls)] = halves;
            Score { predicate, same: same + other_same, calls: calls + other_calls, share }
        };
        counts.into_iter().map(score).collect()
    }

    /// Up to `count` of each predicate's calls, from the smallest to the largest.
    pub fn spread_of_goals(&self, program: &Program, count: usize) -> Vec<String> {
        let goals = self.groups.iter().flat_map(|group| {
            let cases = group.cases.iter().step_by(group.cases.len().div_ceil(count).max(1));
            cases.map(|case| group.own_call(&case.inputs).text(&program.syntax.ops))
        });
        goals.collect()
    }
}

impl Comparison {
    /// A hash of which calls differ, and how.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        for (at, verdict) in self.verdicts.iter().flatten().enumerate() {
            if let Verdict::Differs(kind) = verdict {
                (at, kind).hash(&mut hasher);
            }
        }
        hasher.finish()
    }
}
