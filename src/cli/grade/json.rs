//! Grades as JSON.

use serde::Serialize;

use crate::analysis::grade::{Grade, groups};
use crate::cli::compare::json::DifferenceJson;
use crate::cli::json::ReportJson;
use crate::cli::test::json::SuspectJson;

#[derive(Serialize)]
pub(super) struct ClassJson<'a> {
    submissions: Vec<GradeJson<'a>>,
    groups: Vec<Vec<&'a str>>,
}

#[derive(Serialize)]
struct GradeJson<'a> {
    name: &'a str,
    result: &'static str,
    score: f64,
    predicates: Vec<ScoreJson>,
    tests: Option<TestsJson<'a>>,
    differences: Vec<DifferenceJson<'a>>,
    suspects: Vec<SuspectJson<'a>>,
    forbidden: Vec<ViolationJson<'a>>,
    errors: Vec<ReportJson>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct ScoreJson {
    predicate: String,
    score: f64,
    same: usize,
    calls: usize,
}

#[derive(Serialize)]
struct TestsJson<'a> {
    passed: usize,
    total: usize,
    failed: Vec<&'a str>,
}

#[derive(Serialize)]
struct ViolationJson<'a> {
    predicate: &'a str,
    file: Option<&'a str>,
    line: Option<usize>,
}

impl<'a> ClassJson<'a> {
    pub fn new(grades: &'a [Grade]) -> ClassJson<'a> {
        let names = |group: Vec<&'a Grade>| group.iter().map(|it| it.name.as_str()).collect();
        ClassJson {
            submissions: grades.iter().map(GradeJson::new).collect(),
            groups: groups(grades).into_iter().map(names).collect(),
        }
    }
}

impl<'a> GradeJson<'a> {
    fn new(grade: &'a Grade) -> GradeJson<'a> {
        let predicates = grade.scores.iter().map(|it| ScoreJson {
            predicate: it.predicate.to_string(),
            score: it.share,
            same: it.same,
            calls: it.calls,
        });
        let forbidden = grade.violations.iter().map(|it| ViolationJson {
            predicate: &it.predicate,
            file: it.file.as_deref(),
            line: it.line,
        });
        GradeJson {
            name: &grade.name,
            result: grade.standing.name(),
            score: grade.score(),
            predicates: predicates.collect(),
            tests: grade.tests.as_ref().map(|it| TestsJson {
                passed: it.passed,
                total: it.total(),
                failed: it.failed.iter().map(|test| test.name.as_str()).collect(),
            }),
            differences: grade.differences.iter().map(DifferenceJson::new).collect(),
            suspects: SuspectJson::all(&grade.sources, &grade.suspects),
            forbidden: forbidden.collect(),
            errors: grade.errors.iter().map(|it| ReportJson::new(&grade.sources, it)).collect(),
            notes: &grade.notes,
        }
    }
}
