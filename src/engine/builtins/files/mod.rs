//! Streams and files. Writes stay in memory, and reads are limited to the paths that
//! `program::host` allows.

mod entries;
mod loading;
mod names;
mod opening;
mod properties;

use std::path::PathBuf;

pub use properties::position_term;

use super::Builtin;
use super::text::{Text, text};
use crate::engine::{Limit, Machine, Raised, Res};
use crate::program::host::{FileError, Kind};
use crate::report::{Report, ReportKind, Severity};
use crate::term::Term;

const WITH_OPTIONS: &str = "The same, with options.";

#[rustfmt::skip]
pub static TABLE: [Builtin; 26] = [
    Builtin::once("open(text, atom, atom)", "Opens a file to `read`, or in memory to `write`, `append` or `update`.", opening::open).effect().iso(),
    Builtin::once("open(text, atom, atom, any)", "The same, with `alias`, `type`, `encoding` and `eof_action`.", opening::open).effect().iso(),
    Builtin::once("open_string(text, atom)", "A stream that reads a text.", opening::open_string).effect(),
    Builtin::once("open_null_stream(atom)", "A stream that discards its output.", opening::open_null).effect(),
    Builtin::once("close(atom)", "Closes a stream.", opening::close).effect().iso(),
    Builtin::once("close(atom, any)", WITH_OPTIONS, opening::close).effect().iso(),
    Builtin::once("current_input(atom)", "The stream that input comes from.", |m, a| opening::current(m, a[0], m.io.streams.input)).effect().iso(),
    Builtin::once("current_output(atom)", "The stream that output goes to.", |m, a| opening::current(m, a[0], m.io.streams.output)).effect().iso(),
    Builtin::once("set_input(atom)", "Takes input from a stream.", opening::set_input).effect().iso(),
    Builtin::once("set_output(atom)", "Sends output to a stream.", opening::set_output).effect().iso(),
    Builtin::once("see(text)", "Takes input from a file, a stream or `user`.", |m, a| opening::switch(m, a[0], "read")).effect(),
    Builtin::once("seeing(atom)", "The stream that input comes from, or `user`.", |m, a| opening::switched(m, a[0], m.io.streams.input)).effect(),
    Builtin::once("seen", "Closes the input, and goes back to the one before.", opening::seen).effect(),
    Builtin::once("tell(text)", "Sends output to a file, a stream or `user`.", |m, a| opening::switch(m, a[0], "write")).effect(),
    Builtin::once("append(text)", "The same, appending to the file.", |m, a| opening::switch(m, a[0], "append")).effect(),
    Builtin::once("telling(atom)", "The stream that output goes to, or `user`.", |m, a| opening::switched(m, a[0], m.io.streams.output)).effect(),
    Builtin::once("told", "Closes the output, and goes back to the one before.", opening::told).effect(),
    Builtin::once("is_stream(any)", "The term is an open stream, or an alias of one.", |m, a| Ok(super::streams::stream(m, a[0]).is_ok())).effect(),
    Builtin::many("stream_property(atom, any)", "A property of an open stream, such as `alias(A)`, `position(P)` or `end_of_stream(E)`.", properties::stream_property).effect().iso(),
    Builtin::once("set_stream(atom, any)", "Sets `alias`, `encoding`, `type` or `eof_action`, and ignores other properties.", properties::set_stream).effect(),
    Builtin::once("set_stream_position(atom, any)", "Moves to a position that `stream_property/2` gave.", properties::set_position).effect().iso(),
    Builtin::once("seek(atom, int, atom, int)", "Moves to a byte offset from `bof`, `current` or `eof`.", properties::seek).effect(),
    Builtin::once("line_count(atom, int)", "The current line of a stream.", |m, a| properties::count(m, a, |at| at.line)).effect(),
    Builtin::once("line_position(atom, int)", "The current column of a stream.", |m, a| properties::count(m, a, |at| at.column)).effect(),
    Builtin::once("character_count(atom, int)", "The number of characters read or written so far.", |m, a| properties::count(m, a, |at| at.chars)).effect(),
    Builtin::once("byte_count(atom, int)", "The number of bytes read or written so far.", properties::byte_count).effect(),
];

#[rustfmt::skip]
pub static NAMES: [Builtin; 21] = [
    Builtin::once("exists_file(text)", "There is such a file.", |m, a| entries::exists(m, a[0], Kind::File)).effect(),
    Builtin::once("exists_directory(text)", "There is such a folder.", |m, a| entries::exists(m, a[0], Kind::Folder)).effect(),
    Builtin::once("access_file(text, atom)", "A file allows an access mode: `read`, `write`, `append` or `exist`.", entries::access).effect(),
    Builtin::once("size_file(text, int)", "The size of a file in bytes.", entries::size).effect(),
    Builtin::once("time_file(text, float)", "When a file was last changed.", entries::time).effect(),
    Builtin::once("same_file(text, text)", "Two names refer to the same file.", entries::same).effect(),
    Builtin::once("directory_files(text, list(atom))", "The names in a folder, without the hidden ones.", entries::list).effect(),
    Builtin::once("expand_file_name(text, list(atom))", "The paths that match a pattern with `*`, `?`, `[]` or `{}`.", entries::expand).effect(),
    Builtin::once("delete_file(text)", "Removes a file, in memory.", |m, a| entries::delete(m, a[0], Kind::File)).effect(),
    Builtin::once("delete_directory(text)", "Removes an empty folder, in memory.", |m, a| entries::delete(m, a[0], Kind::Folder)).effect(),
    Builtin::once("make_directory(text)", "Makes a folder, in memory.", entries::make_folder).effect(),
    Builtin::once("copy_file(text, text)", "Copies a file, in memory.", entries::copy).effect(),
    Builtin::once("rename_file(text, text)", "Renames a file, in memory.", entries::rename).effect(),
    Builtin::once("tmp_file(text, atom)", "A new name for a temporary file.", entries::temporary).effect(),
    Builtin::once("working_directory(text, text)", "Gives the working folder, and changes it to another.", entries::working_folder).effect(),
    Builtin::once("absolute_name_(text, atom)", "A name from the root, without `.` and `..`.", entries::absolute).effect(),
    Builtin::once("file_base_name(text, text)", "The last part of a path.", names::base_name),
    Builtin::once("file_directory_name(text, text)", "A path without its last part.", names::directory_name),
    Builtin::once("file_name_extension(text, text, text)", "Adds an extension to a name, or takes it off.", names::extension),
    Builtin::once("is_absolute_file_name(any)", "A path starts at the root.", |m, a| Ok(text(m, a[0]).is_ok_and(|name| name.starts_with('/')))),
    Builtin::once("wildcard_match(text, text)", "A text matches a pattern with `*`, `?`, `[]` or `{}`.", names::wildcard_match),
];

#[rustfmt::skip]
pub static LOADING: [Builtin; 19] = [
    Builtin::once("consult(any)", "Loads files, in place of what they defined before.", |m, a| loading::load(m, "consult", a)).effect(),
    Builtin::once("[|](any, any)", "`[File]` is `consult(File)`.", |m, a| loading::load(m, "[|]", a)).effect(),
    Builtin::once("reconsult(any)", "Like `consult/1`.", |m, a| loading::load(m, "reconsult", a)).effect(),
    Builtin::once("load_files(any)", "Like `consult/1`.", |m, a| loading::load(m, "load_files", a)).effect(),
    Builtin::once("load_files(any, any)", "The same, with the options `if`, `imports`, `reexport` and `must_be_module`.", |m, a| loading::load(m, "load_files", a)).effect(),
    Builtin::once("ensure_loaded(any)", "Loads the files that were not loaded before.", |m, a| loading::load(m, "ensure_loaded", a)).effect(),
    Builtin::once("use_module(any)", "Loads module files once, and imports what they export.", |m, a| loading::load(m, "use_module", a)).effect(),
    Builtin::once("use_module(any, any)", "The same, with an import list or `except(List)`.", |m, a| loading::load(m, "use_module", a)).effect(),
    Builtin::once("reexport(any)", "Like `use_module/1`, and exports what it imports.", |m, a| loading::load(m, "reexport", a)).effect(),
    Builtin::once("reexport(any, any)", "The same, with an import list.", |m, a| loading::load(m, "reexport", a)).effect(),
    Builtin::once("autoload(any)", "Like `use_module/1`.", |m, a| loading::load(m, "autoload", a)).effect(),
    Builtin::once("autoload(any, any)", "Like `use_module/2`.", |m, a| loading::load(m, "autoload", a)).effect(),
    Builtin::many("source_file(atom)", "The absolute path of each file that was loaded.", loading::source_file).effect(),
    Builtin::many("source_file(any, atom)", "The head of each predicate that was loaded, and its file.", loading::defining_file).effect(),
    Builtin::once("has_source_(any)", "There is such a file to load, or tsld has `library(Name)`.", loading::has_source).effect(),
    Builtin::once("path_text_(any, atom)", "The text of `name` or `folder/name`.", loading::path_text),
    Builtin::once("alias_folders_(atom, list(atom))", "The folders that `-p` and the packs give an alias.", loading::alias_folders).effect(),
    Builtin::once("load_position_(atom, atom, int)", "The source, the file and the line that are being loaded.", loading::load_position).effect(),
    Builtin::once("next_task_(int, any, any)", "Answers the loader, and lets it read on to its next task.", loading::next_task).effect(),
];

/// A file that an argument of a built-in names.
struct FileArgument {
    term: Term,
    name: Text,
    path: PathBuf,
}

impl FileArgument {
    fn of(m: &mut Machine, term: Term) -> Res<FileArgument> {
        // A file system call takes as long as hundreds of steps.
        const LOOKUP_WORK: u64 = 2000;
        const MAX_NAME_BYTES: usize = 4096;
        let name = text(m, term)?;
        if name.len() > MAX_NAME_BYTES {
            return Err(m.error("representation_error", &["max_path_length"], None));
        }
        m.work += LOOKUP_WORK;
        Ok(FileArgument { term, path: m.program.host.disk.locate(&name), name })
    }

    /// The kind of entry at this path, if any. A path that may not be read stops the run.
    fn kind(&self, m: &mut Machine) -> Res<Option<Kind>> {
        match m.program.host.disk.kind(&self.path) {
            Ok(kind) => Ok(Some(kind)),
            Err(error @ FileError::Barred) => Err(self.failure(m, error, "file")),
            Err(_) => {
                self.note_missing(m);
                Ok(None)
            }
        }
    }

    fn read(&self, m: &mut Machine) -> Res<Vec<u8>> {
        let room = m.settings.max_memory.saturating_sub(m.bytes());
        m.program.host.watched.insert(self.path.clone());
        let read = m.program.host.disk.read(&self.path, room / 2);
        let bytes = read.map_err(|error| self.failure(m, error, "source_sink"))?;
        m.work += bytes.len() as u64 / 8;
        Ok(bytes)
    }

    /// Adds a note if the file may be missing only because tsld looks in fewer places than Prolog
    /// does.
    fn note_missing(&self, m: &mut Machine) {
        let disk = &m.program.host.disk;
        if disk.is_out_of_sight(&self.name) && !disk.was_removed(&self.path) {
            let message = format!(
                "{} was looked for beside the program only; `--allow-read .` lets the working folder be read",
                self.name
            );
            let span = m.program.sources.span(self.term.origin());
            m.io.note(Report::new(Severity::Note, ReportKind::FileNotRead, message).at(span, ""));
        }
    }

    /// The exception for a file that cannot be accessed. `noun` is what the ISO error calls it.
    fn failure(&self, m: &mut Machine, error: FileError, noun: &str) -> Raised {
        let refusal = || format!("reading {} is refused: {error}", self.name);
        match error {
            FileError::Missing | FileError::Folder => {
                self.note_missing(m);
                m.error("existence_error", &[noun], Some(self.term))
            }
            FileError::NoRoom => Raised::Limit(Limit::Memory(m.settings.max_memory)),
            FileError::Other(_) => m.error("permission_error", &["open", noun], Some(self.term)),
            FileError::Unseen | FileError::Barred => Raised::NeedsPermission(refusal().into()),
            _ => Raised::Unsupported(refusal()),
        }
    }
}
