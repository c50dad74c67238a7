//! What tsld says about places in a program: a claim, labelled spans, and what to do about it.

use annotate_snippets::renderer::DecorStyle;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::syntax::SyntaxError;
use crate::term::{Sources, Span};

/// Labels that are further apart get excerpts of their own.
const EXCERPT_BYTES: u32 = 1 << 15;

/// More than this could not be read, and take long to draw.
const MAX_LABELS: usize = 24;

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

/// Replaces a span of the source. An empty span inserts.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// A change to the program that was tried, and works. Its edits do not overlap.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Fix {
    pub message: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Report {
    pub severity: Severity,
    /// Such as `type_error` or `singleton`. Scripts rely on these.
    pub kind: &'static str,
    /// One line.
    pub message: String,
    /// The place that the report is about.
    pub primary: Option<Label>,
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Vec<String>,
    /// The best first.
    pub fixes: Vec<Fix>,
}

impl Report {
    pub fn new(severity: Severity, kind: &'static str, message: impl Into<String>) -> Report {
        let (primary, secondary, notes, help, fixes) = Default::default();
        Report { severity, kind, message: message.into(), primary, secondary, notes, help, fixes }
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
        self.help.push(text.into());
        self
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
        let rest = self.notes.iter().chain(&self.help).map(|text| format!("; {text}"));
        format!("{}{}{}", place.unwrap_or_default(), self.message, rest.collect::<String>())
    }

    /// The report as a compiler prints it, with excerpts of the source.
    pub fn render(&self, sources: &Sources, colour: bool, width: usize) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let visible = |text: &str| crate::term::chars::visible(text).into_owned();
        let mut group =
            Group::with_title(level.primary_title(visible(&self.message)).id(self.kind));
        let primary = self.primary.iter().map(|label| (AnnotationKind::Primary, label));
        let secondary = self.secondary.iter().map(|label| (AnnotationKind::Context, label));
        let mut labels: Vec<_> = primary.chain(secondary).take(MAX_LABELS).collect();
        while let Some(first) = labels.first().map(|(_, label)| label.span) {
            let near = |span: Span| {
                span.file == first.file && span.start.abs_diff(first.start) < EXCERPT_BYTES
            };
            let here: Vec<_> = labels.extract_if(.., |(_, label)| near(label.span)).collect();
            let file = sources.file(first.file);
            // Only the lines that are marked go to the renderer, whose time grows with its text.
            let first = here.iter().map(|(_, label)| file.line_of(label.span.start)).min();
            let last = here.iter().map(|(_, label)| file.line_of(label.span.end)).max();
            let (first, last) = (first.unwrap_or(1), last.unwrap_or(1));
            let (start, end) = (file.line_range(first).start, file.line_range(last).end);
            let marks = here.into_iter().map(|(kind, Label { span, text })| {
                let range = span.start as usize - start..span.end as usize - start;
                kind.span(range).label((!text.is_empty()).then(|| visible(text)))
            });
            let snippet = Snippet::source(&file.text[start..end]).line_start(first);
            group = group.element(snippet.path(visible(&file.name)).annotations(marks));
        }
        let wrapped = |text: &String| wrap(&visible(text), width.saturating_sub(14).max(30));
        group = group.elements(self.notes.iter().map(|text| Level::NOTE.message(wrapped(text))));
        group = group.elements(self.help.iter().map(|text| Level::HELP.message(wrapped(text))));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.decor_style(DecorStyle::Ascii).term_width(width.max(40)).render(&[group])
    }
}

/// Breaks prose at spaces, but never inside `code`.
fn wrap(text: &str, width: usize) -> String {
    let mut in_code = false;
    let words = text.split(|c| {
        in_code ^= c == '`';
        c == ' ' && !in_code
    });
    let (mut wrapped, mut column) = (String::new(), 0);
    for word in words {
        let length = word.chars().count();
        if column > 0 {
            let fits = column + 1 + length <= width;
            wrapped.push(if fits { ' ' } else { '\n' });
            column = if fits { column + 1 } else { 0 };
        }
        wrapped.push_str(word);
        column += length;
    }
    wrapped
}

impl From<SyntaxError> for Report {
    fn from(error: SyntaxError) -> Report {
        let report = Report::new(Severity::Error, "syntax_error", error.message).at(error.span, "");
        Report { help: error.help.into_iter().collect(), ..report }
    }
}
