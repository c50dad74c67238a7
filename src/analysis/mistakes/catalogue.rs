//! The well-known mistakes, each with the edits that would fix it.
//!
//! They are read off the text of one clause and its predicate, so a correct clause gets some too.
//! A trial, or the evidence of a run, must choose among them.

use super::{brackets, cuts, guards, negation, recursion, solutions, state};
use crate::analysis::source::{Rule, Written};
use crate::engine::Machine;
use crate::program::{ClauseId, Style};
use crate::report::{Edit, Fix};
use crate::term::Span;

/// A longer clause has too many ways to be wrong for each to be proposed.
const MOST_GOALS: usize = 40;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Mistake {
    MissingGuard,
    OutputBeforeCut,
    EarlyCut,
    LateCut,
    MissingCaret,
    NoSolutions,
    LooseDisjunction,
    MissingElse,
    EarlyTest,
    NoGenerator,
    NarrowNegation,
    StaleFact,
    Reassigned,
    LeftRecursion,
}

/// A mistake that a clause may have.
#[derive(Clone, Debug)]
pub struct Known {
    pub kind: Mistake,
    pub place: Span,
    /// What is wrong, if the fix turns out to work.
    pub reason: String,
    pub fix: Fix,
}

impl Known {
    pub(super) fn new(
        kind: Mistake,
        place: Written,
        reason: String,
        advice: String,
        edits: Vec<Edit>,
    ) -> Option<Known> {
        (!edits.is_empty()).then_some(())?;
        Some(Known { kind, place: place.span()?, reason, fix: Fix::new(advice, edits) })
    }

    /// The fix, with the reason in its message.
    pub fn explained(self) -> Fix {
        Fix { message: format!("{}: {}", self.reason, self.fix.message), ..self.fix }
    }
}

/// The mistakes that a clause of the user's may have, the likeliest first.
pub fn known_mistakes(machine: &Machine, clause: ClauseId) -> Vec<Known> {
    let (rule, written) = (Rule::of(machine, clause), machine.program.clause(clause));
    if written.number.is_none() || rule.goals().len() > MOST_GOALS {
        return Vec::new();
    }
    if written.style != Style::Plain {
        return recursion::left_recursion(rule);
    }
    let kinds = [
        state::reassigned,
        solutions::free_variable,
        brackets::loose_disjunction,
        brackets::missing_else,
        negation::unbound,
        negation::too_narrow,
        state::stale_fact,
        guards::missing,
        cuts::output_in_head,
        cuts::misplaced,
        recursion::left_recursion,
        solutions::none_found,
    ];
    kinds.iter().flat_map(|kind| kind(rule)).collect()
}
