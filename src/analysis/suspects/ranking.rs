//! From evidence and changes that work to suspects, the likeliest first.

use super::Suspect;
use super::baseline::Baseline;
use super::edits::Kind;
use super::evidence::{Evidence, Facts};
use super::repair::{Handicaps, fix_of};
use super::search::{Candidate, RepairSearch};
use super::trial::RunStats;
use crate::program::{ClauseId, PredId};
use crate::report::{Fix, counted};
use crate::term::{Functor, Span};

/// What it costs to suppose that the mistake is one which no change that was tried undoes.
const UNMENDED: f32 = 8.0;
/// How much of the evidence against a place counts in the cost of changing it, and up to what.
const EVIDENCE_SHARE: f32 = 0.25;
const MAX_HANDICAP: f32 = 2.0;

/// A place that may hold the mistake.
pub struct Lead {
    pub span: Span,
    pub clause: Option<ClauseId>,
    pub predicate: Functor,
    /// The predicate has no clauses at all.
    pub is_undefined: bool,
    pub evidence: Evidence,
    /// Changes that pass, the best first.
    pub fixes: Vec<Cure>,
    /// What a hunt showed, and the log odds that this adds.
    pub finding: Option<String>,
    pub bonus: f32,
}

pub struct Cure {
    pub cost: f32,
    pub place: Option<Span>,
    pub reason: String,
    pub fix: Fix,
    pub changes_head: bool,
}

/// A lead for each site in order, then for each predicate that may lack a clause, then for each
/// that does not exist.
pub struct Leads {
    pub all: Vec<Lead>,
    predicates: Vec<PredId>,
}

/// What a changed program's behaviour costs: a clause that tests stop using was hardly written for
/// nothing, and one that they start using speaks for the change.
pub fn oddness(baseline: &Baseline, stats: &RunStats) -> f32 {
    let unused = baseline
        .sites
        .iter()
        .filter(|site| baseline.checks.iter().all(|check| !check.used.contains(&site.id)));
    let lost = stats.unused as f32 - unused.count() as f32;
    let open = stats.open as f32 / baseline.checks.len() as f32;
    1.5 * lost.clamp(-2.0, 3.0) + 0.5 * open + 0.05 * (1.0 + stats.steps as f32).ln()
}

impl Leads {
    pub fn new(facts: &Facts) -> Leads {
        let (baseline, program) = (facts.baseline, facts.baseline.program());
        let (mut all, mut lacking, mut predicates) = (Vec::new(), Vec::new(), Vec::new());
        for site in &baseline.sites {
            let head = site.place(&site.source.head.range);
            let functor = program.predicate(site.pred).functor;
            all.push(Lead::new(head, Some(site.id), functor, facts.against_clause(site)));
            if !predicates.contains(&site.pred) {
                predicates.push(site.pred);
                lacking.push(Lead::new(head, None, functor, facts.against_predicate(site.pred)));
            }
        }
        all.append(&mut lacking);
        for (&functor, &call) in &facts.observed.unknown {
            let mut evidence = Evidence::default();
            evidence.add(12.0, format!("{functor} is called, but has no clauses: the whole predicate seems to be missing"));
            all.extend(call.map(|call| Lead {
                is_undefined: true,
                ..Lead::new(call, None, functor, evidence)
            }));
        }
        Leads { all, predicates }
    }

    pub fn handicaps(&self, baseline: &Baseline) -> Handicaps {
        let known = &self.all[..baseline.sites.len() + self.predicates.len()];
        let top = known.iter().map(|lead| lead.evidence.score).fold(f32::MIN, f32::max);
        // Beyond its limit a handicap still grows a little, so that it orders the sites.
        let handicap = |lead: &Lead| {
            let full = EVIDENCE_SHARE * (top - lead.evidence.score);
            full.min(MAX_HANDICAP) + 0.01 * full
        };
        let (sites, lacking) = known.split_at(baseline.sites.len());
        let mut predicates: Vec<_> =
            self.predicates.iter().copied().zip(lacking.iter().map(handicap)).collect();
        predicates.sort_by(|a, b| a.1.total_cmp(&b.1));
        Handicaps { sites: sites.iter().map(handicap).collect(), predicates }
    }

    pub fn index_of(&self, baseline: &Baseline, candidate: &Candidate) -> usize {
        let lacking =
            self.predicates.iter().position(|&pred| pred == baseline.sites[candidate.site].pred);
        let lacking = lacking.filter(|_| candidate.change.kind == Kind::AddClause);
        lacking.map_or(candidate.site, |at| baseline.sites.len() + at)
    }

    pub fn take_in(&mut self, baseline: &Baseline, search: &RepairSearch) {
        for (candidate, stats) in &search.passing {
            let at = self.index_of(baseline, candidate);
            let cure = Cure::of(baseline, candidate, candidate.cost + oddness(baseline, stats));
            self.all[at].fixes.push(cure);
        }
        let (failing, mut best) =
            (baseline.failing().count(), vec![None::<(f32, usize)>; self.all.len()]);
        for (candidate, mended) in &search.helpful {
            let weight =
                2.0 * *mended as f32 / failing as f32 + 0.25 * (8.0 - candidate.change.cost);
            let best = &mut best[self.index_of(baseline, candidate)];
            if best.is_none_or(|(other, _)| other < weight) {
                *best = Some((weight, *mended));
            }
        }
        for (lead, (weight, mended)) in
            self.all.iter_mut().zip(best).filter_map(|(lead, best)| Some((lead, best?)))
        {
            let words = format!(
                "a small change here mends {mended} of the {}",
                counted(failing, "failing test")
            );
            lead.evidence.add(weight, words);
        }
    }

    /// The leads with the logarithms of their odds, the likeliest first.
    pub fn ranked(self) -> Vec<(f32, Lead)> {
        let top = self.all.iter().map(|lead| lead.evidence.score).fold(f32::MIN, f32::max);
        let total: f32 = self.all.iter().map(|lead| (lead.evidence.score - top).exp()).sum();
        let scored = |mut lead: Lead| {
            lead.fixes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let unmended = (lead.evidence.score - top - total.ln() - UNMENDED).exp();
            // Changes to one clause that all work are much alike, so each adds less than the last.
            let mended = lead
                .fixes
                .iter()
                .zip(1u16..)
                .map(|(cure, rank)| (-cure.cost).exp() / f32::from(rank));
            ((unmended + mended.take(8).sum::<f32>()).ln() + lead.bonus, lead)
        };
        let mut ranked: Vec<_> = self.all.into_iter().map(scored).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked
    }
}

impl Cure {
    pub fn of(baseline: &Baseline, candidate: &Candidate, cost: f32) -> Cure {
        let (site, about) = (&baseline.sites[candidate.site], &candidate.change.about);
        Cure {
            cost,
            place: (!about.is_empty()).then(|| site.place(about)),
            reason: candidate.change.reason(&site.source.text),
            fix: fix_of(baseline, candidate),
            changes_head: candidate.change.changes_head(&site.source),
        }
    }
}

impl Lead {
    pub fn new(
        span: Span,
        clause: Option<ClauseId>,
        predicate: Functor,
        evidence: Evidence,
    ) -> Lead {
        Lead {
            span,
            clause,
            predicate,
            is_undefined: false,
            evidence,
            fixes: Vec::new(),
            finding: None,
            bonus: 0.0,
        }
    }

    /// As a suspect, with the fixes that it has left. `outcome` says what a fix achieves.
    pub fn into_suspect(self, outcome: &str) -> Suspect {
        let evidence = self.finding.clone().unwrap_or_else(|| self.evidence.words());
        let reason = match self.fixes.first() {
            Some(cure)
                if self.finding.is_some() || self.clause.is_none() && !evidence.is_empty() =>
            {
                format!("{}: {evidence}", cure.reason)
            }
            Some(cure) => format!("{}; {outcome}", cure.reason),
            None if self.clause.is_some() || self.is_undefined && self.finding.is_none() => {
                evidence
            }
            None if evidence.is_empty() => "a clause may be missing".into(),
            None => format!("a clause may be missing: {evidence}"),
        };
        Suspect {
            span: self.fixes.first().and_then(|cure| cure.place).unwrap_or(self.span),
            clause: self.clause,
            predicate: self.predicate.to_string(),
            reason,
            fixes: self.fixes.into_iter().map(|cure| cure.fix).collect(),
        }
    }
}
