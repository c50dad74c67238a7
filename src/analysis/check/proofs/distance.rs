//! How many steps each goal is from the end of its body at the least, if every head matched.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::program::{Goal, Op, Pc, PredId, Program};

#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Place {
    Goal(Pc),
    Predicate(PredId),
}

/// A place is one step further than the sum of its parts, or than the least of them.
struct Rule {
    parts: SmallVec<[Place; 2]>,
    sums: bool,
}

pub struct Distances(FxHashMap<Place, u64>);

impl Distances {
    /// For these goals and all that they lead to, by Knuth's extension of Dijkstra's algorithm.
    pub fn new(program: &Program, entries: impl Iterator<Item = Pc>) -> Distances {
        let mut todo: Vec<_> = entries.filter(|&pc| pc != Pc::EXIT).map(Place::Goal).collect();
        let mut seen = FxHashSet::default();
        let mut users: FxHashMap<Place, SmallVec<[Place; 2]>> = FxHashMap::default();
        // For each place, how many more parts it waits for, and the sum of those that came.
        let mut waiting = FxHashMap::default();
        let mut ready = BinaryHeap::new();
        while let Some(place) = todo.pop() {
            if !seen.insert(place) {
                continue;
            }
            let Rule { parts, sums } = rule(program, place);
            if parts.is_empty() {
                ready.push(Reverse((0, place)));
            }
            waiting.insert(place, (if sums { parts.len() } else { 1 }, 1u64));
            for part in parts {
                users.entry(part).or_default().push(place);
                todo.push(part);
            }
        }
        let mut known = FxHashMap::default();
        while let Some(Reverse((distance, place))) = ready.pop() {
            known.insert(place, distance);
            for user in users.remove(&place).unwrap_or_default() {
                if let Some((missing @ 1.., sum)) = waiting.get_mut(&user) {
                    (*missing, *sum) = (*missing - 1, sum.saturating_add(distance));
                    ready.extend((*missing == 0).then_some(Reverse((*sum, user))));
                }
            }
        }
        Distances(known)
    }

    /// `u64::MAX` if only a false step can get there, or the goal is out of the program's reach.
    pub fn of(&self, pc: Pc) -> u64 {
        if pc == Pc::EXIT { 0 } else { self.0.get(&Place::Goal(pc)).copied().unwrap_or(u64::MAX) }
    }

    pub fn second_arm_is_nearer(&self, goal: &Goal) -> bool {
        matches!(goal.op, Op::Or { other } | Op::If { other, .. } if self.of(other) < self.of(goal.next))
    }
}

fn rule(program: &Program, place: Place) -> Rule {
    let goal = match place {
        Place::Goal(Pc::EXIT) => return Rule { parts: smallvec![], sums: true },
        Place::Goal(pc) => program.goal(pc),
        Place::Predicate(pred) => {
            let predicate = program.predicate(pred);
            let entries = predicate.clauses().map(|id| Place::Goal(program.clause(id).entry));
            let mut parts: SmallVec<_> = entries.collect();
            parts.dedup();
            if predicate.dynamic || predicate.multifile {
                parts.push(Place::Goal(Pc::EXIT));
            }
            return Rule { parts, sums: false };
        }
    };
    let next = Place::Goal(goal.next);
    match goal.op {
        Op::Call(pred) => {
            Rule { parts: smallvec![next, Place::Predicate(program.target(pred))], sums: true }
        }
        Op::Or { other } | Op::If { other, .. } if other != Pc::EXIT => {
            Rule { parts: smallvec![next, Place::Goal(other)], sums: false }
        }
        _ => Rule { parts: smallvec![next], sums: true },
    }
}
