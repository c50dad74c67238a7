//! Results in the XML that continuous integration reads.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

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
    for unit in results.chunk_by(|one, next| one.unit == next.unit) {
        let mut suite = TestSuite::new(&unit[0].unit);
        suite.add_test_cases(unit.iter().map(|result| case(sources, result)));
        if !suspects.is_empty() && suite.failures > 0 {
            suite.set_system_out(&suspects);
        }
        report.add_test_suite(suite);
    }
    if loaded.has_errors() {
        let mut suite = TestSuite::new("loading");
        for error in loaded.errors() {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(&error.message).set_description(error.render(sources, false, WIDTH));
            suite.add_test_case(TestCase::new(error.one_line(sources), status));
        }
        report.add_test_suite(suite);
    }
    console.out.write_all(report.to_string().map_err(io::Error::other)?.as_bytes())
}

fn case(sources: &Sources, result: &TestResult) -> TestCase {
    let mut status = match result.status {
        Status::Passed => TestCaseStatus::success(),
        Status::Skipped => TestCaseStatus::skipped(),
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
    let mut case = TestCase::new(&result.name, status);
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
