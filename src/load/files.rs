//! Finding and reading files, each clause in turn.

use std::fs::File;
use std::io::{self, Read as _};
use std::path::{Path, PathBuf};

use super::Loader;
use super::directives::Condition;
use crate::program::Space;
use crate::report::{Report, Severity};
use crate::syntax::{Reader, decode, with_line_feeds};
use crate::term::{Origin, Place, Term};

const MAX_FILE_BYTES: u64 = 128 << 20;
const MAX_NESTED_FILES: usize = 64;
/// After this many, what is left of a file is probably no Prolog.
const MAX_SYNTAX_ERRORS: usize = 100;

/// Where a program's text comes from.
#[derive(Clone, PartialEq, Debug)]
pub enum Input {
    File(PathBuf),
    Text { name: String, text: String },
}

pub(super) struct OpenFile {
    path: Option<PathBuf>,
    pub conditions: Vec<Condition>,
    pub is_module: bool,
}

fn read_file(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| match error.kind() {
        _ if path.is_dir() => "it is a folder".to_string(),
        io::ErrorKind::NotFound => "there is no such file".to_string(),
        _ => error.to_string(),
    })?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(format!("it is over the limit of {} MB for a file", MAX_FILE_BYTES >> 20));
    }
    decode(&bytes).map_err(|error| error.to_string())
}

/// The path itself, or with `.pl` added if only that exists.
fn with_extension(path: &Path) -> PathBuf {
    let mut extended = path.as_os_str().to_owned();
    extended.push(".pl");
    if !path.is_file() && Path::new(&extended).is_file() { extended.into() } else { path.into() }
}

impl Loader {
    pub(super) fn load_input(&mut self, input: &Input) {
        match input {
            Input::File(path) => self.load_path(&with_extension(path), None, true),
            Input::Text { name, text } => {
                let text = with_line_feeds(text);
                self.load_text(name, text, None);
            }
        }
    }

    /// Loads the file that a directive names, relative to the file that the directive is in.
    pub(super) fn load_named(&mut self, name: &str, named_at: Term, once: bool) {
        let folder = self.open.last().and_then(|file| file.path.as_deref()?.parent());
        let path = with_extension(&folder.unwrap_or(Path::new("")).join(name));
        let canonical = path.canonicalize().ok();
        let reading = |file: &OpenFile| file.path.as_ref().and_then(|p| p.canonicalize().ok());
        if !once && canonical.is_some() && self.open.iter().any(|file| reading(file) == canonical) {
            self.error(named_at.origin(), format!("{} includes itself", path.display()));
        } else if self.open.len() >= MAX_NESTED_FILES {
            let message = format!("files may load one another at most {MAX_NESTED_FILES} deep");
            self.error(named_at.origin(), message);
        } else if canonical.is_some() && !path.is_file() {
            self.error(named_at.origin(), format!("{} is no regular file", path.display()));
        } else {
            self.load_path(&path, Some(named_at.origin()), once);
        }
    }

    fn load_path(&mut self, path: &Path, named_at: Option<Origin>, once: bool) {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.into());
        if once && self.seen.contains(&canonical) {
            return;
        }
        self.loaded.paths.push(path.into());
        match read_file(path) {
            Ok(text) => {
                self.seen.push(canonical);
                self.load_text(&path.display().to_string(), text, Some(path.into()));
            }
            Err(reason) => {
                let message = format!("cannot read {}: {reason}", path.display());
                let report = Report::new(Severity::Error, "unreadable_file", message);
                self.loaded.lacking.push(path.display().to_string());
                self.report(report.at(named_at.and_then(|origin| self.span(origin)), ""));
            }
        }
    }

    pub(super) fn load_text(&mut self, name: &str, text: String, path: Option<PathBuf>) {
        let place = if self.space == Space::Library { Place::Library } else { Place::Program };
        let id = self.loaded.program.sources.add(name, text, place);
        let mut reader = Reader::new(&self.loaded.program.sources, id);
        let double_quotes = self.loaded.program.syntax.double_quotes;
        self.open.push(OpenFile { path, conditions: Vec::new(), is_module: false });
        let mut errors = 0;
        while errors < MAX_SYNTAX_ERRORS {
            let (mark, waiting) = (self.heap.mark(), self.waiting_declarations());
            let (start, reported) = (reader.position(), self.loaded.reports.len());
            let program = &mut self.loaded.program;
            match reader.next(&mut self.heap, &mut program.sources, &program.syntax) {
                None => break,
                Some(Ok(read)) if self.text(read.term) == "end_of_file" => break,
                Some(Ok(read)) => self.take(read),
                Some(Err(_)) if self.is_skipping() => {}
                Some(Err(error)) => {
                    errors += 1;
                    self.report(error.into());
                }
            }
            let in_this_file = |report: &Report| report.span().is_some_and(|span| span.file == id);
            let mut reports = self.loaded.reports[reported..].iter();
            if reports.any(|report| report.severity == Severity::Error && in_this_file(report)) {
                let file = self.loaded.program.sources.file(id).clone();
                self.note_damage(&file.text[start..reader.position()]);
            }
            if self.waiting_declarations() == waiting {
                self.heap.rollback_to(mark);
            }
        }
        if errors == MAX_SYNTAX_ERRORS {
            let message = format!("the rest of {name} is not read, after {errors} syntax errors");
            let last = self.loaded.reports.last().and_then(Report::span);
            self.report(Report::new(Severity::Error, "load_error", message).at(last, ""));
            self.loaded.lacking.push(name.into());
        }
        if let Some(unclosed) = self.open.pop().and_then(|mut file| file.conditions.pop()) {
            self.error(unclosed.origin, "this `:- if` has no `:- endif`");
        }
        // The flag of a file that was asked for lasts, since the query is read as part of it.
        if !self.open.is_empty() {
            self.loaded.program.syntax.double_quotes = double_quotes;
        }
    }

    fn waiting_declarations(&self) -> usize {
        self.types.len() + self.signatures.len() + self.meta_predicates.len()
    }
}
