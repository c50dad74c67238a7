//! Measures the real binary, beside `swipl` where that is installed: `cargo bench --bench speed`.
//!
//! Naming parts after `--` runs only those: `run`, `keys`, `start`, `scale`.

mod keys;
mod measure;
#[path = "../../tests/common/terminal.rs"]
#[expect(dead_code, reason = "the tests also check how the terminal is left")]
mod terminal;

use std::fs;
use std::path::Path;
use std::time::Instant;

use measure::{ROOM, median, peak_bytes, query_cost, seconds, shown_steps};
use terminal::Terminal;

const TSLD: &str = env!("CARGO_BIN_EXE_tsld");
const OVER: &str = "The search is over";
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

/// The time of `bench` less that of loading, as a query and in the debugger.
fn running(folder: &Path) {
    println!("| program | steps | swipl | `query` | ratio | recording | ratio | bytes a step |");
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    let lookups = "bench :- between(1, 5, _), between(1, 200000, N), f(N, _), fail.\nbench.\n";
    let lookups = write(folder, "lookups.pl", &(facts(200_000) + lookups));
    let programs = ["nrev", "fib", "queens", "tak", "zebra"];
    let programs =
        programs.map(|name| format!("{}/benches/programs/{name}.pl", env!("CARGO_MANIFEST_DIR")));
    let mut ratios = Vec::new();
    for file in programs.iter().chain([&lookups]) {
        // Loading the facts takes swipl far longer than looking them up, so it times itself.
        let timed = "get_time(A), once(bench), get_time(B), T is B - A, print(T)";
        let [swipl, ours] = [
            ("swipl", vec!["-g", timed, "-t", "halt", file]),
            (TSLD, [&["query", file, "-q", timed][..], &ROOM].concat()),
        ]
        .map(|(program, args)| measure::self_timed(program, &args));
        let (swipl, ours) = (swipl.unwrap_or(f64::NAN), ours.unwrap());

        let mut debugger = Terminal::run(&[&[file, "-q", "once(bench)"][..], &ROOM].concat(), "");
        // The findings come when the check in the background is done.
        debugger.shows("step 0 ").press("C").shows("type error").press("\x1b");
        measure::settle(&mut debugger);
        let (pid, start) = (debugger.child.process_id().unwrap(), Instant::now());
        let before = measure::resident_bytes(pid);
        debugger.press("c").shows(OVER);
        let (recording, steps) = (start.elapsed().as_secs_f64(), shown_steps(&debugger));
        let (name, bytes) =
            (Path::new(file).file_stem().unwrap().display(), (peak_bytes(pid) - before) / steps);
        let (query, recorded) = (ours / swipl, recording / swipl);
        println!(
            "| {name} | {steps} | {swipl:.2} s | {ours:.2} s | {query:.1} | {recording:.2} s | {recorded:.1} | {bytes:.0} |"
        );
        ratios.push([query, recorded]);
    }
    let mean = |at: usize| {
        (ratios.iter().map(|pair| pair[at].ln()).sum::<f64>() / ratios.len() as f64).exp()
    };
    println!("| geometric mean | | | | {:.1} | | {:.1} | |\n", mean(0), mean(1));
}

fn starting(folder: &Path) {
    println!("| whole process | median of 21 |\n| --- | --- |");
    let append = write(folder, "append.pl", &LISTS[..LISTS.find("len").unwrap()]);
    let thousand = write(folder, "thousand.pl", &rules(1000));
    let first_frame = || {
        let start = Instant::now();
        let mut debugger = Terminal::run(&[&append, "-q", "app(X, Y, [1])"], "");
        debugger.shows("quit");
        start.elapsed().as_secs_f64()
    };
    println!("| start to first frame | {:.1} ms |", median(21, first_frame) * 1e3);
    for (name, file) in [("append", &append), ("1,000 clauses", &thousand)] {
        println!(
            "| `check` of {name} | {:.1} ms |",
            median(21, || seconds(&["check", file])) * 1e3
        );
    }
    println!();
}

fn scaling(folder: &Path) {
    println!(
        "| from 100,000 to 1,000,000 | time | ratio | memory | ratio |\n| --- | --- | --- | --- | --- |"
    );
    type Work = fn(usize) -> (String, String);
    let works: [(&str, Work); 5] = [
        ("list length", |n| {
            (LISTS.into(), format!("numlist(1, {n}, _L), app(_L, [0], _M), len(_M, _)"))
        }),
        ("list of variables", |n| (LISTS.into(), format!("length(_L, {n}), len(_L, _)"))),
        ("depth", |n| (LISTS.into(), format!("down({n})"))),
        ("facts", |n| (facts(n), format!("forall(between(1, {n}, _N), ignore(f(_N, _)))"))),
        ("clauses", |n| (rules(n), format!("p{}([1], _)", n / 2 - 1))),
    ];
    for (name, work) in works {
        let [(time, bytes), (more_time, more_bytes)] = [100_000, 1_000_000].map(|size| {
            let (text, goal) = work(size);
            query_cost(&write(folder, "scale.pl", &text), &goal)
        });
        let (slower, larger, megabytes) = (more_time / time, more_bytes / bytes, more_bytes / 1e6);
        println!("| {name} | {more_time:.2} s | {slower:.1} | {megabytes:.0} MB | {larger:.1} |");
    }
    println!();
}

fn main() {
    let asked: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let folder = tempfile::tempdir().unwrap();
    let parts = [
        ("run", running as fn(&Path)),
        ("keys", keys::keys),
        ("start", starting),
        ("scale", scaling),
    ];
    for (name, part) in parts {
        if asked.is_empty() || asked.iter().any(|asked| asked == name) {
            part(folder.path());
        }
    }
}
