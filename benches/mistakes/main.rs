//! Plants students' mistakes in programs that have tests, and counts those that `tsld test` places
//! and mends. It needs `swipl`.
//!
//! `cargo bench --bench mistakes -- [FOLDER] [--sample N] [--seed N] [--misses] [--tests-alone]`
//! prints the tables of docs/testing.md. FOLDER is `tuning`, the default, or `held_out`.

mod clauses;
mod judge;
mod plant;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use fastrand::Rng;

use judge::{Program, is_placed, mended};
use plant::{KINDS, Mutant, plant};

/// A mistake is skipped after this many random attempts that no test detects.
const MAX_DRAWS: usize = 60;
/// Together these have 60 clauses, and over 30 tests.
const LARGE: [&str; 4] = ["dates", "search_tree", "machine", "words"];

#[derive(Parser)]
struct Flags {
    /// A folder of benches/mistakes, or any path
    #[arg(default_value = "tuning")]
    folder: PathBuf,
    /// How many mistakes to plant
    #[arg(long, default_value_t = 230)]
    sample: u32,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// List the mistakes that were misplaced or not mended
    #[arg(long)]
    misses: bool,
    /// Leave out --against and the timing
    #[arg(long)]
    tests_alone: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Default, Clone, Copy)]
struct Counts {
    planted: u32,
    placed: u32,
    mended: u32,
    /// The first fix does not pass in swipl.
    false_fixes: u32,
    /// The first fix gives back the program as it was, layout aside.
    restored: u32,
    named: u32,
}

/// The kind of mistake number `at` out of `sample`, chosen so that each kind gets its weighted
/// share.
fn kind_of(at: u32, sample: u32) -> usize {
    let total: u32 = KINDS.iter().map(|kind| kind.1).sum();
    let mut point = (2 * at + 1) * total / (2 * sample);
    KINDS
        .iter()
        .position(|kind| point.checked_sub(kind.1).map(|left| point = left).is_none())
        .unwrap_or(0)
}

/// A mistake that loads and that some test notices, written into a folder.
fn draw<'a>(
    programs: &'a [Program],
    kind: usize,
    random: &mut Rng,
    folder: &Path,
) -> Option<(&'a Program, Program, Mutant)> {
    (0..MAX_DRAWS).find_map(|_| {
        let right = random.choice(programs)?;
        let mutant = plant(&right.source, &clauses::clauses(&right.source), KINDS[kind].2, random)?;
        let wrong = right.write(&mutant.text, folder);
        (wrong.test_briefly(&["--no-suspects"]).1 == 1).then_some((right, wrong, mutant))
    })
}

fn measure(programs: &[Program], flags: &Flags, folder: &Path) {
    let (mut table, mut questions) = ([Counts::default(); KINDS.len()], Vec::new());
    for at in 0..flags.sample {
        let (kind, mut random) =
            (kind_of(at, flags.sample), Rng::with_seed(flags.seed << 32 | u64::from(at)));
        let Some((right, wrong, mutant)) = draw(programs, kind, &mut random, folder) else {
            continue;
        };
        let (found, _, time) = wrong.test_briefly(&[]);
        let model = right.path.to_string_lossy();
        let hunted = (!flags.tests_alone).then(|| wrong.test_briefly(&["--against", &model]).0);
        let (placed, fixed) = (is_placed(&found, &mutant), mended(&found, &mutant.text));
        let passes = fixed.as_ref().map(|text| right.write(text, folder).passes_in_swipl());
        let named = hunted.as_ref().map(|hunted| is_placed(hunted, &mutant));
        questions.extend(hunted.as_ref().and_then(|hunted| hunted["questions"].as_u64()));
        let bare = |text: &str| text.replace(char::is_whitespace, "");
        let counts = &mut table[kind];
        counts.planted += 1;
        counts.placed += u32::from(placed);
        counts.mended += u32::from(passes == Some(true));
        counts.false_fixes += u32::from(passes == Some(false));
        counts.restored += u32::from(fixed.is_some_and(|text| bare(&text) == bare(&right.source)));
        counts.named += u32::from(named == Some(true));
        if flags.misses && (!placed || passes != Some(true) || named == Some(false)) {
            let kept = std::env::temp_dir().join(format!("tsld-miss-{at}.pl"));
            std::fs::write(&kept, &mutant.text).expect("the temporary folder is writable");
            let first =
                &hunted.as_ref().filter(|_| named == Some(false)).unwrap_or(&found)["suspects"][0];
            eprintln!(
                "{} ({time:.1?}): placed {placed}, mended {passes:?}, named {named:?}",
                kept.display()
            );
            eprintln!(
                "  {}\n  {} line {}: {} {}",
                mutant.change,
                first["predicate"],
                first["line"],
                first["reason"],
                first["fixes"][0]["message"]
            );
        }
    }
    print_table(&table);
    questions.sort_unstable();
    if let (Some(median), Some(most)) = (questions.get(questions.len() / 2), questions.last()) {
        println!("\nWith `--against`: a median of {median} questions, and at most {most}.");
    }
}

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
        let (placed, mended) = (share(|it| it.placed), share(|it| it.mended));
        let (restored, named) = (share(|it| it.restored), share(|it| it.named));
        println!(
            "| {name} | {planted} | {placed} | {mended} | {} | {restored} | {named} |",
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
    let entries =
        std::fs::read_dir(home.join(&flags.folder)).expect("the folder of programs is there");
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "pl"));
    paths.sort();
    let programs: Vec<_> = paths.into_iter().map(Program::read).collect();
    for program in &programs {
        let name = program.path.display();
        assert!(clauses::clauses(&program.source).len() >= 8, "{name} has fewer than 8 clauses");
        assert!(program.passes_in_swipl(), "{name} does not pass in swipl");
        assert_eq!(program.test_briefly(&["--no-suspects"]).1, 0, "{name} does not pass in tsld");
    }
    let scratch = tempfile::tempdir().expect("a scratch folder");
    measure(&programs, &flags, scratch.path());
    if !flags.tests_alone {
        time_large(&home, flags.seed, scratch.path());
    }
}
