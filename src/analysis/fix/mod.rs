//! Fixes: edits that are tried before they are shown.
//!
//! Whoever suspects a mistake proposes edits. `Trials` makes them in memory, loads the result and
//! holds it to a criterion. Only what passes becomes a report's fix.

mod findings;
pub mod save;
#[cfg(test)]
mod tests;
mod trials;

pub use trials::{Edited, MOST_FIXES, Trials, distinct};
