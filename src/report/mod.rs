//! What tsld says about places in a program: a claim, labelled spans, and what to do about it.

mod fix;
mod help;
mod kind;
mod render;
mod slice;
#[cfg(test)]
mod tests;

pub use fix::{Confidence, DiffLine, Edit, Fix, edited_texts};
pub use help::Help;
pub use kind::ReportKind;
pub use render::harmless;
pub use slice::Slice;

use crate::syntax::SyntaxError;
use crate::term::{Sources, Span};

/// Such as `1 step` and `2 steps`.
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

#[derive(Clone, PartialEq, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Report {
    pub severity: Severity,
    pub kind: ReportKind,
    /// One line.
    pub message: String,
    /// The place that the report is about.
    pub primary: Option<Label>,
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Vec<Help>,
    /// Changes that are yet to be tried, the likeliest first. They are never shown.
    pub proposals: Vec<Fix>,
    /// Changes that were tried and work, the best first.
    pub fixes: Vec<Fix>,
    /// The goals that are enough for the failure or the loop.
    pub slice: Option<Box<Slice>>,
}

impl Report {
    pub fn new(severity: Severity, kind: ReportKind, message: impl Into<String>) -> Report {
        let (primary, secondary, notes, help, proposals, fixes, slice) = Default::default();
        let message = message.into();
        Report { severity, kind, message, primary, secondary, notes, help, proposals, fixes, slice }
    }

    pub fn at(mut self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Report {
        self.primary = span.into().map(|span| Label { span, text: text.into() });
        self
    }

    pub fn also(mut self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Report {
        self.secondary.extend(span.into().map(|span| Label { span, text: text.into() }));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Report {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Report {
        self.help.push(Help::Advice(text.into()));
        self
    }

    pub fn propose(
        mut self,
        message: impl Into<String>,
        edits: impl IntoIterator<Item = Edit>,
    ) -> Report {
        self.proposals.push(Fix::new(message, edits));
        self
    }

    /// Adds advice that may be wrong, and says so. A fix takes its place.
    pub fn add_guess(&mut self, text: &str) {
        self.help.push(Help::Guess(text.into()));
    }

    /// Takes the fixes that passed their trial, in place of any guess.
    pub fn accept(&mut self, fixes: Vec<Fix>) {
        let is_guess = |help: &mut Help| matches!(help, Help::Guess(_));
        if !fixes.is_empty() && self.help.extract_if(.., is_guess).count() > 0 {
            self.help.splice(..0, fixes.iter().map(|fix| Help::Advice(fix.message.clone())));
        }
        // A change to the query itself has no file to be made in, so only its message is left.
        self.fixes.extend(fixes.into_iter().filter(|fix| !fix.edits.is_empty()));
    }

    pub fn help_texts(&self) -> Vec<String> {
        self.help.iter().map(Help::to_string).collect()
    }

    /// The help that no fix repeats.
    pub fn other_help(&self) -> impl Iterator<Item = String> {
        let is_repeated =
            |help: &String| self.fixes.iter().any(|fix| fix.message.starts_with(help));
        self.help_texts().into_iter().filter(move |help| !is_repeated(help))
    }

    pub fn span(&self) -> Option<Span> {
        self.primary.as_ref().map(|label| label.span)
    }

    /// The report in one line: its place, its claim and its help.
    pub fn one_line(&self, sources: &Sources) -> String {
        let place = self.span().map(|span| {
            let file = sources.file(span.file);
            format!("{}:{}:{}: ", file.name, file.line_of(span.start), file.column_of(span.start))
        });
        let fixes = self.fixes.iter().map(|fix| match fix.confidence {
            Confidence::High => fix.message.clone(),
            Confidence::Low => format!("{}: {}", fix.title(), fix.message),
        });
        let rest = self.notes.iter().cloned().chain(self.other_help()).chain(fixes);
        let rest = rest.map(|text| format!("; {text}"));
        format!("{}{}{}", place.unwrap_or_default(), self.message, rest.collect::<String>())
    }
}

impl From<SyntaxError> for Report {
    fn from(error: SyntaxError) -> Report {
        let report =
            Report::new(Severity::Error, ReportKind::SyntaxError, error.message).at(error.span, "");
        Report { help: error.help.into_iter().map(Help::Advice).collect(), ..report }
    }
}
