//! Known mistakes. Each is recognised by what was written and by how it failed, or says nothing.

mod arguments;
mod cases;
mod lists;
mod numbers;
mod spelling;
mod usage;

pub use cases::{missing_guard, unused_step};
pub use lists::elements;

pub use spelling::capitalised;

use super::failed_call::Miss;
use super::source::{Rule, Written};
use super::{Account, FailedCall};
use crate::term::{Span, Term};

/// What to do about a mistake, and where.
pub struct Hint {
    text: String,
    place: Option<Span>,
    label: &'static str,
}

impl Hint {
    fn new(text: String) -> Hint {
        Hint { text, place: None, label: "" }
    }

    fn at(self, place: Written, label: &'static str) -> Hint {
        Hint { place: place.span(), label, ..self }
    }

    pub fn add_to(self, account: &mut Account) {
        let marked = account.report.secondary.iter().map(|label| label.span);
        let shown = self.place.is_some_and(|place| marked.clone().any(|span| place.contains(span)));
        account.mark(self.place.filter(|_| !shown), self.label);
        account.related.splice(..0, self.place);
        account.help(self.text);
    }
}

/// The surest come first: a later one may fit only because of an earlier one's mistake.
const KNOWN: [fn(&FailedCall) -> Option<Hint>; 16] = [
    lists::bar_without_brackets,
    numbers::reassigned,
    lists::head_and_tail_swapped,
    lists::comma_for_bar,
    spelling::lower_case_variable,
    numbers::predicate_as_function,
    numbers::unevaluated,
    cases::base_case_of_wrong_type,
    spelling::misspelt_head,
    numbers::float_against_integer,
    arguments::string_for_other_text,
    arguments::repaired,
    numbers::arithmetic_on_other_terms,
    lists::element_as_tail,
    cases::missing_case,
    spelling::misspelt_atom,
];

/// Adds the help for the first known mistake that fits, and says whether there was one.
pub fn suggest(failed: &FailedCall, account: &mut Account) -> bool {
    KNOWN.iter().find_map(|known| known(failed)).map(|hint| hint.add_to(account)).is_some()
}

/// The known mistake that keeps a recursion from its base case.
pub fn behind_a_loop(failed: &FailedCall) -> Option<Hint> {
    let known = [
        numbers::unevaluated,
        lists::comma_for_bar,
        cases::base_case_of_wrong_type,
        spelling::misspelt_head,
        cases::missing_case,
    ];
    known.iter().find_map(|known| known(failed))
}

impl<'a> FailedCall<'a> {
    /// Each clashing term of the nearest few steps, with the type of what it met.
    fn sides(&self) -> impl Iterator<Item = (&Miss, Term, &str)> {
        self.misses.iter().take(8).flat_map(|miss| {
            let met = [&miss.why.right.ty, &miss.why.left.ty];
            miss.culprits().iter().zip(met).map(move |(&side, met)| (miss, side, met.as_str()))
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
