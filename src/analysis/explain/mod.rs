//! One failed call: what clashes, where the terms came from, and the words for them.

pub(super) mod argument_changes;
pub(super) mod failed_call;
mod grammar;
pub(super) mod miss;
mod origin;
pub(super) mod words;

use crate::report::{Help, Label, Report, ReportKind, Severity};
use crate::term::Span;

/// A report under way, with the places that bear on it.
pub(super) struct Account {
    pub report: Report,
    /// The most telling first.
    pub related: Vec<Span>,
    /// It is about a loop that was proved never to end.
    pub is_certain_loop: bool,
    pub makes_progress: bool,
    /// It is about a step that Prolog takes and only strict mode refuses.
    pub is_refusal: bool,
}

impl From<Report> for Account {
    fn from(report: Report) -> Account {
        let related = report.secondary.iter().map(|label| label.span).collect();
        Account {
            report,
            related,
            is_certain_loop: false,
            makes_progress: false,
            is_refusal: false,
        }
    }
}

impl Account {
    pub fn new(kind: ReportKind, claim: impl Into<String>) -> Account {
        Report::new(Severity::Error, kind, claim).into()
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

    /// Advice that holds whatever the program was meant to do.
    pub fn help(&mut self, text: impl Into<String>) {
        self.report.help.push(Help::Advice(text.into()));
    }

    pub fn guess(&mut self, text: impl AsRef<str>) {
        self.report.add_guess(text.as_ref());
    }
}
