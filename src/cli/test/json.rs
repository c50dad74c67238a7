//! Results and suspects as JSON.

use serde::Serialize;

use super::count;
use super::coverage::Coverage;
use crate::analysis::confidence::Question;
use crate::analysis::suspects::{Suspect, Suspects};
use crate::analysis::testing::{Status, TestResult};
use crate::cli::compare::json::ComparisonJson;
use crate::cli::json::{FixJson, Location, ReportJson};
use crate::load::Loaded;
use crate::term::Sources;

#[derive(Serialize)]
pub struct SuiteJson<'a> {
    tests: Vec<TestJson<'a>>,
    passed: usize,
    failed: usize,
    skipped: usize,
    /// These are among the failed too.
    cannot_run: usize,
    suspects: Vec<SuspectJson<'a>>,
    doubt: Option<&'a str>,
    disagreement: Option<&'a Question>,
    generated: Option<ComparisonJson<'a>>,
    questions: Option<usize>,
    errors: Vec<ReportJson>,
    coverage: Option<&'a Coverage>,
}

impl<'a> SuiteJson<'a> {
    pub fn new(
        loaded: &Loaded,
        results: &'a [TestResult],
        found: &'a Suspects,
        coverage: Option<&'a Coverage>,
    ) -> SuiteJson<'a> {
        let sources = &loaded.program.sources;
        SuiteJson {
            tests: results.iter().map(|result| TestJson::new(sources, result)).collect(),
            passed: count(results, Status::Passed),
            failed: count(results, Status::Failed) + count(results, Status::CannotRun),
            cannot_run: count(results, Status::CannotRun),
            coverage,
            skipped: count(results, Status::Skipped),
            suspects: SuspectJson::all(sources, found),
            doubt: found.doubt.as_deref(),
            disagreement: found.disagreement.as_ref(),
            generated: found.generated.as_ref().map(ComparisonJson::new),
            questions: found.questions,
            errors: loaded.errors().map(|error| ReportJson::new(sources, error)).collect(),
        }
    }
}

#[derive(Serialize)]
struct TestJson<'a> {
    unit: &'a str,
    name: &'a str,
    file: Option<String>,
    line: Option<usize>,
    result: &'static str,
    reason: &'a str,
    cannot_run: Option<&'a str>,
    choice_point: bool,
    warning: Option<ReportJson>,
    expected: Option<&'a str>,
    got: Option<&'a str>,
    difference: Option<&'a str>,
    output: &'a str,
    notes: &'a [String],
    diagnosis: Option<ReportJson>,
}

impl<'a> TestJson<'a> {
    fn new(sources: &Sources, result: &'a TestResult) -> TestJson<'a> {
        let Location { file, line, .. } = Location::new(sources, result.span);
        let diagnosis = (result.status == Status::Failed).then(|| result.diagnosis()).flatten();
        TestJson {
            unit: &result.unit,
            name: &result.name,
            file,
            line,
            result: match result.status {
                Status::CannotRun => Status::Failed.name(),
                status => status.name(),
            },
            cannot_run: result.cannot_run.as_deref(),
            reason: &result.reason,
            choice_point: result.choice_point.is_some(),
            warning: result.choice_point.as_ref().map(|report| ReportJson::new(sources, report)),
            expected: result.expected.as_deref(),
            got: result.got.as_deref(),
            difference: result.difference.as_ref().map(|difference| &*difference.words),
            output: &result.output,
            notes: &result.notes,
            diagnosis: diagnosis.map(|(it, sources)| ReportJson::new(&sources, &it.report)),
        }
    }
}

#[derive(Serialize)]
pub struct SuspectJson<'a> {
    file: Option<String>,
    line: Option<usize>,
    predicate: &'a str,
    missing: bool,
    reason: &'a str,
    fixes: Vec<FixJson>,
}

impl<'a> SuspectJson<'a> {
    pub fn all(sources: &Sources, found: &'a Suspects) -> Vec<SuspectJson<'a>> {
        let one = |suspect: &'a Suspect| {
            let Location { file, line, .. } = Location::new(sources, Some(suspect.span));
            SuspectJson {
                file,
                line,
                predicate: &suspect.predicate,
                missing: suspect.clause.is_none(),
                reason: &suspect.reason,
                fixes: FixJson::all(sources, &suspect.fixes),
            }
        };
        found.ranked.iter().map(one).collect()
    }
}
