//! Choice points and cut.

use super::frames::Barrier;
use super::inner::{Inner, InnerSearch};
use super::tabling::TableId;
use super::{By, Machine, NodeId, Recorder, Resolvent, Resolvents};
use crate::program::{ClauseId, Cursor, Filter, Pc, PredId, Program};
use crate::term::{Addr, Mark};

/// A choice point: a goal that has alternatives left, and the state to restore before trying them.
#[derive(Copy, Clone)]
pub(super) struct Choice {
    pub at: Resolvent,
    pub kind: ChoiceKind,
    pub heap: Mark,
    pub frames: u32,
    pub skipped: u32,
    pub node: NodeId,
    /// The number of the step that made it, to distinguish it from a later choice point at the same
    /// height.
    pub serial: u32,
}

/// What backtracking to a choice point does.
#[derive(Copy, Clone)]
pub(super) enum ChoiceKind {
    Clauses(Cursor),
    /// Only clauses that cannot match are left. Only a search that takes every step retries them.
    NonMatching(Cursor),
    Arm(Pc),
    Solutions {
        builtin: u32,
        state: u64,
    },
    /// The answers of a table, from position `from` on.
    Answers {
        table: TableId,
        from: u32,
    },
    /// Backtracking to this means that the inner search is exhausted.
    Inner(InnerSearch),
    /// Backtracking to this means that a call to a `det` predicate has failed.
    DetFailure(PredId),
    /// Has no alternative. It holds the state from which the recovery of `catch/3` starts.
    Catch,
    /// The alternatives were removed, as is the else arm of a `*->` whose condition succeeded.
    Nothing,
}

impl Choice {
    pub fn has_no_alternative(&self) -> bool {
        matches!(self.kind, ChoiceKind::Catch | ChoiceKind::Nothing)
    }

    /// Whether a standard Prolog system would have this choice point too.
    pub fn is_open(&self) -> bool {
        !self.has_no_alternative() && !matches!(self.kind, ChoiceKind::NonMatching(_))
    }

    #[inline]
    pub fn mark_as_cut<R: Recorder>(&self, recorder: &mut R, resolvents: Resolvents) {
        let from = match self.kind {
            ChoiceKind::Clauses(cursor) | ChoiceKind::NonMatching(cursor) => {
                next_clause(resolvents.program, cursor)
            }
            ChoiceKind::Arm(_) | ChoiceKind::Solutions { .. } | ChoiceKind::Answers { .. } => None,
            ChoiceKind::Inner(_)
            | ChoiceKind::DetFailure(_)
            | ChoiceKind::Catch
            | ChoiceKind::Nothing => return,
        };
        recorder.pruned(resolvents, self.node, from);
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn push_choice<R: Recorder>(
        &mut self,
        recorder: &R,
        at: Resolvent,
        heap: Mark,
        kind: ChoiceKind,
    ) {
        if let ChoiceKind::Clauses(Cursor { pred, .. })
        | ChoiceKind::NonMatching(Cursor { pred, .. }) = kind
            && self.program.predicate(pred).dynamic
        {
            self.hold(pred);
        }
        let (frames, node, serial) = (self.frames.top, recorder.position(), self.steps as u32);
        self.choices.push(Choice { at, kind, heap, frames, skipped: self.skipped, node, serial });
    }

    /// Changes to the cells below this must stay on the trail.
    #[inline(always)]
    pub(super) fn boundary(&self) -> Addr {
        self.choices
            .last()
            .map_or(self.collector.floor.cells, |choice| choice.heap.cells)
            .max(self.heap.frozen())
    }

    /// The frames below this are protected by a choice point.
    #[inline(always)]
    pub(super) fn held_frames(&self) -> u32 {
        self.choices.last().map_or(0, |choice| choice.frames)
    }

    /// The arguments that indexing examines when failing steps may be skipped.
    #[inline(always)]
    pub(super) fn filter(&self) -> Filter {
        if self.entered.is_some() { Filter::FirstArgument } else { Filter::AnyArgument }
    }

    /// Backtracks an unrecorded search to its newest open choice point, and removes that. Returns
    /// its goal and the clause that it would have tried next.
    pub fn pop_choice(&mut self) -> Option<(Resolvent, Option<ClauseId>)> {
        let choice = std::iter::from_fn(|| self.choices.pop()).find(Choice::is_open)?;
        self.guards.retain(|&height| (height as usize) < self.choices.len());
        self.restore(&mut super::Unrecorded, &choice);
        self.next = None;
        let ChoiceKind::Clauses(cursor) = choice.kind else { return Some((choice.at, None)) };
        self.load_args(choice.at);
        let ahead = self.program.predicate(cursor.pred).look_ahead(
            cursor,
            &self.heap,
            &self.args,
            self.filter(),
        );
        Some((choice.at, ahead.clause.map(|(clause, _)| clause)))
    }

    /// The node of each choice, oldest first.
    pub fn choice_nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> {
        self.choices.iter().map(|choice| choice.node)
    }

    /// Notes that the choice point which this step leaves will iterate over a predicate's clauses.
    pub(super) fn hold(&mut self, pred: PredId) {
        if !self.is_held(pred) {
            let holder = (self.choices.len() as u32, self.steps as u32);
            self.program.predicate_mut(pred).held_by = Some(holder);
        }
    }

    /// Whether some choice may still try a predicate's clauses, the erased ones too.
    pub(super) fn is_held(&self, pred: PredId) -> bool {
        self.suspended.is_some()
            || self.program.predicate(pred).held_by.is_some_and(|(height, serial)| {
                self.choices.get(height as usize).is_some_and(|choice| choice.serial == serial)
            })
    }

    #[inline(always)]
    pub(super) fn restore<R: Recorder>(&mut self, recorder: &mut R, choice: &Choice) {
        if R::RECORDS {
            recorder.rewind(&mut self.heap, choice.node);
        } else {
            self.heap.rollback_to(choice.heap);
            self.heap.redo_long_search();
            self.frames.top = choice.frames;
        }
    }

    #[inline(always)]
    pub(super) fn cut<R: Recorder>(&mut self, recorder: &mut R, barrier: Barrier) {
        if R::RECORDS {
            for height in (barrier.choices as usize..self.choices.len()).rev() {
                self.drop_choice(recorder, height);
            }
        }
        self.choices.truncate(barrier.choices as usize);
        self.skipped = barrier.skipped;
    }

    /// What the choice point of a recorded node would try next.
    pub fn next_alternative(&self, node: NodeId) -> Option<By> {
        // A node's choice is newer than those of its ancestors, and all choices are on one branch.
        let at = self.choices.binary_search_by_key(&node, |choice| choice.node).ok()?;
        match self.choices[at].kind {
            ChoiceKind::Clauses(cursor) | ChoiceKind::NonMatching(cursor) => {
                next_clause(&self.program, cursor).map(By::Clause)
            }
            ChoiceKind::Arm(_) => Some(By::SecondArm),
            ChoiceKind::Answers { .. }
            | ChoiceKind::Inner(InnerSearch { kind: Inner::Table, .. }) => Some(By::Table),
            ChoiceKind::Solutions { .. } | ChoiceKind::Inner(_) | ChoiceKind::DetFailure(_) => {
                Some(By::Builtin)
            }
            ChoiceKind::Catch | ChoiceKind::Nothing => None,
        }
    }

    /// Whether the live search may yet give a recorded node another child.
    pub fn has_choice(&self, node: NodeId) -> bool {
        self.choices.binary_search_by_key(&node, |choice| choice.node).is_ok()
    }

    /// Removes a choice point's alternatives, and tells the recorder that they were cut.
    pub(super) fn drop_choice<R: Recorder>(&mut self, recorder: &mut R, height: usize) {
        self.choices[height].mark_as_cut(recorder, self.resolvents());
        self.choices[height].kind = ChoiceKind::Nothing;
    }
}

#[inline]
fn next_clause(program: &Program, cursor: Cursor) -> Option<ClauseId> {
    let predicate = program.predicate(cursor.pred);
    match predicate.switch() {
        Some(switch) => switch.ids.get(cursor.from.max(0) as usize).copied(),
        None => predicate.clauses_from(cursor).next().map(|(clause, _)| clause),
    }
}
