//! Measures the real binary, beside `swipl` where that is installed: `cargo bench --bench speed`.
//!
//! Naming parts after `--` runs only those: `run`, `solve`, `keys`, `start`, `loops`, `scale`, `load`,
//! `editor`.

mod editor;
mod growth;
mod keys;
#[path = "../../tests/common/language_client.rs"]
mod language_client;
mod measure;
mod running;
#[path = "../../tests/common/terminal.rs"]
#[expect(dead_code, reason = "the tests also check how the terminal is left")]
mod terminal;

use std::fs;
use std::path::Path;
use std::time::Instant;

use measure::{median, seconds, table};
use terminal::Terminal;

const TSLD: &str = env!("CARGO_BIN_EXE_tsld");
const OVER: &str = "The search is over";
const STARTS: usize = 101;
const LISTS: &str = "\
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.
down(0).
down(N) :- N > 0, M is N - 1, down(M), true.
";

fn write(folder: &Path, name: &str, text: &str) -> String {
    fs::write(folder.join(name), text).unwrap();
    folder.join(name).to_str().unwrap().into()
}

fn facts(count: usize) -> String {
    (0..count).map(|n| format!("f({n}, k{n}).\n")).collect()
}

/// Predicates of two clauses each, which walk a list and call the one before.
fn rules(clauses: usize) -> String {
    let predicate = |n: usize| {
        let call = n.checked_sub(1).map_or("M = 1".into(), |before| format!("p{before}([H], M)"));
        format!("p{n}([], 0).\np{n}([H|T], S) :- {call}, p{n}(T, R), S is R + M + H.\n")
    };
    (0..clauses / 2).map(predicate).collect()
}

fn starting(folder: &Path) {
    table(&["whole process", &format!("median of {STARTS}")]);
    let append = write(folder, "append.pl", &LISTS[..LISTS.find("len").unwrap()]);
    let thousand = write(folder, "thousand.pl", &rules(1000));
    let first_frame = || {
        let start = Instant::now();
        let mut debugger = Terminal::run(&[&append, "-q", "app(X, Y, [1])"], "");
        debugger.shows("quit");
        start.elapsed().as_secs_f64()
    };
    println!("| start to first frame | {:.1} ms |", median(STARTS, first_frame) * 1e3);
    for (name, args) in [
        ("`--version`", &["--version"][..]),
        ("`check` of append", &["check", &append]),
        ("`check` of 1,000 clauses", &["check", &thousand]),
    ] {
        println!("| {name} | {:.1} ms |", median(STARTS, || seconds(args)) * 1e3);
    }
    println!();
}

fn main() {
    let asked: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let folder = tempfile::tempdir().unwrap();
    let parts = [
        ("run", running::classics as fn(&Path)),
        ("solve", running::solvers),
        ("keys", keys::keys),
        ("start", starting),
        ("loops", growth::loops),
        ("scale", growth::scaling),
        ("load", growth::loading),
        ("editor", editor::editor),
    ];
    for (name, part) in parts {
        if asked.is_empty() || asked.iter().any(|asked| asked == name) {
            part(folder.path());
        }
    }
}
