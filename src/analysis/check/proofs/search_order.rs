//! The order in which `check` tries clauses, and the groups that stand for a large predicate.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::distance::Distances;
use super::pattern::{Detail, Pattern};
use crate::analysis::witness::Guide;
use crate::engine::Machine;
use crate::program::{ClauseId, Goal, Pc, PredId};

/// A predicate with more clauses than this has its facts grouped.
const LARGE: usize = 64;
/// Two samples are kept, since a goal that matches one fact may be false against another.
const SAMPLES_PER_GROUP: usize = 2;

/// A predicate's clauses, with the facts of a large one grouped by the types of their arguments.
#[derive(Default)]
pub struct Grouped {
    /// A pattern for each group.
    pub facts: Vec<Rc<Pattern>>,
    /// The clauses that are in no group.
    pub others: Vec<ClauseId>,
    /// The first few facts of each group, and the rest of them.
    samples: Vec<ClauseId>,
    rest: Vec<ClauseId>,
}

#[derive(Default)]
pub struct Groups(FxHashMap<PredId, Rc<Grouped>>);

impl Groups {
    pub fn of(&mut self, machine: &mut Machine, pred: PredId) -> Rc<Grouped> {
        self.0.entry(pred).or_insert_with(|| group(machine, pred).into()).clone()
    }
}

fn group(machine: &mut Machine, pred: PredId) -> Grouped {
    let clauses: Vec<_> = machine.program.predicate(pred).clauses().collect();
    if clauses.len() <= LARGE {
        return Grouped { others: clauses, ..Grouped::default() };
    }
    let (mut grouped, mut sizes) = (Grouped::default(), FxHashMap::default());
    let before = machine.snapshot();
    for clause in clauses {
        let head = machine.program.new_head(&mut machine.heap, clause);
        let pattern = Pattern::of_concrete(machine, head, Detail::Types);
        machine.rollback_to(before);
        let Some(pattern) = pattern.filter(|_| machine.program.clause(clause).entry == Pc::EXIT)
        else {
            grouped.others.push(clause);
            continue;
        };
        let size = sizes.entry(pattern).or_insert_with_key(|pattern| {
            grouped.facts.push(Rc::new(pattern.clone()));
            0
        });
        *size += 1;
        if *size <= SAMPLES_PER_GROUP { &mut grouped.samples } else { &mut grouped.rest }
            .push(clause);
    }
    grouped
}

/// Guides a search along the shortest derivations, and to the samples of each group of facts before
/// the rest.
pub struct NearestLeafFirst {
    pub distances: Distances,
    pub groups: Groups,
    /// Whether to offer all the facts of a group, rather than its samples.
    pub thorough: bool,
    /// Some facts were not offered.
    pub left_out: bool,
    orders: FxHashMap<(PredId, bool), Rc<[ClauseId]>>,
}

impl NearestLeafFirst {
    pub fn new(distances: Distances) -> NearestLeafFirst {
        let (groups, orders) = Default::default();
        NearestLeafFirst { distances, groups, thorough: false, left_out: false, orders }
    }
}

impl Guide for NearestLeafFirst {
    fn clauses(&mut self, machine: &mut Machine, pred: PredId) -> Rc<[ClauseId]> {
        let order = self.orders.entry((pred, self.thorough)).or_insert_with(|| {
            let Grouped { others, samples, rest, .. } = &*self.groups.of(machine, pred);
            let mut clauses = [&samples[..], others].concat();
            clauses.sort_by_key(|&id| self.distances.of(machine.program.clause(id).entry));
            clauses.extend(rest.iter().filter(|_| self.thorough));
            clauses.into()
        });
        self.left_out |= order.len() < machine.program.predicate(pred).clause_count();
        order.clone()
    }

    fn prefers_second_arm(&self, goal: &Goal) -> bool {
        self.distances.second_arm_is_nearer(goal)
    }
}
