//! Compares a program with a model on generated calls.
//!
//! A `Reference` holds the calls and the model's outcomes, and does not depend on the program. Any
//! number of programs can then be held to it, each giving a `Comparison`.

mod agreement;
mod change;
mod comparison;
mod difference;
mod expectations;
mod reference;
mod request;
mod score;
mod verdict;

pub use agreement::agreement;
pub use change::Change;
pub use comparison::{Comparison, Conclusion, Tally};
pub use difference::Difference;
pub use reference::Reference;
pub use request::{Rename, Request};
pub use score::Score;
pub use verdict::{AnswersAs, Kind, Verdict};
