//! The goals that loading runs: the conditions of `:- if`, and directives that change the program.

use std::fmt;

use super::effects::{Effects, changed_by};
use super::files::{Job, Repeat};
use super::{Loader, Purpose};
use crate::engine::{Io, Limit, Machine, Settings, Stop, Unrecorded};
use crate::program::host::Directive;
use crate::report::ReportKind;
use crate::term::{Origin, Term};
use crate::types::Mode;

/// The budget of an `:- if` condition, and of each directive after one has reached a limit. It is
/// small so that a file with many looping goals still loads quickly.
const MAX_CONDITION_STEPS: u64 = 100_000;

/// When a directive's goal is run, as a program is loaded.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum Timing {
    /// Always: it sets a flag.
    Declaration,
    /// If it changes the program.
    Directive,
    /// If it does nothing but set the program up.
    Initialization,
}

/// Why a goal neither succeeded nor failed.
enum Interruption {
    /// The exception, as text.
    Raised(String),
    Limit(Limit),
    Unsupported {
        reason: String,
        needs_permission: bool,
    },
}

impl Interruption {
    /// Whether a command-line flag would let the goal go on.
    fn has_flag(&self) -> bool {
        match self {
            Interruption::Raised(_) => false,
            Interruption::Limit(limit) => !matches!(limit, Limit::IntegerSize(_) | Limit::TermSize),
            Interruption::Unsupported { needs_permission, .. } => *needs_permission,
        }
    }
}

impl fmt::Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Interruption::Raised(exception) => write!(f, "raised {exception}"),
            Interruption::Limit(limit) => write!(f, "reached {limit}"),
            Interruption::Unsupported { reason, .. } => write!(f, "stopped: {reason}"),
        }
    }
}

impl Loader {
    /// Has a goal dealt with once the imports before it are done.
    pub(super) fn schedule(&mut self, goal: Term, origin: Origin, timing: Timing) {
        let goal = self.with_functions(goal);
        let Ok(directive) = Directive::new(&self.heap, goal, origin) else {
            return self.warn(ReportKind::Directive, origin, "this directive is too large");
        };
        self.jobs().push_back(Job::Goal(directive, timing));
    }

    /// Runs a directive's goal, or takes what it would do for granted, or offers it as a query.
    pub(super) fn settle(&mut self, directive: &Directive, timing: Timing) {
        let (templates, goal) = (&directive.templates, directive.goal.term);
        let effects = Effects::of(&self.loaded.program, templates, goal);
        let runs = match timing {
            Timing::Declaration => return self.run_directive(directive),
            Timing::Directive => effects.changes_program(),
            Timing::Initialization => effects.sets_up(),
        };
        if timing == Timing::Directive && !effects.sets_up() {
            self.offer(directive.origin, "directive");
        }
        if runs && self.purpose == Purpose::Run {
            self.run_directive(directive);
        } else if runs {
            // `check` runs nothing, so it reads the files that are named, and takes what would be
            // asserted to be dynamic.
            changed_by(templates, goal)
                .into_iter()
                .for_each(|it| self.loaded.program.assume_dynamic(it));
            for (name, term) in effects.loads.into_iter().flatten() {
                let from = self.current_path();
                if self.loaded.program.host.find_source(name, from.as_deref()).is_ok() {
                    self.jobs().push_back(Job::Named(name.into(), term.origin(), Repeat::Skip));
                }
            }
        }
    }

    /// Runs a goal to its first answer, without types or input. `Ok` says whether it has one.
    fn run(&mut self, directive: &Directive, max_steps: u64) -> Result<bool, Interruption> {
        let max_steps = max_steps.min(self.settings.max_steps);
        // A run that is loading has calls under way, which a second machine must not disturb.
        let mut program = match self.redefined {
            Some(_) => self.loaded.program.clone(),
            None => std::mem::replace(&mut self.loaded.program, super::stand_in()),
        };
        program.host.loading = self.current_path();
        let mut machine =
            Machine::new(program, Settings { mode: Mode::Off, max_steps, ..self.settings });
        machine.io = self.io.take().unwrap_or_else(|| Io::replaying(String::new()));
        let goal = directive.templates.load(&mut machine.heap, directive.goal);
        machine.start(goal);
        let result = match machine.run(&mut Unrecorded, u64::MAX) {
            Stop::Answer | Stop::Halted(_) => Ok(true),
            Stop::Uncaught(exception) => {
                let formal = exception.formal(&mut machine.heap);
                Err(Interruption::Raised(machine.shown(formal)))
            }
            Stop::Limit(limit) => {
                self.ran_away = true;
                Err(Interruption::Limit(limit))
            }
            Stop::Unsupported { reason, needs_permission, .. } => {
                Err(Interruption::Unsupported { reason, needs_permission })
            }
            _ => Ok(false),
        };
        self.loaded.reports.append(&mut machine.io.notes);
        // Streams stay open from one directive to the next, unless a limit left them in disorder.
        self.io = result.is_ok().then(|| std::mem::take(&mut machine.io));
        if self.redefined.is_none() {
            machine.program.host.loading = None;
            self.loaded.program = machine.into_program();
        }
        result
    }

    /// Whether the condition of a `:- if` holds.
    pub(super) fn holds(&mut self, condition: Term) -> bool {
        let Ok(directive) = Directive::new(&self.heap, condition, condition.origin()) else {
            return false;
        };
        if Effects::of(&self.loaded.program, &directive.templates, directive.goal.term)
            .changes_program()
        {
            return false;
        }
        let result = self.run(&directive, MAX_CONDITION_STEPS);
        // A condition may well test for what tsld lacks. Only what a flag would change is told.
        if let Some(what) = result.as_ref().err().filter(|what| what.has_flag()) {
            self.warn(
                ReportKind::Directive,
                directive.origin,
                format!("this condition {what}, and counts as false"),
            );
        }
        matches!(result, Ok(true))
    }

    fn run_directive(&mut self, directive: &Directive) {
        let what =
            match self.run(directive, if self.ran_away { MAX_CONDITION_STEPS } else { u64::MAX }) {
                Ok(true) => return,
                Ok(false) => "failed".into(),
                Err(what) => what.to_string(),
            };
        self.warn(ReportKind::Directive, directive.origin, format!("this directive {what}"));
    }

    /// A file that a clause loads may define any name.
    pub(super) fn note_run_time_loads(&mut self) {
        let (program, mut effects) = (&mut self.loaded.program, Effects::default());
        for (_, clause) in
            program.written().filter(|(_, it)| !program.templates.args(it.body).is_empty())
        {
            effects.note_loads(program, &program.templates, clause.body);
        }
        let first = program.host.loaded.first().map(|file| file.path.clone());
        for load in effects.loads {
            let found = load.map(|(name, _)| program.host.find_source(name, first.as_deref()));
            match found {
                Some(Ok(path)) if !program.host.has_loaded(&path) => {
                    self.loaded.lacking.push(path.display().to_string());
                    program.host.watched.insert(path);
                }
                None => self.loaded.lacking.push("consult/1".into()),
                Some(_) => {}
            }
        }
    }
}
