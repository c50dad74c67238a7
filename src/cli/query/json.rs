//! A query's result as JSON.

use serde::Serialize;

use crate::analysis::{Diagnosis, Solved};
use crate::cli::json::{Location, Object, ReportJson};
use crate::cli::profile::Profiled;
use crate::cli::test::expected::{Compared, ComparisonJson};
use crate::cli::test::json::SuspectJson;
use crate::engine::Answer;
use crate::report::{Report, ReportKind};
use crate::term::{Sources, Span};

const MAX_RELATED_LINES: usize = 3;

#[derive(Serialize)]
pub struct QueryJson<'a> {
    verdict: &'static str,
    answers: Vec<Object<'a>>,
    constraints: Vec<&'a [String]>,
    more: bool,
    output: &'a str,
    steps: u64,
    notes: Vec<String>,
    diagnosis: Option<DiagnosisJson>,
    remarks: Vec<DiagnosisJson>,
    prolog: Option<PrologJson<'a>>,
    prolog_diagnosis: Option<DiagnosisJson>,
    suspects: Vec<SuspectJson<'a>>,
    questions: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<&'a Profiled>,
    /// Its keys are left out unless an expectation was stated.
    #[serde(flatten)]
    comparison: Option<ComparisonJson<'a>>,
}

/// The result without types.
#[derive(Serialize)]
struct PrologJson<'a> {
    verdict: &'static str,
    answers: Vec<Object<'a>>,
    output: &'a str,
}

#[derive(Serialize)]
struct DiagnosisJson {
    #[serde(flatten)]
    report: ReportJson,
    related_lines: Vec<usize>,
    slice: Vec<GoalJson>,
}

/// A goal of a slice. `file` is null for a goal of the query.
#[derive(Serialize)]
struct GoalJson {
    file: Option<String>,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl GoalJson {
    fn new(sources: &Sources, span: Span) -> GoalJson {
        let file = sources.file(span.file);
        GoalJson {
            file: Location::new(sources, Some(span)).file,
            line: file.line_of(span.start),
            column: file.column_of(span.start),
            end_line: file.line_of(span.end),
            end_column: file.column_of(span.end),
        }
    }
}

impl<'a> QueryJson<'a> {
    pub fn new(
        solved: &'a Solved,
        warnings: &[Report],
        profile: Option<&'a Profiled>,
        compared: Option<&'a Compared>,
    ) -> QueryJson<'a> {
        let diagnosis = |diagnosis| DiagnosisJson::new(&solved.sources, diagnosis);
        let prolog = solved.prolog.as_ref().map(|prolog| PrologJson {
            verdict: prolog.verdict.name(),
            answers: bindings(&prolog.answers),
            output: &prolog.output,
        });
        let mut notes: Vec<_> = warnings.iter().chain(&solved.notes).collect();
        notes.sort_by_key(|note| prolog.is_none() || note.kind != ReportKind::DiffersFromProlog);
        QueryJson {
            verdict: solved.verdict.name(),
            answers: bindings(&solved.answers),
            constraints: solved.answers.iter().map(|answer| &answer.constraints[..]).collect(),
            more: solved.may_have_more,
            output: &solved.output,
            steps: solved.steps,
            notes: notes.iter().map(|note| note.one_line(&solved.sources)).collect(),
            diagnosis: solved.diagnosis.as_ref().map(diagnosis),
            remarks: solved.remarks.iter().map(diagnosis).collect(),
            prolog,
            prolog_diagnosis: solved.prolog_diagnosis.as_ref().map(diagnosis),
            suspects: compared
                .map(|it| SuspectJson::all(&it.sources, &it.found))
                .unwrap_or_default(),
            questions: compared.and_then(|it| it.found.questions),
            profile,
            comparison: compared.map(Compared::json),
        }
    }
}

fn bindings(answers: &[Answer]) -> Vec<Object<'_>> {
    answers.iter().map(|answer| Object(&answer.bindings)).collect()
}

impl DiagnosisJson {
    fn new(sources: &Sources, diagnosis: &Diagnosis) -> DiagnosisJson {
        let lines =
            diagnosis.related.iter().filter_map(|&span| Location::new(sources, Some(span)).line);
        let mut related_lines = Vec::new();
        for line in lines {
            if !related_lines.contains(&line) && related_lines.len() < MAX_RELATED_LINES {
                related_lines.push(line);
            }
        }
        let goals = diagnosis.report.slice.iter().flat_map(|slice| &slice.kept);
        let slice = goals.map(|&span| GoalJson::new(sources, span)).collect();
        DiagnosisJson { report: ReportJson::new(sources, &diagnosis.report), related_lines, slice }
    }
}
