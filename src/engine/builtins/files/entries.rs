//! Asking about files and folders, and changing them in memory.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::UNIX_EPOCH;

use super::FileArgument;
use super::names::{alternatives, glob_matches};
use crate::engine::builtins::args::atom;
use crate::engine::builtins::text::{Form, any_text, text};
use crate::engine::{Machine, Res};
use crate::program::host::{FileError, Kind};
use crate::term::{Number, Term};

/// The memory that is reserved for each path while a folder is walked.
const ENTRY_BYTES: usize = 1 << 12;

fn unify_path(m: &mut Machine, term: Term, path: &Path) -> Res<bool> {
    Form::Atom.unify_loosely(m, term, &path.to_string_lossy())
}

fn unify_names(m: &mut Machine, term: Term, names: impl Iterator<Item = String>) -> Res<bool> {
    let names: Vec<_> = names.map(|name| Term::named(&name)).collect();
    let names = m.heap.list(&names);
    Ok(m.unify(term, names))
}

pub fn exists(m: &mut Machine, name: Term, kind: Kind) -> Res<bool> {
    Ok(FileArgument::of(m, name)?.kind(m)? == Some(kind))
}

pub fn access(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let file = FileArgument::of(m, args[0])?;
    match atom(m, args[1])?.name() {
        "none" => Ok(true),
        "read" | "exist" => Ok(file.kind(m)?.is_some()),
        "search" | "execute" => Ok(file.kind(m)? == Some(Kind::Folder)),
        "write" | "append" => Ok(m.program.host.disk.can_create(&file.path)),
        _ => Err(m.domain_error("io_mode", args[1])),
    }
}

pub fn size(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let file = FileArgument::of(m, args[0])?;
    let size = m.program.host.disk.size(&file.path).map_err(|e| file.failure(m, e, "file"))?;
    let size = m.heap.int(size as i64);
    Ok(m.unify(args[1], size))
}

pub fn time(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let file = FileArgument::of(m, args[0])?;
    let time = m.program.host.disk.modified(&file.path).map_err(|e| file.failure(m, e, "file"))?;
    let seconds = time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64();
    let seconds = m.heap.number(&Number::Float(seconds));
    Ok(m.unify(args[1], seconds))
}

pub fn same(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (left, right) = (FileArgument::of(m, args[0])?, FileArgument::of(m, args[1])?);
    let both_there = left.name != right.name && left.kind(m)?.and(right.kind(m)?).is_some();
    let disk = &m.program.host.disk;
    Ok(left.name == right.name
        || both_there && disk.identity(&left.path) == disk.identity(&right.path))
}

pub fn list(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let folder = FileArgument::of(m, args[0])?;
    let names =
        m.program.host.disk.entries(&folder.path).map_err(|e| folder.failure(m, e, "file"))?;
    unify_names(m, args[1], [".".into(), "..".into()].into_iter().chain(names))
}

pub fn expand(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let is_wild = |part: &str| part.contains(['*', '?', '[', '{']);
    let (pattern, mut found) = (FileArgument::of(m, args[0])?.name, BTreeSet::new());
    if !is_wild(&pattern) {
        return unify_names(m, args[1], [pattern.into()].into_iter());
    }
    for pattern in alternatives(&pattern) {
        // Each is empty or ends in a slash.
        let mut folders = vec![String::new()];
        for part in pattern.split('/') {
            let mut deeper = Vec::new();
            for folder in folders {
                if !is_wild(part) {
                    deeper.push(format!("{folder}{part}/"));
                    continue;
                }
                let named = m.heap.string(if folder.is_empty() { "." } else { &folder });
                let named = FileArgument::of(m, named)?;
                let names = match m.program.host.disk.entries(&named.path) {
                    Err(error @ FileError::Barred) => return Err(named.failure(m, error, "file")),
                    names => names.unwrap_or_default(),
                };
                deeper.extend(
                    names
                        .iter()
                        .filter(|it| glob_matches(part, it))
                        .map(|it| format!("{folder}{it}/")),
                );
                m.reserve(deeper.len() * ENTRY_BYTES)?;
            }
            folders = deeper;
        }
        let disk = &m.program.host.disk;
        let paths = folders.iter().map(|path| &path[..path.len() - 1]);
        found.extend(paths.filter(|path| disk.kind(&disk.locate(path)).is_ok()).map(String::from));
    }
    unify_names(m, args[1], found.into_iter())
}

pub fn delete(m: &mut Machine, name: Term, kind: Kind) -> Res<bool> {
    let (entry, noun) =
        (FileArgument::of(m, name)?, if kind == Kind::File { "file" } else { "directory" });
    if entry.kind(m)? != Some(kind) {
        return Err(entry.failure(m, FileError::Missing, noun));
    } else if m.program.host.disk.entries(&entry.path).is_ok_and(|names| !names.is_empty()) {
        return Err(m.error("permission_error", &["delete", noun], Some(name)));
    }
    m.remove_file(&entry.path, &entry.name);
    Ok(true)
}

pub fn make_folder(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let folder = FileArgument::of(m, args[0])?;
    let disk = &mut m.program.host.disk;
    if disk.kind(&folder.path).is_ok() || !disk.can_create(&folder.path) {
        return Err(folder.failure(m, FileError::Missing, "directory"));
    }
    disk.create(&folder.path, Kind::Folder);
    Ok(true)
}

pub fn copy(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (from, mut to) = (FileArgument::of(m, args[0])?, FileArgument::of(m, args[1])?);
    let bytes = from.read(m)?;
    if m.program.host.disk.kind(&to.path) == Ok(Kind::Folder) {
        to.path.push(from.path.file_name().unwrap_or_default());
        to.name = to.path.display().to_string().into();
    }
    if !m.program.host.disk.can_create(&to.path) {
        return Err(to.failure(m, FileError::Missing, "source_sink"));
    }
    m.create_file(&to.path, &to.name, &bytes).map(|_| true)
}

pub fn rename(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (from, to) = (FileArgument::of(m, args[0])?, FileArgument::of(m, args[1])?);
    let (kind, disk) = (from.kind(m)?, &m.program.host.disk);
    let (old, new) = (disk.absolute(&from.path), disk.absolute(&to.path));
    let is_full = disk.entries(&new).is_ok_and(|names| !names.is_empty());
    if kind.is_none() || !disk.can_create(&new) {
        return Err(m.error("existence_error", &["file"], Some(args[0])));
    } else if old == new {
        return Ok(true);
    } else if new.starts_with(&old) || is_full || disk.kind(&new).is_ok_and(|it| Some(it) != kind) {
        return Err(m.error("permission_error", &["rename", "file"], Some(args[0])));
    }
    // All is read before anything changes, so that a refused read leaves the folder whole.
    let (mut todo, mut moves, mut size) = (vec![(from, to)], Vec::new(), 0);
    while let Some((from, to)) = todo.pop() {
        let names = m.program.host.disk.entries(&from.path);
        let bytes = names.is_err().then(|| from.read(m)).transpose()?;
        for name in names.unwrap_or_default() {
            todo.push((from.child(&name), to.child(&name)));
        }
        size += bytes.as_ref().map_or(0, Vec::len) + ENTRY_BYTES;
        m.reserve(size + todo.len() * ENTRY_BYTES)?;
        moves.push((from, to, bytes));
    }
    for (from, to, bytes) in moves {
        if let Some(bytes) = bytes {
            m.move_file([(&from.path, &from.name), (&to.path, &to.name)], &bytes)?;
        } else {
            m.program.host.disk.create(&to.path, Kind::Folder);
            m.remove_file(&from.path, &from.name);
        }
    }
    Ok(true)
}

impl FileArgument {
    /// An entry of this folder.
    fn child(&self, name: &str) -> FileArgument {
        let path = self.path.join(name);
        FileArgument { term: self.term, name: format!("{}/{name}", self.name).into(), path }
    }
}

pub fn temporary(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let base = any_text(m, args[0])?;
    let disk = &mut m.program.host.disk;
    let path = format!("/tmp/swipl_{base}_{}", disk.entries_written());
    disk.remove(Path::new(&path));
    Form::Atom.unify(m, args[1], &path)
}

pub fn working_folder(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let old = m.program.host.disk.current_folder().join("");
    if !unify_path(m, args[0], &old)? {
        return Ok(false);
    }
    let new = FileArgument::of(m, args[1])?;
    let disk = &mut m.program.host.disk;
    match disk.kind(&new.path) {
        _ if Path::new(&*new.name) == old => {}
        // Changing to a folder reads nothing, so it is allowed even where reading is not.
        Ok(Kind::Folder) | Err(FileError::Barred) => disk.change_folder(disk.absolute(&new.path)),
        _ => return Err(new.failure(m, FileError::Missing, "directory")),
    }
    Ok(true)
}

pub fn absolute(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (name, host) = (text(m, args[0])?, &m.program.host);
    let path = host.disk.absolute(&host.disk.locate(&name));
    unify_path(m, args[1], &path)
}
