//! The corrections that loading proposes for a syntax error, or for a term that is no clause.

use std::ops::Range;

use super::Loader;
use super::library_imports::operators_of;
use crate::report::{Edit, Report};
use crate::syntax::{Highlight, correction, highlight_lazily, reads};
use crate::term::{FileId, Span, Term, View, atoms};

fn edit(file: FileId, range: Range<usize>, text: impl Into<String>) -> Edit {
    Edit {
        span: Span { file, start: range.start as u32, end: range.end as u32 },
        text: text.into(),
    }
}

/// Where an import can go: before the first clause and its comment, but after `:- module`.
fn place_for_import(text: &str) -> usize {
    let mut tokens = highlight_lazily(text).filter(|(_, kind)| *kind != Highlight::Comment);
    let words: Vec<_> = tokens.clone().take(2).map(|(range, _)| &text[range]).collect();
    let after_line = |at: usize| text[at..].find('\n').map_or(text.len(), |end| at + end + 1);
    match words[..] {
        [":-", "module"] => {
            after_line(tokens.find(|(it, _)| &text[it.clone()] == ".").map_or(0, |it| it.0.end))
        }
        _ if text.starts_with("#!") => after_line(0),
        _ => 0,
    }
}

impl Loader {
    /// Proposes the correction for a syntax error in the clause at byte `start`, if there is only one.
    pub(super) fn with_correction(&self, report: Report, file: FileId, start: usize) -> Report {
        let program = &self.loaded.program;
        let (text, syntax) = (&program.sources.file(file).text, program.syntax_of(self.module()));
        let mut with_clpfd = syntax.clone();
        for op in operators_of("clpfd") {
            _ = with_clpfd.ops.define(op.priority, op.kind, op.name);
        }
        let at_fault = report.span().map_or("", |span| program.sources.text(span));
        let line = report.span().map_or("", |span| {
            &text[program.sources.file(file).line_range(program.sources.line(span))]
        });
        let is_constraint = at_fault.contains('#') && at_fault.len() > 1
            || at_fault == "ins"
            || line.contains("..");
        if is_constraint && reads(text, start, &with_clpfd) {
            let at = place_for_import(text);
            let import = edit(file, at..at, ":- use_module(library(clpfd)).\n");
            return report.propose("import library(clpfd)", [import]);
        }
        match correction(text, start, syntax, &|functor| {
            program.lookup(self.module(), functor).is_some()
        }) {
            Some(correction) => {
                let edits =
                    correction.edits.into_iter().map(|(range, text)| edit(file, range, text));
                report.propose(correction.message, edits)
            }
            None => report,
        }
    }

    /// Adds the correction for a conjunction or a disjunction that stands where a head should.
    pub(super) fn with_head_correction(&self, report: Report, head: Term, is_fact: bool) -> Report {
        let sources = &self.loaded.program.sources;
        let View::Compound(joint, &[mut first, mut rest]) = self.heap.view(head) else {
            return report;
        };
        while let View::Compound(atoms::COMMA | atoms::COLON, &[left, right]) =
            self.heap.view(first)
        {
            (first, rest) = (left, right);
        }
        let (Some(left), Some(right)) = (self.span(first.origin()), self.span(rest.origin()))
        else {
            return report;
        };
        let (file, text) = (left.file, &sources.file(left.file).text);
        let Some(gap) = text.get(left.end as usize..right.start as usize) else { return report };
        let at = left.end as usize + gap.len() - gap.trim_start().len();
        let is_indented = |span: Span| {
            sources.file(file).column_of(span.start) > sources.file(file).column_of(left.start)
        };
        if let Some(mark) =
            [";-", ": -", ":", ";"].into_iter().find(|mark| text[at..].starts_with(mark))
            && is_fact
            && (mark != ";" || is_indented(right) && gap.contains('\n'))
        {
            return report.propose(
                format!("write `:-` for `{mark}`"),
                [edit(file, at..at + mark.len(), ":-")],
            );
        }
        // Facts that each start a line, with commas or semicolons between them.
        let parts: Option<Vec<_>> =
            self.heap.operands(head, joint).iter().map(|it| self.span(it.origin())).collect();
        let dot = |pair: &[Span]| {
            let at = pair[0].end as usize;
            let apart = sources.line(pair[1]) > sources.line(pair[0]) && !is_indented(pair[1]);
            (apart && text[at..].starts_with(joint.name())).then(|| edit(file, at..at + 1, "."))
        };
        match parts.and_then(|parts| parts.windows(2).map(dot).collect::<Option<Vec<_>>>()) {
            Some(dots) => {
                report.propose(format!("end each clause with `.`, not `{}`", joint.name()), dots)
            }
            None => report,
        }
    }
}
