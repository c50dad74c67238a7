//! `check`, run on the program in the background.

use std::sync::Arc;
use std::time::Duration;

use super::job::Job;
use crate::analysis::{Checked, Finding, check};
use crate::engine::Settings;
use crate::load::{Input, Loaded, Options, load};
use crate::term::{FileId, Place, Sources};

/// What `check` found, and the program as it loaded it.
pub struct Found {
    pub loaded: Arc<Loaded>,
    pub checked: Checked,
}

#[derive(Default)]
pub struct Findings {
    pub found: Option<Found>,
    /// A check is due. It waits for the one that is running, so that saves do not pile threads up.
    due: bool,
    running: Option<Job<Found>>,
    /// The program, if only the mode has changed since it was loaded.
    loaded: Option<Arc<Loaded>>,
}

fn same_texts(a: &Sources, b: &Sources) -> bool {
    let texts = |sources| Sources::files(sources).filter(|(_, file)| file.place == Place::Program);
    texts(a).map(|(id, file)| (id, &file.text)).eq(texts(b).map(|(id, file)| (id, &file.text)))
}

impl Findings {
    pub fn program_changed(&mut self) {
        (self.found, self.loaded, self.due) = (None, None, true);
    }

    pub fn mode_changed(&mut self) {
        self.loaded = self.found.take().map(|found| found.loaded).or(self.loaded.take());
        self.due = true;
    }

    pub fn is_pending(&self) -> bool {
        self.due || self.running.is_some()
    }

    /// Starts what is due and waits a while for it. Says whether a check has just ended.
    pub fn poll(
        &mut self,
        source: impl FnOnce() -> (Vec<Input>, Options),
        shown: &Sources,
        settings: Settings,
        wait: Duration,
    ) -> bool {
        if self.running.is_none() && std::mem::take(&mut self.due) {
            let ((inputs, options), known) = (source(), self.loaded.clone());
            self.running = Some(Job::start(move |news, _| {
                let loaded = known.unwrap_or_else(|| Arc::new(load(&inputs, options)));
                _ = news.send(Found { checked: check(&loaded, settings), loaded });
            }));
        }
        let Some(job) = &mut self.running else { return false };
        let found = job.hear(wait);
        if found.is_none() && !job.is_over() {
            return false;
        }
        self.running = None;
        // A file that was saved between the two loads would put the marks in the wrong places.
        self.found = found.filter(|it| !self.due && same_texts(&it.loaded.program.sources, shown));
        !self.due
    }

    pub fn all(&self) -> &[Finding] {
        self.found.as_ref().map_or(&[], |found| &found.checked.findings)
    }

    /// Those whose place starts in a range of a file.
    pub fn within(&self, file: FileId, range: &std::ops::Range<usize>) -> &[Finding] {
        let before = |at: usize| {
            let start = |it: &Finding| it.report.span().map(|span| (span.file, span.range().start));
            self.all().partition_point(|finding| start(finding) < Some((file, at)))
        };
        &self.all()[before(range.start)..before(range.end)]
    }
}
