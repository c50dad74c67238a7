//! Source texts, and the places in them that terms come from.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Arena;

/// A number that stands for a `Span`, small enough to fit in every term.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Default)]
pub struct Origin(pub(super) u32);

impl Origin {
    /// For terms that do not come from any source text.
    pub const NONE: Origin = Origin(0);
    pub(super) const MAX: u32 = (1 << 25) - 1;
}

#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct FileId(pub u32);

/// A range of bytes in one file's decoded text.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

/// What kind of text a source is.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Place {
    Program,
    Library,
    Query,
}

/// A decoded text whose lines all end in `\n`.
#[derive(Debug)]
pub struct SourceFile {
    /// The path as the user gave it, or a name such as `library(lists)`.
    pub name: String,
    pub text: String,
    pub place: Place,
    /// Found when first needed, since most of the library is never read.
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(breaks).collect()
        })
    }

    /// The line that holds a byte offset, from 1.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The column of a byte offset, in characters from 1.
    pub fn column_of(&self, offset: u32) -> usize {
        let start = self.line_starts()[self.line_of(offset) - 1];
        self.text[start as usize..offset as usize].chars().count() + 1
    }

    pub fn line_count(&self) -> usize {
        self.line_starts().len() - usize::from(self.text.ends_with('\n'))
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let end = self.line_starts().get(line).map_or(self.text.len(), |&next| next as usize - 1);
        self.line_starts()[line - 1] as usize..end
    }
}

/// Every text that was read, and the span behind each `Origin`.
#[derive(Clone, Default, Debug)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
    spans: Arena<Span>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: String, place: Place) -> FileId {
        let (name, line_starts) = (name.into(), OnceLock::new());
        self.files.push(Arc::new(SourceFile { name, text, place, line_starts }));
        FileId(self.files.len() as u32 - 1)
    }

    pub fn file(&self, id: FileId) -> &Arc<SourceFile> {
        &self.files[id.0 as usize]
    }

    pub fn files(&self) -> impl Iterator<Item = (FileId, &Arc<SourceFile>)> {
        (0..).map(FileId).zip(&self.files)
    }

    /// Assigns an origin to a span. Once all origins are used up, it returns `Origin::NONE`.
    pub fn origin(&mut self, span: Span) -> Origin {
        if self.spans.len() >= Origin::MAX as usize {
            return Origin::NONE;
        }
        self.spans.push(span);
        Origin(self.spans.len() as u32)
    }

    /// Makes later clones share the existing spans instead of copying them.
    pub fn share(&mut self) {
        self.spans.share();
    }

    pub fn span(&self, origin: Origin) -> Option<Span> {
        self.spans.get((origin.0 as usize).checked_sub(1)?).copied()
    }

    pub fn place(&self, origin: Origin) -> Option<Place> {
        self.span(origin).map(|span| self.file(span.file).place)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }

    pub fn line(&self, span: Span) -> usize {
        self.file(span.file).line_of(span.start)
    }
}
