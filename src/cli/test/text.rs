//! Results as text: a line for each test as it ends, then each failure in full.

use std::io::{self, Write};

use super::{count, suspects};
use crate::analysis::suspects::Suspects;
use crate::analysis::testing::{Status, TestResult};
use crate::cli::args::Format;
use crate::cli::console::Console;
use crate::load::Loaded;
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::{Sources, Span};

/// Later failures get no diagnosis, and no more lines of a test's output are shown.
const MOST_DIAGNOSES: usize = 10;
const MOST_OUTPUT_LINES: usize = 8;
const INDENT: &str = "    ";

pub struct Printer<'a> {
    sources: &'a Sources,
}

fn colour(status: Status) -> u8 {
    match status {
        Status::Passed => 2,
        Status::Failed => 1,
        Status::Skipped | Status::CannotRun => 3,
    }
}

/// What was expected and what came, in one line.
pub fn summary(result: &TestResult) -> String {
    match &result.difference {
        _ if result.status == Status::CannotRun => format!("cannot run: {}", result.reason),
        Some(difference) if !difference.words.is_empty() => {
            format!("{}: {}", result.reason, difference.words)
        }
        _ => result.reason.clone(),
    }
}

impl Printer<'_> {
    pub fn new(loaded: &Loaded) -> Printer<'_> {
        Printer { sources: &loaded.program.sources }
    }

    pub fn result(&self, console: &mut Console, result: &TestResult) -> io::Result<()> {
        let name = format!("{}:{}", result.unit, result.name);
        match (console.common.format, result.status) {
            (Format::Text, Status::Passed) => console.line(&format!("passed   {name}"))?,
            (Format::Text, Status::Skipped) => {
                console.line(&format!("skipped  {name}: {}", result.reason))?
            }
            (Format::Text, Status::Failed) => {
                console.strong_line(&format!("FAILED   {name}"), colour(Status::Failed))?
            }
            (Format::Text, Status::CannotRun) => {
                let why = &result.reason;
                console.strong_line(&format!("CANNOT RUN {name}: {why}"), colour(result.status))?
            }
            (Format::Short, Status::Failed | Status::CannotRun) => {
                let report = Report::new(
                    Severity::Error,
                    ReportKind::Test,
                    format!("test {name}: {}", summary(result)),
                );
                console.line(&report.at(result.span, "").one_line(self.sources))?;
            }
            (Format::Short, _) => {
                result
                    .choice_point
                    .iter()
                    .try_for_each(|it| console.line(&it.one_line(self.sources)))?;
            }
            _ => {}
        }
        console.out.flush()
    }

    pub fn failures(&self, console: &mut Console, results: &[TestResult]) -> io::Result<()> {
        if console.common.format != Format::Text || results.is_empty() {
            return Ok(());
        }
        console.line("")?;
        self.choice_points(console, results)?;
        let mut diagnosed: Vec<(ReportKind, Option<Span>, &str)> = Vec::new();
        for (at, result) in results.iter().filter(|it| it.status == Status::Failed).enumerate() {
            let place = result.span.map(|span| {
                format!(" ({}:{})", self.sources.file(span.file).name, self.sources.line(span))
            });
            let title = format!(
                "{}:{}{}: {}",
                result.unit,
                result.name,
                place.unwrap_or_default(),
                result.reason
            );
            console.strong_line(&title, colour(Status::Failed))?;
            comparison(console, result)?;
            result
                .notes
                .iter()
                .try_for_each(|it| console.line(&format!("{INDENT}{:10}{it}", "note")))?;
            let lines: Vec<_> = result.output.lines().collect();
            for (at, line) in
                lines[lines.len().saturating_sub(MOST_OUTPUT_LINES)..].iter().enumerate()
            {
                let line: String = line.chars().take(console.width).collect();
                console
                    .line(&format!("{INDENT}{:10}{line}", if at == 0 { "printed" } else { "" }))?;
            }
            let Some((diagnosis, sources)) =
                (at < MOST_DIAGNOSES).then(|| result.diagnosis()).flatten()
            else {
                console.line("")?;
                continue;
            };
            let report = &diagnosis.report;
            match diagnosed.iter().find(|it| (it.0, it.1) == (report.kind, report.span())) {
                Some((.., name)) => console
                    .line(&format!("{INDENT}{:10}at the same place as {name}", "why"))
                    .and_then(|()| console.line(""))?,
                None => {
                    diagnosed.push((report.kind, report.span(), &result.name));
                    console.line("")?;
                    console.report(&sources, report)?;
                }
            }
        }
        console.out.flush()
    }

    /// One warning for each place, however many tests leave a choice point there.
    fn choice_points(&self, console: &mut Console, results: &[TestResult]) -> io::Result<()> {
        let mut places = indexmap::IndexMap::<_, (&Report, usize)>::new();
        for report in results.iter().filter_map(|result| result.choice_point.as_ref()) {
            let place = report.secondary.first().map(|label| label.span).or(report.span());
            places.entry(place).or_insert((report, 0)).1 += 1;
        }
        places.into_values().try_for_each(|(report, tests)| match tests {
            1 => console.report(self.sources, report),
            _ => console.report(
                self.sources,
                &report
                    .clone()
                    .note(format!("the same holds for {}", counted(tests - 1, "other test"))),
            ),
        })
    }

    pub fn conclude(
        &self,
        console: &mut Console,
        results: &[TestResult],
        found: &Suspects,
    ) -> io::Result<()> {
        suspects::print(console, self.sources, found)?;
        if console.common.format != Format::Text || results.is_empty() {
            return Ok(());
        }
        let [failed, passed, skipped] =
            [Status::Failed, Status::Passed, Status::Skipped].map(|it| count(results, it));
        let worst = results.iter().map(|result| result.status).max().unwrap_or_default();
        let unrun = match count(results, Status::CannotRun) {
            0 => String::new(),
            count => format!(", {count} cannot run"),
        };
        console.strong_line(
            &format!("{passed} passed, {failed} failed, {skipped} skipped{unrun}"),
            colour(worst),
        )
    }
}

pub fn comparison(console: &mut Console, result: &TestResult) -> io::Result<()> {
    let lines = result.comparison(console.width.saturating_sub(INDENT.len()));
    lines.iter().try_for_each(|line| console.line(&format!("{INDENT}{line}")))
}
