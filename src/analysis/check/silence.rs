//! The comments and the `style_check/1` directives that silence findings.

use rustc_hash::FxHashSet;

use crate::load::Loaded;
use crate::program::ClauseId;
use crate::report::ReportKind;
use crate::syntax::{Highlight, highlight};
use crate::term::{FileId, Place, SourceFile, Sources, Span};

const MARK: &str = "tsld:";

pub struct Silence<'a> {
    loaded: &'a Loaded,
    /// The files that may have such a comment.
    marked: FxHashSet<FileId>,
}

impl<'a> Silence<'a> {
    pub fn new(loaded: &'a Loaded) -> Silence<'a> {
        let files = loaded.program.sources.files();
        let marked =
            files.filter(|(_, file)| file.place == Place::Program && file.text.contains(MARK));
        Silence { loaded, marked: marked.map(|(id, _)| id).collect() }
    }

    /// Whether the user wants no finding of this kind on a clause.
    pub fn covers(&self, clause: ClauseId, kind: ReportKind) -> bool {
        let program = &self.loaded.program;
        let Some(span) = program.clause(clause).span else { return false };
        let mut checks = self.loaded.style_checks.iter().rev();
        let last = checks.find(|check| {
            check.kind == kind.name()
                && check.span.file == span.file
                && check.span.start < span.start
        });
        last.is_some_and(|check| !check.on)
            || self.marked.contains(&span.file) && is_ignored(&program.sources, span, kind)
    }
}

/// Whether a comment on a clause silences this kind of finding.
pub fn is_ignored(sources: &Sources, clause: Span, kind: ReportKind) -> bool {
    comments(sources.file(clause.file), clause).any(|text| ignores(text, kind))
}

/// The comments on the lines just before a clause, inside it, and after it on its last line.
fn comments(file: &SourceFile, clause: Span) -> impl Iterator<Item = &str> {
    let (first, last) = (file.line_of(clause.start), file.line_of(clause.end));
    let lines = (1..first).rev().map(|line| file.text[file.line_range(line)].trim());
    let is_comment =
        |line: &&str| line.starts_with('%') || line.starts_with("/*") && line.ends_with("*/");
    let rest = &file.text[clause.start as usize..file.line_range(last).end];
    let within = highlight(rest).into_iter().filter(|(_, kind)| *kind == Highlight::Comment);
    lines.take_while(is_comment).chain(within.map(|(range, _)| &rest[range]))
}

/// Reads `tsld: ignore`, and the kinds that follow it with commas between. None means all.
fn ignores(comment: &str, kind: ReportKind) -> bool {
    let orders = comment.split(MARK).skip(1);
    orders.filter_map(|order| order.trim_start().strip_prefix("ignore")).any(|rest| {
        let is_listed = |c: char| c.is_ascii_alphabetic() || "_, \t".contains(c);
        let listed = rest.split(|c| !is_listed(c)).next().unwrap_or_default();
        let kinds: Vec<_> =
            listed.split([',', ' ', '\t']).filter(|word| !word.is_empty()).collect();
        kinds.is_empty() || kinds.contains(&kind.name())
    })
}
