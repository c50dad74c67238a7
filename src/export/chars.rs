//! Prepares users' text for display: control characters, wrapping, and XML escapes.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

pub use crate::term::chars::visible;

/// The characters that an output can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alphabet {
    Unicode,
    /// Only tsld's own symbols become ASCII. Users' text is unchanged.
    Ascii,
    Latex,
}

impl Alphabet {
    pub fn new(ascii: bool) -> Alphabet {
        if ascii { Alphabet::Ascii } else { Alphabet::Unicode }
    }

    /// Converts text that comes from tsld itself, not from the user, to this alphabet.
    pub fn mark(self, ours: &str) -> Cow<'_, str> {
        if self == Alphabet::Ascii { to_ascii(ours) } else { ours.into() }
    }

    /// Any text in the form in which it is measured and written, with control characters escaped.
    pub fn shown(self, text: &str) -> String {
        let text = visible(text);
        if self == Alphabet::Latex {
            super::latex_chars::replace_unsupported(&text).into()
        } else {
            text.into()
        }
    }
}

/// Replaces tsld's own symbols by ASCII: `…` becomes `...`. Do not use it on users' text.
pub fn to_ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        match ascii_mark(c) {
            Some(mark) => plain.push_str(mark),
            None => plain.push(c),
        }
    }
    Cow::Owned(plain)
}

fn ascii_mark(c: char) -> Option<&'static str> {
    Some(match c {
        '…' => "...",
        // With the space, so that it is not read as the empty list.
        '□' => "[ ]",
        '✓' => "+",
        '✗' => "x",
        '✂' => "8<",
        '▼' | '▾' | '↓' => "v",
        '▴' | '↑' => "^",
        '▶' | '▸' => ">",
        '◂' => "<",
        '→' => "->",
        '←' => "<-",
        '●' => "*",
        '█' => "#",
        '·' | '–' | '─' | '┄' => "-",
        '│' => "|",
        '┆' => ":",
        '\u{2500}'..='\u{257F}' => "+",
        _ => return None,
    })
}

/// The width of `text` in terminal columns. Graphemes are measured separately, since terminals do
/// not join ligatures.
pub(super) fn columns(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.graphemes(true).map(str::width).sum() }
}

/// Breaks `text` into at most `most` lines of `width` columns, and ends it with `ellipsis` if it is longer.
pub(super) fn wrap(text: &str, width: usize, most: usize, ellipsis: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while !rest.is_empty() && lines.len() < most {
        let mut end = fitting(rest, width);
        if end < rest.len() {
            if lines.len() + 1 == most {
                let end = fitting(rest, width.saturating_sub(ellipsis.width()));
                lines.push(format!("{}{ellipsis}", &rest[..end]));
                break;
            }
            end = break_point(&rest[..end]);
        }
        lines.push(rest[..end].trim_end_matches(' ').to_owned());
        rest = rest[end..].trim_start_matches(' ');
    }
    lines
}

/// The length in bytes of the longest prefix that fits in `width` columns; one grapheme at least.
fn fitting(text: &str, width: usize) -> usize {
    if text.is_ascii() {
        return text.len().min(width.max(1));
    }
    let mut used = 0;
    for (start, grapheme) in text.grapheme_indices(true) {
        used += grapheme.width();
        if used > width && start > 0 {
            return start;
        }
    }
    text.len()
}

/// Where a full line is best broken: between goals, else between words or arguments.
fn break_point(line: &str) -> usize {
    [", ", " ", ",", "|", "("]
        .iter()
        .filter_map(|mark| Some(line.rfind(mark)? + mark.len()))
        .find(|&end| end > line.len() / 3)
        .unwrap_or(line.len())
}

/// Escapes text that is already [`visible`] for XML.
pub(super) fn xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_and_overrides_are_shown() {
        assert_eq!(visible("a\n\tb\x1b[2J\u{9b}\u{202e}"), r"a\n\tb\x1B\[2J\x9B\\x202E\");
        assert!(matches!(visible("é 日本 👩‍🔬"), Cow::Borrowed(_)));
    }

    #[test]
    fn marks_become_ascii_and_letters_stay() {
        assert_eq!(to_ascii("… □ └─ é λ 日"), "... [ ] +- é λ 日");
    }

    #[test]
    fn lines_break_between_goals_first() {
        assert_eq!(wrap("foo(a,b), bar(c,d), baz", 16, 3, "…"), ["foo(a,b),", "bar(c,d), baz"]);
    }

    #[test]
    fn the_last_line_is_elided_by_columns() {
        assert_eq!(wrap("日本語日本語日本語", 5, 2, "…"), ["日本", "語日…"]);
        assert_eq!(wrap("abcdefgh", 6, 1, "..."), ["abc..."]);
    }
}
