//! The line at the top of a list in which the user types to narrow it, and fuzzy matching.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use crate::tui::look::{KEY, Look, PLAIN, QUIET, joined, line};

const SIGN: &str = " > ";

#[derive(Default)]
pub struct FilterLine {
    input: Input,
}

impl FilterLine {
    pub fn text(&self) -> &str {
        self.input.value()
    }

    /// Applies a key, and says whether it is one that edits a line.
    pub fn edit(&mut self, key: KeyEvent) -> bool {
        let alt_gr = key.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT);
        let request = match key.code {
            KeyCode::Char(c) if alt_gr => Some(InputRequest::InsertChar(c)),
            _ => to_input_request(&Event::Key(key)),
        };
        request.map(|request| self.input.handle(request)).is_some()
    }

    /// Draws the line, with `advice` while it is empty, and gives the place of the cursor.
    pub fn draw(&self, advice: &str, look: Look, row: Rect, buffer: &mut Buffer) -> Position {
        let room = usize::from(row.width).saturating_sub(SIGN.len() + 1);
        let scroll = self.input.visual_scroll(room);
        let shown = match self.text() {
            "" => line(advice, QUIET),
            text => line(text.chars().skip(scroll).collect::<String>(), PLAIN),
        };
        look.put([joined([line(SIGN, KEY), shown])], row, buffer);
        let column = self.input.visual_cursor().saturating_sub(scroll) + SIGN.len();
        Position::new(row.x + column.min(row.width.saturating_sub(1).into()) as u16, row.y)
    }
}

/// How a typed word occurs in a text, the best way first.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    WholeName,
    StartOfName,
    /// It starts after an underscore.
    StartOfWord,
    Inside,
    /// Its letters occur in order, with others between them.
    Scattered,
}

/// The best match of a word in a text, with the number of bytes that it skips between its letters.
fn match_word(word: &str, text: &str) -> Option<(Match, usize)> {
    let in_name = |c: char| c.is_alphanumeric() || c == '_';
    let kind = |(at, _)| match text[..at].chars().next_back() {
        Some('_') => Match::StartOfWord,
        Some(before) if in_name(before) => Match::Inside,
        _ if text[at + word.len()..].starts_with(in_name) => Match::StartOfName,
        _ => Match::WholeName,
    };
    if let Some(best) = text.match_indices(word).map(kind).min() {
        return Some((best, 0));
    }
    let skipped_from = |(start, _): (usize, &str)| {
        let after = |at: usize, c: char| Some(at + text[at..].find(c)? + c.len_utf8());
        Some(word.chars().try_fold(start, after)? - start - word.len())
    };
    let skipped = text.match_indices(word.chars().next()?).map_while(skipped_from).min()?;
    Some((Match::Scattered, skipped))
}

/// The indexes of the texts that hold the letters of each typed word in order, ignoring case. The
/// best matches come first, and the shortest texts among equals.
pub fn fuzzy_matches(typed: &str, texts: impl Iterator<Item = String>) -> Vec<usize> {
    let typed = typed.to_lowercase();
    let rank = |(index, text): (usize, String)| {
        let (text, mut rank) = (text.to_lowercase(), (0, 0, 0, index));
        for word in typed.split_whitespace() {
            let (kind, skipped) = match_word(word, &text)?;
            rank = (rank.0 + kind as usize, rank.1 + skipped, text.len(), index);
        }
        Some(rank)
    };
    let mut ranked: Vec<_> = texts.enumerate().filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., index)| index).collect()
}

#[cfg(test)]
mod tests {
    use super::fuzzy_matches;

    #[test]
    fn closer_matches_come_first() {
        let names = ["reparse/1", "p_a_r_s_e/0", "do_parse/2", "parser/1", "parse/12", "other/0"];
        let found = |typed| fuzzy_matches(typed, names.iter().map(|name| name.to_string()));
        assert_eq!(found("Parse"), [4, 3, 2, 0, 1]);
        assert_eq!(found("2 prs"), [2, 4]);
        assert_eq!(found(" "), [0, 1, 2, 3, 4, 5]);
        assert!(found("é").is_empty());
    }
}
