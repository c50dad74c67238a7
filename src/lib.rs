//! Typed SLD-resolution for Prolog.

mod export;
mod term;
