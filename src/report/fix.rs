//! Changes to a program's text, as data.

use serde::Serialize;
use similar::{ChangeTag, TextDiff};

use crate::term::{FileId, Place, Sources, Span};

/// Replaces a span of the source. An empty span inserts.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    pub fn before(span: Span, text: impl Into<String>) -> Edit {
        Edit::replace(Span { end: span.start, ..span }, text)
    }

    pub fn after(span: Span, text: impl Into<String>) -> Edit {
        Edit::replace(Span { start: span.end, ..span }, text)
    }

    pub fn delete(span: Span) -> Edit {
        Edit::replace(span, "")
    }
}

/// How sure it is that a fix is the one that the author wants.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug, Default, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Confidence {
    High,
    #[default]
    Low,
}

/// A change to the program. Its edits do not overlap.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Fix {
    /// One line, which says what changes and why.
    pub message: String,
    pub edits: Vec<Edit>,
    pub confidence: Confidence,
    /// What it was tried on, as a sentence without a capital or a full stop. Empty until it is tried.
    pub evidence: String,
}

/// A line that a fix removes or adds.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct DiffLine {
    pub file: FileId,
    /// In the old text for `-`, and in the new one for `+`.
    pub number: usize,
    pub sign: char,
    pub text: String,
}

impl Fix {
    /// Edits that touch become one, so that the order in which they are made cannot matter.
    pub fn new(message: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Fix {
        let mut edits: Vec<_> = edits.into_iter().collect();
        edits.sort_by_key(|edit| edit.span);
        edits.dedup_by(|next, edit| {
            let touch = (edit.span.file, edit.span.end) == (next.span.file, next.span.start);
            if touch {
                edit.span.end = next.span.end;
                edit.text.push_str(&next.text);
            }
            touch
        });
        Fix { message: message.into(), edits, confidence: Confidence::Low, evidence: String::new() }
    }

    /// The words that introduce it.
    pub fn title(&self) -> &'static str {
        match self.confidence {
            Confidence::High => "fix",
            Confidence::Low => "possible fix",
        }
    }

    /// Its confidence and its evidence, in one line.
    pub fn assurance(&self) -> String {
        let level = if self.confidence == Confidence::High { "high" } else { "low" };
        format!("{level} confidence: {}", self.evidence)
    }

    pub fn diff(&self, sources: &Sources) -> Vec<DiffLine> {
        let mut lines = Vec::new();
        for (file, new) in edited_texts(sources, &self.edits).unwrap_or_default() {
            let old = sources.file(file);
            // The lines before the first edit and after the last are not compared.
            let spans = self.edits.iter().map(|edit| edit.span).filter(|span| span.file == file);
            let first = spans.clone().map(|span| old.line_of(span.start)).min().unwrap_or(1);
            let last = spans.map(|span| old.line_of(span.end)).max().unwrap_or(1);
            let (start, kept) =
                (old.line_range(first).start, old.text.len() - old.line_range(last).end);
            let [old, new]: [Vec<_>; 2] =
                [&old.text, &new].map(|text| text[start..text.len() - kept].split('\n').collect());
            for change in TextDiff::from_slices(&old, &new).iter_all_changes() {
                let (sign, index) = match change.tag() {
                    ChangeTag::Equal => continue,
                    ChangeTag::Delete => ('-', change.old_index()),
                    ChangeTag::Insert => ('+', change.new_index()),
                };
                let number = first + index.unwrap_or(0);
                lines.push(DiffLine { file, number, sign, text: change.value().into() });
            }
        }
        lines
    }
}

/// The new text of each file that the edits change. `None` if they overlap, or if one is outside
/// the user's files.
pub fn edited_texts(sources: &Sources, edits: &[Edit]) -> Option<Vec<(FileId, String)>> {
    let mut edits: Vec<_> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let mut texts = Vec::new();
    for edits in edits.chunk_by(|one, other| one.span.file == other.span.file) {
        let (id, file) = sources.files().nth(edits[0].span.file.0 as usize)?;
        (file.place == Place::Program).then_some(())?;
        let (mut text, mut done) = (String::with_capacity(file.text.len()), 0);
        for Edit { span, text: new } in edits {
            file.text.get(span.range())?;
            text.extend([file.text.get(done..span.start as usize)?, new]);
            done = span.end as usize;
        }
        text.push_str(&file.text[done..]);
        texts.extend((text != file.text).then_some((id, text)));
    }
    Some(texts)
}
