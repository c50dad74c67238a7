//! The guided hunt: a call with its results, and the question whether they are right.

use crossterm::event::KeyCode;

use super::fitted_goal::fitted;
use super::origin::with_part;
use crate::analysis::hunt::{Conclusion, Hunt, Model, Question, Reply};
use crate::tui::look::{
    ACCENT, FALSE, Look, PLAIN, QUIET, STRONG, Text, counted, joined, keyed, line, own,
};
use crate::tui::panes::bars::Hint;

const LABEL_WIDTH: usize = 8;

pub struct Hunting {
    pub hunt: Hunt,
    /// `None` while the hunt works towards the next, and once it is over.
    pub question: Option<Question>,
    /// The program of `--against`, and how many questions it has answered.
    pub model: Option<Model>,
    pub answered_by_model: usize,
    /// The last reply was taken back, so the question is for the user, whoever gave it.
    pub undone: bool,
    pub over: bool,
    /// Where it ended, if no other clause can be at fault.
    pub found: Option<Conclusion>,
    /// The result that "no" is about, and the part of it that the user points at.
    result: usize,
    part: Option<usize>,
}

impl Hunting {
    pub fn new(hunt: Hunt, model: Option<Model>) -> Hunting {
        Hunting {
            hunt,
            question: None,
            model,
            answered_by_model: 0,
            undone: false,
            over: false,
            found: None,
            result: 0,
            part: None,
        }
    }

    pub fn ask(&mut self, question: Question) {
        (self.question, self.result, self.part) = (Some(question), 0, None);
    }

    pub fn move_results(&mut self, by: isize) {
        let last = self.question.as_ref().map_or(0, |it| it.results.len().saturating_sub(1));
        (self.result, self.part) = (self.result.saturating_add_signed(by).min(last), None);
    }

    /// Part 0 is the whole goal, which is to point at nothing.
    pub fn move_parts(&mut self, by: isize) {
        let result = self.question.as_ref().and_then(|it| it.results.get(self.result));
        let parts = result.map_or(1, |(_, shown)| shown.parts.len().max(1)) as isize;
        let part = (self.part.unwrap_or(0) as isize + by).rem_euclid(parts);
        self.part = (part > 0).then_some(part as usize);
    }

    /// What a key says to the question.
    pub fn reply(&self, key: KeyCode) -> Option<Reply> {
        let question = self.question.as_ref()?;
        let wrong = || match question.results.get(self.result) {
            None => Reply::Missing,
            Some((exit, shown)) => match self.part.and_then(|part| shown.parts.get(part)) {
                Some(part) => Reply::WrongPart(*exit, part.value),
                None => Reply::Wrong(*exit),
            },
        };
        Some(match key {
            KeyCode::Char('y') => Reply::Right,
            KeyCode::Char('n') => wrong(),
            KeyCode::Enter if self.part.is_some() => wrong(),
            KeyCode::Char('m') if question.may_lack => Reply::Missing,
            KeyCode::Char('b') => Reply::BadCall,
            KeyCode::Char('s') => Reply::Skip,
            KeyCode::Char('t') => Reply::Trust,
            _ => return None,
        })
    }

    pub fn hints(&self, look: Look) -> Vec<Hint> {
        let results = self.question.as_ref().map_or(0, |question| question.results.len());
        let lacks = self.question.as_ref().is_some_and(|it| it.may_lack) && results > 0;
        let hints = [
            (true, "y", "yes"),
            (true, "n", if self.part.is_some() { "no: this part" } else { "no" }),
            (lacks, "m", "one is missing"),
            (results > 1, look.pick("↑↓", "j k"), "result"),
            (results > 0, look.pick("←→", "h l"), "point"),
            (true, "s", "skip"),
            (self.hunt.asked() > 0, "u", "undo"),
            (true, "Esc", "leave"),
        ];
        hints.into_iter().filter(|hint| hint.0).map(|(_, key, word)| (key.into(), word)).collect()
    }

    pub fn title(&self) -> Text {
        let left = counted(self.hunt.suspects_left(), "call");
        let state = format!(" · question {} · {left} under suspicion", self.hunt.asked() + 1);
        joined([line("Hunt", STRONG), own(state, PLAIN)])
    }

    pub fn lines(&self, look: Look, width: usize, height: usize) -> Vec<Text> {
        let Some(question) = &self.question else {
            return vec![own("Looking for the next question…", PLAIN)];
        };
        let labelled = |label: &str, text, most| {
            look.wrap_in(
                joined([own(format!("{label:LABEL_WIDTH$}"), ACCENT), text]),
                width,
                LABEL_WIDTH,
                most,
            )
        };
        // Wrapping at spaces leaves a part of each row but the last empty.
        let columns = |rows: usize| width.saturating_sub(LABEL_WIDTH) * (7 * rows + 1) / 8;
        let mut lines = labelled("call", line(fitted(&question.goal, None, columns(2)), STRONG), 2);
        let mut last = Vec::new();
        if !question.ending.is_empty() {
            last.extend(labelled("", line(&question.ending, FALSE), 2));
        }
        last.extend(
            question.caveat.iter().flat_map(|it| look.wrap_in(line(it, QUIET), width, 0, 2)),
        );
        last.extend(look.wrap_in(
            joined([line(&question.asks, STRONG), keyed("  {y} yes  {n} no")]),
            width,
            0,
            2,
        ));
        let several = question.results.len() > 1;
        let room = height.saturating_sub(lines.len() + last.len()).max(1);
        let rows = if several { 1 } else { room.min(3) };
        let shown =
            question.results.iter().enumerate().skip((self.result + 1).saturating_sub(room));
        for (at, (_, shown)) in shown.take(room) {
            let label = if several && at == self.result { "gives ▸" } else { "gives" };
            let text = match self.part.filter(|_| at == self.result) {
                Some(part) => with_part(shown, Some(part), columns(rows) * 7 / 8),
                None => line(fitted(shown, Some(&question.goal), columns(rows)), PLAIN),
            };
            lines.extend(labelled(label, text, rows));
        }
        [lines, last].concat()
    }
}
