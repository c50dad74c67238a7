//! Goals that come from grammar rules, in the terms of the rule rather than of its translation.

use super::failed_call::FailedCall;
use super::words::{argument, indicator, is_nonterminal};
use crate::analysis::source::Written;
use crate::term::{Functor, Term, atoms};

impl<'a> FailedCall<'a> {
    /// The terminals as they were written, if the goal is the `=` that reads them. The one that
    /// follows `{}` or a cut reads nothing, and has their text.
    pub fn terminals(&self) -> Option<&'a str> {
        let written = self.spot.filter(|_| self.functor == Functor::new(atoms::EQUALS, 2))?.term;
        let is_own = written.name() == "=" && !written.has_hidden_lists();
        (!is_own && (written.in_grammar_rule() || written.is_list())).then(|| written.text())
    }

    /// Whether the goal was written without its last two arguments, in a rule or in `phrase/2`.
    pub fn calls_nonterminal(&self) -> bool {
        let is_short = |goal: Written| {
            goal.has_hidden_lists()
                || goal.args().len() + 2 == self.args().len()
                    && is_nonterminal(&self.machine.program, self.functor)
        };
        let goal = self.spot.map(|spot| spot.term).filter(|goal| goal.name() == self.name());
        self.terminals().is_none() && self.args().len() >= 2 && goal.is_some_and(is_short)
    }

    /// The list that a part of a grammar rule reads from.
    pub fn input(&self) -> Option<Term> {
        let reads = self.terminals().is_some() || self.calls_nonterminal();
        reads.then(|| self.args()[self.args().len() - 2])
    }

    /// Such as " on the input [a, b]", for a part of a grammar rule whose input is known.
    pub fn on_input(&self) -> String {
        let input = self.input().filter(|&input| !self.heap().is_var(input));
        input.map_or(String::new(), |it| format!(" on the input {}", self.machine.shown(it)))
    }

    /// Such as "second argument", or "input" for the list that a nonterminal reads.
    pub fn argument(&self, at: usize) -> String {
        match self.args().len() - at {
            2 if self.calls_nonterminal() => "input".into(),
            1 if self.calls_nonterminal() => "remaining input".into(),
            _ => argument(at),
        }
    }

    pub fn indicator(&self) -> String {
        indicator(&self.machine.program, self.functor)
    }

    /// Why terminals do not match, where their types fit.
    pub fn unread(&self) -> Option<String> {
        let (written, input) = (self.terminals()?, self.heap().deref(self.input()?));
        let shown = |term| self.machine.shown(term);
        let is_inside =
            |term| self.span.zip(self.span_of(term)).is_some_and(|(a, b)| a.contains(b));
        let left_over = self
            .misses
            .first()
            .map(|miss| miss.sides)
            .filter(|&[_, rest]| rest.same(Term::NIL) && !is_inside(rest));
        Some(match left_over {
            Some([left, _]) => {
                format!(
                    "the input should end after `{written}`, but goes on with `{}`",
                    shown(left)
                )
            }
            None if input.same(Term::NIL) => {
                format!("the grammar expects `{written}` here, but the input has ended")
            }
            None => format!(
                "the grammar expects `{written}` here, but the input goes on with `{}`",
                shown(input)
            ),
        })
    }
}
