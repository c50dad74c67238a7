//! The overview of a class, and a student's feedback, as HTML.

use std::io;

use rustc_hash::FxHashMap;

use super::text::{parts, percent, totals, violation_text};
use crate::analysis::compare::{Difference, Kind};
use crate::analysis::grade::{Exercise, Grade, Reveal, Standing, groups};
use crate::analysis::run::{RunSpec, UNLIMITED};
use crate::export::{PageOptions, html_text, report_page, write_page};
use crate::load::Loaded;
use crate::report::{Report, counted};

const MAX_SHOWN_DIFFERENCES: usize = 3;
const MAX_SHOWN_ERRORS: usize = 10;
/// A student learns nothing from later steps of a small call, and a class has many pages.
const MAX_SHOWN_STEPS: usize = 500;
const MAX_RECORDED_STEPS: u64 = 200_000;
const REPORT_WIDTH: usize = 100;

const HOW_SCORED: &str = "A predicate's score is the share of generated calls on which it gives the \
    model's answers. The calls that should succeed count for one half, and those that should fail, \
    if there are any, for the other. The total is the mean of the predicates, with any tests as one more.";

/// An element around some text.
fn tag(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", html_text(text))
}

fn aside(text: &str) -> String {
    format!("<p class=\"aside\">{}</p>\n", html_text(text))
}

fn card(html: &str) -> String {
    format!("<div class=\"card\">{html}</div>\n")
}

/// A heading over some HTML, or nothing if that is empty.
fn section(heading: &str, html: String) -> String {
    if html.is_empty() { html } else { format!("{}\n{html}", tag("h2", heading)) }
}

fn badge(standing: Standing) -> String {
    let class = ["true", "wrong", "unknown"][standing as usize];
    format!("<span class=\"badge {class}\">{}</span>", standing.name())
}

fn definitions<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let rows: String =
        pairs.into_iter().map(|(term, text)| tag("dt", term) + &tag("dd", text)).collect();
    format!("<dl>{rows}</dl>")
}

fn difference(Difference { goal, kind, expected, got, breaches, .. }: &Difference) -> String {
    let unlike = breaches.join(", and ");
    let note = (!unlike.is_empty()).then_some(("Unlike the samples", unlike.as_str()));
    let rows = [("Call", &**goal), ("Problem", kind.words()), ("Expected", expected), ("Got", got)];
    definitions(rows.into_iter().chain(note))
}

fn failed_tests(grade: &Grade) -> impl Iterator<Item = String> {
    grade.tests.iter().flat_map(|tests| &tests.failed).map(|test| {
        let values = [("Expected", &test.expected), ("Got", &test.got)];
        let values = values.into_iter().filter_map(|(term, text)| Some((term, text.as_deref()?)));
        definitions([("Test", &*test.name), ("Problem", &*test.reason)].into_iter().chain(values))
    })
}

pub(super) fn overview(grades: &[Grade], pages: &FxHashMap<String, String>) -> String {
    let link = |grade: &Grade| {
        format!("<a href=\"{}\">{}</a>", html_text(&pages[&grade.name]), html_text(&grade.name))
    };
    let mistake = |group: &Vec<&Grade>| {
        let links: Vec<_> = group.iter().map(|grade| link(grade)).collect();
        let first = group[0].differences.first().map(difference).or(failed_tests(group[0]).next());
        let count = tag("strong", &counted(group.len(), "submission"));
        card(&format!("<p>{count}: {}</p>{}", links.join(", "), first.unwrap_or_default()))
    };
    let columns =
        grades.iter().map(parts).max_by_key(Vec::len).filter(|it| it.len() > 1).unwrap_or_default();
    let row = |grade: &Grade| {
        let own = parts(grade);
        let score = |(column, _): &(String, u32)| {
            let found = own.iter().find(|(name, _)| name == column);
            tag("td", &found.map_or(String::new(), |(_, score)| format!("{score}%")))
        };
        let forbidden = grade.violations.iter().map(|it| format!("uses {}", violation_text(it)));
        let errors = grade.errors.first().map(|error| error.message.clone());
        let remarks: Vec<_> =
            errors.into_iter().chain(forbidden).chain(grade.notes.clone()).collect();
        format!(
            "<tr><td>{}</td><td>{}</td><td>{}%</td>{}{}</tr>\n",
            link(grade),
            badge(grade.standing),
            percent(grade.score()),
            columns.iter().map(score).collect::<String>(),
            tag("td", &remarks.join("; ")),
        )
    };
    let headings = ["Name", "Result", "Score"].into_iter().chain(columns.iter().map(|it| &*it.0));
    let headings: String = headings.chain(["Remarks"]).map(|text| tag("th", text)).collect();
    let table = format!(
        "<table><tr>{headings}</tr>\n{}</table>",
        grades.iter().map(row).collect::<String>()
    );
    let body = [
        tag("h1", "The class"),
        aside(&totals(grades)),
        section("Common mistakes", groups(grades).iter().map(mistake).collect()),
        section("Marks", card(&table)),
        aside(HOW_SCORED),
    ];
    report_page("The class", &body.concat())
}

/// It holds nothing of the model but its answers, and nothing of any other student.
pub(super) fn feedback(
    exercise: &Exercise,
    grade: &Grade,
    loaded: Option<&Loaded>,
) -> io::Result<Vec<u8>> {
    let shown = &grade.differences[..grade.differences.len().min(MAX_SHOWN_DIFFERENCES)];
    let rendered = |report: &Report| {
        let text = report.render(&grade.sources, false, REPORT_WIDTH);
        card(&format!("<pre>{}</pre>", text.lines().map(html_text).collect::<Vec<_>>().join("\n")))
    };
    let scores = parts(grade).into_iter().map(|(name, score)| format!("{name} {score}%"));
    let found = match grade.standing {
        Standing::Same => "Every call that was tried gave the expected answers.".into(),
        _ if scores.len() < 2 => String::new(),
        _ => scores.collect::<Vec<_>>().join(", "),
    };
    let failures = shown.iter().map(difference).chain(failed_tests(grade));
    let forbidden =
        grade.violations.iter().map(|it| tag("p", &format!("It uses {}.", violation_text(it))));
    let mut body = [
        tag("h1", &grade.name),
        format!(
            "<p>{} <strong>{}%</strong> {}</p>\n",
            badge(grade.standing),
            percent(grade.score()),
            html_text(&found)
        ),
        section("Errors", grade.errors.iter().take(MAX_SHOWN_ERRORS).map(rendered).collect()),
        section("What goes wrong", failures.map(|it| card(&it)).collect()),
        section(
            "Where to look",
            grade.suspects.ranked.iter().map(|it| rendered(&it.report(1))).collect(),
        ),
        section("Not allowed in this exercise", forbidden.collect()),
        grade.notes.iter().map(|note| aside(note)).collect(),
        aside(HOW_SCORED),
    ]
    .concat();
    let record = |difference: &Difference| {
        let spec = RunSpec::new(&difference.goal, exercise.settings()).within(MAX_RECORDED_STEPS);
        spec.record(&loaded?.program, &UNLIMITED)
    };
    let runnable = shown.iter().filter(|it| it.kind != Kind::MissingPredicate);
    let (mut runs, title) =
        (runnable.filter_map(record).collect::<Vec<_>>(), format!("Feedback: {}", grade.name));
    if runs.is_empty() {
        return Ok(report_page(&title, &body).into_bytes());
    }
    body += &tag("h2", "Step through your program's run");
    let blame = exercise.reveal > Reveal::Input;
    let options = PageOptions {
        introduction: body,
        max_steps: MAX_SHOWN_STEPS,
        blame,
        ..PageOptions::new(title)
    };
    let mut bytes = Vec::new();
    write_page(&mut runs, &options, &mut bytes)?;
    Ok(bytes)
}
