//! Expectations: plunit tests, and the stated answers of a query.
//!
//! Both become a `Suite`, which the `runner` judges. `results` runs it in order, under an
//! `observer` that puts each failure in words; `replay` runs a test again to explain it.

mod choice_point;
mod conditions;
mod describe;
mod diagnosis;
mod difference;
mod footprint;
mod history;
mod long_runs;
mod observer;
mod pairing;
mod places;
mod progress;
mod replay;
mod results;
pub(super) mod runner;
mod suite;
#[cfg(test)]
pub(super) mod tests;
mod uncertainty;

use std::path::PathBuf;
use std::time::Duration;

pub use difference::Difference;
pub use places::places_of_tests;
pub use progress::Progress;
pub(super) use results::leaves_state;
pub(super) use suite::Suite;
pub use suite::answers_of;

use self::replay::Replay;
use crate::engine::Settings;
use crate::load::{Input, Loaded};
use crate::program::ClauseId;
use crate::report::Report;
use crate::term::Span;

/// What the user says that the program should do.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Stated {
    /// Its tests pass: all of them, or those of `UNIT` or `UNIT:TEST`.
    Tests { only: Option<String> },
    /// A query has just these answers, in goals such as `X = 1 ; X = 2`, or `false` for none.
    Answers { query: String, answers: Vec<String> },
    /// Each query has just its answers, and whatever `besides` states holds too.
    Calls { besides: Option<Box<Stated>>, calls: Vec<(String, Vec<String>)> },
}

#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Debug, Default)]
pub enum Status {
    #[default]
    Skipped,
    Passed,
    /// tsld cannot tell what Prolog makes of it.
    CannotRun,
    Failed,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["skipped", "passed", "cannot run", "failed"][self as usize]
    }
}

/// How a test fails, which decides how it is explained.
#[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
pub enum Symptom {
    /// Its goal failed, raised or did not end.
    #[default]
    Unanswered,
    /// The answer with this index, from 0, stands where another was expected.
    Wrong(usize),
    /// The answer with this index should not be there at all.
    Extra(usize),
    Missing,
}

#[derive(Clone, Default)]
pub struct TestResult {
    pub unit: String,
    pub name: String,
    /// The test's head.
    pub span: Option<Span>,
    pub status: Status,
    /// Why it failed or was skipped, in a few words.
    pub reason: String,
    /// What keeps tsld from judging it, if its status is `CannotRun`.
    pub cannot_run: Option<String>,
    pub expected: Option<String>,
    pub got: Option<String>,
    pub difference: Option<Difference>,
    pub symptom: Symptom,
    /// Where the parts of the value that differs were written or computed, innermost first.
    pub made_at: Vec<Span>,
    pub choice_point: Option<Report>,
    pub output: String,
    /// Notes on the files that it read or looked for.
    pub notes: Vec<String>,
    pub steps: u64,
    pub duration: Duration,
    /// The memory that its terms took at the end.
    pub bytes: usize,
    /// It was stopped by a limit, or as a loop.
    pub endless: bool,
    /// It changed the database, a global variable or a file.
    pub has_effects: bool,
    /// The program's clauses whose heads matched.
    pub used: Vec<ClauseId>,
    replay: Option<Replay>,
}

impl TestResult {
    /// Withdraws whatever was concluded of the test.
    fn cannot_run_because(&mut self, why: String) {
        (self.status, self.reason) = (Status::CannotRun, why.clone());
        self.cannot_run = Some(why);
        (self.expected, self.got, self.difference, self.symptom) = Default::default();
    }
}

/// The inputs, and the file of tests beside each: `x.plt` or `x_tests.plt` for `x.pl`.
pub fn with_test_files(inputs: &[Input]) -> Vec<Input> {
    let beside = |input: &Input| {
        let Input::File(path) = input else { return Vec::new() };
        let mut longer = path.file_stem().unwrap_or_default().to_owned();
        longer.push("_tests.plt");
        vec![path.with_extension("plt"), path.with_file_name(longer)]
    };
    let found = inputs.iter().flat_map(beside).filter(|path: &PathBuf| path.is_file());
    let new = found.map(Input::File).filter(|input| !inputs.contains(input));
    inputs.iter().cloned().chain(new).collect()
}

/// Runs the expectations in order, and calls `each` with every result as soon as it is known. An
/// error says why a query or an expected answer cannot be read.
pub fn run(
    loaded: &Loaded,
    settings: Settings,
    stated: &Stated,
    progress: &Progress,
    each: &mut dyn FnMut(&TestResult),
) -> Result<Vec<TestResult>, String> {
    let suite = Suite::new(loaded, stated)?;
    Ok(results::of(suite, settings, progress, each))
}
