//! A fair search for a witness, a leaf that is not wrong, among the branches that Prolog never
//! runs.
//!
//! This is limited discrepancy search with iterative deepening. It first follows the most promising
//! child of each node, then allows more detours from that choice and longer branches. So a long
//! body costs no more than its length, unless something in it clashes.

use std::cmp::Reverse;
use std::rc::Rc;

use crate::engine::{Alternative, By, Machine, Resolvent, Snapshot, Step, World};
use crate::program::{ClauseId, Goal, Pc, PredId};
use crate::unify::Outcome;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Found {
    /// Some derivation ends in success or in false.
    Witness,
    /// The tree is finite, and every branch of it is wrong.
    AllWrong,
    /// The budget ran out.
    Undecided,
}

const FIRST_LENGTH: usize = 48;
/// How many clauses are tried against a goal before the best of them is followed.
const CLAUSES_AT_ONCE: usize = 16;
const POSTPONED_PER_STEP: u32 = 4;

/// The budget charged for a step that allocates `cells` cells. It is capped, so that one huge term
/// does not use up the budget.
pub fn step_cost(cells: usize) -> u64 {
    1 + (cells as u64 / 32).min(2_000)
}

/// The heuristic that orders a search's alternatives.
pub trait Guide {
    /// A predicate's clauses, the most promising first.
    fn clauses(&mut self, machine: &mut Machine, pred: PredId) -> Rc<[ClauseId]>;

    /// Whether the second arm of a `;` is the shorter way.
    fn prefers_second_arm(&self, goal: &Goal) -> bool;
}

/// Tries facts before rules, since they are nearer to a leaf.
struct FactsFirst;

impl Guide for FactsFirst {
    fn clauses(&mut self, machine: &mut Machine, pred: PredId) -> Rc<[ClauseId]> {
        let mut clauses: Vec<_> = machine.program.predicate(pred).clauses().collect();
        clauses.sort_by_key(|&id| machine.program.clause(id).entry != Pc::EXIT);
        clauses.into()
    }

    fn prefers_second_arm(&self, _: &Goal) -> bool {
        false
    }
}

/// Searches the tree below a resolvent for as many steps as the budget has left. It leaves the
/// machine as it was.
pub fn find_witness(machine: &mut Machine, at: Resolvent, world: World, budget: &mut u64) -> Found {
    WitnessSearch::new(machine, world, &mut FactsFirst).run(at, budget)
}

/// A goal whose every step is wrong.
#[derive(Clone, Debug)]
pub struct DeadEnd {
    /// The steps to it, and then one of its own.
    pub path: Vec<Alternative>,
    /// Higher is better: the furthest into the first body, then a live one, then the shallowest.
    rank: (u32, bool, Reverse<usize>),
}

/// What is known of the steps that led to a resolvent.
#[derive(Copy, Clone, Default)]
struct History {
    detours: u32,
    /// The steps that were taken from goals of the body that the search started in.
    progress: u32,
    postponed: u32,
    doomed: bool,
}

/// A resolvent on the current branch, with the children that are yet to be searched.
struct Open {
    at: Resolvent,
    state: Snapshot,
    history: History,
    /// The next to try is last.
    left: Vec<Alternative>,
    /// The clauses of its goal, and how many of them were looked at.
    clauses: Option<(Rc<[ClauseId]>, usize)>,
    has_false_step: bool,
    /// The most promising of the steps that were found to be wrong.
    wrong: Option<Alternative>,
    /// The step that the branch takes from here, and how many that were not wrong it has taken.
    taken: Option<Alternative>,
    followed: u32,
}

/// A limit on one round of the search, and whether the round reached it.
struct Bound<T> {
    most: T,
    reached: bool,
}

pub struct WitnessSearch<'a> {
    machine: &'a mut Machine,
    world: World,
    guide: &'a mut dyn Guide,
    /// The highest ranked dead end found so far.
    pub dead_end: Option<DeadEnd>,
    /// The path to a wrong step of the furthest goal reached in the first body. An example is the
    /// step with the base case of a recursion that can never reach it.
    pub last_miss: Option<Vec<Alternative>>,
    furthest: u32,
}

impl<'a> WitnessSearch<'a> {
    pub fn new(
        machine: &'a mut Machine,
        world: World,
        guide: &'a mut dyn Guide,
    ) -> WitnessSearch<'a> {
        WitnessSearch { machine, world, guide, dead_end: None, last_miss: None, furthest: 0 }
    }

    pub fn run(&mut self, root: Resolvent, budget: &mut u64) -> Found {
        let before = self.machine.snapshot();
        let mut detours = Bound { most: 0, reached: false };
        let mut length = Bound { most: FIRST_LENGTH, reached: false };
        loop {
            let found = self.round(root, &mut detours, &mut length, budget);
            self.machine.rollback_to(before);
            if found {
                return Found::Witness;
            } else if *budget == 0 {
                return Found::Undecided;
            } else if !detours.reached && !length.reached {
                return Found::AllWrong;
            }
            if std::mem::take(&mut detours.reached) {
                detours.most += 1 + detours.most / 3;
            }
            if std::mem::take(&mut length.reached) {
                length.most *= 2;
            }
        }
    }

    /// Searches depth first within the bounds, and says whether it found a witness.
    fn round(
        &mut self,
        root: Resolvent,
        detours: &mut Bound<u32>,
        length: &mut Bound<usize>,
        budget: &mut u64,
    ) -> bool {
        let mut branch: Vec<Open> = Vec::new();
        let mut next = Some((root, History::default()));
        loop {
            match next.take() {
                Some((at, _)) if self.machine.is_empty(at) => return true,
                Some(_) if branch.len() == length.most => length.reached = true,
                Some((at, mut history)) => {
                    history.progress += u32::from(self.machine.settled(at).frame == root.frame);
                    if history.progress > self.furthest {
                        (self.furthest, self.last_miss) = (history.progress, None);
                    }
                    branch.push(self.open(at, history));
                }
                None => {}
            }
            let Some(open) = branch.last_mut() else { return false };
            self.machine.rollback_to(open.state);
            let alternative = self.next_child(open, budget);
            if *budget == 0 {
                return false;
            }
            if self.last_miss.is_none() {
                self.note_miss(&branch);
            }
            let (Some(alternative), Some(open)) = (alternative, branch.last_mut()) else {
                self.close(&mut branch);
                continue;
            };
            // The cost of a detour grows with the logarithm of the child's position.
            let mut history = open.history;
            history.detours += u32::BITS - open.followed.leading_zeros();
            if history.detours > detours.most {
                detours.reached = true;
                branch.pop();
                continue;
            }
            let step = self.step(open, alternative, budget);
            open.taken = Some(alternative);
            if step.outcome == Outcome::Wrong {
                open.wrong.get_or_insert(alternative);
            } else {
                open.followed += 1;
                history.postponed += u32::from(step.by == By::Postponed);
                history.doomed |= step.outcome == Outcome::False;
                next = Some((step.next, history));
            }
        }
    }

    fn open(&mut self, at: Resolvent, history: History) -> Open {
        let pred = self.machine.resolved_by(at, self.world);
        let clauses = pred.map(|pred| (self.guide.clauses(self.machine, pred), 0));
        let mut left = match pred {
            Some(_) => Vec::new(),
            None => self.machine.alternatives(at, self.world),
        };
        if !self.guide.prefers_second_arm(self.machine.program.goal(self.machine.settled(at).pc)) {
            left.reverse();
        }
        let state = self.machine.snapshot();
        let (has_false_step, wrong, taken, followed) = Default::default();
        Open { at, state, history, left, clauses, has_false_step, wrong, taken, followed }
    }

    /// The next alternative to try. A false step comes first: it binds nothing and adds no goal, so
    /// it is nearest to a leaf. Only one is tried, since all have the same subtree. Wrong steps
    /// with clauses are skipped.
    fn next_child(&mut self, open: &mut Open, budget: &mut u64) -> Option<Alternative> {
        while open.left.is_empty() && *budget > 0 {
            let (clauses, from) = open.clauses.clone()?;
            let some = clauses[from..].chunks(CLAUSES_AT_ONCE).next()?;
            open.clauses = Some((clauses.clone(), from + some.len()));
            if let [only] = clauses[..] {
                return Some(Alternative::Clause(only));
            }
            let mut false_step = None;
            for alternative in some.iter().rev().map(|&clause| Alternative::Clause(clause)) {
                match self.step(open, alternative, budget).outcome {
                    Outcome::True => open.left.push(alternative),
                    Outcome::False if !open.has_false_step => false_step = Some(alternative),
                    Outcome::False => {}
                    Outcome::Wrong if from == 0 => open.wrong = Some(alternative),
                    Outcome::Wrong => {}
                }
                self.machine.rollback_to(open.state);
            }
            open.has_false_step |= false_step.is_some();
            open.left.extend(false_step);
        }
        open.left.pop()
    }

    /// Takes a step and charges it to the budget. It costs more if it allocates much, or has
    /// postponed goals to type again.
    fn step(&mut self, open: &Open, alternative: Alternative, budget: &mut u64) -> Step {
        let top = self.machine.heap.top();
        let step = self.machine.speculate(open.at, alternative);
        let cost = step_cost(self.machine.heap.top().saturating_sub(top) as usize);
        *budget =
            budget.saturating_sub(cost + u64::from(open.history.postponed / POSTPONED_PER_STEP));
        step
    }

    fn note_miss(&mut self, branch: &[Open]) {
        let mut progress = branch.iter().rev().map(|open| open.history.progress);
        if progress.next() == Some(self.furthest) && progress.next() != Some(self.furthest) {
            self.last_miss = path_to_wrong(branch);
        }
    }

    /// Leaves the last resolvent of the branch, all of whose children were searched.
    fn close(&mut self, branch: &mut Vec<Open>) {
        if let Some(Open { followed: 0, history, .. }) = branch.last() {
            let rank = (history.progress, !history.doomed, Reverse(branch.len()));
            if self.dead_end.as_ref().is_none_or(|known| known.rank < rank) {
                self.dead_end = path_to_wrong(branch).map(|path| DeadEnd { path, rank });
            }
        }
        branch.pop();
    }
}

/// The steps of a branch, and a wrong one from its last resolvent if that has any.
fn path_to_wrong(branch: &[Open]) -> Option<Vec<Alternative>> {
    let (last, before) = branch.split_last()?;
    let wrong = last.wrong?;
    Some(before.iter().filter_map(|open| open.taken).chain([wrong]).collect())
}
