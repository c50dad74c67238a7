//! Marks as CSV, a row for each submission, for a spreadsheet.

use super::text::{parts, percent, violation_text};
use crate::analysis::grade::Grade;
use crate::export::visible;

pub(super) fn marks(grades: &[Grade]) -> String {
    let columns = grades.iter().map(parts).max_by_key(Vec::len).unwrap_or_default();
    let columns: Vec<_> = columns.into_iter().map(|(name, _)| name).collect();
    let [before, after] =
        [&["name", "result", "score"][..], &["call", "expected", "got", "forbidden", "errors"]];
    let heading = before
        .iter()
        .copied()
        .chain(columns.iter().map(String::as_str))
        .chain(after.iter().copied());
    let mut table = row(heading.map(String::from));
    for grade in grades {
        let own = parts(grade);
        let score = |column: &String| {
            own.iter().find(|(name, _)| name == column).map_or(0, |part| part.1).to_string()
        };
        let first = grade.differences.first();
        let mistake = first.map(|it| [&it.goal, &it.expected, &it.got].map(String::clone));
        let forbidden: Vec<_> = grade.violations.iter().map(violation_text).collect();
        let errors: Vec<_> = grade.errors.iter().map(|it| it.one_line(&grade.sources)).collect();
        let cells =
            [grade.name.clone(), grade.standing.name().into(), percent(grade.score()).to_string()];
        let cells =
            cells.into_iter().chain(columns.iter().map(score)).chain(mistake.unwrap_or_default());
        table += &row(cells.chain([forbidden.join("; "), errors.join("; ")]));
    }
    table
}

fn row(cells: impl Iterator<Item = String>) -> String {
    cells.map(|text| cell(&text)).collect::<Vec<_>>().join(",") + "\r\n"
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. One that
/// expects semicolons between cells may split the row elsewhere, so those places get one too.
fn cell(text: &str) -> String {
    let (mut safe, mut may_start_cell) = (String::new(), true);
    for c in visible(text).chars() {
        if may_start_cell && matches!(c, '=' | '+' | '-' | '@') {
            safe.push('\'');
        }
        may_start_cell = c == ';' || may_start_cell && (c.is_whitespace() || c == '"');
        safe.push(c);
    }
    if safe.contains([',', '"', ';']) { format!("\"{}\"", safe.replace('"', "\"\"")) } else { safe }
}
