//! Programs with more than one mistake: a change that mends some tests is made, and the search
//! starts again for the rest.

use super::baseline::Baseline;
use super::evidence::Facts;
use super::observed::Observed;
use super::ranking::{Cure, Leads};
use super::repair::{Repair, fix_of};
use super::search::{Candidate, RepairSearch};
use super::{Inquiry, WORK};
use crate::analysis::fix::Trials;
use crate::analysis::testing::{self, Progress, Suite};
use crate::engine::Settings;
use crate::report::Fix;

/// How many further mistakes are looked for, and what each adds to the cost of the first.
const MOST_FURTHER: usize = 3;
const FURTHER: f32 = 1.5;
/// Changes that cost more would too often pass by chance, when several are joined.
const LIKELY: f32 = 4.6;

/// Slips that together make every test pass: the first, and a cure that has them all.
pub fn mend(
    inquiry: &Inquiry,
    baseline: &Baseline,
    search: &RepairSearch,
    progress: &Progress,
) -> Option<(Candidate, Cure)> {
    let first = most_helpful(search)?;
    let mut cure = Cure::of(baseline, &first, first.cost);
    let longest = baseline.checks.iter().map(|check| check.budget).max()?;
    let settings = Settings { max_steps: 4 * longest, ..inquiry.settings };
    for _ in 0..MOST_FURTHER {
        let edited =
            Trials { loaded: inquiry.loaded, budget: progress.budget() }.load(&cure.fix)?;
        let (loaded, stated) = (&edited.loaded, inquiry.stated);
        let results =
            testing::run(loaded, settings, stated, &Progress::default(), &mut |_| {}).ok()?;
        let baseline = Baseline::new(loaded, Suite::new(loaded, stated).ok()?, settings, &results);
        baseline.failing().next()?;
        let observed = Observed::default();
        let leads = Leads::new(&Facts {
            baseline: &baseline,
            results: &results,
            observed: &observed,
            findings: &[],
        });
        let handicaps = leads.handicaps(&baseline);
        let mut search = RepairSearch::new(&baseline, WORK / 10, progress);
        Repair::new(&baseline, &observed, &handicaps).try_slips(&mut search);
        let passing = search.passing.iter().map(|(candidate, _)| candidate);
        let last =
            passing.filter(|it| it.change.cost <= LIKELY).min_by(|a, b| a.cost.total_cmp(&b.cost));
        let next = last.cloned().or_else(|| most_helpful(&search))?;
        let Fix { message, edits } = fix_of(&baseline, &next);
        let edits = edited.original_edits(&edits)?;
        let line = inquiry.loaded.program.sources.line(edits.first()?.span);
        let message = format!("{}; and on line {line}, {message}", cure.fix.message);
        cure.fix = Fix::new(message, [cure.fix.edits, edits].concat());
        cure.cost = cure.cost.max(next.cost) + FURTHER;
        if last.is_some() {
            cure.reason += ", and it is not the only mistake";
            return Some((first, cure));
        }
    }
    None
}

/// Of the likely slips that mend some tests and break none, the one that does most for its cost.
fn most_helpful(search: &RepairSearch) -> Option<Candidate> {
    let price =
        |(candidate, mended): &&(Candidate, usize)| candidate.cost - 2.0 * (*mended as f32).ln();
    let likely = search.helpful.iter().filter(|(candidate, _)| candidate.change.cost <= LIKELY);
    likely.min_by(|a, b| price(a).total_cmp(&price(b))).map(|(candidate, _)| candidate.clone())
}
