//! Truncates and wraps lines to a width.

use ratatui::style::Style;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{Look, PLAIN, QUIET, Text, joined, line, span};

/// An item that shares a line with others is not cut below this many columns.
const MIN_SHARE: usize = 14;

/// One grapheme cluster.
struct Glyph<'a> {
    text: &'a str,
    style: Style,
    width: usize,
}

fn glyphs(text: &Text) -> impl Iterator<Item = Glyph<'_>> {
    text.spans.iter().flat_map(|span| {
        span.content.graphemes(true).map(|text| Glyph {
            text,
            style: span.style,
            width: text.width(),
        })
    })
}

fn assemble(indent: usize, glyphs: &[Glyph]) -> Text {
    let runs = glyphs.chunk_by(|a, b| a.style == b.style);
    let runs = runs.map(|run| span(run.iter().map(|it| it.text).collect::<String>(), run[0].style));
    std::iter::once(span(" ".repeat(indent), PLAIN)).chain(runs).collect()
}

/// How many of the glyphs fit in a width.
fn fitting(glyphs: &[Glyph], mut width: usize) -> usize {
    let fits = |glyph: &&Glyph| width.checked_sub(glyph.width).map(|left| width = left).is_some();
    glyphs.iter().take_while(fits).count()
}

/// The best place to break a term after `from`: the last of the least nested spaces that follow a
/// comma, a colon or `:-`.
fn outermost_gap(glyphs: &[Glyph], from: usize) -> Option<usize> {
    let mut depth = 0;
    let gaps = glyphs.windows(3).enumerate().filter_map(|(at, three)| {
        let texts = [three[0].text, three[1].text, three[2].text];
        depth += i32::from("([{".contains(texts[1])) - i32::from(")]}".contains(texts[1]));
        let parts = match texts {
            [_, ",", " "] | [":", "-", " "] => true,
            [before, ":", " "] => before != " ",
            _ => false,
        };
        (parts && at + 2 > from).then_some((-depth, at + 2))
    });
    gaps.max().map(|(_, at)| at)
}

/// Moves a break at `end` to before a span in backticks, if that span would fit on a line of `room`
/// columns.
fn before_code(done: &[Glyph], rest: &[Glyph], end: usize, room: usize) -> usize {
    let is_tick = |glyph: &Glyph| glyph.text == "`";
    let opening = rest[..end].iter().rposition(is_tick).filter(|&at| {
        let whole = || rest[at + 1..].iter().take(room.saturating_sub(2)).any(is_tick);
        let opens = || done.iter().chain(&rest[..at]).filter(|it| is_tick(it)).count() % 2 == 0;
        at > 0 && rest[at - 1].text == " " && whole() && opens()
    });
    opening.unwrap_or(end)
}

impl Look {
    /// Truncates a line to a width, with an ellipsis.
    pub fn fit(self, text: Text, width: usize) -> Text {
        let text = self.clean(text);
        if text.width() <= width {
            return text;
        }
        let dots = self.pick("…", "..");
        let head: Vec<_> = glyphs(&text).take(2 * width).collect();
        let mut cut = assemble(0, &head[..fitting(&head, width.saturating_sub(dots.width()))]);
        cut.push_span(span(dots, QUIET));
        cut
    }

    /// Breaks a line, after spaces or commas if it can, and indents the rest by `hang`.
    pub fn wrap(self, text: Text, width: usize, hang: usize) -> Vec<Text> {
        self.wrap_lines(text, width, hang, false)
    }

    /// Terms read best when broken between their items, and prose when its lines are full.
    fn wrap_lines(self, text: Text, width: usize, hang: usize, terms: bool) -> Vec<Text> {
        let text = self.clean(text);
        let (all, hang): (Vec<_>, _) = (glyphs(&text).collect(), hang.min(width / 2));
        let (mut lines, mut rest) = (Vec::new(), &all[..]);
        loop {
            let indent = if lines.is_empty() { 0 } else { hang };
            let mut end = fitting(rest, width - indent).max(1).min(rest.len());
            if rest.get(end).is_some_and(|next| next.text != " ") {
                let after = |mark| rest[..end].iter().rposition(|glyph| glyph.text == mark);
                let late = |&at: &usize| at + indent > hang.max(width / 3);
                let from = (width / 2).saturating_sub(indent);
                let item = outermost_gap(&rest[..end], from).filter(|_| terms);
                let found = item.or_else(|| [" ", ","].into_iter().filter_map(after).find(late));
                end = found.map_or(end, |at| at + 1);
            }
            if !terms && end < rest.len() {
                end = before_code(&all[..all.len() - rest.len()], rest, end, width - hang);
            }
            lines.push(assemble(indent, &rest[..end]));
            rest = &rest[end + rest[end..].iter().take_while(|glyph| glyph.text == " ").count()..];
            if rest.is_empty() {
                return lines;
            }
        }
    }

    /// Wraps a line into at most `most` lines. If `hang` is not 0, the text is treated as terms.
    pub fn wrap_in(self, text: Text, width: usize, hang: usize, most: usize) -> Vec<Text> {
        let mut lines = self.wrap_lines(text, width, hang, hang > 0);
        if lines.len() > most {
            lines.truncate(most);
            let ending = line(self.pick("…", ".."), QUIET);
            let last = lines.pop().map(|last| self.fit(joined([last, ending]), width));
            lines.extend(last);
        }
        lines
    }

    /// Joins items with commas, in at most `most` lines. The longest items are truncated, so that
    /// every item is visible.
    pub fn share(self, lead: Text, items: &[Text], width: usize, most: usize) -> Vec<Text> {
        let (hang, room) = (lead.width().max(1), width.saturating_mul(most));
        let longest = items.iter().map(Text::width).max().unwrap_or(0).min(room);
        let mut caps = std::iter::successors(Some(longest), |cap| Some(cap * 7 / 8));
        let cut = |cap| {
            let items = items.iter().enumerate().flat_map(|(at, item)| {
                [line(if at == 0 { "" } else { ", " }, item.style), self.fit(item.clone(), cap)]
            });
            joined(std::iter::once(lead.clone()).chain(items))
        };
        let fits = |&cap: &usize| {
            let total: usize = items.iter().map(|item| item.width().min(cap)).sum();
            cap < MIN_SHARE
                || total <= room && self.wrap_lines(cut(cap), width, hang, true).len() <= most
        };
        let cap = caps.find(fits).unwrap_or(longest);
        self.wrap_in(self.fit(cut(cap), room.saturating_add(width)), width, hang, most)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::look::counted;

    const LOOK: Look = Look { ascii: false, colour: true };

    #[test]
    fn lines_break_after_spaces_and_hang() {
        let lines = LOOK.wrap(line("goal  app([1,2], [3], 日本語日本語)", PLAIN), 17, 6);
        let lines: Vec<_> =
            lines.iter().map(|line| line.to_string().trim_end().to_owned()).collect();
        assert_eq!(lines, ["goal  app([1,2],", "      [3],", "      日本語日本", "      語)"]);
    }

    #[test]
    fn terms_break_where_they_are_least_nested() {
        let first = |text| LOOK.wrap_in(line(text, PLAIN), 32, 2, 9)[0].to_string();
        assert_eq!(first("false, by rule 9: [1, 2, 3, 4, 5] is not []"), "false, by rule 9: ");
        assert_eq!(first("grandparent(G, C) :- parent(G, P)"), "grandparent(G, C) :- ");
        assert_eq!(first("Xs : list(integer), Result : list(A)"), "Xs : list(integer), ");
    }

    #[test]
    fn code_in_prose_stays_whole_if_it_can() {
        let first = |text| LOOK.wrap(line(text, PLAIN), 24, 0)[0].to_string();
        assert_eq!(first("so write `append(A, [X], B)`"), "so write ");
        assert_eq!(first("so `a ` is not one of all `b`"), "so `a ` is not one of ");
        assert_eq!(first("write `append(Rest, [X, Y, Z], Result)`"), "write `append(Rest, [X, ");
    }

    #[test]
    fn a_cut_is_marked_and_control_characters_are_shown() {
        assert_eq!(LOOK.fit(line("a\x1b[2Jbcdef", PLAIN), 9).to_string(), r"a\x1B\[2…");
        assert_eq!(counted(1_234_567, "step"), "1,234,567 steps");
    }
}
