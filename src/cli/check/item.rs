//! Findings and undecided clauses, made ready to print by the thread that checked their program.

use std::path::PathBuf;

use super::json::{FindingJson, UndecidedJson};
use crate::analysis::Finding;
use crate::cli::args::Format;
use crate::cli::json::{Location, ReportJson};
use crate::program::{ClauseId, Program};
use crate::report::{Report, ReportKind, Severity};
use crate::term::Sources;

/// How items are rendered.
#[derive(Copy, Clone)]
pub struct Style {
    pub format: Format,
    pub colour: bool,
    pub width: usize,
}

#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Class {
    /// The program could not be read whole.
    Unreadable,
    TypeError,
    /// A type error that the text shows under its cause.
    Consequence,
    Warning,
    Note,
    Undecided,
}

/// An item in the format that was asked for.
pub enum Shown {
    Text(String),
    Finding(Box<FindingJson>),
    Undecided(UndecidedJson),
}

/// A canonical path, and an offset in that file.
type Position = Option<(PathBuf, u32)>;

pub struct Item {
    pub class: Class,
    /// The same in every program that includes the file.
    pub identity: (Position, String),
    pub shown: Shown,
    /// `file:line:column: severity[kind]: message`, which editors can jump to.
    pub line: String,
    /// For a finding that only strict mode has, the line without its severity and kind.
    pub only_strict: Option<String>,
}

impl Item {
    /// A problem that is in no program, such as an empty folder.
    pub fn unplaced(report: &Report, style: Style) -> Item {
        Item::report(&Sources::default(), report, None, style)
    }

    pub fn finding(program: &Program, finding: &Finding, at: Position, style: Style) -> Item {
        let (sources, report) = (&program.sources, &finding.report);
        let mut item = Item::report(sources, report, at, style);
        if finding.cause.is_some() {
            item.class = Class::Consequence;
        }
        item.only_strict = finding.only_strict.then(|| placed(sources, report, &report.message));
        if let Shown::Finding(json) = &mut item.shown {
            let number = |clause: Option<ClauseId>| program.clause(clause?).number;
            (json.clause, json.cause) = (number(finding.clause), number(finding.cause));
            json.only_strict = finding.only_strict;
        }
        item
    }

    pub fn undecided(program: &Program, id: ClauseId, at: Position, style: Style) -> Item {
        let (sources, clause) = (&program.sources, program.clause(id));
        let Location { file, line, .. } = Location::new(sources, clause.span);
        let predicate = program.name_of(program.predicate(clause.pred).functor);
        let shown = match style.format {
            Format::Json => {
                Shown::Undecided(UndecidedJson { clause: clause.number, predicate, file, line })
            }
            _ => Shown::Text(format!(
                "{}:{}: {predicate}",
                file.unwrap_or_default(),
                line.unwrap_or(0)
            )),
        };
        let message = "this clause was neither cleared nor proven wrong";
        let report =
            Report::new(Severity::Note, ReportKind::Undecided, message).at(clause.span, "");
        let (identity, line) = ((at, String::new()), short_line(sources, &report));
        Item { class: Class::Undecided, identity, shown, line, only_strict: None }
    }

    fn report(sources: &Sources, report: &Report, at: Position, style: Style) -> Item {
        let class = match (report.severity, report.kind) {
            (_, ReportKind::TypeError) => Class::TypeError,
            (Severity::Error, _) => Class::Unreadable,
            (Severity::Note, _) => Class::Note,
            (Severity::Warning, _) => Class::Warning,
        };
        let shown = match style.format {
            Format::Json => Shown::Finding(Box::new(FindingJson {
                report: ReportJson::new(sources, report),
                clause: None,
                cause: None,
                only_strict: false,
            })),
            _ => Shown::Text(report.render(sources, style.colour, style.width)),
        };
        let (identity, line) = ((at, report.message.clone()), short_line(sources, report));
        Item { class, identity, shown, line, only_strict: None }
    }

    /// Empty if JSON was asked for.
    pub fn text(&self) -> &str {
        match &self.shown {
            Shown::Text(text) => text,
            Shown::Finding(_) | Shown::Undecided(_) => "",
        }
    }
}

fn short_line(sources: &Sources, report: &Report) -> String {
    let message = format!("{}[{}]: {}", report.severity.name(), report.kind, report.message);
    placed(sources, report, &message)
}

/// A message after the place of a report.
fn placed(sources: &Sources, report: &Report, message: &str) -> String {
    Report::new(report.severity, report.kind, message).at(report.span(), "").one_line(sources)
}
