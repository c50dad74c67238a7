//! The tests with their results.

use super::list::{Aim, Contents, Entry, INDENT, indented};
use crate::analysis::testing::{Status, TestResult};
use crate::term::Sources;
use crate::tui::look::{
    ACCENT, FALSE, Look, PLAIN, QUIET, STRONG, TRUE, Text, WRONG, joined, line, own,
};
use crate::tui::panes::report::{place, prose};
use crate::tui::testing::Testing;

/// What was expected against what came, why it cannot run, and a choice point that was left open.
fn details(result: &TestResult, sources: &Sources, look: Look, width: usize) -> Vec<Text> {
    let compared = result.comparison(width.saturating_sub(INDENT)).into_iter();
    let mut lines: Vec<_> = compared.map(|text| indented(line(text, PLAIN))).collect();
    // The entry's own line is cut at the edge of the screen, and a reason is often long.
    if let Some(why) = result.cannot_run.as_ref().filter(|why| why.len() > width / 2) {
        lines.extend(look.wrap(indented(prose(why)), width, INDENT));
    }
    if let Some(report) = &result.choice_point {
        let known = report.span().filter(|span| sources.files().any(|(file, _)| file == span.file));
        let written = known.map(|span| format!("{}: ", place(sources, span))).unwrap_or_default();
        let text = indented(joined([line(written, ACCENT), prose(&report.message)]));
        lines.extend(look.wrap(text, width, INDENT));
    }
    lines
}

/// How the tests stand, in a few words.
pub fn summary(testing: &Testing) -> Text {
    let counts = [
        (Status::Failed, WRONG),
        (Status::CannotRun, FALSE),
        (Status::Passed, TRUE),
        (Status::Skipped, QUIET),
    ];
    let counts = counts.into_iter().filter(|&(status, _)| testing.count(status) > 0);
    let counts = counts
        .map(|(status, style)| line(format!("{} {}", testing.count(status), status.name()), style));
    let all = counts.chain(testing.ran.is_none().then(|| own("running…", PLAIN)));
    joined(
        all.enumerate().flat_map(|(at, text)| [line(if at == 0 { "" } else { ", " }, PLAIN), text]),
    )
}

pub fn contents(testing: &Testing, sources: &Sources, look: Look, width: usize) -> Contents {
    let entry = |(at, result): (usize, &TestResult)| {
        let (sign, style) = match result.status {
            Status::Failed => ("✗", WRONG),
            Status::CannotRun => ("?", FALSE),
            Status::Passed => ("✓", TRUE),
            Status::Skipped => ("-", QUIET),
        };
        let open = result.choice_point.is_some() && result.reason.is_empty();
        let text = joined([
            own(format!("{sign} {:7} ", result.status.name()), style),
            line(format!("{}:{}  ", result.unit, result.name), STRONG),
            line(if open { "leaves a choice point" } else { &result.reason }, FALSE),
        ]);
        let more = details(result, sources, look, width);
        Entry { text, more, span: result.span, aim: Aim::Test(at) }
    };
    let mut results: Vec<_> = testing.results.iter().enumerate().collect();
    results.sort_by_key(|(_, result)| std::cmp::Reverse(result.status.max(Status::Passed)));
    let mut entries: Vec<_> = results.into_iter().map(entry).collect();
    entries.extend(
        testing.ran.iter().flat_map(|ran| ran.as_ref().err()).map(|it| line(it, WRONG).into()),
    );
    Contents {
        title: joined([line("Tests", STRONG), own(" · ", PLAIN), summary(testing)]),
        entries,
    }
}
