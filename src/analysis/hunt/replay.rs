//! Replays a recorded call in any program, with the database as it was at that call.

use super::observed::{Ending, Instance, Observed, canonical, kind_of_ball};
use crate::analysis::run::{Budget, RunSpec};
use crate::engine::{Machine, Settings, Stop};
use crate::program::{ClauseId, PredId, Program, Space};
use crate::term::atoms;
use crate::tree::{Call, Run};

/// A database with more clauses than this is not set up again.
const MAX_CLAUSES: usize = 10_000;

/// What a program does with a call.
pub struct Behaviour {
    pub results: Vec<Instance>,
    pub ending: Ending,
    /// What it printed and what it did to the database: at its first result, or else at its end.
    pub output: String,
    pub database: Vec<(String, isize)>,
}

pub fn clause_text(machine: &mut Machine, clause: ClauseId) -> String {
    let before = machine.snapshot();
    let (head, body) = machine.program.instance(&mut machine.heap, clause);
    let whole = machine.heap.compound(atoms::NECK, &[head, body]);
    let text = canonical(machine, &[whole]).concat();
    machine.rollback_to(before);
    text
}

/// The goals that restore the dynamic predicates to their state at a call. Predicates that were
/// still as written need restoring only in the run's `own` program, where they may have changed
/// since.
pub fn setup(run: &mut Run, call: Call, own: bool) -> Option<Vec<String>> {
    let (program, mut written) = (&run.machine.program, rustc_hash::FxHashMap::default());
    let dynamic = run.database(call.0);
    if !dynamic.is_empty() {
        program.written().for_each(|(_, clause)| *written.entry(clause.pred).or_insert(0) += 1);
    }
    let has_changed = |&(pred, count): &(PredId, usize)| {
        let is_asserted = |&clause: &ClauseId| program.clause(clause).number.is_none();
        own && run.database_history().iter().any(|change| change.pred == pred)
            || written.get(&pred).unwrap_or(&0) != &count
            || run.clauses_at(pred, call.0, MAX_CLAUSES).iter().any(is_asserted)
    };
    let changed: Vec<_> = dynamic.into_iter().filter(has_changed).map(|(pred, _)| pred).collect();
    let mut goals = Vec::new();
    for pred in changed {
        let before = run.machine.snapshot();
        let head = run.machine.heap.generic(run.machine.program.predicate(pred).functor);
        goals.push(format!("retractall({})", canonical(&run.machine, &[head]).concat()));
        run.machine.rollback_to(before);
        for clause in run.clauses_at(pred, call.0, MAX_CLAUSES + 1) {
            goals.push(format!("assertz({})", clause_text(&mut run.machine, clause)));
        }
    }
    (goals.len() <= MAX_CLAUSES).then_some(goals)
}

/// The net changes to the database: each clause with how often it was added, less how often it was
/// erased.
fn changes(machine: &mut Machine) -> Vec<(String, isize)> {
    let mut changes = std::collections::BTreeMap::new();
    for (clause, added) in machine.program.journal.clone().unwrap_or_default() {
        if machine.program.predicate(machine.program.clause(clause).pred).space == Space::User {
            *changes.entry(clause_text(machine, clause)).or_default() += if added { 1 } else { -1 };
        }
    }
    changes.into_iter().filter(|&(_, count)| count != 0).collect()
}

/// Takes up to `most` results of a call of `pred`. `None` if the call cannot be made in this program.
pub fn replay(
    program: &Program,
    pred: PredId,
    settings: Settings,
    setup: &[String],
    observed: &Observed,
    most: usize,
    budget: &Budget,
) -> Option<Behaviour> {
    let mut program = program.clone();
    (program.query_module, program.journal) = (program.predicate(pred).module, None);
    program.release_clauses();
    let Instance { goal, constraints } = &observed.called;
    let before = constraints.iter().map(|constraint| format!("{constraint}, ")).collect::<String>();
    let spec = RunSpec::new(format!("{before}{goal}"), settings).after(setup.iter().cloned());
    let (mut machine, query) = spec.pose(&program, budget).ok()?;
    let goal = *machine.heap.operands(query.goal, atoms::COMMA).last()?;
    machine.program.journal = Some(Vec::new());
    machine.start(query.goal);
    let (mut results, mut effects) = (Vec::new(), None);
    let ending = loop {
        let stop = budget.next_answer(&mut machine);
        effects.get_or_insert_with(|| (machine.io.output.clone(), changes(&mut machine)));
        match stop {
            Stop::Answer => results.push(Instance::of(&mut machine, goal)),
            Stop::Exhausted => break Ending::Complete,
            Stop::Uncaught(exception) => {
                let ball = exception.ball(&mut machine.heap);
                break Ending::Raised(kind_of_ball(&machine, ball));
            }
            Stop::Halted(_) => break Ending::Raised("halt".into()),
            Stop::Limit(_) if !budget.is_over() => break Ending::Endless,
            _ => return None,
        }
        if results.len() == most {
            break Ending::Unknown;
        }
    };
    let (output, database) = effects?;
    Some(Behaviour { results, ending, output, database })
}
