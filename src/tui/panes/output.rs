//! The Output and Files panes: what the program printed, read and wrote, up to the current step.

use ratatui::buffer::Buffer;
use unicode_width::UnicodeWidthStr;

use super::Slot;
use crate::debugger::tail;
use crate::engine::io::{Channel, WrittenFile};
use crate::term::chars::visible;
use crate::tui::look::{
    ACCENT, FALSE, KEY, PLAIN, QUIET, STRONG, Text, counted, joined, line, own, span,
};

/// How much of the end of the output, or of the start of a file, can be scrolled through.
const MAX_OUTPUT_BYTES: usize = 1 << 19;
const TAB_STOP: usize = 8;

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

/// The last `most` rows of a transcript, which is given from its end.
pub fn last_rows<'a>(
    said: impl Iterator<Item = (Channel, &'a str)>,
    width: usize,
    most: usize,
) -> Vec<Text> {
    // Four bytes per column is enough, except for zero-width characters.
    let mut left = most.saturating_mul(width * 4 + 1).min(MAX_OUTPUT_BYTES);
    let (mut pieces, mut breaks) = (Vec::new(), 0);
    for (channel, text) in said {
        let text = tail(text, left);
        let start =
            text.rmatch_indices('\n').nth(most.saturating_sub(breaks)).map_or(0, |(at, _)| at + 1);
        pieces.push((channel, &text[start..]));
        (left, breaks) = (left - text.len(), breaks + text[start..].matches('\n').count());
        if left < 4 || start > 0 {
            break;
        }
    }
    let (mut whole, mut channels) = (String::new(), Vec::new());
    for (channel, text) in pieces.into_iter().rev() {
        channels.push((whole.len()..whole.len() + text.len(), channel));
        whole.push_str(text);
    }
    let all: Vec<_> = whole.lines().flat_map(|text| rows(text, width)).collect();
    let styled = |row: &&str| {
        let start = row.as_ptr() as usize - whole.as_ptr() as usize;
        let (end, mut text) = (start + row.len(), Text::default());
        let first = channels.partition_point(|(range, _)| range.end <= start);
        for (range, channel) in channels[first..].iter().take_while(|(range, _)| range.start < end)
        {
            let piece = &whole[range.start.max(start)..range.end.min(end)];
            let style = match channel {
                Channel::Output => PLAIN,
                Channel::Error => FALSE,
                Channel::Typed => KEY,
            };
            text.push_span(span(expand_tabs(piece, text.width()), style));
        }
        text
    };
    all[all.len().saturating_sub(most)..].iter().map(styled).collect()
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
pub fn draw<'a>(
    said: impl Iterator<Item = (Channel, &'a str)>,
    back: &mut usize,
    slot: Slot,
    buffer: &mut Buffer,
) {
    let inner = slot.frame(line("Output", STRONG), buffer);
    let (look, height) = (slot.look, usize::from(inner.height));
    let rows = last_rows(said, inner.width.into(), back.saturating_add(height + 1));
    *back = rows.len().saturating_sub(height).min(*back);
    let above = rows.len().saturating_sub(height + *back);
    look.put(rows.into_iter().skip(above), inner, buffer);
    if *back > 0 {
        look.footnote(own(format!("↓ {back} more"), PLAIN), inner, buffer);
    } else if above > 0 {
        look.footnote(own("↑ more", PLAIN), inner, buffer);
    }
}

/// The first `most` rows of the files, each under its name.
pub fn file_rows(files: &[WrittenFile], width: usize, most: usize) -> Vec<Text> {
    let mut all = Vec::new();
    for WrittenFile { name, text, .. } in files {
        let size = format!("  {}", counted(text.len(), "byte"));
        let end = (0..=text.len().min(MAX_OUTPUT_BYTES)).rfind(|&at| text.is_char_boundary(at));
        let body = text[..end.unwrap_or(0)].lines().flat_map(move |text| rows(text, width));
        let body = body.map(|row| line(expand_tabs(row, 0), PLAIN));
        let heading = joined([line(name, ACCENT.bold()), line(size, QUIET)]);
        all.extend(std::iter::once(heading).chain(body).take(most - all.len()));
    }
    all
}

pub fn draw_files(files: &[WrittenFile], scroll: &mut usize, slot: Slot, buffer: &mut Buffer) {
    let title = joined([line("Files", STRONG), line(" in memory only", QUIET)]);
    let inner = slot.frame(title, buffer);
    let height = usize::from(inner.height);
    let rows = file_rows(files, inner.width.into(), scroll.saturating_add(height + 1));
    *scroll = rows.len().saturating_sub(height).min(*scroll);
    if rows.len() > *scroll + height {
        slot.look.footnote(own("↓ more", PLAIN), inner, buffer);
    }
    slot.look.put(rows.into_iter().skip(*scroll), inner, buffer);
}
