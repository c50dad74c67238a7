//! Throwing a ball, and finding the `catch/3` that takes it.

use super::choices::{Choice, Left};
use super::frames::Barrier;
use super::live::Flow;
use super::{By, Exception, Machine, Raised, Recorder, Res, Resolvent, Stop};
use crate::program::{Pc, Space};
use crate::term::{Atom, Functor, Mark, Origin, Term, atoms};
use crate::types::Mode;
use crate::unify::Outcome;

/// The built-in that goes on with an exception after a cleanup.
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
        // clpfd words it otherwise when an atom or a list stands for an integer.
        let is_no_integer = |[domain, _]: [Term; 2]| domain.same(Term::named("clpfd_expression"));
        let of_types = formal.is_some_and(|formal| {
            self.heap.unpack::<2>(formal, atoms::TYPE_ERROR).is_some()
                || self.heap.unpack(formal, Atom::new("domain_error")).is_some_and(is_no_integer)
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
                    // It complains on behalf of its caller.
                    Some("must_be") => unknown,
                    _ => self.heap.compound(Atom::new("context"), &[culprit, message]),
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
        let waits = self.program.goal(at.pc).space == Space::Library
            && self.program.templates.view(self.written(at)).functor() == Some(RETHROW);
        let again = self.interrupted.pop_if(|_| waits);
        let stop = match again.map_or_else(|| self.exception(at, raised), Ok) {
            Ok(exception) => {
                let outcome = if exception.wrong { Outcome::Wrong } else { Outcome::False };
                self.conclude(recorder, start, By::Raise, outcome, at);
                recorder.raised(&exception);
                return self.unwind(recorder, at, exception);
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
        let cleaning = self.clean_up_after(recorder, &exception, 0, frame);
        cleaning.unwrap_or_else(|| Err(Stop::Uncaught(exception.into()).into()))
    }

    /// Leaves every search above a barrier, and goes back to the state of the choice that is at it.
    pub(super) fn unwind_to<R: Recorder>(&mut self, recorder: &mut R, barrier: Barrier) -> Choice {
        let choice = self.choices[barrier.choices as usize];
        for unwound in (barrier.choices as usize..self.choices.len()).rev() {
            if let Left::Inner(search) = self.choices[unwound].left {
                self.abandon_inner(search);
            }
        }
        self.cut(recorder, barrier);
        self.restore(recorder, &choice);
        choice
    }
}
