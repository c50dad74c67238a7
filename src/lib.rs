//! Typed SLD-resolution for Prolog, which tells a query that is *false* from one that is *wrong*.
//!
//! This is the library behind the `tsld` debugger. It follows Gallifa-Tronch, Barbosa and Escobar,
//! "MaudeTypedLog: A Typed Interpreter for Prolog in Maude".
//!
//! ```
//! use tsld::{Program, Settings, Verdict};
//!
//! let program = Program::from_text("ages.pl", "age(ann, 31).\nage(bob, 45).")?;
//! let verdict = |goal| program.query(goal, Settings::default(), 1).map(|solution| solution.verdict);
//!
//! assert_eq!(verdict("age(ann, Years)")?, Verdict::True);
//! assert_eq!(verdict("age(cleo, Years)")?, Verdict::False);
//! assert_eq!(verdict("age(31, ann)")?, Verdict::Wrong);
//! # Ok::<(), tsld::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod api;
mod cli;
mod dap;
mod debugger;
mod engine;
mod export;
mod framing;
mod infer;
mod lesson;
mod load;
mod lsp;
mod program;
mod report;
mod syntax;
mod term;
mod tree;
mod tui;
mod types;
mod unify;
mod workspace;

pub use analysis::Verdict;
pub use api::{
    DataType, Edit, Error, Findings, Fix, Message, PredicateType, Program, Solution, Test,
    TestOutcome, Tests, Types,
};
/// The binary's entry, which is no part of the library's interface.
#[doc(hidden)]
pub use cli::run_command_line;
pub use engine::{Answer, Settings};
pub use types::Mode;
