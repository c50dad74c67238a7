//! The costs drawer: lists predicates, those with the most steps first.

use super::list::{Aim, Contents, Entry};
use crate::tree::Cost;
use crate::tui::look::{ACCENT, PLAIN, QUIET, STRONG, counted, grouped, joined, keyed, line, own};
use crate::tui::viewer::Viewer;

const MAX_LISTED: usize = 200;
const BAR_WIDTH: u64 = 12;

pub fn contents(viewer: &Viewer) -> Contents {
    let title = joined([line("Costs", STRONG), line(", the costliest predicate first", PLAIN)]);
    let steps = u64::from(viewer.tally().steps);
    let Some((_, costs)) = viewer.counts().filter(|_| steps > 0) else {
        let words = match viewer.steps_uncounted() {
            _ if steps == 0 => "No step is taken yet. {c} runs the query.".into(),
            0 => "Counting…".into(),
            left => format!("Counting… {} to go.", counted(left, "step")),
        };
        return Contents { title, entries: vec![keyed(&words).into()] };
    };
    let (program, costs) = (&viewer.run.machine.program, &costs[..costs.len().min(MAX_LISTED)]);
    let name = |cost: &Cost| program.indicator(cost.pred);
    let names = costs.iter().map(|cost| name(cost).chars().count()).max().unwrap_or(0).clamp(9, 24);
    let heading = format!(
        "{:names$} {:>10} {:>11} {:>12}",
        "predicate", "calls", "own steps", "with callees"
    );
    let entry = |cost: &Cost| {
        let [calls, own_steps, total] = [cost.calls, cost.own_steps, cost.total_steps].map(grouped);
        let share = |whole| (u64::from(cost.own_steps) * whole + steps / 2) / steps;
        let first = program.predicate(cost.pred).clauses().next();
        let written = first.map(|clause| program.clause(clause)).filter(|it| it.number.is_some());
        Entry {
            text: joined([
                line(format!("{:names$}", name(cost)), STRONG),
                line(format!(" {calls:>10} {own_steps:>11} {total:>12} {:3}% ", share(100)), PLAIN),
                own("█".repeat(share(BAR_WIDTH) as usize), ACCENT),
            ]),
            more: Vec::new(),
            span: written
                .and_then(|clause| clause.span)
                .or(viewer.calls().span(cost.costliest_call)),
            aim: Aim::Call(cost.costliest_call),
        }
    };
    let entries = std::iter::once(line(heading, QUIET).into()).chain(costs.iter().map(entry));
    Contents { title, entries: entries.collect() }
}
