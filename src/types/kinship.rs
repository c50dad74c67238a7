//! What lenient mode asks of type inference.

use crate::term::{Origin, View};

/// The outermost symbol of a term or a template, and where it was written.
pub type Symbol<'a> = (View<'a>, Origin);

/// Knows which symbols of different types a program uses side by side.
pub trait Kinship {
    /// Whether two symbols that differ in type are of one inferred type.
    fn akin(&self, left: Symbol, right: Symbol) -> bool;
}
