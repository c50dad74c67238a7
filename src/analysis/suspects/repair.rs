//! Which changes are put to the search, in what order, and the fixes that come of them.

use super::bench::Bench;
use super::edits::{self, Change, Kind};
use super::observed::Observed;
use super::search::{Candidate, Search, cores, in_parallel};
use super::vocabulary::Vocabulary;
use crate::analysis::fix::known::known_mistakes;
use crate::analysis::testing::Progress;
use crate::engine::Machine;
use crate::program::PredId;
use crate::report::{Edit, Fix};
use crate::term::Span;

/// The first round has the changes that cost no more than this, and the second the rest.
const SLIPS: f32 = 5.3;
const GUESSES: f32 = 10.5;
/// A change that works and costs no more than this makes a second round needless.
const CONVINCING: f32 = 4.6;
/// The likeliest so many clauses take part in each round, and so many predicates get new clauses.
const SITES: [usize; 2] = [150, 16];
const PREDICATES: usize = 5;
const KNOWN: f32 = 2.6;

/// What the evidence adds to the cost of changing each site, and of adding to each predicate.
pub struct Handicaps {
    pub sites: Vec<f32>,
    pub predicates: Vec<(PredId, f32)>,
}

/// Searches with so many steps. Also gives the known mistakes that reach beyond one clause, untried.
pub fn search<'a>(
    bench: &'a Bench,
    observed: &Observed,
    handicaps: &Handicaps,
    work: u64,
    progress: &'a Progress,
) -> (Search<'a>, Vec<(String, Fix)>) {
    let words = Vocabulary::new(bench, observed.unknown.keys().copied().collect());
    // A clause that nothing calls may be meant for another predicate.
    let is_stray = |at: usize| {
        !words.mentioned.contains(&bench.program().predicate(bench.sites[at].pred).functor.name)
    };
    let is_reached =
        |at: usize| bench.failing().any(|check| bench.reaches(check, &bench.sites[at]));
    let mut sites: Vec<_> = (0..bench.sites.len()).collect();
    sites.sort_by(|&a, &b| handicaps.sites[a].total_cmp(&handicaps.sites[b]));
    sites.truncate(SITES[0]);
    let round = |sites: &[usize], ceiling: f32| -> Vec<Candidate> {
        let of_site = |_: &mut (), &site: &usize| {
            let source = &bench.sites[site].source;
            let mut changes = edits::changes(source, &words, ceiling);
            let mut handicap = handicaps.sites[site];
            if !is_reached(site) {
                changes.retain(|change| {
                    change.kind == Kind::Rename && change.about.start == source.head.range.start
                });
                handicap = if is_stray(site) { 0.0 } else { 1.0 };
            }
            changes.extend(swap_with_next(bench, site));
            changes
                .into_iter()
                .map(|change| Candidate { site, cost: change.cost + handicap, change })
                .collect::<Vec<_>>()
        };
        in_parallel(&mut vec![(); cores()], sites, of_site).into_iter().flatten().collect()
    };
    let reached: Vec<_> = sites.iter().copied().filter(|&site| is_reached(site)).collect();
    let (mut candidates, wider) = known(bench, &reached, handicaps);
    candidates.extend(round(&sites, SLIPS));
    let mut search = Search::new(bench, work, progress);
    search.try_all(candidates, 0.6);
    if search.best() > CONVINCING && !progress.is_cancelled() {
        search.try_longer(0.15);
        let mut candidates = round(&reached[..reached.len().min(SITES[1])], GUESSES);
        let lacking = &handicaps.predicates[..handicaps.predicates.len().min(PREDICATES)];
        let added = in_parallel(&mut vec![(); cores()], lacking, |(), &(pred, handicap)| {
            let sites: Vec<_> =
                (0..bench.sites.len()).filter(|&at| bench.sites[at].pred == pred).collect();
            let clauses: Vec<_> = sites.iter().map(|&at| &bench.sites[at].source).collect();
            let calls: Vec<_> = observed.calls.get(&pred).into_iter().flatten().cloned().collect();
            let new = edits::new_clauses(&clauses, &words, &calls).into_iter();
            new.map(|(at, change)| Candidate {
                site: sites[at],
                cost: change.cost + handicap,
                change,
            })
            .collect::<Vec<_>>()
        });
        candidates.extend(added.into_iter().flatten());
        search.try_all(candidates, 1.0);
    }
    (search, wider)
}

/// The well-known mistakes of some sites: those within one clause as candidates, and the rest.
fn known(
    bench: &Bench,
    sites: &[usize],
    handicaps: &Handicaps,
) -> (Vec<Candidate>, Vec<(String, Fix)>) {
    let machine = Machine::new(bench.program().clone(), bench.settings);
    let (mut candidates, mut wider) = (Vec::new(), Vec::new());
    for &site in sites {
        let whole = bench.sites[site].span;
        let within =
            |span: Span| (span.start - whole.start) as usize..(span.end - whole.start) as usize;
        for (rank, mut known) in
            known_mistakes(&machine, bench.sites[site].id).into_iter().enumerate()
        {
            known.fix.edits.sort_by_key(|edit| edit.span);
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
            candidates.push(Candidate { site, change, cost: cost + handicaps.sites[site] });
        }
    }
    (candidates, wider)
}

/// The order of two clauses matters to cuts and to first answers. A copy of the next clause in
/// front has that effect on both, and `fix_of` takes the original away.
fn swap_with_next(bench: &Bench, site: usize) -> Option<Change> {
    let [one, next] = bench.sites.get(site..site + 2)? else { return None };
    let pieces = [(0..0, format!("{}\n", next.source.text).into())].into();
    let change =
        Change { kind: Kind::MoveClause, pieces, about: one.source.head.range.clone(), cost: 5.0 };
    (one.pred == next.pred && one.span.file == next.span.file).then_some(change)
}

/// A candidate as edits of the source.
pub fn fix_of(bench: &Bench, Candidate { site, change, .. }: &Candidate) -> Fix {
    let (whole, text) = (bench.sites[*site].span, &bench.sites[*site].source.text);
    let place = |range: &std::ops::Range<usize>| Span {
        start: whole.start + range.start as u32,
        end: whole.start + range.end as u32,
        ..whole
    };
    let edits: Vec<_> = match change.kind {
        Kind::MoveClause => {
            let next = &bench.sites[site + 1];
            vec![Edit::replace(whole, &next.source.text), Edit::replace(next.span, text)]
        }
        Kind::RemoveClause => {
            let rest = &bench.program().sources.file(whole.file).text[whole.end as usize..];
            vec![Edit::delete(Span { end: whole.end + u32::from(rest.starts_with('\n')), ..whole })]
        }
        _ => {
            change.pieces.iter().map(|(range, text)| Edit::replace(place(range), &**text)).collect()
        }
    };
    Fix::new(change.message(text), edits)
}
