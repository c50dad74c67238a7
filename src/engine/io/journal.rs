//! A log of what a run has printed, read and written to files, so that the state at any earlier
//! moment can be shown.

use std::ops::Range;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::Io;
use super::stream::write_at;

/// Where a piece of the transcript comes from.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Channel {
    Output,
    /// `user_error`.
    Error,
    /// The echo of the input.
    Typed,
}

/// A file in memory, as it was at some moment.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct WrittenFile {
    /// The name that the program first used for it.
    pub name: String,
    pub text: String,
    /// The clock at its last change.
    pub changed: u64,
}

/// A contiguous piece of text on one channel.
struct Segment {
    clock: u64,
    channel: Channel,
    /// The length of each channel's text before it.
    before: [usize; 3],
    length: usize,
}

enum Change {
    Emptied,
    /// The bytes of `Journal::written` that went to this offset.
    Wrote(usize, Range<usize>),
    Removed,
}

/// The clock ticks once for each byte, and once for a file that is emptied or removed.
#[derive(Default)]
pub(super) struct Journal {
    clock: u64,
    segments: Vec<Segment>,
    lengths: [usize; 3],
    /// The name of each file, by its absolute path.
    files: IndexMap<PathBuf, String>,
    /// Each change, with the clock before it and its file's index.
    changes: Vec<(u64, usize, Change)>,
    written: Vec<u8>,
}

impl Journal {
    pub fn bytes(&self) -> usize {
        // Written bytes count twice, since they are also in their file.
        let files = 2 * self.written.len() + 512 * self.files.len();
        size_of_val(&*self.segments) + size_of_val(&*self.changes) + files
    }

    /// Notes that a channel's text has grown by `length` bytes, from `start`.
    pub fn appended(&mut self, channel: Channel, start: usize, length: usize) {
        let follows = std::mem::replace(&mut self.lengths[channel as usize], start) == start;
        let clock = self.clock;
        match self.segments.last_mut() {
            _ if length == 0 => {}
            Some(last)
                if follows
                    && last.channel == channel
                    && last.clock + last.length as u64 == clock =>
            {
                last.length += length;
            }
            _ => self.segments.push(Segment { clock, channel, before: self.lengths, length }),
        }
        self.lengths[channel as usize] += length;
        self.clock += length as u64;
    }

    /// How much of the input has been echoed.
    pub fn echoed(&self) -> usize {
        self.lengths[Channel::Typed as usize]
    }

    /// The index by which a file is known here.
    pub fn file(&mut self, path: &Path, name: &str) -> usize {
        let entry = self.files.entry(path.into());
        let index = entry.index();
        entry.or_insert_with(|| name.into());
        index
    }

    pub fn find(&self, path: &Path) -> Option<usize> {
        self.files.get_index_of(path)
    }

    pub fn path(&self, file: usize) -> &Path {
        self.files.get_index(file).map_or(Path::new(""), |(path, _)| path)
    }

    pub fn emptied(&mut self, file: usize) {
        self.changes.push((self.clock, file, Change::Emptied));
        self.clock += 1;
    }

    pub fn removed(&mut self, file: usize) {
        self.changes.push((self.clock, file, Change::Removed));
        self.clock += 1;
    }

    pub fn wrote(&mut self, file: usize, offset: usize, bytes: &[u8]) {
        let start = self.written.len();
        self.written.extend(bytes);
        match self.changes.last_mut() {
            Some((clock, last, Change::Wrote(at, range)))
                if (*last, *at + range.len()) == (file, offset)
                    && *clock + range.len() as u64 == self.clock =>
            {
                range.end = self.written.len();
            }
            _ => self.changes.push((
                self.clock,
                file,
                Change::Wrote(offset, start..self.written.len()),
            )),
        }
        self.clock += bytes.len() as u64;
    }

    fn segments_before(&self, clock: u64) -> &[Segment] {
        &self.segments[..self.segments.partition_point(|segment| segment.clock < clock)]
    }
}

/// How many of `length` bytes, written from clock `start` on, had been written by `clock`.
fn bytes_written_by(start: u64, length: usize, clock: u64) -> usize {
    (clock - start).min(length as u64) as usize
}

impl Io {
    /// Grows whenever a step prints, starts on a line of input, or changes a file.
    #[inline]
    pub fn clock(&self) -> u64 {
        self.journal.clock
    }

    fn text_of(&self, channel: Channel) -> &str {
        [&self.output, &self.errors, &self.input][channel as usize]
    }

    /// What had been printed by then.
    pub fn output_at(&self, clock: u64) -> &str {
        let length = self.journal.segments_before(clock).last().map_or(0, |segment| {
            let own = if segment.channel == Channel::Output {
                bytes_written_by(segment.clock, segment.length, clock)
            } else {
                0
            };
            segment.before[Channel::Output as usize] + own
        });
        self.output.get(..length).unwrap_or_default()
    }

    /// What a terminal would have shown by then.
    pub fn transcript_at(&self, clock: u64) -> impl DoubleEndedIterator<Item = (Channel, &str)> {
        self.journal.segments_before(clock).iter().map(move |segment| {
            let start = segment.before[segment.channel as usize];
            let range = start..start + bytes_written_by(segment.clock, segment.length, clock);
            (segment.channel, self.text_of(segment.channel).get(range).unwrap_or_default())
        })
    }

    /// The files that this run had written by then.
    pub fn files_at(&self, clock: u64) -> Vec<WrittenFile> {
        let Journal { files, changes, written, .. } = &self.journal;
        let mut states: Vec<Option<(Vec<u8>, u64)>> = vec![None; files.len()];
        for (start, file, change) in changes.iter().take_while(|change| change.0 < clock) {
            match (change, &mut states[*file]) {
                (Change::Emptied, state) => *state = Some((Vec::new(), start + 1)),
                (Change::Wrote(offset, range), Some((bytes, changed))) => {
                    let length = bytes_written_by(*start, range.len(), clock);
                    write_at(bytes, *offset, &written[range.clone()][..length]);
                    *changed = start + length as u64;
                }
                (_, state) => *state = None,
            }
        }
        let shown = |(name, state): (&String, Option<(Vec<u8>, u64)>)| {
            let (bytes, changed) = state?;
            Some(WrittenFile {
                name: name.clone(),
                text: String::from_utf8_lossy(&bytes).into(),
                changed,
            })
        };
        files.values().zip(states).filter_map(shown).collect()
    }
}
