//! Results and suspects as JSON.

use serde_json::{Value, json};

use super::count;
use crate::analysis::suspects::{Suspect, Suspects};
use crate::analysis::testing::{Status, TestResult};
use crate::cli::json as reports;
use crate::load::Loaded;
use crate::term::Sources;

pub fn of_suite(loaded: &Loaded, results: &[TestResult], found: &Suspects) -> Value {
    let sources = &loaded.program.sources;
    json!({
        "tests": results.iter().map(|result| of_test(sources, result)).collect::<Value>(),
        "passed": count(results, Status::Passed),
        "failed": count(results, Status::Failed),
        "skipped": count(results, Status::Skipped),
        "suspects": of_suspects(sources, found),
        "doubt": found.doubt,
        "questions": found.questions,
        "errors": loaded.errors().map(|error| reports::report(sources, error)).collect::<Value>(),
    })
}

fn of_test(sources: &Sources, result: &TestResult) -> Value {
    let [file, line, _] = reports::place(sources, result.span);
    let diagnosis = (result.status == Status::Failed).then(|| result.diagnosis()).flatten();
    json!({
        "unit": result.unit,
        "name": result.name,
        "file": file,
        "line": line,
        "result": result.status.name(),
        "reason": result.reason,
        "choice_point": result.choice_point.is_some(),
        "warning": result.choice_point.as_ref().map(|report| reports::report(sources, report)),
        "expected": result.expected,
        "got": result.got,
        "difference": result.difference.as_ref().map(|difference| &difference.words),
        "output": result.output,
        "notes": result.notes,
        "diagnosis": diagnosis.map(|(diagnosis, sources)| reports::report(&sources, &diagnosis.report)),
    })
}

pub fn of_suspects(sources: &Sources, found: &Suspects) -> Value {
    let one = |suspect: &Suspect| {
        let [file, line, _] = reports::place(sources, Some(suspect.span));
        json!({
            "file": file,
            "line": line,
            "predicate": suspect.predicate,
            "missing": suspect.clause.is_none(),
            "reason": suspect.reason,
            "fixes": reports::fixes(sources, &suspect.fixes),
        })
    };
    found.ranked.iter().map(one).collect()
}
