//! Changes that pass by leading the run around another suspect.
//!
//! If a clause is wrong, a change elsewhere that avoids it may well pass one test. If it is right, a
//! change to it is unlikely to cancel a mistake that the run still goes through. So of two such
//! changes, the one that goes through both clauses is the better evidence.

use rustc_hash::FxHashSet;

use super::Inquiry;
use super::baseline::Baseline;
use super::observed::own_calls;
use super::ranking::{Cure, Lead};
use crate::analysis::fix::Trials;
use crate::analysis::hunt::clause_used;
use crate::analysis::testing::{self, Progress, Status, TestResult};
use crate::engine::Settings;

/// What a detour adds to the cost of a change.
const DETOUR: f32 = 2.0;
/// So many of the cheapest changes are recorded, if their runs take no more steps than this.
const MOST_RECORDED: usize = 24;
const MAX_STEPS: u64 = 20_000;
const MOST_RESULTS: usize = 8;

/// The clauses that gave a call a result. They go by their texts, which outlast an edit elsewhere.
type Route = FxHashSet<String>;

/// Raises the cost of each detour. The inquiry has one test that ran.
pub fn mark_down(inquiry: &Inquiry, baseline: &Baseline, leads: &mut [Lead], progress: &Progress) {
    let of_sites = leads.iter().take(baseline.sites.len()).enumerate();
    let mut fixes: Vec<_> =
        of_sites.flat_map(|(site, lead)| (0..lead.fixes.len()).map(move |at| (site, at))).collect();
    if fixes.iter().all(|cure| cure.0 == fixes[0].0) {
        return;
    }
    let Some(before) = route(inquiry.results) else { return };
    fixes.sort_by(|a, b| leads[a.0].fixes[a.1].cost.total_cmp(&leads[b.0].fixes[b.1].cost));
    let routed = |&(site, at): &(usize, usize)| {
        Some((site, at, route_with(&leads[site].fixes[at], inquiry, progress)?))
    };
    let routes: Vec<_> = fixes.iter().take(MOST_RECORDED).filter_map(routed).collect();
    let takes = |route: &Route, site: usize| {
        route.contains(baseline.program().sources.text(baseline.sites[site].span))
    };
    for (site, at, own) in &routes {
        let avoids = |(rival, _, theirs): &(usize, usize, Route)| {
            // Cuts and guards are there to keep a run from the other clauses of their predicate.
            let is_apart = leads[*rival].predicate != leads[*site].predicate;
            is_apart && takes(&before, *rival) && !takes(own, *rival) && takes(theirs, *site)
        };
        if routes.iter().any(avoids) {
            leads[*site].fixes[*at].cost += DETOUR;
        }
    }
}

fn route_with(cure: &Cure, inquiry: &Inquiry, progress: &Progress) -> Option<Route> {
    let edited = Trials { loaded: inquiry.loaded, budget: progress.budget() }.load(&cure.fix)?;
    let (settings, quiet) =
        (Settings { max_steps: MAX_STEPS, ..inquiry.settings }, Progress::default());
    let results = testing::run(&edited.loaded, settings, inquiry.stated, &quiet, &mut |_| {});
    route(&results.ok()?)
}

fn route(results: &[TestResult]) -> Option<Route> {
    let result = results.iter().find(|result| result.status != Status::Skipped)?;
    let run = (!result.endless && result.steps <= MAX_STEPS).then(|| result.whole_run())??;
    let (calls, program) = (run.calls(), &run.machine.program);
    let exits = own_calls(&run)
        .into_iter()
        .flat_map(|(call, _)| calls.results(call).take(MOST_RESULTS).map(move |exit| (call, exit)));
    let used: FxHashSet<_> = exits.filter_map(|(call, at)| clause_used(&run, call, at)).collect();
    let spans = used.into_iter().filter_map(|clause| program.clause(clause).span);
    Some(spans.map(|span| program.sources.text(span).into()).collect())
}
