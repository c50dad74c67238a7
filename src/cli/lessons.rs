//! A lesson that the command line names.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::console::Console;
use crate::lesson::{OpenLesson, built_in, is_lesson};

/// The lesson among some files, which must then be the only one. With a query, the name of a
/// built-in lesson stands for its program, as that of an example does.
pub fn lesson_among(files: &[PathBuf], has_query: bool) -> anyhow::Result<Option<&Path>> {
    let is_meant = |path: &&PathBuf| is_lesson(path) && !(has_query && built_in(path).is_some());
    let Some(lesson) = files.iter().find(is_meant) else { return Ok(None) };
    ensure!(
        files.len() == 1 && !has_query,
        "{} is a lesson, which has its own program and queries: name it alone, without -q",
        lesson.display()
    );
    Ok(Some(lesson))
}

/// Reads a lesson, or says what is wrong with it and gives `None`.
pub fn read_lesson(console: &mut Console, path: &Path) -> io::Result<Option<OpenLesson>> {
    match OpenLesson::read(path) {
        Ok(open) => Ok(Some(open)),
        Err(error) => console.fail(&error.sources, &[error.report]).map(|()| None),
    }
}
