//! The parts of the JSON output that several commands share. Fields are written in order.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use crate::report::{Confidence, Edit, Fix, Label, Report, ReportKind};
use crate::term::{Place, Sources, Span};

/// Pairs of strings, written as an object.
pub struct Object<'a>(pub &'a [(String, String)]);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // A map, so that no key is written twice.
        let entries: IndexMap<_, _> = self.0.iter().map(|(key, value)| (key, value)).collect();
        serializer.collect_map(entries)
    }
}

/// Where a span starts. All are null for a span outside the user's program.
#[derive(Default, Serialize)]
pub struct Location {
    pub file: Option<String>,
    pub line: Option<usize>,
    pub column: Option<usize>,
}

impl Location {
    pub fn new(sources: &Sources, span: Option<Span>) -> Location {
        let Some(span) = span.filter(|span| sources.file(span.file).place == Place::Program) else {
            return Location::default();
        };
        let file = sources.file(span.file);
        Location {
            file: Some(file.name.clone()),
            line: Some(file.line_of(span.start)),
            column: Some(file.column_of(span.start)),
        }
    }
}

#[derive(Serialize)]
pub struct ReportJson {
    kind: ReportKind,
    severity: &'static str,
    message: String,
    #[serde(flatten)]
    location: Location,
    labels: Vec<LabelJson>,
    notes: Vec<String>,
    help: Vec<String>,
    fixes: Vec<FixJson>,
}

#[derive(Serialize)]
struct LabelJson {
    #[serde(flatten)]
    location: Location,
    message: String,
}

impl ReportJson {
    pub fn new(sources: &Sources, report: &Report) -> ReportJson {
        let label = |label: &Label| LabelJson {
            location: Location::new(sources, Some(label.span)),
            message: label.text.clone(),
        };
        ReportJson {
            kind: report.kind,
            severity: report.severity.name(),
            message: report.message.clone(),
            location: Location::new(sources, report.span()),
            labels: report.primary.iter().chain(&report.secondary).map(label).collect(),
            notes: report.notes.clone(),
            help: report.help_texts(),
            fixes: FixJson::all(sources, &report.fixes),
        }
    }
}

#[derive(Serialize)]
pub struct FixJson {
    message: String,
    edits: Vec<EditJson>,
    confidence: Confidence,
    evidence: String,
}

#[derive(Serialize)]
struct EditJson {
    #[serde(flatten)]
    start: Location,
    end_line: Option<usize>,
    end_column: Option<usize>,
    text: String,
}

impl FixJson {
    pub fn all(sources: &Sources, fixes: &[Fix]) -> Vec<FixJson> {
        let edit = |Edit { span, text }: &Edit| {
            let start = Location::new(sources, Some(*span));
            let end = Location::new(sources, Some(Span { start: span.end, ..*span }));
            EditJson { start, end_line: end.line, end_column: end.column, text: text.clone() }
        };
        let fix = |fix: &Fix| FixJson {
            message: fix.message.clone(),
            edits: fix.edits.iter().map(edit).collect(),
            confidence: fix.confidence,
            evidence: fix.evidence.clone(),
        };
        fixes.iter().map(fix).collect()
    }
}
