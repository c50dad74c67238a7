//! Progress and cancellation, shared between a long job and the thread that waits for it.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::analysis::run::Budget;

#[derive(Default, Debug)]
pub struct Progress {
    budget: Budget,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    /// Asks the job to stop soon and return what it has.
    pub fn cancel(&self) {
        self.budget.cancel();
    }

    pub fn is_cancelled(&self) -> bool {
        self.budget.is_cancelled()
    }

    /// The work done, and an upper bound on the total.
    pub fn counts(&self) -> (usize, usize) {
        let total = self.total.load(Relaxed);
        (self.done.load(Relaxed).min(total), total)
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(in crate::analysis) fn begin(&self, total: usize) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    pub(in crate::analysis) fn advance(&self, by: usize) {
        self.done.fetch_add(by, Relaxed);
    }
}
