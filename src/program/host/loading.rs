//! How a running program talks to the loader, which is a layer above the engine.
//!
//! The loader never runs a goal itself. It reads until it needs one run, and hands that over as a
//! task. Whoever drives it, the first load or `consult/1`, comes back with the reply.

use std::path::PathBuf;
use std::sync::Arc;

use crate::program::{ImportList, ModuleId, Program};
use crate::report::Report;
use crate::syntax::indicators::{file_name, qualified_items};
use crate::term::{Atom, Heap, Origin, Span, Stored, Templates, Term, TooLarge, View, atoms};

/// Takes what to load, and the memory that the whole program may have.
pub type StartLoading = Arc<dyn Fn(Vec<Request>, usize) -> Box<dyn Loading> + Send + Sync>;

/// A load that a running program has started.
pub trait Loading: Send {
    /// Takes the reply to the last task, and reads on. The next task is `Answer-Goal`, or
    /// `throw(Ball)` for an error that the program is to get. `None` means that the load is over.
    fn resume(
        &mut self,
        program: &mut Program,
        reply: Option<Reply>,
        reports: &mut Vec<Report>,
    ) -> Option<SavedTerm>;
}

/// What came of a task's goal.
pub enum Reply {
    /// With the task's `Answer`, as the goal has bound it.
    Succeeded(SavedTerm),
    Failed,
    /// With the exception, as text.
    Raised(String),
    /// Goal expansion kept rewriting one goal.
    Endless,
    /// With the limit, as text.
    Limited(String),
    /// tsld lacks or refuses something that the goal needs, for this reason.
    Unsupported(String),
    /// The same, for a file that `--allow-read` would let it read.
    Barred(String),
}

impl Reply {
    /// The reply for an exception, given its formal part and that as text.
    pub fn of_exception(heap: &Heap, formal: Term, shown: String) -> Reply {
        match heap.unpack::<1>(formal, Atom::new("endless_goal_expansion")) {
            Some(_) => Reply::Endless,
            None => Reply::Raised(shown),
        }
    }
}

/// A term that is kept off any heap.
#[derive(Clone)]
pub struct SavedTerm {
    pub templates: Templates,
    pub stored: Stored,
}

impl SavedTerm {
    pub fn new(heap: &Heap, term: Term) -> Result<SavedTerm, TooLarge> {
        let mut templates = Templates::default();
        Ok(SavedTerm { stored: templates.store(heap, term)?, templates })
    }

    pub fn load(&self, heap: &mut Heap) -> Term {
        self.templates.load(heap, self.stored)
    }
}

/// The place in the source that a task comes from.
#[derive(Clone, Default)]
pub struct LoadContext {
    /// The file that is being read, if it is on disk.
    pub file: Option<PathBuf>,
    /// The same, or the file that includes it.
    pub source: Option<PathBuf>,
    pub term: Option<Span>,
}

/// One file or library to load, and what to import from it.
#[derive(Clone)]
pub struct Request {
    pub source: Source,
    pub into: ModuleId,
    pub repeat: Repeat,
    pub imports: ImportList,
    pub reexport: bool,
    pub must_be_module: bool,
    /// Where the source is named.
    pub origin: Origin,
}

#[derive(Clone)]
pub enum Source {
    /// A name that is yet to be looked for, with or without its extension.
    Name(String),
    /// `alias(path)`, such as `library(lists)`.
    Aliased(Atom, String),
    Found(PathBuf),
}

/// What happens when a file that was loaded before is named again.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Repeat {
    /// Only its exports are imported.
    Skip,
    /// Its terms are read again, in the place of the directive.
    Include,
    /// Its clauses replace those from before.
    Replace,
}

/// The predicates that load their first argument.
pub const LOADERS: &[&str] =
    &["consult", "reconsult", "ensure_loaded", "use_module", "reexport", "autoload", "load_files"];

/// The part of a goal that keeps it from being a request.
#[derive(Copy, Clone)]
pub enum BadRequest {
    Source(Term),
    Imports(Term),
}

impl Source {
    pub fn read(heap: &Heap, spec: Term) -> Option<Source> {
        match heap.view(spec) {
            View::Compound(alias, &[path]) => Some(Source::Aliased(alias, file_name(heap, path)?)),
            _ => file_name(heap, spec).map(Source::Name),
        }
    }
}

impl Request {
    /// A request to load a file unless it is loaded, and to import all that it exports.
    pub fn new(source: Source, into: ModuleId, origin: Origin) -> Request {
        let (repeat, imports) = (Repeat::Skip, ImportList::default());
        Request { source, into, repeat, imports, reexport: false, must_be_module: false, origin }
    }

    /// What a call in `module` of one of the `LOADERS`, of `include/1` or of a list asks for. Each
    /// request comes with the term that names its source.
    pub fn read(
        program: &mut Program,
        heap: &Heap,
        module: ModuleId,
        goal: Term,
    ) -> Result<Vec<(Term, Request)>, BadRequest> {
        let mut model = Request::new(Source::Name(String::new()), module, Origin::NONE);
        let (name, specs, second) = match heap.view(goal) {
            View::Compound(atoms::CONS, _) => ("consult", goal, None),
            View::Compound(name, [specs, rest @ ..]) => (name.name(), *specs, rest.first()),
            _ => return Err(BadRequest::Source(goal)),
        };
        let imports = |list| ImportList::read(heap, list).map_err(BadRequest::Imports);
        match name {
            "include" => model.repeat = Repeat::Include,
            "ensure_loaded" => {}
            "use_module" | "reexport" | "autoload" => {
                (model.must_be_module, model.reexport) = (true, name == "reexport");
                model.imports = second.map_or(Ok(model.imports), |&list| imports(list))?;
            }
            _ => {
                model.repeat = Repeat::Replace;
                for option in second.map_or(Vec::new(), |&options| heap.list_items(options).0) {
                    let View::Compound(name, &[value]) = heap.view(option) else { continue };
                    let is_true = heap.deref(value).same(Term::atom(atoms::TRUE));
                    match (name.name(), heap.deref(value).as_atom()) {
                        ("if", _) if !is_true => model.repeat = Repeat::Skip,
                        ("must_be_module", _) => model.must_be_module = is_true,
                        ("reexport", _) => model.reexport = is_true,
                        ("imports", _) => model.imports = imports(value)?,
                        _ => {}
                    }
                }
            }
        }
        let request = |(name, spec): (Option<Atom>, Term)| {
            let source = Source::read(heap, spec).ok_or(BadRequest::Source(spec))?;
            let into = name.map_or(module, |name| program.module_named(name));
            let origin = heap.deref(spec).origin();
            Ok((spec, Request { source, into, origin, ..model.clone() }))
        };
        qualified_items(heap, specs).into_iter().map(request).collect()
    }
}
