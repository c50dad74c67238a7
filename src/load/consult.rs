//! Loading while a program runs, where a file replaces what was defined before, as in SWI-Prolog.

use rustc_hash::FxHashSet;

use super::files::{Job, Repeat};
use super::{Loader, Purpose};
use crate::program::host::{Consult, Consulting, Directive};
use crate::program::{Program, Space};
use crate::report::Report;
use crate::term::{Atom, FileId, Functor, Origin};

struct RunningLoad {
    loader: Loader,
    libraries: Vec<String>,
    /// The file that was being loaded when this load began.
    outer: Option<Option<std::path::PathBuf>>,
}

/// What a load during a run has replaced so far.
#[derive(Default)]
pub(super) struct Redefined {
    predicates: FxHashSet<Functor>,
    /// It reads a file for a second time, which leaves asserted clauses alone.
    again: bool,
}

/// Starts to load, with this much memory for the whole program.
pub(super) fn start(wanted: Vec<Consult>, max_memory: usize) -> Box<dyn Consulting> {
    let mut loader = Loader::new(super::stand_in(), Space::User, Purpose::Run);
    (loader.settings.max_memory, loader.redefined) = (max_memory, Some(Redefined::default()));
    let mut libraries = Vec::new();
    for item in wanted {
        match item {
            Consult::Library(name) => libraries.push(name),
            Consult::File { path, again } => {
                let repeat = if again { Repeat::Replace } else { Repeat::Skip };
                loader.jobs.push_back(Job::Found(path, repeat));
            }
        }
    }
    Box::new(RunningLoad { loader, libraries, outer: None })
}

impl Consulting for RunningLoad {
    fn resume(&mut self, program: &mut Program, reports: &mut Vec<Report>) -> Option<Directive> {
        let loader = &mut self.loader;
        let outer = self.outer.get_or_insert_with(|| program.host.loading.clone()).clone();
        std::mem::swap(program, &mut loader.loaded.program);
        for name in self.libraries.drain(..) {
            loader.import_library(Atom::new("library"), &name, None);
        }
        let next = loader.advance().map(|(directive, _)| directive);
        if next.is_none() {
            loader.settle_definitions();
        }
        std::mem::swap(program, &mut loader.loaded.program);
        program.host.loading = if next.is_some() { loader.current_path() } else { outer };
        reports.append(&mut loader.loaded.reports);
        next
    }
}

impl Loader {
    /// Erases the clauses of files that are about to be read again.
    pub(super) fn forget_files(&mut self, files: &[FileId]) {
        let program = &mut self.loaded.program;
        if let Some(redefined) = &mut self.redefined {
            *redefined = Redefined { again: !files.is_empty(), ..Redefined::default() };
        }
        let live = program.predicates().flat_map(|(_, predicate)| predicate.clauses());
        let theirs =
            live.filter(|&id| program.clause(id).span.is_some_and(|at| files.contains(&at.file)));
        for id in theirs.collect::<Vec<_>>() {
            program.erase(id, true);
        }
        program.host.loaded.retain(|file| !files.contains(&file.id));
    }

    /// Before a run-time load gives a predicate its first clause, erases those that it had.
    pub(super) fn redefine(&mut self, functor: Functor, origin: Origin) {
        let Some(Redefined { predicates, again }) = &mut self.redefined else { return };
        let program = &mut self.loaded.program;
        let is_first = predicates.insert(functor);
        let Some(pred) = program.find_at(functor, origin).filter(|_| is_first) else { return };
        let predicate = program.predicate(pred);
        let in_module = self.open.last().is_some_and(|file| file.is_module);
        if predicate.space == Space::Library || predicate.multifile || in_module {
            return;
        }
        let spared = |id| *again && predicate.dynamic && program.clause(id).span.is_none();
        for id in predicate.clauses().filter(|&id| !spared(id)).collect::<Vec<_>>() {
            program.erase(id, true);
        }
    }
}
