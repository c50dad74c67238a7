//! What follows from a choice in a menu, or from the answer to a prompt.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::App;
use crate::analysis::finding_tree;
use crate::export::{self, Format, SaveError};
use crate::report::Severity;
use crate::tui::look::{PLAIN, counted, line};
use crate::tui::panes::{Panel, Topic};
use crate::tui::popups::{Choice, Menu, Popup, Question};
use crate::tui::viewer::{Target, Until, Viewer};
use crate::types::Mode;

/// Most checks end within this, so it is not worth saying that one is under way.
const CHECK_AWAITED: Duration = Duration::from_millis(5);

/// A path as a shell would take it, as far as `~/` goes.
fn typed_path(text: &str) -> PathBuf {
    let below_home = text.strip_prefix("~/").zip(std::env::home_dir());
    below_home.map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

/// A menu that stays open, with the box of its selected item ticked or cleared.
fn ticked(mut popup: Option<Popup>, ticked: bool) -> Option<Popup> {
    if let Some(Popup::Menu(menu)) = &mut popup {
        menu.tick(ticked);
    }
    popup
}

impl App {
    pub(super) fn choose(&mut self, choice: Choice) {
        let popup = self.popup.take();
        match choice {
            Choice::Nothing => {}
            Choice::Example(example, query) => self.open(vec![example.input()], query),
            Choice::Ask(question, text) => self.ask(question, text),
            Choice::Breakpoint(breakpoint) => {
                let set = self.toggle_breakpoint(breakpoint);
                self.popup = ticked(popup, set);
            }
            Choice::Slides(option) => {
                *option(&mut self.slides) ^= true;
                self.popup = ticked(popup, *option(&mut self.slides));
            }
            Choice::Query(text) => _ = self.pose_next(&text),
            Choice::Act(action) => self.command(action),
            Choice::Hunt(symptom) => self.choose_symptom(symptom),
            Choice::ResumeHunt => self.resume_hunt(),
            Choice::Apply(fix) => self.apply(&fix),
            Choice::Overwrite(path, format) => self.export(&path, format, true),
            Choice::Finding(index) => self.show_finding(index),
            Choice::EndInput => {
                self.viewer.iter_mut().for_each(|it| it.run.machine.io.input_ended = true);
            }
            Choice::Answer(Question::Input, text) => {
                // A term without its dot would leave `read/1` waiting, with nothing to show why.
                let dot =
                    if text.trim_end().ends_with('.') || text.trim().is_empty() { "" } else { "." };
                let Some(viewer) = &mut self.viewer else { return };
                let dot = if viewer.reads_a_term() { dot } else { "" };
                viewer.run.machine.io.input.push_str(&format!("{text}{dot}\n"));
            }
            Choice::Answer(_, text) if text.trim().is_empty() => {}
            Choice::Answer(Question::Query, text) => {
                if self.pose_next(&text) {
                    self.travel(Until::Answers(1));
                }
            }
            Choice::Answer(Question::Expected, text) => self.expect(&text),
            Choice::Answer(Question::Search, text) => {
                self.searched = Some(text.clone());
                self.viewer.iter_mut().for_each(Viewer::forget_hits);
                self.seek(Target::Text(text), true);
            }
            Choice::Answer(Question::Path(format), text) => {
                self.export(&typed_path(text.trim()), format, false);
            }
        }
    }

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
    fn show_finding(&mut self, index: usize) {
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

    fn export(&mut self, path: &Path, format: Format, overwrite: bool) {
        let Some(viewer) = &mut self.viewer else { return };
        self.busy.with("Exporting");
        let (mut figure, mut bytes) = (viewer.whole_figure(), Vec::new());
        figure.for_slides(&viewer.run, self.slides);
        let style = export::Style { ascii: self.look.ascii, colour: false };
        if let Err(error) = export::write(&figure, format, style, &mut bytes) {
            return self.complain(format!("Not exported: {error}."));
        }
        match export::save(path, &bytes, overwrite) {
            Ok(()) => {
                let nodes = counted(figure.nodes.len(), "node");
                let caveat = export::notice(&figure, format).unwrap_or_default();
                self.notice =
                    Some(line(format!("Wrote {nodes} to {}. {caveat}", path.display()), PLAIN));
            }
            Err(SaveError::AlreadyExists(path)) => {
                self.popup = Some(Popup::Menu(Menu::of_overwriting(path, format)));
            }
            Err(error) => self.complain(format!("Not exported: {error}.")),
        }
    }
}
