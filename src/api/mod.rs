//! The crate's public face: load a program, run queries and tests on it, and check it.

mod message;
mod testing;
mod types;

use std::fmt;
use std::path::Path;

pub use self::message::{Edit, Error, Fix, Message};
pub use self::testing::{Test, TestOutcome, Tests};
pub use self::types::{DataType, PredicateType, Types};
use crate::analysis::fix::Trials;
use crate::analysis::run::{NotPosed, RunSpec, UNLIMITED};
use crate::analysis::{Verdict, solve};
use crate::engine::{Answer, Settings};
use crate::load::{Input, Loaded, Options, Purpose, load};
use crate::report::ReportKind;
use crate::workspace::Analysis;

/// A loaded Prolog program. Each query starts from the program as it was loaded.
#[derive(Clone)]
pub struct Program {
    inputs: Vec<Input>,
    loaded: Loaded,
}

/// What a query came to.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// True if there is an answer, and otherwise what kind of failure it is.
    pub verdict: Verdict,
    /// In Prolog's order.
    pub answers: Vec<Answer>,
    /// What the program printed.
    pub output: String,
    /// The TSLD-steps of the live search.
    pub steps: u64,
    /// Where the run parted from Prolog's, and the like.
    pub notes: Vec<Message>,
    /// Why there is no answer, if there is none.
    pub diagnosis: Option<Message>,
    /// What is amiss though there are answers: a loop after them, or one that comes twice.
    pub remarks: Vec<Message>,
}

/// What `check` found.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// Type errors and warnings, in source order.
    pub messages: Vec<Message>,
    /// The numbers of the clauses that have a type error.
    pub type_errors: Vec<u32>,
    /// The numbers of the clauses that were neither cleared nor blamed.
    pub undecided: Vec<u32>,
}

impl Program {
    /// Loads a program from its text. `name` stands for the file in messages.
    pub fn from_text(name: &str, text: &str) -> Result<Program, Error> {
        Program::load(vec![Input::Text { name: name.into(), text: text.into() }])
    }

    /// Loads several files as one program.
    pub fn from_files(paths: &[impl AsRef<Path>]) -> Result<Program, Error> {
        Program::load(paths.iter().map(|path| Input::File(path.as_ref().into())).collect())
    }

    fn load(inputs: Vec<Input>) -> Result<Program, Error> {
        Ok(Program { loaded: whole(load(&inputs, Purpose::Run))?, inputs })
    }

    /// Runs a goal for at most `max_answers` answers, or for all if that is 0. The program has no
    /// input to read.
    pub fn query(
        &self,
        goal: &str,
        settings: Settings,
        max_answers: usize,
    ) -> Result<Solution, Error> {
        let posed = RunSpec::new(goal, settings).pose(&self.loaded.program, &UNLIMITED);
        let (machine, query) = posed
            .map_err(NotPosed::into_report)
            .map_err(|(error, sources)| Error { messages: Message::all(&sources, [&error]) })?;
        let Ok(mut solved) = solve(&self.loaded.program, machine, query, max_answers, &mut ());
        solved.try_fixes(&Trials::new(&self.loaded));
        let diagnosis = solved.diagnosis.iter().map(|diagnosis| &diagnosis.report);
        Ok(Solution {
            diagnosis: Message::all(&solved.sources, diagnosis).pop(),
            remarks: Message::all(&solved.sources, solved.remarks.iter().map(|it| &it.report)),
            notes: Message::all(&solved.sources, &solved.notes),
            verdict: solved.verdict,
            answers: solved.answers,
            output: solved.output,
            steps: solved.steps,
        })
    }

    /// Looks for type errors and likely mistakes. It runs nothing, not even the directives that
    /// assert, and so reads the program's files again.
    pub fn check(&self, settings: Settings) -> Findings {
        let options = Options { settings, ..Purpose::Check.into() };
        let analysis = Analysis::new(self.inputs.clone(), options, Some(settings.mode));
        let (loaded, checked) = (analysis.loaded(), analysis.checked());
        let number = |clause| loaded.program.clause(clause).number;
        let errors =
            checked.findings.iter().filter(|finding| finding.report.kind == ReportKind::TypeError);
        Findings {
            messages: Message::all(
                &loaded.program.sources,
                checked.findings.iter().map(|f| &f.report),
            ),
            type_errors: errors.filter_map(|finding| number(finding.clause?)).collect(),
            undecided: checked.undecided.iter().copied().filter_map(number).collect(),
        }
    }
}

fn whole(loaded: Loaded) -> Result<Loaded, Error> {
    if !loaded.has_errors() {
        return Ok(loaded);
    }
    let errors = Trials::new(&loaded).settled_errors();
    Err(Error { messages: Message::all(&loaded.program.sources, &errors) })
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}
