//! The library's names are all known from the start, and its clauses are read on first mention.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Definition, Program, Space};
use crate::term::{Atom, FileId, Functor, Heap, Seen, Term, View};

/// Reads a file of the library into a program. It is the loader's, which is a layer above.
pub type ReadFile = fn(&mut Program, FileId);

#[derive(Clone, Default)]
pub(super) struct Autoload {
    read: Option<ReadFile>,
    /// The files that define each name.
    homes: Arc<FxHashMap<Atom, SmallVec<[FileId; 2]>>>,
    /// By the number of the file.
    was_read: SmallVec<[bool; 64]>,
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
        self.autoload.read = Some(read);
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
