//! Finds the submissions in a folder as a learning platform exports it, and the programs in each.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use crate::load::is_prolog_file;

/// What archivers and file managers leave behind.
const LITTER: [&str; 3] = ["__MACOSX", "Thumbs.db", "desktop.ini"];

pub struct Submission {
    /// No two have the same.
    pub name: String,
    /// Its file, or its folder.
    pub path: PathBuf,
    /// It is a symbolic link in a folder of submissions, and so may lead anywhere.
    pub(super) is_link: bool,
}

fn is_litter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || LITTER.contains(&&*name)
}

/// Each entry of a folder is a submission, and so is a file that is named itself. The entries that
/// are the teacher's own, such as the model, are left out.
pub fn submissions_in(paths: &[PathBuf], own: &[PathBuf]) -> io::Result<Vec<Submission>> {
    let own: Vec<_> = own.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let (mut submissions, mut names) = (Vec::new(), FxHashSet::default());
    for path in paths {
        let named = |error: io::Error| {
            io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
        };
        let is_folder = path.metadata().map_err(named)?.is_dir();
        let mut entries = vec![path.clone()];
        if is_folder {
            let found = path.read_dir().map_err(named)?.map(|entry| Ok(entry?.path()));
            entries = found.collect::<io::Result<_>>().map_err(named)?;
            let is_own = |entry: &Path| entry.canonicalize().is_ok_and(|it| own.contains(&it));
            entries.retain(|entry| !is_litter(entry) && (entry.is_symlink() || !is_own(entry)));
            entries.sort();
        }
        for path in entries {
            let stem = if path.is_dir() { path.file_name() } else { path.file_stem() };
            let stem = stem.unwrap_or_default().to_string_lossy().into_owned();
            let numbered = (2..).map(|nth| format!("{stem} ({nth})"));
            let name =
                [stem.clone()].into_iter().chain(numbered).find(|it| names.insert(it.clone()));
            let is_link = is_folder && path.is_symlink();
            submissions.push(Submission { name: name.unwrap_or(stem), path, is_link });
        }
    }
    Ok(submissions)
}

impl Submission {
    /// Its Prolog files, without files of tests. If it has none, its text files may be the program.
    pub(super) fn program_files(&self) -> Vec<PathBuf> {
        if !self.path.is_dir() {
            return vec![self.path.clone()];
        }
        let walk = WalkDir::new(&self.path).sort_by_file_name().into_iter();
        let entries = walk.filter_entry(|it| it.depth() == 0 || !is_litter(it.path())).flatten();
        let files = entries.filter(|it| it.file_type().is_file()).map(|it| it.into_path());
        let has = |file: &Path, extension| {
            file.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
        };
        let (prolog, mut others): (Vec<_>, Vec<_>) =
            files.partition(|file| is_prolog_file(file) && !has(file, "plt"));
        others.retain(|file| file.extension().is_none() || has(file, "txt"));
        if prolog.is_empty() { others } else { prolog }
    }
}
