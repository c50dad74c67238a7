//! A comparison as expectations, for the search for suspects and fixes.

use super::comparison::Comparison;
use super::reference::{Case, Group, Reference};
use super::verdict::{AnswersAs, Kind, Verdict};
use crate::analysis::generate::Value;
use crate::program::Program;

const FAILING: usize = 5;
const PASSING: usize = 10;
/// A call with more answers or larger inputs than this is used only if it is a reported difference.
const MOST_ANSWERS: usize = 12;
const MOST_SUBTERMS: usize = 40;

impl Group {
    /// A case as a query with its expected answers.
    fn expectation(&self, case: &Case, program: &Program) -> (String, Vec<String>) {
        let (call, ops) = (self.own_call(&case.inputs), &program.syntax.ops);
        let mut answers: Vec<_> =
            case.expected.answers.iter().map(|it| it.text(&call, ops)).collect();
        let query = match self.answers_as {
            AnswersAs::Bag => call.text(ops),
            AnswersAs::First => format!("once({})", call.text(ops)),
            AnswersAs::Set => {
                answers.sort();
                answers.dedup();
                format!("distinct({})", call.text(ops))
            }
        };
        (query, if answers.is_empty() { vec!["false".into()] } else { answers })
    }
}

impl Reference {
    /// The differences, a few more calls that differ and a few that do not, each with the model's
    /// answers. Inputs that are unlike the samples are used only if no others differ.
    pub fn expectations(
        &self,
        comparison: &Comparison,
        program: &Program,
    ) -> Vec<(String, Vec<String>)> {
        let has_plain = comparison.differences.iter().any(|it| it.breaches.is_empty());
        let differences =
            comparison.differences.iter().filter(|it| it.kind != Kind::MissingPredicate);
        let shown = differences.filter(|it| it.breaches.is_empty() || !has_plain);
        let mut chosen: Vec<_> =
            shown.map(|it| (&self.groups[it.group], &it.case)).take(FAILING).collect();
        if chosen.is_empty() {
            return Vec::new();
        }
        let (mut failing, mut passing) = (Vec::new(), Vec::new());
        for (group, verdicts) in self.groups.iter().zip(&comparison.verdicts) {
            for (case, verdict) in group.cases.iter().zip(verdicts) {
                let is_small = case.expected.answers.len() <= MOST_ANSWERS
                    && Value::size_of(&case.inputs).0 <= MOST_SUBTERMS;
                match verdict {
                    _ if !is_small => {}
                    Verdict::Same => passing.push((group, case)),
                    Verdict::Differs(Kind::MissingPredicate) => {}
                    Verdict::Differs(_)
                        if !has_plain || group.generator.is_like_samples(&case.inputs) =>
                    {
                        failing.push((group, case));
                    }
                    _ => {}
                }
            }
        }
        let (answered, refused): (Vec<_>, Vec<_>) =
            passing.into_iter().partition(|(_, case)| !case.expected.answers.is_empty());
        let more = FAILING - chosen.len();
        chosen.extend(
            spread(failing, more)
                .chain(spread(answered, PASSING))
                .chain(spread(refused, PASSING / 2)),
        );
        let mut calls = Vec::new();
        for call in chosen.into_iter().map(|(group, case)| group.expectation(case, program)) {
            if !calls.contains(&call) {
                calls.push(call);
            }
        }
        calls
    }
}

/// Up to `count` items, at gaps that grow, so that most are small and a few are not.
fn spread<T: Copy>(items: Vec<T>, count: usize) -> impl Iterator<Item = T> {
    let indexes =
        std::iter::successors(Some(0), |at| Some(at + 1 + at * 2 / 3 + usize::from(*at > 0)));
    indexes.map_while(move |at| items.get(at).copied()).take(count)
}
