//! One failed call in a beginner's words: what clashes, where it came from, and what may be meant.

pub(super) mod calls;
pub(super) mod clash;
mod declare;
pub(super) mod failed_call;
mod grammar;
pub(super) mod hints;
pub(super) mod names;
pub mod source;
mod trace;
mod trial;
pub(super) mod words;

use failed_call::{FailedCall, with_failed_call};
pub use names::near_names;

use crate::engine::{Machine, Query, Why};
use crate::report::{Label, Report, Severity};
use crate::term::Span;
use crate::tree::{NodeId, Run};

pub(super) const LENIENT: &str =
    "`--types lenient` gives Prolog's answers, and uses types only to explain failures";

/// How a report begins to say that Prolog would have gone on.
pub(super) const REFUSED: &str = "Prolog would take this step";

/// Why the step to a node is wrong. The primary label is the user's goal, even for a step of the library.
pub fn wrong_step(run: &mut Run, node: NodeId, kind: &'static str) -> Report {
    let call = run.tree().parent(node).unwrap_or(node);
    with_failed_call(run, call, &[node], |failed| clash::ill_typed(failed, kind)).report
}

/// The helps for a step that only strict mode refuses.
pub(super) fn ways_out(machine: &Machine, query: &Query, why: &Why) -> [String; 2] {
    let declare = match declare::proposed_type(machine, query, why) {
        Some(declaration) => format!("if these belong together, declare it: `{declaration}`"),
        None if why.right.expected => {
            "this breaks a signature, which no `:- type` declaration would change".into()
        }
        None => "a `:- type` declaration can put several constructors in one type".into(),
    };
    [declare, LENIENT.into()]
}

/// A report under way, with the places that bear on it.
pub(super) struct Account {
    pub report: Report,
    /// The most telling first.
    pub related: Vec<Span>,
}

impl Account {
    pub fn new(kind: &'static str, claim: impl Into<String>) -> Account {
        Account { report: Report::new(Severity::Error, kind, claim), related: Vec::new() }
    }

    pub fn at(&mut self, span: Option<Span>, text: impl Into<String>) {
        self.report.primary = span.map(|span| Label { span, text: text.into() });
    }

    /// Labels a place, unless it has a label already.
    pub fn mark(&mut self, span: Option<Span>, text: impl Into<String>) {
        let Report { primary, secondary, .. } = &mut self.report;
        let taken = primary.iter().chain(&*secondary).any(|label| Some(label.span) == span);
        secondary.extend(span.filter(|_| !taken).map(|span| Label { span, text: text.into() }));
        self.relate(span);
    }

    pub fn relate(&mut self, span: Option<Span>) {
        self.related.extend(span);
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.report.notes.push(text.into());
    }

    pub fn help(&mut self, text: impl Into<String>) {
        self.report.help.push(text.into());
    }
}
