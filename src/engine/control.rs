//! Choices and what removes them: cut, inner searches and exceptions.

use super::frames::Barrier;
use super::live::Flow;
use super::{By, Exception, Machine, NodeId, Raised, Recorder, RemarkKind, Res, Resolvent, Stop};
use crate::program::{ClauseId, Cursor, Pc, PredId};
use crate::term::{Atom, Mark, Origin, Stored, Templates, Term, atoms};
use crate::types::Mode;
use crate::unify::Outcome;

/// A goal that has alternatives left, and the state to try them in.
#[derive(Copy, Clone)]
pub(super) struct Choice {
    pub at: Resolvent,
    pub left: Left,
    pub heap: Mark,
    pub frames: u32,
    pub owed: u32,
    node: NodeId,
    /// The step that made it, which tells it from a later choice at the same height.
    serial: u32,
}

#[derive(Copy, Clone)]
pub(super) enum Left {
    Clauses(Cursor),
    Arm(Pc),
    Solutions {
        builtin: u32,
        state: u64,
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
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Inner {
    Not,
    Findall,
    Forall,
    /// The `\+ Action` inside `forall/2`, which succeeds even if the action only goes wrong.
    Counterexample,
}

#[derive(Copy, Clone)]
pub(super) struct InnerSearch {
    kind: Inner,
    /// `Machine::awaiting_false` outside it. An inner search's leaves are not the outer one's.
    awaiting_false: bool,
    /// For `forall/2`: the action that failed had wrong leaves and no other.
    wrong: bool,
}

/// The results of one `findall/3` so far.
pub(super) struct Bag {
    template: Term,
    templates: Templates,
    results: Vec<Stored>,
    /// The bytes of the bags around it, which cannot grow until this one is gone.
    outer_bytes: usize,
}

impl Bag {
    pub fn bytes(&self) -> usize {
        self.outer_bytes + size_of::<Bag>() + self.templates.bytes() + size_of_val(&*self.results)
    }
}

/// Choices.
impl Machine {
    #[inline(always)]
    pub(super) fn push_choice<R: Recorder>(
        &mut self,
        recorder: &R,
        at: Resolvent,
        heap: Mark,
        left: Left,
    ) {
        if let Left::Clauses(Cursor { pred, .. }) = left
            && self.program.predicate(pred).dynamic
        {
            self.hold(pred);
        }
        let (frames, node, serial) =
            (self.frames.len() as u32, recorder.position(), self.steps as u32);
        self.choices.push(Choice { at, left, heap, frames, owed: self.owed, node, serial });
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
            recorder.rewind(self, choice.node);
        } else {
            self.heap.rollback_to(choice.heap);
            self.frames.truncate(choice.frames as usize);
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
        self.owed = barrier.owed;
    }

    /// What the choice that is left at a recorded node would try next.
    pub fn next_alternative(&self, node: NodeId) -> Option<By> {
        // A node's choice is newer than those of its ancestors, and all choices are on one branch.
        let at = self.choices.binary_search_by_key(&node, |choice| choice.node).ok()?;
        match self.choices[at].left {
            Left::Clauses(cursor) => self.next_clause(cursor).map(By::Clause),
            Left::Arm(_) => Some(By::SecondArm),
            Left::Solutions { .. } | Left::Inner(_) => Some(By::Builtin),
            Left::Catch | Left::Nothing => None,
        }
    }

    /// Whether the live search may yet give a recorded node another child.
    pub fn has_choice(&self, node: NodeId) -> bool {
        self.choices.binary_search_by_key(&node, |choice| choice.node).is_ok()
    }

    fn next_clause(&self, cursor: Cursor) -> Option<ClauseId> {
        self.program.predicate(cursor.pred).clauses_from(cursor).next().map(|(clause, _)| clause)
    }

    /// Takes a choice's alternatives away, and has them marked as cut.
    pub(super) fn drop_choice<R: Recorder>(&mut self, recorder: &mut R, height: usize) {
        let choice = &mut self.choices[height];
        let node = choice.node;
        match std::mem::replace(&mut choice.left, Left::Nothing) {
            Left::Clauses(cursor) => recorder.pruned(self, node, self.next_clause(cursor)),
            Left::Arm(_) | Left::Solutions { .. } => recorder.pruned(self, node, None),
            Left::Inner(_) | Left::Catch | Left::Nothing => {}
        }
    }
}

/// Inner searches.
impl Machine {
    /// The goal that an inner search solves, from `self.args`.
    pub(super) fn inner_goal(&mut self, kind: Inner) -> Term {
        match kind {
            Inner::Not | Inner::Counterexample => self.args[0],
            Inner::Findall => self.args[1],
            Inner::Forall => {
                let (condition, action) = (self.args[0], self.heap.deref(self.args[1]));
                let fails =
                    self.heap.compound(atoms::COUNTEREXAMPLE, &[action]).at(action.origin());
                self.heap.compound(atoms::COMMA, &[condition, fails])
            }
        }
    }

    /// Leaves a choice, and enters a goal that ends at `exit` with that choice's barrier at hand.
    pub(super) fn enter_under<R: Recorder>(
        &mut self,
        recorder: &R,
        (at, start): (Resolvent, Mark),
        left: Left,
        goal: Term,
        exit: Pc,
    ) -> Res<Resolvent> {
        let barrier = self.barrier().to_cell();
        self.push_choice(recorder, at, start, left);
        let end = self.push_frame(exit, self.after(at), &[barrier]);
        // Wrapped, a goal that cannot be called raises its error inside, where `catch/3` sees it.
        self.enter(goal, end).or_else(|_| {
            let call = self.heap.compound(atoms::CALL, &[goal]).at(self.written(at).origin());
            self.enter(call, end)
        })
    }

    pub(super) fn start_inner<R: Recorder>(
        &mut self,
        recorder: &R,
        step: (Resolvent, Mark),
        kind: Inner,
    ) -> Res<Resolvent> {
        let negates = matches!(kind, Inner::Not | Inner::Counterexample);
        let watches = negates && self.settings.mode == Mode::Strict;
        let awaiting_false = std::mem::replace(&mut self.awaiting_false, watches);
        if kind == Inner::Findall {
            let outer_bytes = self.bags.last().map_or(0, Bag::bytes);
            let (templates, results) = Default::default();
            self.bags.push(Bag { template: self.args[0], templates, results, outer_bytes });
        }
        let (goal, search) =
            (self.inner_goal(kind), InnerSearch { kind, awaiting_false, wrong: false });
        self.enter_under(recorder, step, Left::Inner(search), goal, Pc::INNER_EXIT)
    }

    /// An inner search has a solution.
    pub(super) fn inner_solved<R: Recorder>(&mut self, recorder: &mut R, barrier: Barrier) -> Flow {
        let choice = self.choices[barrier.choices as usize];
        let Left::Inner(search) = choice.left else { return Ok(()) };
        if let (Inner::Findall, Some(bag)) = (search.kind, self.bags.last_mut()) {
            let stored = bag.templates.store(&self.heap, bag.template).map(|r| bag.results.push(r));
            let stored = stored.map_err(Raised::from).and_then(|()| self.reserve(0));
            return stored
                .or_else(|limit| self.raise(recorder, choice.at, self.heap.mark(), limit));
        }
        if self.steps >= self.settings.max_steps {
            return Ok(());
        }
        self.cut(recorder, barrier);
        self.restore(recorder, &choice);
        self.awaiting_false = search.awaiting_false;
        let outcome = if search.wrong { Outcome::Wrong } else { Outcome::False };
        self.conclude(recorder, self.heap.mark(), By::Builtin, outcome, self.after(choice.at));
        Ok(())
    }

    /// An inner search has no more solutions, and the state is back at its goal.
    pub(super) fn inner_exhausted<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        search: InnerSearch,
    ) -> Flow {
        let start = self.heap.mark();
        let only_wrong = std::mem::replace(&mut self.awaiting_false, search.awaiting_false);
        let mut outcome = Outcome::True;
        match search.kind {
            Inner::Not if only_wrong => {
                self.remark(RemarkKind::Negation, at, None);
                outcome = Outcome::Wrong;
            }
            Inner::Counterexample => {
                let mut lefts = self.choices.iter_mut().rev().map(|choice| &mut choice.left);
                if let Some(Left::Inner(forall)) = lefts.find(|left| matches!(left, Left::Inner(_)))
                {
                    forall.wrong = only_wrong;
                }
            }
            Inner::Findall => {
                self.load_args(at);
                let (bag, mark) = (self.bags.pop(), self.heap.mark());
                let results = bag.iter().flat_map(|bag| bag.results.iter().map(move |r| (bag, r)));
                let items: Vec<_> =
                    results.map(|(bag, &r)| bag.templates.load(&mut self.heap, r)).collect();
                let list = self.heap.list(&items);
                self.unmatched = None;
                let unified = self.unify(self.args[2], list);
                outcome =
                    self.builtin_outcome(at, mark, unified, R::RECORDS || self.awaiting_false);
            }
            Inner::Not | Inner::Forall => {}
        }
        self.conclude(recorder, start, By::Builtin, outcome, self.after(at));
        Ok(())
    }
}

/// Exceptions.
impl Machine {
    /// Whether what the selected goal raised is a built-in's type error.
    pub(super) fn is_type_error(&self, at: Resolvent, raised: &Raised) -> bool {
        let formal = match *raised {
            Raised::Error(formal) => Some(formal),
            Raised::Throw(ball) if self.in_library(at) => {
                self.heap.unpack(ball, atoms::ERROR).map(|[formal, _]| formal)
            }
            _ => None,
        };
        let of_types =
            formal.is_some_and(|f| self.heap.unpack::<2>(f, atoms::TYPE_ERROR).is_some());
        of_types && self.settings.mode != Mode::Off
    }

    fn exception(&mut self, at: Resolvent, raised: Raised) -> Res<Exception> {
        let wrong = self.is_type_error(at, &raised);
        let ball = match raised {
            Raised::Throw(ball) => ball,
            Raised::Error(formal) => {
                let functor = self.called(at).map(|pred| self.program.predicate(pred).functor);
                let [unknown, message] = [(); 2].map(|()| self.heap.var(Origin::NONE));
                let culprit = functor.map_or(unknown, |functor| self.heap.indicator(functor));
                let context = match functor.map(|functor| functor.name.name()) {
                    // It complains on behalf of its caller.
                    Some("must_be") => unknown,
                    _ => self.heap.compound(Atom::new("context"), &[culprit, message]),
                };
                self.heap.compound(atoms::ERROR, &[formal, context])
            }
            other => return Err(other),
        };
        Exception::new(&self.heap, ball, wrong, at)
    }

    /// Ends the step from `at` with what it raised.
    #[cold]
    pub(super) fn raise<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        raised: Raised,
    ) -> Flow {
        let stop = match self.exception(at, raised) {
            Ok(exception) => {
                let outcome = if exception.wrong { Outcome::Wrong } else { Outcome::False };
                self.conclude(recorder, start, By::Raise, outcome, at);
                recorder.raised(&exception);
                return self.unwind(recorder, exception);
            }
            Err(Raised::Halt(code)) => Stop::Halted(code),
            Err(Raised::Unsupported(reason)) => Stop::Unsupported { reason, at },
            Err(other) => {
                self.heap.rollback_to(start);
                self.next = Some(at);
                let limit = if let Raised::Limit(limit) = other { Some(limit) } else { None };
                return Err(limit.map_or(Stop::NeedsInput, Stop::Limit).into());
            }
        };
        self.conclude(recorder, start, By::Raise, Outcome::False, at);
        Err(stop.into())
    }

    /// Goes back to the innermost `catch/3` under way whose catcher takes the ball. The recovery is
    /// part of the step that raised it, so that no pause falls between them.
    fn unwind<R: Recorder>(&mut self, recorder: &mut R, exception: Exception) -> Flow {
        let mut frame = exception.at;
        while frame.pc != Pc::ANSWER {
            let (exit, outer) = (frame, self.caller(frame));
            frame = outer;
            if exit.pc != Pc::CATCH_EXIT {
                continue;
            }
            let barrier = Barrier::from_cell(self.frames[Self::slot_index(exit, 0)]);
            let choice = self.choices[barrier.choices as usize];
            for unwound in self.choices[barrier.choices as usize..].iter().rev() {
                if let Left::Inner(search) = unwound.left {
                    self.awaiting_false = search.awaiting_false;
                    self.bags
                        .truncate(self.bags.len() - usize::from(search.kind == Inner::Findall));
                }
            }
            self.cut(recorder, barrier);
            self.restore(recorder, &choice);
            let start = self.heap.mark();
            self.load_args(choice.at);
            let (ball, recovery) = (exception.ball(&mut self.heap), self.args[2]);
            let caught = self.unify(self.args[1], ball);
            if self.after_binding(start, caught) != Outcome::True {
                self.heap.rollback_to(start);
                continue;
            }
            return match self.enter(recovery, outer) {
                Ok(next) => {
                    self.conclude(recorder, start, By::Recovery, Outcome::True, next);
                    Ok(())
                }
                Err(raised) => self.raise(recorder, choice.at, start, raised),
            };
        }
        Err(Stop::Uncaught(exception.into()).into())
    }
}
