//! The top-level command and its subcommands, as clap parses them.

use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueHint};

use super::args::{Common, Expected, Format};
use super::{compare, grade, query, test, tree};

/// What each exit code means, from 0.
pub const EXIT_CODES: [&str; 5] = [
    "true, or no type error",
    "false, a type error, a failed test, or answers that were not expected",
    "bad usage, an unreadable file, a syntax error or an uncaught exception",
    "wrong",
    "unknown: no answer within the limits",
];

fn exit_codes() -> String {
    let rows =
        EXIT_CODES.iter().enumerate().map(|(code, meaning)| format!("\n  {code}  {meaning}"));
    format!("Exit codes:{}", rows.collect::<String>())
}

/// A Prolog debugger that tells "false" from "wrong", by typed SLD-resolution.
///
/// With no command it opens the debugger on the files, or on a gallery of examples.
#[derive(Parser)]
#[command(name = "tsld", version, after_help = exit_codes())]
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
    pub expected: Expected,

    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a query's answers, its verdict, and why it has no answer
    Query(query::Flags),
    /// Run plunit tests, and explain those that fail
    Test(test::Flags),
    /// Find the smallest call on which a program differs from a model
    Compare(compare::Flags),
    /// Grade a class's submissions against a model solution
    Grade(grade::Flags),
    /// Find type errors and likely mistakes, without running anything
    Check {
        /// Files that make one program, or folders whose Prolog files are checked one by one
        #[arg(value_name = "FILE_OR_DIR", required = true, value_hint = ValueHint::AnyPath)]
        paths: Vec<PathBuf>,
    },
    /// Print a program's inferred types, as declarations that load beside it
    Types {
        /// Prolog files that make one program, or the name of a built-in example
        #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
    },
    /// Print a query's whole TSLD-tree, doomed branches too, or its calls
    Tree(tree::Flags),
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
    /// Serve an editor as a debug adapter, on standard input and output
    Dap,
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Accepted because many editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// List the built-in examples, or print one
    Examples { name: Option<String> },
    /// Print a script that completes tsld's commands and flags in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, or write the pages of all commands into a folder
    Man {
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: Option<PathBuf>,
    },
}

impl Command {
    /// The formats that it has besides text and JSON.
    pub fn other_formats(&self) -> &'static [Format] {
        match self {
            Command::Tree(_) => {
                &[Format::Dot, Format::Mermaid, Format::Svg, Format::Latex, Format::Html]
            }
            Command::Grade(_) => &[Format::Csv],
            Command::Test(_) => &[Format::Short, Format::Junit],
            Command::Check { .. } => &[Format::Short],
            _ => &[],
        }
    }
}
