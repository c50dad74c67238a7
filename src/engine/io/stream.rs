//! One open stream.

use crate::syntax::Encoding;
use crate::term::{Atom, Term};

#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct StreamId(pub(super) u64);

impl StreamId {
    pub const INPUT: StreamId = StreamId(0);
    pub const OUTPUT: StreamId = StreamId(1);
    pub const ERROR: StreamId = StreamId(2);
    pub(super) const ALIASES: [&str; 3] = ["user_input", "user_output", "user_error"];

    pub fn is_standard(self) -> bool {
        self <= StreamId::ERROR
    }

    /// The file descriptor of a standard stream.
    pub fn descriptor(self) -> Option<i32> {
        self.is_standard().then_some(self.0 as i32)
    }

    /// The atom that stands for it in a program.
    pub fn term(self) -> Term {
        match StreamId::ALIASES.get(self.0 as usize) {
            Some(alias) => Term::named(alias),
            None => Term::named(&format!("<stream>({:#x})", self.0)),
        }
    }

    pub(super) fn from_name(name: &str) -> Option<StreamId> {
        let digits = name.strip_prefix("<stream>(0x")?.strip_suffix(')')?;
        u64::from_str_radix(digits, 16).ok().map(StreamId)
    }
}

pub enum Body {
    /// One of the three standard streams, whose text `Io` holds.
    Standard,
    /// The whole text of a file or a string, and the byte offset of the next read. For a binary
    /// file, each character stands for one byte.
    Reading {
        text: String,
        at: usize,
    },
    /// A file in memory, by its index in the journal, and the byte at which writing goes on.
    Writing {
        file: usize,
        at: usize,
    },
    /// What `with_output_to/2` collects.
    Capture(String),
    Null,
}

/// What a read does after an earlier one reached the end of the file.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum EofAction {
    Code,
    Error,
    Reset,
}

impl EofAction {
    pub const NAMED: [(&str, EofAction); 3] =
        [("eof_code", EofAction::Code), ("error", EofAction::Error), ("reset", EofAction::Reset)];
}

/// A position in a stream. Lines count from 1, and the other fields from 0.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Position {
    pub chars: usize,
    pub line: usize,
    pub column: usize,
    /// The byte count of the text in UTF-8.
    pub bytes: usize,
}

impl Position {
    pub const START: Position = Position { chars: 0, line: 1, column: 0, bytes: 0 };

    pub fn after(mut self, text: &str) -> Position {
        for c in text.chars() {
            self.chars += 1;
            self.line += usize::from(c == '\n');
            self.column = match c {
                '\n' | '\r' => 0,
                '\t' => (self.column | 7) + 1,
                '\u{8}' => self.column.saturating_sub(1),
                _ => self.column + 1,
            };
        }
        Position { bytes: self.bytes + text.len(), ..self }
    }
}

pub struct Stream {
    pub body: Body,
    /// `read`, `write`, `append` or `update`.
    pub mode: &'static str,
    /// The name by which its file was opened.
    pub file_name: Option<Atom>,
    pub binary: bool,
    pub encoding: Encoding,
    /// Whether its file starts with a byte-order mark, if that was looked at. Until the file is
    /// opened, this is the option `bom`.
    pub bom: Option<bool>,
    pub eof_action: EofAction,
    /// Whether a read has reached the end of the file.
    pub past_end: bool,
    /// If `see/1` or `tell/1` opened it, the stream that was current before.
    pub before: Option<StreamId>,
    /// The position that was computed last.
    pub(super) position: Position,
}

impl Stream {
    pub fn new(body: Body, mode: &'static str) -> Stream {
        Stream {
            body,
            mode,
            file_name: None,
            binary: false,
            encoding: Encoding::Utf8,
            bom: None,
            eof_action: EofAction::Code,
            past_end: false,
            before: None,
            position: Position::START,
        }
    }

    pub fn is_input(&self) -> bool {
        self.mode == "read"
    }

    pub(super) fn bytes(&self) -> usize {
        let text = match &self.body {
            Body::Reading { text, .. } | Body::Capture(text) => text.len(),
            _ => 0,
        };
        2 * size_of::<Stream>() + text
    }
}

/// Overwrites a file from an offset, and lengthens it as need be.
pub(super) fn write_at(file: &mut Vec<u8>, offset: usize, bytes: &[u8]) {
    let end = offset + bytes.len();
    file.resize(file.len().max(end), 0);
    file[offset..end].copy_from_slice(bytes);
}
