//! Moving through time. Going forward replays what is recorded, and runs the search only past that.

use std::iter::successors;
use std::time::Instant;

use super::{Breakpoint, Row, Stops, Viewer};
use crate::analysis::judge;
use crate::engine::{Settings, Stop};
use crate::tree::{Call, Leaf, NodeId, Tree};
use crate::unify::Outcome;

/// The search runs ahead in batches that grow to this many steps.
const MAX_BATCH: u64 = 2048;
const STEPS_PER_CLOCK_READING: u32 = 1024;

/// How far to go.
#[derive(Copy, Clone, Debug)]
pub enum Until {
    Step,
    /// The call that the next step belongs to succeeds or fails.
    Over,
    /// The call whose clause the next step is in does.
    Out,
    /// This one does.
    Return(Call),
    /// The query has this many answers more.
    Answers(usize),
    Breakpoint,
    /// Backwards, to a breakpoint or the start.
    Back,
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
    Refusal,
    Endless,
    /// The search ended first.
    End,
    NeedsInput,
}

impl Viewer {
    /// Goes forward until it arrives, or gives `None` at the deadline.
    pub fn travel(
        &mut self,
        until: &mut Until,
        stops: Stops,
        deadline: Instant,
    ) -> Option<Arrival> {
        if let Until::Back = until {
            return self.travel_back(stops.breakpoints, deadline);
        }
        let (mut batch, mut taken) = (1, 0u32);
        let arrival = loop {
            let next = self.run.tree().next_live(self.now);
            let refused = stops.refusal
                && !self.refusal_met
                && next.is_some_and(|id| self.refusal_by(id).is_some());
            let undecided = (refused || matches!(until, Until::Step | Until::Wrong))
                && next.is_some_and(|id| self.is_stop(id).is_none());
            if self.run.end().is_none() && (next.is_none() || undecided) {
                if batch > 1 && Instant::now() >= deadline {
                    break None;
                }
                if stops.endless && next.is_none() && self.is_newly_endless() {
                    break Some(Arrival::Endless);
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
            if self.stops_nowhere(*until, stops) {
                self.now = self.newest_live();
                continue;
            }
            if self.overshoots(until, next) {
                break Some(Arrival::There);
            }
            self.reopen_retried(next);
            self.now = next;
            // A step that is refused in a folded library call shows where that call ends.
            if refused && self.is_stop(next) != Some(false) {
                self.refusal_met = true;
                break Some(Arrival::Refusal);
            }
            if let Some(arrival) = self.arrives(until, stops.breakpoints) {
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

    /// Whether no recorded step needs a look on the way.
    fn stops_nowhere(&self, until: Until, stops: Stops) -> bool {
        let refuses = stops.refusal && !self.refusal_met;
        (matches!(until, Until::End)
            || matches!(until, Until::Breakpoint) && stops.breakpoints.is_empty())
            && self.folds.passed.is_empty()
            && !(refuses && self.refusal_by(self.run.tree().last()).is_some())
    }

    fn travel_back(&mut self, breakpoints: &[Breakpoint], deadline: Instant) -> Option<Arrival> {
        let mut taken = 0u32;
        let arrival = loop {
            let before =
                self.run.tree().previous_live(self.now).filter(|_| !breakpoints.is_empty());
            self.now = before.unwrap_or(Tree::ROOT);
            if self.now == Tree::ROOT {
                break Some(Arrival::There);
            } else if let Some(&hit) = breakpoints.iter().find(|&&breakpoint| self.hits(breakpoint))
            {
                break Some(Arrival::Breakpoint(hit));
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
        self.starved = matches!(stop, Stop::NeedsInput);
        self.place_remarks();
        stop
    }

    /// Lets a run that a limit stopped go on, and says whether it can.
    pub fn raise_limits(&mut self, settings: Settings) -> bool {
        self.judgement = None;
        self.run.raise_limits(settings)
    }

    /// Unfolds a call that was stepped over, if a step backtracks into it.
    fn reopen_retried(&mut self, step: NodeId) {
        let parent = self.run.tree().parent(step).filter(|_| !self.folds.passed.is_empty());
        if let Some(parent) = parent {
            self.unfold_passed(parent);
            if self.folds.passed.contains_key(&parent) {
                self.refold().passed.remove(&parent);
            }
        }
    }

    fn overshoots(&self, until: &mut Until, next: NodeId) -> bool {
        let (tree, calls) = (self.run.tree(), self.run.calls());
        let top = match *until {
            Until::Over | Until::Out => {
                let node = self.outline().above(next).unwrap_or(next);
                *until = match until {
                    Until::Over => calls.at(node).map_or(Until::Step, Until::Return),
                    _ => calls.stack(node).next().map_or(Until::Answers(1), Until::Return),
                };
                return false;
            }
            Until::Return(Call(node)) | Until::Child(node) | Until::Leaving(node) => node,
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
            Until::Return(call) => self.run.calls().exits_at(*call, id),
            Until::Answers(left) => {
                *left -= usize::from(node.leaf() == Some(Leaf::Success) && !node.is_inner());
                *left == 0
            }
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
            Until::Over | Until::Out | Until::Back | Until::Leaving(_) | Until::End => false,
        };
        there.then_some(Arrival::There)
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
        self.unfold_passed_since(self.now);
        let tree = self.run.tree();
        let mut before = successors(tree.previous_live(self.now), |&id| tree.previous_live(id));
        let stop = before.find(|&id| self.is_stop(id) != Some(false));
        stop.inspect(|&id| self.go_to(id)).is_some()
    }

    /// Unfolds the calls that were stepped over and that end with a step or after it.
    fn unfold_passed_since(&mut self, step: NodeId) {
        if self.folds.passed.values().any(|passed| passed.last >= step) {
            self.refold().passed.retain(|_, passed| passed.last < step);
        }
    }

    /// Shows the run as it stood after a live step, and selects that.
    pub fn go_to(&mut self, id: NodeId) {
        // The steps that a leap passes may backtrack into any of them.
        self.unfold_passed_since(if id > self.now { Tree::ROOT } else { NodeId(id.0 + 1) });
        let tree = self.run.tree();
        let marks = tree.nodes_from(NodeId(id.0 + 1)).take_while(|(_, node)| node.is_pruned());
        (self.now, self.horizon) = (id, marks.last().map_or(id, |(mark, _)| mark));
        (self.tallies.blamed, self.furthest) = (None, self.furthest.max(id));
        // A library call may since have failed.
        self.inspected.retain(|(row, _), _| !matches!(row, Row::Folded(_)));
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
