//! Making edits in memory, and loading the result.

use crate::analysis::run::{Budget, UNLIMITED};
use crate::load::Loaded;
use crate::report::{Edit, Fix, edited_texts};
use crate::term::{Place, Span};

/// Loading takes about as long as this many steps, and this many more for each byte.
const LOAD_STEPS: u64 = 20_000;
const STEPS_PER_BYTE: u64 = 4;

/// A program with edits made in memory.
pub struct Edited {
    pub loaded: Loaded,
    pub edits: Vec<Edit>,
}

impl Edited {
    /// `None` if the edits overlap, are outside the user's files, or change nothing.
    pub fn new(original: &Loaded, edits: &[Edit]) -> Option<Edited> {
        let texts = edited_texts(&original.program.sources, edits).filter(|it| !it.is_empty())?;
        Some(Edited { loaded: original.with_texts(&texts), edits: edits.into() })
    }

    /// Further edits of the new text, as edits of the original. `None` if they overlap its own.
    pub fn original_edits(&self, further: &[Edit]) -> Option<Vec<Edit>> {
        further.iter().map(|it| Some(Edit::replace(self.original(it.span)?, &it.text))).collect()
    }

    /// Where a span of the new text was before, unless an edit wrote some of it.
    pub(super) fn original(&self, span: Span) -> Option<Span> {
        let mut growth = 0;
        for Edit { span: old, text } in self.edits.iter().filter(|it| it.span.file == span.file) {
            let start = i64::from(old.start) + growth;
            if start + text.len() as i64 <= i64::from(span.start) {
                growth += text.len() as i64 - old.range().len() as i64;
            } else if start < i64::from(span.end) {
                return None;
            }
        }
        let back = |offset: u32| (i64::from(offset) - growth) as u32;
        Some(Span { start: back(span.start), end: back(span.end), ..span })
    }

    /// Where a span of the original is now. It takes in the edits that it touches.
    pub fn moved(&self, span: Span) -> Span {
        let (mut start, mut end) = (i64::from(span.start), i64::from(span.end));
        for Edit { span: old, text } in self.edits.iter().filter(|it| it.span.file == span.file) {
            let growth = text.len() as i64 - old.range().len() as i64;
            if old.end <= span.start {
                (start, end) = (start + growth, end + growth);
            } else if old.start < span.end {
                start -= i64::from(span.start.saturating_sub(old.start));
                end += growth + i64::from(old.end.saturating_sub(span.end));
            }
        }
        Span { start: start as u32, end: end as u32, ..span }
    }
}

/// Trials on one program. They print nothing, and touch no file.
#[derive(Copy, Clone)]
pub struct Trials<'a> {
    pub loaded: &'a Loaded,
    /// Once it is over, no trial passes.
    pub budget: &'a Budget,
}

impl Trials<'_> {
    pub fn new(loaded: &Loaded) -> Trials<'_> {
        Trials { loaded, budget: &UNLIMITED }
    }

    pub fn is_stopped(&self) -> bool {
        self.budget.is_over()
    }

    /// The program with a proposal's edits, if it loads with no more errors than before. What a
    /// hook has expanded is not edited, since its text is not the clause that ran.
    pub fn load(&self, fix: &Fix) -> Option<Edited> {
        let expanded = self.loaded.program.written().filter(|(_, clause)| clause.expanded);
        let is_edited = |span: Span| {
            let is_inside = |edit: &Span| {
                edit.file == span.file && edit.end > span.start && edit.start < span.end
            };
            fix.edits.iter().any(|edit| is_inside(&edit.span))
        };
        (!self.is_stopped() && !expanded.filter_map(|(_, it)| it.span).any(is_edited))
            .then_some(())?;
        self.budget.spend(LOAD_STEPS + STEPS_PER_BYTE * self.bytes() as u64);
        let edited = Edited::new(self.loaded, &fix.edits)?;
        (edited.loaded.errors().count() <= self.loaded.errors().count()).then_some(edited)
    }

    /// How many trials fit in the loading of so many bytes of the user's text.
    pub fn affordable(&self, bytes: usize) -> usize {
        bytes / self.bytes().max(1)
    }

    fn bytes(&self) -> usize {
        let files = self.loaded.program.sources.files().map(|(_, file)| file);
        files.filter(|file| file.place == Place::Program).map(|file| file.text.len()).sum()
    }
}
