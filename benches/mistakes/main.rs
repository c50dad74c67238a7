//! Plants students' mistakes in programs that have tests, and counts those that `tsld test` places
//! and fixes. It needs `swipl`.
//!
//! `cargo bench --bench mistakes -- [FOLDER] [--sample N] [--seed N] [--misses] [--tests-alone]`
//! prints the tables of docs/suspects.md. FOLDER is `tuning`, the default, or `held_out`.

mod clauses;
mod judge;
mod measure;
mod plant;

use std::path::Path;
use std::time::Duration;

use clap::Parser;
use fastrand::Rng;

use judge::Program;
use measure::{Counts, Flags, draw, measure, programs};
use plant::KINDS;

/// Together these have 60 clauses, and over 30 tests.
const LARGE: [&str; 4] = ["dates", "search_tree", "machine", "words"];

fn print_table(table: &[Counts]) {
    println!(
        "| mistake | planted | first suspect | first fix passes in swipl | fails there | is the original | named with `--against` |"
    );
    println!("| --- |{}", " ---: |".repeat(6));
    let row = |name: &str, rows: &[Counts]| {
        let sum = |field: fn(&Counts) -> u32| rows.iter().map(field).sum::<u32>();
        let planted = sum(|it| it.planted);
        let share =
            |field| format!("{:.0}%", 100.0 * f64::from(sum(field)) / f64::from(planted.max(1)));
        let (placed, fixed) = (share(|it| it.placed), share(|it| it.fixed));
        let (restored, named) = (share(|it| it.restored), share(|it| it.named));
        println!(
            "| {name} | {planted} | {placed} | {fixed} | {} | {restored} | {named} |",
            sum(|it| it.false_fixes)
        );
    };
    KINDS.iter().zip(table.chunks(1)).for_each(|(kind, counts)| row(kind.0, counts));
    row("**all**", table);
}

/// Times one mistake of each kind in a large program, under the default limits.
fn time_large(home: &Path, seed: u64, folder: &Path) {
    let part = |name| Program::read(home.join("tuning").join(name).with_extension("pl")).source;
    let large =
        [Program { path: "large.pl".into(), source: LARGE.map(part).concat(), tests: None }];
    let (mut results, mut whole, mut tests) = (Vec::new(), Vec::new(), 0);
    for kind in 0..KINDS.len() {
        let Some((_, wrong, _)) =
            draw(&large, kind, &mut Rng::with_seed(seed + kind as u64), folder)
        else {
            continue;
        };
        let (found, _, time) = wrong.test(&["--no-suspects"]);
        tests = found["tests"].as_array().map_or(0, Vec::len);
        results.push(time);
        whole.push(wrong.test(&[]).2);
    }
    let clauses = clauses::clauses(&large[0].source).len();
    println!(
        "\n| {clauses} clauses, {tests} tests, one mistake of each kind | median | slowest |\n| --- | ---: | ---: |"
    );
    for (name, mut times) in
        [("results and diagnoses", results), ("with suspects and fixes", whole)]
    {
        times.sort();
        let [median, slowest] =
            [times.len() / 2, times.len() - 1].map(|at| Duration::as_secs_f64(&times[at]));
        println!("| {name} | {median:.2} s | {slowest:.2} s |");
    }
}

fn main() {
    let flags = Flags::parse();
    let home = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/mistakes");
    let programs = programs(&home.join(&flags.folder));
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let (table, mut questions) = measure(&programs, &flags, scratch.path());
    print_table(&table);
    questions.sort_unstable();
    if let (Some(median), Some(most)) = (questions.get(questions.len() / 2), questions.last()) {
        println!("\nWith `--against`: a median of {median} questions, and at most {most}.");
    }
    if !flags.tests_alone {
        time_large(&home, flags.seed, scratch.path());
    }
}
