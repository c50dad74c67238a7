//! Whether one clause has a type error.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::distance::Distances;
use super::{generic_goal, written};
use crate::analysis::witness::{Found, Guide, Search};
use crate::engine::{Alternative, Machine, World};
use crate::program::{ClauseId, Goal, PredId};
use crate::unify::Outcome;

const LONG_SEARCH: u64 = 100_000;

pub enum Decision {
    Cleared,
    /// With the steps that follow the clause's own, down to a wrong one.
    Blamed(Vec<Alternative>),
    Undecided,
}

struct Nearest {
    distances: Distances,
    orders: FxHashMap<PredId, Rc<[ClauseId]>>,
}

impl Guide for Nearest {
    fn clauses(&mut self, machine: &mut Machine, pred: PredId) -> Rc<[ClauseId]> {
        let order = self.orders.entry(pred).or_insert_with(|| {
            let mut clauses: Vec<_> = machine.program.predicate(pred).clauses().collect();
            clauses.sort_by_key(|&id| self.distances.of(machine.program.clause(id).entry));
            clauses.into()
        });
        order.clone()
    }

    fn prefers_second_arm(&self, goal: &Goal) -> bool {
        self.distances.second_arm_is_nearer(goal)
    }
}

pub struct Decider<'a> {
    machine: &'a mut Machine,
    guide: Nearest,
}

impl<'a> Decider<'a> {
    pub fn new(machine: &'a mut Machine) -> Decider<'a> {
        let entries = written(&machine.program).map(|(_, clause)| clause.entry);
        let distances = Distances::new(&machine.program, entries);
        Decider { machine, guide: Nearest { distances, orders: FxHashMap::default() } }
    }

    /// The user's clauses.
    pub fn order(&self) -> Vec<ClauseId> {
        written(&self.machine.program).map(|(id, _)| id).collect()
    }

    pub fn decide(&mut self, clause: ClauseId) -> Decision {
        let machine = &mut *self.machine;
        let before = machine.snapshot();
        let goal = generic_goal(machine, clause);
        let root = machine.query(goal);
        let step = machine.speculate(root, Alternative::Clause(clause));
        let mut budget = LONG_SEARCH.min(machine.settings.max_steps);
        let mut search = Search::new(machine, World::Open, &mut self.guide);
        let decision = match step.outcome {
            Outcome::Wrong => Decision::Blamed(Vec::new()),
            _ => match (search.run(step.next, &mut budget), search.dead_end) {
                (Found::Witness, _) => Decision::Cleared,
                (Found::AllWrong, Some(end)) => Decision::Blamed(end.path),
                _ => Decision::Undecided,
            },
        };
        machine.rollback_to(before);
        decision
    }
}
