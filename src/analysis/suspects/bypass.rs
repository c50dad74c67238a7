//! Fixes that pass by leading the run around another suspect.
//!
//! If a clause is wrong, an edit elsewhere that avoids it may well pass one test. If it is right, an
//! edit to it is unlikely to cancel a mistake that the run still goes through. So of two such
//! edits, the one that goes through both clauses is the better evidence.

use rustc_hash::FxHashSet;

use super::Inquiry;
use super::baseline::Baseline;
use super::observed::own_calls;
use crate::analysis::fix::Survivor;
use crate::analysis::hunt::clause_used;
use crate::analysis::mistakes::Mistake;
use crate::analysis::source::{Site, site_at};
use crate::analysis::testing::{self, Progress, Status, TestResult};
use crate::engine::Settings;

/// What a bypass adds to the penalty of a fix.
const BYPASS: f32 = 2.0;
/// A longer run is not recorded.
const MAX_STEPS: u64 = 20_000;
const MOST_RESULTS: usize = 8;

/// The clauses that gave a call a result. They go by their texts, which outlast an edit elsewhere.
type Route = FxHashSet<String>;

/// Raises the penalty of each bypass. The inquiry has one test that ran.
pub fn penalise(inquiry: &Inquiry, baseline: &Baseline, survivors: &mut [Survivor]) {
    let site_of = |it: &Survivor| {
        let site = site_at(&baseline.sites, it.candidate.place).map(|at| &baseline.sites[at]);
        site.filter(|_| it.candidate.mistake != Mistake::MissingClause)
    };
    let predicates: FxHashSet<_> =
        survivors.iter().filter_map(site_of).map(|site| site.pred).collect();
    let Some(before) = (predicates.len() > 1).then(|| route(inquiry.results)).flatten() else {
        return;
    };
    let settings = Settings { max_steps: MAX_STEPS, ..inquiry.settings };
    let routed = |it: &Survivor| {
        let results = testing::run(
            &it.edited.loaded,
            settings,
            inquiry.stated,
            &Progress::default(),
            &mut |_| {},
        );
        Some((site_of(it)?, route(&results.ok()?)?))
    };
    let routes: Vec<_> = survivors.iter().map(routed).collect();
    let takes = |route: &Route, site: &Site| route.contains(site.text());
    for (survivor, own) in survivors.iter_mut().zip(&routes) {
        let Some((site, own)) = own else { continue };
        let avoids = |(rival, theirs): &(&Site, Route)| {
            // Cuts and guards are there to keep a run from the other clauses of their predicate.
            rival.pred != site.pred
                && takes(&before, rival)
                && !takes(own, rival)
                && takes(theirs, site)
        };
        survivor.penalty += BYPASS * f32::from(routes.iter().flatten().any(avoids));
    }
}

fn route(results: &[TestResult]) -> Option<Route> {
    let result =
        results.iter().find(|result| matches!(result.status, Status::Passed | Status::Failed))?;
    let run = (!result.endless && result.steps <= MAX_STEPS).then(|| result.whole_run())??;
    let (calls, program) = (run.calls(), &run.machine.program);
    let exits = own_calls(&run)
        .into_iter()
        .flat_map(|(call, _)| calls.results(call).take(MOST_RESULTS).map(move |exit| (call, exit)));
    let used: FxHashSet<_> = exits.filter_map(|(call, at)| clause_used(&run, call, at)).collect();
    let spans = used.into_iter().filter_map(|clause| program.clause(clause).span);
    Some(spans.map(|span| program.sources.text(span).into()).collect())
}
