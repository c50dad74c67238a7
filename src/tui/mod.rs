//! The debugger.
//!
//! `terminal` turns keys and time into calls on an `App`, which knows no terminal. `keys` maps keys
//! to actions, `viewer` holds a query's tree as it shows, and `screen` hands `panes`, `drawers` and
//! `popups` what they draw.

mod app;
mod busy;
mod drawers;
mod keys;
mod layout;
mod look;
mod narration;
mod panes;
mod popups;
mod screen;
mod terminal;
mod testing;
#[cfg(test)]
mod tests;
mod viewer;

use std::path::PathBuf;

use crate::engine::Settings;
use crate::lesson::OpenLesson;
use crate::load::Input;

/// What the command line asks the debugger to open.
#[derive(Default)]
pub struct Launch {
    /// None opens the gallery.
    pub inputs: Vec<Input>,
    pub query: Option<String>,
    /// It has a program and queries of its own.
    pub lesson: Option<OpenLesson>,
    pub settings: Settings,
    /// Whether `--types` gave the mode. If not, the debugger chooses it.
    pub mode_given: bool,
    pub allow_read: Vec<PathBuf>,
    /// The aliases of `-p`, each with a folder.
    pub search_paths: Vec<(String, PathBuf)>,
    /// The answers that the query should have.
    pub expect: Vec<String>,
    /// A program that is known to be right.
    pub against: Vec<Input>,
    pub ascii: bool,
    pub colour: bool,
}

/// Runs the debugger until the user quits. Standard input and output are a terminal.
pub fn debug(launch: Launch) -> anyhow::Result<()> {
    Ok(terminal::run(launch)?)
}
