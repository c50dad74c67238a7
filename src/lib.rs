//! Typed SLD-resolution for Prolog.

mod export;
mod syntax;
mod term;
