//! Moves the debugger's cursor, and keeps the folds and the selection in step with it.

use std::time::Instant;

use super::folds::Folds;
use super::{Outline, Row, Viewer};
use crate::debugger::{Arrival, StepView, Stops, Until};
use crate::tree::{NodeId, Run, Tree};
use crate::unify::Outcome;

impl Folds {
    /// An outline for asking what is folded, which does not depend on the moment.
    fn outline<'a>(&'a self, run: &'a Run) -> Outline<'a> {
        Outline { run, folds: self, horizon: Tree::ROOT, pinned: Tree::ROOT }
    }
}

impl StepView for Folds {
    /// In a folded library call, stepping stops only where the call fails.
    fn is_stop(&self, run: &Run, id: NodeId) -> Option<bool> {
        let (tree, outline) = (run.tree(), self.outline(run));
        let all_folded = !self.shows_library && self.entered.is_empty();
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
            None => run.end().map(|_| true),
        }
    }

    fn above(&self, run: &Run, id: NodeId) -> Option<NodeId> {
        self.outline(run).above(id)
    }

    fn follows_steps(&self) -> bool {
        !self.passed.is_empty()
    }

    /// Unfolds a call that was stepped over, if a step backtracks into it.
    fn pass(&mut self, run: &Run, step: NodeId) {
        let Some(parent) = run.tree().parent(step).filter(|_| self.follows_steps()) else { return };
        for call in self.passed_around(run.tree(), parent).into_iter().chain([parent]) {
            if self.passed.remove(&call).is_some() {
                self.shortcuts.take();
            }
        }
    }
}

impl Viewer {
    /// Goes forward until it arrives, or gives `None` at the deadline.
    pub fn travel(
        &mut self,
        until: &mut Until,
        stops: Stops,
        deadline: Instant,
    ) -> Option<Arrival> {
        let arrival = self.debugger.travel(until, stops, &mut self.folds, deadline);
        self.go_to(self.now());
        arrival
    }

    pub(super) fn is_stop(&self, id: NodeId) -> Option<bool> {
        self.folds.is_stop(&self.run, id)
    }

    /// Takes one step back, and says whether there was one.
    pub fn step_back(&mut self) -> bool {
        self.unfold_passed_since(self.now());
        self.previous_stop(&self.folds).inspect(|&id| self.go_to(id)).is_some()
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
        self.unfold_passed_since(if id > self.now() { Tree::ROOT } else { NodeId(id.0 + 1) });
        self.debugger.go_to(id);
        self.tallies.blamed = None;
        // A library call may since have failed.
        self.inspected.retain(|(row, _), _| !matches!(row, Row::Folded(_)));
        self.reveal(id);
    }
}
