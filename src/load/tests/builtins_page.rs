//! Generates docs/builtins.md from the tables of built-ins and from the library.
//!
//! `UPDATE_DOCS=1 cargo test` writes the page anew.

use std::fmt::Write;

use crate::engine::{FAMILIES, evaluable_functions};
use crate::load::library::{library, whole_library};
use crate::term::atoms;

const INTRODUCTION: &str = "\
# Built-ins and the library

Every predicate that a program can call without defining it, with its signature. A test generates
this page from the tables in `src/engine/builtins/` and from `assets/library/`. [Types and
modes](types.md) explains the signatures, and [Prolog](prolog.md) says what is missing.

The control constructs `,`, `;`, `->`, `*->` and `!` are as in ISO Prolog and SWI-Prolog. A program's
own definition replaces any predicate here, signature included, except those marked †, which
SWI-Prolog reserves too.
";

fn row(page: &mut String, signature: &str, reserved: bool, summary: &str) {
    let mark = if reserved { " †" } else { "" };
    writeln!(
        page,
        "| `{}`{mark} | {} |",
        signature.replace('|', "\\|"),
        summary.replace('|', "\\|")
    )
    .unwrap();
}

fn heading(page: &mut String, title: &str) {
    writeln!(page, "\n## {title}\n\n| signature | what it does |\n| --- | --- |").unwrap();
}

fn is_public(name: &str) -> bool {
    let name = name.trim_matches('\'');
    name == "$" || !name.ends_with('_') && !name.starts_with('$')
}

fn page() -> String {
    let mut page = INTRODUCTION.to_string();
    for (title, table) in FAMILIES {
        heading(&mut page, title);
        for builtin in *table {
            let name = builtin.functor().name.name();
            // A step of `forall/2` has a name for the debugger to show, not for programs to call.
            if is_public(name) && builtin.functor().name != atoms::COUNTEREXAMPLE {
                row(&mut page, builtin.declared, builtin.protected, builtin.summary);
            }
        }
        if *title == "Arithmetic" {
            let functions: Vec<_> =
                evaluable_functions().map(|functor| format!("`{functor}`")).collect();
            writeln!(page, "\nThe evaluable functions are {}.", functions.join(", ")).unwrap();
        }
    }
    for (_, file) in library().sources.files() {
        heading(&mut page, &file.name);
        let mut summary = "";
        for line in file.text.lines() {
            summary = line.strip_prefix("%! ").unwrap_or(summary);
            let signature = line.strip_prefix(":- pred ").map(|line| line.trim_end_matches('.'));
            if let Some(signature) =
                signature.filter(|text| is_public(text.split('(').next().unwrap()))
            {
                row(&mut page, signature, false, summary);
            }
        }
    }
    page
}

#[test]
fn the_page_of_builtins_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/builtins.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(written == page(), "docs/builtins.md is out of date: run `UPDATE_DOCS=1 cargo test`");
}

#[test]
fn every_public_library_predicate_has_a_signature() {
    let program = whole_library();
    let public = program.predicates().filter(|(id, p)| program.offered(p.functor) == Some(*id));
    let bare = public.filter(|(_, p)| p.clause_count() > 0 && p.signature.is_none());
    assert_eq!(bare.map(|(_, p)| p.functor.to_string()).collect::<Vec<_>>(), [""; 0]);
}
