//! The profiler: counts for each clause, and the cost in steps of each of the user's predicates.

use rustc_hash::FxHashMap;

use super::{Call, Calls, NodeId, Run, Tree};
use crate::engine::By;
use crate::program::{ClauseId, PredId};
use crate::unify::Outcome;

/// Checkpoints are at least `NODES_PER_CHECKPOINT` nodes apart, plus `NODES_PER_ENTRY` for each
/// entry that they hold, so that they stay small compared with the record.
const NODES_PER_CHECKPOINT: usize = 4096;
const NODES_PER_ENTRY: usize = 8;

#[derive(Copy, Clone, Default, PartialEq, Eq, Debug)]
pub struct Count {
    /// How often its head was tried against a goal. Clauses skipped by an index do not count.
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
    /// Moves the counts forwards or backwards towards `now`, by at most `max_nodes` nodes. Returns
    /// whether they have reached it.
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
    pub costliest_call: Call,
    most_steps: u32,
}

/// The predicate and the call that a step is charged to.
#[derive(Copy, Clone, PartialEq, Eq)]
struct Owner {
    /// An index into `Totals::costs`. Steps of built-ins and of the library are charged to the
    /// user's predicate that called them.
    cost: u32,
    /// An index into `Totals::outermost`: the innermost entry that encloses the step.
    within: u32,
}

/// A call that is not part of another call of its predicate. Only these add to a total, so that
/// recursion counts no step twice.
#[derive(Copy, Clone)]
struct Outermost {
    call: Call,
    cost: u32,
    within: Option<u32>,
    steps: u32,
}

/// The costs up to some step. The costliest call is a maximum and cannot be undone, so moving
/// backwards restarts from a checkpoint.
#[derive(Default)]
pub struct Profile {
    totals: Totals,
    checkpoints: Vec<Totals>,
}

#[derive(Clone, Default)]
struct Totals {
    costs: Vec<Cost>,
    places: FxHashMap<PredId, u32>,
    /// The nodes at which the owner changes, down the branch that the search is on.
    branch: Vec<(NodeId, Option<Owner>)>,
    outermost: Vec<Outermost>,
    /// The newest node counted, and the newest live one.
    until: NodeId,
    last_step: NodeId,
}

impl Profile {
    /// Counts at most `max_nodes` more nodes. Returns whether it has reached `now`.
    pub fn catch_up(&mut self, run: &Run, now: NodeId, max_nodes: usize) -> bool {
        let Profile { totals, checkpoints } = self;
        let nearest = checkpoints[..checkpoints.partition_point(|it| it.until <= now)].last();
        if now < totals.until || nearest.is_some_and(|it| it.until > totals.until) {
            *totals = nearest.cloned().unwrap_or_default();
        }
        let nodes = run.tree.nodes_from(NodeId(totals.until.0 + 1));
        for (id, node) in nodes.take(max_nodes.min((now.0 - totals.until.0) as usize)) {
            totals.until = id;
            if node.is_live() {
                totals.count(run.calls(), run.tree.parent(id).unwrap_or(Tree::ROOT), id);
            }
        }
        let since = totals.until.0.saturating_sub(checkpoints.last().map_or(0, |it| it.until.0));
        let entries = totals.costs.len() + totals.branch.len() + totals.outermost.len();
        if since as usize >= NODES_PER_CHECKPOINT + NODES_PER_ENTRY * entries {
            checkpoints.push(totals.clone());
        }
        totals.until == now
    }

    /// The newest node counted.
    pub fn until(&self) -> NodeId {
        self.totals.until
    }

    /// The predicates that were called, those with the most steps of their own first.
    pub fn costs(&self) -> Vec<Cost> {
        let (mut outermost, mut costs) = (self.totals.outermost.clone(), self.totals.costs.clone());
        while !outermost.is_empty() {
            close_newest_call(&mut outermost, &mut costs);
        }
        costs.sort_by_key(|cost| std::cmp::Reverse((cost.own_steps, cost.total_steps)));
        costs
    }
}

impl Totals {
    fn count(&mut self, calls: Calls, from: NodeId, step: NodeId) {
        while self.branch.pop_if(|(node, _)| *node > from).is_some() {}
        while self.outermost.last().is_some_and(|last| last.call.0 > from) {
            close_newest_call(&mut self.outermost, &mut self.costs);
        }
        let mut owner = self.branch.last().and_then(|last| last.1);
        if std::mem::replace(&mut self.last_step, step) == from {
            let above = std::mem::replace(&mut owner, self.enter(calls, Call(from)));
            self.branch.extend((owner != above).then_some((from, owner)));
        }
        if let Some(Owner { cost, within }) = owner {
            self.costs[cost as usize].own_steps += 1;
            self.outermost[within as usize].steps += 1;
        }
    }

    /// The owner of the steps from a node of the branch.
    fn owner_at(&self, node: NodeId) -> Option<Owner> {
        self.branch[..self.branch.partition_point(|&(from, _)| from <= node)].last()?.1
    }

    /// The owner of the steps from the node that the search has just reached. Counts the call, if
    /// it is to one of the user's predicates.
    fn enter(&mut self, calls: Calls, call: Call) -> Option<Owner> {
        let caller = calls.caller(call).and_then(|caller| self.owner_at(caller.0));
        let own = calls.at(call.0).filter(|&call| calls.is_own(call));
        let Some(pred) = own.and_then(|call| calls.predicate(call)) else { return caller };
        let cost = *self.places.entry(pred).or_insert_with(|| {
            let [calls, own_steps, total_steps, most_steps] = [0; 4];
            let costliest_call = call;
            self.costs.push(Cost {
                pred,
                calls,
                own_steps,
                total_steps,
                costliest_call,
                most_steps,
            });
            self.costs.len() as u32 - 1
        });
        self.costs[cost as usize].calls += 1;
        let within = caller.map(|caller| caller.within);
        let outer = |at: Option<u32>| Some(self.outermost[at? as usize]);
        let mut around = std::iter::successors(outer(within), |it| outer(it.within));
        if caller.is_some_and(|caller| caller.cost == cost) || around.any(|it| it.cost == cost) {
            return within.map(|within| Owner { cost, within });
        }
        self.outermost.push(Outermost { call, cost, within, steps: 0 });
        Some(Owner { cost, within: self.outermost.len() as u32 - 1 })
    }
}

/// Removes the newest call, which is finished, and adds its steps to its predicate and its caller.
fn close_newest_call(outermost: &mut Vec<Outermost>, costs: &mut [Cost]) {
    let Some(Outermost { call, cost, within, steps }) = outermost.pop() else { return };
    if let Some(within) = within {
        outermost[within as usize].steps += steps;
    }
    let cost = &mut costs[cost as usize];
    cost.total_steps += steps;
    if steps >= cost.most_steps {
        (cost.most_steps, cost.costliest_call) = (steps, call);
    }
}
