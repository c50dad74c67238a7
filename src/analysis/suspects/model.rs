//! What the guided hunt says, with the replies of a program that is known to be right, or the user's.

use super::baseline::Baseline;
use super::ranking::Lead;
use crate::analysis::hunt::{Conclusion, against};
use crate::analysis::testing::{Progress, Status, TestResult};
use crate::load::Loaded;
use crate::program::{Definition, PredId};
use crate::term::Functor;

/// So many of the quickest failing tests are hunted in, until one leads to a clause for certain.
const MOST_HUNTS: usize = 2;
/// Log odds that put a lead before any that tests alone could give.
const DECISIVE: f32 = 100.0;

#[derive(Default)]
pub struct Hunted {
    pub questions: usize,
    found: Option<(Conclusion, Functor)>,
    /// The helpers below the wrong call that could not be judged, as the model lacks them.
    helpers: Vec<Functor>,
    by_user: bool,
}

pub fn hunt(
    baseline: &Baseline,
    results: &[TestResult],
    model: &Loaded,
    progress: &Progress,
) -> Hunted {
    let mut failing: Vec<_> = results.iter().filter(|it| it.status == Status::Failed).collect();
    failing.sort_by_key(|result| result.steps);
    let mut hunted = Hunted::default();
    for (machine, query) in failing.iter().take(MOST_HUNTS).filter_map(|result| result.pose()) {
        if progress.is_cancelled() || hunted.found.as_ref().is_some_and(|(it, _)| it.certain) {
            break;
        }
        let outcome = against(machine, query, &model.program, progress.budget());
        hunted.questions += outcome.questions;
        let Some(conclusion) = outcome.conclusion else { continue };
        let functor = conclusion.pred.and_then(|pred| functor_of(baseline, pred));
        if let Some(functor) = functor.filter(|_| conclusion.certain || hunted.found.is_none()) {
            hunted.helpers = helpers_of(baseline, &conclusion, functor);
            hunted.found = Some((conclusion, functor));
        }
    }
    hunted
}

/// `None` unless the program had clauses for the predicate when it was loaded.
fn functor_of(baseline: &Baseline, pred: PredId) -> Option<Functor> {
    let (_, predicate) = baseline.program().predicates().nth(pred.0 as usize)?;
    (predicate.definition == Definition::Clauses).then_some(predicate.functor)
}

fn helpers_of(baseline: &Baseline, conclusion: &Conclusion, caller: Functor) -> Vec<Functor> {
    let functors = conclusion.unjudged.iter().filter_map(|&pred| functor_of(baseline, pred));
    functors.filter(|&functor| functor != caller).collect()
}

impl Hunted {
    pub fn by_user(baseline: &Baseline, conclusion: &Conclusion) -> Hunted {
        let Some(functor) = conclusion.pred.and_then(|pred| functor_of(baseline, pred)) else {
            return Hunted::default();
        };
        let helpers = helpers_of(baseline, conclusion, functor);
        Hunted { questions: 0, found: Some((conclusion.clone(), functor)), helpers, by_user: true }
    }

    fn names(&self, lead: &Lead) -> Option<&Conclusion> {
        let (conclusion, functor) = self.found.as_ref()?;
        (self.helpers.is_empty() && lead.predicate == *functor && lead.clause == conclusion.clause)
            .then_some(conclusion)
    }

    /// Has the search try the clause that was found before any other.
    pub fn add_evidence(&self, leads: &mut [Lead]) {
        for lead in leads {
            if let Some(conclusion) = self.names(lead) {
                let symptom = &conclusion.symptom;
                let source = if self.by_user {
                    "as the hunt found"
                } else {
                    "unlike in the correct program"
                };
                lead.finding = Some(format!("{source}, {symptom}"));
                lead.evidence.add(8.0, "");
            }
        }
    }

    /// Puts what was found first. Where the hunt could not tell a predicate's clauses apart, or
    /// a caller from its helpers, the other evidence does.
    pub fn promote(&self, leads: &mut [Lead]) {
        let Some((conclusion, functor)) = &self.found else { return };
        for lead in leads {
            // The clause that a predicate lacks may be there, under another name or arity.
            let supplies =
                conclusion.clause.is_none() && lead.fixes.iter().any(|it| it.changes_head);
            if supplies && lead.predicate != *functor {
                lead.bonus = 2.0 * DECISIVE;
            } else if self.names(lead).is_some()
                || !conclusion.certain && lead.predicate == *functor
                || self.helpers.contains(&lead.predicate)
            {
                // An edit of the caller may only hide what its helper does wrong.
                let is_deeper = self.helpers.contains(&lead.predicate) && lead.has_sure_fix();
                lead.bonus = DECISIVE + f32::from(is_deeper);
            }
        }
    }
}
