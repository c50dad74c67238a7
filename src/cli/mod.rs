//! The command line.

mod args;
mod check;
mod command;
mod compare;
mod console;
mod examples;
mod exit;
mod folder;
mod grade;
mod json;
mod lessons;
mod loading;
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

use self::args::{Common, Expected, Format};
use self::command::{Cli, Command};
use self::console::Console;
use self::exit::Exit;
use self::loading::inputs;
use crate::load::Purpose;
use crate::term::chars::use_ascii;
use crate::workspace::Project;
use crate::{lsp, tui};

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
            Format::Csv => "`tsld grade`",
            _ => "`tsld tree`",
        };
        let names: Vec<_> = formats.iter().map(Format::to_string).collect();
        bail!("--format {} is for {owners}; this command has {}", common.format, names.join(", "));
    }
    let mut console = Console::new(common);
    let exit = match command {
        Command::Lsp { .. } => {
            let project = Project::new(common.load_options(Purpose::Check), common.mode());
            if lsp::serve(project)? { Exit::True } else { Exit::False }
        }
        Command::Query(flags) => query::run(&mut console, &flags)?,
        Command::Test(flags) => test::run(&mut console, &flags)?,
        Command::Compare(flags) => compare::run(&mut console, &flags)?,
        Command::Grade(flags) => grade::run(&mut console, &flags)?,
        Command::Types { files } => types::run(&mut console, &files)?,
        Command::Check { paths } => check::run(&mut console, &paths)?,
        Command::Tree(flags) => tree::run(&mut console, &flags)?,
        Command::Unify { left, right, with } => unify::run(&mut console, &left, &right, &with)?,
        Command::Dap => {
            crate::dap::serve(crate::dap::Defaults {
                options: common.load_options(crate::load::Purpose::Run),
                mode: common.mode(),
                exit_code: |verdict| query::exit_of(verdict) as i64,
            })?;
            Exit::True
        }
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
    let mut lesson = None;
    if let Some(path) = lessons::lesson_among(files, query.is_some())? {
        lesson = lessons::read_lesson(&mut Console::new(common), path)?;
        if lesson.is_none() {
            return Ok(Exit::Error);
        }
    }
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() || common.format != Format::Text {
        bail!("the debugger needs a terminal; for text or JSON, use `tsld query FILE -q GOAL`");
    }
    let (settings, colour) = (common.settings(), common.colour(true));
    tui::debug(tui::Launch {
        inputs: inputs(files),
        query,
        lesson,
        settings,
        mode_given: common.mode().is_some(),
        allow_read: common.allow_read.clone(),
        search_paths: common.search_paths(),
        expect: expected.expect,
        against: inputs(&expected.against),
        ascii: common.ascii,
        colour,
    })?;
    Ok(Exit::True)
}
