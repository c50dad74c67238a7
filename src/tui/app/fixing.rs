//! Applying a fix that was tried, and undoing that.

use super::App;
use crate::analysis::fix::save::{Saved, save};
use crate::load::Input;
use crate::report::{Fix, edited_texts};
use crate::tui::drawers::{Aim, Kind};
use crate::tui::look::{STRONG, joined, keyed, line};
use crate::tui::popups::{FixOffer, Popup};

/// What it takes to undo a fix.
pub(super) enum Applied {
    OnDisk(Saved),
    /// The program as it was, since it is no file.
    InMemory(Vec<Input>),
}

impl App {
    /// The fixes of what is on screen: the open report, a suspect, or else any that is known.
    pub(super) fn fixes(&self) -> Vec<Fix> {
        if let Some(panel) =
            self.panel.as_ref().filter(|it| it.reports.iter().any(|it| !it.fixes.is_empty()))
        {
            return panel.reports.iter().flat_map(|report| report.fixes.clone()).collect();
        }
        let suspects = self.failing().and_then(|(testing, _)| testing.suspects.as_ref());
        let ranked = suspects.map_or(&[][..], |suspects| &suspects.ranked);
        let listed = self.drawer.as_ref().and_then(|drawer| drawer.list(Kind::Suspects));
        if let Some(Aim::Suspect(at)) = listed.map(|list| list.aim()) {
            return ranked.get(at).map(|suspect| suspect.fixes.clone()).unwrap_or_default();
        }
        let of_errors =
            self.errors.iter().flat_map(|errors| &errors.reports).flat_map(|it| &it.fixes);
        of_errors.chain(ranked.iter().flat_map(|suspect| &suspect.fixes)).cloned().collect()
    }

    /// Gives the errors of loading the fixes that the check has tried for them.
    pub(super) fn mend_errors(&mut self) {
        for error in self.errors.iter_mut().flat_map(|errors| &mut errors.reports) {
            let mut found = self.workspace.findings.all().iter().map(|finding| &finding.report);
            if let Some(same) = found.find(|it| it.span() == error.span() && it.kind == error.kind)
            {
                error.clone_from(same);
            }
        }
    }

    pub(super) fn offer_fix(&mut self) {
        let sources = self.workspace.loaded.as_ref().map(|loaded| loaded.program.sources.clone());
        match sources.and_then(|it| FixOffer::new(self.fixes(), it, self.workspace.is_built_in())) {
            Some(offer) => self.popup = Some(Popup::Fix(offer)),
            None if self.has_jobs() => self.say("Fixes are still being tried."),
            None => self.say(
                "There is no fix here. {w} tries some for a failure, {x} for a wrong answer, and {C} for a warning.",
            ),
        }
    }

    pub(super) fn apply(&mut self, fix: &Fix) {
        let Some(loaded) = self.workspace.loaded.clone() else { return };
        let applied = if self.workspace.is_built_in() {
            let (before, sources) = (self.workspace.inputs.clone(), &loaded.program.sources);
            for (file, edited) in edited_texts(sources, &fix.edits).into_iter().flatten() {
                for input in &mut self.workspace.inputs {
                    match input {
                        Input::Text { name, text } if *name == sources.file(file).name => {
                            text.clone_from(&edited)
                        }
                        _ => {}
                    }
                }
            }
            Applied::InMemory(before)
        } else {
            match save(&loaded, fix) {
                Ok(saved) => Applied::OnDisk(saved),
                Err(error) => return self.complain(format!("Not applied: {error}.")),
            }
        };
        self.applied.push(applied);
        self.reload_saying(joined([line("Fixed.", STRONG), keyed(" {U} undoes that.")]));
    }

    pub(super) fn undo_fix(&mut self) {
        match self.applied.pop() {
            None => return self.say("No fix has been applied."),
            Some(Applied::InMemory(inputs)) => self.workspace.inputs = inputs,
            Some(Applied::OnDisk(saved)) => {
                if let Err(error) = saved.undo() {
                    self.applied.push(Applied::OnDisk(saved));
                    return self.complain(format!("Not undone: {error}."));
                }
            }
        }
        self.reload_saying(line("The fix is undone.", STRONG));
    }
}
