//! Moving through time. Going forward replays what is recorded, and runs the search only past that.

use std::time::Instant;

use super::{Row, Viewer};
use crate::analysis::judge;
use crate::engine::Stop;
use crate::term::Functor;
use crate::tree::{Leaf, NodeId};
use crate::unify::Outcome;

/// The search runs ahead in batches that grow to this many steps.
const MAX_BATCH: u64 = 2048;
const STEPS_PER_CLOCK_READING: u32 = 1024;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Breakpoint {
    /// The head of the clause with this number matches.
    Clause(u32),
    /// This predicate is about to be called.
    Predicate(Functor),
    /// Every clause, or the built-in, answers a call with wrong.
    IllTyped,
}

/// How far to go.
#[derive(Copy, Clone, Debug)]
pub enum Until {
    Step,
    /// A call succeeds or fails. `None` is the call that the next step belongs to.
    Return(Option<NodeId>),
    Answer,
    Breakpoint,
    Wrong,
    /// This node has another child.
    Child(NodeId),
    /// The search is about to leave this node's subtree.
    Leaving(NodeId),
    /// This many more steps are taken.
    Steps(u32),
    End,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Arrival {
    There,
    Breakpoint(Breakpoint),
    /// The search ended first.
    End,
    NeedsInput,
}

impl Viewer {
    /// Goes forward until it arrives, or gives `None` at the deadline.
    pub fn travel(
        &mut self,
        until: &mut Until,
        breakpoints: &[Breakpoint],
        deadline: Instant,
    ) -> Option<Arrival> {
        let (mut batch, mut taken) = (1, 0u32);
        let arrival = loop {
            let next = self.run.tree().next_live(self.now);
            let undecided = matches!(until, Until::Step | Until::Wrong)
                && next.is_some_and(|id| self.is_stop(id).is_none());
            if self.run.end().is_none() && (next.is_none() || undecided) {
                if batch > 1 && Instant::now() >= deadline {
                    break None;
                }
                let waits = matches!(self.advance(batch), Stop::NeedsInput);
                batch = MAX_BATCH.min(batch * 2);
                match next {
                    _ if !waits => continue,
                    None if self.run.tree().next_live(self.now).is_some() => continue,
                    None => break Some(Arrival::NeedsInput),
                    Some(_) => {}
                }
            }
            let Some(next) = next else { break Some(Arrival::End) };
            if self.overshoots(until, next) {
                break Some(Arrival::There);
            }
            self.now = next;
            if let Some(arrival) = self.arrives(until, breakpoints) {
                break Some(arrival);
            }
            taken += 1;
            if taken.is_multiple_of(STEPS_PER_CLOCK_READING) && Instant::now() >= deadline {
                break None;
            }
        };
        self.go_to(self.now);
        arrival
    }

    fn advance(&mut self, steps: u64) -> Stop {
        let stop = self.run.advance(steps);
        let (moment, machine) = (self.newest_live(), &self.run.machine);
        self.remarked.resize(machine.remarks.len(), moment);
        if self.complained.last().map_or(0, |last| last.1) < machine.io.errors.len() {
            self.complained.push((moment, machine.io.errors.len()));
        }
        stop
    }

    fn overshoots(&self, until: &mut Until, next: NodeId) -> bool {
        let tree = self.run.tree();
        let top = match *until {
            Until::Return(None) => {
                let caller = self.outline().above(next).unwrap_or(next);
                *until = Until::Return(Some(caller));
                return false;
            }
            Until::Return(Some(node)) | Until::Child(node) | Until::Leaving(node) => node,
            Until::Steps(left) => return left == 0,
            _ => return false,
        };
        tree.node(next).depth() <= tree.node(top).depth()
    }

    fn arrives(&mut self, until: &mut Until, breakpoints: &[Breakpoint]) -> Option<Arrival> {
        let (tree, id) = (self.run.tree(), self.now);
        let node = tree.node(id);
        let there = match until {
            Until::Step => self.is_stop(id) != Some(false),
            Until::Return(call) => {
                call.is_some_and(|call| self.run.completes(self.run.call_at(call), id))
            }
            Until::Answer => node.leaf() == Some(Leaf::Success) && !node.is_inner(),
            Until::Wrong => node.outcome() == Outcome::Wrong && self.is_stop(id) != Some(false),
            Until::Child(parent) => {
                let outline = self.outline();
                let cut =
                    |last| tree.node(last).is_pruned() && tree.previous_live(last) == Some(id);
                outline.above(id) == Some(*parent) && self.is_stop(id) != Some(false)
                    || tree.last_child(*parent).is_some_and(|last| last > id && cut(last))
            }
            Until::Steps(left) => {
                *left -= 1;
                *left == 0
            }
            Until::Breakpoint => {
                let hit = breakpoints.iter().find(|&&breakpoint| self.hits(breakpoint));
                return hit.copied().map(Arrival::Breakpoint);
            }
            Until::Leaving(_) | Until::End => false,
        };
        there.then_some(Arrival::There)
    }

    fn hits(&mut self, breakpoint: Breakpoint) -> bool {
        let (id, node) = (self.now, *self.run.tree().node(self.now));
        let holds = node.outcome() == Outcome::True;
        match breakpoint {
            Breakpoint::Clause(number) => holds && self.run.clause_number(id) == Some(number),
            Breakpoint::Predicate(functor) => {
                holds && node.leaf().is_none() && self.run.selected_predicate(id) == Some(functor)
            }
            Breakpoint::IllTyped => self.run.ends_ill_typed_call(id),
        }
    }

    /// Whether stepping stops at a live node. In a folded library call it stops only where the
    /// call fails, which takes the next step to tell: `None` until that is recorded.
    pub(super) fn is_stop(&self, id: NodeId) -> Option<bool> {
        let (tree, outline) = (self.run.tree(), self.outline());
        let all_folded = !self.folds.shows_library && self.folds.entered.is_empty();
        let goes_on = |next| tree.node(next).depth() >= tree.node(id).depth();
        // Most steps of a long call are told apart without finding which call that is.
        if all_folded && tree.node(id).is_internal() && tree.next_live(id).is_some_and(goes_on) {
            return Some(false);
        }
        let Some(call) = outline.hidden_in(id) else { return Some(true) };
        if tree.node(id).outcome() == Outcome::True && tree.node(id).leaf().is_none() {
            return Some(false);
        }
        match tree.next_live(id) {
            Some(next) => Some(outline.above(next) != Some(call)),
            None => self.run.end().map(|_| true),
        }
    }

    /// Takes one step back, and says whether there was one.
    pub fn step_back(&mut self) -> bool {
        let tree = self.run.tree();
        let mut before =
            std::iter::successors(tree.previous_live(self.now), |&id| tree.previous_live(id));
        let stop = before.find(|&id| self.is_stop(id) != Some(false));
        stop.inspect(|&id| self.go_to(id)).is_some()
    }

    /// Shows the run as it stood after a live step, and selects that.
    pub fn go_to(&mut self, id: NodeId) {
        let tree = self.run.tree();
        let marks = tree.nodes_from(NodeId(id.0 + 1)).take_while(|(_, node)| node.is_pruned());
        (self.now, self.horizon) = (id, marks.last().map_or(id, |(mark, _)| mark));
        self.blamed = None;
        // A library call may since have failed.
        self.inspected.retain(|(row, _), _| !matches!(row, Row::Library(_)));
        if self.judgement.is_none() && self.end().is_some() && !self.is_of_check() {
            self.judgement = Some(judge(&mut self.run));
        }
        self.reveal(id);
    }

    pub fn newest_live(&self) -> NodeId {
        let tree = self.run.tree();
        tree.previous_live(NodeId(tree.last().0 + 1)).unwrap_or_default()
    }
}
