//! Results in the XML that continuous integration reads.

use std::io::{self, Write};
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use rustc_hash::FxHashSet;

use super::text::summary;
use crate::analysis::suspects::Suspects;
use crate::analysis::testing::{Status, TestResult};
use crate::cli::console::Console;
use crate::load::Loaded;
use crate::term::Sources;

const WIDTH: usize = 100;

pub fn write(
    console: &mut Console,
    loaded: &Loaded,
    results: &[TestResult],
    found: &Suspects,
) -> io::Result<()> {
    let (sources, mut report) = (&loaded.program.sources, Report::new("tsld"));
    let suspects =
        (1..).zip(&found.ranked).map(|(rank, it)| it.report(rank).render(sources, false, WIDTH));
    let suspects = suspects.collect::<Vec<_>>().join("\n\n");
    let mut names = FxHashSet::default();
    for unit in results.chunk_by(|one, next| one.unit == next.unit) {
        let mut suite = TestSuite::new(&unit[0].unit);
        for result in unit {
            suite.add_test_case(case(sources, result, distinct_name(sources, result, &mut names)));
        }
        suite.set_time(unit.iter().map(|result| result.duration).sum());
        if !suspects.is_empty() && suite.failures > 0 {
            suite.set_system_out(&suspects);
        }
        report.add_test_suite(suite);
    }
    report.set_time(results.iter().map(|result| result.duration).sum());
    if loaded.has_errors() {
        let mut suite = TestSuite::new("loading");
        for error in loaded.errors() {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(&error.message).set_description(error.render(sources, false, WIDTH));
            let mut case = TestCase::new(error.one_line(sources), status);
            case.set_classname("loading").set_time(Duration::ZERO);
            suite.add_test_case(case);
        }
        suite.set_time(Duration::ZERO);
        report.add_test_suite(suite);
    }
    // XML forbids these two characters, and the serialiser removes only the control characters.
    let xml = report.to_string().map_err(io::Error::other)?;
    console.out.write_all(xml.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").as_bytes())
}

/// A name that no earlier test of the unit has. GitLab shows only the first test of each name.
fn distinct_name(
    sources: &Sources,
    result: &TestResult,
    taken: &mut FxHashSet<(String, String)>,
) -> String {
    // Names that differ only in characters which XML cannot hold would come out the same.
    let name = result
        .name
        .replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    let line = result.span.map_or(0, |span| sources.line(span));
    let mut number = 0;
    loop {
        let candidate = match number {
            0 => name.clone(),
            1 => format!("{name} (line {line})"),
            _ => format!("{name} (line {line}, {number})"),
        };
        if taken.insert((result.unit.clone(), candidate.clone())) {
            return candidate;
        }
        number += 1;
    }
}

fn case(sources: &Sources, result: &TestResult, name: String) -> TestCase {
    let mut status = match result.status {
        Status::Passed => TestCaseStatus::success(),
        Status::Skipped => TestCaseStatus::skipped(),
        Status::CannotRun => TestCaseStatus::non_success(NonSuccessKind::Error),
        Status::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    status.set_message(summary(result));
    if result.status == Status::Failed {
        let mut lines = result.comparison(WIDTH);
        lines.extend(
            result.diagnosis().map(|(it, sources)| it.report.render(&sources, false, WIDTH)),
        );
        status.set_description(lines.join("\n"));
    }
    let mut case = TestCase::new(name, status);
    case.set_time(result.duration);
    case.set_classname(&result.unit);
    if let Some(span) = result.span {
        case.extra.insert("file".into(), sources.file(span.file).name.as_str().into());
        case.extra.insert("line".into(), sources.line(span).to_string().into());
    }
    if !result.output.is_empty() {
        case.set_system_out(&result.output);
    }
    if let Some(warning) = &result.choice_point {
        case.set_system_err(warning.one_line(sources));
    }
    case
}
