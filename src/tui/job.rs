//! Work on a thread of its own, which reports as it goes and is given up when dropped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

pub struct Job<T> {
    news: Receiver<T>,
    stop: Arc<AtomicBool>,
    over: bool,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce(&Sender<T>, &AtomicBool) + Send + 'static) -> Job<T> {
        let ((sender, news), stop) = (channel(), Arc::new(AtomicBool::new(false)));
        let stopped = stop.clone();
        // If the thread cannot start, the sender is dropped, and the job is over with no news.
        _ = std::thread::Builder::new().spawn(move || work(&sender, &stopped));
        Job { news, stop, over: false }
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
        self.stop.store(true, Ordering::Relaxed);
    }
}
