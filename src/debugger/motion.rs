//! Moving through time. Going forward replays what is recorded, and runs the search only past that.

use std::iter::successors;
use std::time::Instant;

use super::{Breakpoint, Debugger, Stops};
use crate::analysis::judge;
use crate::engine::{Settings, Stop};
use crate::tree::{Call, Leaf, NodeId, Run, Tree};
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

/// Which steps a front end shows. Stepping passes over the others.
pub trait StepView {
    /// Whether stepping stops at a live node. `None` until the next step is recorded, if it takes
    /// that step to tell.
    fn is_stop(&self, run: &Run, id: NodeId) -> Option<bool>;

    /// The node that a step is shown under.
    fn above(&self, run: &Run, id: NodeId) -> Option<NodeId> {
        run.tree().parent(id)
    }

    /// Whether `pass` must see every step, so that the cursor may not leap.
    fn follows_steps(&self) -> bool {
        false
    }

    /// The cursor moves forward to this step.
    fn pass(&mut self, _run: &Run, _step: NodeId) {}
}

impl Debugger {
    /// Goes forward until it arrives, or gives `None` at the deadline.
    pub fn travel(
        &mut self,
        until: &mut Until,
        stops: Stops,
        view: &mut dyn StepView,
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
                && next.is_some_and(|id| view.is_stop(&self.run, id).is_none());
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
            if !view.follows_steps() && self.stops_nowhere(*until, stops) {
                self.now = self.newest_live();
                continue;
            }
            if self.overshoots(until, next, view) {
                break Some(Arrival::There);
            }
            view.pass(&self.run, next);
            self.now = next;
            // A step that is refused in a folded library call shows where that call ends.
            if refused && view.is_stop(&self.run, next) != Some(false) {
                self.refusal_met = true;
                break Some(Arrival::Refusal);
            }
            if self.arrives(until, view) {
                break Some(Arrival::There);
            } else if let Some(hit) = self.first_hit(stops.breakpoints_for(*until)) {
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

    /// Whether no recorded step needs a look on the way.
    fn stops_nowhere(&self, until: Until, stops: Stops) -> bool {
        let refuses = stops.refusal && !self.refusal_met;
        matches!(until, Until::End | Until::Breakpoint)
            && stops.breakpoints_for(until).is_empty()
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
            } else if let Some(hit) = self.first_hit(breakpoints) {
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

    fn overshoots(&self, until: &mut Until, next: NodeId, view: &dyn StepView) -> bool {
        let (tree, calls) = (self.run.tree(), self.run.calls());
        let top = match *until {
            Until::Over | Until::Out => {
                let node = view.above(&self.run, next).unwrap_or(next);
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

    fn arrives(&self, until: &mut Until, view: &dyn StepView) -> bool {
        let (tree, id) = (self.run.tree(), self.now);
        let node = tree.node(id);
        match until {
            Until::Step => view.is_stop(&self.run, id) != Some(false),
            Until::Return(call) => self.run.calls().exits_at(*call, id),
            Until::Answers(left) => {
                *left -= usize::from(node.leaf() == Some(Leaf::Success) && !node.is_inner());
                *left == 0
            }
            Until::Wrong => {
                node.outcome() == Outcome::Wrong && view.is_stop(&self.run, id) != Some(false)
            }
            Until::Child(parent) => {
                let cut =
                    |last| tree.node(last).is_pruned() && tree.previous_live(last) == Some(id);
                view.above(&self.run, id) == Some(*parent)
                    && view.is_stop(&self.run, id) != Some(false)
                    || tree.last_child(*parent).is_some_and(|last| last > id && cut(last))
            }
            Until::Steps(left) => {
                *left -= 1;
                *left == 0
            }
            Until::Over
            | Until::Out
            | Until::Breakpoint
            | Until::Back
            | Until::Leaving(_)
            | Until::End => false,
        }
    }

    /// The last step before the present one at which stepping stops.
    pub fn previous_stop(&self, view: &dyn StepView) -> Option<NodeId> {
        let tree = self.run.tree();
        let mut before = successors(tree.previous_live(self.now), |&id| tree.previous_live(id));
        before.find(|&id| view.is_stop(&self.run, id) != Some(false))
    }

    /// Moves the cursor to a live step.
    pub fn go_to(&mut self, id: NodeId) {
        let tree = self.run.tree();
        let marks = tree.nodes_from(NodeId(id.0 + 1)).take_while(|(_, node)| node.is_pruned());
        (self.now, self.horizon) = (id, marks.last().map_or(id, |(mark, _)| mark));
        self.furthest = self.furthest.max(id);
        if self.judgement.is_none() && self.end().is_some() && !self.is_of_check() {
            self.judgement = Some(judge(&mut self.run));
        }
    }

    pub fn newest_live(&self) -> NodeId {
        let tree = self.run.tree();
        tree.previous_live(NodeId(tree.last().0 + 1)).unwrap_or_default()
    }
}
