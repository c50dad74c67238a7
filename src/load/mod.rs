//! From files to a program: reading clauses, obeying declarations, and the library.

mod clauses;
mod damage;
mod directives;
mod examples;
mod files;
mod imports;
mod library;
#[cfg(test)]
mod manual;
mod plunit;
mod privacy;
mod running;
mod signatures;
mod tables;

use std::path::PathBuf;

use rustc_hash::FxHashSet;

pub use examples::{EXAMPLES, Example};
pub use files::Input;
pub use imports::is_provided;
pub use library::library;
pub use plunit::{Case, Goals, Test, Unit};
pub use running::changed_by;

use crate::engine::Settings;
use crate::program::{PredId, Program, Space};
use crate::report::{Report, Severity};
use crate::term::{Atom, Functor, Heap, Origin, Span, Term};
use crate::types::Mode;

/// What the program is loaded for.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Purpose {
    /// Directives that assert are run.
    Run,
    /// Only declarations take effect.
    Check,
}

/// How a program is loaded, and what it may reach.
#[derive(Clone, Debug)]
pub struct Options {
    pub purpose: Purpose,
    /// Its limits hold for loading too.
    pub settings: Settings,
    /// The folders that may be read besides those of the named files.
    pub allow_read: Vec<PathBuf>,
    /// What the flag `argv` has after the program's name.
    pub argv: Vec<String>,
}

impl From<Purpose> for Options {
    fn from(purpose: Purpose) -> Options {
        Options { purpose, settings: Settings::default(), allow_read: Vec::new(), argv: Vec::new() }
    }
}

/// A query that the source suggests: a `?-` line, a directive that was not run, or a test.
#[derive(Clone, PartialEq, Debug)]
pub struct Offer {
    pub goal: String,
    /// Where it is from, in a word or two.
    pub source: String,
    pub span: Span,
}

/// A `style_check/1` directive, which turns a warning on or off for the rest of its file.
#[derive(Clone, PartialEq, Debug)]
pub struct StyleCheck {
    pub kind: &'static str,
    pub on: bool,
    pub span: Span,
}

/// A program, and what loading found out besides.
#[derive(Clone)]
pub struct Loaded {
    pub program: Program,
    /// In load order. If any is an error, the program is not whole.
    pub reports: Vec<Report>,
    pub offers: Vec<Offer>,
    /// Every file that was read from disk or could not be, included ones too.
    pub paths: Vec<PathBuf>,
    pub discontiguous: FxHashSet<PredId>,
    /// Imported by name from a library that tsld lacks, with that library's name.
    pub imported: Vec<(Functor, String)>,
    /// Whatever may define any name unseen: a library that tsld lacks and that was imported whole,
    /// a file that could not be read, term expansion.
    pub lacking: Vec<String>,
    /// The names that may have lost a clause or a declaration to an error.
    pub damaged: FxHashSet<Atom>,
    /// A `:- type` declaration has an error, so constructors may lack their type.
    pub lost_a_type: bool,
    pub style_checks: Vec<StyleCheck>,
    /// The mode that a `% tsld: types` comment asks for.
    pub mode: Option<Mode>,
    /// The units of plunit tests.
    pub units: Vec<Unit>,
}

impl Loaded {
    pub fn errors(&self) -> impl Iterator<Item = &Report> {
        self.reports.iter().filter(|report| report.severity == Severity::Error)
    }

    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }
}

/// Loads several inputs as one program.
pub fn load(inputs: &[Input], options: impl Into<Options>) -> Loaded {
    let Options { purpose, .. } = options.into();
    let read = |private: &[(Span, Functor)]| {
        let mut program = library();
        private.iter().for_each(|&(span, functor)| program.make_private(span, functor));
        let mut loader = Loader::new(program, Space::User, purpose);
        for input in inputs {
            loader.load_input(input);
        }
        loader
    };
    // Calls are bound as they are read, so names that turn out to collide need a second reading.
    let loader = read(&[]);
    let whole = |(file, functor)| (Span { file, start: 0, end: u32::MAX }, functor);
    let mut private: Vec<_> = loader.names.collisions().into_iter().map(whole).collect();
    private.extend(plunit::local_names(&loader.loaded));
    if private.is_empty() { loader.finish() } else { read(&private).finish() }
}

struct Loader {
    loaded: Loaded,
    /// Holds the clause being read, and the declarations that wait for the end.
    heap: Heap,
    space: Space,
    purpose: Purpose,
    numbered: u32,
    /// The files being read, innermost last.
    open: Vec<files::OpenFile>,
    /// The canonical paths of the files that were read.
    seen: Vec<PathBuf>,
    types: Vec<Term>,
    signatures: Vec<Term>,
    meta_predicates: Vec<Term>,
    /// The predicates that are written with `=>`.
    single_sided: Vec<(PredId, Origin)>,
    names: privacy::Names,
    /// A directive reached a limit, so later ones get few steps, lest each take as long.
    ran_away: bool,
    /// The plunit unit that is open.
    unit: Option<Atom>,
}

impl Loader {
    fn new(program: Program, space: Space, purpose: Purpose) -> Loader {
        let (reports, offers, paths, discontiguous, imported, lacking) = Default::default();
        let (damaged, lost_a_type, style_checks) = Default::default();
        let loaded = Loaded {
            program,
            reports,
            offers,
            paths,
            discontiguous,
            imported,
            lacking,
            damaged,
            lost_a_type,
            style_checks,
            mode: None,
            units: Vec::new(),
        };
        let (heap, open, seen, types, signatures, meta_predicates, single_sided) =
            Default::default();
        Loader {
            loaded,
            heap,
            space,
            purpose,
            open,
            seen,
            types,
            signatures,
            meta_predicates,
            single_sided,
            names: privacy::Names::default(),
            ran_away: false,
            numbered: 0,
            unit: None,
        }
    }

    fn finish(mut self) -> Loaded {
        self.close_single_sided();
        self.supply_main();
        self.declare_types();
        self.loaded
    }

    fn span(&self, origin: Origin) -> Option<Span> {
        self.loaded.program.sources.span(origin)
    }

    /// The source text of a term.
    fn text(&self, term: Term) -> &str {
        self.span(term.origin()).map_or("", |span| self.loaded.program.sources.text(span))
    }

    fn report(&mut self, report: Report) {
        self.loaded.reports.push(report);
    }

    fn error(&mut self, origin: Origin, message: impl Into<String>) {
        self.report(Report::new(Severity::Error, "load_error", message).at(self.span(origin), ""));
    }

    fn warn(&mut self, kind: &'static str, origin: Origin, message: impl Into<String>) {
        self.report(Report::new(Severity::Warning, kind, message).at(self.span(origin), ""));
    }
}
