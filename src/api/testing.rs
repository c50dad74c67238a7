//! Running a program's plunit tests, and what is to blame for those that fail.

use super::{Message, Program};
use crate::analysis::suspects::{Inquiry, suspects};
use crate::analysis::testing::{self, Progress, Stated, Status, TestResult, with_test_files};
use crate::engine::Settings;
use crate::load::{Options, Purpose, load};
use crate::term::Sources;

/// What a program's tests came to.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Tests {
    /// In the order in which they ran.
    pub tests: Vec<Test>,
    /// The clauses that may be at fault, the likeliest first, each with the fixes that pass every test.
    pub suspects: Vec<Message>,
}

/// One plunit test.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Test {
    /// The name in its `:- begin_tests`.
    pub unit: String,
    /// Its own name.
    pub name: String,
    /// Whether it passed.
    pub outcome: TestOutcome,
    /// Why tsld cannot tell whether it passes in Prolog, as when it needs a feature that tsld lacks.
    /// Its outcome is then [`TestOutcome::Failed`], but no clause is suspected for it.
    pub cannot_run: Option<String>,
    /// For a failure, what should have come.
    pub expected: Option<String>,
    /// For a failure, what came.
    pub got: Option<String>,
    /// Where it left a choice point open, if it did and should not have.
    pub choice_point: Option<Message>,
}

/// How a test ended.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum TestOutcome {
    /// It did what it states.
    Passed,
    /// It did not, did not end, or [cannot run](Test::cannot_run).
    Failed,
    /// It is blocked, or its condition does not hold.
    Skipped,
}

impl Program {
    /// Runs the plunit tests of the program, and those of an `x.plt` beside each `x.pl`. In
    /// [`Mode::Lenient`](crate::Mode::Lenient) they pass and fail as in SWI-Prolog.
    ///
    /// ```
    /// use tsld::{Program, Settings, TestOutcome};
    ///
    /// let text = "twice(X, Y) :- Y is X + 2.
    ///     :- begin_tests(twice).
    ///     test(three, Y == 6) :- twice(3, Y).
    ///     test(five, Y == 10) :- twice(5, Y).
    ///     :- end_tests(twice).";
    /// let ran = Program::from_text("twice.pl", text)?.test(Settings::default())?;
    ///
    /// assert_eq!(ran.tests[0].outcome, TestOutcome::Failed);
    /// assert_eq!(ran.suspects[0].place, Some(("twice.pl".into(), 1)));
    /// assert_eq!(ran.suspects[0].fixes[0].edits[0].start.0, 1);
    /// # Ok::<(), tsld::Error>(())
    /// ```
    pub fn test(&self, settings: Settings) -> Result<Tests, super::Error> {
        let inputs = with_test_files(&self.inputs);
        let options = Options { settings, ..Purpose::Test.into() };
        let loaded = super::whole(load(&inputs, options))?;
        let (stated, progress) = (Stated::Tests { only: None }, Progress::default());
        // Only stated answers can be unreadable.
        let results =
            testing::run(&loaded, settings, &stated, &progress, &mut |_| {}).unwrap_or_default();
        let inquiry = Inquiry::new(&loaded, settings, &stated, &results);
        let ranked = suspects(&inquiry, &progress).ranked;
        let reports: Vec<_> = ranked.iter().enumerate().map(|(at, it)| it.report(at + 1)).collect();
        let sources = &loaded.program.sources;
        Ok(Tests {
            tests: results.into_iter().map(|result| Test::new(sources, result)).collect(),
            suspects: Message::all(sources, &reports),
        })
    }
}

impl Test {
    fn new(sources: &Sources, result: TestResult) -> Test {
        let outcome = match result.status {
            Status::Passed => TestOutcome::Passed,
            Status::Failed | Status::CannotRun => TestOutcome::Failed,
            Status::Skipped => TestOutcome::Skipped,
        };
        let choice_point = Message::all(sources, &result.choice_point).pop();
        let TestResult { unit, name, cannot_run, expected, got, .. } = result;
        Test { unit, name, outcome, cannot_run, expected, got, choice_point }
    }
}
