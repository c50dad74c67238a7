//! Decides whether one clause has a type error: by a short search, then a proof, then a long
//! search.

use super::distance::Distances;
use super::search_order::NearestLeafFirst;
use super::tables::{DETAILS, Proof, Prover, Tables};
use super::{Path, generic_goal};
use crate::analysis::witness::{Found, WitnessSearch};
use crate::engine::{Alternative, Machine, Resolvent, World};
use crate::program::ClauseId;
use crate::term::Term;
use crate::unify::Outcome;

/// The budget of the first search. It is small because most clauses are cleared within a few steps.
const SHORT_SEARCH: u64 = 1_000;
/// The budget of the last search. It can be large because few clauses get that far.
const LONG_SEARCH: u64 = 100_000;
const STEPS_PER_GOAL: u64 = 8;
/// The budget for finding the goal to report, once the type error is proved.
const SEARCH_FOR_LOCATION: u64 = 20_000;
/// If the shortest derivation is longer than this, the short search is skipped. Tables are quicker
/// then, since clauses share them.
const FAR: u64 = 100;
/// The call depth and the budget of each attempt at a proof. The last covers only the clause's own
/// goals.
const PROOFS: [(u32, u64); 3] = [(u32::MAX, 30_000), (3, 10_000), (1, 10_000)];

#[derive(Clone, PartialEq, Debug)]
pub enum Decision {
    Cleared,
    Blamed(Path),
    Undecided,
}

struct Searched {
    found: Found,
    dead_end: Option<Path>,
    last_miss: Option<Path>,
}

impl Searched {
    fn decision(&self) -> Option<Decision> {
        match self.found {
            Found::Witness => Some(Decision::Cleared),
            Found::AllWrong => self.dead_end.clone().map(Decision::Blamed),
            Found::Undecided => None,
        }
    }
}

pub struct Decider<'a> {
    machine: &'a mut Machine,
    guide: NearestLeafFirst,
    tables: Tables,
}

impl<'a> Decider<'a> {
    pub fn new(machine: &'a mut Machine) -> Decider<'a> {
        let entries = machine.program.written().map(|(_, clause)| clause.entry);
        let guide = NearestLeafFirst::new(Distances::new(&machine.program, entries));
        Decider { machine, guide, tables: Tables::new(&DETAILS) }
    }

    /// The user's clauses, with callees before their callers where possible.
    pub fn order(&self) -> Vec<ClauseId> {
        let mut clauses: Vec<_> = self.machine.program.written().map(|(id, _)| id).collect();
        clauses.sort_by_cached_key(|&clause| self.distance(clause));
        clauses
    }

    fn distance(&self, clause: ClauseId) -> u64 {
        self.guide.distances.of(self.machine.program.clause(clause).entry)
    }

    pub fn decide(&mut self, clause: ClauseId) -> Decision {
        let before = self.machine.snapshot();
        let goal = generic_goal(self.machine, clause);
        let root = self.machine.query(goal);
        let step = self.machine.speculate(root, Alternative::Clause(clause));
        let decision = match step.outcome {
            Outcome::Wrong => Decision::Blamed(Vec::new()),
            _ if self.machine.is_empty(step.next) => Decision::Cleared,
            _ => self.decide_body(clause, step.next),
        };
        self.machine.rollback_to(before);
        decision
    }

    fn decide_body(&mut self, clause: ClauseId, body: Resolvent) -> Decision {
        let is_far = (FAR..u64::MAX).contains(&self.distance(clause));
        let short = self.search(body, if is_far { 0 } else { SHORT_SEARCH }, false);
        if let Some(decision) = short.decision() {
            return decision;
        }
        let goal = generic_goal(self.machine, clause);
        match (self.prove(goal, clause), short.dead_end) {
            (Proof::Witness | Proof::Endless, _) => Decision::Cleared,
            (Proof::OnlyWrong, Some(path)) => Decision::Blamed(path),
            (Proof::OnlyWrong, None) => {
                // An intentionally endless loop has a wrong leaf wherever a goal tries a clause for
                // another type. So blame also needs a goal that can make no progress.
                let Searched { dead_end, last_miss, .. } =
                    self.search(body, SEARCH_FOR_LOCATION, false);
                dead_end.or(last_miss).map_or(Decision::Undecided, Decision::Blamed)
            }
            _ => {
                let goals = self.machine.program.goals_of(clause).count() as u64;
                let long = self.search(body, LONG_SEARCH + STEPS_PER_GOAL * goals, true);
                long.decision().unwrap_or(Decision::Undecided)
            }
        }
    }

    fn search(&mut self, body: Resolvent, steps: u64, thorough: bool) -> Searched {
        (self.guide.thorough, self.guide.left_out) = (thorough, false);
        let mut budget = steps.min(self.machine.settings.max_steps);
        let mut search = WitnessSearch::new(self.machine, World::Open, &mut self.guide);
        let found = search.run(body, &mut budget);
        let (dead_end, last_miss) = (search.dead_end.map(|end| end.path), search.last_miss);
        let partial = found == Found::AllWrong && self.guide.left_out;
        Searched { found: if partial { Found::Undecided } else { found }, dead_end, last_miss }
    }

    fn prove(&mut self, goal: Term, clause: ClauseId) -> Proof {
        let mut proofs = PROOFS.into_iter().map(|(max_depth, steps)| {
            let budget = steps.min(self.machine.settings.max_steps);
            let prover = Prover::new(self.machine, &mut self.guide.groups, &mut self.tables);
            prover.prove(goal, clause, max_depth, budget)
        });
        proofs.find(|&proof| proof != Proof::Unfinished).unwrap_or(Proof::Unfinished)
    }
}
