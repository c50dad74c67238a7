//! The library's names are all known from the start, and its clauses are read on first mention.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Definition, PredId, Program, Space};
use crate::term::{Atom, FileId, Functor, Heap, Origin, Seen, Span, Term, View};

/// Reads a file of the library into a program. It is the loader's, which is a layer above.
pub type ReadFile = fn(&mut Program, FileId);

#[derive(Clone, Default)]
pub(super) struct Autoload {
    read: Option<ReadFile>,
    origin: Origin,
    /// The files that define each name.
    homes: Arc<FxHashMap<Atom, SmallVec<[FileId; 2]>>>,
    /// By the number of the file.
    was_read: SmallVec<[bool; 64]>,
}

impl Autoload {
    pub fn reserve(&mut self, names: usize) {
        Arc::make_mut(&mut self.homes).reserve(names / 2);
    }
}

impl Program {
    /// Makes these predicates known, with their clauses left in a file until they are wanted.
    pub fn promise(
        &mut self,
        file: FileId,
        functors: impl Iterator<Item = Functor>,
        read: ReadFile,
    ) {
        self.autoload.was_read.resize(file.0 as usize + 1, false);
        for functor in functors {
            let pred = self.entry(Space::Library, functor);
            self.predicate_mut(pred).definition = Definition::Clauses;
            let homes = Arc::make_mut(&mut self.autoload.homes).entry(functor.name).or_default();
            homes.extend((!homes.contains(&file)).then_some(file));
        }
        if self.autoload.read.replace(read).is_none() {
            self.autoload.origin = self.sources.origin(Span { file, start: 0, end: 0 });
        }
    }

    /// Lets the user's goals see the predicates that wait for this library's import.
    pub fn import_library(&mut self, library: Atom) {
        for id in (0..self.predicates.len() as u32).map(PredId) {
            if self.predicate_mut(id).needs_import.take_if(|it| *it == library).is_none() {
                continue;
            }
            let functor = self.predicate(id).functor;
            if let Some(&named) = self.names.get(&(Space::User, functor))
                && self.predicate(named).definition == Definition::Unknown
                && self.offered(functor).is_some()
            {
                self.predicate_mut(named).definition = Definition::Library(id);
            }
        }
    }

    /// The origin for a goal that a built-in makes, and that calls a predicate of the library's own.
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
