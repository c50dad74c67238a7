//! A comparison as JSON.

use serde::Serialize;

use crate::analysis::compare::{Comparison, Conclusion, Difference, Kind, Tally};

#[derive(Serialize)]
pub struct ComparisonJson<'a> {
    same: bool,
    tried: usize,
    differences: Vec<DifferenceJson<'a>>,
    predicates: Vec<TallyJson<'a>>,
    notes: &'a [String],
}

impl<'a> ComparisonJson<'a> {
    pub fn new(comparison: &'a Comparison) -> ComparisonJson<'a> {
        ComparisonJson {
            same: comparison.conclusion() == Conclusion::Same,
            tried: comparison.tried(),
            differences: comparison.differences.iter().map(DifferenceJson::new).collect(),
            predicates: comparison.tallies.iter().map(TallyJson::new).collect(),
            notes: &comparison.notes,
        }
    }
}

#[derive(Serialize)]
pub struct DifferenceJson<'a> {
    predicate: String,
    goal: &'a str,
    kind: Kind,
    expected: &'a str,
    got: &'a str,
    unlike_samples: &'a [String],
}

impl<'a> DifferenceJson<'a> {
    pub fn new(difference: &'a Difference) -> DifferenceJson<'a> {
        let Difference { predicate, goal, kind, expected, got, breaches, .. } = difference;
        let predicate = predicate.to_string();
        DifferenceJson { predicate, goal, kind: *kind, expected, got, unlike_samples: breaches }
    }
}

#[derive(Serialize)]
struct TallyJson<'a> {
    predicate: String,
    mode: &'a str,
    same: usize,
    different: usize,
    undecided: usize,
}

impl<'a> TallyJson<'a> {
    fn new(tally: &'a Tally) -> TallyJson<'a> {
        let Tally { predicate, ref mode, same, different, undecided } = *tally;
        TallyJson { predicate: predicate.to_string(), mode, same, different, undecided }
    }
}
