//! Typed SLD-resolution for Prolog.

mod engine;
mod export;
mod program;
mod syntax;
mod term;
mod types;
mod unify;
