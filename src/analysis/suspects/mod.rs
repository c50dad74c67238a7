//! Which clause is to blame when expectations are not met, and a fix that meets them.
//!
//! `evidence` weighs each clause by what the runs and `check` show. `repair` gives the search its
//! candidates in that order, and `criterion` judges them, each in a quick `trial`. `ranking` makes
//! suspects of the evidence and the fixes.

mod baseline;
mod bypass;
mod criterion;
mod evidence;
mod generated;
mod model;
mod observed;
mod ranking;
mod repair;
mod reports;
mod shrunk;
#[cfg(test)]
mod tests;
mod trial;

use self::baseline::Baseline;
use self::criterion::Expectations;
use self::evidence::Facts;
use self::model::Hunted;
use self::observed::Observed;
use self::ranking::Leads;
use self::repair::{Repair, WORK};
use self::shrunk::Shrunk;
use super::compare::{Comparison, Reference};
use super::confidence::{Question, Reviewer};
use super::fix::{Search, Trials};
use super::hunt::Conclusion;
use super::run::Budget;
use super::testing::{Progress, Stated, Status, Suite, TestResult};
use crate::engine::Settings;
use crate::load::Loaded;
use crate::program::ClauseId;
use crate::report::{Confidence, Fix, Report, ReportKind, Severity};
use crate::term::Span;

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
    /// Its outcomes on generated calls, and how the program compares, if those are known already.
    pub compared: Option<(&'a Reference, &'a Comparison)>,
    /// Where a hunt with the user's replies has ended.
    pub found: Option<&'a Conclusion>,
    /// Is given the suspects of the evidence alone, if the search for fixes turns out to be long.
    pub on_wait: &'a (dyn Fn(Suspects) + Sync),
}

impl<'a> Inquiry<'a> {
    pub fn new(
        loaded: &'a Loaded,
        settings: Settings,
        stated: &'a Stated,
        results: &'a [TestResult],
    ) -> Inquiry<'a> {
        Inquiry {
            loaded,
            settings,
            stated,
            results,
            against: None,
            compared: None,
            found: None,
            on_wait: &|_| {},
        }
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
    /// A call on which the likeliest fixes disagree, unless the first is sure.
    pub disagreement: Option<Question>,
    /// How the program compares with the model on calls like those of its tests.
    pub generated: Option<Comparison>,
}

/// Takes up to a few seconds, on all cores. The result is the same every time, unless `progress` is
/// cancelled: then it has what was found so far.
pub fn suspects(inquiry: &Inquiry, progress: &Progress) -> Suspects {
    let budget = &progress.budget().part(WORK);
    match inquiry.against.filter(|_| inquiry.compared.is_none()) {
        Some(model) => generated::search_against(inquiry, model, budget, progress),
        None => search(inquiry, budget, progress),
    }
}

fn search(inquiry: &Inquiry, budget: &Budget, progress: &Progress) -> Suspects {
    let Inquiry { loaded, stated, results, settings, .. } = *inquiry;
    let mut suspects = Suspects { questions: inquiry.against.map(|_| 0), ..Suspects::default() };
    let has_failed = results.iter().any(|result| result.status == Status::Failed);
    let Some(suite) = has_failed.then(|| Suite::new(loaded, stated).ok()).flatten() else {
        return suspects;
    };
    progress.begin(WORK as usize);
    let baseline = Baseline::new(loaded, suite, settings, results);
    let shrunk = Shrunk::of(&baseline, budget);
    let observed = Observed::of(results, budget);
    let findings = reports::of_check(inquiry);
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
    let outcome = match stated {
        Stated::Tests { .. } => "with the fix, every test passes",
        Stated::Answers { .. } | Stated::Calls { .. } => {
            "with the fix, the answers are those expected"
        }
    };
    let ranked = |mut leads: Leads| {
        hunted.promote(&mut leads.all);
        if inquiry.against.is_none() && generated::expectation_count(inquiry) == 1 {
            leads.lower_confidence();
        }
        leads.into_suspects(&loaded.program, outcome)
    };

    let on_wait =
        || (inquiry.on_wait)(Suspects { ranked: ranked(leads.clone()), ..suspects.clone() });
    let samples = || generated::own_samples(&baseline.suite, budget);
    let achieved = generated::achieved(inquiry);
    let reviewer = Reviewer::new(&loaded.program, &samples, settings, achieved, inquiry.compared);
    let criterion = Expectations::new(inquiry, &baseline, (budget, progress), reviewer, &on_wait);
    let mut search = Search::new(Trials { loaded, budget }, criterion);
    search.criterion.shrunk = shrunk.as_ref();
    let reports =
        [reports::of_plain_run(inquiry, budget), observed.diagnoses.clone(), findings].concat();
    Repair::new(&baseline, &observed, leads.penalties(&baseline)).search(&mut search, &reports);

    let is_alone = baseline.checks.iter().filter(|check| check.has_run()).count() == 1;
    if is_alone && !budget.is_cancelled() {
        bypass::penalise(inquiry, &baseline, &mut search.survivors);
    }
    let reviewer = &search.criterion.reviewer;
    let fixes = search.survivors.iter_mut().map(|it| (&mut it.fix, it.penalty));
    reviewer.rate(&mut fixes.collect::<Vec<_>>());
    let disagreement = reviewer.question(search.survivors.iter().map(|it| (&it.fix, it.penalty)));
    let (survivors, helpful) = search.finish();
    leads.add_helpful(&baseline, &helpful);
    let hidden = observed
        .unknown
        .keys()
        .copied()
        .find(|&it| baseline.program().namesakes(it).next().is_some());
    survivors.into_iter().for_each(|survivor| leads.add_fix(&baseline, &reports, hidden, survivor));
    suspects.ranked = ranked(leads);
    let fixed = suspects.ranked.iter().filter(|suspect| !suspect.fixes.is_empty()).count();
    let first = suspects.ranked.iter().flat_map(|suspect| &suspect.fixes).next();
    if first.is_some_and(|fix| fix.confidence == Confidence::Low) {
        suspects.doubt = (is_alone && fixed > 1).then(|| doubt(stated, fixed));
        suspects.disagreement = disagreement;
    }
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
