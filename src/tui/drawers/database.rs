//! The dynamic predicates as they stood after the selected step, with what that step changed.

use unicode_width::UnicodeWidthStr;

use super::list::{Aim, Contents, Entry};
use crate::tui::look::{
    FALSE, PLAIN, QUIET, RESULT, STRONG, Text, WRONG, counted, grouped, joined, line, own,
};
use crate::tui::viewer::{Breakpoint, ROW_WIDTH, Viewer};

/// How many clauses show of one predicate, and of all.
const MAX_OF_ONE: usize = 300;
const MAX_OF_ALL: usize = 1000;

/// Clauses side by side, as many to a row as fit.
fn flowed(clauses: impl IntoIterator<Item = String>, width: usize) -> Vec<Text> {
    let mut rows: Vec<String> = Vec::new();
    for clause in clauses {
        let clause = format!("  {}.", clause.trim_end_matches('.'));
        match rows.last_mut().filter(|row| row.width() + clause.width() <= width) {
            Some(row) => row.push_str(&clause),
            None => rows.push(clause),
        }
    }
    rows.into_iter().map(|row| line(row, PLAIN)).collect()
}

pub fn contents(viewer: &mut Viewer, breakpoints: &[Breakpoint], width: usize) -> Contents {
    let step = viewer.moment();
    let history = viewer.run.database_history();
    let made = history.partition_point(|change| change.step <= step);
    let title = format!(
        " · after step {} · change {} of {}",
        grouped(viewer.run.tree().tally(step).steps),
        grouped(made as u64),
        grouped(history.len() as u64),
    );
    let change = |(added, clause)| match added {
        true => joined([line("+ added    ", RESULT.bold()), line(clause, RESULT)]),
        false => joined([line("- removed  ", FALSE.bold()), line(clause, FALSE)]),
    };
    let mut entries: Vec<Entry> =
        viewer.stored_by(step).into_iter().map(change).map(Entry::from).collect();
    let mut room = MAX_OF_ALL;
    for (pred, count) in viewer.run.database(step).into_iter().take(MAX_OF_ALL) {
        let functor = viewer.run.machine.program.predicate(pred).functor;
        let stops = breakpoints.contains(&Breakpoint::Change(functor));
        let heading = joined([
            line(viewer.run.machine.program.indicator(pred), STRONG),
            line(format!("  {}", counted(count, "clause")), QUIET),
            own(if stops { "  ● stops when it changes" } else { "" }, WRONG),
        ]);
        let clauses = viewer.run.clauses_at(pred, step, room.min(MAX_OF_ONE));
        let left_out = count.saturating_sub(clauses.len());
        room -= clauses.len();
        let clauses = clauses.into_iter().map(|clause| viewer.run.clause_text(clause, ROW_WIDTH));
        let rest = (left_out > 0)
            .then(|| own(format!("  … and {} more", grouped(left_out as u64)), QUIET));
        let rows = std::iter::once(heading).chain(flowed(clauses, width)).chain(rest);
        entries.extend(rows.map(|text| Entry { aim: Aim::Dynamic(functor), ..text.into() }));
    }
    if entries.is_empty() {
        entries.push(line("No predicate is dynamic, and nothing has been asserted.", PLAIN).into());
    }
    Contents { title: joined([line("Database", STRONG), own(title, PLAIN)]), entries }
}
