//! Records a part of a long run by itself: the goals that the run had left at some step.

use crate::analysis::run::{RunSpec, UNLIMITED, quiet_machine};
use crate::engine::{Machine, Query, Stop};
use crate::program::{ModuleId, Program};
use crate::term::{Atom, Templates, Term, atoms};
use crate::tree::Run;

/// The number of steps recorded at the end of a run that is too long to record whole.
const TAIL_STEPS: u64 = 20_000;
/// A tail may lack this many steps of the real end, which went to clauses that did not match.
const MISSING_STEPS: u64 = 100;
const MAX_GOALS: usize = 10_000;
const MAX_CELLS: usize = 1 << 20;

/// A record, with no step yet, of a goal of a paused run. `None` if the goal has more than `cells`
/// cells, or constraints, which a copy would lose.
pub fn apart(
    machine: &mut Machine,
    query: &Query,
    (module, goal): (ModuleId, Term),
    cells: usize,
) -> Option<Run> {
    (!machine.heap.is_larger_than(goal, cells) && machine.residual_goals(goal).is_empty())
        .then_some(())?;
    let mut templates = Templates::default();
    let stored = templates.store(&machine.heap, goal).ok()?;
    let mut copy = quiet_machine(machine.program.clone(), machine.settings);
    copy.program.release_clauses();
    copy.program.query_module = module;
    let goal = templates.load(&mut copy.heap, stored);
    Some(Run::new(copy, Query { goal, variables: Vec::new(), ..query.clone() }))
}

/// A record of the end of a run that has no answer, and takes `steps` steps. `None` unless the goals
/// that it has left shortly before its end come to the same end, in as many steps. They do not if it
/// goes back to an earlier choice.
pub fn of_run(program: &Program, spec: &RunSpec, steps: u64, end: &Stop) -> Option<Run> {
    let (mut machine, query) = spec.pose(program, &UNLIMITED).ok()?;
    machine.start(query.goal);
    let mut start = steps.checked_sub(TAIL_STEPS)?;
    let at = loop {
        matches!(UNLIMITED.run_until(&mut machine, start), Stop::Paused).then_some(())?;
        match machine.pending() {
            Some(at) => break at,
            None => start = machine.steps() + 1,
        }
    };
    let left: Vec<_> = machine.goals(at).take(MAX_GOALS + 1).collect();
    (left.len() <= MAX_GOALS).then_some(())?;
    let module = machine.program.query_module;
    let qualified = |at| {
        let (goal, own) = (machine.selected(at), machine.own_module(at));
        let name = Term::atom(machine.program.module(own).name);
        if own == module {
            goal
        } else {
            machine.heap.compound(Atom::new(":"), &[name, goal]).at(goal.origin())
        }
    };
    let goals: Vec<_> = left.into_iter().map(qualified).collect();
    let goal = goals
        .into_iter()
        .rev()
        .reduce(|rest, goal| machine.heap.compound(atoms::COMMA, &[goal, rest]))?;
    let mut run = apart(&mut machine, &query, (module, goal), MAX_CELLS)?;
    let remaining = steps.checked_sub(machine.steps())?;
    UNLIMITED.record(&mut run, remaining + MISSING_STEPS, 1);
    let is_whole = run.answers().is_empty() && run.machine.steps() + MISSING_STEPS >= remaining;
    (is_whole && ends_like(&run, end)).then_some(run)
}

pub fn ends_like(run: &Run, end: &Stop) -> bool {
    run.end().is_some_and(|own| std::mem::discriminant(own) == std::mem::discriminant(end))
}
