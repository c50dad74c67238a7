//! Conditional loading: `:- if`, `:- elif`, `:- else` and `:- endif`.

use super::Loader;
use crate::term::{Origin, Term};

/// One open `:- if`.
pub(super) struct Condition {
    pub origin: Origin,
    reading: bool,
    /// One of its parts was read, or the whole of it is being skipped.
    settled: bool,
}

impl Loader {
    pub(super) fn is_skipping(&self) -> bool {
        self.open.last().is_some_and(|file| file.conditions.last().is_some_and(|c| !c.reading))
    }

    /// Obeys `if`, `elif`, `else` and `endif`, and says whether it was one of them.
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
                let reading = !settled && test.is_none_or(|test| self.holds(test));
                let condition = Condition { origin, reading, settled: settled || reading };
                if let Some(file) = self.open.last_mut() {
                    file.conditions.push(condition);
                }
            }
        }
        true
    }
}
