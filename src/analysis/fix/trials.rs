//! Trying proposals: each is made in memory, loaded, and held to a criterion.

use rustc_hash::FxHashSet;

use crate::analysis::run::{Budget, UNLIMITED};
use crate::load::Loaded;
use crate::report::{Edit, Fix, Report, edited_texts};
use crate::term::{Place, Span};

/// A report offers no more fixes than this.
pub const MOST_FIXES: usize = 2;

/// A program with edits made in memory.
pub struct Edited {
    pub loaded: Loaded,
    edits: Vec<Edit>,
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

    /// The program with a proposal's edits, if it loads with no more errors than before.
    pub fn load(&self, fix: &Fix) -> Option<Edited> {
        (!self.is_stopped()).then_some(())?;
        let edited = Edited::new(self.loaded, &fix.edits)?;
        (edited.loaded.errors().count() <= self.loaded.errors().count()).then_some(edited)
    }

    pub fn passes(&self, fix: &Fix, criterion: &impl Fn(&Edited) -> bool) -> bool {
        self.load(fix).is_some_and(|edited| criterion(&edited)) && !self.is_stopped()
    }

    /// The first `most` proposals that pass, without repeats.
    pub(super) fn best(
        &self,
        proposals: impl IntoIterator<Item = Fix>,
        criterion: &impl Fn(&Edited) -> bool,
        most: usize,
    ) -> Vec<Fix> {
        distinct(proposals).filter(|fix| self.passes(fix, criterion)).take(most).collect()
    }

    /// Tries a report's proposals, and makes the best of those that pass its fixes.
    pub(super) fn settle(&self, report: &mut Report, criterion: &impl Fn(&Edited) -> bool) {
        let proposals = std::mem::take(&mut report.proposals);
        report.accept(self.best(proposals, criterion, MOST_FIXES));
    }

    /// How many trials fit in the loading of so many bytes of the user's text.
    pub fn affordable(&self, bytes: usize) -> usize {
        let files = self.loaded.program.sources.files().map(|(_, file)| file);
        let own = files.filter(|file| file.place == Place::Program);
        bytes / own.map(|file| file.text.len()).sum::<usize>().max(1)
    }
}

/// The proposals whose edits no earlier one has.
pub fn distinct(proposals: impl IntoIterator<Item = Fix>) -> impl Iterator<Item = Fix> {
    let mut seen = FxHashSet::default();
    proposals.into_iter().filter(move |fix| seen.insert(fix.edits.clone()))
}
