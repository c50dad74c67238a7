//! The files that `tsld check` and `tsld test` find under a folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::load::is_prolog_file;
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::{decode_source, highlight_lazily};

/// The Prolog files under a folder, in a fixed order, and what stood in the way.
pub fn prolog_files(folder: &Path) -> (Vec<PathBuf>, Vec<Report>) {
    let (mut files, mut problems, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    // Links may lead to one place by many ways, or in a circle.
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let is_wanted = |entry: &DirEntry| {
        let is_folder = entry.file_type().is_dir();
        (entry.depth() == 0 || !is_hidden(entry.path()))
            && (!is_folder || seen.insert(canonical(entry.path())))
    };
    for entry in walk.filter_entry(is_wanted) {
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_prolog_file(entry.path()) => {
                files.push(entry.into_path());
            }
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder);
                if let Some(reason) = error.io_error().filter(|_| path.is_dir() && !is_hidden(path))
                {
                    let message = format!("cannot read {}: {reason}", path.display());
                    problems.push(Report::new(
                        Severity::Error,
                        ReportKind::UnreadableFile,
                        message,
                    ));
                }
            }
        }
    }
    // A file goes by its own name rather than by that of a link to it.
    files.sort_by_cached_key(|path| path.is_symlink());
    files.retain(|path| seen.insert(canonical(path)));
    files.sort();
    if files.is_empty() && problems.is_empty() {
        let message = format!("there is no Prolog file under {}", folder.display());
        let report = Report::new(Severity::Warning, ReportKind::EmptyFolder, message);
        problems.push(report.note("their names end in .pl, .pro, .prolog or .plt"));
    }
    (files, problems)
}

/// The paths, with each folder replaced by the files of tests in it and below it: those that end
/// in `.plt`, each after the `.pl` of its name unless it loads that, and those that begin a unit. Failing these, a
/// folder's files that run tests are taken, since they may load some from elsewhere.
pub fn with_tests_in_folders(paths: &[PathBuf]) -> anyhow::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let (found, problems) = prolog_files(path);
        if let Some(problem) = problems.iter().find(|it| it.severity == Severity::Error) {
            anyhow::bail!("{}", problem.message);
        }
        let is_plt = |file: &Path| file.extension().is_some_and(|it| it == "plt");
        let mut tests: Vec<_> =
            found.iter().filter(|it| is_plt(it) || mentions(it, "begin_tests")).collect();
        if tests.is_empty() {
            tests.extend(found.iter().filter(|it| mentions(it, "run_tests")));
        }
        anyhow::ensure!(!tests.is_empty(), "there is no file of tests under {}", path.display());
        for file in tests {
            let file = file.strip_prefix(".").unwrap_or(file);
            files.extend(
                Some(file.with_extension("pl"))
                    .filter(|it| is_plt(file) && it.is_file() && !loads(file, it)),
            );
            files.push(file.into());
        }
    }
    Ok(files)
}

/// Whether a file of tests loads the file under test itself, judging by the names in it.
fn loads(tests: &Path, tested: &Path) -> bool {
    let (text, stem) = (text_of(tests), tested.file_stem().unwrap_or_default().to_string_lossy());
    let mut directives =
        text.lines().filter(|line| line.starts_with(":-") && !line.contains("_tests("));
    directives
        .any(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == stem))
}

fn text_of(file: &Path) -> String {
    let bytes = std::fs::read(file).unwrap_or_default();
    decode_source(&bytes).map(|source| source.text).unwrap_or_default()
}

/// Whether a file has this name in its code, and not just in a comment.
fn mentions(file: &Path, name: &str) -> bool {
    let text = text_of(file);
    text.contains(name) && highlight_lazily(&text).any(|(range, _)| &text[range] == name)
}

pub fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
