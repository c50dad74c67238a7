//! From files to a program: reading clauses, obeying declarations, and the library.

mod clauses;
mod conditions;
mod consult;
mod directives;
mod edited;
mod effects;
mod examples;
mod files;
mod imports;
mod library;
mod lost_names;
mod plunit;
mod privacy;
mod reading;
mod running;
mod signatures;
mod slips;
mod tables;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use crate::program::host::is_prolog_file;
pub use effects::changed_by;
pub use examples::{EXAMPLES, Example};
pub use files::Input;
pub use imports::is_provided;
pub use library::library;
pub use plunit::{Case, Goals, Test, Unit};

use crate::engine::{Io, Settings};
use crate::program::host::{Disk, Pinned};
use crate::program::{PredId, Program, Space};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Atom, FileId, Functor, Heap, Origin, Span, Term};
use crate::types::{Declarations, Mode};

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
    /// The flag `argv`.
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
    /// As the directive names it.
    pub kind: &'static str,
    pub on: bool,
    pub span: Span,
}

/// A program, and what loading found out besides.
#[derive(Clone)]
pub struct Loaded {
    pub program: Program,
    /// In load order. If any is an error, the program lacks something, but can be run.
    pub reports: Vec<Report>,
    pub offers: Vec<Offer>,
    /// Every file that was read from disk, and each name under which a missing one may appear.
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
    /// What it was loaded from, and how.
    recipe: Arc<(Vec<Input>, Options)>,
}

impl Loaded {
    pub fn errors(&self) -> impl Iterator<Item = &Report> {
        self.reports.iter().filter(|report| report.severity == Severity::Error)
    }

    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }

    /// Where a source is on disk, unless it is a text or the library's.
    pub fn path_of(&self, file: FileId) -> Option<&Path> {
        self.program.host.loaded.iter().find(|it| it.id == file).map(|it| &*it.path)
    }
}

/// Loads several inputs as one program.
pub fn load(inputs: &[Input], options: impl Into<Options>) -> Loaded {
    load_pinned(inputs.to_vec(), options.into(), &Pinned::default())
}

fn load_pinned(inputs: Vec<Input>, options: Options, pinned: &Pinned) -> Loaded {
    let recipe = Arc::new((inputs, options));
    let (inputs, options) = &*recipe;
    let named: Vec<_> = inputs.iter().filter_map(Input::path).collect();
    let read = |private: &[(Span, Functor)]| {
        let mut program = library();
        let host = &mut program.host;
        (host.disk, host.argv) = (Disk::new(&named, &options.allow_read), options.argv.clone());
        host.pinned = pinned.clone();
        host.consult = Some(consult::start);
        private.iter().for_each(|&(span, functor)| program.make_private(span, functor));
        let mut loader = Loader::new(program, Space::User, options.purpose);
        (loader.settings, loader.loaded.recipe) = (options.settings, recipe.clone());
        loader.jobs.extend(inputs.iter().cloned().map(files::Job::Input));
        while let Some((directive, timing)) = loader.advance() {
            loader.settle(&directive, timing);
        }
        loader
    };
    // Calls are bound as they are read, so names that turn out to collide need a second reading.
    let loader = read(&[]);
    let whole = |(file, functor)| (Span { file, start: 0, end: u32::MAX }, functor);
    let mut private: Vec<_> = loader.names.collisions().into_iter().map(whole).collect();
    private.extend(plunit::local_names(&loader.loaded));
    if private.is_empty() {
        return loader.finish();
    }
    drop(loader);
    read(&private).finish()
}

/// What takes the place of a program while a machine or a loader has it.
fn stand_in() -> Program {
    Program::empty(Declarations::new(|_| false))
}

struct Loader {
    loaded: Loaded,
    /// Holds the clause being read, and the declarations that wait for the end.
    heap: Heap,
    space: Space,
    purpose: Purpose,
    /// The limits.
    settings: Settings,
    /// The files being read, innermost last.
    open: Vec<files::OpenFile>,
    /// What is to be done once no file is open.
    jobs: VecDeque<files::Job>,
    /// How much text was read.
    text_bytes: usize,
    /// The memory limit was reached, so nothing more is read.
    is_full: bool,
    /// The streams of the directives that were run.
    io: Option<Io>,
    /// Only in a load during a run.
    redefined: Option<consult::Redefined>,
    imports: Vec<imports::Import>,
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
            recipe: Arc::new((Vec::new(), purpose.into())),
        };
        let (heap, open, jobs, types, signatures, meta_predicates, single_sided) =
            Default::default();
        Loader {
            loaded,
            heap,
            space,
            purpose,
            open,
            jobs,
            text_bytes: 0,
            is_full: false,
            io: None,
            redefined: None,
            imports: Vec::new(),
            types,
            signatures,
            meta_predicates,
            single_sided,
            names: privacy::Names::default(),
            ran_away: false,
            settings: Settings::default(),
            unit: None,
        }
    }

    /// Does what has to wait until all clauses are known.
    fn settle_definitions(&mut self) {
        self.close_single_sided();
        self.settle_imports();
        self.declare_types();
    }

    fn finish(mut self) -> Loaded {
        self.supply_main();
        self.settle_definitions();
        self.note_run_time_loads();
        self.loaded.paths =
            std::mem::take(&mut self.loaded.program.host.watched).into_iter().collect();
        self.loaded.program.share();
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
        self.report(
            Report::new(Severity::Error, ReportKind::LoadError, message).at(self.span(origin), ""),
        );
    }

    fn warn(&mut self, kind: ReportKind, origin: Origin, message: impl Into<String>) {
        self.report(Report::new(Severity::Warning, kind, message).at(self.span(origin), ""));
    }
}
