//! Where the steps went: counts for each clause, and the cost of each of the user's predicates.

use rustc_hash::FxHashMap;

use super::{Call, Calls, NodeId, Run, Tree};
use crate::engine::By;
use crate::program::{ClauseId, PredId};
use crate::unify::Outcome;

#[derive(Copy, Clone, Default, PartialEq, Eq, Debug)]
pub struct Count {
    /// How often its head was put to a goal. One that an index passes over is not.
    pub tried: u32,
    pub matched: u32,
}

/// The counts of each clause, up to some step.
#[derive(Default)]
pub struct Counts {
    counts: Vec<Count>,
    until: NodeId,
}

impl Counts {
    /// Moves at most so many nodes towards a step, either way, and says whether it is there.
    pub fn catch_up(&mut self, run: &Run, now: NodeId, max_nodes: usize) -> bool {
        let reach = u32::try_from(max_nodes).unwrap_or(u32::MAX);
        let from = self.until.0;
        self.until.0 = now.0.clamp(from.saturating_sub(reach), from.saturating_add(reach));
        let sign = if self.until.0 < from { -1 } else { 1 };
        let first = NodeId(from.min(self.until.0) + 1);
        for (_, node) in run.tree.nodes_from(first).take(from.abs_diff(self.until.0) as usize) {
            let (By::Clause(clause), true) = (node.by(), node.is_live()) else { continue };
            let at = clause.0 as usize;
            self.counts.resize(self.counts.len().max(at + 1), Count::default());
            let Count { tried, matched } = &mut self.counts[at];
            *tried = tried.wrapping_add_signed(sign);
            if node.outcome() == Outcome::True {
                *matched = matched.wrapping_add_signed(sign);
            }
        }
        self.until == now
    }

    pub fn of(&self, clause: ClauseId) -> Count {
        self.counts.get(clause.0 as usize).copied().unwrap_or_default()
    }
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Cost {
    pub pred: PredId,
    pub calls: u32,
    /// The steps with its clauses, and with the built-ins and the library that those call.
    pub own_steps: u32,
    /// The steps taken while any call of it was under way.
    pub total_steps: u32,
    pub first_call: Call,
    pub costliest_call: Call,
    most_steps: u32,
}

/// A call on the branch that the search is on.
#[derive(Copy, Clone)]
struct Entry {
    call: Call,
    /// In `Profile::costs`: its predicate, or the one that it is a built-in or library call of.
    cost: Option<u32>,
    /// In `Profile::outermost`: the innermost of those that it is part of.
    within: Option<u32>,
}

/// A call that is not part of another call of its predicate. Only these add to a total, so that
/// recursion counts no step twice.
#[derive(Copy, Clone)]
struct Outermost {
    entry: Entry,
    steps: u32,
}

/// The costs up to some step.
#[derive(Default)]
pub struct Profile {
    costs: Vec<Cost>,
    places: FxHashMap<PredId, u32>,
    branch: Vec<Entry>,
    outermost: Vec<Outermost>,
    until: NodeId,
}

impl Profile {
    /// Takes in at most so many nodes, and says whether it has come to a step. It starts again for
    /// one that it is past.
    pub fn catch_up(&mut self, run: &Run, now: NodeId, max_nodes: usize) -> bool {
        if now < self.until {
            *self = Profile::default();
        }
        let nodes = run.tree.nodes_from(NodeId(self.until.0 + 1));
        for (id, node) in nodes.take(max_nodes.min((now.0 - self.until.0) as usize)) {
            self.until = id;
            if node.is_live() {
                self.count(run.calls(), &run.tree, id);
            }
        }
        self.until == now
    }

    fn count(&mut self, calls: Calls, tree: &Tree, step: NodeId) {
        let from = Call(tree.parent(step).unwrap_or(Tree::ROOT));
        self.branch.truncate(self.place_of(from).map_or_else(|at| at, |at| at + 1));
        while self.outermost.last().is_some_and(|last| last.entry.call > from) {
            settle(&mut self.outermost, &mut self.costs);
        }
        let entry = match self.branch.last() {
            Some(&entry) if entry.call == from => entry,
            _ => self.enter(calls, from),
        };
        if let (Some(cost), Some(within)) = (entry.cost, entry.within) {
            self.costs[cost as usize].own_steps += 1;
            self.outermost[within as usize].steps += 1;
        }
    }

    fn place_of(&self, call: Call) -> Result<usize, usize> {
        match self.branch.last() {
            Some(last) if last.call == call => Ok(self.branch.len() - 1),
            Some(last) if last.call < call => Err(self.branch.len()),
            _ => self.branch.binary_search_by_key(&call, |entry| entry.call),
        }
    }

    /// The entry for the first step from a node.
    fn enter(&mut self, calls: Calls, call: Call) -> Entry {
        let caller = calls.caller(call).and_then(|caller| self.place_of(caller).ok());
        let blank = Entry { call, cost: None, within: None };
        let mut entry = caller.map_or(blank, |at| Entry { call, ..self.branch[at] });
        if calls.at(call.0).is_none() {
            return entry;
        }
        if let Some(pred) = calls.predicate(call).filter(|_| calls.is_own(call)) {
            let cost = *self.places.entry(pred).or_insert_with(|| {
                let (first_call, costliest_call) = (call, call);
                let [calls, own_steps, total_steps, most_steps] = [0; 4];
                self.costs.push(Cost {
                    pred,
                    calls,
                    own_steps,
                    total_steps,
                    first_call,
                    costliest_call,
                    most_steps,
                });
                self.costs.len() as u32 - 1
            });
            self.costs[cost as usize].calls += 1;
            let outer = |at: Option<u32>| Some(self.outermost[at? as usize].entry);
            let mut around = std::iter::successors(outer(entry.within), |it| outer(it.within));
            let recurs = entry.cost == Some(cost) || around.any(|it| it.cost == Some(cost));
            entry.cost = Some(cost);
            if !recurs {
                self.outermost.push(Outermost { entry, steps: 0 });
                entry.within = Some(self.outermost.len() as u32 - 1);
            }
        }
        self.branch.push(entry);
        entry
    }

    /// The predicates that were called, those with the most steps of their own first.
    pub fn costs(&self) -> Vec<Cost> {
        let (mut outermost, mut costs) = (self.outermost.clone(), self.costs.clone());
        while !outermost.is_empty() {
            settle(&mut outermost, &mut costs);
        }
        costs.sort_by_key(|cost| std::cmp::Reverse((cost.own_steps, cost.total_steps)));
        costs
    }
}

/// Gives the steps of the newest call, which will take no more, to its predicate and its caller.
fn settle(outermost: &mut Vec<Outermost>, costs: &mut [Cost]) {
    let Some(Outermost { entry, steps }) = outermost.pop() else { return };
    if let Some(within) = entry.within {
        outermost[within as usize].steps += steps;
    }
    let Some(cost) = entry.cost.map(|at| &mut costs[at as usize]) else { return };
    cost.total_steps += steps;
    if steps >= cost.most_steps {
        (cost.most_steps, cost.costliest_call) = (steps, entry.call);
    }
}
