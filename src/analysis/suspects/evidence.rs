//! How suspicious each clause is before any change to it is tried, and why.

use super::baseline::Baseline;
use super::observed::Observed;
use crate::analysis::mistakes::always_recurs;
use crate::analysis::source::Rule;
use crate::analysis::testing::{Status, TestResult};
use crate::program::{ClauseId, PredId};
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::Span;

/// Log odds, with the words for what raised them.
#[derive(Clone, Default, Debug)]
pub struct Evidence {
    pub score: f32,
    /// The weightiest first.
    reasons: Vec<(f32, String)>,
}

impl Evidence {
    pub fn add(&mut self, weight: f32, reason: impl Into<String>) {
        self.score += weight;
        let reason = reason.into();
        if weight > 0.0 && !reason.is_empty() {
            let at = self.reasons.partition_point(|&(other, _)| other >= weight);
            self.reasons.insert(at, (weight, reason));
        }
    }

    pub fn words(&self) -> String {
        let reasons: Vec<_> =
            self.reasons.iter().take(2).map(|(_, reason)| reason.as_str()).collect();
        reasons.join("; ")
    }
}

/// All that is known of a failure before the repair search.
pub struct Facts<'a> {
    pub baseline: &'a Baseline,
    pub results: &'a [TestResult],
    pub observed: &'a Observed,
    /// What `check` says of the program.
    pub findings: &'a [Report],
}

impl Facts<'_> {
    pub fn against_clause(&self, id: ClauseId, whole: Span) -> Evidence {
        let mut evidence = Evidence::default();
        self.add_coverage(id, &mut evidence);
        self.add_role(self.baseline.program().clause(id).pred, &mut evidence);
        let is_here = |report: &&Report| report.span().is_some_and(|span| whole.contains(span));
        if let Some(finding) = self.findings.iter().filter(is_here).max_by_key(|it| weight_of(it)) {
            evidence.add(f32::from(weight_of(finding)), &finding.message);
        }
        let diagnoses = &self.observed.diagnoses;
        let share = |count: usize| count as f32 / self.observed.tests.max(1) as f32;
        if let Some(diagnosis) = diagnoses.iter().find(is_here) {
            let weight = match diagnosis.kind {
                ReportKind::WrongAnswer | ReportKind::MissingAnswer | ReportKind::ExtraAnswer => {
                    0.5
                }
                ReportKind::NoMatchingClause | ReportKind::FailedTest => 0.8,
                _ => 2.0,
            };
            evidence
                .add(weight * share(diagnoses.iter().filter(is_here).count()), &diagnosis.message);
        }
        let labels =
            |report: &&Report| report.secondary.iter().any(|label| whole.contains(label.span));
        evidence.add(0.4 * share(diagnoses.iter().filter(labels).count()), "");
        let wrong: Vec<_> =
            self.results.iter().filter_map(|result| result.made_at.first()).collect();
        let made = wrong.iter().filter(|&&&place| whole.contains(place)).count();
        evidence
            .add(made as f32 / wrong.len().max(1) as f32, "the value that differs was made here");
        let rule = Rule::of(self.baseline.program(), id);
        let is_endless = |result: &TestResult| result.endless && result.used.contains(&id);
        let first = rule.goals().first().and_then(|goal| goal.functor());
        if first == rule.head.and_then(|head| head.functor())
            && self.results.iter().any(is_endless)
            && rule.goals().len() > 1
        {
            evidence.add(
                2.0,
                "the run does not end, and this clause calls itself before its other goals",
            );
        }
        // There is more to get wrong in a long clause.
        let size = rule.walk().filter(|(it, _)| !it.is_control()).count();
        evidence.add(0.5 * (size as f32).ln(), "");
        evidence
    }

    /// A helper with the name of a library predicate is mostly a copy of that.
    fn add_role(&self, pred: PredId, evidence: &mut Evidence) {
        let (baseline, functor) = (self.baseline, self.baseline.program().predicate(pred).functor);
        let callers =
            baseline.failing().filter(|check| check.calls.contains(&functor.name)).count();
        let is_copy = callers == 0 && baseline.program().offered(functor).is_some();
        evidence.add(-4.0 * f32::from(is_copy), "");
    }

    /// Ochiai's measure of how well the use of a clause goes with failure.
    fn add_coverage(&self, id: ClauseId, evidence: &mut Evidence) {
        let baseline = self.baseline;
        let using = |status| baseline.with(status).filter(|check| check.used.contains(&id)).count();
        let (failing, passing) =
            (baseline.failing().count(), baseline.with(Status::Passed).count());
        let (failed, passed) = (using(Status::Failed), using(Status::Passed));
        let reaching = baseline.failing().filter(|check| baseline.reaches(check, id)).count();
        evidence.add(-6.0 * (1.0 - reaching as f32 / failing as f32).sqrt(), "");
        let ochiai = failed as f32 / ((failing * (failed + passed)).max(1) as f32).sqrt();
        let words = match (failed, passed) {
            _ if failing + passing == 1 => "it takes part in the run".into(),
            (_, 0) if failed == failing && passing > 0 => {
                "every test that fails uses it, and none that passes".into()
            }
            _ => format!(
                "{failed} of {} and {passed} of {passing} that pass use it",
                counted(failing, "failing test")
            ),
        };
        evidence.add(3.0 * ochiai, words);
        if failed + passed == 0 && reaching > 0 && self.observed.unknown.is_empty() {
            evidence.add(1.5, "its predicate is called, but its head never matches");
        }
    }

    /// How likely it is that a predicate lacks a clause.
    pub fn against_predicate(&self, pred: PredId) -> Evidence {
        let (baseline, mut evidence) = (self.baseline, Evidence::default());
        let sites: Vec<_> = baseline.sites.iter().filter(|site| site.pred == pred).collect();
        let share = |status| {
            let reaching = baseline
                .with(status)
                .filter(|check| sites.iter().any(|site| baseline.reaches(check, site.id)));
            (reaching.count() as f32, baseline.with(status).count() as f32)
        };
        let ((failed, failing), (passed, _)) = (share(Status::Failed), share(Status::Passed));
        evidence.add(-6.0 * (1.0 - failed / failing).sqrt(), "");
        evidence.add(1.5 * failed / (failing * (failed + passed)).max(1.0).sqrt(), "");
        self.add_role(pred, &mut evidence);
        if let Some(end) = self.observed.dead_ends.get(&pred) {
            let weight = if end.is_unmatched { 3.5 } else { 3.0 };
            let usual = if self.observed.may_fail.contains(&pred) { 0.5 } else { 1.0 };
            let words = if end.is_unmatched { "no head matches" } else { "no clause holds for" };
            evidence.add(
                weight * usual * end.tests as f32 / self.observed.tests as f32,
                format!("{words} `{}`", end.goal),
            );
        }
        if sites.iter().all(|site| always_recurs(site.rule(baseline.program()))) {
            evidence.add(4.0, "every clause of it calls it again, so nothing ends the recursion");
        }
        evidence
    }
}

fn weight_of(finding: &Report) -> u8 {
    match finding.kind {
        ReportKind::Discontiguous => 1,
        // Many people name an argument that they do not use.
        ReportKind::Singleton if finding.proposals.is_empty() => 2,
        _ if finding.severity == Severity::Note => 0,
        _ => 3,
    }
}
