//! `tsld test`, and what `query` shares with it: expected answers and suspects.

mod coverage;
pub(super) mod expected;
pub(super) mod json;
mod junit;
pub(super) mod suspects;
mod text;

use std::path::PathBuf;

use anyhow::{Context, bail};
use clap::ValueHint;

use super::args::Format;
use super::console::Console;
use super::exit::Exit;
use super::folder::with_tests_in_folders;
use super::loading::inputs;
use crate::analysis::suspects::{Inquiry, Suspects};
use crate::analysis::testing::{self, Progress, Stated, Status, TestResult, with_test_files};
use crate::load::{Input, Loaded, Options, Purpose, load};
use crate::report::ReportKind;
use crate::types::Mode;

#[derive(clap::Args)]
pub struct Flags {
    /// Prolog files that make one program, folders of tests, or a built-in example. x.plt is found beside x.pl
    #[arg(value_name = "FILE_OR_DIR", required = true, value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,

    /// Run only this unit, or this test of it
    #[arg(long, value_name = "UNIT[:TEST]")]
    only: Option<String>,

    /// A program that is known to be right, to compare with; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    against: Vec<PathBuf>,

    /// Give the results only, and do not look for the clause to blame
    #[arg(long, conflicts_with = "against")]
    no_suspects: bool,

    /// Also report the clauses that no test uses
    #[arg(long)]
    coverage: bool,

    /// Write the coverage of clauses to this file, in the lcov format
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    lcov: Option<PathBuf>,

    /// The value of the flag `argv`
    #[arg(last = true, value_name = "ARGV")]
    argv: Vec<String>,
}

pub fn run(console: &mut Console, flags: &Flags) -> anyhow::Result<Exit> {
    if let Some(path) = flags.lcov.as_ref().filter(|path| crate::load::is_prolog_file(path)) {
        bail!(
            "--lcov would overwrite {}: name a file for the coverage, such as lcov.info",
            path.display()
        );
    }
    let mut options =
        Options { argv: flags.argv.clone(), ..console.common.load_options(Purpose::Test) };
    let loaded = load_with_tests(&inputs(&with_tests_in_folders(&flags.files)?), &options);
    options.settings = console.common.settings_or(loaded.mode.or(Some(Mode::Lenient)));
    let format = console.common.format;
    for report in &loaded.reports {
        match format {
            Format::Short => console.line(&report.one_line(&loaded.program.sources))?,
            Format::Json => {}
            _ => console.warn(&loaded.program.sources, report),
        }
    }
    let model = suspects::load_model(console, &flags.against, &options)?;

    let stated = Stated::Tests { only: flags.only.clone() };
    let (printer, mut printed) = (text::Printer::new(&loaded), Ok(()));
    let mut uses = coverage::Uses::default();
    let mut each = |result: &TestResult| {
        uses.add(result);
        if printed.is_ok() {
            printed = printer.result(console, result);
        }
    };
    let ran = testing::run(&loaded, options.settings, &stated, &Progress::default(), &mut each);
    let results = ran.map_err(anyhow::Error::msg)?;
    printed?;
    printer.failures(console, &results)?;

    let against = model.as_ref();
    let inquiry = Inquiry { against, ..Inquiry::new(&loaded, options.settings, &stated, &results) };
    let found = if flags.no_suspects {
        Suspects::default()
    } else {
        suspects::find_showing(console, &inquiry)?
    };
    let coverage = flags.coverage.then(|| uses.coverage(&loaded));
    match format {
        Format::Json => {
            console.json(&json::SuiteJson::new(&loaded, &results, &found, coverage.as_ref()))?
        }
        Format::Junit => junit::write(console, &loaded, &results, &found)?,
        _ => {
            printer.conclude(console, &results, &found)?;
            coverage.iter().try_for_each(|coverage| coverage.print(console))?;
        }
    }
    if let Some(path) = &flags.lcov {
        let written = std::fs::write(path, uses.coverage(&loaded).lcov()?);
        written.with_context(|| format!("cannot write {}", path.display()))?;
    }
    // A file that could not be read has been reported, and may well have tests.
    if results.is_empty() && loaded.errors().all(|error| error.kind != ReportKind::UnreadableFile) {
        std::io::Write::flush(&mut console.out)?;
        bail!(why_none(&loaded, flags.only.as_deref()));
    }
    Ok(match count(&results, Status::Failed) {
        _ if loaded.has_errors() => Exit::Error,
        0 if count(&results, Status::CannotRun) > 0 => Exit::Error,
        0 => Exit::True,
        _ => Exit::False,
    })
}

/// Loads a program with the tests beside it, or a lone file of tests with the program beside it.
fn load_with_tests(named: &[Input], options: &Options) -> Loaded {
    let mut inputs = with_test_files(named);
    let loaded = load(&inputs, options.clone());
    let ([Input::File(path)], [_]) = (&inputs[..], &loaded.paths[..]) else {
        return loaded;
    };
    let name = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".plt"));
    let program =
        name.map(|name| path.with_file_name(format!("{}.pl", name.trim_end_matches("_tests"))));
    let Some(program) = program.filter(|program| program.is_file()) else {
        return loaded;
    };
    inputs.insert(0, Input::File(program));
    load(&inputs, options.clone())
}

fn why_none(loaded: &Loaded, only: Option<&str>) -> String {
    let units: Vec<_> = loaded.units.iter().map(|unit| unit.own.name.as_str()).collect();
    match only {
        Some(only) if !units.is_empty() => format!("no test matches `{only}`; the units are {}", units.join(", ")),
        _ => "no test was found: tests stand between `:- begin_tests(Name).` and `:- end_tests(Name).`".into(),
    }
}

fn count(results: &[TestResult], status: Status) -> usize {
    results.iter().filter(|result| result.status == status).count()
}
