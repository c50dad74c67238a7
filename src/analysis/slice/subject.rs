//! Runs a query in a rewritten copy of its program.

use rustc_hash::FxHashSet;

use super::rewrite::{Plan, Rewritten, rewrite};
use crate::analysis::run::{Budget, quiet_machine};
use crate::engine::{Settings, Stop};
use crate::program::{PredId, Program};
use crate::term::{Stored, Templates};
use crate::tree::{Run, Tree};
use crate::types::Mode;

const TRIAL_BYTES: usize = 128 << 20;
/// The cost, in steps, of rewriting one goal.
const STEPS_PER_GOAL: u64 = 20;

/// The query and the program of a run.
pub struct Subject {
    pub program: Program,
    templates: Templates,
    query: Stored,
}

/// A run of a rewritten program, up to its first answer.
pub struct Trial {
    pub end: Stop,
    pub cost: u64,
    pub rewritten: Rewritten,
    /// The predicates that also ran in their original form, in which every goal counts.
    pub ran_whole: FxHashSet<PredId>,
}

impl Subject {
    pub fn of(run: &mut Run) -> Option<Subject> {
        let (goal, mut templates) = (run.query.goal, Templates::default());
        let query = run.inspect(Tree::ROOT, |machine, _| templates.store(&machine.heap, goal));
        let mut program = run.machine.program.clone();
        program.journal = None;
        program.release_clauses();
        Some(Subject { program, query: query.ok()?, templates })
    }

    /// Runs it for up to `steps` steps, without types, as Prolog would. `None` if the budget does not
    /// have that many, or if the run changed the database or drew a random number.
    pub fn try_out(&self, plan: &Plan, steps: u64, budget: &Budget) -> Option<Trial> {
        (budget.left() >= steps).then_some(())?;
        let settings = Settings { mode: Mode::Off, max_steps: steps, ..Settings::default() };
        let mut machine = quiet_machine(self.program.clone(), settings);
        machine.settings.max_memory = machine.bytes() + TRIAL_BYTES;
        let query = self.templates.load(&mut machine.heap, self.query);
        let (query, rewritten) = rewrite(&mut machine, query, plan)?;
        let clauses = self.program.clause_count();
        budget.spend(clauses as u64 + STEPS_PER_GOAL * rewritten.goals.len() as u64);

        let seed = machine.random.get_seed();
        machine.program.journal = Some(Vec::new());
        machine.entered = Some(vec![0; clauses]);
        machine.start(query);
        let part = budget.part(steps);
        let end = part.next_answer(&mut machine);
        let changes = machine.program.journal.take()?;
        let is_dynamic =
            |clause| machine.program.predicate(machine.program.clause(clause).pred).dynamic;
        let has_changed_database = changes.iter().any(|&(clause, _)| is_dynamic(clause));
        (!has_changed_database && seed == machine.random.get_seed()).then_some(())?;
        let entered = machine.entered.take()?;
        let ran = self.program.clauses().zip(entered).filter(|(_, count)| *count > 0);
        let ran_whole = ran.map(|((_, clause), _)| clause.pred).collect();
        Some(Trial { end, cost: part.spent(), rewritten, ran_whole })
    }
}
