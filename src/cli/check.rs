//! `tsld check`.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::{Value, json};
use walkdir::WalkDir;

use super::console::Console;
use super::{Exit, inputs, json as reports};
use crate::analysis::{Finding, check};
use crate::engine::Settings;
use crate::load::{Input, Purpose, load};
use crate::program::{ClauseId, Program};
use crate::report::{Report, Severity, counted};
use crate::term::{Place, SourceFile, Sources, Span};

const EXTENSIONS: [&str; 4] = ["pl", "pro", "prolog", "plt"];
/// A shorter run shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(500);

/// How findings are put into words, which each thread does for its own.
#[derive(Copy, Clone)]
struct Style {
    json: bool,
    colour: bool,
    width: usize,
}

#[derive(Copy, Clone, PartialEq, Eq, Hash)]
enum Class {
    /// The program could not be read whole.
    Unreadable,
    TypeError,
    /// A type error that the text shows under its cause.
    Consequence,
    Warning,
    Undecided,
}

/// A finding or an undecided clause, ready to print.
struct Item {
    class: Class,
    /// The same in every program that includes the file.
    identity: (Option<(PathBuf, u32)>, String),
    /// Its JSON, or else its text as a string.
    shown: Value,
}

/// What one program came to.
#[derive(Default)]
struct Outcome {
    items: Vec<Item>,
    /// Each file that was read, with the number of its clauses.
    files: Vec<(PathBuf, usize)>,
}

pub fn run(console: &mut Console, paths: &[PathBuf]) -> io::Result<Exit> {
    let style = Style { json: console.is_json(), colour: console.colour, width: console.width };
    let (folders, files): (Vec<_>, Vec<_>) = paths.iter().cloned().partition(|path| path.is_dir());
    let mut programs = Vec::from_iter((!files.is_empty()).then(|| inputs(&files)));
    let mut items = Vec::new();
    for folder in &folders {
        let (found, problems) = prolog_files(folder);
        programs.extend(found.into_iter().map(|path| vec![Input::File(path)]));
        items.extend(problems.iter().map(|problem| unplaced(problem, style)));
    }
    let mut files = Vec::new();
    for outcome in check_all(&programs, console.common.settings(), style) {
        items.extend(outcome.items);
        files.extend(outcome.files);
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
    match style.json {
        true => console.json(&as_json(items, files.len(), clauses))?,
        false => print(console, &items, files.len(), clauses)?,
    }
    Ok(exit)
}

/// The Prolog files under a folder, in a fixed order, and what stood in the way.
fn prolog_files(folder: &Path) -> (Vec<PathBuf>, Vec<Report>) {
    let (mut files, mut problems, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let is_prolog = |path: &Path| {
        path.extension().is_some_and(|it| EXTENSIONS.iter().any(|e| it.eq_ignore_ascii_case(e)))
    };
    // Links may lead to one place by many ways, or in a circle.
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| seen.insert(canonical(entry.path()))) {
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_prolog(entry.path()) => {
                files.push(entry.into_path());
            }
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder);
                if let Some(reason) = error.io_error().filter(|_| path.is_dir()) {
                    let message = format!("cannot read {}: {reason}", path.display());
                    problems.push(Report::new(Severity::Error, "unreadable_file", message));
                }
            }
        }
    }
    if files.is_empty() && problems.is_empty() {
        let message = format!("there is no Prolog file under {}", folder.display());
        let report = Report::new(Severity::Warning, "empty_folder", message);
        problems.push(report.note("their names end in .pl, .pro, .prolog or .plt"));
    }
    (files, problems)
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// Checks each program, on all cores, and gives the outcomes in the programs' order.
fn check_all(programs: &[Vec<Input>], settings: Settings, style: Style) -> Vec<Outcome> {
    if let [only] = programs {
        return vec![check_one(only, settings, style)];
    }
    let target = ProgressDrawTarget::stderr();
    let bar = ProgressBar::with_draw_target(Some(programs.len() as u64), target);
    let look = ProgressStyle::with_template("checking [{wide_bar}] {pos}/{len} files");
    bar.set_style(look.expect("the template is valid").progress_chars("=> "));
    let (started, next, done) = (Instant::now(), AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        let mut outcomes = Vec::new();
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(program) = programs.get(at) else { return outcomes };
            outcomes.push((at, check_one(program, settings, style)));
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            if started.elapsed() > QUIET_TIME {
                bar.set_position(done as u64);
            }
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from).min(programs.len());
    let mut outcomes: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        let joined = threads.into_iter().map(|thread| thread.join());
        joined.flat_map(|done| done.unwrap_or_else(|e| std::panic::resume_unwind(e))).collect()
    });
    bar.finish_and_clear();
    outcomes.sort_by_key(|(at, _)| *at);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}

fn check_one(inputs: &[Input], settings: Settings, style: Style) -> Outcome {
    let loaded = load(inputs, Purpose::Check);
    let (checked, program) = (check(&loaded, settings), &loaded.program);
    let of_user = |file: &SourceFile| file.place == Place::Program;
    let files = program.sources.files().map(|(_, file)| file);
    let mut files: Vec<_> =
        files.map(|file| of_user(file).then(|| (canonical(Path::new(&file.name)), 0))).collect();
    for span in program.clauses().filter_map(|(_, clause)| clause.number.and(clause.span)) {
        files[span.file.0 as usize].iter_mut().for_each(|(_, clauses)| *clauses += 1);
    }
    let place = |span: Option<Span>| {
        let span = span?;
        Some((files[span.file.0 as usize].as_ref()?.0.clone(), span.start))
    };
    let findings = checked.findings.iter().map(|finding| Item {
        class: class(&finding.report, finding.cause),
        identity: (place(finding.report.span()), finding.report.message.clone()),
        shown: show_finding(program, finding, style),
    });
    let undecided = checked.undecided.iter().map(|&clause| Item {
        class: Class::Undecided,
        identity: (place(program.clause(clause).span), String::new()),
        shown: show_undecided(program, clause, style),
    });
    let items = findings.chain(undecided).collect();
    Outcome { items, files: files.into_iter().flatten().collect() }
}

fn class(report: &Report, cause: Option<ClauseId>) -> Class {
    match (report.severity, report.kind, cause) {
        (_, _, Some(_)) => Class::Consequence,
        (_, "type_error", _) => Class::TypeError,
        (Severity::Error, ..) => Class::Unreadable,
        _ => Class::Warning,
    }
}

fn show_report(sources: &Sources, report: &Report, style: Style) -> Value {
    if !style.json {
        return report.render(sources, style.colour, style.width).into();
    }
    let mut value = reports::report(sources, report);
    (value["clause"], value["cause"]) = (Value::Null, Value::Null);
    value
}

fn unplaced(report: &Report, style: Style) -> Item {
    let shown = show_report(&Sources::default(), report, style);
    Item { class: class(report, None), identity: (None, report.message.clone()), shown }
}

fn show_finding(program: &Program, finding: &Finding, style: Style) -> Value {
    let mut value = show_report(&program.sources, &finding.report, style);
    if style.json {
        let number = |clause: Option<ClauseId>| json!(clause.map(|id| program.clause(id).number));
        (value["clause"], value["cause"]) = (number(finding.clause), number(finding.cause));
    }
    value
}

fn show_undecided(program: &Program, id: ClauseId, style: Style) -> Value {
    let clause = program.clause(id);
    let [file, line, _] = reports::place(&program.sources, clause.span);
    let predicate = program.predicate(clause.pred).functor.to_string();
    match style.json {
        true => {
            json!({ "clause": clause.number, "predicate": predicate, "file": file, "line": line })
        }
        false => format!("{}:{line}: {predicate}", file.as_str().unwrap_or_default()).into(),
    }
}

fn as_json(items: Vec<Item>, files: usize, clauses: usize) -> Value {
    let (undecided, findings): (Vec<_>, Vec<_>) =
        items.into_iter().partition(|item| item.class == Class::Undecided);
    let [undecided, findings] =
        [undecided, findings].map(|items| Vec::from_iter(items.into_iter().map(|item| item.shown)));
    let numbers: Vec<_> = undecided.iter().map(|clause| clause["clause"].clone()).collect();
    let mut value = json!({ "findings": [], "undecided": numbers, "undecided_clauses": undecided });
    (value["findings"], value["files"]) = (findings.into(), files.into());
    value["clauses"] = clauses.into();
    value
}

fn print(console: &mut Console, items: &[Item], files: usize, clauses: usize) -> io::Result<()> {
    let count = |class| items.iter().filter(|item| item.class == class).count();
    let texts = |wanted: fn(Class) -> bool| {
        items.iter().filter(move |item| wanted(item.class)).filter_map(|item| item.shown.as_str())
    };
    for text in texts(|class| !matches!(class, Class::Consequence | Class::Undecided)) {
        console.rendered(text)?;
    }
    if count(Class::Undecided) > 0 {
        console.strong_line("undecided: these clauses were neither cleared nor proven wrong", 3)?;
        for text in texts(|class| class == Class::Undecided) {
            console.line(&format!("  {text}"))?;
        }
        console.line("")?;
    }
    let any = |class, what| Some(count(class)).filter(|&n| n > 0).map(|n| counted(n, what));
    let mut type_errors =
        any(Class::TypeError, "type error").unwrap_or("no type error found".into());
    type_errors.extend(any(Class::Consequence, "caller").map(|n| format!(" (and {n} blamed)")));
    let parts = [
        any(Class::Unreadable, "error").map(|errors| format!("{errors} in loading")),
        Some(type_errors),
        any(Class::Warning, "warning"),
        any(Class::Undecided, "undecided clause"),
    ];
    let colour = match count(Class::Unreadable) + count(Class::TypeError) {
        0 if items.is_empty() => 2,
        0 => 3,
        _ => 1,
    };
    let found = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let (clauses, files) = (counted(clauses, "clause"), counted(files, "file"));
    console.strong_line(&format!("checked {clauses} in {files}: {found}"), colour)
}
