//! The teacher's plunit tests, which count towards a score beside the generated calls.

use std::path::PathBuf;

use crate::analysis::testing::{self, Progress, Stated, Status, TestResult};
use crate::engine::Settings;
use crate::load::{Input, Loaded, Options, load};
use crate::syntax::decode_source;
use crate::term::{Sources, Span};

/// Marks the tests' sources, so that no file of a submission can pass for one of them.
const NAME_PREFIX: &str = "teacher's ";

#[derive(Default)]
pub struct TeacherTests {
    /// They are loaded as texts, so that a submission has no file of theirs to read.
    pub(super) inputs: Vec<Input>,
    /// The tests that the model passes.
    names: Vec<(String, String)>,
}

pub struct TestScore {
    pub passed: usize,
    pub failed: Vec<FailedTest>,
    /// The tests that tsld cannot run on this submission.
    pub undecided: usize,
}

pub struct FailedTest {
    pub name: String,
    pub reason: String,
    pub expected: Option<String>,
    pub got: Option<String>,
}

impl TestScore {
    pub fn total(&self) -> usize {
        self.passed + self.failed.len() + self.undecided
    }

    pub fn share(&self) -> f64 {
        self.passed as f64 / self.total().max(1) as f64
    }
}

impl TeacherTests {
    /// Reads the tests, and checks that the model passes them. An error is the teacher's to mend.
    pub fn new(
        files: &[PathBuf],
        model: &[Input],
        options: &Options,
    ) -> Result<TeacherTests, String> {
        let mut tests = TeacherTests::default();
        for file in files {
            let bytes = std::fs::read(file).map_err(|error| error.to_string());
            let text = bytes.and_then(|bytes| decode_source(&bytes).map_err(|it| it.to_string()));
            let text = text.map_err(|why| format!("cannot read {}: {why}", file.display()))?.text;
            let name = format!("{NAME_PREFIX}{}", file.file_name().unwrap_or_default().display());
            tests.inputs.push(Input::Text { name, text });
        }
        if files.is_empty() {
            return Ok(tests);
        }
        let alone =
            load(&tests.inputs, Options { confined_to: Some(Vec::new()), ..options.clone() });
        if alone.program.host.disk.has_reached_outside() {
            return Err("the files of --tests must not load a program: they are loaded after each submission".into());
        }
        let loaded = load(&[model, &tests.inputs].concat(), options.clone());
        if let Some(error) = loaded.errors().next() {
            return Err(format!(
                "the tests do not load: {}",
                error.one_line(&loaded.program.sources)
            ));
        }
        for result in tests.run(&loaded, options.settings) {
            match result.status {
                Status::Passed => tests.names.push((result.unit, result.name)),
                Status::Skipped => {}
                _ => {
                    return Err(format!(
                        "the model does not pass the test {}: {}",
                        result.name, result.reason
                    ));
                }
            }
        }
        if tests.names.is_empty() { Err("--tests names no test".into()) } else { Ok(tests) }
    }

    pub(super) fn has_file(&self, sources: &Sources, span: Span) -> bool {
        let name = &sources.file(span.file).name;
        self.inputs.iter().any(|it| matches!(it, Input::Text { name: own, .. } if own == name))
    }

    /// Drops the units that are the program's own.
    pub(super) fn keep_own_units(&self, loaded: &mut Loaded) {
        let sources = &loaded.program.sources;
        loaded.units.retain(|unit| self.has_file(sources, unit.own.span));
    }

    fn run(&self, loaded: &Loaded, settings: Settings) -> Vec<TestResult> {
        let (mut loaded, stated) = (loaded.clone(), Stated::Tests { only: None });
        self.keep_own_units(&mut loaded);
        testing::run(&loaded, settings, &stated, &Progress::default(), &mut |_| {})
            .unwrap_or_default()
    }

    /// `None` if there are no tests. One that a submission keeps from loading or running has failed.
    pub(super) fn score(&self, loaded: &Loaded, settings: Settings) -> Option<TestScore> {
        if self.names.is_empty() {
            return None;
        }
        let mut results = self.run(loaded, settings);
        let mut score = TestScore { passed: 0, failed: Vec::new(), undecided: 0 };
        for (unit, name) in &self.names {
            let at = results.iter().position(|it| (&it.unit, &it.name) == (unit, name));
            let TestResult { status, reason, expected, got, .. } =
                at.map(|at| results.remove(at)).unwrap_or_default();
            let reason = if reason.is_empty() { "it did not run".into() } else { reason };
            match status {
                Status::Passed => score.passed += 1,
                Status::CannotRun => score.undecided += 1,
                _ => score.failed.push(FailedTest {
                    name: format!("{unit}:{name}"),
                    reason,
                    expected,
                    got,
                }),
            }
        }
        Some(score)
    }
}
