//! Reading from and writing to streams, and changing the files in memory.

use std::path::Path;

use super::stream::write_at;
use super::{Body, Channel, Io, Position, StreamId};
use crate::engine::{Machine, Res};
use crate::program::host::Kind;

impl Io {
    /// The unread text of an input stream, and whether no more will arrive.
    pub(in crate::engine) fn unread(&self, id: StreamId) -> (&str, bool) {
        match &self.streams[id].body {
            Body::Reading { text, at } => (&text[*at..], true),
            _ => (&self.input[self.read..], self.input_ended),
        }
    }

    /// Consumes bytes of an input stream. A typed line is echoed when its first byte is consumed.
    pub(in crate::engine) fn consume(&mut self, id: StreamId, bytes: usize) {
        if let Body::Reading { at, .. } = &mut self.streams[id].body {
            return *at += bytes;
        }
        self.read += bytes;
        let echoed = self.journal.echoed();
        if self.read > echoed {
            let rest = &self.input.as_bytes()[self.read - 1..];
            let more = rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len() - 1);
            self.journal.appended(Channel::Typed, echoed, self.read + more - echoed);
        }
    }

    pub(in crate::engine) fn position(&mut self, id: StreamId) -> Position {
        let known = self.streams[id].position;
        let passed = match (&self.streams[id].body, id) {
            (Body::Reading { text, at }, _) => &text[..*at],
            (Body::Capture(text), _) => text,
            (Body::Standard, StreamId::INPUT) => &self.input[..self.read],
            (Body::Standard, StreamId::OUTPUT) => &self.output,
            (Body::Standard, _) => &self.errors,
            _ => return known,
        };
        let position = match passed.get(known.bytes..) {
            Some(since) => known.after(since),
            None => Position::START.after(passed),
        };
        self.streams[id].position = position;
        position
    }
}

impl Machine {
    /// Writes to the current output.
    pub fn put(&mut self, text: &str) -> Res<()> {
        self.put_on(self.io.streams.output, text)
    }

    pub(in crate::engine) fn put_on(&mut self, id: StreamId, text: &str) -> Res<()> {
        self.reserve(text.len())?;
        let io = &mut self.io;
        let stream = &mut io.streams[id];
        match &mut stream.body {
            Body::Capture(captured) => {
                captured.push_str(text);
                io.streams.held += text.len();
            }
            Body::Writing { file, at } => {
                let Some(bytes) = stream.encoding.bytes(text) else {
                    return Err(self.error("io_error", &["write"], Some(id.term())));
                };
                let (file, disk) = (*file, &self.program.host.disk);
                let length = disk.in_memory(io.journal.path(file)).map_or(0, |it| it.len());
                // Another stream may have changed the length of the file.
                let offset = if stream.mode == "append" { length } else { *at };
                *at = offset.saturating_add(bytes.len());
                stream.position = stream.position.after(text);
                self.reserve(offset.saturating_sub(length))?;
                self.write_file(file, offset, &bytes);
            }
            Body::Standard => {
                let (channel, buffer) = match id {
                    StreamId::ERROR => (Channel::Error, &mut io.errors),
                    _ => (Channel::Output, &mut io.output),
                };
                io.journal.appended(channel, buffer.len(), text.len());
                buffer.push_str(text);
            }
            Body::Null | Body::Reading { .. } => stream.position = stream.position.after(text),
        }
        Ok(())
    }

    pub(in crate::engine) fn write_file(&mut self, file: usize, offset: usize, bytes: &[u8]) {
        if let Some(contents) = self.program.host.disk.contents_mut(self.io.journal.path(file)) {
            self.io.streams.held += offset.saturating_sub(contents.len());
            write_at(contents, offset, bytes);
            self.io.journal.wrote(file, offset, bytes);
        }
    }

    /// Makes a file in memory that holds these bytes, and gives its index in the journal.
    pub(in crate::engine) fn create_file(
        &mut self,
        path: &Path,
        name: &str,
        bytes: &[u8],
    ) -> Res<usize> {
        self.reserve(2 * bytes.len())?;
        let disk = &mut self.program.host.disk;
        let file = self.io.journal.file(&disk.absolute(path), name);
        disk.create(path, Kind::File);
        self.io.journal.emptied(file);
        self.write_file(file, 0, bytes);
        Ok(file)
    }

    /// The index and the length of a file that this run has written, and that is still there.
    pub(in crate::engine) fn written_file(&self, path: &Path) -> Option<(usize, usize)> {
        let disk = &self.program.host.disk;
        Some((self.io.journal.find(&disk.absolute(path))?, disk.in_memory(path)?.len()))
    }

    pub(in crate::engine) fn written_length(&self, file: usize) -> usize {
        self.program.host.disk.in_memory(self.io.journal.path(file)).map_or(0, |bytes| bytes.len())
    }

    pub(in crate::engine) fn remove_file(&mut self, path: &Path, name: &str) {
        let disk = &mut self.program.host.disk;
        let file = self.io.journal.file(&disk.absolute(path), name);
        disk.remove(path);
        self.io.journal.removed(file);
        self.io.streams.redirect(file, None);
    }

    /// Renames a file that holds these bytes. The streams that write to it follow it, and those
    /// that write to the file that it replaces are cut off.
    pub(in crate::engine) fn move_file(
        &mut self,
        [from, to]: [(&Path, &str); 2],
        bytes: &[u8],
    ) -> Res<()> {
        let new = self.create_file(to.0, to.1, bytes)?;
        self.io.streams.redirect(new, None);
        if let Some((old, _)) = self.written_file(from.0) {
            self.io.streams.redirect(old, Some(new));
        }
        self.remove_file(from.0, from.1);
        Ok(())
    }
}
