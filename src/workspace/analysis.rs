//! One program at one moment. Each result is computed when it is first asked for, and then kept.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::index::FileIndex;
use crate::analysis::check::{Checked, check, check_without_fixes};
use crate::engine::Settings;
use crate::load::{Input, Loaded, Options, Purpose, load};
use crate::program::Program;
use crate::term::{FileId, SourceFile, Span};
use crate::types::Mode;

/// A range of bytes in a file, with the text that it refers to.
#[derive(Clone, Debug)]
pub struct Location {
    pub path: PathBuf,
    pub source: Arc<SourceFile>,
    pub range: Range<usize>,
}

impl Location {
    /// `None` for a span in the library or in a query.
    pub(super) fn of(loaded: &Loaded, span: Span) -> Option<Location> {
        let path = loaded.path_of(span.file)?.into();
        let source = loaded.program.sources.file(span.file).clone();
        Some(Location { path, source, range: span.range() })
    }

    pub fn line(&self) -> usize {
        self.source.line_of(self.range.start as u32)
    }

    pub(super) fn key(&self) -> (&Path, usize) {
        (&self.path, self.range.start)
    }
}

pub struct Analysis {
    pub(super) inputs: Vec<Input>,
    options: Options,
    /// The mode that the user gave, which overrides the program's own.
    mode: Option<Mode>,
    loaded: OnceLock<Arc<Loaded>>,
    found: OnceLock<Checked>,
    checked: OnceLock<Checked>,
    /// By `FileId`.
    indexes: OnceLock<Vec<OnceLock<FileIndex>>>,
}

impl Analysis {
    /// Nothing is read yet.
    pub fn new(inputs: Vec<Input>, options: Options, mode: Option<Mode>) -> Analysis {
        let (loaded, found, checked, indexes) = Default::default();
        Analysis { inputs, options, mode, loaded, found, checked, indexes }
    }

    /// The program as `check` loads it.
    pub fn loaded(&self) -> &Arc<Loaded> {
        self.loaded.get_or_init(|| Arc::new(self.load_for(Purpose::Check)))
    }

    pub(super) fn load_for(&self, purpose: Purpose) -> Loaded {
        load(&self.inputs, Options { purpose, ..self.options.clone() })
    }

    pub(super) fn program(&self) -> &Program {
        &self.loaded().program
    }

    /// The settings, in the mode `default` if neither the user nor the program names one.
    pub(super) fn settings(&self, default: Mode) -> Settings {
        let mode = self.mode.or(self.loaded().mode).unwrap_or(default);
        Settings { mode, ..self.options.settings }
    }

    /// What `check` finds, before any fix is tried.
    pub(super) fn found(&self) -> &Checked {
        self.found
            .get_or_init(|| check_without_fixes(self.loaded(), self.settings(Mode::default())))
    }

    /// What `check` finds, with its fixes tried.
    pub fn checked(&self) -> &Checked {
        self.checked.get_or_init(|| check(self.loaded(), self.settings(Mode::default())))
    }

    pub(super) fn file(&self, path: &Path) -> Option<FileId> {
        self.program().host.loaded_file(path).map(|file| file.id)
    }

    pub(super) fn index(&self, file: FileId) -> &FileIndex {
        let program = self.program();
        let empty = || program.sources.files().map(|_| OnceLock::new()).collect();
        self.indexes.get_or_init(empty)[file.0 as usize]
            .get_or_init(|| FileIndex::new(program, file))
    }

    pub(super) fn location(&self, span: Span) -> Option<Location> {
        Location::of(self.loaded(), span)
    }
}
