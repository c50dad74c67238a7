//! Fixes: edits that are tried before they are shown.
//!
//! Whoever suspects a mistake proposes edits. The one `Search` makes them in memory, and holds the
//! result to a `Criterion`. Only what passes becomes a fix. The criteria are `findings` for `check`,
//! `solve::fixes` for a query, and `suspects::criterion` for tests and expected answers.

mod findings;
pub mod save;
mod search;
#[cfg(test)]
mod tests;
mod trials;

pub use search::{Criterion, Helpful, MARGIN, MOST_FIXES, Screening, Search, Survivor, UNLIKELY};
pub use trials::{Edited, Trials};
