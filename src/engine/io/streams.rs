//! The streams that are open, their aliases, and which two are the current ones.

use std::collections::BTreeMap;

use super::{Body, EofAction, Stream, StreamId};
use crate::term::Atom;

const FRESH_NUMBERS: u64 = 4096;

pub struct Streams {
    standard: [Stream; 3],
    open: BTreeMap<StreamId, Stream>,
    last: StreamId,
    aliases: BTreeMap<Atom, StreamId>,
    pub input: StreamId,
    pub output: StreamId,
    /// For each active `with_output_to/2`, its stream and the previous output stream.
    pub captures: Vec<(StreamId, StreamId)>,
    /// The memory that `open` takes.
    pub(super) held: usize,
}

impl Default for Streams {
    fn default() -> Streams {
        let mut standard =
            ["read", "append", "append"].map(|mode| Stream::new(Body::Standard, mode));
        standard[0].eof_action = EofAction::Reset;
        let (open, aliases, captures) = Default::default();
        let (last, input, output) = (StreamId::ERROR, StreamId::INPUT, StreamId::OUTPUT);
        Streams { standard, open, last, aliases, input, output, captures, held: 0 }
    }
}

impl Streams {
    pub fn add(&mut self, stream: Stream) -> StreamId {
        // Each number becomes an atom, which is never freed, so numbers are eventually reused.
        let numbers = FRESH_NUMBERS + 2 * self.open.len() as u64;
        let mut next = (1..).map(|step| StreamId((self.last.0 + step) % numbers));
        self.last = next.find(|&id| !self.is_open(id)).expect("at most half are in use");
        self.held += stream.bytes();
        self.open.insert(self.last, stream);
        self.last
    }

    /// Closes a stream, unless it is a standard one.
    pub fn close(&mut self, id: StreamId) -> Option<Stream> {
        let stream = self.open.remove(&id)?;
        self.held -= stream.bytes();
        self.aliases.retain(|_, named| *named != id);
        if self.input == id {
            self.input = StreamId::INPUT;
        }
        if self.output == id {
            self.output = StreamId::OUTPUT;
        }
        Some(stream)
    }

    /// Changes a stream. If that changes its encoding, what it has yet to read is decoded anew.
    pub fn change(&mut self, id: StreamId, change: impl Fn(&mut Stream)) {
        let stream = &mut self[id];
        let (old, size) = (stream.encoding, stream.bytes());
        change(stream);
        if let Body::Reading { text, at } = &mut stream.body
            && stream.encoding != old
            && stream.file_name.is_some()
            && let Some(rest) = old.bytes(&text[*at..]).and_then(|it| stream.encoding.text(&it))
        {
            text.replace_range(*at.., &rest);
            let grown = stream.bytes();
            self.held = self.held + grown - size;
        }
    }

    /// Makes the streams that write to one file write to another, or else to nothing.
    pub(super) fn redirect(&mut self, from: usize, to: Option<usize>) {
        for stream in self.open.values_mut() {
            if let Body::Writing { file, at } = stream.body
                && file == from
            {
                stream.body = to.map_or(Body::Null, |file| Body::Writing { file, at });
            }
        }
    }

    pub fn is_open(&self, id: StreamId) -> bool {
        id.is_standard() || self.open.contains_key(&id)
    }

    pub fn ids(&self) -> impl Iterator<Item = StreamId> {
        [StreamId::INPUT, StreamId::OUTPUT, StreamId::ERROR]
            .into_iter()
            .chain(self.open.keys().copied())
    }

    /// The open stream that an atom is, or is an alias of.
    pub fn named(&self, name: Atom) -> Option<StreamId> {
        self.aliases.get(&name).copied().or_else(|| match name.name() {
            "user_input" => Some(StreamId::INPUT),
            "user_output" => Some(StreamId::OUTPUT),
            "user_error" => Some(StreamId::ERROR),
            "current_input" => Some(self.input),
            "current_output" => Some(self.output),
            name => StreamId::from_name(name).filter(|&id| self.is_open(id)),
        })
    }

    pub fn set_alias(&mut self, alias: Atom, id: StreamId) {
        self.aliases.insert(alias, id);
    }

    pub fn aliases_of(&self, id: StreamId) -> impl Iterator<Item = Atom> {
        let standard = StreamId::ALIASES.get(id.0 as usize).map(|alias| Atom::new(alias));
        let given = self.aliases.iter().filter(move |(_, named)| **named == id);
        standard.into_iter().chain(given.map(|(&alias, _)| alias))
    }

    pub(super) fn bytes(&self) -> usize {
        self.held
    }
}

/// Every id that a built-in holds is that of an open stream.
impl std::ops::Index<StreamId> for Streams {
    type Output = Stream;

    fn index(&self, id: StreamId) -> &Stream {
        self.standard.get(id.0 as usize).unwrap_or_else(|| &self.open[&id])
    }
}

impl std::ops::IndexMut<StreamId> for Streams {
    fn index_mut(&mut self, id: StreamId) -> &mut Stream {
        let found = self.standard.get_mut(id.0 as usize).or_else(|| self.open.get_mut(&id));
        found.expect("the stream is open")
    }
}
