//! Programs as their authors work on them: files, unsaved text, and what can be asked of them.
//!
//! Nothing here knows a terminal or a protocol, and results are plain data. A `Workspace` is one
//! program whose files the user named, reloaded when they are saved. A `Project` takes an editor's
//! changes and hands out `Snapshot`s, which find the files that belong together and give an
//! `Analysis` of each such program.
//!
//! Only `disk` touches files and only `job` starts a thread. Nothing reads the clock.

mod analysis;
mod assistance;
mod describe;
mod disk;
mod document;
mod findings;
mod graph;
mod index;
mod job;
mod navigation;
mod problem;
mod project;
mod rename;
mod running;
pub mod source;
mod tokens;
mod watched;

pub use analysis::{Analysis, Location};
pub use assistance::{Completion, CompletionKind};
pub use describe::Description;
pub use document::Document;
pub use findings::Found;
pub use job::Job;
pub use navigation::{Symbol, SymbolKind};
pub use problem::{Problem, Replacement};
pub use project::{Project, Snapshot};
pub use running::{RunReport, RunTarget};
pub use watched::{NumberedClause, Workspace, program_files};
