//! A seeded sample of the planted mistakes that `cargo bench --bench mistakes` measures.

#[path = "../../benches/mistakes/clauses.rs"]
mod clauses;
#[path = "../../benches/mistakes/judge.rs"]
mod judge;
#[path = "../../benches/mistakes/measure.rs"]
mod measure;
#[path = "../../benches/mistakes/plant.rs"]
mod plant;

use std::path::Path;

use clap::Parser;

use self::measure::{Counts, Flags, measure, programs};

#[test]
#[ignore = "needs swipl and an optimised binary"]
fn planted_mistakes_are_placed_and_fixed() {
    let flags = Flags::parse_from(["mistakes", "--sample", "115", "--tests-alone", "--misses"]);
    let home = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/mistakes");
    let scratch = tempfile::tempdir().unwrap();
    let (table, _) = measure(&programs(&home.join(&flags.folder)), &flags, scratch.path());
    let sum = |field: fn(&Counts) -> u32| table.iter().map(field).sum::<u32>();
    let (planted, placed, fixed) = (sum(|it| it.planted), sum(|it| it.placed), sum(|it| it.fixed));
    let restored = sum(|it| it.restored);
    println!("{planted} planted: {placed} placed, {fixed} fixed, {restored} restored");
    assert_eq!(planted, 115);
    assert_eq!(sum(|it| it.false_fixes), 0, "a fix does not pass in swipl");
    assert!(placed >= 99 && fixed >= 97 && restored >= 73, "{placed}, {fixed}, {restored}");
}
