//! The interface through which lenient mode consults type inference.

use crate::term::{Origin, View};

/// The outermost symbol of a term or a template, and where it was written.
pub type Symbol<'a> = (View<'a>, Origin);

/// Knows which symbols of different types a program uses in the same places.
pub trait TypeCompatibility {
    /// Whether two symbols of different types belong to the same inferred type.
    fn are_compatible(&self, left: Symbol, right: Symbol) -> bool;
}
