//! Why a query has no answer.

mod builtin;
mod failed;
mod looping;
mod raised;
mod survey;
mod unbound;
mod unmatched;

use super::explain::calls::{user_calls, user_span};
use super::explain::{Account, REFUSED};
use crate::engine::{By, Stop};
use crate::report::Report;
use crate::term::{Place, Span};
use crate::tree::{NodeId, Run, Tree};

#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// Its kind is the diagnosis's, and its primary span is the goal's.
    pub report: Report,
    /// The step to look at.
    pub node: NodeId,
    /// Where the clashing terms came from, or the nearest clause heads, the most telling first.
    pub related: Vec<Span>,
}

impl Diagnosis {
    /// Whether a note on where the run parted from Prolog's would only say this again.
    pub fn has_said(&self, note: &Report) -> bool {
        let parts = self.report.notes.iter().any(|text| text.contains(REFUSED));
        parts && note.kind == "differs_from_prolog" && note.span() == self.report.span()
    }
}

/// The diagnosis of a run with no answer. `end` is how it ended; for a limit, the tree may hold only
/// the first part of it, and `Stop::Paused` means that the user interrupted it.
pub fn diagnose(run: &mut Run, end: &Stop) -> Diagnosis {
    let tree = run.tree();
    let last = tree.nodes_from(Tree::ROOT).rfind(|(_, node)| node.is_live());
    let last = last.map_or(Tree::ROOT, |(id, _)| id);
    let (mut account, node) = match end {
        Stop::Uncaught(_) | Stop::Halted(_) | Stop::Unsupported { .. }
            if tree.node(last).by() == By::Raise =>
        {
            (raised::explain(run, last, end), last)
        }
        Stop::Limit(_) | Stop::Paused | Stop::NeedsInput => looping::explain(run, last, end),
        _ => failed::explain(run),
    };
    let (machine, tree) = (&run.machine, run.tree());
    let call = if tree.node(node).leaf().is_some() { tree.parent(node) } else { Some(node) };
    let callers = user_calls(machine, tree, call.unwrap_or(node)).skip(1).take(64);
    account.related.extend(callers.filter_map(|id| user_span(machine, tree, id)));
    if account.report.primary.is_none() {
        account.at(Some(run.query.span), "");
    }
    let Account { report, mut related } = account;
    // Each line of the program counts once, and the goal's own is known already.
    let sources = &machine.program.sources;
    let line = |span: Span| (span.file, sources.line(span));
    let mut seen: Vec<_> = report.span().map(line).into_iter().collect();
    related.retain(|&span| {
        let new = sources.file(span.file).place == Place::Program && !seen.contains(&line(span));
        seen.push(line(span));
        new
    });
    Diagnosis { report, node, related }
}
