//! Making a recorded call again, in any program, with the database as it stood then.

use super::observed::{Ending, Instance, Observed, canonical, kind_of_ball};
use crate::engine::{Machine, Settings, Stop, Unrecorded};
use crate::program::{ClauseId, Program, Space};
use crate::term::atoms;
use crate::tree::{Call, Run};

/// A database with more clauses than this is not set up again.
const MAX_CLAUSES: usize = 10_000;

/// What a program does with a call.
pub struct Behaviour {
    pub results: Vec<Instance>,
    pub ending: Ending,
    /// What it printed and how it left the database: at its first result, or else at its end.
    pub output: String,
    pub database: Vec<String>,
}

pub fn clause_text(machine: &mut Machine, clause: ClauseId) -> String {
    let before = machine.snapshot();
    let (head, body) = machine.program.instance(&mut machine.heap, clause);
    let whole = machine.heap.compound(atoms::NECK, &[head, body]);
    let text = canonical(machine, &[whole]).concat();
    machine.rollback_to(before);
    text
}

/// The goals that put the predicates which a run changed as they were at a call. Those that
/// changed only later need them in the run's own program alone.
pub fn setup(run: &mut Run, call: Call, own: bool) -> Option<Vec<String>> {
    let changes = run.database_history().iter().take_while(|it| own || it.step <= call.0);
    let changed: indexmap::IndexSet<_> = changes.map(|change| change.pred).collect();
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

/// The clauses that were asserted, in the order of their predicates' names.
fn asserted(machine: &mut Machine) -> Vec<String> {
    let predicates = machine.program.predicates().map(|(_, predicate)| predicate);
    let mut dynamic: Vec<_> =
        predicates.filter(|it| it.dynamic && it.space == Space::User).collect();
    dynamic.sort_by_key(|it| (it.functor.name.name(), it.functor.arity));
    let clauses: Vec<_> = dynamic.iter().flat_map(|it| it.clauses()).take(MAX_CLAUSES).collect();
    clauses.into_iter().map(|clause| clause_text(machine, clause)).collect()
}

/// Takes up to `most` results. `None` if the call cannot be made in this program.
pub fn replay(
    program: &Program,
    settings: Settings,
    setup: &[String],
    observed: &Observed,
    most: usize,
) -> Option<Behaviour> {
    let mut machine = Machine::new(program.clone(), settings);
    machine.program.journal = None;
    machine.program.release_clauses();
    machine.io.input_ended = true;
    for goal in setup {
        let query = machine.read_query(goal).ok()?;
        machine.start(query.goal);
        matches!(machine.run(&mut Unrecorded, u64::MAX), Stop::Answer).then_some(())?;
    }
    let Instance { goal, constraints } = &observed.called;
    let before = constraints.iter().map(|constraint| format!("{constraint}, ")).collect::<String>();
    let query = machine.read_query(&format!("{before}{goal}")).ok()?;
    let goal = *machine.heap.operands(query.goal, atoms::COMMA).last()?;
    machine.start(query.goal);
    let (mut results, mut effects) = (Vec::new(), None);
    let ending = loop {
        let stop = machine.run(&mut Unrecorded, u64::MAX);
        effects.get_or_insert_with(|| (machine.io.output.clone(), asserted(&mut machine)));
        match stop {
            Stop::Answer => results.push(Instance::of(&mut machine, goal)),
            Stop::Exhausted => break Ending::Complete,
            Stop::Uncaught(exception) => {
                let ball = exception.ball(&mut machine.heap);
                break Ending::Raised(kind_of_ball(&machine, ball));
            }
            Stop::Halted(_) => break Ending::Raised("halt".into()),
            Stop::Limit(_) => break Ending::Endless,
            _ => return None,
        }
        if results.len() == most {
            break Ending::Unknown;
        }
    };
    let (output, database) = effects?;
    Some(Behaviour { results, ending, output, database })
}
