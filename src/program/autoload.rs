//! The library's names are all known from the start, and its clauses are read on first mention.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Definition, ModuleId, Program};
use crate::term::{Atom, FileId, Functor, Heap, Origin, Seen, Span, Term, View};

/// Reads a library file into a program. The loader, which is a layer above, supplies it.
pub type ReadFile = fn(&mut Program, FileId);

#[derive(Clone, Default)]
pub(super) struct Autoload {
    read: Option<ReadFile>,
    origin: Origin,
    /// The files that define each name.
    homes: Arc<FxHashMap<Atom, SmallVec<[FileId; 2]>>>,
    /// The name of each file, such as `lists`.
    libraries: Vec<Atom>,
    /// Indexed by `FileId`.
    was_read: SmallVec<[bool; 64]>,
}

impl Autoload {
    pub fn reserve(&mut self, names: usize) {
        Arc::make_mut(&mut self.homes).reserve(names / 2);
    }
}

impl Program {
    /// Declares a library file's predicates. Its clauses are read when one of them is first mentioned.
    pub fn declare_autoloaded(
        &mut self,
        file: FileId,
        library: Atom,
        functors: impl Iterator<Item = Functor>,
        read: ReadFile,
    ) {
        self.autoload.was_read.resize(file.0 as usize + 1, false);
        self.autoload.libraries.push(library);
        for functor in functors {
            let pred = self.entry(ModuleId::LIBRARY, functor);
            let predicate = self.predicate_mut(pred);
            (predicate.definition, predicate.library) = (Definition::Clauses, Some(library));
            let homes = Arc::make_mut(&mut self.autoload.homes).entry(functor.name).or_default();
            homes.extend((!homes.contains(&file)).then_some(file));
        }
        if self.autoload.read.replace(read).is_none() {
            self.autoload.origin = self.sources.origin(Span { file, start: 0, end: 0 });
        }
    }

    /// Whether the library has a file of this name.
    pub(super) fn has_library_file(&self, name: Atom) -> bool {
        self.autoload.libraries.contains(&name)
    }

    /// The origin that lets a goal built by a built-in call the library's private predicates.
    pub fn library_origin(&self) -> Origin {
        self.autoload.origin
    }

    /// Reads the files of the library that define this name, unless they were read before.
    #[inline]
    pub fn load_mentioned(&mut self, name: Atom) {
        if let Some(files) = self.autoload.homes.get(&name) {
            files.clone().into_iter().for_each(|file| self.load_library_file(file));
        }
    }

    pub fn load_library_file(&mut self, file: FileId) {
        if let Some(read) = self.autoload.read
            && !std::mem::replace(&mut self.autoload.was_read[file.0 as usize], true)
        {
            read(self, file);
        }
    }

    /// `load_mentioned` for every name in a goal, since any may be a closure.
    pub fn load_all_mentioned(&mut self, heap: &Heap, goal: Term) {
        let (mut todo, mut seen): (SmallVec<[Term; 16]>, _) = ([goal][..].into(), Seen::default());
        while let Some(term) = todo.pop() {
            match heap.view(term) {
                View::Atom(name) => self.load_mentioned(name),
                View::Compound(name, args) if !seen.again(heap.deref(term).addr()) => {
                    self.load_mentioned(name);
                    todo.extend_from_slice(args);
                }
                _ => {}
            }
        }
    }
}
