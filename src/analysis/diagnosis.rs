//! Why a query has no answer.

use crate::report::{Report, Severity};
use crate::term::Span;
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

/// The diagnosis of a run with no answer. `end` is how it ended; for a limit, the tree may hold only
/// the first part of it, and `Stop::Paused` means that the user interrupted it.
pub fn diagnose(run: &mut Run, _end: &crate::engine::Stop) -> Diagnosis {
    let report = Report::new(Severity::Error, "failed_test", "the query has no answer");
    Diagnosis { report: report.at(run.query.span, ""), node: Tree::ROOT, related: Vec::new() }
}
