//! From files to a program: finding and reading files, expanding terms, obeying directives, and
//! the library.

mod clauses;
mod conditions;
mod consult;
mod corrections;
mod definitions;
mod directive_goals;
mod directives;
mod edited;
mod effects;
mod examples;
mod expansion;
mod files;
mod first_load;
mod gaps;
mod jobs;
mod library;
mod library_imports;
mod modules;
mod offers;
mod plunit;
mod reading;
mod search;
mod signatures;
mod static_changes;
mod swap;
mod tables;
mod test_options;
#[cfg(test)]
mod tests;
mod unread_names;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use crate::program::host::is_prolog_file;
pub use effects::changed_by;
pub use examples::{EXAMPLES, Example};
pub use files::Input;
pub use gaps::{Gap, GapExtent};
pub use library::library;
pub use library_imports::is_provided;
pub use plunit::{Case, Exclusion, Goals, Test, Unit};
pub use static_changes::static_change;
pub use swap::Swap;
pub use test_options::OccursCheck;

use self::consult::Caller;
use crate::engine::Settings;
use crate::program::host::{Disk, Pinned};
use crate::program::{ModuleId, PredId, Program};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Atom, FileId, Functor, Heap, Origin, Span, Term};
use crate::types::{Declarations, Mode};

/// What the program is loaded for.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Purpose {
    /// The directives that change the program are run, and the others are offered as queries.
    Run,
    /// Every directive is run, so the program is the one that SWI-Prolog would have.
    Test,
    /// Only what decides how the text is read takes effect.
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
    /// The aliases of `-p`, each with a folder.
    pub search_paths: Vec<(String, PathBuf)>,
    /// The flag `argv`.
    pub argv: Vec<String>,
    /// Texts that are loaded in place of the files at these paths, which need not exist.
    pub embedded: Vec<(PathBuf, Arc<str>)>,
    /// If set, only these files and folders may be read or loaded, besides what the user allows.
    pub confined_to: Option<Vec<PathBuf>>,
}

impl From<Purpose> for Options {
    fn from(purpose: Purpose) -> Options {
        Options {
            purpose,
            settings: Settings::default(),
            allow_read: Vec::new(),
            search_paths: Vec::new(),
            argv: Vec::new(),
            embedded: Vec::new(),
            confined_to: None,
        }
    }
}

/// A query that the source suggests: a `?-` line, a directive that was not run, or a test.
#[derive(Clone, PartialEq, Debug)]
pub struct Offer {
    pub goal: String,
    /// Where it is from, in a word or two.
    pub source: String,
    pub span: Span,
    module: ModuleId,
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
    /// a file that could not be read, a term that could not be expanded.
    pub lacking: Vec<String>,
    /// What tsld has left out, where SWI-Prolog may load it.
    pub gaps: Vec<Gap>,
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
    fn new(program: Program, purpose: Purpose) -> Loaded {
        Loaded {
            program,
            reports: Vec::new(),
            offers: Vec::new(),
            paths: Vec::new(),
            discontiguous: FxHashSet::default(),
            imported: Vec::new(),
            lacking: Vec::new(),
            gaps: Vec::new(),
            damaged: FxHashSet::default(),
            lost_a_type: false,
            style_checks: Vec::new(),
            mode: None,
            units: Vec::new(),
            recipe: Arc::new((Vec::new(), purpose.into())),
        }
    }

    /// Adds what a load that one of the directives started has found out.
    fn absorb(&mut self, nested: Loaded) {
        self.reports.extend(nested.reports);
        self.offers.extend(nested.offers);
        self.discontiguous.extend(nested.discontiguous);
        self.imported.extend(nested.imported);
        self.lacking.extend(nested.lacking);
        self.gaps.extend(nested.gaps);
        self.damaged.extend(nested.damaged);
        self.lost_a_type |= nested.lost_a_type;
        self.style_checks.extend(nested.style_checks);
        self.units.extend(nested.units);
    }

    /// The limits that it was loaded under.
    pub fn settings(&self) -> Settings {
        self.recipe.1.settings
    }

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
    load_pinned(inputs.to_vec(), options.into(), Pinned::default())
}

fn load_pinned(inputs: Vec<Input>, options: Options, pinned: Pinned) -> Loaded {
    let named: Vec<_> = inputs.iter().filter_map(Input::path).collect();
    let mut program = library();
    let host = &mut program.host;
    host.earlier_atom_bytes = Atom::table_bytes();
    host.disk = match &options.confined_to {
        None => Disk::new(&named, &options.allow_read),
        Some(own) => {
            let searched = options.search_paths.iter().map(|(_, folder)| folder);
            Disk::confined(own, options.allow_read.iter().chain(searched))
        }
    };
    host.argv.clone_from(&options.argv);
    (host.pinned, host.pack_libraries) = (pinned, host.disk.pack_libraries(&named));
    host.pack_libraries.retain(|it| options.confined_to.is_none() || !host.disk.is_outside(it));
    for (path, text) in &options.embedded {
        host.pinned.entry(host.disk.identity(path)).or_insert_with(|| text.clone());
    }
    host.search_paths =
        options.search_paths.iter().map(|(alias, dir)| (Atom::new(alias), dir.clone())).collect();
    let with_extensions = named.iter().flat_map(|path| files::with_extension(path));
    let named = with_extensions.map(|path| host.disk.identity(&path)).collect();

    let mut loader = Loader::new(program, options.purpose);
    (loader.settings, loader.named) = (options.settings, named);
    loader.jobs.extend(inputs.iter().cloned().map(jobs::Job::Input));
    loader.loaded.recipe = Arc::new((inputs, options));
    first_load::drive(&mut loader);
    loader.finish()
}

/// What takes the place of a program while a machine or a loader has it.
fn stand_in() -> Program {
    Program::empty(Declarations::new(|_| false))
}

struct Loader {
    loaded: Loaded,
    /// Holds the term being taken, and the declarations that wait for the end.
    heap: Heap,
    purpose: Purpose,
    caller: Caller,
    /// The limits.
    settings: Settings,
    /// The identities of the files that the user named.
    named: Vec<PathBuf>,
    /// The file whose directive started this load.
    named_in: Option<PathBuf>,
    /// The files being read, innermost last.
    open: Vec<files::OpenFile>,
    /// What is to be done once no file is open.
    jobs: VecDeque<jobs::Job>,
    /// How much text was read.
    text_bytes: usize,
    /// The memory limit was reached, so nothing more is read.
    is_full: bool,
    /// An expansion reached a limit. No more are tried, since each might take as long.
    expansion_ran_away: bool,
    exports: Vec<modules::Export>,
    missing_imports: Vec<library_imports::MissingImport>,
    types: Vec<Term>,
    signatures: Vec<(ModuleId, Term)>,
    /// The predicates that are written with `=>`.
    single_sided: Vec<PredId>,
}

impl Loader {
    fn new(program: Program, purpose: Purpose) -> Loader {
        Loader {
            loaded: Loaded::new(program, purpose),
            heap: Heap::default(),
            purpose,
            caller: Caller::User,
            settings: Settings::default(),
            named: Vec::new(),
            named_in: None,
            open: Vec::new(),
            jobs: VecDeque::new(),
            text_bytes: 0,
            is_full: false,
            expansion_ran_away: false,
            exports: Vec::new(),
            missing_imports: Vec::new(),
            types: Vec::new(),
            signatures: Vec::new(),
            single_sided: Vec::new(),
        }
    }

    /// Does what has to wait until all clauses are known.
    fn finish_definitions(&mut self) {
        self.close_single_sided();
        self.define_missing_imports();
        self.check_exports();
        self.declare_types();
        self.exempt_goals();
        crate::infer::prepare(&mut self.loaded.program);
    }

    fn finish(mut self) -> Loaded {
        self.finish_definitions();
        self.qualify_offers();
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
