//! `tsld grade`.

mod csv;
mod folder;
mod json;
mod pages;
mod text;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::{ValueEnum, ValueHint};

use self::folder::OutFolder;
use super::args::Format;
use super::compare::flags::CompareFlags;
use super::console::{Console, progress_bar};
use super::exit::Exit;
use super::loading::inputs;
use super::test::suspects::load_model;
use crate::analysis::compare::{Conclusion, Reference};
use crate::analysis::grade::{Ban, Exercise, Reveal, TeacherTests, submissions_in};
use crate::analysis::parallel;
use crate::analysis::run::UNLIMITED;
use crate::engine::Settings;
use crate::export::visible;
use crate::load::{Options, Purpose};
use crate::types::Mode;

/// Several submissions run at once, so each gets less memory than a lone run does by default.
const MAX_SUBMISSION_BYTES: usize = 256 << 20;

#[derive(clap::Args)]
pub struct Flags {
    /// Folders in which each file or subfolder is one submission, or single submitted files
    #[arg(value_name = "SUBMISSIONS", required = true, value_hint = ValueHint::AnyPath)]
    submissions: Vec<PathBuf>,

    #[command(flatten)]
    compare: CompareFlags,

    /// A file of plunit tests that count too; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    tests: Vec<PathBuf>,

    /// Report uses of this predicate, such as reverse/2, or ! for the cut; may be repeated
    #[arg(long, value_name = "NAME/ARITY", allow_hyphen_values = true)]
    forbid: Vec<Ban>,

    /// How much the feedback gives away
    #[arg(long, value_enum, value_name = "WHAT", default_value_t = Revealed::Input)]
    reveal: Revealed,

    /// Write the marks, an overview and a page of feedback for each student into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,

    /// Replace the files of an earlier --out
    #[arg(long, requires = "out")]
    overwrite: bool,
}

#[derive(Copy, Clone, ValueEnum)]
enum Revealed {
    /// The smallest call that shows the mistake
    Input,
    /// Also the clause to blame
    Clause,
    /// Also a fix, if tsld is confident of one
    Fix,
}

pub fn run(console: &mut Console, flags: &Flags) -> anyhow::Result<Exit> {
    let own = [&flags.compare.against[..], &flags.tests, flags.out.as_slice()].concat();
    let submissions = submissions_in(&flags.submissions, &own)?;
    ensure!(
        !submissions.is_empty(),
        "there is no submission in {}",
        flags.submissions[0].display()
    );
    let exercise = exercise(console, flags)?;
    let out = flags.out.as_ref().map(|path| OutFolder::new(path, &submissions, flags.overwrite));
    let out = out.transpose()?;

    let bar = progress_bar("grading [{wide_bar}] {pos}/{len}", Some(submissions.len() as u64));
    let graded = parallel::map(&submissions, |submission| {
        let (grade, loaded) = exercise.grade(submission);
        // The page is written now, so that no program stays in memory.
        let written =
            out.as_ref().map(|out| out.write_feedback(&exercise, &grade, loaded.as_ref()));
        bar.inc(1);
        written.transpose().map(|_| grade)
    });
    bar.finish_and_clear();
    let grades = graded.into_iter().collect::<anyhow::Result<Vec<_>>>()?;
    out.iter().try_for_each(|out| out.write_summaries(&grades))?;

    match console.common.format {
        Format::Json => console.json(&json::ClassJson::new(&grades))?,
        Format::Csv => console.out.write_all(csv::marks(&grades).as_bytes())?,
        _ => text::print(console, &grades, flags.out.as_deref())?,
    }
    Ok(Exit::True)
}

fn exercise(console: &Console, flags: &Flags) -> anyhow::Result<Exercise> {
    let mut settings = console.common.settings_or(Some(Mode::Lenient));
    if settings.max_memory == Settings::default().max_memory {
        settings.max_memory = MAX_SUBMISSION_BYTES;
    }
    let options = Options { settings, ..console.common.load_options(Purpose::Run) };
    let model = load_model(console, &flags.compare.against, &options)?;
    let (model, request) = (model.context("--against names no file")?, flags.compare.request());
    let reference = Reference::new(&model, &[], &request, settings, &UNLIMITED);
    let reference = reference.map_err(anyhow::Error::msg)?;
    let tests = TeacherTests::new(&flags.tests, &inputs(&flags.compare.against), &options);
    let tests = tests.map_err(anyhow::Error::msg)?;
    // Whatever keeps the model from agreeing with itself would spoil every grade.
    let own = reference.compare(&request.renamed(&model).program, &UNLIMITED);
    let notes = own.notes.join("; ");
    ensure!(own.conclusion() == Conclusion::Same, "the model gives nothing to grade by: {notes}");
    own.notes.iter().for_each(|note| _ = writeln!(io::stderr(), "note: {}", visible(note)));
    let reveal = match flags.reveal {
        Revealed::Input => Reveal::Input,
        Revealed::Clause => Reveal::Clause,
        Revealed::Fix => Reveal::Fix,
    };
    let (bans, common_notes) = (flags.forbid.clone(), own.notes);
    Ok(Exercise { reference, request, model, tests, bans, reveal, options, common_notes })
}
