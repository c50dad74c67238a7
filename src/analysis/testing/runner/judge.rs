//! Runs a test's body, and compares what comes of it with what the test's options state.

use super::{ANSWERS, Failure, OCCURS_CHECK, Runner, Watcher};
use crate::engine::{RemarkKind, Snapshot, Stop};
use crate::load::Goals;
use crate::term::{Atom, Place, Term, View, atoms};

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
    pub(super) fn refusal(&mut self, denies: bool) -> Option<Failure> {
        if self.machine.remarks.is_empty() {
            return None;
        }
        let occurs_check = self.machine.changed_flag(OCCURS_CHECK).and_then(Term::as_atom);
        let sources = &self.machine.program.sources;
        let words = self.machine.remarks.iter().find_map(|remark| {
            let goal = match (sources.place(remark.origin), sources.span(remark.origin)) {
                (Some(Place::Library), _) => "a library predicate".into(),
                (Some(Place::Program), Some(span)) => {
                    let (file, line) = (&sources.file(span.file).name, sources.line(span));
                    format!("`{}` at {file}:{line}", remark.goal)
                }
                _ => format!("`{}`", remark.goal),
            };
            match (remark.kind, occurs_check) {
                (RemarkKind::Cyclic, Some(atoms::TRUE)) => None,
                (RemarkKind::Cyclic, Some(atoms::ERROR)) => {
                    Some(format!("{goal} needs the occurs check to raise an error"))
                }
                (RemarkKind::Cyclic, _) => {
                    Some(format!("{goal} builds a cyclic term, which tsld's occurs check refuses"))
                }
                _ => denies.then(|| format!("strict types refused {goal}, which Prolog runs")),
            }
        });
        words.map(Failure::Refused)
    }
}
