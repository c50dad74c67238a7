//! The pane for reports: a diagnosis, a finding, notes, or the errors of loading.

use ratatui::buffer::Buffer;
use ratatui::style::Style;

use super::Slot;
use crate::report::{Fix, Help, Report, ReportKind, Severity};
use crate::term::{Place, Sources, Span};
use crate::tui::look::{
    ACCENT, FALSE, Look, PLAIN, QUIET, RESULT, STRONG, TRUE, Text, WRONG, counted, joined, keyed,
    line, own,
};
use crate::workspace::program_files;
use crate::workspace::source::file_name;

const MAX_REPORTS: usize = 30;
/// A quotation gets the width that its label leaves, but at least this.
const MIN_QUOTED_CHARS: usize = 30;

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Topic {
    Why,
    Hunt,
    Check,
    Notes,
    Errors,
}

/// Reports on the program that is on screen. The Program pane marks the first one's places.
pub struct Panel {
    pub topic: Topic,
    pub reports: Vec<Report>,
}

impl Panel {
    pub fn new(topic: Topic, reports: Vec<Report>) -> Panel {
        Panel { topic, reports }
    }

    fn title(&self, sources: &Sources) -> Text {
        let name = match self.topic {
            Topic::Why => "Why",
            Topic::Hunt => "The hunt's end",
            Topic::Check => "Check",
            Topic::Notes if self.reports.len() == 1 => "Note",
            Topic::Notes => "Notes",
            Topic::Errors => {
                let count = counted(self.reports.len(), "error");
                let rest =
                    if program_files(sources).is_empty() { "" } else { "; the rest of it runs" };
                return line(format!("The program has {count}{rest}"), WRONG);
            }
        };
        line(name, STRONG)
    }

    pub fn lines(&self, sources: &Sources, look: Look, width: usize) -> Vec<Text> {
        let reports = self.reports.iter().take(MAX_REPORTS);
        reports.flat_map(|report| compact(report, sources, look, width)).collect()
    }

    pub fn draw(&self, sources: &Sources, scroll: &mut usize, slot: Slot, buffer: &mut Buffer) {
        let inner = slot.frame(self.title(sources), buffer);
        let lines = self.lines(sources, slot.look, inner.width.into());
        let hidden = lines.len().saturating_sub(usize::from(inner.height).saturating_add(*scroll));
        slot.look.scrolled(lines, scroll, inner, buffer);
        if hidden > 0 && !slot.focused {
            slot.look.footnote(keyed(&format!("{{Tab}}, then ↓ for {hidden} more")), inner, buffer);
        }
    }
}

/// Where something was written, in a word or two.
pub fn place(sources: &Sources, span: Span) -> String {
    let file = sources.file(span.file);
    let several = || sources.files().filter(|(_, file)| file.place == Place::Program).count() > 1;
    match file.place {
        Place::Query => "query".into(),
        Place::Library => "library".into(),
        Place::Program if several() => {
            format!("{}:{}", file_name(sources, span.file), sources.line(span))
        }
        Place::Program => format!("line {}", sources.line(span)),
    }
}

/// Whether a span is the implicit `[]` at the end of a list such as `[1, 2]`, which is located at
/// the closing bracket.
pub fn is_list_end(sources: &Sources, span: Span) -> bool {
    sources.text(span) == "]"
}

/// The sign, the word and the style of a finding.
pub fn finding_mark(report: &Report) -> (&'static str, &'static str, Style) {
    match report.severity {
        Severity::Error if report.kind == ReportKind::TypeError => ("!", "type error", WRONG),
        Severity::Error => ("!", "error", WRONG),
        _ => ("?", "warning", FALSE),
    }
}

/// Prose with its `code` in bold.
pub fn prose(text: &str) -> Text {
    let part = |(at, part): (usize, &str)| match at % 2 {
        0 => line(part, PLAIN),
        _ => line(format!("`{part}`"), STRONG),
    };
    match text.matches('`').count() % 2 {
        0 => joined(text.split('`').enumerate().map(part)),
        _ => line(text, PLAIN),
    }
}

/// The lines that a fix takes out and puts in.
pub fn diff(fix: &Fix, sources: &Sources, look: Look, width: usize) -> Vec<Text> {
    let changed = fix.diff(sources).into_iter().flat_map(|changed| {
        let style = if changed.sign == '-' { FALSE } else { RESULT };
        let text = format!("{} {}", changed.sign, super::output::expand_tabs(&changed.text, 0));
        let number = line(format!("{:4} ", changed.number), QUIET);
        look.wrap(joined([number, line(text, style)]), width, 9)
    });
    changed.collect()
}

/// A report without excerpts, since the source is in the Program pane.
pub fn compact(report: &Report, sources: &Sources, look: Look, width: usize) -> Vec<Text> {
    let claim = line(&report.message, finding_mark(report).2.bold());
    let mut lines = look.wrap(claim, width, 0);
    let labels: Vec<_> = report.primary.iter().chain(&report.secondary).collect();
    let places: Vec<_> = labels.iter().map(|label| place(sources, label.span)).collect();
    let column = places.iter().map(|place| place.chars().count()).max().unwrap_or(0).max(5) + 2;
    let labelled = |lead: &str, style, text| {
        look.wrap(joined([line(format!("{lead:column$}"), style), text]), width, column)
    };
    for (label, place) in labels.into_iter().zip(&places) {
        let beside = if label.text.is_empty() { 0 } else { label.text.chars().count() + 3 };
        let room = width.saturating_sub(column + beside).max(MIN_QUOTED_CHARS);
        let written = sources.text(label.span).split_whitespace().take(room);
        let written = written.collect::<Vec<_>>().join(" ");
        let quoted = match is_list_end(sources, label.span) {
            true => line("the end of a list", PLAIN),
            false => look.fit(line(&written, STRONG), room),
        };
        let text = match &label.text {
            text if text.is_empty() => quoted,
            text if text.starts_with(&format!("{written} ")) => prose(text),
            text => joined([quoted, own(" ◂ ", QUIET), prose(text)]),
        };
        lines.extend(labelled(place, ACCENT, text));
    }
    for fix in &report.fixes {
        lines.extend(labelled(
            &format!("{}: ", fix.title()),
            TRUE,
            joined([prose(&fix.message), keyed(" ({A} applies)")]),
        ));
        lines.extend(diff(fix, sources, look, width));
        lines.extend(labelled("", PLAIN, prose(&fix.assurance())));
    }
    lines.extend(report.other_help().flat_map(|it| labelled("help:", TRUE, prose(&it))));
    if report.help.iter().any(|help| matches!(help, Help::SwitchMode(_))) {
        lines.extend(labelled("", PLAIN, keyed("Here, {t} switches the mode.")));
    }
    lines.extend(report.notes.iter().flat_map(|note| labelled("note:", QUIET, prose(note))));
    lines
}
