//! The catalogue of mistakes: how each is spotted, the edit that undoes it, and its wording.

mod arguments;
mod base_cases;
mod brackets;
mod catalogue;
mod control;
mod cuts;
mod guards;
mod keys;
mod lists;
mod names;
mod negation;
mod numbers;
mod recursion;
mod solutions;
mod spelling;
mod state;
pub mod unknown;

pub use base_cases::{
    always_recurs, base_case_without_result, missing_case, missing_guard, unused_step,
};
pub use catalogue::{Known, Mistake, known_mistakes};
pub use control::{early_cut, missing_else, test_for_binding};
pub use guards::opposite;
pub use keys::{MissingKey, evaluated_early};
pub use lists::elements;
pub use names::{near_names, typos};
pub use recursion::{tabled, with_visited};
pub use spelling::{as_variable, capitalised};

use super::explain::Account;
use super::explain::failed_call::FailedCall;
use super::explain::miss::Miss;
use super::source::{Rule, Spot, Written};
use crate::report::{Edit, Fix};
use crate::term::{Span, Term};
use crate::types::ShownType;

/// What to do about a mistake, and where. It is a guess, until one of its proposals passes a trial.
pub struct Hint {
    text: String,
    place: Option<Span>,
    label: &'static str,
    proposals: Vec<Fix>,
}

impl Hint {
    pub fn new(text: impl Into<String>) -> Hint {
        Hint { text: text.into(), place: None, label: "", proposals: Vec::new() }
    }

    /// The hint of some well-known mistakes, in the words of the first.
    pub fn merged(mistakes: impl IntoIterator<Item = Known>) -> Option<Hint> {
        let proposals: Vec<_> = mistakes.into_iter().map(Known::explained).collect();
        let hint = Hint::new(&proposals.first()?.message);
        Some(Hint { proposals, ..hint })
    }

    /// The same proposals, with other words for when none passes.
    pub fn saying(self, text: &str) -> Hint {
        Hint { text: text.into(), ..self }
    }

    pub fn at(self, place: Written, label: &'static str) -> Hint {
        Hint { place: place.span(), label, ..self }
    }

    /// Proposes the edits that its text describes, if each could be made.
    pub fn by(self, edits: impl IntoIterator<Item = impl Into<Option<Edit>>>) -> Hint {
        let text = self.text.clone();
        self.or(text, edits)
    }

    /// Proposes other edits, to be tried after those that it has.
    pub fn or(
        mut self,
        message: String,
        edits: impl IntoIterator<Item = impl Into<Option<Edit>>>,
    ) -> Hint {
        let edits: Option<Vec<_>> = edits.into_iter().map(Into::into).collect();
        self.proposals.extend(edits.filter(|it| !it.is_empty()).map(|it| Fix::new(message, it)));
        self
    }

    pub(super) fn add_to(self, account: &mut Account) {
        let marked = account.report.secondary.iter().map(|label| label.span);
        let shown = self.place.is_some_and(|place| marked.clone().any(|span| place.contains(span)));
        account.mark(self.place.filter(|_| !shown), self.label);
        account.related.splice(..0, self.place);
        account.guess(&self.text);
        self.propose_to(account);
    }

    /// Has its proposals tried, and says nothing unless one passes.
    pub(super) fn propose_to(self, account: &mut Account) {
        account.report.proposals.extend(self.proposals);
    }
}

/// The well-known mistakes of some kinds that a rule may have.
pub fn in_clause(rule: Rule, kinds: &[Mistake]) -> Vec<Known> {
    let all = rule.body.clause.map(|clause| known_mistakes(rule.body.machine(), clause));
    all.into_iter().flatten().filter(|known| kinds.contains(&known.kind)).collect()
}

/// The hint for the well-known mistakes of some kinds that are in one goal.
pub fn at_goal(spot: Spot, kinds: &[Mistake]) -> Option<Hint> {
    Hint::merged(
        in_clause(spot.rule, kinds).into_iter().filter(|it| Some(it.place) == spot.term.span()),
    )
}

/// The surest come first: a later one may fit only because of an earlier one's mistake.
const KNOWN: [fn(&FailedCall) -> Option<Hint>; 20] = [
    keys::misspelt_key,
    lists::bar_without_brackets,
    numbers::reassigned,
    lists::appended_in_place,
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
    control::test_for_binding,
];

/// Adds the first hint that fits and the proposals of the others, and says whether there was one.
pub(super) fn suggest(failed: &FailedCall, account: &mut Account) -> bool {
    let mut hints = KNOWN.iter().filter_map(|known| known(failed));
    let helped = hints.next().map(|hint| hint.add_to(account)).is_some();
    hints.for_each(|hint| hint.propose_to(account));
    helped
}

/// As `suggest`, where types seem to be mixed on purpose: only a comma for a bar can look like that.
pub(super) fn suggest_despite_style(failed: &FailedCall, account: &mut Account) -> bool {
    lists::comma_for_bar(failed).map(|hint| hint.add_to(account)).is_some()
}

/// The known mistake that keeps a recursion from its base case.
pub fn behind_a_loop(failed: &FailedCall) -> Option<Hint> {
    let known = [
        numbers::unevaluated,
        lists::comma_for_bar,
        base_cases::base_case_of_wrong_type,
        spelling::misspelt_head,
        base_cases::missing_case,
    ];
    known.iter().find_map(|known| known(failed))
}

impl<'a> FailedCall<'a> {
    /// Each clashing term of the nearest few steps, with the type of what it met.
    fn sides(&self) -> impl Iterator<Item = (&Miss, Term, &ShownType)> {
        self.misses.iter().take(8).flat_map(|miss| {
            let met = [&miss.why.right.ty, &miss.why.left.ty];
            miss.culprits().iter().zip(met).map(move |(&side, met)| (miss, side, met))
        })
    }

    /// The rules that had a part in the failure.
    fn suspects(&self) -> Vec<Rule<'a>> {
        let heads = self.misses.iter().take(8).filter_map(|miss| miss.clause);
        let values = self.sides().flat_map(|(_, side, _)| [Some(side), self.holder(side)]);
        let sources = values.filter_map(|value| Some(self.source_of(value?)?.rule));
        let own = self.spot.map(|spot| spot.rule).into_iter();
        let mut rules: Vec<_> = own.chain(heads.map(|id| Rule::of(self.machine, id))).collect();
        for rule in sources.chain(self.feeders()) {
            if rules.iter().all(|known| known.body.clause != rule.body.clause) {
                rules.push(rule);
            }
        }
        rules
    }
}
