//! The debugger.

use crate::engine::Settings;
use crate::load::Input;

/// What the command line asks the debugger to open.
pub struct Launch {
    /// None opens the gallery.
    pub inputs: Vec<Input>,
    pub query: Option<String>,
    pub settings: Settings,
    pub ascii: bool,
    pub colour: bool,
}

/// Runs the debugger until the user quits. Standard input and output are a terminal.
pub fn debug(_launch: Launch) -> anyhow::Result<()> {
    anyhow::bail!("the debugger is not built yet")
}
