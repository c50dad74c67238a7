//! The JSON of `tsld check`.

use serde::Serialize;

use crate::cli::json::ReportJson;

#[derive(Default, Serialize)]
pub struct CheckJson {
    pub findings: Vec<FindingJson>,
    /// The numbers of `undecided_clauses`.
    pub undecided: Vec<Option<u32>>,
    pub undecided_clauses: Vec<UndecidedJson>,
    pub files: usize,
    pub clauses: usize,
}

#[derive(Serialize)]
pub struct FindingJson {
    #[serde(flatten)]
    pub report: ReportJson,
    pub clause: Option<u32>,
    pub cause: Option<u32>,
    pub only_strict: bool,
}

#[derive(Serialize)]
pub struct UndecidedJson {
    pub clause: Option<u32>,
    pub predicate: String,
    pub file: Option<String>,
    pub line: Option<usize>,
}
