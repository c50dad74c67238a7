//! Progress and cancellation, shared between a long job and the thread that waits for it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

#[derive(Default, Debug)]
pub struct Progress {
    cancelled: AtomicBool,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    /// Asks the job to stop soon and return what it has.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// The work done, and an upper bound on the total.
    pub fn counts(&self) -> (usize, usize) {
        let total = self.total.load(Relaxed);
        (self.done.load(Relaxed).min(total), total)
    }

    pub(in crate::analysis) fn flag(&self) -> &AtomicBool {
        &self.cancelled
    }

    pub(in crate::analysis) fn begin(&self, total: usize) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    pub(in crate::analysis) fn advance(&self, by: usize) {
        self.done.fetch_add(by, Relaxed);
    }
}
