//! Three-valued unification: the fast one that the engine uses, and the paper's twelve rules.

mod head;
mod mismatch;
pub mod paper;
mod remembered;
mod terms;
#[cfg(test)]
mod tests;
mod type_cells;
mod typed;

pub use mismatch::{Mismatch, mismatch};
pub use terms::{Unified, unify};
pub use typed::{Context, Head, Outcome, Reason, Tried, Unifier};
