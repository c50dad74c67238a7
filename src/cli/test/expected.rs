//! `query --expect` and `--against`: the answers beside those expected, and the suspects.

use std::io;

use serde_json::{Value, json};

use super::{suspects, text};
use crate::analysis::suspects::{Inquiry, Suspects};
use crate::analysis::testing::{self, Progress, Stated, Status, TestResult, answers_of};
use crate::cli::args::{Expected, Target};
use crate::cli::console::Console;
use crate::load::{Loaded, Options, Purpose};
use crate::term::Sources;

pub struct Compared {
    pub agrees: bool,
    result: TestResult,
    found: Suspects,
    sources: Sources,
}

/// Compares all of a query's answers with those expected, if any were stated.
pub fn compare(
    console: &mut Console,
    target: &Target,
    loaded: &Loaded,
    expected: &Expected,
) -> anyhow::Result<Option<Compared>> {
    let settings = console.common.settings_or(loaded.mode);
    let options = Options { settings, ..console.common.load_options(Purpose::Run) };
    let model = suspects::load_model(console, &expected.against, &options)?;
    let answers = match &model {
        _ if !expected.expect.is_empty() => expected.expect.clone(),
        Some(model) => answers_of(model, settings, &target.query).map_err(anyhow::Error::msg)?,
        None => return Ok(None),
    };
    let stated = Stated::Answers { query: target.query.clone(), answers };
    let results = testing::run(loaded, settings, &stated, &Progress::default(), &mut |_| {});
    let results = results.map_err(anyhow::Error::msg)?;
    io::Write::flush(&mut console.out)?;
    let inquiry = Inquiry::new(loaded, settings, &stated, &results);
    let found = suspects::find(&Inquiry { against: model.as_ref(), ..inquiry });
    let sources = loaded.program.sources.clone();
    let compared = |result: TestResult| Compared {
        agrees: result.status == Status::Passed,
        result,
        found,
        sources,
    };
    Ok(results.into_iter().next().map(compared))
}

impl Compared {
    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        if self.agrees {
            return console.strong_line("as expected", 2);
        }
        console.line("")?;
        console.strong_line(&format!("not as expected: {}", self.result.reason), 1)?;
        text::comparison(console, &self.result)?;
        console.line("")?;
        suspects::print(console, &self.sources, &self.found)
    }

    pub fn add_to(&self, json: &mut Value) {
        let TestResult { expected, got, difference, .. } = &self.result;
        json["suspects"] = super::json::of_suspects(&self.sources, &self.found);
        json["doubt"] = json!(self.found.doubt);
        json["questions"] = json!(self.found.questions);
        let difference = difference.as_ref().map(|difference| &difference.words);
        json["expectation"] = json!({ "met": self.agrees, "expected": expected, "got": got, "difference": difference });
    }
}
