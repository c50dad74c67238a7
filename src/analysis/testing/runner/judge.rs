//! Runs a test's body, and compares what comes of it with what the test's options state.

use super::{ANSWERS, Failure, Runner, Watcher};
use crate::engine::{RemarkKind, Snapshot, Stop};
use crate::load::{Goals, OccursCheck, Test};
use crate::term::{Atom, Term, View, atoms};

impl Runner {
    /// The name of the option in `Goals::wanted`.
    pub(super) fn form(&self, wanted: Term) -> &'static str {
        self.machine.heap.functor(wanted).map_or("", |functor| functor.name.name())
    }

    pub(super) fn judge(&mut self, goals: &Goals, watcher: &mut impl Watcher) -> Option<Failure> {
        let (form, before) = (self.form(goals.wanted), self.machine.snapshot());
        if matches!(form, "all" | "set" | ANSWERS) {
            return self.judge_answers(goals, watcher);
        }
        let stop = self.first(goals.body, watcher);
        watcher.body_stopped(&self.machine, goals);
        let stop = self.commit(stop, before, watcher);
        let arguments = self.machine.heap.args(goals.wanted).to_vec();
        let ball = arguments.first().copied().filter(|_| form == "throws");
        match (stop, ball) {
            (Stop::Uncaught(exception), Some(ball)) => {
                let heap = &mut self.machine.heap;
                let raised = exception.ball(heap);
                let subsumes = heap.compound(Atom::new("subsumes_term"), &[ball, raised]);
                let other = Failure::Stopped(Stop::Uncaught(exception), Some(ball));
                self.unless_holds(subsumes, watcher, || other)
            }
            (Stop::Answer, _) if form != "true" => Some(Failure::Succeeded(ball)),
            (Stop::Answer, _) => arguments
                .into_iter()
                .find_map(|check| self.unless_holds(check, watcher, || Failure::Check(check))),
            (Stop::Exhausted, None) => (form != "fail").then_some(Failure::NoAnswer),
            (stop, ball) => Some(Failure::Stopped(stop, ball)),
        }
    }

    /// Cuts a goal that has an answer, which runs the cleanups that it left pending. A goal
    /// without one is undone, back to `before`.
    pub(super) fn commit(
        &mut self,
        mut stop: Stop,
        before: Snapshot,
        watcher: &mut impl Watcher,
    ) -> Stop {
        if matches!(stop, Stop::Answer) && self.machine.start_pending_cleanups() {
            stop = self.next(watcher);
        }
        if !matches!(stop, Stop::Answer) {
            self.machine.rollback_to(before);
        }
        stop
    }

    /// Runs a check once, and keeps its bindings. If it fails or raises, the result is `failure`.
    pub(super) fn unless_holds(
        &mut self,
        check: Term,
        watcher: &mut impl Watcher,
        failure: impl FnOnce() -> Failure,
    ) -> Option<Failure> {
        let heap = &self.machine.heap;
        let holds = match heap.view(check) {
            View::Atom(atoms::TRUE) => true,
            View::Compound(name, &[left, right]) if name.name() == "==" => {
                heap.identical(left, right)
            }
            // Constraints count for `=@=`, so with any of them it is left to the engine.
            View::Compound(name, &[left, right]) if name.name() == "=@=" && !heap.is_watching() => {
                heap.variant(left, right)
            }
            _ => {
                let before = self.machine.snapshot();
                self.machine.start_next(check);
                let stop = self.next(watcher);
                match self.commit(stop, before, watcher) {
                    Stop::Answer => true,
                    Stop::Exhausted | Stop::Uncaught(_) => false,
                    stop => return Some(Failure::Stopped(stop, None)),
                }
            }
        };
        (!holds).then(failure)
    }

    /// The step, if any, that Prolog takes and that this test was refused. A refusal by strict
    /// types counts only if the test `denies`: it has passed by finding no further answer.
    pub(super) fn refusal(&mut self, test: &Test, denies: bool) -> Option<Failure> {
        if self.machine.remarks.is_empty() {
            return None;
        }
        let flag = self.machine.changed_flag("occurs_check").and_then(OccursCheck::from_term);
        let occurs_check = test.occurs_check.or(flag).unwrap_or(OccursCheck::Off);
        let words = self.machine.remarks.iter().find_map(|remark| {
            let goal = &remark.goal;
            match (remark.kind, occurs_check) {
                (RemarkKind::Cyclic, OccursCheck::Off) => {
                    Some(format!("`{goal}` needs a cyclic term, and tsld has none"))
                }
                (RemarkKind::Cyclic, OccursCheck::Error) => {
                    Some(format!("`{goal}` should raise an error for the occurs check"))
                }
                (RemarkKind::Refused | RemarkKind::Negation, _) if denies => {
                    Some(format!("strict types refused `{goal}`, which Prolog runs"))
                }
                _ => None,
            }
        });
        words.map(Failure::Refused)
    }
}
