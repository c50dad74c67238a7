//! `tsld query`.

mod json;
mod text;

use std::io::Write;

use self::json::QueryJson;
use self::text::Printer;
use super::args::{Expected, Target};
use super::console::Console;
use super::exit::Exit;
use super::loading::pose;
use super::profile::Profiled;
use super::test::expected::{compare, expectation_settings};
use crate::analysis::fix::Trials;
use crate::analysis::run::UNLIMITED;
use crate::analysis::{Solved, Verdict, solve};
use crate::load::Loaded;
use crate::report::{Report, ReportKind, Severity};

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    target: Target,
    /// Stop after this many answers; 0 for all
    #[arg(long, value_name = "N", default_value_t = 10)]
    answers: usize,
    #[command(flatten)]
    expected: Expected,
    /// Count the steps of each predicate and clause
    #[arg(long)]
    profile: bool,
}

pub fn run(console: &mut Console, flags: &Flags) -> anyhow::Result<Exit> {
    let (target, max_answers) = (&flags.target, flags.answers);

    let Some((loaded, mut machine, query)) = pose(console, target)? else { return Ok(Exit::Error) };
    let states = !flags.expected.expect.is_empty() || !flags.expected.against.is_empty();
    if states {
        machine.settings = expectation_settings(console, &loaded);
    }
    let mut printer = Printer::new(console);
    let mut solved = solve(&loaded.program, machine, query, max_answers, &mut printer)?;
    // With an expectation, only a fix that meets it is shown, and those come with the suspects.
    if !states {
        solved.try_fixes(&Trials::new(&loaded));
    }
    let profile = flags.profile.then(|| profile(&loaded, &mut solved)).flatten();
    if !printer.console.is_json() {
        // A failure that was expected needs no explaining.
        solved
            .diagnosis
            .take_if(|_| solved.verdict == Verdict::False && flags.expected.expect == ["false"]);
        printer.conclude(&solved)?;
        profile.iter().try_for_each(|profile| profile.print(console))?;
        console.out.flush()?;
    }
    let compared = compare(console, target, &loaded, &flags.expected)?;
    if console.is_json() {
        console.json(&QueryJson::new(
            &solved,
            &loaded.reports,
            profile.as_ref(),
            compared.as_ref(),
        ))?;
    } else if let Some(compared) = &compared {
        compared.print(console)?;
    }
    Ok(match compared {
        Some(compared) if compared.agrees => Exit::True,
        Some(_) => Exit::False,
        None => exit_of(solved.verdict),
    })
}

pub fn exit_of(verdict: Verdict) -> Exit {
    match verdict {
        Verdict::True => Exit::True,
        Verdict::False => Exit::False,
        Verdict::Error => Exit::Error,
        Verdict::Wrong => Exit::Wrong,
        Verdict::Unknown => Exit::Unknown,
    }
}

/// Runs the query again with a record, as far as it went, and counts its steps.
fn profile(loaded: &Loaded, solved: &mut Solved) -> Option<Profiled> {
    let mut run = solved.spec.record(&loaded.program, &UNLIMITED)?;
    let answers = if solved.may_have_more { solved.answers.len() } else { usize::MAX };
    UNLIMITED.record(&mut run, solved.steps, answers);
    let steps = run.machine.steps();
    if steps < solved.steps {
        let message =
            format!("the profile is of the first {steps} steps: no more fit in --max-memory");
        solved.notes.push(Report::new(Severity::Note, ReportKind::Undecided, message));
    }
    Some(Profiled::of(&run))
}
