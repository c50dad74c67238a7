//! What a run reads and writes. Nothing here touches the terminal or writes to the disk.

mod journal;
mod stream;
mod streams;
#[cfg(test)]
mod tests;
mod transfer;

pub use journal::{Channel, WrittenFile};
pub use stream::{Body, EofAction, Position, Stream, StreamId};
pub use streams::Streams;

use crate::program::host::Loading;
use crate::report::Report;

/// The most notes that a run keeps, so that a program that warns in a loop does not bury its
/// result.
const MAX_NOTES: usize = 50;

/// What a program has printed, what it may read, and its open streams.
#[derive(Default)]
pub struct Io {
    pub output: String,
    /// What went to `user_error`.
    pub errors: String,
    /// All the input that was given so far, and how much of it was read.
    pub input: String,
    pub read: usize,
    /// No more input will come.
    pub input_ended: bool,
    /// Notes for the user about the files that the run has read or looked for.
    pub notes: Vec<Report>,
    pub(super) streams: Streams,
    /// The loads in progress, innermost last.
    pub(super) loads: Vec<Box<dyn Loading>>,
    journal: journal::Journal,
}

impl Io {
    /// I/O for a run that gets this input and then the end of the file.
    pub fn replaying(input: String) -> Io {
        Io { input, input_ended: true, ..Io::default() }
    }

    pub(super) fn note(&mut self, report: Report) {
        if self.notes.len() < MAX_NOTES && !self.notes.contains(&report) {
            self.notes.push(report);
        }
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.output.len() + self.errors.len() + self.streams.bytes() + self.journal.bytes()
    }
}
