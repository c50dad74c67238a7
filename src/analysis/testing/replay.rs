//! Running a test again, up to the start of one of its goals, to look at that goal more closely.

use std::sync::Arc;

use super::history::Moment;
use super::runner::{InstanceResult, Watcher};
use crate::engine::{Machine, Query, Settings};
use crate::load::{Goals, Test};
use crate::term::{Term, atoms};

#[derive(Clone)]
pub struct Replay {
    /// Just before the test.
    pub moment: Moment,
    settings: Settings,
    pub test: Arc<Test>,
    /// How many goals of the test start before the one of interest.
    goal: usize,
}

/// Lets `goals_left` goals run, then captures the machine just before the next goal starts.
struct GoalInterceptor {
    goals_left: usize,
    taken: Option<(Machine, Term)>,
}

impl Watcher for GoalInterceptor {
    const SLICE: u64 = u64::MAX;
    const SPARE_ANSWERS: usize = super::observer::SPARE_ANSWERS;

    fn starts(&mut self, machine: &mut Machine, goal: Term) -> bool {
        if self.goals_left == 0 && self.taken.is_none() {
            // The runner finishes the test on a copy of the heap.
            let mut copy = Machine::new(machine.program.clone(), machine.settings);
            copy.heap = machine.heap.clone();
            self.taken = Some((std::mem::replace(machine, copy), goal));
        }
        self.goals_left = self.goals_left.saturating_sub(1);
        self.taken.is_none()
    }

    fn goes_on(&mut self, _: &mut Machine) -> bool {
        true
    }

    fn judged(&mut self, _: &mut Machine, _: &Goals, _: &InstanceResult) -> bool {
        self.taken.is_none()
    }
}

impl Replay {
    pub fn new(moment: Moment, settings: Settings, test: Arc<Test>) -> Replay {
        Replay { moment, settings, test, goal: 0 }
    }

    pub fn at_goal(&self, goal: usize) -> Replay {
        Replay { goal, ..self.clone() }
    }

    /// A machine in the state in which the goal started, and the goal as a query.
    pub fn pose(&self) -> Option<(Machine, Query)> {
        let max_steps = super::long_runs::step_limit(self.settings);
        let mut runner = self.moment.restore(Settings { max_steps, ..self.settings });
        let mut interceptor = GoalInterceptor { goals_left: self.goal, taken: None };
        runner.test(&self.test, &mut interceptor);
        let (mut machine, goal) = interceptor.taken?;
        machine.settings = self.settings;
        machine.remarks.clear();
        // Outside a test, an assertion that fails raises, and so ends the run where it matters.
        machine.take_global(crate::term::Atom::new(super::runner::ASSERTIONS));
        let query = as_query(&machine, goal, &self.test);
        Some((machine, query))
    }
}

/// A goal of a test, with its variables under the names that they were written with.
fn as_query(machine: &Machine, goal: Term, test: &Test) -> Query {
    let sources = &machine.program.sources;
    let mut variables: Vec<(String, Term)> = Vec::new();
    for var in machine.heap.variables(goal) {
        let name = sources.span(var.origin()).map_or("_", |span| sources.text(span));
        if name != "_" && variables.iter().all(|(known, _)| known != name) {
            variables.push((name.into(), var));
        }
    }
    let span = sources.span(goal.origin()).unwrap_or(test.head);
    let is_written = !goal.same(Term::atom(atoms::TRUE));
    let text = if is_written { sources.text(span) } else { "true" };
    Query { text: text.into(), span, goal, variables }
}
