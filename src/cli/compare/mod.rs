//! `tsld compare`.

pub(super) mod flags;
pub(super) mod json;
pub(super) mod text;

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use clap::ValueHint;
use serde::Serialize;

use self::flags::CompareFlags;
use self::json::ComparisonJson;
use super::console::Console;
use super::exit::Exit;
use super::loading::load_to_run;
use super::test::json::SuspectJson;
use super::test::suspects;
use crate::analysis::compare::{Conclusion, Reference};
use crate::analysis::run::UNLIMITED;
use crate::analysis::suspects::{Inquiry, Suspects};
use crate::analysis::testing::{self, Progress, Stated};
use crate::load::Purpose;
use crate::types::Mode;

#[derive(clap::Args)]
pub struct Flags {
    /// Prolog files that make one program, or the name of a built-in example
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    compare: CompareFlags,

    /// Give the differences only, and do not look for the clause to blame
    #[arg(long)]
    no_suspects: bool,

    /// Compare what did load, even if some clause or file did not
    #[arg(long)]
    keep_going: bool,
}

#[derive(Serialize)]
struct CompareJson<'a> {
    #[serde(flatten)]
    comparison: ComparisonJson<'a>,
    suspects: Vec<SuspectJson<'a>>,
}

pub fn run(console: &mut Console, flags: &Flags) -> anyhow::Result<Exit> {
    console.can_keep_going = true;
    let Some(loaded) = load_to_run(console, &flags.files, flags.keep_going)? else {
        return Ok(Exit::Error);
    };
    let (settings, request) =
        (console.common.settings_or(Some(Mode::Lenient)), flags.compare.request());
    let options = console.common.load_options(Purpose::Run);
    let model = suspects::load_model(console, &flags.compare.against, &options)?;
    let model = model.context("--against names no file")?;
    let reference = Reference::new(&model, &[&loaded.program], &request, settings, &UNLIMITED);
    let reference = reference.map_err(anyhow::Error::msg)?;
    let mut comparison = reference.compare(&loaded.program, &UNLIMITED);
    [&loaded, &model].into_iter().for_each(|it| comparison.allow_for_gaps(it));
    if !console.is_json() {
        text::differences(console, &comparison)?;
        console.out.flush()?;
    }

    let calls = reference.expectations(&comparison, &loaded.program);
    let mut found = Suspects::default();
    if !calls.is_empty() && !flags.no_suspects {
        let (stated, model) = (Stated::Calls { besides: None, calls }, request.renamed(&model));
        let results = testing::run(&loaded, settings, &stated, &Progress::default(), &mut |_| {});
        let results = results.unwrap_or_default();
        let inquiry = Inquiry::new(&loaded, settings, &stated, &results);
        found = suspects::find_showing(
            console,
            &Inquiry {
                against: Some(&model),
                compared: Some((&reference, &comparison)),
                ..inquiry
            },
        )?;
    }
    let sources = &loaded.program.sources;
    if console.is_json() {
        let suspects = SuspectJson::all(sources, &found);
        console.json(&CompareJson { comparison: ComparisonJson::new(&comparison), suspects })?;
    } else {
        suspects::print(console, sources, &Suspects { questions: None, ..found })?;
        text::conclude(console, &comparison)?;
    }
    Ok(match comparison.conclusion() {
        Conclusion::Same => Exit::True,
        Conclusion::Differs => Exit::False,
        Conclusion::Unknown => Exit::Error,
    })
}
