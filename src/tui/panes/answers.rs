//! The Answers pane: earlier queries with their answers, then the current query's answers up to the
//! current step.

use std::collections::VecDeque;

use ratatui::buffer::Buffer;

use super::Slot;
use crate::debugger::{Said, TopLevel};
use crate::tui::look::{
    FALSE, Look, PLAIN, QUIET, SELECTED, STRONG, TRUE, Text, grouped, joined, keyed, line,
};
use crate::tui::viewer::Viewer;

pub struct Answers<'a> {
    pub viewer: &'a mut Viewer,
    pub top_level: &'a TopLevel,
    pub look: Look,
}

impl Answers<'_> {
    /// The earlier entries, this query if there are any, and its answers.
    fn count(&self) -> usize {
        let earlier = self.top_level.earlier.len();
        earlier + usize::from(earlier > 0) + self.viewer.answers().len()
    }

    /// The entry `back` places before the last, in at most `most` rows.
    fn entry(&mut self, back: usize, width: usize, most: usize) -> Vec<Text> {
        let (look, answers) = (self.look, self.viewer.answers().len());
        let answer = |number: usize, parts: &[String], style| {
            let parts: Vec<_> = parts.iter().map(|part| line(part, style)).collect();
            look.share(line(format!("{} ", grouped(number as u64)), QUIET), &parts, width, most)
        };
        let query =
            |text: &str| vec![joined([line("?- ", QUIET), line(text, STRONG), line(".", PLAIN)])];
        if let Some(at) = answers.checked_sub(back + 1) {
            let id = self.viewer.answers()[at];
            return answer(at + 1, self.viewer.answer_parts(id), TRUE);
        }
        match (back - answers)
            .checked_sub(1)
            .and_then(|back| self.top_level.earlier.iter().rev().nth(back))
        {
            None => query(&self.viewer.query_line()),
            Some(Said::Query(text)) => query(text),
            Some(Said::Answer(number, parts)) => answer(*number, parts, PLAIN),
            Some(Said::Ending(words)) => vec![line(words, FALSE)],
        }
    }

    /// The height of the last entry, and of all entries, counting only as far as `height`.
    pub fn rows(&mut self, width: usize, height: usize) -> (usize, usize) {
        let entries = 0..self.count().min(height);
        let mut rows = entries.map(|back| self.entry(back, width, height).len());
        let last = rows.next().unwrap_or(0);
        let all = rows.try_fold(last, |sum, rows| (sum < height).then_some(sum + rows));
        (last, all.unwrap_or(height))
    }

    /// `back` counts from the last entry to the one that is picked.
    pub fn draw(mut self, back: &mut usize, slot: Slot, buffer: &mut Buffer) {
        let inner = slot.frame(line("Answers", STRONG), buffer);
        let (count, width, height) = (self.count(), inner.width.into(), usize::from(inner.height));
        *back = if slot.focused { count.saturating_sub(1).min(*back) } else { 0 };
        let picked = if count == 0 { Vec::new() } else { self.entry(*back, width, height) };
        let mut shown = VecDeque::from_iter(picked.into_iter().map(|row| (row, slot.focused)));
        let (mut later, mut earlier) = ((0..*back).rev(), *back + 1..count);
        for (forward, room) in [(true, height / 2 + 1), (false, height), (true, height)] {
            while shown.len() < room.min(height) {
                let Some(next) = (if forward { later.next() } else { earlier.next() }) else {
                    break;
                };
                let rows = self.entry(next, width, height - shown.len()).into_iter();
                match forward {
                    true => shown.extend(rows.map(|row| (row, false))),
                    false => rows.rev().for_each(|row| shown.push_front((row, false))),
                }
            }
        }
        for ((text, picked), row) in shown.into_iter().zip(inner.rows()) {
            self.look.put([text], row, buffer);
            buffer.set_style(row, if picked { SELECTED } else { PLAIN });
        }
        if self.top_level.has_changed_database(self.viewer) {
            self.look.footnote(keyed("database changed · {R} resets"), inner, buffer);
        } else if !earlier.is_empty() {
            self.look.footnote(keyed("↑ more"), inner, buffer);
        }
    }
}
