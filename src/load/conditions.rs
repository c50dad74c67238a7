//! Conditional loading: `:- if`, `:- elif`, `:- else` and `:- endif`.

use super::Loader;
use super::jobs::{TaskKind, trouble};
use crate::program::host::Reply;
use crate::report::ReportKind;
use crate::term::{Origin, Term};

/// One open `:- if`.
pub(super) struct Condition {
    pub origin: Origin,
    /// The current branch is being loaded.
    reading: bool,
    /// No later branch is loaded: one was, or the whole `:- if` is being skipped.
    settled: bool,
}

impl Loader {
    pub(super) fn is_skipping(&self) -> bool {
        self.open.last().is_some_and(|file| file.conditions.last().is_some_and(|c| !c.reading))
    }

    /// Obeys `if`, `elif`, `else` and `endif`, and says whether the directive was one of them.
    pub(super) fn conditional(&mut self, term: Term) -> bool {
        let Some(functor) = self.heap.functor(term) else { return false };
        let (word, test) = (functor.name.name(), self.heap.args(term).first().copied());
        let skipping = self.is_skipping();
        let Some(file) = self.open.last_mut() else { return false };
        let before = match (word, functor.arity) {
            ("if", 1) => {
                Some(Condition { origin: term.origin(), reading: false, settled: skipping })
            }
            ("elif", 1) | ("else" | "endif", 0) => file.conditions.pop(),
            _ => return false,
        };
        match before {
            None => self.error(term.origin(), format!("this `:- {word}` has no `:- if` before it")),
            Some(_) if word == "endif" => {}
            Some(Condition { origin, settled, .. }) => {
                let reading = !settled && test.is_none();
                file.conditions.push(Condition { origin, reading, settled: settled || reading });
                if let Some(test) = test.filter(|_| !settled) {
                    let goal = self.in_module(self.module(), test);
                    self.ask(Term::NIL, goal, TaskKind::Condition, test.origin());
                }
            }
        }
        true
    }

    pub(super) fn condition_ended(&mut self, origin: Origin, reply: Reply) {
        let holds = matches!(reply, Reply::Succeeded(_));
        if let Some(condition) = self.open.last_mut().and_then(|it| it.conditions.last_mut()) {
            (condition.reading, condition.settled) = (holds, holds);
        }
        // A condition may well test for what tsld lacks, so only what a flag would change is told.
        if let (Reply::Limited(_) | Reply::Barred(_), Some(trouble)) = (&reply, trouble(&reply)) {
            let message = format!("this condition {trouble}, and counts as false");
            self.warn(ReportKind::Directive, origin, message);
        }
    }
}
