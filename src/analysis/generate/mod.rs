//! Generates calls of a predicate, and runs them.
//!
//! A `Sample` shows which arguments are inputs. `shapes` describes their values, from the samples and
//! the inferred types. A `Generator` then enumerates inputs smallest first, draws larger ones at random
//! and shrinks them. A `Caller` runs the calls in a program.

mod caller;
mod constants;
mod declared;
mod enumerate;
mod generator;
mod invariants;
mod mode_lines;
mod modes;
mod random;
mod sample;
mod shapes;
mod shrink;
mod value;

pub use caller::{Answer, Caller, End, Outcome};
pub use generator::{Condition, Generator, Inputs};
pub use mode_lines::samples_in_mode_lines;
pub use modes::{CallGraph, guess_mode};
pub use sample::{Sample, SampleReader, defines, is_meant_for};
pub use value::{Call, Value};
