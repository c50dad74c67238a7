//! Cleanup handlers, for `call_cleanup/2` and the related predicates.
//!
//! The library's `guarded_(Goal, Catcher, Cleanup)` has a second clause, which cleans up after a
//! failure. The choice point for that clause is a *guard*: a cut or an exception that removes it
//! must run the cleanup too.

use super::choices::{Choice, ChoiceKind};
use super::frames::Barrier;
use super::inner::Inner;
use super::live::Flow;
use super::{By, Exception, Machine, Recorder, Resolvent};
use crate::program::Op;
use crate::term::{Atom, Term, atoms};
use crate::unify::Outcome;

impl Machine {
    /// Makes the newest choice a guard, and gives its height.
    pub(super) fn guard(&mut self) -> u32 {
        let height = self.choices.len().saturating_sub(1) as u32;
        self.guards.push(height);
        height
    }

    /// Whether a guarded goal has left a choice point. If not, its guard is removed.
    pub(super) fn stays_guarded(&mut self, height: u32) -> bool {
        let open = self.has_open_choice_above(height);
        self.guards.pop_if(|_| !open);
        open
    }

    /// Pops the newest guard, if it is at this height or above.
    fn take_guard(&mut self, from: u32) -> Option<(Barrier, Choice)> {
        let height = self.guards.pop_if(|height| *height >= from)?;
        let choice = *self.choices.get(height as usize)?;
        Some((Barrier { choices: height, skipped: choice.skipped }, choice))
    }

    /// The library's goal `name(Event, Catcher, Cleanup)` for a guard.
    fn cleanup_goal(&mut self, name: &str, event: Term, guard: &Choice) -> Term {
        self.load_args(guard.at);
        let args = [event, self.args[1], self.args[2]];
        self.heap.compound(Atom::new(name), &args).at(self.program.library_origin())
    }

    /// The lowest height that a resolvent cuts back to, up to and including its first goal.
    fn next_cut(&self, mut at: Resolvent) -> Option<u32> {
        let mut lowest = None;
        loop {
            let goal = self.program.goal(at.pc);
            let height = |slot| Barrier::from_cell(self.frames[Self::slot_index(at, slot)]).choices;
            match goal.op {
                Op::Commit { slot, soft: false, .. } => lowest = Some(height(slot)),
                Op::Commit { .. } | Op::CatchExit => {}
                Op::Cut { slot } => return Some(height(slot)),
                Op::InnerExit => {
                    let kind = self.choices[height(0) as usize].kind;
                    let cuts =
                        |kind| matches!(kind, Inner::Not | Inner::Forall | Inner::Counterexample);
                    let ends = matches!(kind, ChoiceKind::Inner(search) if cuts(search.kind));
                    return ends.then(|| height(0)).or(lowest);
                }
                _ => return lowest,
            }
            at = self.jump(at, goal.next);
        }
    }

    /// If `next` is about to cut a guard, returns a resolvent that first cuts that guard and runs
    /// its cleanup. Otherwise returns `next`.
    #[cold]
    pub(super) fn with_cleanup(&mut self, next: Resolvent) -> Resolvent {
        let Some((barrier, guard)) = self.next_cut(next).and_then(|from| self.take_guard(from))
        else {
            return next;
        };
        let cut = Term::atom(atoms::CUT);
        let cleanup = self.cleanup_goal("clean_up_", cut, &guard);
        let both = self.heap.compound(atoms::COMMA, &[cut, cleanup]);
        self.enter_cutting(Default::default(), both, next, barrier).unwrap_or(next)
    }

    /// If an exception unwinds past a guard on its way to height `from`, starts that guard's
    /// cleanup, which ends by rethrowing the exception from `then`.
    pub(super) fn clean_up_after<R: Recorder>(
        &mut self,
        recorder: &mut R,
        exception: &Exception,
        from: u32,
        then: Resolvent,
    ) -> Option<Flow> {
        let (barrier, guard) = self.take_guard(from)?;
        self.unwind_to(recorder, barrier);
        let (start, ball) = (self.heap.mark(), exception.ball(&mut self.heap));
        let event = self.heap.compound(Atom::new("exception"), &[ball]);
        let cleanup = self.cleanup_goal("clean_up_and_throw_", event, &guard);
        self.interrupted.push(exception.clone());
        Some(match self.enter(cleanup, then) {
            Ok(next) => {
                self.conclude(recorder, start, By::Recovery, Outcome::True, next);
                Ok(())
            }
            Err(raised) => self.raise(recorder, guard.at, start, raised),
        })
    }
}
