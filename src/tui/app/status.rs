//! What the screen says of how things stand: the status line, and the marks in the program.

use super::App;
use super::work::Work;
use crate::infer::signature_text;
use crate::tree::Tree;
use crate::tui::drawers::{Drawer, test_results};
use crate::tui::look::{PLAIN, TRUE, Text, WRONG, counted, grouped, joined, keyed, line, own};
use crate::tui::narration;
use crate::tui::panes::marks::{self, Mark};
use crate::tui::panes::report::prose;
use crate::tui::panes::{Pane, Topic};
use crate::tui::viewer::Line;

impl App {
    /// Whether a report on screen has more to say than how the search ended.
    pub(super) fn is_explained(&self) -> bool {
        self.panel.as_ref().is_some_and(|panel| panel.topic != Topic::Notes)
    }

    /// The most telling first.
    pub fn marks(&mut self) -> Vec<Mark> {
        let drawer = self.drawer.as_ref().filter(|_| self.focus == Pane::Drawer);
        let pointed = drawer.map(Drawer::marks).filter(|marks| !marks.is_empty());
        let of_errors = self.viewer.is_none() || self.focus == Pane::Report;
        let report = self.reports().filter(|_| self.panel.is_some() || of_errors);
        let of_report = report.and_then(|panel| panel.reports.first()).map(marks::of_report);
        let of_selection = || self.viewer.as_mut().map(marks::of_selection);
        pointed.or(of_report).or_else(of_selection).unwrap_or_default()
    }

    /// For the foot of the Program pane: its errors, tests and expected answers, or what is at its cursor.
    pub fn standing(&self) -> Text {
        let mut parts = Vec::new();
        if let Some(errors) = self
            .errors
            .as_ref()
            .filter(|_| self.band() != Some(Pane::Report) || self.panel.is_some())
        {
            parts.push(joined([
                line(counted(errors.reports.len(), "error"), WRONG),
                keyed(" ({i})"),
            ]));
        }
        for (testing, of_query) in self.comparisons() {
            parts.extend(match testing.ran {
                _ if !of_query => Some(joined([test_results::summary(testing), keyed(" ({T})")])),
                _ if testing.has_failed() => {
                    Some(joined([line("not as expected", WRONG), keyed(" ({X})")]))
                }
                _ if testing.obstacle().is_some() => {
                    Some(joined([line("cannot be compared", WRONG), keyed(" ({X})")]))
                }
                Some(Ok(())) => Some(line("as expected", TRUE)),
                _ => None,
            });
        }
        if self.counts && self.viewer.is_some() {
            parts = vec![keyed("matched/tried")];
        } else if self.focus == Pane::Program
            && let Some(signature) = self.signature_at_cursor()
        {
            parts = vec![line(signature, PLAIN)];
        }
        joined(
            parts
                .into_iter()
                .enumerate()
                .flat_map(|(at, part)| [own(if at == 0 { "" } else { " · " }, PLAIN), part]),
        )
    }

    /// The signature of the predicate at the Program pane's cursor.
    fn signature_at_cursor(&self) -> Option<String> {
        let program = &self.workspace.loaded.as_ref()?.program;
        signature_text(program, program.clause(self.clause_at_cursor()?.id).pred)
    }

    pub(super) fn why_lenient(&self) -> Option<Text> {
        let lead = line("Lenient mode, since strict would reject this program's style: ", PLAIN);
        Some(joined([lead, prose(&self.style.as_ref()?.message), keyed(". {t} changes the mode.")]))
    }

    /// A sentence or two, of which the last matters most.
    pub fn status(&mut self, width: usize) -> Vec<Text> {
        let (working, explained) = (self.is_working(), self.is_explained());
        let style = self.why_lenient();
        match (&mut self.viewer, &self.work, &self.notice) {
            (Some(viewer), Some(Work::Travel { .. }), _) if working => {
                let depth = grouped(viewer.run.tree().node(viewer.now()).depth());
                vec![keyed(&format!(
                    "Running, at depth {depth}… {{Esc}} interrupts, and {{w}} looks for a loop."
                ))]
            }
            (_, Some(Work::Seek(seek)), _) if working => {
                vec![keyed(&format!(
                    "Searching, {} to go… {{Esc}} interrupts.",
                    counted(seek.left, "step")
                ))]
            }
            (_, _, Some(notice)) => vec![notice.clone()],
            _ if self.inquiry.is_some() && explained => vec![keyed("Trying fixes…")],
            _ if self.inquiry.is_some() => {
                vec![keyed("Looking for a loop or a repeated answer… {Esc} interrupts.")]
            }
            _ if self.focus == Pane::Drawer && matches!(self.drawer, Some(Drawer::Hunt(_))) => {
                vec![keyed(
                    "Judge by what the predicate is meant to do. {t} trusts it from here on; {b} says that this call should never have been made.",
                )]
            }
            _ if self.focus == Pane::Drawer && matches!(self.drawer, Some(Drawer::Origin(_))) => {
                vec![keyed(
                    "Pick a term with ↑↓ and a part of it with ←→. {Enter} goes to the step that it came from, and then on from there.",
                )]
            }
            (Some(viewer), ..) if viewer.waits_for_input() && self.talking => {
                vec![keyed("The program is waiting for input. {c} takes you back to its prompt.")]
            }
            (Some(viewer), ..) => {
                let mut last = std::iter::once(viewer.now()).chain(viewer.closing_answer());
                let at_end = last.any(|id| match viewer.line() {
                    Some(line) => line == Line::Answer(id) || line == viewer.current_line(),
                    None => viewer.outline().row_of(id) == viewer.selected(),
                });
                let [said, hint] = narration::selection(viewer);
                let style = style.filter(|_| viewer.now() == Tree::ROOT);
                match narration::ending(viewer).filter(|_| at_end && !explained) {
                    Some(ending) if said.width() + hint.width() > width => vec![said, ending],
                    _ if style.is_some() => Vec::from_iter(style),
                    ending => std::iter::once(joined([said, hint])).chain(ending).collect(),
                }
            }
            (None, ..) if self.errors.is_some() => {
                vec![keyed(
                    "Mend the file and save it, and it loads by itself. {o} opens your editor.",
                )]
            }
            (None, ..) => Vec::from_iter(style),
        }
    }
}
