//! Grades as text: a line for each submission, then the class's mistakes.

use std::io;
use std::path::Path;

use unicode_width::UnicodeWidthStr;

use crate::analysis::grade::{Grade, Standing, Violation, groups};
use crate::cli::compare::text::{GREEN, RED, YELLOW, difference};
use crate::cli::console::Console;
use crate::report::counted;

const MAX_NAME_COLUMNS: usize = 32;
/// Text has no more of a submission's errors than this; JSON has them all.
const MAX_PRINTED_ERRORS: usize = 3;

/// A share as a whole percentage, rounded down so that only a full score is 100.
pub(super) fn percent(share: f64) -> u32 {
    (share * 100.0 + 1e-9) as u32
}

pub(super) fn violation_text(Violation { predicate, file, line }: &Violation) -> String {
    let what = if predicate == "!/0" { "the cut" } else { predicate };
    match file.as_ref().zip(*line) {
        Some((file, line)) => format!("{what} at {file}:{line}"),
        None => what.into(),
    }
}

/// The score of each predicate and of the tests, as a name and a percentage.
pub(super) fn parts(grade: &Grade) -> Vec<(String, u32)> {
    let scores = grade.scores.iter().map(|it| (it.predicate.to_string(), percent(it.share)));
    scores.chain(grade.tests.iter().map(|it| ("tests".into(), percent(it.share())))).collect()
}

pub(super) fn totals(grades: &[Grade]) -> String {
    let count = |standing| grades.iter().filter(|grade| grade.standing == standing).count();
    let [same, differs, errors] = [Standing::Same, Standing::Differs, Standing::Error].map(count);
    let all = counted(grades.len(), "submission");
    format!("{all}: {same} with no difference found, {differs} that differ, {errors} not graded")
}

pub(super) fn print(console: &mut Console, grades: &[Grade], out: Option<&Path>) -> io::Result<()> {
    let width = grades.iter().map(|it| it.name.width()).max().unwrap_or(0).min(MAX_NAME_COLUMNS);
    for grade in grades {
        let (name, standing) = (&grade.name, grade.standing.name());
        let (gap, score) = (" ".repeat(width.saturating_sub(name.width())), percent(grade.score()));
        let parts = Some(parts(grade)).filter(|parts| parts.len() > 1).unwrap_or_default();
        let parts: String =
            parts.iter().map(|(name, score)| format!("  {name} {score}%")).collect();
        let row = format!("{name}{gap}  {score:3}%  {standing:7}{parts}");
        console.strong_line(row.trim_end(), [GREEN, RED, YELLOW][grade.standing as usize])?;
        details(console, grade)?;
    }
    for group in groups(grades) {
        let names: Vec<_> = group.iter().map(|grade| grade.name.as_str()).collect();
        console.line("")?;
        console.line(&format!("{}: {}", counted(group.len(), "submission"), names.join(", ")))?;
        group[0].differences.iter().take(1).try_for_each(|it| difference(console, it))?;
        for test in group[0].tests.iter().flat_map(|tests| &tests.failed) {
            console.line(&format!("test {} fails: {}", test.name, test.reason))?;
        }
    }
    console.line("")?;
    console.line(&totals(grades))?;
    out.iter()
        .try_for_each(|out| console.line(&format!("open {}", out.join("index.html").display())))
}

fn details(console: &mut Console, grade: &Grade) -> io::Result<()> {
    let errors = grade.errors.iter().take(MAX_PRINTED_ERRORS).map(|it| it.one_line(&grade.sources));
    let more = grade.errors.len().saturating_sub(MAX_PRINTED_ERRORS);
    let lines = errors
        .chain((more > 0).then(|| format!("and {}", counted(more, "more error"))))
        .chain(grade.violations.iter().map(|it| format!("forbidden: {}", violation_text(it))))
        .chain(grade.notes.iter().map(|note| format!("note: {note}")));
    lines.collect::<Vec<_>>().iter().try_for_each(|line| console.line(&format!("    {line}")))?;
    grade.suspects.ranked.iter().try_for_each(|it| console.report(&grade.sources, &it.report(1)))
}
