//! Loads the files and reads the query that a command names.

use std::io;
use std::path::PathBuf;

use super::args::Target;
use super::console::Console;
use crate::analysis::fix::Trials;
use crate::analysis::run::{NotPosed, RunSpec, UNLIMITED};
use crate::engine::{Machine, Query};
use crate::lesson::built_in;
use crate::load::{Example, Input, Loaded, Purpose, load};

/// A bare name that is no file may be that of an example, or of a built-in lesson's program.
pub fn inputs<'a>(files: &'a [PathBuf]) -> Vec<Input> {
    let example = |path: &PathBuf| {
        let missing =
            path.extension().is_none() && !path.exists() && !path.with_extension("pl").exists();
        Example::named(path.to_str().filter(|_| missing)?)
    };
    let of_lesson =
        |path: &'a PathBuf| built_in(path)?.open().ok()?.inputs(Purpose::Run.into()).0.pop();
    let input = |path: &'a PathBuf| example(path).map(Example::input).or_else(|| of_lesson(path));
    files.iter().map(|path| input(path).unwrap_or_else(|| Input::File(path.clone()))).collect()
}

/// Loads a program to run. If it is not whole this says why, and gives `None` unless told to go on.
pub fn load_to_run(
    console: &mut Console,
    files: &[PathBuf],
    keep_going: bool,
) -> io::Result<Option<Loaded>> {
    let loaded = load(&inputs(files), console.common.load_options(Purpose::Run));
    if loaded.has_errors() && !keep_going {
        let errors = Trials::new(&loaded).settled_errors();
        console.fail(&loaded.program.sources, &errors)?;
        return Ok(None);
    }
    if !console.is_json() {
        loaded.reports.iter().for_each(|warning| console.warn(&loaded.program.sources, warning));
    }
    Ok(Some(loaded))
}

/// Loads a program and reads a query into a copy of it, or says why not and gives `None`.
pub fn pose(
    console: &mut Console,
    target: &Target,
) -> io::Result<Option<(Loaded, Machine, Query)>> {
    console.can_keep_going = true;
    let Some(loaded) = load_to_run(console, &target.files, target.keep_going)? else {
        return Ok(None);
    };
    let spec = RunSpec::new(&target.query, console.common.settings_or(loaded.mode)).interactive();
    match spec.pose(&loaded.program, &UNLIMITED).map_err(NotPosed::into_report) {
        Ok((machine, query)) => Ok(Some((loaded, machine, query))),
        Err((error, sources)) => console.fail(&sources, &[error]).map(|()| None),
    }
}
