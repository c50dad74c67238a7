//! Reports as a compiler prints them: with excerpts of the source, and fixes as diffs.

use annotate_snippets::renderer::{AnsiColor, DecorStyle, Style};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{DiffLine, Fix, Label, Report, Severity};
use crate::term::chars::visible;
use crate::term::{Sources, Span};

/// Labels that are further apart get excerpts of their own.
const EXCERPT_BYTES: u32 = 1 << 15;

/// More than this could not be read, and take long to draw.
const MAX_LABELS: usize = 24;

/// A longer line of a diff is cut down to what is around the change.
const MAX_DIFF_CHARS: usize = 240;

impl Report {
    pub fn render(&self, sources: &Sources, colour: bool, width: usize) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group =
            Group::with_title(level.primary_title(visible(&self.message)).id(self.kind.name()));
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
            let offset = |at: u32| harmless(&file.text[start..at as usize]).len();
            let marks = here.into_iter().map(|(kind, Label { span, text })| {
                let range = offset(span.start)..offset(span.end);
                kind.span(range).label((!text.is_empty()).then(|| visible(text)))
            });
            let snippet = Snippet::source(harmless(&file.text[start..end])).line_start(first);
            group = group.element(snippet.path(visible(&file.name)).annotations(marks));
        }
        let wrapped = |text: &String| wrap(&visible(text), width.saturating_sub(14).max(30));
        group = group.elements(self.notes.iter().map(|text| Level::NOTE.message(wrapped(text))));
        group = group.elements(self.other_help().map(|text| Level::HELP.message(wrapped(&text))));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let text =
            renderer.decor_style(DecorStyle::Ascii).term_width(width.max(40)).render(&[group]);
        let fixes = self.fixes.iter().map(|fix| fix.render(sources, colour, width));
        let slice =
            self.slice.iter().filter(|it| it.is_shown).map(|it| it.render(sources, colour, width));
        std::iter::once(text).chain(slice).chain(fixes).collect::<Vec<_>>().join("\n")
    }
}

impl Fix {
    /// Its message, and the lines that it changes.
    pub fn render(&self, sources: &Sources, colour: bool, width: usize) -> String {
        let paint = |style: Style, text: &str| match colour {
            true => format!("{style}{text}{style:#}"),
            false => text.into(),
        };
        let (frame, diff) = (AnsiColor::BrightBlue.on_default().bold(), self.diff(sources));
        let message =
            wrap(&visible(&self.message), width.saturating_sub(self.title().len() + 3).max(30));
        let title = paint(AnsiColor::BrightGreen.on_default().bold(), self.title());
        let mut lines = vec![format!("{title}: {}", message.replace('\n', "\n     "))];
        let digits = diff.iter().map(|line| line.number.to_string().len()).max().unwrap_or(1);
        for lines_of_file in diff.chunk_by(|one, other| one.file == other.file) {
            let DiffLine { file, number, .. } = lines_of_file[0];
            let (arrow, name) = (paint(frame, "-->"), visible(&sources.file(file).name));
            lines.push(format!("{:digits$}{arrow} {name}:{number}", ""));
            for line in lines_of_file {
                let ink = if line.sign == '-' { AnsiColor::Red } else { AnsiColor::Green };
                let text = harmless(&around_change(line, lines_of_file)).replace('\t', "    ");
                let number = paint(frame, &format!("{:digits$}", line.number));
                let text = paint(ink.on_default(), format!("{} {text}", line.sign).trim_end());
                lines.push(format!("{number} {text}"));
            }
        }
        let assurance = wrap(&visible(&self.assurance()), width.saturating_sub(digits + 4).max(30));
        let indent = format!("\n{:digits$}   ", "");
        lines.push(format!(
            "{:digits$} {} {}",
            "",
            paint(frame, "="),
            assurance.replace('\n', &indent)
        ));
        lines.join("\n")
    }
}

/// The text of a line, or of a very long one the part where it differs from its counterpart.
fn around_change(line: &DiffLine, all: &[DiffLine]) -> String {
    let length = line.text.chars().count();
    if length <= MAX_DIFF_CHARS {
        return line.text.clone();
    }
    let others = all.iter().filter(|other| other.sign != line.sign);
    let shared = |other: &DiffLine| {
        line.text.chars().zip(other.text.chars()).take_while(|(a, b)| a == b).count()
    };
    let start = others.map(shared).max().unwrap_or(0).saturating_sub(MAX_DIFF_CHARS / 4);
    let kept: String = line.text.chars().skip(start).take(MAX_DIFF_CHARS / 2).collect();
    let dots = |cut: bool| if cut { "..." } else { "" };
    format!("{}{kept}{}", dots(start > 0), dots(start + MAX_DIFF_CHARS / 2 < length))
}

/// A user's text, which may lay out lines but not command the terminal.
pub fn harmless(text: &str) -> String {
    let layout = |c| c == '\n' || c == '\t';
    let mut shown = String::with_capacity(text.len());
    for piece in text.split_inclusive(layout) {
        let body = piece.trim_end_matches(layout);
        shown.extend([&visible(body), &piece[body.len()..]]);
    }
    shown
}

/// Breaks prose at spaces, but never inside `code`.
pub(super) fn wrap(text: &str, width: usize) -> String {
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
