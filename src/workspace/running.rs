//! The tests and the `?-` lines of a file, and running one when the user asks.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Analysis, Location, Problem, Snapshot};
use crate::analysis::fix::Trials;
use crate::analysis::suspects::{Inquiry, suspects};
use crate::analysis::testing::{self, Progress, Stated, Status, TestResult};
use crate::analysis::{Observer, solve};
use crate::engine::Machine;
use crate::load::{Loaded, Purpose};
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::{FileId, Span};
use crate::types::Mode;

const MAX_ANSWERS: usize = 10;
const MAX_SUSPECTS: usize = 3;
const MAX_SHOWN_CHARACTERS: usize = 1000;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RunTarget {
    Query(String),
    /// `UNIT:TEST`.
    Test(String),
    Unit(String),
}

pub struct RunReport {
    pub succeeded: bool,
    pub summary: String,
    /// The failures and the suspects.
    pub problems: Vec<Problem>,
}

/// Ends a query once it is cancelled.
struct UntilCancelled<'a>(&'a Progress);

impl Observer for UntilCancelled<'_> {
    type Error = String;

    fn output(&mut self, _: &str) -> Result<(), String> {
        if self.0.is_cancelled() { Err("the run was cancelled".into()) } else { Ok(()) }
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

impl Analysis {
    fn run_targets(&self, file: FileId) -> Vec<(Span, RunTarget)> {
        let (loaded, mut found) = (self.loaded(), Vec::new());
        for offer in loaded.offers.iter().filter(|offer| offer.span.file == file) {
            let clause = self.index(file).clause_at(offer.span.start as usize);
            if clause.is_some_and(|it| loaded.program.sources.text(it.span).starts_with("?-")) {
                found.push((offer.span, RunTarget::Query(offer.goal.clone())));
            }
        }
        for unit in &loaded.units {
            let name = &unit.own.name;
            found.push((unit.own.head, RunTarget::Unit(name.clone())));
            let tests = unit.tests.iter();
            found.extend(tests.map(|it| (it.head, RunTarget::Test(format!("{name}:{}", it.name)))));
        }
        found.retain(|(span, _)| span.file == file);
        found.sort_by_key(|(span, _)| *span);
        found
    }

    fn run_query(
        &self,
        loaded: &Loaded,
        goal: &str,
        at: Span,
        progress: &Progress,
    ) -> Result<RunReport, String> {
        let mut machine = Machine::new(loaded.program.clone(), self.settings(Mode::default()));
        let query = machine.read_query(goal).map_err(|error| error.message)?;
        let observer = &mut UntilCancelled(progress);
        let mut solved = solve(&loaded.program, machine, query, MAX_ANSWERS, observer)?;
        solved.try_fixes(&Trials::new(loaded));
        let answers: Vec<_> = solved.answers.iter().map(ToString::to_string).collect();
        let result = match &solved.diagnosis {
            _ if solved.may_have_more => format!("{} ; ...", answers.join(" ; ")),
            _ if !answers.is_empty() => answers.join(" ; "),
            Some(diagnosis) => format!("{}: {}", solved.verdict.name(), diagnosis.report.message),
            None => solved.verdict.name().into(),
        };
        let mut summary = shortened(&result);
        if !solved.output.is_empty() {
            summary += &format!("\noutput: {}", shortened(&solved.output));
        }
        let answer = Report::new(Severity::Note, ReportKind::Answer, summary.clone());
        let diagnoses = solved.diagnosis.iter().chain(&solved.remarks).map(|it| &it.report);
        let reports = [&answer].into_iter().chain(diagnoses).chain(&solved.notes);
        let problems = reports.filter_map(|report| Problem::new(loaded, report, at)).collect();
        Ok(RunReport { succeeded: !answers.is_empty(), summary, problems })
    }

    fn run_tests(
        &self,
        loaded: &Loaded,
        only: &str,
        at: Span,
        progress: &Progress,
    ) -> Result<RunReport, String> {
        let (settings, stated) =
            (self.settings(Mode::Lenient), Stated::Tests { only: Some(only.into()) });
        let results = testing::run(loaded, settings, &stated, progress, &mut |_| {})?;
        let mut reports: Vec<_> = results.iter().flat_map(test_reports).collect();
        let ranked = suspects(&Inquiry::new(loaded, settings, &stated, &results), progress).ranked;
        for (rank, suspect) in (1..=MAX_SUSPECTS).zip(&ranked) {
            let mut report = suspect.report(rank);
            report
                .fixes
                .iter_mut()
                .for_each(|it| it.message += &format!(" (tried on {only} only)"));
            reports.push(report);
        }
        let count = |status| results.iter().filter(|result| result.status == status).count();
        let summary = match &results[..] {
            [one] if one.reason.is_empty() => format!("{only} {}", one.status.name()),
            [one] => format!("{only} {}: {}", one.status.name(), shortened(&one.reason)),
            all => {
                let statuses = [Status::Passed, Status::Failed, Status::CannotRun, Status::Skipped];
                let seen = statuses.into_iter().filter(|&status| count(status) > 0);
                let counts = seen.map(|it| format!(", {} {}", count(it), it.name()));
                format!("{only}: {}{}", counted(all.len(), "test"), counts.collect::<String>())
            }
        };
        let succeeded =
            !results.is_empty() && count(Status::Failed) + count(Status::CannotRun) == 0;
        let problems = reports.iter().filter_map(|it| Problem::new(loaded, it, at)).collect();
        Ok(RunReport { succeeded, summary, problems })
    }
}

fn test_reports(result: &TestResult) -> Vec<Report> {
    let severity = match result.status {
        Status::Failed => Severity::Error,
        Status::CannotRun => Severity::Warning,
        Status::Passed | Status::Skipped => return Vec::from_iter(result.choice_point.clone()),
    };
    let message = format!("test {}: {}", result.name, shortened(&result.reason));
    let mut report = Report::new(severity, ReportKind::Test, message).at(result.span, "");
    for (label, value) in [("expected", &result.expected), ("got", &result.got)] {
        report.notes.extend(value.iter().map(|value| format!("{label} {}", shortened(value))));
    }
    if let Some((diagnosis, _)) =
        (severity == Severity::Error).then(|| result.diagnosis()).flatten()
    {
        report = report.also(diagnosis.report.span(), diagnosis.report.message);
    }
    vec![report]
}

impl Snapshot {
    /// What can be run in a file, in the order of the text.
    pub fn run_targets(&self, path: &Path) -> Vec<(Location, RunTarget)> {
        let analysis = self.analysis(path);
        let all = analysis.file(path).into_iter().flat_map(|file| analysis.run_targets(file));
        all.filter_map(|(span, target)| Some((analysis.location(span)?, target))).collect()
    }

    /// Runs one of a file's `run_targets` on the unsaved texts, as `query` or `test` would.
    pub fn run(
        &self,
        path: &Path,
        target: &RunTarget,
        progress: &Progress,
    ) -> Result<RunReport, String> {
        let analysis = self.analysis(path);
        let all = analysis.file(path).map(|file| analysis.run_targets(file)).unwrap_or_default();
        let found = all.into_iter().find(|(_, known)| known == target);
        let (span, _) = found.ok_or("the file no longer has this query or test")?;
        let is_query = matches!(target, RunTarget::Query(_));
        let loaded = analysis.load_for(if is_query { Purpose::Run } else { Purpose::Test });
        if let Some(error) = loaded.errors().next() {
            let error = error.one_line(&loaded.program.sources);
            return Err(format!("the program does not load: {error}"));
        }
        let file =
            loaded.program.host.loaded_file(path).ok_or("the run does not load this file")?;
        let at = Span { file: file.id, ..span };
        match target {
            RunTarget::Query(goal) => analysis.run_query(&loaded, goal, at, progress),
            RunTarget::Test(only) | RunTarget::Unit(only) => {
                analysis.run_tests(&loaded, only, at, progress)
            }
        }
    }
}
