//! The description of a run. It names no program, so the same run can be made again with a record,
//! in an edited program or in a model.

use std::fmt;

use super::Budget;
use crate::engine::{Io, Machine, Query, Settings, Stop};
use crate::program::Program;
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::SyntaxError;
use crate::term::Sources;
use crate::tree::Run;
use crate::types::Mode;

/// The memory that a trial may take besides the program's.
const TRIAL_BYTES: usize = 128 << 20;

#[derive(Clone, Debug)]
pub struct RunSpec {
    pub query: String,
    pub settings: Settings,
    /// All that the program can read.
    pub input: String,
    /// Reading past `input` waits for the user, instead of giving the end of the file.
    pub is_interactive: bool,
    /// The queries that run first, for their effect on the program.
    pub earlier: Vec<Earlier>,
    /// The memory that the run may take besides the program's, within the limit of `settings`.
    pub max_growth: usize,
}

/// A query that ran before another.
#[derive(Clone, Debug)]
pub struct Earlier {
    pub query: String,
    pub settings: Settings,
    pub input: String,
    pub reach: Reach,
}

/// How far an earlier query ran.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Reach {
    /// To its first answer, without which the later query is not run.
    Success,
    Answers(usize),
    Steps(u64),
    End,
}

/// Why a run could not be set up.
#[derive(Debug)]
pub enum NotPosed {
    /// With the texts that the error points into.
    Unreadable(SyntaxError, Box<Sources>),
    /// A goal that had to succeed first did not.
    SetupFailed(String),
    Cancelled,
}

impl fmt::Display for NotPosed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NotPosed::Unreadable(error, _) => f.write_str(&error.message),
            NotPosed::SetupFailed(goal) => write!(f, "`{goal}` did not succeed"),
            NotPosed::Cancelled => f.write_str("it was interrupted"),
        }
    }
}

/// A machine for goals that nobody types input for: reading gives the end of the file.
pub fn quiet_machine(program: Program, settings: Settings) -> Machine {
    let mut machine = Machine::new(program, settings);
    machine.io.input_ended = true;
    machine
}

impl NotPosed {
    /// The error to show, and the texts that its spans are in.
    pub fn into_report(self) -> (Report, Sources) {
        match self {
            NotPosed::Unreadable(error, sources) => (error.into(), *sources),
            other => (
                Report::new(Severity::Error, ReportKind::Stopped, other.to_string()),
                Sources::default(),
            ),
        }
    }
}

fn read(machine: &mut Machine, text: &str) -> Result<Query, NotPosed> {
    machine
        .read_query(text)
        .map_err(|error| NotPosed::Unreadable(error, machine.program.sources.clone().into()))
}

impl RunSpec {
    pub fn new(query: impl Into<String>, settings: Settings) -> RunSpec {
        let (input, earlier) = Default::default();
        RunSpec {
            query: query.into(),
            settings,
            input,
            is_interactive: false,
            earlier,
            max_growth: usize::MAX,
        }
    }

    /// The run that a machine is making, with the input that it has had so far.
    pub fn of(machine: &Machine, query: &Query) -> RunSpec {
        let text = &machine.program.sources.file(query.span.file).text;
        RunSpec { input: machine.io.input.clone(), ..RunSpec::new(text, machine.settings) }
    }

    /// The same run as a trial: under another step limit, and with little memory.
    pub fn within(&self, max_steps: u64) -> RunSpec {
        let settings = Settings { max_steps, ..self.settings };
        RunSpec { settings, max_growth: TRIAL_BYTES, ..self.clone() }
    }

    pub fn interactive(self) -> RunSpec {
        RunSpec { is_interactive: true, ..self }
    }

    pub fn in_mode(&self, mode: Mode) -> RunSpec {
        RunSpec { settings: Settings { mode, ..self.settings }, ..self.clone() }
    }

    /// The same run, after goals that must succeed.
    pub fn after(mut self, goals: impl IntoIterator<Item = String>) -> RunSpec {
        let (settings, reach) = (self.settings, Reach::Success);
        let earlier = |query| Earlier { query, settings, input: String::new(), reach };
        self.earlier.extend(goals.into_iter().map(earlier));
        self
    }

    /// A machine that has run the earlier queries and read this one, but has not started it.
    pub fn pose(&self, program: &Program, budget: &Budget) -> Result<(Machine, Query), NotPosed> {
        let mut program = program.clone();
        for earlier in &self.earlier {
            program = earlier.replay(program, budget)?;
        }
        let mut machine = Machine::new(program, self.settings);
        let most = machine.bytes().saturating_add(self.max_growth);
        machine.settings.max_memory = machine.settings.max_memory.min(most);
        machine.io = Io::replaying(self.input.clone());
        machine.io.input_ended = !self.is_interactive;
        let query = read(&mut machine, &self.query)?;
        Ok((machine, query))
    }

    /// A record of it that has taken no step yet.
    pub fn record(&self, program: &Program, budget: &Budget) -> Option<Run> {
        self.pose(program, budget).ok().map(|(machine, query)| Run::new(machine, query))
    }
}

impl Earlier {
    /// The program as this query leaves it.
    fn replay(&self, program: Program, budget: &Budget) -> Result<Program, NotPosed> {
        let mut machine = Machine::new(program, self.settings);
        machine.io = Io::replaying(self.input.clone());
        let query = read(&mut machine, &self.query)?;
        let (answers, steps) = match self.reach {
            Reach::Success => (1, u64::MAX),
            Reach::Answers(answers) => (answers, u64::MAX),
            Reach::Steps(steps) => (usize::MAX, steps),
            Reach::End => (usize::MAX, u64::MAX),
        };
        machine.start(query.goal);
        let has_all =
            (0..answers).all(|_| matches!(budget.run_until(&mut machine, steps), Stop::Answer));
        if budget.is_cancelled() {
            return Err(NotPosed::Cancelled);
        } else if self.reach == Reach::Success && !has_all {
            return Err(NotPosed::SetupFailed(self.query.clone()));
        }
        Ok(machine.into_program())
    }
}
