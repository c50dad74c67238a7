//! The diagnosis of a query with no answer, the remarks on one that has some, and the notes on a run.

use std::time::Duration;

use super::App;
use super::work::{Then, Work};
use crate::analysis::diagnose;
use crate::analysis::fix::Trials;
use crate::analysis::run::RunSpec;
use crate::analysis::solve::{elaborated, remarks, try_fixes, withdraw_type_advice};
use crate::engine::Stop;
use crate::report::{Label, Report, ReportKind};
use crate::tui::panes::{Panel, Topic};
use crate::tui::viewer::Until;
use crate::workspace::Job;

/// How many answers are looked through for two that are the same.
const MAX_ANSWERS_COMPARED: usize = 1000;

/// Lists the goals of a slice, and says what it means that the Program pane strikes the others.
fn with_slice_note(mut report: Report) -> Report {
    let Some(slice) = report.slice.clone().filter(|slice| slice.is_shown) else { return report };
    report.notes.insert(0, slice.claim);
    if report.kind == ReportKind::ConflictingGoals {
        let others = slice.kept.into_iter().filter(|&span| Some(span) != report.span());
        let others: Vec<_> = others.map(|span| Label { span, text: String::new() }).collect();
        report.secondary.extend(others);
    }
    report
}

impl App {
    /// Goes to the diagnosis, running the query first if that is still to do.
    pub(super) fn why(&mut self) {
        let Some(viewer) = &self.viewer else { return };
        match viewer.run.end().is_some() || self.interrupted || !viewer.run.answers().is_empty() {
            true => self.explain(),
            false => self.begin(Work::travel(Until::Answers(1), Then::Diagnose)),
        }
    }

    /// The query as it can be put again to an edited program. A test's cannot.
    fn spec(&self) -> Option<RunSpec> {
        let run = &self.viewer.as_ref().filter(|_| self.is_at_query())?.run;
        let (input, earlier) = (run.machine.io.input.clone(), self.top_level.queries.clone());
        Some(RunSpec { input, earlier, ..RunSpec::new(&run.query.text, self.settings) })
    }

    pub(super) fn explain(&mut self) {
        let asked = self.spec().zip(self.workspace.loaded.clone());
        let Some(viewer) = &mut self.viewer else { return };
        let end = viewer.run.end().cloned().or(self.interrupted.then_some(Stop::Paused));
        let troubled = |end: &Stop| !matches!(end, Stop::Exhausted | Stop::Halted(_));
        let Some(end) = end.filter(|end| viewer.run.answers().is_empty() || troubled(end)) else {
            self.inquiry = asked.map(|(spec, loaded)| {
                Job::start(move |news, budget| {
                    _ = news.send(remarks(
                        &Trials { loaded: &loaded, budget },
                        &spec,
                        MAX_ANSWERS_COMPARED,
                    ));
                })
            });
            if self.inquiry.is_none() {
                self.find_no_fault();
            }
            return;
        };
        self.busy.with("Looking for the cause");
        viewer.go_to(viewer.newest_live());
        let diagnosis = diagnose(&mut viewer.run, &end);
        let mut diagnosis = elaborated(&mut viewer.run, diagnosis, &self.busy.budget());
        diagnosis.report = with_slice_note(diagnosis.report);
        if self.busy.is_stopped() {
            self.cut_short = true;
            return;
        }
        viewer.jump_to(diagnosis.node);
        let mut notes = viewer.remarks();
        self.told.extend(notes.iter().cloned());
        notes.retain(|note| !diagnosis.has_said(note));
        let reports = std::iter::once(diagnosis.report.clone()).chain(notes).collect();
        self.open_panel(Panel::new(Topic::Why, reports));
        let asked = asked.filter(|_| !diagnosis.report.proposals.is_empty());
        self.inquiry = asked.map(|(spec, loaded)| {
            Job::start(move |news, budget| {
                let trials = Trials { loaded: &loaded, budget };
                try_fixes(&trials, &spec, &mut diagnosis.report);
                withdraw_type_advice(&trials, &spec, &mut [&mut diagnosis.report]);
                _ = news.send(vec![diagnosis]);
            })
        });
    }

    fn find_no_fault(&mut self) {
        let wrong = self.viewer.as_ref().is_some_and(|viewer| viewer.tally().wrong_steps > 0);
        let visit = if wrong { " {]} and {[} visit its wrong steps." } else { "" };
        self.say(&format!(
            "The query has an answer. If it is not the right one, {{H}} hunts down the bug, and {{x}} says what you expected.{visit}"
        ));
    }

    /// Shows what the inquiry has found, and says whether it has ended.
    pub(super) fn poll_inquiry(&mut self) -> bool {
        let Some(job) = &mut self.inquiry else { return false };
        let Some(found) = job.hear(Duration::ZERO).or_else(|| job.is_over().then(Vec::new)) else {
            return false;
        };
        self.inquiry = None;
        match (&mut self.panel, found.first(), &mut self.viewer) {
            (Some(panel), Some(mended), _) if panel.topic == Topic::Why => {
                panel.reports[0] = mended.report.clone();
            }
            (None, Some(first), Some(viewer)) => {
                // The remark is on the whole search, of which the tree may hold only the beginning.
                if first.node <= viewer.now() && viewer.run.tree().node(first.node).is_live() {
                    viewer.jump_to(first.node);
                }
                self.open_panel(Panel::new(
                    Topic::Why,
                    found.into_iter().map(|it| it.report).map(with_slice_note).collect(),
                ));
            }
            (None, ..) => self.find_no_fault(),
            _ => {}
        }
        true
    }

    pub(super) fn show_notes(&mut self) {
        let mut notes: Vec<Report> = Vec::new();
        if let Some(viewer) = &mut self.viewer {
            notes.extend(viewer.inspection().note.clone());
            notes.extend(viewer.remarks());
            notes.extend(viewer.run.machine.io.notes.iter().cloned());
        }
        let lenient = "strict mode would call that wrong, so the program opened in lenient mode";
        notes.extend(self.style.clone().map(|report| report.note(lenient)));
        notes.extend(self.workspace.loaded.iter().flat_map(|loaded| loaded.reports.clone()));
        self.inquiry = None;
        match notes.is_empty() {
            true => self.say("There are no notes on this run."),
            false => self.open_panel(Panel::new(Topic::Notes, notes)),
        }
    }
}
