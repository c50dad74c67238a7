//! Throwing an exception, and finding the `catch/3` that handles it.

use super::choices::{Choice, ChoiceKind};
use super::frames::Barrier;
use super::live::Flow;
use super::{By, Exception, Machine, Raised, Recorder, Res, Resolvent, Stop};
use crate::program::{Pc, Space};
use crate::term::{Atom, Functor, Mark, Origin, Term, atoms};
use crate::types::Mode;
use crate::unify::Outcome;

/// The built-in that rethrows an exception after a cleanup.
const RETHROW: Functor = Functor::new(atoms::RETHROW, 0);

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
        // clpfd raises a domain error, not a type error, for an atom or a list in place of an
        // integer.
        let is_clpfd_type_error =
            |[domain, _]: [Term; 2]| domain.same(Term::named("clpfd_expression"));
        let of_types = formal.is_some_and(|formal| {
            self.heap.unpack::<2>(formal, atoms::TYPE_ERROR).is_some()
                || self
                    .heap
                    .unpack(formal, Atom::new("domain_error"))
                    .is_some_and(is_clpfd_type_error)
        });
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
                    // `must_be/2` reports an error of its caller, so the context does not name it.
                    Some("must_be") => unknown,
                    // Tests often state the whole term, so it is SWI-Prolog's where that is simple.
                    None | Some("length" | "number_codes") => {
                        self.heap.compound(Atom::new("context"), &[culprit, message])
                    }
                    Some(_) => {
                        let culprit =
                            self.heap.compound(atoms::COLON, &[Term::named("system"), culprit]);
                        self.heap.compound(Atom::new("context"), &[culprit, message])
                    }
                };
                self.heap.compound(atoms::ERROR, &[formal, context])
            }
            other => return Err(other),
        };
        Exception::new(self, ball, wrong, at)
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
        let is_rethrow = self.program.goal(at.pc).space == Space::Library
            && self.program.templates.view(self.written(at)).functor() == Some(RETHROW);
        let rethrown = self.interrupted.pop_if(|_| is_rethrow);
        let stop = match rethrown.map_or_else(|| self.exception(at, raised), Ok) {
            Ok(exception) => {
                let outcome = if exception.wrong { Outcome::Wrong } else { Outcome::False };
                self.conclude(recorder, start, By::Raise, outcome, at);
                recorder.raised(&exception);
                return self.unwind(recorder, at, exception);
            }
            Err(Raised::Halt(code)) => Stop::Halted(code),
            Err(Raised::Unsupported(reason)) => {
                Stop::Unsupported { reason, needs_permission: false, at }
            }
            Err(Raised::NeedsPermission(reason)) => {
                Stop::Unsupported { reason: reason.into(), needs_permission: true, at }
            }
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

    /// Unwinds to the innermost active `catch/3` whose catcher unifies with the ball. The recovery
    /// is entered in the same step, so that the run cannot pause in between.
    fn unwind<R: Recorder>(
        &mut self,
        recorder: &mut R,
        from: Resolvent,
        exception: Exception,
    ) -> Flow {
        let mut frame = from;
        while frame.pc != Pc::ANSWER {
            let (exit, outer) = (frame, self.caller(frame));
            frame = outer;
            if exit.pc != Pc::CATCH_EXIT {
                continue;
            }
            let barrier = Barrier::from_cell(self.frames[Self::slot_index(exit, 0)]);
            if let Some(cleaning) = self.clean_up_after(recorder, &exception, barrier.choices, exit)
            {
                return cleaning;
            }
            let choice = self.unwind_to(recorder, barrier);
            let start = self.heap.mark();
            self.load_args(choice.at);
            let (ball, recovery) = (exception.ball(&mut self.heap), self.args[2]);
            let caught = self.unify(self.args[1], ball);
            if self.after_binding(start, caught) != Outcome::True {
                self.heap.rollback_to(start);
                self.remark_if_cyclic(choice.at);
                continue;
            }
            return match self.enter_in(self.context_at(choice.at).into(), recovery, outer) {
                Ok(next) => {
                    self.conclude(recorder, start, By::Recovery, Outcome::True, next);
                    Ok(())
                }
                Err(raised) => self.raise(recorder, choice.at, start, raised),
            };
        }
        let cleaning = self.clean_up_after(recorder, &exception, 0, frame);
        cleaning.unwrap_or_else(|| Err(Stop::Uncaught(exception.into()).into()))
    }

    /// Abandons the inner searches above a barrier, and restores the state of the choice point at
    /// it.
    pub(super) fn unwind_to<R: Recorder>(&mut self, recorder: &mut R, barrier: Barrier) -> Choice {
        let choice = self.choices[barrier.choices as usize];
        for unwound in (barrier.choices as usize..self.choices.len()).rev() {
            if let ChoiceKind::Inner(search) = self.choices[unwound].kind {
                self.abandon_inner(search);
            }
        }
        self.cut(recorder, barrier);
        self.restore(recorder, &choice);
        choice
    }
}
