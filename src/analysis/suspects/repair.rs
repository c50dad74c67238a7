//! Which changes are put to the search, in what order, and the fixes that come of them.

use super::baseline::Baseline;
use super::edits::{self, Change, Kind};
use super::observed::Observed;
use super::search::{Candidate, MARGIN, RepairSearch};
use super::vocabulary::Vocabulary;
use crate::analysis::mistakes::known_mistakes;
use crate::analysis::parallel;
use crate::engine::Machine;
use crate::program::PredId;
use crate::report::{Edit, Fix};
use crate::term::Span;

/// The first round has the changes that cost no more than this, and the second the rest.
const SLIPS: f32 = 5.3;
const GUESSES: f32 = 10.5;
/// A change that works and costs no more than this makes a second round needless.
pub const CONVINCING: f32 = 5.4;
/// The likeliest so many clauses take part in each round, and so many predicates get new clauses.
const SITES: [usize; 2] = [150, 16];
const PREDICATES: usize = 4;
const KNOWN: f32 = 2.6;

/// What the evidence adds to the cost of changing each site, and of adding to each predicate.
pub struct Handicaps {
    pub sites: Vec<f32>,
    pub predicates: Vec<(PredId, f32)>,
}

pub struct Repair<'a> {
    baseline: &'a Baseline,
    observed: &'a Observed,
    handicaps: &'a Handicaps,
    words: Vocabulary<'a>,
    /// The likeliest first.
    sites: Vec<usize>,
}

impl<'a> Repair<'a> {
    pub fn new(
        baseline: &'a Baseline,
        observed: &'a Observed,
        handicaps: &'a Handicaps,
    ) -> Repair<'a> {
        let words = Vocabulary::new(baseline, observed.unknown.keys().copied().collect());
        let mut sites: Vec<_> = (0..baseline.sites.len()).collect();
        sites.sort_by(|&a, &b| handicaps.sites[a].total_cmp(&handicaps.sites[b]));
        sites.truncate(SITES[0]);
        Repair { baseline, observed, handicaps, words, sites }
    }

    /// The first round. It gives back the known mistakes that reach beyond one clause, untried.
    pub fn try_slips(&self, search: &mut RepairSearch) -> Vec<(String, Fix)> {
        let (mut candidates, wider) = known(self.baseline, &self.reached(), self.handicaps);
        candidates.extend(self.changes(&self.sites, SLIPS));
        search.try_all(candidates, 0.6);
        wider
    }

    /// The second round: terms, goals and clauses that are built anew.
    pub fn try_guesses(&self, search: &mut RepairSearch) {
        search.try_longer(0.15);
        let ceiling = GUESSES.min(search.best() + MARGIN);
        let (reached, predicates) = (self.reached(), &self.handicaps.predicates);
        let mut candidates = self.changes(&reached[..reached.len().min(SITES[1])], ceiling);
        let lacking = &predicates[..predicates.len().min(PREDICATES)];
        let added = parallel::map(lacking, |&(pred, handicap)| {
            let all = &self.baseline.sites;
            let sites: Vec<_> = (0..all.len()).filter(|&at| all[at].pred == pred).collect();
            let clauses: Vec<_> = sites.iter().map(|&at| &all[at].source).collect();
            let calls: Vec<_> =
                self.observed.calls.get(&pred).into_iter().flatten().cloned().collect();
            let new =
                edits::new_clauses(&clauses, &self.words, &calls, ceiling - handicap).into_iter();
            new.map(|(at, change)| Candidate::new(sites[at], change, handicap)).collect::<Vec<_>>()
        });
        candidates.extend(added.into_iter().flatten());
        search.try_all(candidates, 1.0);
    }

    fn is_reached(&self, site: usize) -> bool {
        self.baseline
            .failing()
            .any(|check| self.baseline.reaches(check, &self.baseline.sites[site]))
    }

    fn reached(&self) -> Vec<usize> {
        self.sites.iter().copied().filter(|&site| self.is_reached(site)).collect()
    }

    fn changes(&self, sites: &[usize], ceiling: f32) -> Vec<Candidate> {
        let of_site = |&site: &usize| {
            let source = &self.baseline.sites[site].source;
            let (mut changes, mut handicap) =
                (edits::changes(source, &self.words, ceiling), self.handicaps.sites[site]);
            if self.is_reached(site) {
                changes.extend(swap_with_next(self.baseline, site));
            } else {
                // A clause that no failing test comes to can only be meant for another predicate.
                changes.retain(|change| change.changes_head(source));
                let is_called =
                    source.head.functor().is_some_and(|it| self.words.mentioned.contains(&it.name));
                handicap = f32::from(is_called);
            }
            changes
                .into_iter()
                .map(|change| Candidate::new(site, change, handicap))
                .collect::<Vec<_>>()
        };
        parallel::map(sites, of_site).into_iter().flatten().collect()
    }
}

/// The well-known mistakes of some sites: those within one clause as candidates, and the rest.
fn known(
    baseline: &Baseline,
    sites: &[usize],
    handicaps: &Handicaps,
) -> (Vec<Candidate>, Vec<(String, Fix)>) {
    let machine = Machine::new(baseline.program().clone(), baseline.settings);
    let (mut candidates, mut wider) = (Vec::new(), Vec::new());
    for &site in sites {
        let whole = baseline.sites[site].span;
        let within =
            |span: Span| (span.start - whole.start) as usize..(span.end - whole.start) as usize;
        for (rank, known) in
            known_mistakes(&machine, baseline.sites[site].id).into_iter().enumerate()
        {
            if known.fix.edits.windows(2).any(|pair| pair[0].span.end > pair[1].span.start) {
                continue;
            }
            let is_directive = |edit: &Edit| edit.text.starts_with(":-");
            if !known.fix.edits.iter().all(|edit| whole.contains(edit.span) && !is_directive(edit))
            {
                wider.push((known.reason, known.fix));
                continue;
            }
            let pieces = known
                .fix
                .edits
                .iter()
                .map(|edit| (within(edit.span), edit.text.as_str().into()))
                .collect();
            let about = if whole.contains(known.place) { within(known.place) } else { 0..0 };
            let cost = KNOWN + 0.1 * rank.min(10) as f32;
            let change = Change {
                kind: Kind::Known(Box::new([known.reason, known.fix.message])),
                pieces,
                about,
                cost,
            };
            candidates.push(Candidate::new(site, change, handicaps.sites[site]));
        }
    }
    (candidates, wider)
}

/// The order of two clauses matters to cuts and to first answers. A copy of the next clause in
/// front has that effect on both, and `fix_of` takes the original away.
fn swap_with_next(baseline: &Baseline, site: usize) -> Option<Change> {
    let [one, next] = baseline.sites.get(site..site + 2)? else { return None };
    let pieces = [(0..0, format!("{}\n", next.source.text).into())].into();
    let change =
        Change { kind: Kind::MoveClause, pieces, about: one.source.head.range.clone(), cost: 5.0 };
    (one.pred == next.pred && one.span.file == next.span.file).then_some(change)
}

/// A candidate as edits of the source.
pub fn fix_of(baseline: &Baseline, Candidate { site, change, .. }: &Candidate) -> Fix {
    let (whole, text) = (baseline.sites[*site].span, &baseline.sites[*site].source.text);
    let edits: Vec<_> = match change.kind {
        Kind::MoveClause => {
            let next = &baseline.sites[site + 1];
            vec![Edit::replace(whole, &next.source.text), Edit::replace(next.span, text)]
        }
        Kind::RemoveClause => {
            let rest = &baseline.program().sources.file(whole.file).text[whole.end as usize..];
            vec![Edit::delete(Span { end: whole.end + u32::from(rest.starts_with('\n')), ..whole })]
        }
        _ => change
            .pieces
            .iter()
            .map(|(range, text)| Edit::replace(baseline.sites[*site].place(range), &**text))
            .collect(),
    };
    Fix::new(change.message(text), edits)
}
