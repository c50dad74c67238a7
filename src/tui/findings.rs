//! `check`, run on the program in the background.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::analysis::{Checked, Finding, check};
use crate::engine::Settings;
use crate::load::{Input, Loaded, Purpose, load};
use crate::term::{FileId, Sources};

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
    running: Option<Receiver<Found>>,
    /// The program, if only the mode has changed since it was loaded.
    loaded: Option<Arc<Loaded>>,
}

fn same_texts(a: &Sources, b: &Sources) -> bool {
    a.files().map(|(_, file)| &file.text).eq(b.files().map(|(_, file)| &file.text))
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
        inputs: &[Input],
        shown: &Sources,
        settings: Settings,
        wait: Duration,
    ) -> bool {
        if self.running.is_none() && std::mem::take(&mut self.due) {
            let (sender, receiver) = channel();
            let (inputs, known) = (inputs.to_vec(), self.loaded.clone());
            // If the thread cannot start, the sender is dropped, and the check counts as failed.
            _ = std::thread::Builder::new().spawn(move || {
                let loaded = known.unwrap_or_else(|| Arc::new(load(&inputs, Purpose::Check)));
                _ = sender.send(Found { checked: check(&loaded, settings), loaded });
            });
            self.running = Some(receiver);
        }
        let found = match self.running.as_ref().map(|running| running.recv_timeout(wait)) {
            None | Some(Err(RecvTimeoutError::Timeout)) => return false,
            Some(ended) => ended.ok(),
        };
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
