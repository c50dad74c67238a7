//! Calls that must succeed once and leave no choice point: `det/1` and `$/1`.
//!
//! Such a call runs above a choice point of its own, which raises the error if the call fails.
//! While that choice point exists, the fast path is off, and each call leaves an open choice point
//! just where SWI-Prolog's indexing would.

use super::choices::{Choice, ChoiceKind};
use super::live::Flow;
use super::{By, Machine, Raised, Recorder, Resolvent};
use crate::program::{Pc, PredId, Predicate};
use crate::term::{Atom, Mark, Origin, Term, atoms};
use crate::unify::Outcome;

impl Machine {
    /// Whether the live search is inside a call whose determinism is checked.
    #[inline(always)]
    pub(super) fn checks_determinism(&self) -> bool {
        self.outermost_det.is_some_and(|(height, serial)| {
            self.choices.get(height as usize).is_some_and(|choice| choice.serial == serial)
        })
    }

    /// Checks determinism for as long as the newest choice point exists, and gives its height.
    pub(super) fn start_det(&mut self) -> u32 {
        let height = self.choices.len().saturating_sub(1) as u32;
        if !self.checks_determinism() {
            self.outermost_det = self.choices.last().map(|choice| (height, choice.serial));
        }
        height
    }

    pub(super) fn has_open_choice_above(&self, height: u32) -> bool {
        self.choices.iter().skip(height as usize + 1).rev().any(Choice::is_open)
    }

    /// `found` is `fail` or `nondet`, and `source` says what asked for the check.
    pub(super) fn determinism_error(&mut self, culprit: Term, found: &str, source: Term) -> Raised {
        let parts = [culprit, Term::named("det"), Term::named(found), source];
        let formal = self.heap.compound(Atom::new("determinism_error"), &parts);
        let context = self.heap.var(Origin::NONE);
        Raised::Throw(self.heap.compound(atoms::ERROR, &[formal, context]))
    }

    fn det_culprit(&mut self, pred: PredId) -> Term {
        let Predicate { module, functor, .. } = *self.program.predicate(pred);
        self.qualified_indicator(module, functor)
    }

    /// The first step of a call to a `det` predicate, with the goal's arguments loaded.
    #[inline(never)]
    pub(super) fn call_det<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        pred: PredId,
    ) -> Flow {
        let (name, origin) = (self.program.predicate(pred).functor.name, self.written(at).origin());
        let goal = self.heap.apply(name, &self.args).at(origin);
        let barrier = self.barrier();
        self.push_choice(recorder, at, start, ChoiceKind::DetFailure(pred));
        let height = Term::small(self.start_det() as i32);
        let parts = [height, self.det_culprit(pred), Term::named("property")];
        let library = self.program.library_origin();
        let check = self.heap.compound(Atom::new("det_exit_"), &parts).at(library);
        let exit = self.heap.compound(atoms::COMMA, &[check, Term::atom(atoms::CUT).at(library)]);
        match self.enter_cutting(Default::default(), exit.at(library), self.after(at), barrier) {
            Ok(then) => {
                let next = self.push_frame(Pc::FILL, then, &[goal, Term::small(pred.0 as i32)]);
                self.conclude(recorder, start, By::Call, Outcome::True, next);
                Ok(())
            }
            Err(raised) => self.raise(recorder, at, start, raised),
        }
    }

    #[cold]
    pub(super) fn det_failed<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        pred: PredId,
    ) -> Flow {
        let culprit = self.det_culprit(pred);
        let raised = self.determinism_error(culprit, "fail", Term::named("property"));
        self.raise(recorder, at, start, raised)
    }
}
