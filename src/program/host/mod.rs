//! What a program may reach outside itself: files, its command line, and the loader.

mod disk;
mod guard;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub use disk::{Disk, FileError, Kind};
pub use guard::is_prolog_file;

use super::Program;
use crate::report::Report;
use crate::term::{FileId, Functor, Heap, Origin, Stored, Templates, Term, TooLarge};

/// Takes what to load, and the memory that the whole program may have.
pub type StartLoading = fn(Vec<Consult>, usize) -> Box<dyn Consulting>;

pub type Pinned = FxHashMap<PathBuf, Arc<str>>;

#[derive(Clone, Default)]
pub struct Host {
    pub disk: Disk,
    /// The flag `argv`.
    pub argv: Vec<String>,
    /// The flag `unknown` makes a call to an unknown predicate fail.
    pub unknown_fails: bool,
    /// The evaluable functions that `:- arithmetic_function` has declared.
    pub functions: Vec<Functor>,
    /// The source files that were read, in order.
    pub loaded: Vec<LoadedFile>,
    /// The source file whose directive is running.
    pub loading: Option<PathBuf>,
    /// The texts to load in place of what the files with these identities hold.
    pub pinned: Pinned,
    /// Every path that was read or looked for, so that a change to it may change the program.
    pub watched: IndexSet<PathBuf>,
    /// How many clauses have got a number.
    pub numbered: u32,
    /// Starts to load files while the program runs. The loader lies above the engine, and leaves this.
    pub consult: Option<StartLoading>,
}

#[derive(Clone)]
pub struct LoadedFile {
    pub id: FileId,
    /// As it was named.
    pub path: PathBuf,
    /// The same for every name of the file.
    pub identity: PathBuf,
}

impl Host {
    pub fn has_loaded(&self, path: &Path) -> bool {
        let identity = self.disk.identity(path);
        self.loaded.iter().any(|file| file.identity == identity)
    }

    /// What is at a path, as far as it may be loaded.
    pub fn source_kind(&self, path: &Path) -> Result<Kind, FileError> {
        let is_pinned =
            !self.pinned.is_empty() && self.pinned.contains_key(&self.disk.identity(path));
        if is_pinned { Ok(Kind::File) } else { self.disk.source_kind(path) }
    }

    /// The source file that a name stands for, with or without its extension. A relative name is
    /// looked for beside the file that is being loaded, and then as any other file is.
    pub fn find_source(&mut self, name: &str, from: Option<&Path>) -> Result<PathBuf, FileError> {
        let named = ["", ".pl", ".prolog"].map(|extension| format!("{name}{extension}"));
        let beside = from.and_then(Path::parent).into_iter();
        let beside = beside.flat_map(|folder| named.iter().map(|name| folder.join(name)));
        let mut paths: Vec<_> = beside.collect();
        let located = named.iter().map(|name| self.disk.locate(name));
        let own = paths.len();
        paths.extend(located);
        let kinds: Vec<_> = paths.iter().map(|path| self.source_kind(path)).collect();
        if let Some(at) = kinds.iter().position(|kind| matches!(kind, Ok(Kind::File))) {
            return Ok(paths.swap_remove(at));
        }
        self.watched.extend(paths.into_iter().take(if own > 0 { own } else { named.len() }));
        Err(match kinds.into_iter().next() {
            // A name without an extension is most likely that of a Prolog file which is not there.
            Some(Err(FileError::Barred)) if Path::new(name).extension().is_none() => {
                FileError::Unseen
            }
            Some(Err(error)) => error,
            _ => FileError::Folder,
        })
    }
}

/// What a running program loads.
pub enum Consult {
    /// With `again`, it replaces what it defined if it was loaded before.
    File { path: PathBuf, again: bool },
    /// Such as `clpfd`, for its operators.
    Library(String),
}

/// A load that stops at each directive, for the running program to call it.
pub trait Consulting: Send {
    /// Reads on, up to the next directive or the end, and says what was amiss on the way.
    fn resume(&mut self, program: &mut Program, reports: &mut Vec<Report>) -> Option<Directive>;
}

/// A directive's goal, kept off any heap.
pub struct Directive {
    pub templates: Templates,
    pub goal: Stored,
    pub origin: Origin,
}

impl Directive {
    pub fn new(heap: &Heap, goal: Term, origin: Origin) -> Result<Directive, TooLarge> {
        let mut templates = Templates::default();
        Ok(Directive { goal: templates.store(heap, goal)?, templates, origin })
    }
}
