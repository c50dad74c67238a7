//! Loads one submission, confined to its own files.

use std::path::{Path, PathBuf};

use super::{Submission, TeacherTests};
use crate::load::{Input, Loaded, Options, load};
use crate::program::{Predicate, Space};
use crate::syntax::decode_source;

/// No exercise is this large, and a file is read whole.
const MAX_FILE_BYTES: u64 = 4 << 20;
const MAX_FILES: usize = 200;

/// The submission with the teacher's tests, and a note on each file that was left out. An error
/// says why there is nothing to grade.
pub(super) fn load_submission(
    submission: &Submission,
    tests: &TeacherTests,
    options: &Options,
) -> Result<(Loaded, Vec<String>), String> {
    if submission.is_link {
        return Err("it is a symbolic link, which could lead to another's work".into());
    }
    let (mut files, mut notes) = (submission.program_files(), Vec::new());
    if files.len() > MAX_FILES {
        return Err(format!("it has more than {MAX_FILES} files"));
    }
    let name = |file: &Path| file.file_name().unwrap_or_default().display().to_string();
    files.retain(|file| {
        let checked = check_text(file);
        checked.map_err(|why| notes.push(format!("{} is left out: {why}", name(file)))).is_ok()
    });
    if files.is_empty() {
        return Err(notes.pop().unwrap_or("it has no Prolog file".into()));
    }
    let options = Options { confined_to: Some(vec![submission.path.clone()]), ..options.clone() };
    loop {
        let inputs = files.iter().cloned().map(Input::File).chain(tests.inputs.iter().cloned());
        let mut loaded = load(&inputs.collect::<Vec<_>>(), options.clone());
        let Some((earlier, later)) = two_versions(&loaded, &files) else {
            tests.keep_own_units(&mut loaded);
            return Ok((loaded, notes));
        };
        let (earlier_name, later_name) = (name(&earlier), name(&later));
        notes.push(format!("{earlier_name} is left out: {later_name} defines the same predicates"));
        files.retain(|file| *file != earlier);
    }
}

fn check_text(file: &Path) -> Result<(), String> {
    let metadata = file.metadata().map_err(|error| error.to_string())?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
        return Err(format!("it is no regular file of at most {} MB", MAX_FILE_BYTES >> 20));
    }
    let bytes = std::fs::read(file).map_err(|error| error.to_string())?;
    decode_source(&bytes).map(|_| ()).map_err(|error| error.to_string())
}

/// Two of the files that define one static predicate. They are most likely two versions of the
/// work, whose clauses together would give every answer twice.
fn two_versions(loaded: &Loaded, files: &[PathBuf]) -> Option<(PathBuf, PathBuf)> {
    let (program, host) = (&loaded.program, &loaded.program.host);
    let ids: Vec<_> = files.iter().map(|file| Some(host.loaded_file(file)?.id)).collect();
    let is_static = |it: &&Predicate| it.space == Space::User && !it.dynamic && !it.multifile;
    program.predicates().map(|(_, it)| it).filter(is_static).find_map(|predicate| {
        let spans = predicate.clauses().filter_map(|id| program.clause(id).span);
        let places: Vec<_> =
            spans.filter_map(|it| ids.iter().position(|&id| id == Some(it.file))).collect();
        let (first, last) = (*places.iter().min()?, *places.iter().max()?);
        (first < last).then(|| (files[first].clone(), files[last].clone()))
    })
}
