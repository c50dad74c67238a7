//! A query's result as JSON.

use serde_json::{Map, Value, json};

use crate::analysis::{Diagnosis, Solved};
use crate::cli::json as reports;
use crate::engine::Answer;
use crate::report::{Report, ReportKind};
use crate::term::Sources;

const MAX_RELATED_LINES: usize = 3;

fn answers_json(answers: &[Answer]) -> Value {
    let answer = |answer: &Answer| -> Map<_, _> {
        answer.bindings.iter().map(|(name, value)| (name.clone(), json!(value))).collect()
    };
    answers.iter().map(answer).collect()
}

pub fn result(solved: &Solved, warnings: &[Report]) -> Value {
    let found = |diagnosis| diagnosis_json(&solved.sources, diagnosis);
    let prolog = solved.prolog.as_ref().map(|prolog| {
        json!({ "verdict": prolog.verdict.name(), "answers": answers_json(&prolog.answers), "output": prolog.output })
    });
    let mut notes: Vec<_> = warnings.iter().chain(&solved.notes).collect();
    notes.sort_by_key(|note| prolog.is_none() || note.kind != ReportKind::DiffersFromProlog);
    let notes = notes.into_iter().map(|note| note.one_line(&solved.sources));
    json!({
        "verdict": solved.verdict.name(),
        "answers": answers_json(&solved.answers),
        "constraints": solved.answers.iter().map(|answer| &answer.constraints).collect::<Vec<_>>(),
        "more": solved.may_have_more,
        "output": solved.output,
        "steps": solved.steps,
        "notes": notes.collect::<Vec<_>>(),
        "diagnosis": solved.diagnosis.as_ref().map(found),
        "remarks": solved.remarks.iter().map(found).collect::<Value>(),
        "prolog": prolog,
        "suspects": [],
        "questions": null,
    })
}

fn diagnosis_json(sources: &Sources, diagnosis: &Diagnosis) -> Value {
    let mut lines = Vec::new();
    for &span in &diagnosis.related {
        let [_, line, _] = reports::place(sources, Some(span));
        if !line.is_null() && !lines.contains(&line) && lines.len() < MAX_RELATED_LINES {
            lines.push(line);
        }
    }
    let mut value = reports::report(sources, &diagnosis.report);
    value["related_lines"] = lines.into();
    value
}
