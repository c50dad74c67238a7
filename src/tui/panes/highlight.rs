//! Source text with its syntax coloured and its marks laid over that.

use std::ops::Range;

use ratatui::style::{Color, Style};

use super::marks::Mark;
use super::output::expand_tabs;
use crate::syntax::{Highlight, highlight};
use crate::term::FileId;
use crate::tui::look::{PLAIN, QUIET, Text, span};

/// Styles for ranges of a text, the later over the earlier.
pub type Styles = Vec<(Range<usize>, Style)>;

/// The colours of `text[range]`, which starts outside any token.
pub fn syntax(text: &str, range: Range<usize>) -> Styles {
    let style = |(token, kind): (Range<usize>, Highlight)| {
        let style = match kind {
            Highlight::Comment => QUIET,
            Highlight::Variable => PLAIN.fg(Color::Cyan),
            Highlight::Number | Highlight::String => PLAIN.fg(Color::Green),
            Highlight::Operator => PLAIN.fg(Color::Magenta),
            Highlight::Atom | Highlight::Functor | Highlight::Punctuation => return None,
        };
        Some((token.start + range.start..token.end + range.start, style))
    };
    highlight(&text[range.clone()]).into_iter().filter_map(style).collect()
}

pub fn of_marks(marks: &[Mark], file: FileId) -> impl Iterator<Item = (Range<usize>, Style)> {
    marks.iter().filter(move |mark| mark.span.file == file).map(|it| (it.span.range(), it.style))
}

/// `text[range]` as one line.
pub fn styled(text: &str, range: Range<usize>, styles: &Styles) -> Text {
    let meeting = styles.iter().filter(|(it, _)| it.start < range.end && range.start < it.end);
    let meeting: Vec<_> = meeting.collect();
    let edges = meeting.iter().flat_map(|(it, _)| [it.start, it.end]);
    let mut edges: Vec<_> =
        edges.filter(|at| range.contains(at)).chain([range.start, range.end]).collect();
    edges.sort_unstable();
    edges.dedup();
    let mut line = Text::default();
    let mut column = 0;
    for piece in edges.windows(2) {
        let over = meeting.iter().filter(|(it, _)| it.contains(&piece[0]));
        let style = over.fold(PLAIN, |style, (_, over)| style.patch(*over));
        let piece = span(expand_tabs(&text[piece[0]..piece[1]], column).replace('\n', " "), style);
        column += piece.width();
        line.push_span(piece);
    }
    line
}

/// The lines of a short program.
pub fn highlighted(text: &str) -> Vec<Text> {
    let (styles, mut start) = (syntax(text, 0..text.len()), 0);
    let line = |line: &str| {
        start += line.len() + 1;
        styled(text, start - line.len() - 1..start - 1, &styles)
    };
    text.split_terminator('\n').map(line).collect()
}
