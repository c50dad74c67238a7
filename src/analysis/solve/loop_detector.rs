//! Detects a loop in an unrecorded run, by recording a small part of it separately.

use super::tail::apart;
use crate::analysis::diagnosis::is_endless;
use crate::analysis::run::{RunSpec, UNLIMITED};
use crate::engine::{Machine, Query, Stop, Unrecorded};
use crate::program::{Definition, Program, Space};
use crate::tree::Run;

/// The start of the run is recorded at one step for this many of the run's, so a run that ends pays
/// little.
const STEPS_PER_RECORDED: u64 = 128;
/// The approximate cost, in steps per clause, of copying the program.
const STEPS_PER_CLAUSE: u64 = 16;
/// The most steps of a run's start that are recorded. Most loops show early, and a longer record
/// would slow down long runs that do end.
const MAX_RECORDED: u64 = 20_000;
/// A program with more clauses is not copied to examine its last goal.
const MAX_CLAUSES: usize = 200_000;
/// The number of steps recorded between checks of the cost.
const SLICE: usize = 8;
/// A run that takes this much memory may be a recursion that began late.
const SUSPICIOUS_BYTES: usize = 64 << 20;
/// For a goal from the middle of a run: the number of steps recorded, and its maximum size in
/// cells.
const GOAL_STEPS: u64 = 4_000;
const GOAL_CELLS: usize = 20_000;
const GOALS_TRIED: usize = 12;

pub struct LoopDetector<'a> {
    program: &'a Program,
    start: Option<Run>,
    /// The step counts at which to next examine the start of the run, and its current goal.
    due: [u64; 2],
}

impl<'a> LoopDetector<'a> {
    pub fn new(program: &'a Program) -> LoopDetector<'a> {
        let worth_a_copy = program.clause_count() as u64 * STEPS_PER_CLAUSE;
        LoopDetector { program, start: None, due: [worth_a_copy; 2] }
    }

    /// A record that shows that this paused run will never again answer, print or end, and whether
    /// it is a record of the whole query.
    pub fn look(&mut self, machine: &mut Machine, query: &Query) -> Option<(Run, bool)> {
        let steps = machine.steps();
        if steps >= self.due[0] {
            self.due[0] = steps * 2;
            if self.start.is_none() {
                self.start = RunSpec::of(machine, query).record(self.program, &UNLIMITED);
            }
            let start = self.start.as_mut()?;
            // A record searches large terms again at each step, where the run did so once.
            let affordable = machine.work_in_steps() + steps / 8;
            let wanted = MAX_RECORDED.min(steps / STEPS_PER_RECORDED);
            for from in (start.machine.steps()..wanted).step_by(SLICE) {
                if start.machine.work_in_steps() > affordable {
                    break;
                }
                UNLIMITED.record(start, wanted.min(from + SLICE as u64), usize::MAX);
            }
            if start.end().is_none() && is_endless(start) {
                return self.start.take().map(|run| (run, true));
            }
        }
        if steps < self.due[1] || machine.bytes() < self.program.bytes() + SUSPICIOUS_BYTES {
            return None;
        }
        self.due[1] = steps + steps / 8 + machine.program.clause_count() as u64 * STEPS_PER_CLAUSE;
        let mut run = pending_goal(machine, query)?;
        is_endless(&mut run).then_some((run, false))
    }
}

/// A record of the call that a paused run is about to make, if it neither answers nor ends within
/// `GOAL_STEPS`.
fn pending_goal(machine: &mut Machine, query: &Query) -> Option<Run> {
    let at = machine.pending().map(|at| machine.settled(at)).filter(|&at| !machine.is_empty(at))?;
    let pred = machine.called(at)?;
    let predicate = machine.program.predicate(pred);
    (predicate.space == Space::User && predicate.definition == Definition::Clauses).then_some(())?;
    let before = machine.snapshot();
    let goal = machine.selected(at);
    let module = machine.own_module(at);
    let run = apart(machine, query, (module, goal), GOAL_CELLS);
    machine.rollback_to(before);
    let mut run = run?;
    UNLIMITED.record(&mut run, GOAL_STEPS, 1);
    (run.end().is_none() && run.answers().is_empty()).then_some(run)
}

/// A record of the call that a run was making when it reached a limit, which the start of the run
/// may not show.
pub fn at_limit(machine: &mut Machine, query: &Query) -> Option<Run> {
    let settings = machine.settings;
    (machine.can_resume() && machine.program.clause_count() <= MAX_CLAUSES).then_some(())?;
    for _ in 0..GOALS_TRIED {
        machine.settings.max_steps = u64::MAX / 2;
        machine.settings.max_memory = machine.bytes() + SUSPICIOUS_BYTES;
        let goes_on = matches!(machine.run(&mut Unrecorded, 1), Stop::Paused);
        machine.settings = settings;
        goes_on.then_some(())?;
        if let Some(run) = pending_goal(machine, query) {
            return Some(run);
        }
    }
    None
}
