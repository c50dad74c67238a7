//! Terms: their cells, the heap they live on, where they were written, and how they print.

mod arena;
mod atom;
mod cell;
pub mod chars;
mod collect;
mod dict;
mod heap;
mod number;
mod occurs;
mod ops;
mod order;
mod redo;
mod source;
mod spell;
mod template;
mod walk;
mod watch;
mod write;

pub use arena::{Arena, Items};
pub use atom::{Atom, Functor, atoms};
pub use cell::{Addr, Tag, Term};
pub use collect::Collection;
pub use dict::{Dict, DuplicateKey, Entry};
pub use heap::{Change, Heap, Mark, Root, View};
pub use number::Number;
pub use ops::{Op, OpError, OpKind, Ops};
pub use source::{FileId, Origin, Place, SourceFile, Sources, Span};
#[cfg(test)]
pub use spell::format_float;
pub use spell::{grouped, needs_quotes, quote_atom, variable_name};
pub use template::{Stored, Templates, TooLarge};
pub use walk::Seen;
pub use watch::Watch;
pub use write::Writer;
