//! What `:- table` says of a predicate's arguments.

use crate::term::Atom;

/// A table keeps one answer for each value of its `Index` arguments, and joins the others.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum TableMode {
    Index,
    Min,
    Max,
    First,
    Last,
    /// The predicate that joins an old value and a new one into a third.
    Lattice(Atom),
}
