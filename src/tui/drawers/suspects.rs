//! The suspects for a failed test or an unexpected answer.

use super::list::{Aim, Contents, Entry, INDENT, indented};
use crate::analysis::compare::{Comparison, Conclusion};
use crate::analysis::confidence::Question;
use crate::analysis::testing::Status;
use crate::term::Sources;
use crate::tui::look::{
    ACCENT, Look, PLAIN, QUIET, STRONG, TRUE, Text, WRONG, counted, joined, keyed, line, own,
};
use crate::tui::panes::report::{diff, place, prose};
use crate::tui::testing::Testing;

/// With `of_query`, the comparison of the query's answers leads.
pub fn contents(
    testing: &Testing,
    of_query: bool,
    unsaved_answers: usize,
    sources: &Sources,
    look: Look,
    width: usize,
) -> Contents {
    let mut lines = Vec::new();
    if let Some(result) = testing.results.iter().find(|it| of_query && it.status == Status::Failed)
    {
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
    let found = testing.suspects.as_ref();
    if let Some(comparison) = found.and_then(|it| it.generated.as_ref()) {
        lines.extend(
            generated(comparison).into_iter().flat_map(|text| look.wrap(text, width, INDENT)),
        );
    }
    let mut entries: Vec<Entry> = lines.into_iter().map(Entry::from).collect();
    if let Some(question) = found.and_then(|it| it.disagreement.as_ref()) {
        entries.extend(choices(question, look, width));
    }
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
            let message = joined([
                line(format!("{}: ", fix.title()), TRUE),
                prose(&fix.message),
                keyed(" ({A} applies)"),
            ]);
            more.extend(look.wrap(indented(message), width, INDENT));
            more.extend(diff(fix, sources, look, width));
            more.extend(look.wrap(indented(prose(&fix.assurance())), width, INDENT));
        }
        entries.push(Entry { text, more, span: Some(suspect.span), aim: Aim::Suspect(at) });
    }
    if unsaved_answers > 0 {
        let words = format!(
            "Save your {} as plunit tests, in a new file ({{Enter}})",
            counted(unsaved_answers, "answer")
        );
        entries.push(Entry { aim: Aim::SaveAnswers, ..keyed(&words).into() });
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

/// The smallest difference from the model on generated calls.
fn generated(comparison: &Comparison) -> Vec<Text> {
    let Some(first) = comparison.differences.first() else {
        let calls = counted(comparison.tried(), "generated call");
        let is_same = comparison.conclusion() == Conclusion::Same;
        return Vec::from_iter(
            is_same.then(|| line(format!("No difference from the model on {calls}."), PLAIN)),
        );
    };
    let breaches = first.breaches.join(", and ");
    let note =
        (!breaches.is_empty()).then(|| line(format!("Unlike in your calls, {breaches}."), QUIET));
    let words = format!(
        "On `{}`, the model gives `{}` and the program `{}`.",
        first.goal, first.expected, first.got
    );
    std::iter::once(prose(&words)).chain(note).collect()
}

/// The question is selected first, so that it is in view and `Enter` answers nothing by accident.
fn choices(question: &Question, look: Look, width: usize) -> Vec<Entry> {
    let asking = format!("The fixes disagree. Which result of `{}` is right?", question.goal);
    let mut more = look.wrap(prose(&asking), width, 0);
    let asking = Entry { text: more.remove(0), more, span: None, aim: Aim::Question };
    let choices = question.choices.iter().enumerate().map(|(at, choice)| {
        let mut more = look.wrap(indented(line(choice.answers.join(" ; "), STRONG)), width, INDENT);
        Entry { text: more.remove(0), more, span: None, aim: Aim::Result(at) }
    });
    std::iter::once(asking).chain(choices).collect()
}
