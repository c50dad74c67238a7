//! Which clause is to blame when expectations are not met, and a change to it that meets them.
//!
//! `evidence` weighs each clause by what the runs and `check` show. `repair` has the `search` try
//! `edits` in that order, each in a quick `trial`. `ranking` puts both together, `detours` marks
//! down changes that only avoid another suspect, and a change is offered only
//! once the edited text has been loaded and has passed.

mod baseline;
mod detours;
mod edits;
mod evidence;
mod model;
mod observed;
mod ranking;
mod repair;
mod search;
mod several_mistakes;
mod source;
#[cfg(test)]
mod tests;
mod trial;
mod vocabulary;

use self::baseline::Baseline;
use self::evidence::{Evidence, Facts};
use self::model::Hunted;
use self::observed::Observed;
use self::ranking::{Cure, Lead, Leads};
use self::repair::{CONVINCING, Repair};
use self::search::RepairSearch;
use super::fix::{Edited, MOST_FIXES, Trials};
use super::hunt::Conclusion;
use super::testing::runner::Runner;
use super::testing::{Progress, Stated, Status, Suite, TestResult};
use crate::engine::Settings;
use crate::load::Loaded;
use crate::program::ClauseId;
use crate::report::{Fix, Report, ReportKind, Severity};
use crate::term::{Atom, Functor, Span};

/// The steps that the repair search may take in all.
const WORK: u64 = 40_000_000;
const MOST_SUSPECTS: usize = 5;
/// A suspect or a fix that is so much less likely than the first, in log odds, is left out.
const UNLIKELY: f32 = 3.0;
/// So many proposals that are no change to one clause are tried, each by loading the program.
const MOST_PROPOSALS: usize = 12;
/// When a fix is confirmed, each test may take so many times its usual steps.
const CONFIRMING: u64 = 50;

#[derive(Clone, PartialEq, Debug)]
pub struct Suspect {
    /// A part of the clause. If a clause is missing, a head of its predicate, or else a call to it.
    pub span: Span,
    /// `None` if something is missing.
    pub clause: Option<ClauseId>,
    pub predicate: String,
    pub reason: String,
    /// Each makes the program meet every expectation. The best is first.
    pub fixes: Vec<Fix>,
}

impl Suspect {
    /// For showing it as the one with this rank, from 1.
    pub fn report(&self, rank: usize) -> Report {
        let what = if self.clause.is_some() { "a clause of " } else { "" };
        let message = format!("suspect {rank}, {what}{}: {}", self.predicate, self.reason);
        let report = Report::new(Severity::Note, ReportKind::Suspect, message).at(self.span, "");
        Report { fixes: self.fixes.clone(), ..report }
    }
}

/// A program, what was expected of it, and what came of that.
#[derive(Copy, Clone)]
pub struct Inquiry<'a> {
    pub loaded: &'a Loaded,
    pub settings: Settings,
    pub stated: &'a Stated,
    pub results: &'a [TestResult],
    /// A program that is known to be right.
    pub against: Option<&'a Loaded>,
    /// Where a hunt with the user's replies has ended.
    pub found: Option<&'a Conclusion>,
}

impl<'a> Inquiry<'a> {
    pub fn new(
        loaded: &'a Loaded,
        settings: Settings,
        stated: &'a Stated,
        results: &'a [TestResult],
    ) -> Inquiry<'a> {
        Inquiry { loaded, settings, stated, results, against: None, found: None }
    }
}

#[derive(Clone, Default, Debug)]
pub struct Suspects {
    /// The likeliest first.
    pub ranked: Vec<Suspect>,
    /// How many calls were put to the program that is known to be right.
    pub questions: Option<usize>,
    /// Why the order is not to be trusted, if the evidence cannot tell the suspects apart.
    pub doubt: Option<String>,
}

/// Takes up to a few seconds, on all cores. The result is the same every time.
pub fn suspects(inquiry: &Inquiry, progress: &Progress) -> Suspects {
    let Inquiry { loaded, stated, results, settings, .. } = *inquiry;
    let mut suspects = Suspects { questions: inquiry.against.map(|_| 0), ..Suspects::default() };
    let has_failed = results.iter().any(|result| result.status == Status::Failed);
    let Some(suite) = has_failed.then(|| Suite::new(loaded, stated).ok()).flatten() else {
        return suspects;
    };
    progress.begin(WORK as usize);
    let baseline = Baseline::new(loaded, suite, settings, results);
    let observed = Observed::of(results, progress);
    let findings = findings(inquiry);
    let mut leads = Leads::new(&Facts {
        baseline: &baseline,
        results,
        observed: &observed,
        findings: &findings,
    });
    let hunted = match (inquiry.against, inquiry.found) {
        (Some(model), _) => model::hunt(&baseline, results, model, progress),
        (None, Some(found)) => Hunted::by_user(&baseline, found),
        (None, None) => Hunted::default(),
    };
    hunted.add_evidence(&mut leads.all);
    suspects.questions = inquiry.against.map(|_| hunted.questions);

    let handicaps = leads.handicaps(&baseline);
    let (repair, mut search) = (
        Repair::new(&baseline, &observed, &handicaps),
        RepairSearch::new(&baseline, WORK, progress),
    );
    let wider = repair.try_slips(&mut search);
    if search.best() > CONVINCING && !progress.is_cancelled() {
        let joined = several_mistakes::mend(inquiry, &baseline, &search, progress);
        if joined.as_ref().is_none_or(|(_, cure)| cure.cost > CONVINCING + 1.0) {
            repair.try_guesses(&mut search);
        }
        if let Some((first, cure)) = joined {
            let at = leads.index_of(&baseline, &first);
            leads.all[at].fixes.push(cure);
        }
    }
    leads.take_in(&baseline, &search);
    hunted.promote(&mut leads.all);

    let trials = Trials { loaded, budget: progress.budget() };
    let meets = |edited: &Edited| meets_all(&edited.loaded, stated, &baseline, progress);
    let passes = |fix: &Fix| {
        fix.edits.iter().all(|edit| baseline.may_edit(edit.span)) && trials.passes(fix, &meets)
    };
    let reports = findings.iter().chain(&observed.diagnoses);
    let proposed = reports.flat_map(|it| {
        it.fixes.iter().chain(&it.proposals).map(|fix| (it.message.clone(), fix.clone()))
    });
    for (reason, fix) in proposed.chain(wider).take(MOST_PROPOSALS).filter(|(_, fix)| passes(fix)) {
        add_proposal(&mut leads, &baseline, reason, fix);
    }

    let is_alone = results.iter().filter(|result| result.status != Status::Skipped).count() == 1;
    if is_alone {
        detours::mark_down(inquiry, &baseline, &mut leads.all, progress);
    }
    let mut ranked = leads.ranked();
    let floor = ranked.first().map_or(0.0, |(odds, _)| odds - UNLIKELY);
    ranked.retain(|(odds, lead)| {
        *odds >= floor && (lead.evidence.score > 0.0 || !lead.fixes.is_empty())
    });
    let outcome = match stated {
        Stated::Tests { .. } => "with the fix, every test passes",
        Stated::Answers { .. } | Stated::Calls { .. } => {
            "with the fix, the answers are those expected"
        }
    };
    for (_, mut lead) in ranked.into_iter().take(MOST_SUSPECTS) {
        let ceiling = lead.fixes.first().map_or(0.0, |cure| cure.cost + UNLIKELY / 2.0);
        let mut texts = Vec::new();
        let mut is_new = |fix: &Fix| {
            let text = crate::report::edited_texts(&loaded.program.sources, &fix.edits);
            !texts.contains(&text) && {
                texts.push(text);
                true
            }
        };
        let likely =
            lead.fixes.into_iter().take(3 * MOST_FIXES).filter(|cure| cure.cost <= ceiling);
        lead.fixes =
            likely.filter(|cure| is_new(&cure.fix) && passes(&cure.fix)).take(MOST_FIXES).collect();
        suspects.ranked.push(lead.into_suspect(outcome));
    }
    let mended = suspects.ranked.iter().filter(|suspect| !suspect.fixes.is_empty()).count();
    suspects.doubt = (is_alone && mended > 1).then(|| doubt(stated, mended));
    suspects
}

fn doubt(stated: &Stated, places: usize) -> String {
    let (evidence, more) = match stated {
        Stated::Tests { .. } => ("test", "add a test"),
        Stated::Answers { .. } | Stated::Calls { .. } => ("query", "try another query"),
    };
    format!(
        "one {evidence} is all the evidence, and fixes in {places} clauses pass it, so the order is a guess: {more} before you apply one"
    )
}

/// What `check` says of the program, in the mode of its tests.
fn findings(inquiry: &Inquiry) -> Vec<Report> {
    let checked = super::check(&inquiry.loaded.for_check(inquiry.settings), inquiry.settings);
    checked.findings.into_iter().map(|finding| finding.report).collect()
}

/// Whether an edited program passes every test that ran, when they run together and in order.
fn meets_all(edited: &Loaded, stated: &Stated, baseline: &Baseline, progress: &Progress) -> bool {
    let Ok(suite) = Suite::new(edited, stated) else { return false };
    let mut runner = Runner::new(suite.program.clone(), baseline.settings);
    suite.tests().count() == baseline.checks.len()
        && trial::run_suite(&mut runner, &suite, baseline, (CONFIRMING, false), progress)
            .passes
            .is_some()
}

/// Adds a fix that came from elsewhere than the search, to the lead that it is about.
fn add_proposal(leads: &mut Leads, baseline: &Baseline, reason: String, fix: Fix) {
    /// As likely as a common slip. One that mends an error in loading costs nothing.
    const COST: f32 = 4.0;
    let Some(place) = fix.edits.first().map(|edit| edit.span) else { return };
    let cure = |cost| Cure { cost, place: None, reason, fix, changes_head: false };
    if let Some(site) = baseline.site_at(place) {
        return leads.all[site].fixes.push(cure(COST));
    }
    // The text is no clause that loaded, so its predicate is the one that its line starts with.
    let file = baseline.program().sources.file(place.file);
    let lines = (1..=file.line_of(place.start)).rev().map(|line| &file.text[file.line_range(line)]);
    let head =
        lines.into_iter().find(|line| line.starts_with(char::is_lowercase)).unwrap_or_default();
    let name = Atom::new(
        head.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default(),
    );
    let known = leads.all.iter().map(|lead| lead.predicate).find(|functor| functor.name == name);
    let fixes = vec![cure(0.0)];
    let predicate = known.unwrap_or(Functor::new(name, 0));
    leads.all.push(Lead { fixes, ..Lead::new(place, None, predicate, Evidence::default()) });
}
