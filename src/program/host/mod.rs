//! What a program may reach outside itself: files, its command line, and the loader.

mod disk;
mod guard;
mod loading;
mod project;
#[cfg(all(test, unix))]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub use disk::{Disk, FileError, Kind};
pub use guard::is_prolog_file;
pub use loading::{
    BadRequest, LOADERS, LoadContext, Loading, Repeat, Reply, Request, SavedTerm, Source,
    StartLoading,
};

use super::ModuleId;
use crate::term::{Atom, FileId, Functor};

pub type Pinned = FxHashMap<PathBuf, Arc<str>>;

#[derive(Clone, Default)]
pub struct Host {
    pub disk: Disk,
    /// The flag `argv`.
    pub argv: Vec<String>,
    /// The folders that `-p` gives for each alias.
    pub search_paths: Vec<(Atom, PathBuf)>,
    /// The `prolog` folders of the packs that the named files are in. They are part of `library`.
    pub pack_libraries: Vec<PathBuf>,
    /// The evaluable functions that `:- arithmetic_function` has declared.
    pub functions: Vec<Functor>,
    /// The source files that were read, in order.
    pub loaded: Vec<LoadedFile>,
    /// Where the directive or the expansion that is running comes from.
    pub loading: LoadContext,
    /// The module that is being loaded, whose operators and flags reading uses. Otherwise `user`.
    pub source_module: ModuleId,
    /// Texts to load instead of the files' contents on disk, by the identity of each file.
    pub pinned: Pinned,
    /// Every path that was read or looked for. The debugger reloads when one of them changes.
    pub watched: IndexSet<PathBuf>,
    /// The memory that atoms took before it was loaded. They are never freed, so it would otherwise
    /// be charged for those of every earlier program in the process.
    pub earlier_atom_bytes: usize,
    /// How many clauses have been numbered.
    pub numbered: u32,
    /// Starts a load during a run. The loader, which is a layer above the engine, supplies it.
    pub consult: Option<StartLoading>,
}

#[derive(Clone)]
pub struct LoadedFile {
    pub id: FileId,
    /// As it was named.
    pub path: PathBuf,
    /// The same for every name of the file.
    pub identity: PathBuf,
    /// The file that includes it, or else itself.
    pub source: FileId,
    /// The module that it was loaded into or imported by.
    pub into: ModuleId,
    /// The module that it declares.
    pub declares: Option<ModuleId>,
}

impl Host {
    pub fn loaded_file(&self, path: &Path) -> Option<&LoadedFile> {
        let identity = self.disk.identity(path);
        self.loaded.iter().find(|file| file.identity == identity)
    }

    /// The absolute path of a source, if it is on disk.
    pub fn absolute_name(&self, file: FileId) -> Option<String> {
        let file = self.loaded.iter().find(|it| it.id == file)?;
        Some(self.disk.absolute(&file.path).display().to_string())
    }

    /// The file that includes this one, or else itself.
    pub fn source_of(&self, file: FileId) -> FileId {
        self.loaded.iter().find(|it| it.id == file).map_or(file, |it| it.source)
    }

    /// The folders that `-p` gives for an alias.
    pub fn given_folders(&self, alias: Atom) -> Vec<PathBuf> {
        let given = self.search_paths.iter().filter(|(name, _)| *name == alias);
        given.map(|(_, folder)| self.disk.absolute(folder)).collect()
    }

    /// The folders of an alias, besides those of `file_search_path/2`.
    pub fn alias_folders(&self, alias: Atom) -> Vec<PathBuf> {
        let packs = self.pack_libraries.iter().filter(|_| alias.name() == "library");
        self.given_folders(alias).into_iter().chain(packs.cloned()).collect()
    }

    /// The kind of entry at a path, under the rules for loading.
    pub fn source_kind(&self, path: &Path) -> Result<Kind, FileError> {
        let is_pinned =
            !self.pinned.is_empty() && self.pinned.contains_key(&self.disk.identity(path));
        if is_pinned { Ok(Kind::File) } else { self.disk.source_kind(path) }
    }

    /// The source file that a name stands for, with or without its extension. A relative name is
    /// looked for beside the file that is being loaded, then in the working folder, and then beside
    /// the program.
    pub fn find_source(&mut self, name: &str, from: Option<&Path>) -> Result<PathBuf, FileError> {
        let named = ["", ".pl", ".prolog"].map(|extension| format!("{name}{extension}"));
        let beside = from.and_then(Path::parent).into_iter();
        let beside = beside.flat_map(|folder| named.iter().map(|name| folder.join(name)));
        let mut paths: Vec<_> = beside.collect();
        let own = paths.len();
        // A Prolog file loads from the working folder even if nothing else there may be read.
        paths.extend(named.iter().map(|name| self.disk.in_working_folder(name)));
        paths.extend(named.iter().map(|name| self.disk.locate(name)));
        let kinds: Vec<_> = paths.iter().map(|path| self.source_kind(path)).collect();
        if let Some(at) = kinds.iter().position(|kind| matches!(kind, Ok(Kind::File))) {
            return Ok(paths.swap_remove(at));
        }
        let first = if own > 0 { 0 } else { named.len() };
        self.disk.note_refusal(&paths[first]);
        self.watched.extend(paths.into_iter().skip(first).take(named.len()));
        Err(match kinds.into_iter().nth(first) {
            // A name without an extension is most likely that of a Prolog file which is not there.
            Some(Err(FileError::Barred)) if Path::new(name).extension().is_none() => {
                FileError::Unseen
            }
            Some(Err(error)) => error,
            _ => FileError::Folder,
        })
    }
}
