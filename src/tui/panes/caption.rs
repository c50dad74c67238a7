//! The caption of a lesson's mark, above the other panes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::tui::look::{Look, PLAIN, STRONG, joined, line};

/// Draws the caption at the top of an area, and returns the rest of that area.
pub fn draw(heading: String, text: &str, look: Look, area: Rect, buffer: &mut Buffer) -> Rect {
    let width = usize::from(area.width.saturating_sub(4));
    let rows = text.lines().flat_map(|text| look.wrap(line(text, PLAIN), width, 0));
    let rows: Vec<_> =
        rows.take(area.height.into()).map(|row| joined([line(" ", PLAIN), row])).collect();
    let height = (rows.len() as u16 + 2).min(area.height / 2);
    let inner = look.frame(line(heading, STRONG), false, Rect { height, ..area }, buffer);
    look.scrolled(rows, &mut 0, inner, buffer);
    Rect { y: area.y + height, height: area.height - height, ..area }
}
