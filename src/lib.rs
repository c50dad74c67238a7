//! Typed SLD-resolution for Prolog.

mod analysis;
mod cli;
mod engine;
mod export;
mod load;
mod program;
mod report;
mod syntax;
mod term;
mod tree;
mod tui;
mod types;
mod unify;

pub use cli::run_command_line;
