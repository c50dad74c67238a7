//! Which candidates are put to the search, and in what order.

use super::baseline::Baseline;
use super::criterion::Expectations;
use super::observed::Observed;
use crate::analysis::fix::{Helpful, MARGIN, Search};
use crate::analysis::mistakes::mutations::{self, Vocabulary};
use crate::analysis::mistakes::{self, Candidate, Mistake, combine};
use crate::analysis::parallel;
use crate::analysis::source::{Rule, site_at};
use crate::program::PredId;
use crate::report::{Fix, Report};

/// The steps that the whole search may take. Each stage ends when so many have been spent in all,
/// and the rest is for confirming and reviewing fixes.
pub const WORK: u64 = 52_000_000;
const END_OF_SMALL_EDITS: u64 = 22_000_000;
const END_OF_RETRIES: u64 = 26_000_000;
const END_OF_CHAINS: u64 = 32_000_000;
const END_OF_GUESSES: u64 = 44_000_000;

/// The highest penalty of a small edit, and of a guess at new code.
const SMALL: f32 = 5.3;
const GUESS: f32 = 10.5;
/// A fix whose penalty is no higher makes guesses needless.
const CONVINCING: f32 = 5.4;
/// The likeliest so many clauses get small edits, so many get guesses, and so many predicates get
/// new clauses.
const EDITED_SITES: usize = 150;
const GUESSED_SITES: usize = 16;
const PREDICATES: usize = 4;
/// A fix may be a chain of this many small edits that each make more tests pass.
const LONGEST_CHAIN: u8 = 4;
/// No more of the reports' proposals are tried that each need the program to be loaded.
const MOST_LOADED_PROPOSALS: usize = 24;

/// What the evidence adds to the penalty of editing each site, and of adding to each predicate.
pub struct Penalties {
    pub sites: Vec<f32>,
    /// The likeliest first.
    pub predicates: Vec<(PredId, f32)>,
}

pub struct Repair<'a> {
    baseline: &'a Baseline,
    observed: &'a Observed,
    penalties: Penalties,
    words: Vocabulary<'a>,
    /// The likeliest first.
    sites: Vec<usize>,
}

impl<'a> Repair<'a> {
    pub fn new(baseline: &'a Baseline, observed: &'a Observed, penalties: Penalties) -> Repair<'a> {
        let tested = baseline.tested(observed.unknown.keys().copied());
        let words = Vocabulary::new(baseline.program(), &baseline.sites, tested);
        let mut sites: Vec<_> = (0..baseline.sites.len()).collect();
        sites.sort_by(|&a, &b| penalties.sites[a].total_cmp(&penalties.sites[b]));
        sites.truncate(EDITED_SITES);
        Repair { baseline, observed, penalties, words, sites }
    }

    /// Tries what the reports propose and the small edits, then several together, then guesses.
    pub fn search(&self, search: &mut Search<Expectations>, reports: &[Report]) {
        let (program, sites) = (self.baseline.program(), &self.baseline.sites);
        let mut small = self.proposed(reports);
        small.extend(self.edits(&self.sites, SMALL, true));
        small.extend(self.new_clauses(SMALL));
        search.add(small.iter().cloned());
        small.retain(|it| self.baseline.can_swap(&it.fix.edits));
        small.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));
        let repeated = combine::repeated(program, sites, &small);
        search.add(repeated.iter().cloned());
        search.run(END_OF_SMALL_EDITS);

        small.extend(repeated);
        small.retain(|it| !search.has_passed(it));
        small.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));
        if search.best() > CONVINCING {
            search.retry(END_OF_RETRIES);
            self.chain(search, &small);
        }
        if search.criterion.budget.is_over() {
            return;
        }
        let ceiling = GUESS.min(search.best() + MARGIN);
        // Two edits are worth offering only if they are likelier than any one.
        let small: Vec<_> = small.iter().collect();
        search.add(combine::pairs(program, sites, &small, GUESS.min(search.best())));
        if search.best() > CONVINCING {
            let reached = self.sites.iter().copied().filter(|&site| self.is_reached(site));
            search.add(self.edits(
                &reached.take(GUESSED_SITES).collect::<Vec<_>>(),
                ceiling,
                false,
            ));
            search.add(self.new_clauses(ceiling));
        }
        search.run(END_OF_GUESSES);
    }

    /// Takes the edit that makes most tests pass for its penalty, and looks for another to go with it.
    fn chain(&self, search: &mut Search<Expectations>, small: &[Candidate]) {
        let mut passing = 0;
        for length in 1..LONGEST_CHAIN {
            let price = |(it, count, _): &&Helpful| it.penalty - 2.0 * (*count as f32).ln();
            let longer = search
                .helpful
                .iter()
                .filter(|(it, count, _)| it.mistakes == length && *count > passing);
            let Some((first, count, next)) =
                longer.min_by(|a, b| price(a).total_cmp(&price(b))).cloned()
            else {
                break;
            };
            (passing, search.criterion.focus) = (count, Some(next));
            search.add(small.iter().filter_map(|second| {
                let penalty = first.penalty.max(second.penalty) + combine::FURTHER;
                // Among joined edits, the likelier second still comes first.
                combine::joined(
                    self.baseline.program(),
                    &first,
                    second,
                    penalty + 0.1 * second.penalty,
                )
            }));
            search.run(END_OF_CHAINS);
            if search.best() <= first.penalty + combine::FURTHER + MARGIN {
                break;
            }
        }
        search.criterion.focus = None;
    }

    /// The fixes and the proposals of the reports. A fix has passed the trial of a plain run.
    fn proposed(&self, reports: &[Report]) -> Vec<Candidate> {
        let (baseline, mut found, mut loads) = (self.baseline, Vec::new(), 0);
        for (index, report) in reports.iter().enumerate() {
            let may_edit = |fix: &&Fix| {
                !fix.edits.is_empty() && fix.edits.iter().all(|it| baseline.may_edit(it.span))
            };
            for (fix, rank) in
                report.fixes.iter().chain(&report.proposals).filter(may_edit).zip(0u16..12)
            {
                let site = site_at(&baseline.sites, fix.edits[0].span);
                let is_local =
                    site.is_some_and(|at| fix.edits.iter().all(|it| baseline.sites[at].has(it)));
                let can_swap = baseline.can_swap(&fix.edits);
                let penalty = match site {
                    Some(at) if is_local && can_swap => 2.2 + self.penalties.sites[at].min(1.0),
                    Some(_) => 4.0,
                    // It is in text that did not load, or in a directive.
                    None => 0.0,
                };
                let is_kept = report.fixes.contains(fix);
                loads += usize::from(!can_swap);
                let candidate =
                    Candidate::reported(index, fix.clone(), penalty + 0.2 * f32::from(rank));
                let is_affordable = can_swap || is_kept || loads <= MOST_LOADED_PROPOSALS;
                found.extend(
                    candidate.filter(|_| is_affordable).map(|it| Candidate { is_kept, ..it }),
                );
            }
        }
        found
    }

    fn is_reached(&self, site: usize) -> bool {
        self.baseline
            .failing()
            .any(|check| self.baseline.reaches(check, self.baseline.sites[site].id))
    }

    /// The mutations of some sites, after their well-known mistakes if those are wanted.
    fn edits(&self, sites: &[usize], ceiling: f32, well_known: bool) -> Vec<Candidate> {
        let of_site = |&site: &usize| {
            let (words, mut found) = (&self.words, Vec::new());
            let (clause, mut penalty) = (&words.clauses[site], self.penalties.sites[site]);
            if self.is_reached(site) {
                if well_known {
                    found = mistakes::well_known(Rule::of(words.program, clause.site.id));
                    found.retain(|it| {
                        it.fix.edits.iter().all(|edit| self.baseline.may_edit(edit.span))
                    });
                }
                for candidate in
                    found.iter_mut().filter(|it| it.mistake != Mistake::ResultAsAccumulator)
                {
                    candidate.penalty += clause.singleton_penalty(&candidate.fix.edits).min(0.0);
                }
                found.extend(mutations::of_clause(clause, words, ceiling));
                found.extend(
                    mutations::rearrangements(words, site)
                        .into_iter()
                        .filter(|it| it.penalty <= ceiling),
                );
            } else {
                // A clause that no failing test comes to can only be meant for another predicate.
                found = mutations::of_head(clause, words, ceiling);
                penalty = f32::from(
                    clause.functor().is_some_and(|it| words.mentioned.contains(&it.name)),
                );
            }
            for candidate in &mut found {
                // An edit of several clauses is as likely as the likeliest of them.
                let edited = candidate
                    .fix
                    .edits
                    .iter()
                    .filter_map(|it| site_at(&self.baseline.sites, it.span));
                let others =
                    edited.filter(|&other| other != site).map(|other| self.penalties.sites[other]);
                candidate.penalty += others.fold(penalty, f32::min);
            }
            found
        };
        parallel::map(sites, of_site).into_iter().flatten().collect()
    }

    fn new_clauses(&self, ceiling: f32) -> Vec<Candidate> {
        let lacking = &self.penalties.predicates[..self.penalties.predicates.len().min(PREDICATES)];
        let of_predicate = |&(pred, penalty): &(PredId, f32)| {
            let clauses: Vec<_> =
                self.words.clauses.iter().filter(|it| it.site.pred == pred).collect();
            let calls: Vec<_> =
                self.observed.calls.get(&pred).into_iter().flatten().cloned().collect();
            let mut found =
                mutations::new_clauses(&clauses, &self.words, &calls, ceiling - penalty / 2.0);
            found.iter_mut().for_each(|candidate| candidate.penalty += penalty);
            found
        };
        parallel::map(lacking, of_predicate).into_iter().flatten().collect()
    }
}
