//! Which of the program's clauses the tests use: as a table, as JSON and as an lcov tracefile.

use std::fmt::Write;
use std::io;

use indexmap::IndexMap;
use serde::Serialize;

use crate::analysis::testing::{TestResult, places_of_tests};
use crate::cli::console::Console;
use crate::load::Loaded;
use crate::program::ClauseId;
use crate::term::{Place, Span};

/// Text names no more of a file's unused predicates than this, nor more lines of one.
const MAX_LISTED: usize = 20;
const MAX_LINES: usize = 12;

/// How many tests have used each clause, by its id.
#[derive(Default)]
pub struct Uses(Vec<u32>);

#[derive(Serialize)]
pub struct Coverage {
    clauses: usize,
    used: usize,
    files: Vec<FileCoverage>,
}

#[derive(Serialize)]
struct FileCoverage {
    file: String,
    clauses: Vec<ClauseCoverage>,
}

#[derive(Serialize)]
struct ClauseCoverage {
    predicate: String,
    line: usize,
    /// The number of tests in which its head matched.
    tests: u32,
}

impl Uses {
    pub fn add(&mut self, result: &TestResult) {
        for &ClauseId(id) in &result.used {
            self.0.resize(self.0.len().max(id as usize + 1), 0);
            self.0[id as usize] += 1;
        }
    }

    /// Tests and their helpers are left out.
    pub fn coverage(&self, loaded: &Loaded) -> Coverage {
        let (program, tests) = (&loaded.program, places_of_tests(loaded));
        let sources = &program.sources;
        let counts = |span: &Span| {
            sources.file(span.file).place == Place::Program
                && !tests.iter().any(|tests| tests.contains(*span))
        };
        let mut files = IndexMap::<&str, Vec<ClauseCoverage>>::new();
        for (id, clause) in program.written().filter(|&(id, _)| program.order_of(id).is_some()) {
            let Some(span) = clause.span.filter(counts) else { continue };
            files.entry(&sources.file(span.file).name).or_default().push(ClauseCoverage {
                predicate: program.indicator(clause.pred),
                line: sources.line(span),
                tests: self.0.get(id.0 as usize).copied().unwrap_or(0),
            });
        }
        files.sort_keys();
        let file = |(file, clauses): (&str, _)| FileCoverage { file: file.into(), clauses };
        let files: Vec<_> = files.into_iter().map(file).collect();
        let clauses = files.iter().map(|file| file.clauses.len()).sum();
        Coverage { clauses, used: files.iter().map(FileCoverage::used).sum(), files }
    }
}

impl FileCoverage {
    fn used(&self) -> usize {
        self.clauses.iter().filter(|clause| clause.tests > 0).count()
    }

    fn by_predicate(&self) -> IndexMap<&str, Vec<&ClauseCoverage>> {
        let mut predicates = IndexMap::<&str, Vec<_>>::new();
        for clause in &self.clauses {
            predicates.entry(&clause.predicate).or_default().push(clause);
        }
        predicates
    }

    /// A line for each predicate that has an unused clause.
    fn unused(&self) -> Vec<String> {
        let describe = |(predicate, clauses): (&str, Vec<&ClauseCoverage>)| {
            let unused: Vec<_> = clauses.iter().filter(|clause| clause.tests == 0).collect();
            let first = unused.first()?.line;
            if unused.len() == clauses.len() {
                return Some(format!("{predicate}: all, from line {first}"));
            }
            let lines: Vec<_> =
                unused.iter().take(MAX_LINES).map(|it| it.line.to_string()).collect();
            let more = match unused.len() - lines.len() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            let noun = if unused.len() == 1 { "line" } else { "lines" };
            Some(format!("{predicate}: {noun} {}{more}", lines.join(", ")))
        };
        self.by_predicate().into_iter().filter_map(describe).collect()
    }
}

/// Rounded down, so that 100% means all.
fn share(used: usize, clauses: usize) -> String {
    format!(
        "{used} of {clauses} clauses used ({}%)",
        (100 * used).checked_div(clauses).unwrap_or(100)
    )
}

impl Coverage {
    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        console.line("")?;
        for file in &self.files {
            console.line(&format!("{}: {}", file.file, share(file.used(), file.clauses.len())))?;
            let unused = file.unused();
            for line in unused.iter().take(MAX_LISTED) {
                console.line(&format!("    unused  {line}"))?;
            }
            if unused.len() > MAX_LISTED {
                console.line(&format!("    and clauses of {} more", unused.len() - MAX_LISTED))?;
            }
        }
        console.line(&format!("coverage: {}", share(self.used, self.clauses)))
    }

    /// A predicate is a function, and a clause is its first line.
    pub fn lcov(&self) -> Result<String, std::fmt::Error> {
        let mut text = String::new();
        for file in &self.files {
            writeln!(text, "TN:\nSF:{}", file.file.replace(char::is_control, "?"))?;
            let (predicates, mut called) = (file.by_predicate(), 0);
            for (name, clauses) in &predicates {
                let name = name.replace(|c: char| c == ',' || c.is_control(), "_");
                let tests = clauses.iter().map(|clause| clause.tests).max().unwrap_or(0);
                called += usize::from(tests > 0);
                writeln!(text, "FN:{},{name}\nFNDA:{tests},{name}", clauses[0].line)?;
            }
            writeln!(text, "FNF:{}\nFNH:{called}", predicates.len())?;
            // A line with several clauses counts as used only if each of them is.
            let mut lines = std::collections::BTreeMap::new();
            for clause in &file.clauses {
                let tests = lines.entry(clause.line).or_insert(clause.tests);
                *tests = clause.tests.min(*tests);
            }
            lines.iter().try_for_each(|(line, tests)| writeln!(text, "DA:{line},{tests}"))?;
            let hit = lines.values().filter(|&&tests| tests > 0).count();
            writeln!(text, "LF:{}\nLH:{hit}\nend_of_record", lines.len())?;
        }
        Ok(text)
    }
}
