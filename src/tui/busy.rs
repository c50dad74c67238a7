//! What the app and the terminal share while one key's work takes long.

use std::sync::Mutex;

use crate::analysis::run::Budget;

#[derive(Default)]
pub struct Busy {
    /// Cancelled when the user wants the work given up.
    budget: Mutex<Budget>,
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

    /// The budget of the work under way.
    pub fn budget(&self) -> Budget {
        self.budget.lock().map(|budget| budget.clone()).unwrap_or_default()
    }

    pub fn stop(&self) {
        self.budget().cancel();
    }

    pub fn is_stopped(&self) -> bool {
        self.budget().is_cancelled()
    }

    /// The key that stopped the work has reached the app.
    pub fn resume(&self) {
        self.budget.lock().iter_mut().for_each(|budget| **budget = Budget::unlimited());
    }
}
