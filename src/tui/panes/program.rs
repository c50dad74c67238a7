//! The Program pane: the source as written, with the selected step and the blame marked in it.

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

pub use super::listing::Listing;
use super::{Pane, Slot};
use crate::term::{Place, Sources};
use crate::tui::look::{QUIET, STRONG, Text, joined, keyed, line, own};
use crate::workspace::program_files;
use crate::workspace::source::{Spot, file_name};

/// How things stood before a jump.
struct Departure {
    cursor: Option<Spot>,
    focus: Option<Spot>,
    top: Option<Spot>,
    pane: Pane,
}

#[derive(Default)]
pub struct Window {
    /// Where the user has moved to. Without it, the pane follows the marks.
    cursor: Option<Spot>,
    /// The line that the last frame focused on, and its top line.
    focus: Option<Spot>,
    top: Option<Spot>,
    /// The line on each row of the last frame, by the row's place on screen.
    drawn: Vec<(u16, Spot)>,
    departures: Vec<Departure>,
    /// The text of the last search in the source.
    pub sought: Option<String>,
}

impl Window {
    pub fn follow(&mut self) {
        self.cursor = None;
    }

    /// The line that a breakpoint or the editor goes to.
    pub fn place(&self) -> Option<Spot> {
        self.focus
    }

    pub fn move_to(&mut self, spot: Spot) {
        (self.cursor, self.focus) = (Some(spot), Some(spot));
    }

    /// Puts a line near the top of the pane. `pane` had the focus before.
    pub fn jump(&mut self, (file, line): Spot, pane: Pane) {
        let Window { cursor, focus, top, .. } = *self;
        self.departures.push(Departure { cursor, focus, top, pane });
        self.move_to((file, line));
        self.top = Some((file, line.saturating_sub(1)));
    }

    /// Undoes the last jump, and gives the pane that had the focus before it.
    pub fn jump_back(&mut self) -> Option<Pane> {
        let Departure { cursor, focus, top, pane } = self.departures.pop()?;
        // Without a cursor, the pane shows the marks of the selection, which may since have moved.
        (self.cursor, self.focus, self.top) =
            (cursor.or(focus.filter(|_| pane == Pane::Program)), focus, top);
        Some(pane)
    }

    pub fn can_jump_back(&self) -> bool {
        !self.departures.is_empty()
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

    /// The lines to show: the cursor's, the marked ones, or else those of the last frame.
    fn spots(&mut self, Listing { sources, marks, workspace, .. }: &Listing) -> Vec<Spot> {
        // A file that the previous query consulted may not exist in this one's sources.
        let known = |spot: &Spot| sources.files().any(|(file, _)| file == spot.0);
        let in_range =
            |(file, line): Spot| (file, line.clamp(1, sources.file(file).line_count().max(1)));
        self.cursor = self.cursor.filter(known).map(in_range);
        let in_file = marks.iter().filter(|it| sources.file(it.span.file).place != Place::Query);
        let mut spots: Vec<_> = in_file.map(|it| (it.span.file, sources.line(it.span))).collect();
        // A clause that is marked alone shows to its end.
        if let ([only], Some(&(file, _))) = (marks, spots.first()) {
            spots.push((file, sources.file(file).line_of(only.span.end)));
        }
        spots.dedup();
        if let Some(cursor) = self.cursor {
            spots = vec![cursor];
        } else if spots.is_empty() {
            let clause = workspace.clauses.first().map(|it| (it.span.file, sources.line(it.span)));
            let file = || program_files(sources).first().map(|&file| (file, 1));
            let kept =
                self.focus.filter(|it| known(it) && sources.file(it.0).place == Place::Program);
            spots.extend(kept.or(clause).or_else(file));
            self.top = self.top.or(clause);
        }
        self.focus = spots.first().copied().map(in_range);
        spots
    }

    pub fn draw(&mut self, mut listing: Listing, slot: Slot, buffer: &mut Buffer) {
        let spots = self.spots(&listing);
        let name = self.focus.map_or("", |(file, _)| file_name(listing.sources, file));
        let inner = slot.frame(joined([line("Program ", STRONG), line(name, QUIET)]), buffer);
        (listing.width, listing.cursor) = (inner.width.into(), self.focus.filter(|_| slot.focused));
        listing.sought = self.sought.clone().filter(|_| slot.focused);
        let rows = arrange(&listing, &spots, self.top, inner.height.into());
        self.top = rows.first().and_then(|(spot, _)| *spot);
        self.drawn =
            (inner.y..).zip(&rows).filter_map(|(y, (spot, _))| Some((y, (*spot)?))).collect();
        if self.focus.is_none() {
            slot.look.put([keyed(" No file is open. {G} has examples.")], inner, buffer);
        }
        slot.look.put(rows.into_iter().map(|(_, row)| row), inner, buffer);
    }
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
        let rule = own("┄".repeat(listing.width / 4), QUIET);
        rows.push((None, joined([rule, line(format!(" {name}"), QUIET)])));
        rows.extend(region(&[first.max(second)], height - rows.len())?);
        Some(rows)
    };
    let alone = || region(spots.get(..1)?, height);
    together.or_else(apart).or_else(alone).unwrap_or_default()
}
