//! The pane for reports: a diagnosis, a finding, notes, or the errors that keep a file from loading.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::Pane;
use crate::report::{Report, Severity};
use crate::term::{Place, Sources, Span};
use crate::tui::app::App;
use crate::tui::look::{
    ACCENT, FALSE, Look, PLAIN, QUIET, STRONG, TRUE, Text, WRONG, counted, joined, keyed, line,
};

const MAX_REPORTS: usize = 30;
const MAX_QUOTED_CHARS: usize = 30;

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Topic {
    Why,
    Check,
    Notes,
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

    fn title(&self) -> &'static str {
        match self.topic {
            Topic::Why => "Why",
            Topic::Check => "Check",
            Topic::Notes if self.reports.len() == 1 => "Note",
            Topic::Notes => "Notes",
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
            let name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
            format!("{name}:{}", sources.line(span))
        }
        Place::Program => format!("line {}", sources.line(span)),
    }
}

/// The `[]` that ends `[1, 2]` is not written, and has the closing bracket for its place.
pub fn is_list_end(sources: &Sources, span: Span) -> bool {
    sources.text(span) == "]"
}

/// The sign, the word and the style of a finding.
pub fn finding_mark(report: &Report) -> (&'static str, &'static str, Style) {
    match report.severity {
        Severity::Error => ("!", "type error", WRONG),
        _ => ("?", "warning", FALSE),
    }
}

/// Prose with its `code` in bold.
fn prose(text: &str) -> Text {
    let part = |(at, part): (usize, &str)| match at % 2 {
        0 => line(part, PLAIN),
        _ => line(format!("`{part}`"), STRONG),
    };
    match text.matches('`').count() % 2 {
        0 => joined(text.split('`').enumerate().map(part)),
        _ => line(text, PLAIN),
    }
}

/// A report without excerpts, since the source is in the Program pane.
fn compact(report: &Report, sources: &Sources, look: Look, width: usize) -> Vec<Text> {
    let claim = line(&report.message, finding_mark(report).2.bold());
    let mut lines = look.wrap(claim, width, 0);
    let labels: Vec<_> = report.primary.iter().chain(&report.secondary).collect();
    let places: Vec<_> = labels.iter().map(|label| place(sources, label.span)).collect();
    let column = places.iter().map(|place| place.chars().count()).max().unwrap_or(0).max(5) + 2;
    let mut add = |lead: &str, style, text| {
        let lead = line(format!("{lead:column$}"), style);
        lines.extend(look.wrap(joined([lead, text]), width, column));
    };
    for (label, place) in labels.into_iter().zip(&places) {
        let written = sources.text(label.span).split_whitespace().take(MAX_QUOTED_CHARS);
        let written = written.collect::<Vec<_>>().join(" ");
        let quoted = match is_list_end(sources, label.span) {
            true => line("the end of a list", PLAIN),
            false => look.fit(line(&written, STRONG), MAX_QUOTED_CHARS),
        };
        let text = match &label.text {
            text if text.is_empty() => quoted,
            text if text.starts_with(&format!("{written} ")) => prose(text),
            text => joined([quoted, line(" ◂ ", QUIET), prose(text)]),
        };
        add(place, ACCENT, text);
    }
    report.help.iter().for_each(|help| add("help:", TRUE, prose(help)));
    if report.help.iter().any(|help| help.contains("--types")) {
        add("", PLAIN, keyed("Here, {t} switches the mode."));
    }
    report.notes.iter().for_each(|note| add("note:", QUIET, prose(note)));
    lines
}

pub fn lines(app: &App, width: usize) -> Vec<Text> {
    let (look, mut lines) = (app.look, Vec::new());
    if let (Some(panel), Some(sources)) = (&app.panel, app.sources()) {
        let reports = panel.reports.iter().take(MAX_REPORTS);
        lines.extend(reports.flat_map(|report| compact(report, sources, look, width)));
    } else if let Some(broken) = &app.workspace.broken {
        for report in broken.errors().take(MAX_REPORTS) {
            let rendered = report.render(&broken.program.sources, false, width);
            let style = |at| if at == 0 { WRONG } else { PLAIN };
            let wrap = |(at, text)| look.wrap(line(text, style(at)), width, 4);
            lines.extend(rendered.lines().enumerate().flat_map(wrap));
            lines.push(Text::default());
        }
        lines.pop();
    }
    lines
}

pub fn draw(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let title = match (&app.panel, &app.workspace.broken) {
        (Some(panel), _) => line(panel.title(), STRONG),
        (None, Some(broken)) => {
            let count = counted(broken.errors().count(), "error");
            let old = if app.workspace.loaded.is_some() {
                "; above is the last good version"
            } else {
                ""
            };
            line(format!("The file has {count}{old}"), WRONG)
        }
        (None, None) => Text::default(),
    };
    let inner = app.look.frame(title, app.focus == Pane::Report, area, buffer);
    let lines = lines(app, inner.width.into());
    let hidden = lines.len().saturating_sub(usize::from(inner.height) + app.panes.report);
    app.look.scrolled(lines, &mut app.panes.report, inner, buffer);
    if hidden > 0 && app.focus != Pane::Report {
        app.look.footnote(keyed(&format!("{{Tab}}, then ↓ for {hidden} more")), inner, buffer);
    }
}
