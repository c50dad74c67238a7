//! Styles and text drawing. All text passes through here before it reaches the screen.
//!
//! The styles use the terminal's own colours on its own background, and avoid yellow and dark blue,
//! which fade on light and on dark terminals.

mod fitting;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::symbols::border;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use crate::export::to_ascii;
use crate::term::chars::{mark, visible};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const QUIET: Style = Style::new().fg(Color::DarkGray);
/// Clause numbers, keys, and the pane in focus.
pub const ACCENT: Style = Style::new().fg(Color::LightBlue);
pub const KEY: Style = ACCENT.bold();
pub const TRUE: Style = Style::new().fg(Color::Green).bold();
/// What a call gave back.
pub const RESULT: Style = Style::new().fg(Color::Green);
pub const FALSE: Style = Style::new().fg(Color::Magenta);
pub const WRONG: Style = Style::new().fg(Color::Red).bold();
/// What a search found, or the part of a term that is picked.
pub const FOUND: Style = Style::new().bold().underlined();
pub const SELECTED: Style = Style::new().fg(Color::Reset).reversed();

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

/// What the terminal can show.
#[derive(Copy, Clone, Debug)]
pub struct Look {
    pub ascii: bool,
    pub colour: bool,
}

pub type Text = Line<'static>;

pub fn span(text: impl Into<String>, style: Style) -> Span<'static> {
    Span::styled(text.into(), style)
}

pub fn line(text: impl Into<String>, style: Style) -> Text {
    span(text, style).into()
}

/// Text that comes from tsld itself, whose symbols `--ascii` may replace. Never pass users' text
/// here.
pub fn own(text: impl AsRef<str>, style: Style) -> Text {
    line(mark(text.as_ref(), &to_ascii(text.as_ref())), style)
}

/// Text of tsld's own, in which `{n}` is styled as the key `n`.
pub fn keyed(text: &str) -> Text {
    let style = |at: usize| if at.is_multiple_of(2) { PLAIN } else { KEY };
    joined(text.split(['{', '}']).enumerate().map(|(at, part)| own(part, style(at))))
}

pub fn joined(parts: impl IntoIterator<Item = Text>) -> Text {
    parts.into_iter().flat_map(|part| part.spans).collect()
}

/// A number with thousands separators.
pub fn grouped(number: impl Into<u64>) -> String {
    crate::term::grouped(&number.into().to_string(), 3, ',')
}

pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    crate::report::counted(grouped(number.try_into().unwrap_or(u64::MAX)), noun)
}

/// Applies a style to a byte range of a line.
pub fn marked(text: Text, range: Range<usize>, over: Style) -> Text {
    let mut start = 0;
    let pieces = text.spans.into_iter().flat_map(|whole| {
        let length = whole.content.len();
        let [from, to] = [range.start, range.end].map(|at| at.saturating_sub(start).min(length));
        start += length;
        [(0..from, PLAIN), (from..to, over), (to..length, PLAIN)].map(|(part, over)| {
            span(whole.content.get(part).unwrap_or_default(), whole.style.patch(over))
        })
    });
    pieces.filter(|piece| !piece.content.is_empty()).collect()
}

/// Drops the start of a line, if needed to make the bytes in `range` visible within `room` columns.
pub fn scroll_into_view(text: Text, range: &Range<usize>, room: usize) -> Text {
    let whole = text.to_string();
    if whole.get(..range.end).is_none_or(|before| before.width() < room) {
        return text;
    }
    let lead = whole[..range.start].char_indices().rev().take(room / 4).last();
    let mut dropped = lead.map_or(range.start, |(at, _)| at);
    if dropped == 0 {
        return text;
    }
    let rest = text.spans.into_iter().map(|part| {
        let here = dropped.min(part.content.len());
        dropped -= here;
        span(&part.content[here..], part.style)
    });
    joined([own("…", QUIET), rest.collect()])
}

impl Look {
    pub fn pick(self, fancy: &'static str, ascii: &'static str) -> &'static str {
        if self.ascii { ascii } else { fancy }
    }

    /// Escapes control characters, so that the terminal does not act on them.
    pub fn clean(self, text: Text) -> Text {
        text.spans.into_iter().map(|part| span(visible(&part.content), part.style)).collect()
    }

    /// Draws lines from the top of an area, as many as it holds.
    pub fn put(self, lines: impl IntoIterator<Item = Text>, area: Rect, buffer: &mut Buffer) {
        for (row, text) in area.intersection(buffer.area).rows().zip(lines) {
            self.fit(text, row.width.into()).render(row, buffer);
        }
    }

    /// Clears an area, draws a border with a title, and returns the inner area.
    pub fn frame(self, title: Text, focused: bool, area: Rect, buffer: &mut Buffer) -> Rect {
        let set = match (self.ascii, focused) {
            (true, true) => {
                border::Set { horizontal_top: "=", horizontal_bottom: "=", ..ASCII_BORDER }
            }
            (true, false) => ASCII_BORDER,
            (false, true) => border::THICK,
            (false, false) => border::PLAIN,
        };
        let title = self.fit(title, usize::from(area.width).saturating_sub(4));
        let block = Block::bordered()
            .border_set(set)
            .border_style(if focused { ACCENT } else { QUIET })
            .title_style(PLAIN.fg(Color::Reset))
            .title(joined([line(" ", PLAIN), title, line(" ", PLAIN)]));
        let inner = block.inner(area);
        Clear.render(area, buffer);
        block.render(area, buffer);
        inner
    }

    /// Writes on the bottom border of the frame around `inner`, at its right end.
    pub fn footnote(self, text: Text, inner: Rect, buffer: &mut Buffer) {
        let text = self.clean(joined([line(" ", PLAIN), text, line(" ", PLAIN)]));
        let width = inner.width.min(text.width().try_into().unwrap_or(u16::MAX));
        let area = Rect::new(inner.right() - width, inner.bottom(), width, 1);
        buffer.set_style(area, PLAIN.fg(Color::Reset));
        self.put([text], area, buffer);
    }

    /// Clamps `scroll`, draws the lines from there on, and adds a footnote if more follow.
    pub fn scrolled(self, lines: Vec<Text>, scroll: &mut usize, inner: Rect, buffer: &mut Buffer) {
        let last = lines.len().saturating_sub(inner.height.into());
        *scroll = last.min(*scroll);
        if *scroll < last {
            self.footnote(own(format!("↓ {} more", last - *scroll), PLAIN), inner, buffer);
        }
        self.put(lines.into_iter().skip(*scroll), inner, buffer);
    }
}
