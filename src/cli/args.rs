//! The options that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint, value_parser};

use crate::engine::Settings;
use crate::export;
use crate::load::{Options, Purpose};
use crate::types::Mode;

#[derive(Args)]
pub struct Target {
    /// Prolog files that make one program, or the name of a built-in example
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// The goal, with or without `?-` and the final dot
    #[arg(short, long, value_name = "GOAL", allow_hyphen_values = true)]
    pub query: String,

    /// Run what did load, even if some clause or file did not
    #[arg(long)]
    pub keep_going: bool,
}

#[derive(Args)]
pub struct Expected {
    /// An answer that the goal should have, such as 'X = 1', `true`, or `false` for none. Give all of them, with `;` between or a flag each
    #[arg(long, value_name = "ANSWER", allow_hyphen_values = true)]
    pub expect: Vec<String>,

    /// A program that is known to be right, to compare with; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub against: Vec<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// How types take part [default: the file's `% tsld: types` comment, or strict; lenient for `test`]
    #[arg(long, global = true, value_enum, value_name = "MODE")]
    types: Option<Types>,

    /// Let the program read this folder too; may be repeated
    #[arg(long, global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub allow_read: Vec<PathBuf>,

    /// Add a folder to file_search_path, as in `-p library=lib`; may be repeated
    #[arg(short = 'p', long = "path", global = true, value_name = "ALIAS=DIR", value_parser = search_path)]
    search_paths: Vec<(String, String)>,

    /// Stop a run after this many steps
    #[arg(long, global = true, value_name = "N", default_value_t = Settings::default().max_steps, value_parser = value_parser!(u64).range(1..))]
    max_steps: u64,

    /// Stop a run when it takes this many megabytes
    #[arg(long, global = true, value_name = "MB", default_value_t = (Settings::default().max_memory >> 20) as u64, value_parser = value_parser!(u64).range(1..=Settings::MEMORY_CEILING >> 20))]
    max_memory: u64,

    /// The form of the output. `short` is for `check` and `test`, `junit` for `test`, `csv` for `grade`, the pictures and `html` for `tree`
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    /// When to use colour. `auto` honours NO_COLOR
    #[arg(long, global = true, value_enum, value_name = "WHEN", default_value_t = Colour::Auto)]
    color: Colour,

    /// Draw with ASCII characters only
    #[arg(long, global = true)]
    pub ascii: bool,
}

fn search_path(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((alias, dirs)) if !alias.is_empty() && !dirs.is_empty() => {
            Ok((alias.into(), dirs.into()))
        }
        _ => Err("write an alias and a folder, as in `library=lib`".into()),
    }
}

#[derive(Copy, Clone, ValueEnum)]
enum Types {
    /// The paper's: an ill-typed step is wrong, even where Prolog would take it
    Strict,
    /// Prolog's answers; types only explain failures
    Lenient,
    /// Plain SLD resolution
    Off,
}

#[derive(Copy, Clone, ValueEnum)]
enum Colour {
    Auto,
    Always,
    Never,
}

#[derive(Copy, Clone, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Short,
    Junit,
    Dot,
    Mermaid,
    Svg,
    Latex,
    Html,
    Csv,
}

impl Format {
    /// The same format, if a tree can be written in it.
    pub fn of_tree(self) -> Option<export::Format> {
        export::Format::ALL.into_iter().find(|format| format.name() == self.to_string())
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}

impl Common {
    /// The mode that `--types` gave.
    pub fn mode(&self) -> Option<Mode> {
        self.types.map(|types| match types {
            Types::Strict => Mode::Strict,
            Types::Lenient => Mode::Lenient,
            Types::Off => Mode::Off,
        })
    }

    pub fn settings(&self) -> Settings {
        self.settings_or(None)
    }

    /// The settings, with a mode for when `--types` gave none, such as the file's own.
    pub fn settings_or(&self, mode: Option<Mode>) -> Settings {
        let mode = self.mode().or(mode).unwrap_or_default();
        let max_memory = usize::try_from(self.max_memory << 20).unwrap_or(usize::MAX);
        Settings { mode, max_steps: self.max_steps, max_memory }
    }

    pub fn load_options(&self, purpose: Purpose) -> Options {
        let (allow_read, search_paths) = (self.allow_read.clone(), self.search_paths());
        Options { settings: self.settings(), allow_read, search_paths, ..purpose.into() }
    }

    /// Each alias of `-p` with each of its folders, which are separated as those of PATH are.
    pub fn search_paths(&self) -> Vec<(String, PathBuf)> {
        let given = self.search_paths.iter();
        given
            .flat_map(|(alias, dirs)| std::env::split_paths(dirs).map(|dir| (alias.clone(), dir)))
            .collect()
    }

    /// Whether to colour a stream, given whether it is a terminal.
    pub fn colour(&self, terminal: bool) -> bool {
        let is = |name, test: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| test(&value));
        match self.color {
            Colour::Auto => {
                terminal && !is("NO_COLOR", |v| !v.is_empty()) && !is("TERM", |v| v == "dumb")
            }
            Colour::Always => true,
            Colour::Never => false,
        }
    }
}
