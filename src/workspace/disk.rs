//! All that the workspace itself asks of the disk. The loader reads through `program::host`.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use walkdir::{DirEntry, WalkDir};

use crate::load::is_prolog_file;
use crate::syntax::decode_source;

/// An editor may be opened on a home folder, so a search for files has to end early.
const MAX_ENTRIES: usize = 20_000;
const MAX_FILES: usize = 2_000;
/// A larger file is data, which loads no other file.
const MAX_FILE_BYTES: u64 = 4 << 20;

/// When a file was saved, and its size; `None` if it is not there.
pub type Stamp = Option<(Option<SystemTime>, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    std::fs::metadata(path).ok().map(|file| (file.modified().ok(), file.len()))
}

/// The Prolog files in a folder, down to a depth, in a fixed order.
pub fn prolog_files(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().as_encoded_bytes();
        entry.depth() == 0 || !name.starts_with(b".") && name != b"node_modules"
    };
    let walk = WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter();
    let paths = walk.filter_entry(is_wanted).take(MAX_ENTRIES).flatten().map(DirEntry::into_path);
    paths.filter(|path| is_prolog_file(path)).take(MAX_FILES).collect()
}

/// The text of a regular file that is not too large.
pub fn read(path: &Path) -> Option<String> {
    std::fs::metadata(path).ok().filter(|it| it.is_file() && it.len() <= MAX_FILE_BYTES)?;
    Some(decode_source(&std::fs::read(path).ok()?).ok()?.text)
}
