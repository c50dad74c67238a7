//! The visible rows of a tree: a window found by walking from the selection.

use crate::tui::look::{FOUND, Text, marked, scroll_into_view};
use crate::tui::viewer::Viewer;

/// The rows kept between the selection and an edge.
const MARGIN: usize = 2;

/// The rows to show. They start at `top`, as in the last frame, unless the selection forces a
/// scroll. `walk(true)` gives the rows after the selection, and `walk(false)` those before it.
pub fn around<R: Copy + PartialEq, Walk: Iterator<Item = R>>(
    selected: R,
    top: Option<R>,
    height: usize,
    walk: impl Fn(bool) -> Walk,
) -> Vec<R> {
    let [above, below] = [false, true].map(|forward| Vec::from_iter(walk(forward).take(height)));
    let margin = MARGIN.min((height - 1) / 2);
    let wanted = match above.iter().position(|&row| Some(row) == top) {
        Some(at) => at + 1,
        None if top.is_some_and(|top| top == selected || below.contains(&top)) => 0,
        None => height * 2 / 3,
    };
    let filling = (height - 1).saturating_sub(below.len());
    let before = wanted.clamp(margin, height - 1 - margin).max(filling).min(above.len());
    let above = above[..before].iter().rev();
    above.chain([&selected]).chain(&below).take(height).copied().collect()
}

/// Converts nesting levels to columns of indentation, relative to the lowest level and at most
/// `room`.
pub fn columns(levels: &[i64], room: usize) -> Vec<usize> {
    let least = levels.iter().copied().min().unwrap_or(0);
    let most = levels.iter().map(|level| (level - least) as usize).max().unwrap_or(0).max(1);
    let columns =
        |level: usize| if 2 * most <= room { 2 * level } else { level.min(level * room / most) };
    levels.iter().map(|level| columns((level - least) as usize)).collect()
}

/// Highlights the search match in a row. On the selected row, also scrolls the match into view.
pub fn with_hit(viewer: &Viewer, words: Text, selected: bool, room: usize) -> Text {
    match viewer.hit_in(&words.to_string()) {
        Some(hit) if selected => scroll_into_view(marked(words, hit.clone(), FOUND), &hit, room),
        Some(hit) => marked(words, hit, FOUND),
        None => words,
    }
}
