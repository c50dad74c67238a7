//! Tests whether two programs mean the same by a predicate's name.

use super::verdict::{AnswersAs, Verdict};
use crate::analysis::generate::{Call, Caller, End, Generator, Outcome, Sample};
use crate::analysis::run::Budget;
use crate::engine::Settings;
use crate::program::Program;

const CALLS: usize = 60;
const STEPS_PER_CALL: u64 = 3_000;
const MOST_ANSWERS: usize = 50;
/// The arguments of a predicate with more are not permuted.
const MAX_PERMUTED: usize = 4;

/// Counts over the generated calls that the model answers or fails on.
#[derive(Copy, Clone, Default, Debug)]
pub struct Agreement {
    pub same: usize,
    pub different: usize,
    /// The calls on which both give the same answers, and at least one.
    pub same_answered: usize,
    /// The calls for which the program has an answer.
    pub answered: usize,
    /// The two agree better when the model gets the arguments in another order.
    pub reordered: bool,
}

impl Agreement {
    pub fn is_same(&self) -> bool {
        self.different == 0 && self.same > 0
    }

    /// Whether the program's predicate is meant as the model's is, though it may have a mistake.
    /// Unrelated predicates often agree on an empty list, so the two must agree on most calls.
    pub fn is_counterpart(&self) -> bool {
        self.is_same()
            || !self.reordered && (self.same_answered > self.different || self.answered == 0)
    }
}

/// `samples` are calls of one predicate, as the program makes them.
pub fn agreement(
    program: &Program,
    model: &Program,
    samples: &[Sample],
    settings: Settings,
    budget: &Budget,
) -> Agreement {
    let (mut own, mut model) = (Caller::new(program, settings), Caller::new(model, settings));
    let mut outcomes: Vec<(Call, Outcome)> = Vec::new();
    for generator in Generator::all(samples, &[program], None).iter().take(2) {
        for inputs in generator.inputs(CALLS, 0, &mut |it| generator.is_like_samples(it)) {
            let call = generator.call(&inputs);
            let got = own.run(&call, MOST_ANSWERS, STEPS_PER_CALL, budget);
            outcomes.push((call, got));
        }
    }
    let mut tally = |order: &[usize]| {
        let mut tally = Agreement::default();
        for (call, got) in &outcomes {
            let args = order.iter().map(|&at| call.args[at].clone()).collect();
            let expected =
                model.run(&Call { args, ..call.clone() }, MOST_ANSWERS, STEPS_PER_CALL, budget);
            if expected.end == End::Complete {
                let is_same = AnswersAs::Set.judge(&expected, got) == Verdict::Same;
                tally.same += usize::from(is_same);
                tally.different += usize::from(!is_same);
                tally.same_answered += usize::from(is_same && !got.answers.is_empty());
            }
            tally.answered += usize::from(!got.answers.is_empty());
        }
        tally
    };
    let arity = samples.first().map_or(0, |sample| sample.args.len());
    let mut agreement = tally(&Vec::from_iter(0..arity));
    if !agreement.is_same() && arity <= MAX_PERMUTED {
        let mut others = permutations(arity).into_iter().skip(1).map(|order| tally(&order));
        // A wrong order can agree by chance, so it must agree nearly everywhere.
        agreement.reordered = others.any(|it| {
            it.same_answered > agreement.same_answered && it.same_answered > 4 * it.different
        });
    }
    agreement
}

/// The identity comes first.
fn permutations(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |shorter, new| {
        let inserted = |order: Vec<usize>| {
            (0..=new).rev().map(move |at| [&order[..at], &[new], &order[at..]].concat())
        };
        shorter.into_iter().flat_map(inserted).collect()
    })
}
