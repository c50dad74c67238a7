//! Three-valued unification: the fast one that the engine uses, and the paper's twelve rules.

mod compiled;
mod conform;
mod deferred;
mod head;
mod head_types;
mod judgement;
mod mismatch;
pub mod paper;
mod quick_mismatch;
mod remembered;
mod strict_head;
mod terms;
#[cfg(test)]
mod tests;
mod type_cells;
mod type_checker;
mod typed;

pub use compiled::{Arguments, CompiledHead, MAX_ARITY, MAX_SLOTS, Slots};
pub use head::match_template;
pub use judgement::{Context, Outcome, Reason};
pub use terms::{Stopped, Unified, bind_to_generic, unify, unify_inline};
pub use typed::{Head, Tried, Unifier};
