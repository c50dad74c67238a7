//! The criterion of `check`: the finding goes, and none comes.

use std::cell::OnceCell;

use super::{Edited, MOST_FIXES, Search, Survivor, Trials};
use crate::load::Loaded;
use crate::report::{Confidence, Fix, Report, Severity};

/// Trials stop when they have checked this much text, or for errors of loading, loaded this much.
const CHECKED_BYTES: usize = 1 << 19;
const LOADED_BYTES: usize = 1 << 23;
const MOST_TRIALS: usize = 200;
/// A clause may hide this many further errors behind its first.
const HIDDEN_ERRORS: usize = 3;

impl Trials<'_> {
    /// Tries the proposals of reports on this program. `findings` checks an edited one.
    pub fn settle_findings(
        &self,
        reports: &mut [&mut Report],
        findings: impl Fn(&Loaded) -> Vec<Report>,
    ) {
        let mut left = [CHECKED_BYTES, LOADED_BYTES].map(|it| self.affordable(it).min(MOST_TRIALS));
        let before = OnceCell::new();
        for report in reports.iter_mut().filter(|report| !report.proposals.is_empty()) {
            let of_loading = self.loaded.errors().any(|error| error == &**report);
            let left = &mut left[usize::from(of_loading)];
            report.proposals.truncate(*left);
            *left -= report.proposals.len();
            let old = report.clone();
            let mut search = Search::new(*self, |edited: &Edited| match of_loading {
                true => self.removes_error(&old, edited, HIDDEN_ERRORS),
                false => {
                    let before = before.get_or_init(|| findings(self.loaded));
                    let others = before.iter().filter(|it| !is_same(it, &old));
                    newcomers(others, edited, &findings(&edited.loaded)).is_empty()
                }
            });
            search.try_proposals(std::mem::take(&mut report.proposals));
            let survivors = search.finish().0;
            // An error must be corrected somehow, so its only correction is likely to be the right one.
            let is_sure = report.severity == Severity::Error && survivors.len() == 1;
            let confidence = if is_sure { Confidence::High } else { Confidence::Low };
            let what = if of_loading {
                "the program loads without this error"
            } else {
                "this finding goes and none is added"
            };
            let rivals = if survivors.len() > 1 { ", as with another change" } else { "" };
            let evidence = format!("with it, {what}{rivals}; no query was run");
            let rated = |it: Survivor| Fix { confidence, evidence: evidence.clone(), ..it.fix };
            report.accept(survivors.into_iter().take(MOST_FIXES).map(rated).collect());
        }
    }

    /// The errors of loading, each with the fix that was tried, if it has one.
    pub fn settled_errors(&self) -> Vec<Report> {
        let mut errors: Vec<_> = self.loaded.errors().cloned().collect();
        self.settle_findings(&mut errors.iter_mut().collect::<Vec<_>>(), |it| it.reports.clone());
        errors
    }

    /// Whether an error is gone. Reading stops at a clause's first error, so another may show
    /// further on: that one must have a fix too.
    fn removes_error(&self, error: &Report, edited: &Edited, depth: usize) -> bool {
        let others = self.loaded.errors().filter(|it| !is_same(it, error));
        let next = Trials { loaded: &edited.loaded, ..*self };
        match newcomers(others, edited, edited.loaded.errors())[..] {
            [] => true,
            [hidden] if depth > 0 => hidden.proposals.iter().any(|fix| {
                next.load(fix).is_some_and(|again| next.removes_error(hidden, &again, depth - 1))
            }),
            _ => false,
        }
    }
}

fn is_same(one: &Report, other: &Report) -> bool {
    (one.kind, one.span(), &one.message) == (other.kind, other.span(), &other.message)
}

/// The reports on an edited program that are none of the old ones in its new place.
fn newcomers<'a>(
    old: impl Iterator<Item = &'a Report>,
    edited: &Edited,
    new: impl IntoIterator<Item = &'a Report>,
) -> Vec<&'a Report> {
    let mut old: Vec<_> =
        old.map(|it| (it.kind, it.span().map(|span| edited.moved(span)))).collect();
    let is_new = |report: &&Report| {
        let known = old.iter().position(|&(kind, place)| {
            let meet = place.zip(report.span()).map(|(a, b)| a.contains(b) || b.contains(a));
            kind == report.kind && meet.unwrap_or(place == report.span())
        });
        known.map(|at| old.remove(at)).is_none()
    };
    new.into_iter().filter(is_new).collect()
}
