//! A lower bound on the steps from each goal to the end of its body, assuming that every head
//! matches.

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

/// The distance of a place is one more than the sum of its parts' distances if `sums`, or else than
/// their minimum.
struct Rule {
    parts: SmallVec<[Place; 2]>,
    sums: bool,
}

pub struct Distances(FxHashMap<Place, u64>);

impl Distances {
    /// Computes the distances of all goals reachable from `entries`, by Knuth's generalisation of
    /// Dijkstra's algorithm.
    pub fn new(program: &Program, entries: impl Iterator<Item = Pc>) -> Distances {
        let mut todo: Vec<_> = entries.filter(|&pc| pc != Pc::EXIT).map(Place::Goal).collect();
        let mut seen = FxHashSet::default();
        let mut users: FxHashMap<Place, SmallVec<[Place; 2]>> = FxHashMap::default();
        // For each place, the number of parts still unknown, and the sum of the known ones.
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

    /// `u64::MAX` if only a false step can reach the end of the body, or if the goal is
    /// unreachable.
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
