//! Three-valued unification: the fast one that the engine uses, and the paper's twelve rules.

mod head;
mod judgement;
mod mismatch;
pub mod paper;
mod remembered;
mod terms;
#[cfg(test)]
mod tests;
mod type_cells;
mod typed;

pub use judgement::{Context, Outcome, Reason};
pub use terms::{Unified, unify};
pub use typed::{Head, Tried, Unifier};
