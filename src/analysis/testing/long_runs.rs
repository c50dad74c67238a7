//! How long a test's goal may run: one that loops is given up early, and one that makes progress late.

use super::replay::Replay;
use crate::engine::Settings;
use crate::report::ReportKind;
use crate::term::Span;

/// A goal is examined for a loop once it has taken this many steps. Examining records a part of the
/// run, which costs about as much, and few correct tests get this far.
pub const STEPS_BEFORE_LOOP_CHECK: u64 = 200_000;
/// The default step limit is multiplied by this for a goal that shows no loop. That limit suits a
/// run that is recorded, and a test's is not.
const STEP_LIMIT_FACTOR: u64 = 30;
/// Once a test has been given up, later tests that run long at the same place have their step limit
/// divided by this. Otherwise one mistake would cost the full limit in every test that meets it.
const REPEATED_LOOP_DIVISOR: u64 = 20;

/// What a goal that has run long was found to do.
#[derive(Copy, Clone)]
pub struct Examination {
    /// How many steps it may take in all.
    pub steps: u64,
    /// Where it spends its time.
    pub place: Option<Span>,
    /// It is on its way to an end.
    pub makes_progress: bool,
}

/// The step limit for a test. The default limit is raised, and one that the user gave is kept.
pub fn step_limit(settings: Settings) -> u64 {
    let is_default = settings.max_steps == Settings::default().max_steps;
    settings.max_steps * if is_default { STEP_LIMIT_FACTOR } else { 1 }
}

/// `given_up` has the places at which earlier tests were given up.
pub fn examine(goal: Option<Replay>, settings: Settings, given_up: &[Span]) -> Examination {
    let Some(diagnosis) = goal.and_then(|replay| replay.diagnose_long_run()) else {
        return Examination { steps: settings.max_steps, place: None, makes_progress: false };
    };
    let place = diagnosis.report.span();
    let steps = match diagnosis.report.kind {
        _ if diagnosis.is_certain_loop => 0,
        ReportKind::Loop => settings.max_steps,
        _ => step_limit(settings),
    };
    let again = place.is_some_and(|place| given_up.contains(&place));
    let steps = if again { steps / REPEATED_LOOP_DIVISOR } else { steps };
    Examination { steps, place, makes_progress: diagnosis.makes_progress }
}
