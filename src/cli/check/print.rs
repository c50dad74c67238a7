//! The output of `tsld check`, as text.

use std::io;

use super::item::{Class, Item};
use crate::cli::console::Console;
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::Sources;

pub fn print_short(console: &mut Console, items: &[Item]) -> io::Result<()> {
    items.iter().try_for_each(|item| console.line(&item.line))
}

/// The type errors that only strict mode has are mostly one matter of style, so they are told once.
fn print_only_strict(console: &mut Console, lines: &[&str]) -> io::Result<()> {
    let count = counted(lines.len(), "clause");
    let message = format!(
        "{count} put terms of different types in one place, which only strict mode rejects"
    );
    let heading = Report::new(Severity::Error, ReportKind::TypeError, message);
    console.line(&heading.render(&Sources::default(), false, console.width))?;
    lines.iter().try_for_each(|line| console.line(&format!("  {line}")))?;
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
    let type_errors = items.iter().filter(|it| it.class == Class::TypeError);
    let mut grouped: Vec<_> = type_errors.filter_map(|it| it.only_strict.as_deref()).collect();
    if grouped.len() == 1 {
        grouped.clear();
    }
    let is_alone = |item: &&Item| {
        !matches!(item.class, Class::Consequence | Class::Undecided)
            && (grouped.is_empty() || item.only_strict.is_none())
    };
    for item in items.iter().filter(is_alone) {
        console.rendered(item.text())?;
    }
    if !grouped.is_empty() {
        print_only_strict(console, &grouped)?;
    }
    if count(Class::Undecided) > 0 {
        console.strong_line("undecided: these clauses were neither cleared nor proven wrong", 3)?;
        for item in items.iter().filter(|item| item.class == Class::Undecided) {
            console.line(&format!("  {}", item.text()))?;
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
