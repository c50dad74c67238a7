//! `tsld check`.

mod folder;
mod print;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use self::folder::{canonical, prolog_files};
use self::print::{as_json, print, print_short};
use super::args::{Common, Format};
use super::console::{Console, progress_bar};
use super::{Exit, inputs, json as reports};
use crate::analysis::{Finding, check, parallel};
use crate::load::{Input, Purpose, load};
use crate::program::{ClauseId, Program};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Place, SourceFile, Sources, Span};

/// A shorter run shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(500);

/// How findings are put into words, which each thread does for its own.
#[derive(Copy, Clone)]
struct Style {
    format: Format,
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
    Note,
    Undecided,
}

/// A finding or an undecided clause, ready to print.
struct Item {
    class: Class,
    /// The same in every program that includes the file.
    identity: (Option<(PathBuf, u32)>, String),
    /// Its JSON, or else its text as a string.
    shown: Value,
    /// It in one line, with its place.
    line: String,
    only_strict: bool,
}

/// What one program came to.
#[derive(Default)]
struct Outcome {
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
        items.extend(problems.iter().map(|problem| unplaced(problem, style)));
    }
    let mut files = Vec::new();
    for outcome in check_all(&programs, console.common, style) {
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
    match style.format {
        Format::Json => console.json(&as_json(items, files.len(), clauses))?,
        Format::Short => print_short(console, &items)?,
        _ => print(console, &items, files.len(), clauses)?,
    }
    Ok(exit)
}

/// Checks each program, on all cores, and gives the outcomes in the programs' order.
fn check_all(programs: &[Vec<Input>], common: &Common, style: Style) -> Vec<Outcome> {
    if let [only] = programs {
        return vec![check_one(only, common, style)];
    }
    let bar = progress_bar("checking [{wide_bar}] {pos}/{len} files", Some(programs.len() as u64));
    let (started, done) = (Instant::now(), AtomicU64::new(0));
    let outcomes = parallel::map(programs, |program| {
        let outcome = check_one(program, common, style);
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if started.elapsed() > QUIET_TIME {
            bar.set_position(done);
        }
        outcome
    });
    bar.finish_and_clear();
    outcomes
}

fn check_one(inputs: &[Input], common: &Common, style: Style) -> Outcome {
    let loaded = load(inputs, common.load_options(Purpose::Check));
    let (checked, program) = (check(&loaded, common.settings_or(loaded.mode)), &loaded.program);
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
    let findings = checked.findings.iter().map(|finding| Item {
        class: class(&finding.report, finding.cause),
        identity: (place(finding.report.span()), finding.report.message.clone()),
        shown: show_finding(program, finding, style),
        line: short_line(&program.sources, &finding.report),
        only_strict: finding.only_strict,
    });
    let undecided = checked.undecided.iter().map(|&clause| Item {
        class: Class::Undecided,
        identity: (place(program.clause(clause).span), String::new()),
        shown: show_undecided(program, clause, style),
        line: {
            let message = "this clause was neither cleared nor proven wrong";
            let report = Report::new(Severity::Note, ReportKind::Undecided, message);
            short_line(&program.sources, &report.at(program.clause(clause).span, ""))
        },
        only_strict: false,
    });
    let items = findings.chain(undecided).collect();
    Outcome { items, files: files.into_iter().flatten().collect() }
}

fn class(report: &Report, cause: Option<ClauseId>) -> Class {
    match (report.severity, report.kind, cause) {
        (_, _, Some(_)) => Class::Consequence,
        (_, ReportKind::TypeError, _) => Class::TypeError,
        (Severity::Error, ..) => Class::Unreadable,
        (Severity::Note, ..) => Class::Note,
        _ => Class::Warning,
    }
}

fn show_report(sources: &Sources, report: &Report, style: Style) -> Value {
    if style.format != Format::Json {
        return report.render(sources, style.colour, style.width).into();
    }
    let mut value = reports::report(sources, report);
    (value["clause"], value["cause"]) = (Value::Null, Value::Null);
    value["only_strict"] = false.into();
    value
}

fn unplaced(report: &Report, style: Style) -> Item {
    let shown = show_report(&Sources::default(), report, style);
    let (identity, line) =
        ((None, report.message.clone()), short_line(&Sources::default(), report));
    Item { class: class(report, None), identity, shown, line, only_strict: false }
}

/// `file:line:column: severity[kind]: message`, which editors can jump to.
fn short_line(sources: &Sources, report: &Report) -> String {
    let message = format!("{}[{}]: {}", report.severity.name(), report.kind, report.message);
    Report::new(report.severity, report.kind, message).at(report.span(), "").one_line(sources)
}

fn show_finding(program: &Program, finding: &Finding, style: Style) -> Value {
    let mut value = show_report(&program.sources, &finding.report, style);
    if style.format == Format::Json {
        let number = |clause: Option<ClauseId>| json!(clause.map(|id| program.clause(id).number));
        (value["clause"], value["cause"]) = (number(finding.clause), number(finding.cause));
        value["only_strict"] = finding.only_strict.into();
    }
    value
}

fn show_undecided(program: &Program, id: ClauseId, style: Style) -> Value {
    let clause = program.clause(id);
    let [file, line, _] = reports::place(&program.sources, clause.span);
    let predicate = program.predicate(clause.pred).functor.to_string();
    match style.format == Format::Json {
        true => {
            json!({ "clause": clause.number, "predicate": predicate, "file": file, "line": line })
        }
        false => format!("{}:{line}: {predicate}", file.as_str().unwrap_or_default()).into(),
    }
}
