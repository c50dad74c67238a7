//! The output of `tsld check`, in each format.

use std::io;

use serde_json::{Value, json};

use super::{Class, Item};
use crate::cli::console::Console;
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::Sources;

pub fn as_json(items: Vec<Item>, files: usize, clauses: usize) -> Value {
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

pub fn print_short(console: &mut Console, items: &[Item]) -> io::Result<()> {
    items.iter().try_for_each(|item| console.line(&item.line))
}

/// The type errors that only strict mode has are mostly one matter of style, so they are told once.
fn print_only_strict(console: &mut Console, items: &[&Item]) -> io::Result<()> {
    let count = counted(items.len(), "clause");
    let message = format!(
        "{count} put terms of different types in one place, which only strict mode rejects"
    );
    let heading = Report::new(Severity::Error, ReportKind::TypeError, message);
    console.line(&heading.render(&Sources::default(), false, console.width))?;
    items.iter().try_for_each(|item| {
        console.line(&format!("  {}", item.line.replacen(" error[type_error]:", "", 1)))
    })?;
    for help in [
        "if that is meant, pass `--types lenient`, or write `% tsld: types lenient` in the file",
        "`tsld types FILE` prints declarations that make the program's own types known",
        "`tsld FILE` and `--format json` explain each in full",
    ] {
        console.line(&format!("  = help: {help}"))?;
    }
    console.line("")
}

pub fn print(
    console: &mut Console,
    items: &[Item],
    files: usize,
    clauses: usize,
) -> io::Result<()> {
    let count = |class| items.iter().filter(|item| item.class == class).count();
    let mut grouped: Vec<_> =
        items.iter().filter(|it| it.class == Class::TypeError && it.only_strict).collect();
    if grouped.len() == 1 {
        grouped.clear();
    }
    let is_alone = |item: &&Item| {
        !matches!(item.class, Class::Consequence | Class::Undecided)
            && (grouped.is_empty() || !item.only_strict)
    };
    for item in items.iter().filter(is_alone) {
        console.rendered(item.shown.as_str().unwrap_or_default())?;
    }
    if !grouped.is_empty() {
        print_only_strict(console, &grouped)?;
    }
    if count(Class::Undecided) > 0 {
        console.strong_line("undecided: these clauses were neither cleared nor proven wrong", 3)?;
        for item in items.iter().filter(|item| item.class == Class::Undecided) {
            console.line(&format!("  {}", item.shown.as_str().unwrap_or_default()))?;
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
        0 if items.len() == count(Class::Note) => 2,
        0 => 3,
        _ => 1,
    };
    let found = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let (clauses, files) = (counted(clauses, "clause"), counted(files, "file"));
    console.strong_line(&format!("checked {clauses} in {files}: {found}"), colour)
}
