//! The Program pane: the source as written, with the selected step and the blame marked in it.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::Pane;
use super::listing::{self, Styles};
use super::marks::{Mark, marks};
use super::report::finding_mark;
use crate::term::{FileId, Place, SourceFile, Sources};
use crate::tui::app::App;
use crate::tui::look::{
    ACCENT, FALSE, KEY, Look, PLAIN, QUIET, SELECTED, STRONG, Text, WRONG, joined, keyed, line,
};
use crate::tui::viewer::Breakpoint;
use crate::tui::workspace::{Workspace, Written, program_files};

/// How much of one line shows, and in how many rows at most.
const MAX_LINE_BYTES: usize = 400;
const MAX_LINE_ROWS: usize = 4;
/// How much text is read to colour a frame.
const MAX_COLOURED_BYTES: usize = 1 << 15;

/// A line of a file.
type Spot = (FileId, usize);

#[derive(Default)]
pub struct Window {
    /// Where the user has moved to. Without it, the pane follows the marks.
    cursor: Option<Spot>,
    /// The line that the last frame was about, and the one that it began with.
    focus: Option<Spot>,
    top: Option<Spot>,
    /// The line on each row of the last frame, by the row's place on screen.
    drawn: Vec<(u16, Spot)>,
}

impl Window {
    pub fn follow(&mut self) {
        self.cursor = None;
    }

    /// The line that a breakpoint or the editor goes to.
    pub fn place(&self) -> Option<Spot> {
        self.focus
    }

    pub fn move_cursor(&mut self, lines: isize) {
        let from = self.cursor.or(self.focus);
        self.cursor = from.map(|(file, line)| (file, line.saturating_add_signed(lines)));
    }

    pub fn turn_file(&mut self, sources: &Sources, forward: bool) {
        let files = program_files(sources);
        let at = files.iter().position(|&file| self.focus.is_some_and(|focus| focus.0 == file));
        let next =
            at.map_or(0, |at| (at + if forward { 1 } else { files.len() - 1 }) % files.len());
        if at != Some(next) {
            self.cursor = files.get(next).map(|&file| (file, 1));
        }
    }

    pub fn click(&mut self, at: Position) {
        self.cursor =
            self.drawn.iter().find(|(y, _)| *y == at.y).map(|&(_, spot)| spot).or(self.cursor);
    }
}

/// All that decides how a line looks.
struct Listing<'a> {
    look: Look,
    width: usize,
    sources: &'a Sources,
    workspace: &'a Workspace,
    breakpoints: &'a [Breakpoint],
    marks: &'a [Mark],
    blamed: &'a [u32],
    blame_is_final: bool,
    cursor: Option<Spot>,
}

impl Listing<'_> {
    /// The clauses that start on a line.
    fn starting(&self, file: FileId, range: &Range<usize>) -> impl Iterator<Item = &Written> {
        let from = self.workspace.clauses_from(file, range.start as u32).iter();
        let on_line =
            from.take_while(move |it| it.span.file == file && it.span.start as usize <= range.end);
        on_line.filter(|it| it.span.start as usize >= range.start).take(MAX_LINE_BYTES)
    }

    /// The part of a line that shows: of a very long one, that around its first mark.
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
        if clauses.iter().any(|clause| self.blamed.binary_search(&clause.number).is_ok()) {
            let claim = if self.blame_is_final { "blamed in this tree" } else { "blamed so far" };
            words.push(line(claim, FALSE.bold()));
        }
        let findings = self.workspace.findings.within(file, range).iter().map(|it| &it.report);
        if let Some((mark, word, style)) = findings.min_by_key(|it| it.severity).map(finding_mark) {
            sign = line(mark, style);
            words.push(line(word, style));
        }
        let stops = |clause: &&Written| {
            [Breakpoint::Clause(clause.number), Breakpoint::Predicate(clause.functor)]
                .iter()
                .any(|it| self.breakpoints.contains(it))
        };
        if clauses.iter().any(stops) {
            sign = line("●", WRONG);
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
        let elided = line(if shown.start > whole.start { "…" } else { "" }, QUIET);
        let text = joined([gutter, elided, listing::styled(&file.text, shown.clone(), styles)]);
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
            let led = |lead| self.look.clean(joined([line(lead, QUIET), word.clone()]));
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
        let mut styles = listing::syntax(&file.text, start..end.unwrap_or(start));
        styles.extend(listing::of_marks(self.marks, id));
        styles
    }

    /// `height` rows that hold the wanted lines, starting at `top` if they can. `None` if the lines
    /// do not fit.
    fn region(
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

pub fn draw(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let marks = marks(app);
    let blamed = app.viewer.as_mut().map(|viewer| viewer.blamed().to_vec()).unwrap_or_default();
    let mut window = std::mem::take(&mut app.panes.program);
    if let Some(sources) = app.sources() {
        let in_range =
            |(file, line): Spot| (file, line.clamp(1, sources.file(file).line_count().max(1)));
        window.cursor = window.cursor.map(in_range);
        let in_file = marks.iter().filter(|it| sources.file(it.span.file).place != Place::Query);
        let mut spots: Vec<_> = in_file.map(|it| (it.span.file, sources.line(it.span))).collect();
        spots.dedup();
        if let Some(cursor) = window.cursor {
            spots = vec![cursor];
        } else if spots.is_empty() {
            let clause =
                app.workspace.clauses.first().map(|it| (it.span.file, sources.line(it.span)));
            let file = || program_files(sources).first().map(|&file| (file, 1));
            let kept = window.focus.filter(|it| sources.file(it.0).place == Place::Program);
            spots.extend(kept.or(clause).or_else(file));
            window.top = window.top.or(clause);
        }
        window.focus = spots.first().copied().map(in_range);
        let focused = app.focus == Pane::Program;
        let name = window.focus.map(|(file, _)| &sources.file(file).name);
        let name = name.and_then(|name| name.rsplit(['/', '\\']).next()).unwrap_or_default();
        let title = joined([line("Program ", STRONG), line(name, QUIET)]);
        let inner = app.look.frame(title, focused, area, buffer);
        let listing = Listing {
            look: app.look,
            width: inner.width.into(),
            sources,
            workspace: &app.workspace,
            breakpoints: &app.breakpoints,
            marks: &marks,
            blamed: &blamed,
            blame_is_final: !blamed.is_empty()
                && app.viewer.as_ref().is_some_and(|it| it.is_complete()),
            cursor: window.focus.filter(|_| focused),
        };
        let rows = arrange(&listing, &spots, window.top, inner.height.into());
        window.top = rows.first().and_then(|(spot, _)| *spot);
        window.drawn =
            (inner.y..).zip(&rows).filter_map(|(y, (spot, _))| Some((y, (*spot)?))).collect();
        if window.focus.is_none() {
            app.look.put([keyed(" No file is open. {G} has examples.")], inner, buffer);
        }
        app.look.put(rows.into_iter().map(|(_, row)| row), inner, buffer);
    }
    app.panes.program = window;
}

/// One stretch of the source if the marked lines are near each other, and else two.
fn arrange(
    listing: &Listing,
    spots: &[Spot],
    top: Option<Spot>,
    height: usize,
) -> Vec<(Option<Spot>, Text)> {
    let region = |spots: &[Spot], height| {
        let (&(file, low), &(other, high)) = spots.iter().min().zip(spots.iter().max())?;
        if file != other {
            return None;
        }
        let top = top.filter(|top| top.0 == file).map(|top| top.1);
        let rows = listing.region(file, [low, high], top, height)?;
        Some(rows.into_iter().map(|(spot, row)| (Some(spot), row)).collect::<Vec<_>>())
    };
    let together = (2..=spots.len()).rev().find_map(|count| region(&spots[..count], height));
    let apart = || {
        let [first, second] = *spots.first_chunk().filter(|_| height >= 5)?;
        let mut rows = region(&[first.min(second)], height / 2)?;
        let (below, _) = first.max(second);
        let name = if first.0 == second.0 { "" } else { &listing.sources.file(below).name };
        rows.push((None, line(format!("{} {name}", "┄".repeat(listing.width / 4)), QUIET)));
        rows.extend(region(&[first.max(second)], height - rows.len())?);
        Some(rows)
    };
    let alone = || region(spots.get(..1)?, height);
    together.or_else(apart).or_else(alone).unwrap_or_default()
}
