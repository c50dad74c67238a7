//! Terms: their cells, the heap they live on, where they were written, and how they print.

mod atom;
mod cell;
mod heap;
mod number;
mod order;
mod source;
mod template;
mod walk;

pub use atom::{Atom, Functor, atoms};
pub use cell::{Addr, Tag, Term};
pub use heap::{Change, Heap, Mark, Root, View};
pub use number::Number;
pub use source::{FileId, Origin, Place, SourceFile, Sources, Span};
pub use template::{Stored, Templates, TooLarge};
pub use walk::Seen;
