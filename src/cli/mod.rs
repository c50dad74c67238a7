//! The command line.

mod args;
mod check;
mod console;
mod examples;
mod json;
mod manual;
mod profile;
mod query;
mod test;
mod tree;
mod types;
mod unify;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::bail;
use clap::{CommandFactory, Parser};

use self::args::{Cli, Command, Common, Expected, Format, Target};
use self::console::Console;
use crate::analysis::fix::Trials;
use crate::engine::{Machine, Query};
use crate::load::{Example, Input, Loaded, Purpose, load};
use crate::term::chars::use_ascii;
use crate::tui;

/// The exit codes.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Exit {
    True = 0,
    False = 1,
    Error = 2,
    Wrong = 3,
    Unknown = 4,
}

/// Does what the process's arguments ask, as the `tsld` binary does.
pub fn run_command_line() -> ExitCode {
    let Cli { command, files, query, expected, common } = Cli::parse();
    use_ascii(common.ascii && !matches!(common.format, Format::Json | Format::Latex));
    let exit = match command {
        None => debug(&files, query, expected, &common),
        Some(_) if query.is_some() || !files.is_empty() => Err(anyhow::anyhow!(
            "files and -q come after the command, as in `tsld query FILE -q GOAL`"
        )),
        Some(_) if !expected.expect.is_empty() || !expected.against.is_empty() => {
            Err(anyhow::anyhow!("--expect and --against come after the command"))
        }
        Some(command) => run(command, &common),
    };
    let exit = exit.unwrap_or_else(|error| match error.downcast_ref::<io::Error>() {
        // Whoever was reading has seen all that they wanted.
        Some(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::True,
        _ => {
            _ = writeln!(io::stderr(), "error: {}", crate::export::visible(&format!("{error:#}")));
            Exit::Error
        }
    });
    ExitCode::from(exit as u8)
}

fn run(command: Command, common: &Common) -> anyhow::Result<Exit> {
    let formats = [&[Format::Text, Format::Json], command.other_formats()].concat();
    if !formats.contains(&common.format) {
        let owners = match common.format {
            Format::Short => "`tsld check` and `tsld test`",
            Format::Junit => "`tsld test`",
            _ => "`tsld tree`",
        };
        let names: Vec<_> = formats.iter().map(Format::to_string).collect();
        bail!("--format {} is for {owners}; this command has {}", common.format, names.join(", "));
    }
    let mut console = Console::new(common);
    let exit = match command {
        Command::Query(flags) => query::run(&mut console, &flags)?,
        Command::Test(flags) => test::run(&mut console, &flags)?,
        Command::Types { files } => types::run(&mut console, &files)?,
        Command::Check { paths } => check::run(&mut console, &paths)?,
        Command::Tree(flags) => tree::run(&mut console, &flags)?,
        Command::Unify { left, right, with } => unify::run(&mut console, &left, &right, &with)?,
        Command::Examples { name } => examples::run(&mut console, name.as_deref())?,
        Command::Man { folder } => manual::run(&mut console, folder.as_deref())?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tsld", &mut script);
            console.out.write_all(&script)?;
            Exit::True
        }
    };
    console.out.flush()?;
    Ok(exit)
}

fn debug(
    files: &[PathBuf],
    query: Option<String>,
    expected: Expected,
    common: &Common,
) -> anyhow::Result<Exit> {
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() || common.format != Format::Text {
        bail!("the debugger needs a terminal; for text or JSON, use `tsld query FILE -q GOAL`");
    }
    let (settings, colour) = (common.settings(), common.colour(true));
    tui::debug(tui::Launch {
        inputs: inputs(files),
        query,
        settings,
        mode_given: common.mode().is_some(),
        allow_read: common.allow_read.clone(),
        expect: expected.expect,
        against: inputs(&expected.against),
        ascii: common.ascii,
        colour,
    })?;
    Ok(Exit::True)
}

/// A bare name that is no file may be an example's.
fn inputs(files: &[PathBuf]) -> Vec<Input> {
    let example = |path: &PathBuf| {
        let missing =
            path.extension().is_none() && !path.exists() && !path.with_extension("pl").exists();
        Example::named(path.to_str().filter(|_| missing)?)
    };
    files
        .iter()
        .map(|path| example(path).map_or_else(|| Input::File(path.clone()), Example::input))
        .collect()
}

/// Loads a program to run. If it is not whole this says why, and gives `None` unless told to go on.
fn load_to_run(
    console: &mut Console,
    files: &[PathBuf],
    keep_going: bool,
) -> io::Result<Option<Loaded>> {
    let loaded = load(&inputs(files), console.common.load_options(Purpose::Run));
    if loaded.has_errors() && !keep_going {
        let errors = Trials::new(&loaded).settled_errors();
        console.fail(&loaded.program.sources, &errors)?;
        return Ok(None);
    }
    if !console.is_json() {
        loaded.reports.iter().for_each(|warning| console.warn(&loaded.program.sources, warning));
    }
    Ok(Some(loaded))
}

/// Loads a program and reads a query into a copy of it, or says why not and gives `None`.
fn pose(console: &mut Console, target: &Target) -> io::Result<Option<(Loaded, Machine, Query)>> {
    console.can_keep_going = true;
    let Some(loaded) = load_to_run(console, &target.files, target.keep_going)? else {
        return Ok(None);
    };
    let mut machine = Machine::new(loaded.program.clone(), console.common.settings_or(loaded.mode));
    match machine.read_query(&target.query) {
        Ok(query) => Ok(Some((loaded, machine, query))),
        Err(error) => console.fail(&machine.program.sources, &[error.into()]).map(|()| None),
    }
}
