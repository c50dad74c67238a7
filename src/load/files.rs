//! Opening and closing source files.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Loader;
use super::conditions::Condition;
use super::consult::Caller;
use super::expansion::MARKERS;
use super::jobs::Job;
use super::plunit::OpenUnit;
use crate::program::host::{FileError, LoadedFile, Repeat, Request, Source};
use crate::program::{ModuleId, PredId};
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::{Reader, decode_source, with_line_feeds};
use crate::term::{FileId, Origin, Place, Span};

const MAX_NESTED_FILES: usize = 64;

/// Where a program's text comes from.
#[derive(Clone, PartialEq, Debug)]
pub enum Input {
    File(PathBuf),
    Text { name: String, text: String },
}

impl Input {
    pub(super) fn path(&self) -> Option<&Path> {
        match self {
            Input::File(path) => Some(path),
            Input::Text { .. } => None,
        }
    }
}

/// How far a file has got.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Stage {
    Reading,
    /// What `end_of_file` expands to is being loaded.
    Ending,
    /// Its `initialization/1` goals are being run.
    Initializing,
}

pub(super) struct OpenFile {
    pub id: FileId,
    pub reader: Reader,
    pub path: Option<PathBuf>,
    pub request: Request,
    /// The module that it declares.
    pub module: Option<ModuleId>,
    /// It was asked for as a module, and no term has shown yet whether it is one.
    pub awaits_header: bool,
    pub conditions: Vec<Condition>,
    pub units: Vec<OpenUnit>,
    /// The predicates that it has given a clause, and those that it has declared dynamic.
    pub defined: FxHashSet<PredId>,
    pub declared_dynamic: FxHashSet<PredId>,
    pub last_term: Span,
    pub syntax_errors: usize,
    /// Prolog skips the text before this byte, because of a syntax error in front of it.
    pub lost_until: usize,
    pub jobs: VecDeque<Job>,
    /// The goals of `initialization/1`, which wait for its end.
    pub at_end: Vec<Job>,
    /// The module that was being loaded before it.
    outer_module: ModuleId,
    stage: Stage,
}

impl OpenFile {
    pub fn is_unfinished(&self) -> bool {
        self.stage != Stage::Initializing
    }

    fn is_included(&self) -> bool {
        self.request.repeat == Repeat::Include
    }
}

/// The path itself, and with each extension that it may have been named without.
pub(super) fn with_extension(path: &Path) -> [PathBuf; 3] {
    ["", ".pl", ".prolog"].map(|extension| {
        let mut extended = path.as_os_str().to_owned();
        extended.push(extension);
        extended.into()
    })
}

impl Loader {
    /// The innermost open file that is not merely included in another.
    pub(super) fn source_file(&self) -> Option<&OpenFile> {
        self.open.iter().rfind(|file| !file.is_included())
    }

    pub(super) fn source_file_mut(&mut self) -> Option<&mut OpenFile> {
        self.open.iter_mut().rfind(|file| !file.is_included())
    }

    pub(super) fn open_input(&mut self, input: Input) {
        let request =
            |path: &Path, into| Request::new(Source::Found(path.into()), into, Origin::NONE);
        let named = match input {
            Input::File(path) => path,
            Input::Text { name, text } => {
                let request = request(Path::new(&name), ModuleId::USER);
                self.open_text(&name, with_line_feeds(&text), None, request);
                return;
            }
        };
        let paths = with_extension(&named);
        let found = paths.iter().find(|path| path.is_file());
        if found.is_none() && !named.exists() {
            self.loaded.program.host.watched.extend(paths.clone());
        }
        let (disk, typed) = (&self.loaded.program.host.disk, found.unwrap_or(&named));
        // After a link, `..` may lead elsewhere than it seems to.
        let is_same = |tidy: &PathBuf| tidy.canonicalize().ok() == typed.canonicalize().ok();
        let path = &Some(disk.normalised(typed))
            .filter(|it| typed.is_relative() && typed.is_file() && is_same(it))
            .unwrap_or(typed.clone());
        self.open_path(path, request(path, self.module_under_test(path)), true);
    }

    /// As with `load_test_files/1`, `x.plt` is loaded into the module of `x.pl`.
    fn module_under_test(&self, path: &Path) -> ModuleId {
        let stem = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".plt"));
        let tested =
            stem.map(|it| path.with_file_name(format!("{}.pl", it.trim_end_matches("_tests"))));
        let tested = tested.and_then(|tested| self.loaded.program.host.loaded_file(&tested));
        tested.and_then(|file| file.declares).unwrap_or(ModuleId::USER)
    }

    /// Opens a file that a directive or a goal asks for.
    pub(super) fn open_request(&mut self, path: &Path, request: Request) {
        let path = &self.loaded.program.host.disk.normalised(path);
        let cycle = self.cycle_to(path);
        match (request.repeat, cycle) {
            (Repeat::Include, Some(cycle)) => {
                self.error(request.origin, format!("{} includes itself{cycle}", path.display()));
            }
            (Repeat::Replace, Some(cycle)) => {
                let message = format!("{} loads itself{cycle}", path.display());
                let report = Report::new(Severity::Warning, ReportKind::Import, message);
                let report = report.at(self.span(request.origin), "it is not loaded again");
                self.report(
                    report.help("SWI-Prolog loops here; `ensure_loaded/1` loads a file once"),
                );
            }
            _ if self.open.len() >= MAX_NESTED_FILES => {
                let message = format!("files may load one another at most {MAX_NESTED_FILES} deep");
                self.error(request.origin, message);
            }
            _ => self.open_path(path, request, false),
        }
    }

    /// If a file is being read: the files that it has loaded on the way here, as words.
    fn cycle_to(&self, path: &Path) -> Option<String> {
        let disk = &self.loaded.program.host.disk;
        let (identity, open) = (disk.identity(path), self.open.iter());
        let paths: Vec<_> = open.filter_map(|file| file.path.as_deref()).collect();
        let at = paths.iter().position(|open| disk.identity(open) == identity)?;
        let between: Vec<_> = paths[at + 1..].iter().map(|it| it.display().to_string()).collect();
        Some(if between.is_empty() {
            String::new()
        } else {
            format!(", through {}", between.join(", "))
        })
    }

    fn open_path(&mut self, path: &Path, request: Request, is_input: bool) {
        let host = &self.loaded.program.host;
        let earlier = host.loaded_file(path).filter(|_| request.repeat != Repeat::Include).cloned();
        // Before a query runs, only a file that the program has written can have changed.
        let may_differ = self.caller == Caller::Run || host.disk.in_memory(path).is_some();
        if self.is_full {
            return;
        } else if let Some(earlier) = &earlier
            && !(request.repeat == Repeat::Replace && may_differ)
        {
            return self.import_loaded(earlier, &request);
        }
        let identity = host.disk.identity(path);
        self.loaded.program.host.watched.insert(path.into());
        let (text, assumed) = match self.read_file(path, &identity, is_input) {
            Ok(read) => read,
            Err(reason) => return self.unreadable(path, request.origin, &reason),
        };
        earlier.inspect(|earlier| self.unload(earlier.id));
        let into = request.into;
        let id = self.open_text(&path.display().to_string(), text, Some(path.into()), request);
        let source = self.source_file().map_or(id, |file| file.id);
        let file = LoadedFile { id, path: path.into(), identity, source, into, declares: None };
        self.loaded.program.host.loaded.push(file);
        if let Some((at, message)) = assumed {
            let rest = &self.loaded.program.sources.file(id).text[at..];
            let end = at + rest.chars().next().map_or(0, char::len_utf8);
            let span = Span { file: id, start: at as u32, end: end as u32 };
            let report = Report::new(Severity::Note, ReportKind::Encoding, message).at(span, "");
            self.report(report.help("if this looks wrong, save the file as UTF-8"));
        }
    }

    /// A file's text, and if its encoding is a guess, where that shows and what it is.
    fn read_file(
        &self,
        path: &Path,
        identity: &Path,
        is_input: bool,
    ) -> Result<(String, Option<(usize, String)>), String> {
        let host = &self.loaded.program.host;
        if let Some(text) =
            host.pinned.get(identity).filter(|_| host.disk.in_memory(path).is_none())
        {
            return Ok((text.to_string(), None));
        }
        let bytes = match is_input {
            true => host.disk.read_named(path, self.room()),
            false => host.disk.read_source(path, self.room()),
        };
        let bytes = bytes.map_err(|error: FileError| error.to_string())?;
        let decoded = decode_source(&bytes).map_err(|error| error.to_string())?;
        let assumed = decoded.guessed_at.zip(decoded.assumption(&path.display().to_string()));
        Ok((decoded.text, assumed))
    }

    pub(super) fn unreadable(&mut self, path: &Path, named_at: Origin, reason: &str) {
        let message = format!("cannot read {}: {reason}", path.display());
        let report = Report::new(Severity::Error, ReportKind::UnreadableFile, message);
        self.loaded.lacking.push(path.display().to_string());
        self.report(report.at(self.span(named_at), ""));
    }

    fn open_text(
        &mut self,
        name: &str,
        text: String,
        path: Option<PathBuf>,
        request: Request,
    ) -> FileId {
        self.text_bytes += text.len();
        let program = &mut self.loaded.program;
        let id = program.sources.add(name, text, Place::Program);
        let start = Span { file: id, start: 0, end: 0 };
        let file = OpenFile {
            id,
            reader: Reader::new(&program.sources, id),
            path,
            module: None,
            awaits_header: request.must_be_module,
            conditions: Vec::new(),
            units: Vec::new(),
            defined: FxHashSet::default(),
            declared_dynamic: FxHashSet::default(),
            last_term: start,
            syntax_errors: 0,
            lost_until: 0,
            jobs: VecDeque::new(),
            at_end: Vec::new(),
            outer_module: std::mem::replace(&mut program.host.source_module, request.into),
            stage: Stage::Reading,
            request,
        };
        let is_included = file.is_included();
        self.open.push(file);
        self.read_mode_comment(id);
        if !is_included {
            self.expand_marker(MARKERS[0], start);
        }
        id
    }

    /// Takes the innermost file, which has no more terms, one stage further.
    pub(super) fn close_file(&mut self) {
        let Some(file) = self.open.last_mut() else { return };
        file.reader.skip_rest();
        if let Some(unclosed) = std::mem::take(&mut file.conditions).pop().filter(|_| !self.is_full)
        {
            return self.error(unclosed.origin, "this `:- if` has no `:- endif`");
        }
        match file.stage {
            Stage::Reading if !file.is_included() => {
                file.stage = Stage::Ending;
                let span = file.last_term;
                self.expand_marker(MARKERS[1], span);
            }
            Stage::Ending => {
                file.stage = Stage::Initializing;
                file.jobs.extend(file.at_end.drain(..));
                self.loaded.program.host.source_module = file.outer_module;
                if let Some(module) = file.module {
                    let request = file.request.clone();
                    self.import_module(module, &request);
                }
            }
            _ => {
                let at_end = std::mem::take(&mut file.at_end);
                self.open.pop();
                if let Some(outer) = self.open.last_mut() {
                    outer.at_end.extend(at_end);
                }
            }
        }
    }
}
