//! `tsld test`.

use std::path::PathBuf;

use super::Exit;
use super::console::Console;

#[derive(clap::Args)]
pub struct Flags {
    /// Prolog files that make one program, or the name of a built-in example
    #[arg(value_name = "FILE", required = true, value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
}

pub fn run(_: &mut Console, _: &Flags) -> anyhow::Result<Exit> {
    anyhow::bail!("`tsld test` is not built yet")
}
