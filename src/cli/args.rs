//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};

use crate::engine::Settings;
use crate::export::Format;
use crate::types::Mode;

const EXIT_CODES: &str = "\
Exit codes:
  0  true, or no type error      3  wrong
  1  false, or a type error      4  unknown: no answer within the limits
  2  bad usage, an unreadable file, a syntax error or an uncaught exception";

/// A Prolog debugger that tells "false" from "wrong", by typed SLD-resolution.
///
/// With no command it opens the debugger on the files, or on a gallery of examples.
#[derive(Parser)]
#[command(name = "tsld", version, after_help = EXIT_CODES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// Prolog files that make one program, or the name of a built-in example
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// The goal to debug, with or without `?-` and the final dot
    #[arg(short, long, value_name = "GOAL", allow_hyphen_values = true)]
    pub query: Option<String>,

    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a query's answers, its verdict, and why it has no answer
    Query {
        #[command(flatten)]
        target: Target,
        /// Stop after this many answers; 0 for all
        #[arg(long, value_name = "N", default_value_t = 10)]
        answers: usize,
    },
    /// Find type errors and likely mistakes, without running anything
    Check {
        /// Files that make one program, or folders whose Prolog files are checked one by one
        #[arg(value_name = "FILE_OR_DIR", required = true, value_hint = ValueHint::AnyPath)]
        paths: Vec<PathBuf>,
    },
    /// Print a query's whole TSLD-tree, doomed branches too
    Tree {
        #[command(flatten)]
        target: Target,
        /// Show at most this many steps of each branch
        #[arg(long, value_name = "N", default_value_t = 30)]
        depth: u32,
        /// Show at most this many nodes, the shallowest first
        #[arg(long, value_name = "N", default_value_t = 50_000, value_parser = value_parser!(u32).range(1..))]
        max_nodes: u32,
    },
    /// Unify two terms by the paper's algorithm, rule by rule
    Unify {
        #[arg(allow_hyphen_values = true)]
        left: String,
        #[arg(allow_hyphen_values = true)]
        right: String,
        /// Take `:- type` declarations and operators from this file
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        with: Vec<PathBuf>,
    },
    /// List the built-in examples, or print one
    Examples { name: Option<String> },
    /// Print a script that completes tsld's commands and flags in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Target {
    /// Prolog files that make one program, or the name of a built-in example
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// The goal, with or without `?-` and the final dot
    #[arg(short, long, value_name = "GOAL", allow_hyphen_values = true)]
    pub query: String,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// How types take part
    #[arg(long, global = true, value_enum, value_name = "MODE", default_value_t = Types::Strict)]
    types: Types,

    /// Stop a run after this many steps
    #[arg(long, global = true, value_name = "N", default_value_t = Settings::default().max_steps, value_parser = value_parser!(u64).range(1..))]
    max_steps: u64,

    /// Stop a run when it takes this many megabytes
    #[arg(long, global = true, value_name = "MB", default_value_t = (Settings::default().max_memory >> 20) as u64, value_parser = value_parser!(u64).range(1..=Settings::MEMORY_CEILING >> 20))]
    max_memory: u64,

    /// The form of the output. The pictures are for `tree` only
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    /// When to use colour. `auto` honours NO_COLOR
    #[arg(long, global = true, value_enum, value_name = "WHEN", default_value_t = Colour::Auto)]
    color: Colour,

    /// Draw with ASCII characters only
    #[arg(long, global = true)]
    pub ascii: bool,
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

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Format] {
        &Format::ALL
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.name().into())
    }
}

impl Common {
    pub fn settings(&self) -> Settings {
        let mode = match self.types {
            Types::Strict => Mode::Strict,
            Types::Lenient => Mode::Lenient,
            Types::Off => Mode::Off,
        };
        let max_memory = usize::try_from(self.max_memory << 20).unwrap_or(usize::MAX);
        Settings { mode, max_steps: self.max_steps, max_memory }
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
