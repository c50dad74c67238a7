//! Reports as plain data, with their places in files.

use std::ops::Range;
use std::path::Path;

use super::{Analysis, Location, Snapshot};
use crate::analysis::Finding;
use crate::load::Loaded;
use crate::report::{Confidence, Fix, Label, Report, ReportKind, Severity};
use crate::term::Span;

#[derive(Clone)]
pub struct Replacement {
    pub location: Location,
    pub text: String,
}

/// A fix that was tried and works.
#[derive(Clone)]
pub struct TriedFix {
    pub message: String,
    pub confidence: Confidence,
    pub replacements: Vec<Replacement>,
}

#[derive(Clone)]
pub struct Problem {
    pub severity: Severity,
    pub kind: ReportKind,
    /// The claim, then a line for each note and each piece of advice.
    pub message: String,
    pub location: Location,
    pub related: Vec<(Location, String)>,
    /// The best first.
    pub fixes: Vec<TriedFix>,
}

impl Problem {
    /// A report that has no place in a file is put at `fallback`.
    pub(super) fn new(loaded: &Loaded, report: &Report, fallback: Span) -> Option<Problem> {
        let place = |span| Location::of(loaded, span);
        let label = report.primary.iter().map(|it| it.text.clone()).filter(|it| !it.is_empty());
        let notes = report.notes.iter().map(|note| format!("note: {note}"));
        let help = report.help_texts().into_iter().map(|help| format!("help: {help}"));
        let lines: Vec<_> =
            [report.message.clone()].into_iter().chain(label).chain(notes).chain(help).collect();
        let related = |label: &Label| Some((place(label.span)?, label.text.clone()));
        let fix = |fix: &Fix| {
            let mut replacements = Vec::new();
            for edit in &fix.edits {
                replacements
                    .push(Replacement { location: place(edit.span)?, text: edit.text.clone() });
            }
            Some(TriedFix {
                message: fix.message.clone(),
                confidence: fix.confidence,
                replacements,
            })
        };
        Some(Problem {
            severity: report.severity,
            kind: report.kind,
            message: lines.join("\n"),
            location: report.span().and_then(place).or_else(|| place(fallback))?,
            related: report.secondary.iter().filter_map(related).collect(),
            fixes: report.fixes.iter().filter_map(fix).collect(),
        })
    }

    /// Whether it is on the lines of a range of a file.
    pub fn is_near(&self, path: &Path, range: &Range<usize>) -> bool {
        let Location { source, range: own, .. } = &self.location;
        let line = |offset: usize| source.line_of(offset as u32);
        self.location.path == path
            && line(own.start) <= line(range.end)
            && line(range.start) <= line(own.end)
    }
}

impl Analysis {
    fn problems_in(
        &self,
        path: &Path,
        findings: &mut dyn Iterator<Item = &Finding>,
    ) -> Vec<Problem> {
        let Some(file) = self.file(path) else { return Vec::new() };
        let reports = findings.map(|finding| &finding.report);
        let here = reports.filter(|report| report.span().is_none_or(|span| span.file == file));
        let top = Span { file, start: 0, end: 0 };
        let mut found: Vec<_> =
            here.filter_map(|report| Problem::new(self.loaded(), report, top)).collect();
        // The program may have reached the file by another name.
        found.iter_mut().for_each(|problem| problem.location.path = path.into());
        found
    }
}

impl Snapshot {
    /// What `check` finds in a file, as a part of its program. No fix is tried.
    pub fn problems(&self, path: &Path) -> Vec<Problem> {
        let analysis = self.analysis(path);
        analysis.problems_in(path, &mut analysis.found().findings.iter())
    }

    /// The problems on some lines of a file for which a fix was proposed, with the fixes that work.
    pub fn fixable_problems(&self, path: &Path, range: &Range<usize>) -> Vec<Problem> {
        let analysis = self.analysis(path);
        let untried = analysis.found().findings.iter();
        let proposing =
            analysis.problems_in(path, &mut untried.filter(|it| !it.report.proposals.is_empty()));
        if !proposing.iter().any(|problem| problem.is_near(path, range)) {
            return Vec::new();
        }
        let mut tried = analysis.problems_in(path, &mut analysis.checked().findings.iter());
        tried.retain(|problem| problem.is_near(path, range));
        tried
    }
}
