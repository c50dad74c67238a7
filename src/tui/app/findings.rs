//! Listing what `check` found, and showing one finding with its tree.

use std::time::Duration;

use super::App;
use crate::analysis::finding_tree;
use crate::report::Severity;
use crate::tui::look::counted;
use crate::tui::panes::{Panel, Topic};
use crate::tui::popups::{Menu, Popup};
use crate::tui::viewer::Viewer;
use crate::types::Mode;

/// Most checks end within this, so it is not worth saying that one is under way.
const CHECK_AWAITED: Duration = Duration::from_millis(5);

impl App {
    pub(super) fn list_findings(&mut self) {
        if self.workspace.poll_check(self.settings, CHECK_AWAITED) {
            self.mend_errors();
        }
        let findings = &self.workspace.findings;
        match &findings.found {
            None if findings.is_pending() => {
                self.awaits_findings = true;
                self.say("Checking the program…");
            }
            None => self.say("The check did not finish. {r} loads the program and tries again."),
            Some(_) if findings.all().is_empty() && self.settings.mode == Mode::Off => {
                self.say("Types are off, so check looks for no type errors. {t} turns them on.");
            }
            Some(found) if findings.all().is_empty() => {
                let undecided = match found.checked.undecided.len() {
                    0 => String::new(),
                    count => format!(" It leaves {} undecided.", counted(count, "clause")),
                };
                self.say(&format!("Check finds no type error and no warning.{undecided}"));
            }
            Some(found) => self.popup = Some(Popup::Menu(Menu::of_findings(found))),
        }
    }

    /// Shows a finding's report, and the tree behind it if it has one.
    pub(super) fn show_finding(&mut self, index: usize) {
        let Some(found) = &self.workspace.findings.found else { return };
        let Some(finding) = found.checked.findings.get(index) else { return };
        let report = finding.report.clone();
        let typed = Some(finding).filter(|_| report.severity == Severity::Error);
        let tree = typed.and_then(|finding| finding_tree(&found.loaded, self.settings, finding));
        if let Some((run, node)) = tree {
            let mut viewer = Viewer::new(run);
            viewer.reveal(node);
            self.swap_in(viewer);
        }
        self.open_panel(Panel::new(Topic::Check, vec![report]));
    }
}
