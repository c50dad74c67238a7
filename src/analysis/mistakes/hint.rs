//! Advice for one mistake, as a diagnosis or a warning gives it.

use super::Candidate;
use crate::analysis::explain::Account;
use crate::analysis::explain::failed_call::FailedCall;
use crate::analysis::explain::miss::Miss;
use crate::analysis::source::{Rule, Written};
use crate::report::{Edit, Fix, Report};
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
    pub fn merged(mistakes: impl IntoIterator<Item = Candidate>) -> Option<Hint> {
        let proposals: Vec<_> = mistakes.into_iter().map(|it| it.fix).collect();
        let hint = Hint::new(&proposals.first()?.message);
        Some(Hint { proposals, ..hint })
    }

    /// The same, for those of them that are at one term.
    pub fn at_term(term: Written, mistakes: impl IntoIterator<Item = Candidate>) -> Option<Hint> {
        Hint::merged(mistakes.into_iter().filter(|it| Some(it.place) == term.span()))
    }

    /// Its first proposal, as a candidate.
    pub(super) fn candidate(self, mistake: super::Mistake, place: Written) -> Option<Candidate> {
        let candidate =
            Candidate::new(mistake, place.span()?, self.proposals.into_iter().next()?, 0.0);
        Some(Candidate { is_explained: true, ..candidate })
    }

    /// A warning with this advice. Only the first proposal is tried, since `check` runs nothing
    /// that could tell several apart.
    pub fn advising(self, mut report: Report) -> Report {
        report.add_guess(&self.text);
        report.proposals.extend(self.proposals.into_iter().take(1));
        report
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

    /// The hint without its first proposal, in the words of the next.
    pub fn second(mut self) -> Hint {
        self.proposals.drain(..self.proposals.len().min(1));
        Hint {
            text: self.proposals.first().map_or(self.text.clone(), |it| it.message.clone()),
            ..self
        }
    }

    /// Also proposes what another hint does.
    pub fn and(mut self, other: Hint) -> Hint {
        self.proposals.extend(other.proposals);
        self
    }

    pub(in crate::analysis) fn add_to(self, account: &mut Account) {
        let marked = account.report.secondary.iter().map(|label| label.span);
        let shown = self.place.is_some_and(|place| marked.clone().any(|span| place.contains(span)));
        account.mark(self.place.filter(|_| !shown), self.label);
        account.related.splice(..0, self.place);
        account.guess(&self.text);
        self.propose_to(account);
    }

    /// Has its proposals tried, and says nothing unless one passes.
    pub(in crate::analysis) fn propose_to(self, account: &mut Account) {
        account.report.proposals.extend(self.proposals);
    }
}

impl<'a> FailedCall<'a> {
    /// Each clashing term of the nearest few steps, with the type of what it met.
    pub(super) fn sides(&self) -> impl Iterator<Item = (&Miss, Term, &ShownType)> {
        self.misses.iter().take(8).flat_map(|miss| {
            let met = [&miss.why.right.ty, &miss.why.left.ty];
            miss.culprits().iter().zip(met).map(move |(&side, met)| (miss, side, met))
        })
    }

    /// The rules that had a part in the failure.
    pub(super) fn suspects(&self) -> Vec<Rule<'a>> {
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
