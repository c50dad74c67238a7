//! What lenient mode asks of type inference.

use crate::term::{Heap, Term};

/// Knows which symbols of different types a program uses side by side.
pub trait Kinship {
    /// Whether two terms whose outermost symbols differ in type are of one inferred type.
    fn akin(&self, heap: &Heap, left: Term, right: Term) -> bool;
}
