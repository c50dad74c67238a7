//! Renders program lines, with numbers and signs in the gutter and annotations in the right margin.

use std::ops::Range;

use super::highlight::{self, Styles};
use super::marks::Mark;
use super::report::finding_mark;
use crate::term::{FileId, Place, SourceFile, Sources};
use crate::tree::Counts;
use crate::tui::look::{
    ACCENT, FALSE, FOUND, KEY, Look, PLAIN, QUIET, SELECTED, Text, WRONG, grouped, joined, line,
    own,
};
use crate::tui::viewer::Breakpoint;
use crate::workspace::source::{Spot, occurrences};
use crate::workspace::{NumberedClause, Workspace};

/// How much of one line shows, and in how many rows at most.
const MAX_LINE_BYTES: usize = 400;
const MAX_LINE_ROWS: usize = 4;
/// How much text is read to colour a frame.
const MAX_COLOURED_BYTES: usize = 1 << 15;

/// All that decides how a line looks.
pub struct Listing<'a> {
    pub look: Look,
    pub width: usize,
    pub sources: &'a Sources,
    pub workspace: &'a Workspace,
    pub breakpoints: &'a [Breakpoint],
    pub marks: &'a [Mark],
    pub blamed: &'a [u32],
    pub blame_is_final: bool,
    pub counts: Option<&'a Counts>,
    pub cursor: Option<Spot>,
    /// The text of a search, to highlight.
    pub sought: Option<String>,
}

impl Listing<'_> {
    /// The clauses that start on a line.
    fn starting(
        &self,
        file: FileId,
        range: &Range<usize>,
    ) -> impl Iterator<Item = &NumberedClause> {
        let from = self.workspace.clauses_from(file, range.start as u32).iter();
        let on_line =
            from.take_while(move |it| it.span.file == file && it.span.start as usize <= range.end);
        on_line.filter(|it| it.span.start as usize >= range.start).take(MAX_LINE_BYTES)
    }

    /// The visible part of a line. For a very long line, the part around its first mark.
    fn shown(&self, id: FileId, file: &SourceFile, whole: Range<usize>) -> Range<usize> {
        let mark = self
            .marks
            .iter()
            .find(|it| it.span.file == id && whole.contains(&it.span.range().start));
        let far =
            mark.map(|it| it.span.range().start).filter(|at| at - whole.start > self.width * 2);
        let boundary =
            |at| (at..whole.end).find(|&at| file.text.is_char_boundary(at)).unwrap_or(whole.end);
        let start = far.map_or(whole.start, |at| boundary(at - self.width / 2));
        start..boundary(start + MAX_LINE_BYTES)
    }

    /// The sign in the gutter, and the words in the margin.
    fn remarks(&self, file: FileId, range: &Range<usize>) -> (Text, Vec<Text>) {
        let (mut sign, mut words) = (line(" ", PLAIN), Vec::new());
        let marks = self
            .marks
            .iter()
            .filter(|it| it.span.file == file && range.contains(&it.span.range().start));
        words.extend(marks.filter_map(|mark| mark.word).map(|(word, style)| line(word, style)));
        let clauses: Vec<_> = self.starting(file, range).collect();
        if let Some(counts) = self.counts.filter(|_| !clauses.is_empty()) {
            let count = |clause: &&NumberedClause| match counts.of(clause.id) {
                count if count.tried == 0 => "never reached".into(),
                count => format!("{}/{}", grouped(count.matched), grouped(count.tried)),
            };
            words.extend(clauses.iter().map(count).map(|words| line(words, ACCENT)));
        }
        if clauses.iter().any(|clause| self.blamed.binary_search(&clause.number).is_ok()) {
            let claim = if self.blame_is_final { "blamed in this tree" } else { "blamed so far" };
            words.push(line(claim, FALSE.bold()));
        }
        let findings = self.workspace.reports_within(file, range);
        if let Some((mark, word, style)) = findings.min_by_key(|it| it.severity).map(finding_mark) {
            sign = line(mark, style);
            words.push(line(word, style));
        }
        let stops = |clause: &&NumberedClause| {
            [Breakpoint::Clause(clause.number), Breakpoint::Predicate(clause.functor)]
                .iter()
                .any(|it| self.breakpoints.contains(it))
        };
        if clauses.iter().any(stops) {
            sign = own("●", WRONG);
        }
        (sign, words)
    }

    /// The rows of one line of the source.
    fn rows(&self, (id, number): Spot, styles: &Styles) -> Vec<Text> {
        let file = self.sources.file(id);
        let whole = file.line_range(number);
        let (sign, words) = self.remarks(id, &whole);
        let digits = file.line_count().to_string().len();
        let widest = match file.place {
            Place::Program => self.workspace.clauses.len().to_string().len() + 2,
            _ => 0,
        };
        let clause = self.starting(id, &whole).next().map(|it| format!("({})", it.number));
        let at_cursor = self.cursor == Some((id, number));
        let gutter = joined([
            sign,
            line(format!("{number:digits$}"), if at_cursor { KEY.patch(SELECTED) } else { QUIET }),
            line(format!(" {:>widest$} ", clause.unwrap_or_default()), ACCENT),
        ]);
        let (hang, shown) = (digits + widest + 3, self.shown(id, file, whole.clone()));
        let elided = own(if shown.start > whole.start { "…" } else { "" }, QUIET);
        let text = joined([gutter, elided, highlight::styled(&file.text, shown.clone(), styles)]);
        let most = if words.is_empty() && file.text[shown].trim_start().starts_with('%') {
            1
        } else {
            MAX_LINE_ROWS
        };
        let mut rows = match most {
            1 => vec![self.look.fit(text, self.width)],
            _ => self.look.wrap_in(text, self.width, hang + 2, most),
        };
        self.annotate(&mut rows, words);
        rows
    }

    /// Puts words at the right of a line's last row, or of rows of their own if that is full.
    fn annotate(&self, rows: &mut Vec<Text>, words: Vec<Text>) {
        let mut margin = Text::default();
        let close = |rows: &mut Vec<Text>, margin: Text| {
            let last = rows.pop().unwrap_or_default();
            let gap = self.width.saturating_sub(last.width() + margin.width());
            rows.push(joined([last, line(" ".repeat(gap), PLAIN), margin]));
        };
        for word in words {
            let led = |lead| self.look.clean(joined([own(lead, QUIET), word.clone()]));
            let next = led(if margin.width() == 0 { " ◂ " } else { " · " });
            if rows.last().map_or(0, Text::width) + margin.width() + next.width() <= self.width {
                margin = joined([margin, next]);
            } else {
                close(rows, std::mem::replace(&mut margin, led(" ▴ ")));
                rows.push(Text::default());
            }
        }
        close(rows, margin);
    }

    /// The syntax colours and the marks for some lines.
    fn styles(&self, id: FileId, lines: Range<usize>) -> Styles {
        let file = self.sources.file(id);
        let (first, end) = (file.line_range(lines.start).start, file.line_range(lines.end - 1).end);
        // The end of a clause is known to be outside any comment or quote.
        let later = self.workspace.clauses_from(id, first as u32).len();
        let before = self.workspace.clauses.iter().rev().nth(later).filter(|it| it.span.file == id);
        let start = before.map_or(0, |clause| clause.span.end as usize);
        let start = if first - start > MAX_COLOURED_BYTES { first } else { start };
        let end =
            (0..=end.min(first + MAX_COLOURED_BYTES)).rfind(|&at| file.text.is_char_boundary(at));
        let mut styles = highlight::syntax(&file.text, start..end.unwrap_or(start));
        styles.extend(highlight::of_marks(self.marks, id));
        let text = &file.text[start..end.unwrap_or(start)];
        let hits = self.sought.iter().flat_map(|sought| occurrences(text, sought));
        styles.extend(hits.map(|hit| (start + hit.start..start + hit.end, FOUND.reversed())));
        styles
    }

    /// `height` rows that hold the wanted lines, starting at `top` if they can. `None` if the lines
    /// do not fit.
    pub fn region(
        &self,
        id: FileId,
        wanted: [usize; 2],
        top: Option<usize>,
        height: usize,
    ) -> Option<Vec<(Spot, Text)>> {
        let count = self.sources.file(id).line_count().max(1);
        let [low, high] = wanted.map(|line| line.min(count));
        if high - low >= height {
            return None;
        }
        let near = low.saturating_sub(height).max(1)..(high + height).min(count) + 1;
        let styles = self.styles(id, near.clone());
        let rows = |number| {
            self.rows((id, number), &styles).into_iter().map(move |row| ((id, number), row))
        };
        let mut rows: Vec<_> = near.flat_map(rows).collect();
        let start_of = |number| rows.partition_point(|((_, line), _)| *line < number);
        let (first, end) = (start_of(low), start_of(high + 1));
        let spare = height.checked_sub(end - first).or((low == high).then_some(0))?;
        let stays = |&start: &usize| start <= first && first - start <= spare;
        let start = top.map(start_of).filter(stays).unwrap_or(first.saturating_sub(spare / 2));
        rows.drain(..start.min(rows.len().saturating_sub(height)));
        rows.truncate(height);
        Some(rows)
    }
}
