//! The TSLD-tree: a record of every step, in which the heap can be moved to any node.

mod calls;
mod describe;
mod names;
mod node;
mod record;
mod run;
#[cfg(test)]
mod tests;

pub use calls::Call;
pub use describe::{Detail, Equation};
pub use node::{Leaf, Node};
pub use record::{Tally, Tree};
pub use run::{Run, Untried};

pub use crate::engine::NodeId;
