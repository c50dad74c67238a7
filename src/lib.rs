//! Typed SLD-resolution for Prolog.

mod term;
