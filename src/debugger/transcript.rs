//! What a run has printed, written and read as of the cursor, and giving it more input.

use std::ops::Range;
use std::rc::Rc;

use super::Debugger;
use crate::engine::io::{Channel, WrittenFile};

/// The end of a text, at most `bytes` long.
pub fn tail(text: &str, bytes: usize) -> &str {
    let start = (text.len().saturating_sub(bytes)..).find(|&at| text.is_char_boundary(at));
    &text[start.unwrap_or(0)..]
}

impl Debugger {
    /// What the program has printed so far.
    pub fn output(&self) -> &str {
        self.run.machine.io.output_at(self.run.tree().clock(self.now))
    }

    /// That, with what went to `user_error` and what was typed.
    pub fn transcript(&self) -> impl DoubleEndedIterator<Item = (Channel, &str)> {
        self.run.machine.io.transcript_at(self.run.tree().clock(self.now))
    }

    /// The files that it has written so far, the last changed first.
    pub fn written_files(&self) -> Rc<[WrittenFile]> {
        let (clock, mut known) = (self.run.tree().clock(self.now), self.files.borrow_mut());
        if known.0 != clock {
            let mut files = self.run.machine.io.files_at(clock);
            files.sort_by_key(|file| std::cmp::Reverse(file.changed));
            *known = (clock, files.into());
        }
        known.1.clone()
    }

    /// Whether the next step cannot be taken without input.
    pub fn waits_for_input(&self) -> bool {
        self.starved && self.run.tree().next_live(self.now).is_none()
    }

    /// The bytes of the input that hold the last line read so far, or the first line if none is.
    /// The range is empty if the end of the input was read last, and `None` if nothing was typed.
    pub fn last_line_read(&self) -> Option<Range<usize>> {
        let io = &self.run.machine.io;
        let echoes = self.transcript().filter(|&(channel, _)| channel == Channel::Typed);
        let read = match self.waits_for_input() {
            true => io.input.len(),
            false => echoes.map(|(_, text)| text.len()).sum(),
        };
        if io.input_ended && read == io.input.len() {
            return Some(read..read);
        }
        let before = io.input[..read].strip_suffix('\n').unwrap_or_default();
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        Some(start..start + io.input[start..].find('\n')?)
    }

    /// Whether the goal that waits for input reads a term, rather than characters or a line.
    fn reads_a_term(&mut self) -> bool {
        let called = self.run.selected_predicate(self.now);
        called.is_some_and(|functor| matches!(functor.name.name(), "read" | "read_term"))
    }

    /// Gives the program a line of input.
    pub fn give_input(&mut self, text: &str) {
        // A term without its dot would leave `read/1` waiting, with nothing to show why.
        let lacks_dot = !text.trim_end().ends_with('.') && !text.trim().is_empty();
        let dot = if lacks_dot && self.reads_a_term() { "." } else { "" };
        self.run.machine.io.input.push_str(&format!("{text}{dot}\n"));
    }
}
