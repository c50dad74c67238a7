//! `tsld check`.

mod item;
mod json;
mod print;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use self::item::{Class, Item, Shown, Style};
use self::json::CheckJson;
use self::print::{print, print_short};
use super::args::{Common, Format};
use super::console::{Console, progress_bar};
use super::exit::Exit;
use super::folder::{canonical, prolog_files};
use super::loading::inputs;
use crate::analysis::parallel;
use crate::load::{Input, Purpose};
use crate::term::{Place, SourceFile, Span};
use crate::workspace::Analysis;

/// A shorter run shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(500);

/// The result of checking one program.
#[derive(Default)]
struct CheckedProgram {
    items: Vec<Item>,
    /// Each file that was read, with the number of its clauses.
    files: Vec<(PathBuf, usize)>,
}

pub fn run(console: &mut Console, paths: &[PathBuf]) -> io::Result<Exit> {
    let style =
        Style { format: console.common.format, colour: console.colour, width: console.width };
    let (folders, files): (Vec<_>, Vec<_>) = paths.iter().cloned().partition(|path| path.is_dir());
    let mut programs = Vec::from_iter((!files.is_empty()).then(|| inputs(&files)));
    let mut items = Vec::new();
    for folder in &folders {
        let (found, problems) = prolog_files(folder);
        programs.extend(found.into_iter().map(|path| vec![Input::File(path)]));
        items.extend(problems.iter().map(|problem| Item::unplaced(problem, style)));
    }
    let mut files = Vec::new();
    for checked in check_all(&programs, console.common, style) {
        items.extend(checked.items);
        files.extend(checked.files);
    }
    let (mut seen_items, mut seen_files) = (HashSet::new(), HashSet::new());
    items.retain(|item| seen_items.insert(item.identity.clone()));
    files.retain(|(path, _)| seen_files.insert(path.clone()));
    let clauses = files.iter().map(|(_, clauses)| clauses).sum();
    let count = |class| items.iter().filter(|item| item.class == class).count();
    let exit = match (count(Class::Unreadable), count(Class::TypeError)) {
        (0, 0) => Exit::True,
        (0, _) => Exit::False,
        _ => Exit::Error,
    };
    match style.format {
        Format::Json => console.json(&json_of(items, files.len(), clauses))?,
        Format::Short => print_short(console, &items)?,
        _ => print(console, &items, files.len(), clauses)?,
    }
    Ok(exit)
}

fn json_of(items: Vec<Item>, files: usize, clauses: usize) -> CheckJson {
    let mut json = CheckJson { files, clauses, ..CheckJson::default() };
    for item in items {
        match item.shown {
            Shown::Finding(finding) => json.findings.push(*finding),
            Shown::Undecided(clause) => {
                json.undecided.push(clause.clause);
                json.undecided_clauses.push(clause);
            }
            Shown::Text(_) => {}
        }
    }
    json
}

/// Checks each program, on all cores, and gives the results in the programs' order.
fn check_all(programs: &[Vec<Input>], common: &Common, style: Style) -> Vec<CheckedProgram> {
    if let [only] = programs {
        return vec![check_one(only, common, style)];
    }
    let bar = progress_bar("checking [{wide_bar}] {pos}/{len} files", Some(programs.len() as u64));
    let (started, done) = (Instant::now(), AtomicU64::new(0));
    let results = parallel::map(programs, |program| {
        let checked = check_one(program, common, style);
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if started.elapsed() > QUIET_TIME {
            bar.set_position(done);
        }
        checked
    });
    bar.finish_and_clear();
    results
}

fn check_one(inputs: &[Input], common: &Common, style: Style) -> CheckedProgram {
    let analysis = Analysis::new(inputs.into(), common.load_options(Purpose::Check), common.mode());
    let (checked, program) = (analysis.checked(), &analysis.loaded().program);
    let of_user = |file: &SourceFile| file.place == Place::Program;
    let files = program.sources.files().map(|(_, file)| file);
    let mut files: Vec<_> =
        files.map(|file| of_user(file).then(|| (canonical(Path::new(&file.name)), 0))).collect();
    for span in program.written().filter_map(|(_, clause)| clause.span) {
        files[span.file.0 as usize].iter_mut().for_each(|(_, clauses)| *clauses += 1);
    }
    let place = |span: Option<Span>| {
        let span = span?;
        Some((files[span.file.0 as usize].as_ref()?.0.clone(), span.start))
    };
    let findings = checked
        .findings
        .iter()
        .map(|it| Item::finding(program, it, place(it.report.span()), style));
    let undecided = checked
        .undecided
        .iter()
        .map(|&id| Item::undecided(program, id, place(program.clause(id).span), style));
    let items = findings.chain(undecided).collect();
    CheckedProgram { items, files: files.into_iter().flatten().collect() }
}
