//! `tsld man`: manual pages, from the definition of the command line.

use std::io::Write;
use std::path::Path;

use anyhow::Context;
use clap::CommandFactory;
use clap_mangen::Man;

use super::Exit;
use super::args::Cli;
use super::console::Console;

/// Prints the page of `tsld` itself, or writes that and each command's into a folder.
pub fn run(console: &mut Console, folder: Option<&Path>) -> anyhow::Result<Exit> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let Some(folder) = folder else {
        Man::new(command).render(&mut console.out)?;
        return Ok(Exit::True);
    };
    let failed = || format!("cannot write the pages to {}", folder.display());
    std::fs::create_dir_all(folder).with_context(failed)?;
    let source = format!("tsld {}", env!("CARGO_PKG_VERSION"));
    for page in std::iter::once(&command).chain(command.get_subcommands()) {
        let path =
            Man::new(page.clone()).source(&source).generate_to(folder).with_context(failed)?;
        writeln!(console.out, "{}", crate::export::visible(&path.display().to_string()))?;
    }
    Ok(Exit::True)
}
