//! Finding the file that a directive names: beside it, in the working folder, or through an alias.

use std::path::{Path, PathBuf};

use super::GapExtent;
use super::consult::Caller;
use super::jobs::{Job, Task, TaskKind, trouble};
use super::{Loader, Purpose};
use crate::engine::has_library;
use crate::program::ModuleId;
use crate::program::host::FileError;
use crate::program::host::{Reply, Request, SavedTerm, Source};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Atom, Functor, Origin, Term, atoms};

/// Whether SWI-Prolog comes with this library. A name that ends in `/` stands for a whole folder.
fn is_swi_library(path: &str) -> bool {
    let name = path.find('/').map_or(path, |slash| &path[..=slash]);
    include_str!("swi_libraries.txt").split_whitespace().any(|known| known == name)
}

impl Loader {
    /// The file on disk whose terms are being read, or whose directive started this load.
    pub(super) fn current_path(&self) -> Option<PathBuf> {
        self.open.last().map_or(&self.named_in, |file| &file.path).clone()
    }

    pub(super) fn load(&mut self, request: Request) {
        match request.source.clone() {
            Source::Found(path) => self.open_request(&path, request),
            Source::Name(name) => {
                let from = self.current_path();
                match self.loaded.program.host.find_source(&name, from.as_deref()) {
                    Ok(path) => self.open_request(&path, request),
                    Err(error) => {
                        let folder =
                            from.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
                        let path = self.loaded.program.host.disk.normalised(&folder.join(name));
                        if matches!(error, FileError::Barred | FileError::Unseen) {
                            let what = format!("tsld cannot read {}: {error}", path.display());
                            self.note_gap(what, GapExtent::Definitions);
                        }
                        self.unreadable(&path, request.origin, &error.to_string());
                    }
                }
            }
            Source::Aliased(alias, path) => self.load_aliased(alias, &path, request),
        }
    }

    /// The folders of `-p` come first, then tsld's own libraries, then the program's search paths.
    fn load_aliased(&mut self, alias: Atom, path: &str, request: Request) {
        if request.into == ModuleId::LIBRARY {
            return self.import_library(path, &request);
        }
        let program = &self.loaded.program;
        let has_clauses = |name, arity| {
            let hook = program.own(ModuleId::USER, Functor::new(Atom::new(name), arity));
            hook.is_some_and(|hook| program.predicate(hook).clause_count() > 0)
        };
        let has_own_paths =
            has_clauses("file_search_path", 2) || has_clauses("library_directory", 1);
        let below = |folders: Vec<PathBuf>| -> Vec<String> {
            folders.iter().map(|folder| folder.join(path).display().to_string()).collect()
        };
        let (given, all) = (program.host.given_folders(alias), program.host.alias_folders(alias));
        if let Some(found) = self.first_source(&below(given)) {
            self.open_request(&found, request);
        } else if alias.name() == "library" && has_library(path.trim_end_matches(".pl")) {
            self.import_library(path.trim_end_matches(".pl"), &request);
        } else if has_own_paths {
            let (spec, paths) = (self.spec(alias, path), self.heap.var(Origin::NONE));
            let (goal, origin) =
                (self.library_goal("alias_paths_", &[spec, paths]), request.origin);
            self.ask(paths, goal, TaskKind::Search(request), origin);
        } else {
            self.load_first(&below(all), request);
        }
    }

    fn spec(&mut self, alias: Atom, path: &str) -> Term {
        let segments = path.split('/').map(Term::named);
        let path =
            segments.reduce(|folder, name| self.heap.compound(atoms::SLASH, &[folder, name]));
        self.heap.compound(alias, &[path.unwrap_or(Term::NIL)])
    }

    pub(super) fn search_ended(&mut self, request: Request, reply: Reply) {
        let mut candidates = Vec::new();
        if let Reply::Succeeded(answer) = &reply {
            let list = answer.load(&mut self.heap);
            let paths = self.heap.list_items(list).0.into_iter().filter_map(Term::as_atom);
            candidates.extend(paths.map(|path| path.name().to_string()));
        } else if let Some(trouble) = trouble(&reply) {
            self.warn(
                ReportKind::Directive,
                request.origin,
                format!("file_search_path/2 {trouble}"),
            );
        }
        self.load_first(&candidates, request);
    }

    fn first_source(&mut self, candidates: &[String]) -> Option<PathBuf> {
        let (from, host) = (self.current_path(), &mut self.loaded.program.host);
        candidates.iter().find_map(|name| host.find_source(name, from.as_deref()).ok())
    }

    fn load_first(&mut self, candidates: &[String], request: Request) {
        let Source::Aliased(alias, path) = request.source.clone() else { return };
        let is_library = alias.name() == "library";
        if let Some(found) = self.first_source(candidates) {
            return self.open_request(&found, request);
        }
        let spec = format!("{}({path})", alias.name());
        if is_library && is_swi_library(path.trim_end_matches(".pl")) {
            self.note_lacking_library(&spec, &request);
        } else if self.caller != Caller::User && self.open.is_empty() {
            let spec = self.spec(alias, &path);
            return self.throw_missing(spec, request.origin);
        } else {
            self.report_unresolved(&spec, alias, candidates, request.origin);
        }
        // Its operators, and the names that are imported from it, still help to read the rest.
        self.import_lacking(&spec, &path, &request);
    }

    fn note_lacking_library(&mut self, spec: &str, request: &Request) {
        // Each name of an import list gets a warning of its own.
        if !request.imports.is_exhaustive {
            let severity =
                if self.purpose == Purpose::Check { Severity::Warning } else { Severity::Note };
            let message = format!("tsld does not have all of {spec}");
            self.note_gap(message.clone(), GapExtent::Definitions);
            let label = "a run stops if it calls a predicate that is missing";
            let report = Report::new(severity, ReportKind::Unsupported, message);
            self.report(report.at(self.span(request.origin), label));
        }
    }

    fn report_unresolved(&mut self, spec: &str, alias: Atom, tried: &[String], origin: Origin) {
        // A query may well not need the import, and it is told if it does.
        let severity =
            if self.purpose == Purpose::Run { Severity::Warning } else { Severity::Error };
        let message = format!("cannot find {spec}");
        // SWI-Prolog may have it from an installed pack.
        self.note_gap(format!("tsld {message}"), GapExtent::Definitions);
        let mut report =
            Report::new(severity, ReportKind::UnreadableFile, message).at(self.span(origin), "");
        if !tried.is_empty() {
            let disk = &self.loaded.program.host.disk;
            let shown = tried.iter().map(|it| disk.normalised(Path::new(it)).display().to_string());
            report =
                report.note(format!("it is not at {}", shown.collect::<Vec<_>>().join(" or ")));
        }
        let alias = alias.name();
        self.report(report.help(format!(
            "name its folder with `-p {alias}=DIR`, or in a clause of user:file_search_path/2"
        )));
    }

    /// Has the `consult/1` that started this load raise an existence error.
    fn throw_missing(&mut self, spec: Term, origin: Origin) {
        let (heap, kind) = (&mut self.heap, Term::named("source_sink"));
        let parts = [heap.compound(Atom::new("existence_error"), &[kind, spec]), heap.var(origin)];
        let ball = heap.compound(atoms::ERROR, &parts);
        let throw = heap.compound(Atom::new("throw"), &[ball]);
        if let Ok(term) = SavedTerm::new(heap, throw) {
            self.jobs.push_front(Job::Task(Task { term, kind: TaskKind::Directive, origin }));
        }
    }
}
