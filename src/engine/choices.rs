//! The goals that have alternatives left, and cut.

use super::frames::Barrier;
use super::inner::{Inner, InnerSearch};
use super::tabling::TableId;
use super::{By, Machine, NodeId, Recorder, Resolvent, Resolvents};
use crate::program::{ClauseId, Cursor, Filter, Pc, PredId, Program};
use crate::term::{Addr, Mark};

/// A goal that has alternatives left, and the state to try them in.
#[derive(Copy, Clone)]
pub(super) struct Choice {
    pub at: Resolvent,
    pub left: Left,
    pub heap: Mark,
    pub frames: u32,
    pub skipped: u32,
    pub node: NodeId,
    /// The step that made it, which tells it from a later choice at the same height.
    pub serial: u32,
}

#[derive(Copy, Clone)]
pub(super) enum Left {
    Clauses(Cursor),
    /// Clauses that cannot match, which only a search that takes every step comes back to.
    NonMatching(Cursor),
    Arm(Pc),
    Solutions {
        builtin: u32,
        state: u64,
    },
    /// The answers of a table, from this place on.
    Answers {
        table: TableId,
        from: u32,
    },
    /// What an inner search leads to once it is exhausted.
    Inner(InnerSearch),
    /// No alternative: it holds the state that a recovery starts from.
    Catch,
    /// The else arm of a `*->` whose condition held.
    Nothing,
}

impl Choice {
    pub fn is_spent(&self) -> bool {
        matches!(self.left, Left::Catch | Left::Nothing)
    }

    /// Whether Prolog would have it too.
    pub fn is_open(&self) -> bool {
        !self.is_spent() && !matches!(self.left, Left::NonMatching(_))
    }

    #[inline]
    pub fn mark_as_cut<R: Recorder>(&self, recorder: &mut R, resolvents: Resolvents) {
        let from = match self.left {
            Left::Clauses(cursor) | Left::NonMatching(cursor) => {
                next_clause(resolvents.program, cursor)
            }
            Left::Arm(_) | Left::Solutions { .. } | Left::Answers { .. } => None,
            Left::Inner(_) | Left::Catch | Left::Nothing => return,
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
        left: Left,
    ) {
        if let Left::Clauses(Cursor { pred, .. }) | Left::NonMatching(Cursor { pred, .. }) = left
            && self.program.predicate(pred).dynamic
        {
            self.hold(pred);
        }
        let (frames, node, serial) = (self.frames.top, recorder.position(), self.steps as u32);
        self.choices.push(Choice { at, left, heap, frames, skipped: self.skipped, node, serial });
    }

    /// Changes to the cells below this must stay on the trail.
    #[inline(always)]
    pub(super) fn boundary(&self) -> Addr {
        self.choices
            .last()
            .map_or(self.collector.floor.cells, |choice| choice.heap.cells)
            .max(self.heap.frozen())
    }

    /// The frames below this are kept for a choice.
    #[inline(always)]
    pub(super) fn held_frames(&self) -> u32 {
        self.choices.last().map_or(0, |choice| choice.frames)
    }

    /// What a search that need not take every step looks at, to leave no choice.
    #[inline(always)]
    pub(super) fn filter(&self) -> Filter {
        if self.entered.is_some() { Filter::FirstArgument } else { Filter::AnyArgument }
    }

    /// Goes back to the newest choice that an unrecorded search has open, and drops it. Gives its
    /// goal, and the clause that it would have tried next.
    pub fn pop_choice(&mut self) -> Option<(Resolvent, Option<ClauseId>)> {
        let choice = std::iter::from_fn(|| self.choices.pop()).find(Choice::is_open)?;
        self.guards.retain(|&height| (height as usize) < self.choices.len());
        self.restore(&mut super::Unrecorded, &choice);
        self.next = None;
        let Left::Clauses(cursor) = choice.left else { return Some((choice.at, None)) };
        self.load_args(choice.at);
        let ahead = self.program.predicate(cursor.pred).ahead(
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

    /// Says that the choice which this step leaves will read on through a predicate's clauses.
    pub(super) fn hold(&mut self, pred: PredId) {
        if !self.is_held(pred) {
            let holder = (self.choices.len() as u32, self.steps as u32);
            self.program.predicate_mut(pred).held_by = Some(holder);
        }
    }

    /// Whether some choice may still try a predicate's clauses, the erased ones too.
    pub(super) fn is_held(&self, pred: PredId) -> bool {
        self.program.predicate(pred).held_by.is_some_and(|(height, serial)| {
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

    /// What the choice that is left at a recorded node would try next.
    pub fn next_alternative(&self, node: NodeId) -> Option<By> {
        // A node's choice is newer than those of its ancestors, and all choices are on one branch.
        let at = self.choices.binary_search_by_key(&node, |choice| choice.node).ok()?;
        match self.choices[at].left {
            Left::Clauses(cursor) | Left::NonMatching(cursor) => {
                next_clause(&self.program, cursor).map(By::Clause)
            }
            Left::Arm(_) => Some(By::SecondArm),
            Left::Answers { .. } | Left::Inner(InnerSearch { kind: Inner::Table, .. }) => {
                Some(By::Table)
            }
            Left::Solutions { .. } | Left::Inner(_) => Some(By::Builtin),
            Left::Catch | Left::Nothing => None,
        }
    }

    /// Whether the live search may yet give a recorded node another child.
    pub fn has_choice(&self, node: NodeId) -> bool {
        self.choices.binary_search_by_key(&node, |choice| choice.node).is_ok()
    }

    /// Takes a choice's alternatives away, and has them marked as cut.
    pub(super) fn drop_choice<R: Recorder>(&mut self, recorder: &mut R, height: usize) {
        self.choices[height].mark_as_cut(recorder, self.resolvents());
        self.choices[height].left = Left::Nothing;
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
