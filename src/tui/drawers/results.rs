//! The tests with their results, and the suspects for a failed test or an unexpected answer.

use super::list::{Aim, Contents, Entry};
use crate::analysis::testing::{Status, TestResult};
use crate::term::Sources;
use crate::tui::look::{
    ACCENT, FALSE, Look, PLAIN, QUIET, STRONG, TRUE, Text, WRONG, counted, joined, keyed, line, own,
};
use crate::tui::panes::report::{diff, place, prose};
use crate::tui::testing::Testing;

const INDENT: usize = 4;

fn indented(text: Text) -> Text {
    joined([line(" ".repeat(INDENT), PLAIN), text])
}

/// What was expected against what came, and a choice point that was left open.
fn details(result: &TestResult, sources: &Sources, look: Look, width: usize) -> Vec<Text> {
    let compared = result.comparison(width.saturating_sub(INDENT)).into_iter();
    let mut lines: Vec<_> = compared.map(|text| indented(line(text, PLAIN))).collect();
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
    let counts = [(Status::Failed, WRONG), (Status::Passed, TRUE), (Status::Skipped, QUIET)];
    let counts = counts.into_iter().filter(|&(status, _)| testing.count(status) > 0);
    let counts = counts
        .map(|(status, style)| line(format!("{} {}", testing.count(status), status.name()), style));
    let all = counts.chain(testing.ran.is_none().then(|| own("running…", PLAIN)));
    joined(
        all.enumerate().flat_map(|(at, text)| [line(if at == 0 { "" } else { ", " }, PLAIN), text]),
    )
}

pub fn tests(testing: &Testing, sources: &Sources, look: Look, width: usize) -> Contents {
    let entry = |(at, result): (usize, &TestResult)| {
        let (sign, style) = match result.status {
            Status::Failed => ("✗", WRONG),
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
    results.sort_by_key(|(_, result)| result.status != Status::Failed);
    let mut entries: Vec<_> = results.into_iter().map(entry).collect();
    entries.extend(
        testing.ran.iter().flat_map(|ran| ran.as_ref().err()).map(|it| line(it, WRONG).into()),
    );
    Contents {
        title: joined([line("Tests", STRONG), own(" · ", PLAIN), summary(testing)]),
        entries,
    }
}

/// With `of_query`, the comparison of the query's answers leads.
pub fn suspects(
    testing: &Testing,
    of_query: bool,
    sources: &Sources,
    look: Look,
    width: usize,
) -> Contents {
    let mut lines = Vec::new();
    if let Some(result) = testing.results.first().filter(|_| of_query && testing.has_failed()) {
        lines.extend(result.comparison(width).into_iter().map(|text| line(text, PLAIN)));
    }
    let (done, total) = testing.progress.counts();
    let ranked = testing.suspects.as_ref().map_or(&[][..], |suspects| &suspects.ranked);
    match &testing.ran {
        None => lines.push(own("Running…", PLAIN)),
        Some(Err(reason)) => lines.extend(look.wrap(line(reason, WRONG), width, 0)),
        _ if !testing.has_failed() && of_query => {
            lines.push(line("The answers are as expected.", TRUE))
        }
        _ if !testing.has_failed() => lines.push(line("No test fails.", TRUE)),
        _ if testing.is_pending() => {
            lines.push(own(format!("Trying changes… {}%", done * 100 / total.max(1)), PLAIN))
        }
        _ if ranked.is_empty() => {
            lines.push(keyed("No clause stands out. {H} hunts by asking you."))
        }
        _ => {}
    }
    let mut entries: Vec<Entry> = lines.into_iter().map(Entry::from).collect();
    for (at, suspect) in ranked.iter().enumerate() {
        let text = joined([
            line(format!("{} ", at + 1), QUIET),
            line(format!("{}  ", place(sources, suspect.span)), ACCENT),
            line(format!("{}  ", suspect.predicate), STRONG),
            prose(&suspect.reason),
        ]);
        let mut more = look.wrap(text, width, INDENT);
        let text = more.remove(0);
        if let Some(fix) = suspect.fixes.first() {
            let message =
                joined([line("fix: ", TRUE), prose(&fix.message), keyed(" ({A} applies)")]);
            more.extend(look.wrap(indented(message), width, INDENT));
            more.extend(diff(fix, sources, look, width));
        }
        entries.push(Entry { text, more, span: Some(suspect.span), aim: Aim::Suspect(at) });
    }
    let name = match (of_query, testing.has_failed()) {
        (true, true) => "Not as expected",
        (true, false) => "Expected",
        (false, _) => "Suspects",
    };
    let count = (!ranked.is_empty()).then(|| {
        own(format!(" · {}, the likeliest first", counted(ranked.len(), "suspect")), PLAIN)
    });
    Contents { title: joined(std::iter::once(line(name, STRONG)).chain(count)), entries }
}
