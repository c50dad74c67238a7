//! A slice: some clauses, with the goals that do not matter struck through.

use annotate_snippets::renderer::{AnsiColor, Style};

use super::render::{harmless, wrap};
use crate::term::chars::visible;
use crate::term::{FileId, Sources, Span};

const MAX_LINES: usize = 80;
const MAX_LINE_BYTES: usize = 400;
/// On both sides of struck text, so that it shows without colour.
const STRIKE: &str = "~~";

#[derive(Clone, PartialEq, Debug)]
pub struct Slice {
    /// What was checked by running it.
    pub claim: String,
    /// The goals that are enough for the failure or the loop.
    pub kept: Vec<Span>,
    /// The other goals and clauses.
    pub struck: Vec<Span>,
    /// The clauses that hold them.
    clauses: Vec<Span>,
    /// Whether it tells a reader more than the report does.
    pub is_shown: bool,
}

/// The spans in the order of the text, without those that lie inside another.
fn outermost(spans: impl IntoIterator<Item = Span>) -> Vec<Span> {
    let mut spans = Vec::from_iter(spans);
    spans.sort_by_key(|span| (span.file, span.start, std::cmp::Reverse(span.end)));
    spans.dedup_by(|later, earlier| earlier.file == later.file && later.start < earlier.end);
    spans
}

impl Slice {
    pub fn new(
        claim: &str,
        kept: Vec<Span>,
        struck: Vec<Span>,
        clauses: impl IntoIterator<Item = Span>,
    ) -> Slice {
        let (kept, struck, clauses) = (outermost(kept), outermost(struck), outermost(clauses));
        Slice { claim: claim.into(), is_shown: !struck.is_empty(), kept, struck, clauses }
    }

    pub(super) fn render(&self, sources: &Sources, colour: bool, width: usize) -> String {
        let paint = |style: Style, text: &str| match colour {
            true => format!("{style}{text}{style:#}"),
            false => text.into(),
        };
        let frame = AnsiColor::BrightBlue.on_default().bold();
        let claim = wrap(&self.claim, width.saturating_sub(8).max(30)).replace('\n', "\n       ");
        let mut rows = vec![format!("{}: {claim}", paint(frame, "slice"))];
        let lines = self.lines(sources);
        let digits = lines.iter().map(|(_, line)| line.to_string().len()).max().unwrap_or(1);
        let mut previous = None;
        for &(file, line) in lines.iter().take(MAX_LINES) {
            match previous.replace((file, line)) {
                Some(above) if above == (file, line - 1) => {}
                Some((above, _)) if above == file => rows.push(paint(frame, "...")),
                _ => {
                    let name = visible(&sources.file(file).name);
                    rows.push(format!("{:digits$}{} {name}:{line}", "", paint(frame, "-->")));
                }
            }
            let strike = |text: &str| {
                paint(Style::new().dimmed().strikethrough(), &format!("{STRIKE}{text}{STRIKE}"))
            };
            let text = self.line(sources, file, line, &strike);
            rows.push(format!("{} {text}", paint(frame, &format!("{line:digits$} |"))));
        }
        let hidden = lines.len().saturating_sub(MAX_LINES);
        rows.extend(
            (hidden > 0).then(|| format!("... and {}", super::counted(hidden, "more line"))),
        );
        rows.join("\n")
    }

    fn lines(&self, sources: &Sources) -> Vec<(FileId, usize)> {
        let of_clause = |span: &Span| {
            let (id, file) = (span.file, sources.file(span.file));
            (file.line_of(span.start)..=file.line_of(span.end)).map(move |line| (id, line))
        };
        let mut lines: Vec<_> = self.clauses.iter().flat_map(of_clause).collect();
        lines.dedup();
        lines
    }

    /// One line of the source, with `strike` applied to its struck parts.
    fn line(
        &self,
        sources: &Sources,
        id: FileId,
        line: usize,
        strike: &dyn Fn(&str) -> String,
    ) -> String {
        let file = sources.file(id);
        let whole = file.line_range(line);
        let mut ends = (whole.start..=whole.end.min(whole.start + MAX_LINE_BYTES)).rev();
        let end = ends.find(|&at| file.text.is_char_boundary(at)).unwrap_or(whole.start);
        let plain = |from: usize, to: usize| harmless(&file.text[from..to]).replace('\t', "    ");
        let (mut text, mut done) = (String::new(), whole.start);
        for span in self.struck.iter().filter(|span| span.file == id) {
            let (from, to) = (span.range().start.max(done), span.range().end.min(end));
            if from < to && !file.text[from..to].trim().is_empty() {
                let from = to - file.text[from..to].trim_start().len();
                text += &(plain(done, from) + &strike(plain(from, to).trim_end()));
                done = to;
            }
        }
        text += plain(done, end).trim_end();
        text + if end < whole.end { "..." } else { "" }
    }
}
