//! Grades submissions against a model. All are judged on the same generated calls, and each runs
//! confined to its own files.

mod forbidden;
mod loading;
mod submission;
mod teacher_tests;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use self::forbidden::{Ban, Violation};
pub use self::submission::{Submission, submissions_in};
pub use self::teacher_tests::{TeacherTests, TestScore};
use super::compare::{Comparison, Conclusion, Difference, Kind, Reference, Request, Score};
use super::run::Budget;
use super::suspects::{Inquiry, Suspect, Suspects, suspects};
use super::testing::{self, Progress, Stated};
use crate::engine::Settings;
use crate::load::{Loaded, Options};
use crate::report::{Confidence, Report, ReportKind, Severity};
use crate::term::Sources;

/// How much the feedback gives away.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Reveal {
    /// The call that shows the mistake.
    Input,
    /// Also the clause to blame.
    Clause,
    /// Also a fix, if there is one with high confidence.
    Fix,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
pub enum Standing {
    Same,
    Differs,
    /// It could not be judged, and the teacher must look at it.
    #[default]
    Error,
}

impl Standing {
    pub fn name(self) -> &'static str {
        ["same", "differs", "error"][self as usize]
    }
}

/// All that submissions are judged by.
pub struct Exercise {
    pub reference: Reference,
    pub request: Request,
    pub model: Loaded,
    pub tests: TeacherTests,
    pub bans: Vec<Ban>,
    pub reveal: Reveal,
    /// How a submission is loaded. Its settings hold for the runs too.
    pub options: Options,
    /// The notes that any comparison with the reference has. They are about the model.
    pub common_notes: Vec<String>,
}

#[derive(Default)]
pub struct Grade {
    pub name: String,
    pub standing: Standing,
    pub scores: Vec<Score>,
    pub tests: Option<TestScore>,
    /// The smallest first.
    pub differences: Vec<Difference>,
    pub suspects: Suspects,
    pub violations: Vec<Violation>,
    pub errors: Vec<Report>,
    /// What was left out, and why.
    pub notes: Vec<String>,
    /// What the errors and the suspects point into.
    pub sources: Sources,
    /// Equal for two submissions if each generated call has the same verdict in both.
    fingerprint: u64,
}

impl Grade {
    fn ungraded(submission: &Submission, reason: impl Into<String>) -> Grade {
        let errors = vec![Report::new(Severity::Error, ReportKind::Submission, reason)];
        Grade { name: submission.name.clone(), errors, ..Grade::default() }
    }

    /// From 0 to 1: the mean of the predicates' scores, with the tests as one more of them.
    pub fn score(&self) -> f64 {
        let parts =
            self.scores.iter().map(|it| it.share).chain(self.tests.iter().map(TestScore::share));
        let parts: Vec<_> = parts.collect();
        if parts.is_empty() { 0.0 } else { parts.iter().sum::<f64>() / parts.len() as f64 }
    }

    fn fails_like(&self, other: &Grade) -> bool {
        let first = |grade: &Grade| {
            let Difference { goal, kind, got, .. } = grade.differences.first()?;
            // How many steps a loop took before it was stopped says nothing of the mistake.
            Some((goal.clone(), *kind, (*kind != Kind::Loop).then(|| got.clone())))
        };
        let failed = |grade: &Grade| {
            let tests = grade.tests.iter().flat_map(|tests| &tests.failed);
            tests.map(|test| test.name.clone()).collect::<Vec<_>>()
        };
        self.fingerprint == other.fingerprint
            && first(self) == first(other)
            && failed(self) == failed(other)
    }
}

/// The submissions that differ from the model, grouped by how. The largest group is first.
pub fn groups(grades: &[Grade]) -> Vec<Vec<&Grade>> {
    let mut by_fingerprint = indexmap::IndexMap::<u64, Vec<Vec<&Grade>>>::new();
    for grade in grades.iter().filter(|grade| grade.standing == Standing::Differs) {
        let similar = by_fingerprint.entry(grade.fingerprint).or_default();
        match similar.iter_mut().find(|group| group[0].fails_like(grade)) {
            Some(group) => group.push(grade),
            None => similar.push(vec![grade]),
        }
    }
    let mut groups: Vec<_> = by_fingerprint.into_values().flatten().collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
}

impl Exercise {
    pub fn settings(&self) -> Settings {
        self.options.settings
    }

    /// A submission's grade, and its program if it could be judged.
    pub fn grade(&self, submission: &Submission) -> (Grade, Option<Loaded>) {
        // One submission must not cost the teacher the marks of the whole class.
        let graded = catch_unwind(AssertUnwindSafe(|| self.judge(submission)));
        match graded.unwrap_or_else(|_| Err("tsld failed on this submission".into())) {
            Ok((grade, loaded)) => (grade, Some(loaded)),
            Err(reason) => (Grade::ungraded(submission, reason), None),
        }
    }

    fn judge(&self, submission: &Submission) -> Result<(Grade, Loaded), String> {
        let (loaded, mut notes) = loading::load_submission(submission, &self.tests, &self.options)?;
        let mut comparison = self.reference.compare(&loaded.program, &Budget::unlimited());
        comparison.allow_for_gaps(&loaded);
        let tests = self.tests.score(&loaded, self.settings());
        if loaded.program.host.disk.has_reached_outside() {
            return Err("it tries to read or load a file that is not its own".into());
        }
        let mut errors: Vec<_> = loaded.errors().cloned().collect();
        let fails_tests = tests.as_ref().is_some_and(|it| !it.failed.is_empty());
        let standing = match comparison.conclusion() {
            Conclusion::Differs => Standing::Differs,
            _ if fails_tests => Standing::Differs,
            Conclusion::Same if tests.as_ref().is_none_or(|it| it.undecided == 0) => Standing::Same,
            _ => {
                let reason = "tsld cannot tell whether it is right, so it needs marking by hand";
                errors.push(Report::new(Severity::Error, ReportKind::Submission, reason));
                Standing::Error
            }
        };
        notes.extend(comparison.notes.iter().filter(|it| !self.common_notes.contains(it)).cloned());
        let scores = self.reference.scores(&comparison);
        let mut found = Vec::new();
        if self.reveal > Reveal::Input && standing == Standing::Differs {
            let besides = fails_tests.then(|| Stated::Tests { only: None }.into());
            let calls = self.reference.expectations(&comparison, &loaded.program);
            found = self.suspects(&loaded, &comparison, &Stated::Calls { besides, calls });
        }
        let keeps_sources = !errors.is_empty() || !found.is_empty();
        let grade = Grade {
            name: submission.name.clone(),
            standing,
            violations: forbidden::violations(self, &loaded, &scores),
            scores,
            tests,
            fingerprint: comparison.fingerprint(),
            differences: comparison.differences,
            suspects: Suspects { ranked: found, ..Suspects::default() },
            errors,
            notes,
            sources: if keeps_sources {
                loaded.program.sources.clone()
            } else {
                Sources::default()
            },
        };
        Ok((grade, loaded))
    }

    /// The likeliest suspect, with no more of its fixes than may be revealed.
    fn suspects(&self, loaded: &Loaded, comparison: &Comparison, stated: &Stated) -> Vec<Suspect> {
        let (progress, model) = (Progress::default(), self.request.renamed(&self.model));
        let results = testing::run(loaded, self.settings(), stated, &progress, &mut |_| {});
        let results = results.unwrap_or_default();
        let inquiry = Inquiry::new(loaded, self.settings(), stated, &results);
        let (against, compared) = (Some(&model), Some((&self.reference, comparison)));
        let mut ranked = suspects(&Inquiry { against, compared, ..inquiry }, &progress).ranked;
        ranked.retain(|suspect| !self.tests.has_file(&loaded.program.sources, suspect.span));
        ranked.truncate(1);
        for suspect in &mut ranked {
            suspect
                .fixes
                .retain(|fix| self.reveal == Reveal::Fix && fix.confidence == Confidence::High);
            suspect.fixes.truncate(1);
            // The full reason may say what to change, or quote a call of the model's helpers.
            suspect.reason = match suspect.clause {
                Some(_) => "the mistake is most likely here".into(),
                None => "a clause is most likely missing".into(),
            };
        }
        ranked
    }
}
