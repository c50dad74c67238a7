//! Programs as their authors work on them: files, unsaved text, and what can be asked of them.
//!
//! Nothing here knows a terminal or a protocol, and results are plain data. A `Project` takes an
//! editor's changes and hands out `Snapshot`s. A snapshot finds the files that belong together,
//! and gives an `Analysis` of each such program.

mod analysis;
mod assistance;
mod describe;
mod disk;
mod document;
mod graph;
mod index;
mod navigation;
mod problem;
mod project;
mod rename;
mod running;
mod tokens;

pub use analysis::{Analysis, Location};
pub use assistance::{Completion, CompletionKind};
pub use describe::Description;
pub use document::Document;
pub use navigation::{Symbol, SymbolKind};
pub use problem::{Problem, Replacement};
pub use project::{Project, Snapshot};
pub use running::{RunReport, RunTarget};
