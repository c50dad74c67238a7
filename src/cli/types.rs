//! `tsld types`.

use std::path::PathBuf;

use super::Exit;
use super::console::Console;

pub fn run(_: &mut Console, _: &[PathBuf]) -> anyhow::Result<Exit> {
    anyhow::bail!("`tsld types` is not built yet")
}
