//! What tsld says about a program, with no reference to its sources left in it.

use std::fmt;

use crate::report::{self, Report};
use crate::term::{Place, Sources};

const RENDERED_WIDTH: usize = 100;

/// Something that tsld says about a program. It displays as a compiler prints it.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Message {
    /// The `kind` that the JSON output has, such as `ill_typed_call` or `type_error`.
    pub kind: &'static str,
    /// The claim, in one line.
    pub text: String,
    /// The file and the line, from 1, if it is about a place in the program.
    pub place: Option<(String, usize)>,
    /// The changes that were tried and work, the best first.
    pub fixes: Vec<Fix>,
    rendered: String,
}

/// A change to the program's text.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, in one line.
    pub text: String,
    /// They do not overlap, and their places are those of the unchanged text.
    pub edits: Vec<Edit>,
    /// Whether there is high confidence that it is the change that the author wants.
    pub is_confident: bool,
    /// What it was tried on.
    pub evidence: String,
}

/// One replacement in one file.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Edit {
    /// The file's name, as in [`Message::place`].
    pub file: String,
    /// The line and the column, from 1, of the first character that is replaced.
    pub start: (usize, usize),
    /// Those of the first that is kept after it.
    pub end: (usize, usize),
    /// What takes their place.
    pub text: String,
}

/// A file could not be read, or it or a query has errors.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Error {
    /// One for each error.
    pub messages: Vec<Message>,
}

impl Message {
    pub(super) fn all<'a>(
        sources: &Sources,
        reports: impl IntoIterator<Item = &'a Report>,
    ) -> Vec<Message> {
        let message = |report: &Report| {
            let span = report.span().filter(|span| sources.file(span.file).place == Place::Program);
            Message {
                kind: report.kind.name(),
                text: report.message.clone(),
                place: span.map(|span| (sources.file(span.file).name.clone(), sources.line(span))),
                fixes: report.fixes.iter().map(|fix| Fix::new(sources, fix)).collect(),
                rendered: report.render(sources, false, RENDERED_WIDTH),
            }
        };
        reports.into_iter().map(message).collect()
    }
}

impl Fix {
    fn new(sources: &Sources, fix: &report::Fix) -> Fix {
        let edit = |report::Edit { span, text }: &report::Edit| {
            let file = sources.file(span.file);
            let [start, end] =
                [span.start, span.end].map(|at| (file.line_of(at), file.column_of(at)));
            Edit { file: file.name.clone(), start, end, text: text.clone() }
        };
        Fix {
            text: fix.message.clone(),
            edits: fix.edits.iter().map(edit).collect(),
            is_confident: fix.confidence == report::Confidence::High,
            evidence: fix.evidence.clone(),
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.messages.iter().try_for_each(|message| writeln!(f, "{message}"))
    }
}

impl std::error::Error for Error {}
