//! The Answers and Output panes. Both show their end, and rewind with the tree.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::tui::look::{Look, PLAIN, QUIET, SELECTED, STRONG, TRUE, grouped, joined, line};
use crate::tui::viewer::Viewer;

/// How much of the end of the output can be scrolled through, and how much of a line shows.
const MAX_OUTPUT_BYTES: usize = 1 << 20;
const MAX_LINE_BYTES: usize = 4000;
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

/// The lines printed so far, the last first. What went to `user_error` comes after the rest.
pub fn output_lines(viewer: &Viewer) -> impl Iterator<Item = &str> {
    let lines = |text| tail(text, MAX_OUTPUT_BYTES).lines().rev();
    lines(viewer.error_output()).chain(lines(viewer.output()))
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

/// `back` counts the lines that are scrolled out below.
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
    let wrapped =
        |text| look.wrap(line(expand_tabs(tail(text, MAX_LINE_BYTES), 0), PLAIN), width, 0);
    let total = output_lines(viewer).take(back.saturating_add(height)).count();
    *back = total.saturating_sub(height).min(*back);
    let lines = output_lines(viewer).skip(*back).flat_map(|text| wrapped(text).into_iter().rev());
    let lines: Vec<_> = lines.take(height).collect();
    look.put(lines.into_iter().rev(), inner, buffer);
    if *back > 0 {
        look.footnote(line(format!("↓ {back} more"), PLAIN), inner, buffer);
    }
}
