//! One failed call in a beginner's words: what clashes, where it came from, and what may be meant.

pub(super) mod clash;

mod argument_changes;
pub(super) mod failed_call;
mod grammar;
pub(super) mod hints;
pub(super) mod miss;
pub(super) mod near_names;
mod origin;
pub mod source;
pub(super) mod unknown;
pub(super) mod words;

use failed_call::{FailedCall, with_failed_call};
pub use near_names::near_names;
use source::Rule;

use super::fix::rewrite::clause_before;
use crate::engine::{Machine, Why, WhyKind};
use crate::infer::declaration_joining;
use crate::report::{Fix, Help, Label, Report, ReportKind, Severity};
use crate::term::Span;
use crate::tree::{NodeId, Run};

pub(super) const LENIENT: &str =
    "`--types lenient` gives Prolog's answers, and uses types only to explain failures";

/// Why the step to a node is wrong. The primary label is the user's goal, even for a step of the library.
pub fn wrong_step(run: &mut Run, node: NodeId, kind: ReportKind) -> Report {
    let call = run.tree().parent(node).unwrap_or(node);
    with_failed_call(run, call, &[node], |failed| clash::ill_typed(failed, kind)).report
}

/// Says what to do about a step that only strict mode refuses.
pub(super) fn add_ways_out(report: &mut Report, machine: &Machine, why: &Why) {
    let joins = why.kind == WhyKind::TypesDiffer && !why.right.expected;
    match joins
        .then(|| declaration_joining(&machine.program, why.left.origin, why.right.origin))
        .flatten()
    {
        Some(declaration) => {
            let text = format!("if these belong together, declare it: `{declaration}`");
            let first = machine.program.written().next().map(|(id, _)| Rule::of(machine, id));
            let edit = first.and_then(|rule| clause_before(rule, &declaration));
            report.add_guess(&text);
            report.proposals.extend(edit.map(|edit| Fix::new(text, [edit])));
        }
        None if why.right.expected => {
            report.help.push(Help::Advice(
                "this breaks a signature, which no `:- type` declaration would change".into(),
            ));
        }
        None => report.help.push(Help::Advice(
            "a `:- type` declaration can put several constructors in one type".into(),
        )),
    }
    report.help.push(Help::SwitchMode(LENIENT.into()));
}

/// A report under way, with the places that bear on it.
pub(super) struct Account {
    pub report: Report,
    /// The most telling first.
    pub related: Vec<Span>,
    /// It is about a loop that was proved never to end.
    pub is_certain_loop: bool,
    /// It is about a step that Prolog takes and only strict mode refuses.
    pub is_refusal: bool,
}

impl From<Report> for Account {
    fn from(report: Report) -> Account {
        let related = report.secondary.iter().map(|label| label.span).collect();
        Account { report, related, is_certain_loop: false, is_refusal: false }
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
