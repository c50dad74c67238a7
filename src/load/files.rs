//! Finding and opening files, and the order in which their terms, imports and directives are taken.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::Loader;
use super::conditions::Condition;
use super::running::Timing;
use crate::program::host::{Directive, FileError, LoadedFile};
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::{DoubleQuotes, Reader, decode_source, with_line_feeds};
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

/// What a file that was loaded before does when it is named again.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum Repeat {
    Skip,
    /// Its clauses are added again, as `include/1` has it.
    Include,
    /// Its clauses take the place of those from before.
    Replace,
}

/// What is to be done before the next term is read.
pub(super) enum Job {
    Input(Input),
    /// A file by the name that a directive gives it, at some origin.
    Named(String, Origin, Repeat),
    Found(PathBuf, Repeat),
    Goal(Directive, Timing),
}

pub(super) struct OpenFile {
    pub id: FileId,
    pub reader: Reader,
    path: Option<PathBuf>,
    pub conditions: Vec<Condition>,
    pub is_module: bool,
    pub syntax_errors: usize,
    /// Prolog passes over the text before this byte, for a syntax error in front of it.
    pub lost_until: usize,
    /// What `"` and `` ` `` meant before it.
    quotes: [DoubleQuotes; 2],
    jobs: VecDeque<Job>,
    /// The goals of `initialization/1`, which wait for its end.
    at_end: Vec<Job>,
    is_included: bool,
}

/// The path itself, and with each extension that it may have been named without.
fn with_extension(path: &Path) -> [PathBuf; 3] {
    ["", ".pl", ".prolog"].map(|extension| {
        let mut extended = path.as_os_str().to_owned();
        extended.push(extension);
        extended.into()
    })
}

impl Loader {
    pub(super) fn jobs(&mut self) -> &mut VecDeque<Job> {
        self.open.last_mut().map_or(&mut self.jobs, |file| &mut file.jobs)
    }

    /// Leaves the jobs that `schedule` gives for the end of the file.
    pub(super) fn after_file(&mut self, schedule: impl FnOnce(&mut Loader)) {
        let earlier = self.jobs().len();
        schedule(self);
        if let Some(file) = self.open.last_mut() {
            file.at_end.extend(file.jobs.drain(earlier..));
        }
    }

    /// The file whose terms are being read, if it is on disk.
    pub(super) fn current_path(&self) -> Option<PathBuf> {
        self.open.last()?.path.clone()
    }

    /// Reads on, up to a goal that a directive gives or to the end of all files.
    pub(super) fn advance(&mut self) -> Option<(Directive, Timing)> {
        loop {
            match self.jobs().pop_front() {
                Some(Job::Goal(directive, timing)) => return Some((directive, timing)),
                Some(Job::Input(Input::File(path))) => self.open_input(&path),
                Some(Job::Input(Input::Text { name, text })) => {
                    self.open_text(&name, with_line_feeds(&text), None);
                }
                Some(Job::Named(name, origin, repeat)) => self.open_named(&name, origin, repeat),
                Some(Job::Found(path, repeat)) => self.open_path(&path, None, repeat),
                None if self.open.is_empty() => return None,
                None if self.read_term() => {}
                None => self.close_file(),
            }
        }
    }

    fn open_input(&mut self, path: &Path) {
        let paths = with_extension(path);
        let found = paths.iter().find(|path| path.is_file());
        if found.is_none() && !path.exists() {
            self.loaded.program.host.watched.extend(paths.clone());
        }
        self.open_path(found.map_or(path, |found| found), None, Repeat::Skip);
    }

    /// Opens the file that a directive names, relative to the file that the directive is in.
    fn open_named(&mut self, name: &str, origin: Origin, repeat: Repeat) {
        let from = self.current_path();
        let host = &mut self.loaded.program.host;
        let path = match host.find_source(name, from.as_deref()) {
            Ok(path) => path,
            Err(error) => {
                let folder = from.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
                return self.unreadable(&folder.join(name), Some(origin), &error.to_string());
            }
        };
        if repeat == Repeat::Include && self.is_reading(&path) {
            self.error(origin, format!("{} includes itself", path.display()));
        } else if self.open.len() >= MAX_NESTED_FILES {
            self.error(
                origin,
                format!("files may load one another at most {MAX_NESTED_FILES} deep"),
            );
        } else {
            self.open_path(&path, Some(origin), repeat);
        }
    }

    fn is_reading(&self, path: &Path) -> bool {
        let disk = &self.loaded.program.host.disk;
        let mut reading = self.open.iter().filter_map(|file| file.path.as_deref());
        reading.any(|open| disk.identity(open) == disk.identity(path))
    }

    fn open_path(&mut self, path: &Path, named_at: Option<Origin>, repeat: Repeat) {
        let host = &self.loaded.program.host;
        let identity = host.disk.identity(path);
        let before = host.loaded.iter().filter(|file| file.identity == identity);
        let before: Vec<_> = before.map(|file| file.id).collect();
        let needless = repeat == Repeat::Skip || repeat == Repeat::Replace && self.is_reading(path);
        if self.is_full || needless && !before.is_empty() {
            return;
        }
        self.loaded.program.host.watched.insert(path.into());
        let is_input = named_at.is_none() && self.redefined.is_none();
        let (text, assumed) = match self.read_file(path, &identity, is_input) {
            Ok(read) => read,
            Err(reason) => return self.unreadable(path, named_at, &reason),
        };
        if repeat == Repeat::Replace {
            self.forget_files(&before);
        }
        let id = self.open_text(&path.display().to_string(), text, Some(path.into()));
        self.loaded.program.host.loaded.push(LoadedFile { id, path: path.into(), identity });
        if let Some(file) = self.open.last_mut() {
            file.is_included = repeat == Repeat::Include;
        }
        if let Some((at, message)) = assumed {
            let rest = &self.loaded.program.sources.file(id).text[at..];
            let end = at + rest.chars().next().map_or(0, char::len_utf8);
            let help = "if this looks wrong, save the file as UTF-8";
            let span = Span { file: id, start: at as u32, end: end as u32 };
            self.report(
                Report::new(Severity::Note, ReportKind::Encoding, message).at(span, "").help(help),
            );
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

    fn unreadable(&mut self, path: &Path, named_at: Option<Origin>, reason: &str) {
        let message = format!("cannot read {}: {reason}", path.display());
        let report = Report::new(Severity::Error, ReportKind::UnreadableFile, message);
        self.loaded.lacking.push(path.display().to_string());
        self.report(report.at(named_at.and_then(|origin| self.span(origin)), ""));
    }

    fn open_text(&mut self, name: &str, text: String, path: Option<PathBuf>) -> FileId {
        self.text_bytes += text.len();
        let program = &mut self.loaded.program;
        let id = program.sources.add(name, text, Place::Program);
        self.open.push(OpenFile {
            id,
            reader: Reader::new(&program.sources, id),
            path,
            conditions: Vec::new(),
            is_module: false,
            syntax_errors: 0,
            lost_until: 0,
            quotes: [program.syntax.double_quotes, program.syntax.back_quotes],
            jobs: VecDeque::new(),
            at_end: Vec::new(),
            is_included: false,
        });
        self.read_mode_comment(id);
        id
    }

    fn close_file(&mut self) {
        let Some(file) = self.open.last_mut() else { return };
        if !file.at_end.is_empty() && !file.is_included {
            file.reader.skip_rest();
            return file.jobs.extend(file.at_end.drain(..));
        }
        let Some(mut file) = self.open.pop() else { return };
        if let Some(unclosed) = file.conditions.pop().filter(|_| !self.is_full) {
            self.error(unclosed.origin, "this `:- if` has no `:- endif`");
        }
        if let Some(outer) = self.open.last_mut() {
            outer.at_end.append(&mut file.at_end);
        }
        // The flags of a file that was asked for last, since the query is read as part of it.
        if !self.open.is_empty() || self.redefined.is_some() {
            let syntax = &mut self.loaded.program.syntax;
            [syntax.double_quotes, syntax.back_quotes] = file.quotes;
        }
    }
}
