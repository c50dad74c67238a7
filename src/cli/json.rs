//! Reports as JSON.

use serde_json::{Value, json};

use crate::report::{Edit, Fix, Label, Report};
use crate::term::{Place, Sources, Span};

/// The file, line and column of a span in the user's program; nulls for any other.
pub fn place(sources: &Sources, span: Option<Span>) -> [Value; 3] {
    let Some(span) = span.filter(|span| sources.file(span.file).place == Place::Program) else {
        return [Value::Null, Value::Null, Value::Null];
    };
    let file = sources.file(span.file);
    [json!(file.name), json!(file.line_of(span.start)), json!(file.column_of(span.start))]
}

pub fn report(sources: &Sources, report: &Report) -> Value {
    let label = |label: &Label| {
        let [file, line, column] = place(sources, Some(label.span));
        json!({ "file": file, "line": line, "column": column, "message": label.text })
    };
    let [file, line, column] = place(sources, report.span());
    json!({
        "kind": report.kind,
        "severity": report.severity.name(),
        "message": report.message,
        "file": file,
        "line": line,
        "column": column,
        "labels": report.primary.iter().chain(&report.secondary).map(label).collect::<Vec<_>>(),
        "notes": report.notes,
        "help": report.help_texts(),
        "fixes": fixes(sources, &report.fixes),
    })
}

pub fn fixes(sources: &Sources, fixes: &[Fix]) -> Value {
    let edit = |Edit { span, text }: &Edit| {
        let [file, line, column] = place(sources, Some(*span));
        let [_, end_line, end_column] = place(sources, Some(Span { start: span.end, ..*span }));
        json!({
            "file": file,
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
            "text": text,
        })
    };
    let fix = |fix: &Fix| json!({ "message": fix.message, "edits": fix.edits.iter().map(edit).collect::<Value>() });
    fixes.iter().map(fix).collect()
}
