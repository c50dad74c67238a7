//! What the app and the terminal share while one key's work takes long.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
pub struct Busy {
    /// The user wants the work given up.
    pub stopped: AtomicBool,
    doing: Mutex<Option<&'static str>>,
}

impl Busy {
    /// Names the work under way, as in "Loading".
    pub fn with(&self, doing: &'static str) {
        self.doing.lock().iter_mut().for_each(|named| **named = Some(doing));
    }

    pub fn done(&self) {
        self.doing.lock().iter_mut().for_each(|named| **named = None);
    }

    pub fn doing(&self) -> &'static str {
        self.doing.lock().ok().and_then(|named| *named).unwrap_or("Working")
    }

    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    /// The key that stopped the work has reached the app.
    pub fn resume(&self) {
        self.stopped.store(false, Ordering::Relaxed);
    }
}
