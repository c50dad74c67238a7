//! Plants a seeded sample of mistakes, and counts what tsld makes of them.

use std::path::{Path, PathBuf};

use clap::Parser;
use fastrand::Rng;

use super::clauses;
use super::judge::{Program, is_placed, with_first_fix};
use super::plant::{KINDS, Mutant, plant};

/// A mistake is skipped after this many random attempts that no test detects.
const MAX_DRAWS: usize = 60;

#[derive(Parser)]
pub struct Flags {
    /// A folder of benches/mistakes, or any path
    #[arg(default_value = "tuning")]
    pub folder: PathBuf,
    /// How many mistakes to plant
    #[arg(long, default_value_t = 230)]
    sample: u32,
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// List the mistakes that were misplaced or not fixed
    #[arg(long)]
    misses: bool,
    /// Leave out --against and the timing
    #[arg(long)]
    pub tests_alone: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Default, Clone, Copy)]
pub struct Counts {
    pub planted: u32,
    pub placed: u32,
    pub fixed: u32,
    /// The first fix does not pass in swipl.
    pub false_fixes: u32,
    /// The first fix gives back the program as it was, layout aside.
    pub restored: u32,
    pub named: u32,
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
pub fn draw<'a>(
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

/// The counts for each kind of mistake, and the questions that each hunt asked.
pub fn measure(
    programs: &[Program],
    flags: &Flags,
    folder: &Path,
) -> ([Counts; KINDS.len()], Vec<u64>) {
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
        let (placed, fixed) = (is_placed(&found, &mutant), with_first_fix(&found, &mutant.text));
        let passes = fixed.as_ref().map(|text| right.write(text, folder).passes_in_swipl());
        let named = hunted.as_ref().map(|hunted| is_placed(hunted, &mutant));
        questions.extend(hunted.as_ref().and_then(|hunted| hunted["questions"].as_u64()));
        let bare = |text: &str| text.replace(char::is_whitespace, "");
        let counts = &mut table[kind];
        counts.planted += 1;
        counts.placed += u32::from(placed);
        counts.fixed += u32::from(passes == Some(true));
        counts.false_fixes += u32::from(passes == Some(false));
        counts.restored += u32::from(fixed.is_some_and(|text| bare(&text) == bare(&right.source)));
        counts.named += u32::from(named == Some(true));
        if flags.misses && (!placed || passes != Some(true) || named == Some(false)) {
            let kept = std::env::temp_dir().join(format!("tsld-miss-{at}.pl"));
            std::fs::write(&kept, &mutant.text).expect("the temporary folder is writable");
            let first =
                &hunted.as_ref().filter(|_| named == Some(false)).unwrap_or(&found)["suspects"][0];
            eprintln!(
                "{} ({time:.1?}): placed {placed}, fixed {passes:?}, named {named:?}",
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
    (table, questions)
}

/// The programs of a folder, each of which passes its tests.
pub fn programs(folder: &Path) -> Vec<Program> {
    let entries = std::fs::read_dir(folder).expect("the folder of programs is there");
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
    programs
}
