//! The suspects for a failed test or an unexpected answer.

use super::list::{Aim, Contents, Entry, INDENT, indented};
use crate::term::Sources;
use crate::tui::look::{
    ACCENT, Look, PLAIN, QUIET, STRONG, TRUE, WRONG, counted, joined, keyed, line, own,
};
use crate::tui::panes::report::{diff, place, prose};
use crate::tui::testing::Testing;

/// With `of_query`, the comparison of the query's answers leads.
pub fn contents(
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
        _ if !testing.has_failed() && testing.obstacle().is_some() => {
            let what = if of_query { "The query" } else { "No test fails, but not all" };
            let verb = if of_query { "cannot run" } else { "can run" };
            let words = format!("{what} {verb}: {}.", testing.obstacle().unwrap_or_default());
            lines.extend(look.wrap(prose(&words), width, 0));
        }
        _ if !testing.has_failed() && of_query => {
            lines.push(line("The answers are as expected.", TRUE))
        }
        _ if !testing.has_failed() => lines.push(line("No test fails.", TRUE)),
        _ if testing.is_pending() => {
            let share = own(format!("Trying changes… {}%. ", done * 100 / total.max(1)), PLAIN);
            lines.push(joined([share, keyed("{Esc} stops.")]))
        }
        _ if testing.progress.is_cancelled() => {
            lines.push(line("The search for fixes was stopped.", PLAIN))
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
    let order = match testing.suspects.as_ref().is_some_and(|it| it.doubt.is_some()) {
        true if of_query => "; one query cannot tell them apart",
        true => "; one test cannot tell them apart",
        false if ranked.len() == 1 => "",
        false => ", the likeliest first",
    };
    let count = (!ranked.is_empty())
        .then(|| own(format!(" · {}{order}", counted(ranked.len(), "suspect")), PLAIN));
    Contents { title: joined(std::iter::once(line(name, STRONG)).chain(count)), entries }
}
