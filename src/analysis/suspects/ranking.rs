//! From evidence and fixes to suspects, the likeliest first.

use super::Suspect;
use super::baseline::Baseline;
use super::evidence::{Evidence, Facts};
use super::repair::Penalties;
use crate::analysis::fix::{Helpful, MOST_FIXES, Survivor, UNLIKELY};
use crate::analysis::mistakes::mutations::one_line;
use crate::analysis::mistakes::{Candidate, Mistake};
use crate::analysis::source::site_at;
use crate::program::{ClauseId, PredId, Program};
use crate::report::{Confidence, Fix, Report, counted};
use crate::term::{Atom, Functor, Span};

const MOST_SUSPECTS: usize = 5;
/// The penalty for supposing a mistake that no candidate undoes.
const UNFIXED: f32 = 8.0;
/// How much of the evidence against a place counts in the penalty of editing it, and up to what.
const EVIDENCE_SHARE: f32 = 0.25;
const MAX_PENALTY: f32 = 2.0;

/// A place that may hold the mistake.
#[derive(Clone)]
pub struct Lead {
    pub span: Span,
    pub clause: Option<ClauseId>,
    pub predicate: Functor,
    /// The predicate has no clauses at all.
    pub is_undefined: bool,
    pub evidence: Evidence,
    pub fixes: Vec<Offer>,
    /// What a hunt showed, and the log odds that this adds.
    pub finding: Option<String>,
    pub bonus: f32,
}

/// A fix, as a suspect offers it.
#[derive(Clone)]
pub struct Offer {
    penalty: f32,
    place: Option<Span>,
    reason: String,
    fix: Fix,
    is_kept: bool,
    /// It makes the clause one of another predicate.
    pub changes_head: bool,
}

/// A lead for each site in order, then for each predicate that may lack a clause, then any others.
#[derive(Clone)]
pub struct Leads {
    pub all: Vec<Lead>,
    predicates: Vec<PredId>,
}

impl Leads {
    pub fn new(facts: &Facts) -> Leads {
        let (baseline, program) = (facts.baseline, facts.baseline.program());
        let (mut all, mut lacking, mut predicates) = (Vec::new(), Vec::new(), Vec::new());
        for site in &baseline.sites {
            let head = site.head(program).span().unwrap_or(site.span);
            let functor = program.predicate(site.pred).functor;
            all.push(Lead::new(
                head,
                Some(site.id),
                functor,
                facts.against_clause(site.id, site.span),
            ));
            if !predicates.contains(&site.pred) {
                predicates.push(site.pred);
                lacking.push(Lead::new(head, None, functor, facts.against_predicate(site.pred)));
            }
        }
        all.append(&mut lacking);
        for &id in &baseline.opaque {
            let (clause, functor) =
                (program.clause(id), program.predicate(program.clause(id).pred).functor);
            all.extend(
                clause
                    .span
                    .map(|span| Lead::new(span, Some(id), functor, facts.against_clause(id, span))),
            );
        }
        for (&functor, &call) in
            facts.observed.unknown.iter().filter(|(it, _)| program.namesakes(**it).next().is_none())
        {
            let mut evidence = Evidence::default();
            evidence.add(12.0, format!("{functor} is called, but has no clauses: the whole predicate seems to be missing"));
            all.extend(call.map(|call| Lead {
                is_undefined: true,
                ..Lead::new(call, None, functor, evidence)
            }));
        }
        Leads { all, predicates }
    }

    pub fn penalties(&self, baseline: &Baseline) -> Penalties {
        let known = &self.all[..baseline.sites.len() + self.predicates.len()];
        let top = known.iter().map(|lead| lead.evidence.score).fold(f32::MIN, f32::max);
        // Beyond its limit a penalty still grows a little, so that it orders the sites.
        let penalty = |lead: &Lead| {
            let full = EVIDENCE_SHARE * (top - lead.evidence.score);
            full.min(MAX_PENALTY) + 0.01 * full
        };
        let (sites, lacking) = known.split_at(baseline.sites.len());
        let mut predicates: Vec<_> =
            self.predicates.iter().copied().zip(lacking.iter().map(penalty)).collect();
        predicates.sort_by(|a, b| a.1.total_cmp(&b.1));
        Penalties { sites: sites.iter().map(penalty).collect(), predicates }
    }

    fn index_of(&self, baseline: &Baseline, candidate: &Candidate) -> Option<usize> {
        let site = site_at(&baseline.sites, candidate.place)?;
        let lacking = self.predicates.iter().position(|&pred| pred == baseline.sites[site].pred);
        let lacking = lacking.filter(|_| candidate.mistake == Mistake::MissingClause);
        Some(lacking.map_or(site, |at| baseline.sites.len() + at))
    }

    /// Gives a fix to the lead that it is about. `called` is a predicate that a test did not find.
    pub fn add_fix(
        &mut self,
        baseline: &Baseline,
        reports: &[Report],
        called: Option<Functor>,
        survivor: Survivor,
    ) {
        let (program, Survivor { candidate, fix, edited, penalty, .. }) =
            (baseline.program(), survivor);
        let at = self.index_of(baseline, &candidate).unwrap_or_else(|| {
            let predicate =
                called.unwrap_or_else(|| self.predicate_around(program, candidate.place));
            self.all.push(Lead::new(candidate.place, None, predicate, Evidence::default()));
            self.all.len() - 1
        });
        let lead = &mut self.all[at];
        let mut reason = match candidate.mistake {
            Mistake::Reported(index) => reports[index].message.clone(),
            mistake => mistake.summary(&one_line(program.sources.text(candidate.place))),
        };
        if candidate.mistakes > 1 {
            reason += ", and it is not the only mistake";
        }
        let count = |program: &Program| {
            program.find(lead.predicate).map_or(0, |it| program.predicate(it).clause_count())
        };
        let changes_head =
            lead.span.contains(candidate.place) && count(&edited.loaded.program) < count(program);
        let place = Some(candidate.place).filter(|place| place.start < place.end);
        lead.fixes.push(Offer {
            penalty,
            place,
            reason,
            fix,
            is_kept: candidate.is_kept,
            changes_head,
        });
    }

    /// For text that is no clause that loaded, the predicate that its line starts with.
    fn predicate_around(&self, program: &Program, place: Span) -> Functor {
        let file = program.sources.file(place.file);
        let mut lines =
            (1..=file.line_of(place.start)).rev().map(|line| &file.text[file.line_range(line)]);
        let head = lines.find(|line| line.starts_with(char::is_lowercase)).unwrap_or_default();
        let name = Atom::new(
            head.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default(),
        );
        let known = self.all.iter().map(|lead| lead.predicate).find(|functor| functor.name == name);
        known.unwrap_or(Functor::new(name, 0))
    }

    /// Counts it against a place that one small edit there makes some of the tests pass.
    pub fn add_helpful(&mut self, baseline: &Baseline, helpful: &[Helpful]) {
        let (failing, mut best) =
            (baseline.failing().count(), vec![None::<(f32, usize)>; self.all.len()]);
        for &(ref candidate, count, _) in helpful.iter().filter(|(it, ..)| it.mistakes == 1) {
            let Some(at) = self.index_of(baseline, candidate) else { continue };
            let weight = 2.0 * count as f32 / failing as f32 + 0.25 * (8.0 - candidate.penalty);
            if best[at].is_none_or(|(other, _)| other < weight) {
                best[at] = Some((weight, count));
            }
        }
        for (lead, (weight, count)) in
            self.all.iter_mut().zip(best).filter_map(|(lead, best)| Some((lead, best?)))
        {
            let words = format!(
                "a small change here fixes {count} of the {}",
                counted(failing, "failing test")
            );
            lead.evidence.add(weight, words);
        }
    }

    /// On real mistakes, more than one in four fixes that seemed sure after one call were wrong.
    pub fn lower_confidence(&mut self) {
        let fixes = self.all.iter_mut().flat_map(|lead| &mut lead.fixes).map(|it| &mut it.fix);
        for fix in fixes.filter(|fix| fix.confidence == Confidence::High) {
            fix.confidence = Confidence::Low;
            fix.evidence += "; one example is too little to be sure";
        }
    }

    /// The likeliest leads as suspects. `outcome` says what a fix achieves.
    pub fn into_suspects(self, program: &Program, outcome: &str) -> Vec<Suspect> {
        let top = self.all.iter().map(|lead| lead.evidence.score).fold(f32::MIN, f32::max);
        let total: f32 = self.all.iter().map(|lead| (lead.evidence.score - top).exp()).sum();
        let scored = |mut lead: Lead| {
            lead.fixes.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));
            let unfixed = (lead.evidence.score - top - total.ln() - UNFIXED).exp();
            // The fixes of one clause are much alike, so each adds less than the last.
            let fixed = lead
                .fixes
                .iter()
                .zip(1u16..)
                .map(|(it, rank)| (-it.penalty).exp() / f32::from(rank));
            ((unfixed + fixed.sum::<f32>()).ln() + lead.bonus, lead)
        };
        let mut ranked: Vec<_> = self.all.into_iter().map(scored).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let floor = ranked.first().map_or(0.0, |(odds, _)| odds - UNLIKELY);
        let mut suspects = Vec::new();
        for (odds, lead) in ranked {
            let is_likely = odds >= floor && (lead.evidence.score > 0.0 || !lead.fixes.is_empty());
            if is_likely && suspects.len() < MOST_SUSPECTS || lead.fixes.iter().any(|it| it.is_kept)
            {
                suspects.push(lead.into_suspect(program, outcome));
            }
        }
        suspects
    }
}

impl Lead {
    fn new(span: Span, clause: Option<ClauseId>, predicate: Functor, evidence: Evidence) -> Lead {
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

    pub fn has_sure_fix(&self) -> bool {
        self.fixes.iter().any(|it| it.fix.confidence == Confidence::High)
    }

    fn into_suspect(self, program: &Program, outcome: &str) -> Suspect {
        let evidence = self.finding.clone().unwrap_or_else(|| self.evidence.words());
        let reason = match self.fixes.first() {
            // A fix that may be wrong does not say what the mistake is.
            Some(best) if best.fix.confidence == Confidence::Low && self.clause.is_some() => {
                let stop = if evidence.is_empty() { "" } else { "; " };
                format!("{evidence}{stop}an edit here meets the expectations")
            }
            Some(best)
                if self.finding.is_some() || self.clause.is_none() && !evidence.is_empty() =>
            {
                format!("{}: {evidence}", best.reason)
            }
            Some(best) => format!("{}; {outcome}", best.reason),
            None if self.clause.is_some() || self.is_undefined && self.finding.is_none() => {
                evidence
            }
            None if evidence.is_empty() => "a clause may be missing".into(),
            None => format!("a clause may be missing: {evidence}"),
        };
        let ceiling = self.fixes.first().map_or(0.0, |best| best.penalty + UNLIKELY / 2.0);
        let span = self.fixes.first().and_then(|best| best.place).unwrap_or(self.span);
        let offered = self.fixes.into_iter().enumerate();
        let offered =
            offered.filter(|(rank, it)| it.is_kept || *rank < MOST_FIXES && it.penalty <= ceiling);
        let fixes = offered.map(|(_, it)| it.fix).collect();
        Suspect {
            span,
            clause: self.clause,
            predicate: program.name_of(self.predicate),
            reason,
            fixes,
        }
    }
}
