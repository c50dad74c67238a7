//! `tsld man`: manual pages, from the definition of the command line.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::Context;
use clap::CommandFactory;
use clap_mangen::Man;

use super::command::{Cli, EXIT_CODES};
use super::console::Console;
use super::exit::Exit;

/// Prints the page of `tsld` itself, or writes that and each command's into a folder.
pub fn run(console: &mut Console, folder: Option<&Path>) -> anyhow::Result<Exit> {
    let mut command = Cli::command().disable_help_subcommand(true).after_help(None::<&str>);
    command.build();
    let Some(folder) = folder else {
        console.out.write_all(&roff(&Man::new(command))?)?;
        if io::stdout().is_terminal() {
            console.out.flush()?;
            _ = writeln!(io::stderr(), "\nThis is roff source. To read it: tsld man | man -l -");
        }
        return Ok(Exit::True);
    };
    let failed = || format!("cannot write the pages to {}", folder.display());
    std::fs::create_dir_all(folder).with_context(failed)?;
    let source = format!("tsld {}", env!("CARGO_PKG_VERSION"));
    for page in std::iter::once(&command).chain(command.get_subcommands()) {
        let page = Man::new(page.clone()).source(&source);
        let path = folder.join(page.get_filename());
        std::fs::write(&path, roff(&page)?).with_context(failed)?;
        writeln!(console.out, "{}", crate::export::visible(&path.display().to_string()))?;
    }
    Ok(Exit::True)
}

/// A page, with the exit codes after all that its command line defines.
fn roff(page: &Man) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    page.render(&mut text)?;
    writeln!(text, ".SH \"EXIT STATUS\"")?;
    for (code, meaning) in EXIT_CODES.iter().enumerate() {
        writeln!(text, ".TP\n{code}\n{meaning}")?;
    }
    Ok(text)
}
