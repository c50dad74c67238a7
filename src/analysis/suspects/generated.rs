//! Generated inputs for an inquiry: calls like those of its tests.

use super::{Inquiry, Suspects, search};
use crate::analysis::compare::Reference;
use crate::analysis::confidence::Achieved;
use crate::analysis::generate::{Sample, SampleReader, defines, is_meant_for};
use crate::analysis::run::Budget;
use crate::analysis::testing::{self, Progress, Stated, Status, Suite};
use crate::load::Loaded;
use crate::report::counted;
use crate::term::Functor;

const CALLS: usize = 400;
/// The steps for finding the samples, for the model's outcomes, and for the program's.
const SAMPLE_STEPS: u64 = 2_000_000;
const MODEL_STEPS: u64 = 4_000_000;
const PROGRAM_STEPS: u64 = 8_000_000;
/// If every failing test takes more steps, the search is also given small calls that differ.
const LONG_TEST: u64 = 20_000;
/// The penalty of supposing that no fix that was found is the right one: after one test, and what
/// each doubling of their number adds.
const UNFOUND: [f32; 2] = [6.0, 0.75];

/// The calls that a suite makes of the predicates that are `wanted`.
fn samples_of(suite: &Suite, wanted: &dyn Fn(Functor) -> bool, budget: &Budget) -> Vec<Sample> {
    let (wanted, budget) = (&|it| wanted(it).then_some(it), &budget.part(SAMPLE_STEPS));
    SampleReader { program: &suite.program, wanted, budget }.in_tests(suite.tests())
}

pub fn own_samples(suite: &Suite, budget: &Budget) -> Vec<Sample> {
    samples_of(suite, &|functor| is_meant_for(&suite.program, functor), budget)
}

/// The number of tests or queries that a fix must pass.
pub fn expectation_count(inquiry: &Inquiry) -> usize {
    let has_run = |status| matches!(status, Status::Passed | Status::Failed);
    inquiry.results.iter().filter(|result| has_run(result.status)).count()
}

/// What every fix of an inquiry has achieved.
pub fn achieved(inquiry: &Inquiry) -> Achieved {
    let count = expectation_count(inquiry);
    let words = match inquiry.stated {
        Stated::Tests { .. } if count == 1 => "it passes the one test".into(),
        Stated::Tests { .. } => format!("it passes all {count} tests"),
        Stated::Answers { .. } => "it gives the expected answers".into(),
        Stated::Calls { besides: None, .. } => "it removes the first differences".into(),
        Stated::Calls { .. } if inquiry.against.is_some() => "it meets every expectation".into(),
        Stated::Calls { .. } => format!("it meets {}", counted(count, "expectation")),
    };
    Achieved { words, unfound: UNFOUND[0] + UNFOUND[1] * (count.max(1) as f32).log2() }
}

/// Compares the program with a model on generated calls, and then searches with what that shows.
pub fn search_against(
    inquiry: &Inquiry,
    model: &Loaded,
    budget: &Budget,
    progress: &Progress,
) -> Suspects {
    let Inquiry { loaded, settings, stated, results, .. } = *inquiry;
    let is_shared = |functor| defines(&model.program, functor);
    let suite = Suite::new(loaded, stated).ok();
    let samples = suite.map(|it| samples_of(&it, &is_shared, budget)).unwrap_or_default();
    let programs = [&model.program, &loaded.program];
    let reference =
        Reference::of_samples(programs, &samples, CALLS, settings, &budget.part(MODEL_STEPS));
    let mut comparison = reference.compare(&loaded.program, &budget.part(PROGRAM_STEPS));
    [loaded, model].into_iter().for_each(|it| comparison.allow_for_gaps(it));
    let inquiry = Inquiry { compared: Some((&reference, &comparison)), ..*inquiry };

    // A quick failing test stays the only demand, so that a second mistake cannot hide its fix.
    let mut failing = results.iter().filter(|result| result.status == Status::Failed);
    let calls = match failing.any(|result| result.endless || result.steps <= LONG_TEST) {
        true => Vec::new(),
        false => reference.expectations(&comparison, &loaded.program),
    };
    let found = if calls.is_empty() {
        search(&inquiry, budget, progress)
    } else {
        let more = Stated::Calls { besides: None, calls: calls.clone() };
        let more = testing::run(loaded, settings, &more, progress, &mut |_| {});
        let stated = Stated::Calls { besides: Some(stated.clone().into()), calls };
        match more.map(|more| [results, &more].concat()) {
            Ok(results) => {
                search(&Inquiry { stated: &stated, results: &results, ..inquiry }, budget, progress)
            }
            Err(_) => search(&inquiry, budget, progress),
        }
    };
    Suspects { generated: Some(comparison.clone()), ..found }
}
