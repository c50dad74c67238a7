//! The list of the rules: those that read a clause, and those that read a failed call.

use super::Mistake::{self, *};
use super::{
    Candidate, Hint, accumulators, arguments, base_cases, branches, cuts, guards, keys, lists,
    negation, numbers, order, recursion, solutions, spelling, state, tails,
};
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::source::{Rule, Spot};
use crate::program::Style;

/// A longer clause has too many ways to be wrong for each to be proposed.
const MOST_GOALS: usize = 40;
/// A rule lists its likeliest candidates first, and each costs this much more than the last.
const PENALTY_PER_RANK: f32 = 0.1;

type ClauseRule = fn(Rule) -> Vec<Candidate>;

/// What each rule finds, with its penalty. These rules read only a clause and its predicate, so a
/// correct clause gets candidates too: a trial, or the evidence of a run, must choose among them.
const FROM_CLAUSES: &[(&[Mistake], f32, ClauseRule)] = &[
    (&[Reassigned], 2.0, state::reassigned),
    (&[WrappedList], 2.0, lists::wrapped_lists),
    (&[NotDistinct], 2.0, guards::not_distinct),
    (&[WrongStart], 2.0, base_cases::wrong_start),
    (&[MissingCuts], 2.2, cuts::missing),
    (&[MissingCaret], 2.4, solutions::free_variable),
    (&[LooseDisjunction], 2.6, branches::loose_disjunction),
    (&[MissingElse], 2.6, branches::without_else),
    (&[EarlyTest, NoGenerator], 2.6, order::early_test),
    (&[TestAsGenerator], 2.6, order::test_as_generator),
    (&[StaleFact], 2.6, state::stale_fact),
    (&[MissingGuard], 2.6, guards::missing),
    (&[LowerCaseVariable], 2.8, spelling::lower_case_variables),
    (&[OutputBeforeCut], 2.8, cuts::output_in_head),
    (&[EarlyCut, LateCut], 2.8, cuts::misplaced),
    (&[LeftRecursion], 2.8, recursion::left_recursion),
    (&[LateGuard, EarlyRecursion], 2.9, recursion::before_its_bound),
    (&[NarrowNegation], 3.0, negation::too_narrow),
    (&[NoSolutions], 3.0, solutions::none_found),
    (&[ResultAsAccumulator], 3.0, accumulators::result_as_accumulator),
    (&[DroppedTail], 3.6, tails::dropped_tail),
];

/// The surest come first: a later one may fit only because of an earlier one's mistake.
const FROM_FAILURES: &[fn(&FailedCall) -> Option<Hint>] = &[
    keys::misspelt_key,
    lists::bar_without_brackets,
    state::assigned_again,
    state::appended_in_place,
    lists::head_and_tail_swapped,
    lists::comma_for_bar,
    spelling::lower_case_variable,
    numbers::predicate_as_function,
    numbers::unevaluated,
    base_cases::base_case_of_wrong_type,
    spelling::misspelt_head,
    numbers::float_against_integer,
    arguments::string_for_other_text,
    arguments::repaired,
    numbers::arithmetic_on_other_terms,
    lists::element_as_tail,
    base_cases::missing_case,
    spelling::misspelt_atom,
    base_cases::missing_skip,
    numbers::test_for_binding,
    order::test_of_unbound,
];

/// The well-known mistakes that a clause of the user's may have, the likeliest first.
pub fn well_known(rule: Rule) -> Vec<Candidate> {
    found_by(rule, &|_| true)
}

/// The same, for some kinds of mistake only.
pub fn in_clause(rule: Rule, kinds: &[Mistake]) -> Vec<Candidate> {
    found_by(rule, &|kind| kinds.contains(kind))
}

/// The hint for the well-known mistakes of some kinds that are in one goal.
pub fn at_goal(spot: Spot, kinds: &[Mistake]) -> Option<Hint> {
    Hint::at_term(spot.term, in_clause(spot.rule, kinds))
}

fn found_by(rule: Rule, is_wanted: &dyn Fn(&Mistake) -> bool) -> Vec<Candidate> {
    let Some(clause) = rule.body.clause.map(|id| rule.body.program().clause(id)) else {
        return Vec::new();
    };
    if clause.number.is_none() || clause.expanded || rule.goals().len() > MOST_GOALS {
        return Vec::new();
    }
    // The goals of other rules were translated, and have no text of their own to edit.
    let applies = |kind: &Mistake| {
        is_wanted(kind) && (clause.style == Style::Plain || *kind == LeftRecursion)
    };
    let mut found = Vec::new();
    for (_, penalty, find) in FROM_CLAUSES.iter().filter(|(kinds, ..)| kinds.iter().any(applies)) {
        let own = find(rule).into_iter().filter(|it| applies(&it.mistake));
        found.extend(own.zip(0u16..).map(|(candidate, rank)| Candidate {
            penalty: penalty + PENALTY_PER_RANK * f32::from(rank.min(10)),
            ..candidate
        }));
    }
    found
}

/// Adds the first hint that fits and the proposals of the others, and says whether there was one.
pub(in crate::analysis) fn suggest(failed: &FailedCall, account: &mut Account) -> bool {
    let mut hints = FROM_FAILURES.iter().filter_map(|rule| rule(failed));
    let helped = hints.next().map(|hint| hint.add_to(account)).is_some();
    hints.for_each(|hint| hint.propose_to(account));
    helped
}

/// As `suggest`, where types seem to be mixed on purpose: only a comma for a bar can look like that.
pub(in crate::analysis) fn suggest_despite_style(
    failed: &FailedCall,
    account: &mut Account,
) -> bool {
    lists::comma_for_bar(failed).map(|hint| hint.add_to(account)).is_some()
}

/// The mistake that keeps a recursion from its base case.
pub fn behind_a_loop(failed: &FailedCall) -> Option<Hint> {
    let rules = [
        numbers::unevaluated,
        lists::comma_for_bar,
        base_cases::base_case_of_wrong_type,
        spelling::misspelt_head,
        base_cases::missing_case,
    ];
    rules.iter().find_map(|rule| rule(failed)).or_else(|| at_goal(failed.spot?, &[LateGuard]))
}
