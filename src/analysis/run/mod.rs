//! How every analysis runs a program: a `RunSpec` says what to run, and a `Budget` bounds the work
//! and cancels it.

mod attempt;
mod budget;
mod spec;
#[cfg(test)]
mod tests;
mod unordered;

pub use attempt::{Attempt, Collected};
pub use budget::{Budget, UNLIMITED, cost};
pub use spec::{Earlier, NotPosed, Reach, RunSpec, quiet_machine};
