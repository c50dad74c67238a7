//! A comparison as text.

use std::io;

use crate::analysis::compare::{Comparison, Conclusion, Difference};
use crate::cli::console::Console;
use crate::report::counted;

/// Text has no more differences than this; JSON has them all.
const MOST_PRINTED: usize = 5;
pub const RED: u8 = 1;
pub const GREEN: u8 = 2;
pub const YELLOW: u8 = 3;

pub fn differences(console: &mut Console, comparison: &Comparison) -> io::Result<()> {
    for each in comparison.differences.iter().take(MOST_PRINTED) {
        difference(console, each)?;
        console.line("")?;
    }
    match comparison.differences.len().saturating_sub(MOST_PRINTED) {
        0 => Ok(()),
        more => console.line(&format!("--format json lists {}", counted(more, "more difference"))),
    }
}

pub fn difference(console: &mut Console, difference: &Difference) -> io::Result<()> {
    console.strong_line(&format!("{}: {}", difference.goal, difference.kind.words()), RED)?;
    console.line(&format!("    expected  {}", difference.expected))?;
    console.line(&format!("    got       {}", difference.got))?;
    if !difference.breaches.is_empty() {
        let breaches = difference.breaches.join(", and ");
        console.line(&format!("    note      unlike in the samples, {breaches}"))?;
    }
    Ok(())
}

pub fn conclude(console: &mut Console, comparison: &Comparison) -> io::Result<()> {
    comparison.notes.iter().try_for_each(|note| console.line(&format!("note: {note}")))?;
    for tally in &comparison.tallies {
        let counts =
            [(tally.same, "same"), (tally.different, "different"), (tally.undecided, "undecided")];
        let counts = counts.iter().filter(|(count, _)| *count > 0);
        let counts: Vec<_> = counts.map(|&(count, word)| format!("{count} {word}")).collect();
        console.line(&format!(
            "{}{}: {}",
            tally.predicate.name.name(),
            tally.mode,
            counts.join(", ")
        ))?;
    }
    let calls = counted(comparison.tried(), "call");
    match comparison.conclusion() {
        Conclusion::Same => console.strong_line(&format!("no difference found in {calls}"), GREEN),
        Conclusion::Differs => console.strong_line("the program differs from the model", RED),
        Conclusion::Unknown if comparison.tried() == 0 => {
            console.strong_line("unknown: no call could be compared", YELLOW)
        }
        Conclusion::Unknown => {
            console.strong_line("unknown: too many calls could not be decided", YELLOW)
        }
    }
}
