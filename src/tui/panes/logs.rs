//! The Answers and Output panes. Both show their end, and rewind with the tree.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::export::visible;
use crate::tui::look::{Look, PLAIN, QUIET, SELECTED, STRONG, TRUE, grouped, joined, line};
use crate::tui::viewer::Viewer;

/// How much of the end of the output can be scrolled through.
const MAX_OUTPUT_BYTES: usize = 1 << 19;
const TAB_STOP: usize = 8;

/// `back` counts from the last answer to the one that is picked.
pub fn answers(
    viewer: &mut Viewer,
    look: Look,
    focused: bool,
    back: &mut usize,
    area: Rect,
    buffer: &mut Buffer,
) {
    let inner = look.frame(line("Answers", STRONG), focused, area, buffer);
    let (count, height) = (viewer.answers().len(), usize::from(inner.height));
    *back = count.saturating_sub(1).min(*back);
    let picked = count.saturating_sub(*back + 1);
    let first = picked.saturating_sub(height / 2).min(count.saturating_sub(height));
    for (at, row) in (first..count).zip(inner.rows()) {
        let id = viewer.answers()[at];
        let number = line(format!("{} ", grouped(at as u64 + 1)), QUIET);
        look.put([joined([number, line(viewer.answer(id), TRUE)])], row, buffer);
        if focused && at == picked {
            buffer.set_style(row, SELECTED);
        }
    }
}

fn tail(text: &str, bytes: usize) -> &str {
    let start = (text.len().saturating_sub(bytes)..).find(|&at| text.is_char_boundary(at));
    &text[start.unwrap_or(0)..]
}

/// A line in rows of a width, broken anywhere and with its spaces kept, as a terminal would.
fn rows(text: &str, width: usize) -> Vec<&str> {
    let (mut rows, mut start, mut column) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        let size = match c {
            '\t' => TAB_STOP - column % TAB_STOP,
            ' '..='~' => 1,
            _ => visible(&text[at..at + c.len_utf8()]).width(),
        };
        if column + size > width && column > 0 {
            rows.push(&text[start..at]);
            (start, column) = (at, 0);
        }
        column += size;
    }
    rows.push(&text[start..]);
    rows
}

/// The rows printed so far, the last first. What went to `user_error` comes after the rest.
pub fn output_rows(viewer: &Viewer, width: usize) -> impl Iterator<Item = &str> {
    let lines = |text| tail(text, MAX_OUTPUT_BYTES).lines().rev();
    let lines = lines(viewer.error_output()).chain(lines(viewer.output()));
    lines.flat_map(move |text| rows(text, width).into_iter().rev())
}

pub fn expand_tabs(text: &str, mut column: usize) -> String {
    let mut expanded = String::new();
    for (at, part) in text.split('\t').enumerate() {
        let gap = if at == 0 { 0 } else { TAB_STOP - column % TAB_STOP };
        expanded.extend([&" ".repeat(gap), part]);
        column += gap + part.width();
    }
    expanded
}

/// `back` counts the rows that are scrolled out below.
pub fn output(
    viewer: &Viewer,
    look: Look,
    focused: bool,
    back: &mut usize,
    area: Rect,
    buffer: &mut Buffer,
) {
    let inner = look.frame(line("Output", STRONG), focused, area, buffer);
    let (width, height) = (usize::from(inner.width), usize::from(inner.height));
    let rows: Vec<_> = output_rows(viewer, width).take(back.saturating_add(height + 1)).collect();
    *back = rows.len().saturating_sub(height).min(*back);
    let shown = rows[*back..].iter().take(height).rev();
    look.put(shown.map(|row| line(expand_tabs(row, 0), PLAIN)), inner, buffer);
    if *back == 0 && rows.len() > height {
        look.footnote(line("↑ more", PLAIN), inner, buffer);
    }
    if *back > 0 {
        look.footnote(line(format!("↓ {back} more"), PLAIN), inner, buffer);
    }
}
