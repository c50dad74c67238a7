//! `query --expect` and `--against`: the answers beside those expected, and the suspects.

use std::io;

use serde::Serialize;

use super::{suspects, text};
use crate::analysis::confidence::Question;
use crate::analysis::expectation::{judging_settings, model_answers};
use crate::analysis::run::UNLIMITED;
use crate::analysis::suspects::{Inquiry, Suspects};
use crate::analysis::testing::{self, Progress, Stated, Status, TestResult};
use crate::cli::args::{Expected, Target};
use crate::cli::compare;
use crate::cli::console::Console;
use crate::engine::Settings;
use crate::load::{Loaded, Options, Purpose};
use crate::term::Sources;
use crate::types::Mode;

pub struct Compared {
    pub agrees: bool,
    result: TestResult,
    pub found: Suspects,
    pub sources: Sources,
}

/// An expectation is about Prolog's answers, unless the user or the file names a mode.
pub fn expectation_settings(console: &Console, loaded: &Loaded) -> Settings {
    console.common.settings_or(loaded.mode.or(Some(Mode::Lenient)))
}

/// Compares all of a query's answers with those expected, if any were stated. In text, the
/// comparison is printed before the search for suspects starts.
pub fn compare(
    console: &mut Console,
    target: &Target,
    loaded: &Loaded,
    expected: &Expected,
) -> anyhow::Result<Option<Compared>> {
    let settings = expectation_settings(console, loaded);
    let options = Options { settings, ..console.common.load_options(Purpose::Run) };
    let model = suspects::load_model(console, &expected.against, &options)?;
    let answers = match &model {
        _ if !expected.expect.is_empty() => expected.expect.clone(),
        Some(model) => {
            model_answers(model, settings, &target.query, &UNLIMITED).map_err(anyhow::Error::msg)?
        }
        None => return Ok(None),
    };
    let stated = Stated::Answers { query: target.query.clone(), answers };
    let settings = judging_settings(loaded, settings, &stated, &Progress::default());
    let results = testing::run(loaded, settings, &stated, &Progress::default(), &mut |_| {});
    let results = results.map_err(anyhow::Error::msg)?;
    if let Some(result) = results.first().filter(|_| !console.is_json()) {
        print_comparison(console, result)?;
    }
    let inquiry = Inquiry::new(loaded, settings, &stated, &results);
    let found = suspects::find_showing(console, &Inquiry { against: model.as_ref(), ..inquiry })?;
    let sources = loaded.program.sources.clone();
    let compared = |result: TestResult| Compared {
        agrees: result.status == Status::Passed,
        result,
        found,
        sources,
    };
    Ok(results.into_iter().next().map(compared))
}

fn print_comparison(console: &mut Console, result: &TestResult) -> io::Result<()> {
    if result.status == Status::Passed {
        return console.strong_line("as expected", 2);
    }
    console.line("")?;
    console.strong_line(&format!("not as expected: {}", result.reason), 1)?;
    text::comparison(console, result)?;
    console.line("")
}

impl Compared {
    /// Prints the suspects.
    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        suspects::print(console, &self.sources, &self.found)
    }

    pub fn json(&self) -> ComparisonJson<'_> {
        let TestResult { expected, got, difference, .. } = &self.result;
        let expectation = ExpectationJson {
            met: self.agrees,
            expected: expected.as_deref(),
            got: got.as_deref(),
            difference: difference.as_ref().map(|difference| &*difference.words),
        };
        ComparisonJson {
            doubt: self.found.doubt.as_deref(),
            disagreement: self.found.disagreement.as_ref(),
            generated: self.found.generated.as_ref().map(compare::json::ComparisonJson::new),
            expectation,
        }
    }
}

/// The keys that an expectation adds to a query's JSON.
#[derive(Serialize)]
pub struct ComparisonJson<'a> {
    doubt: Option<&'a str>,
    disagreement: Option<&'a Question>,
    generated: Option<compare::json::ComparisonJson<'a>>,
    expectation: ExpectationJson<'a>,
}

#[derive(Serialize)]
struct ExpectationJson<'a> {
    met: bool,
    expected: Option<&'a str>,
    got: Option<&'a str>,
    difference: Option<&'a str>,
}
