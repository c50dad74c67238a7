//! Work on a thread of its own, which reports as it goes and is given up when dropped.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use crate::analysis::run::Budget;

pub struct Job<T> {
    news: Receiver<T>,
    budget: Budget,
    over: bool,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&Sender<T>, &Budget) + Send + 'static) -> Job<T> {
        let ((sender, news), budget) = (channel(), Budget::unlimited());
        let shared = budget.clone();
        // If the thread cannot start, the sender is dropped, and the job is over with no news.
        _ = std::thread::Builder::new().spawn(move || work(&sender, &shared));
        Job { news, budget, over: false }
    }

    /// Its next report, if one comes in time.
    pub fn hear(&mut self, wait: Duration) -> Option<T> {
        let heard = self.news.recv_timeout(wait);
        self.over = matches!(heard, Err(RecvTimeoutError::Disconnected));
        heard.ok()
    }

    /// Whether `hear` has found that no more will come.
    pub fn is_over(&self) -> bool {
        self.over
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.budget.cancel();
    }
}
