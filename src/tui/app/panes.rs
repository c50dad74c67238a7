//! Which panes show, and what the app hands them.

use super::App;
use crate::engine::io::Channel;
use crate::program::Program;
use crate::term::Sources;
use crate::tui::panes::{Pane, Panel};

impl App {
    /// The program that the Program pane shows.
    pub(super) fn program(&self) -> Option<&Program> {
        let running = self.viewer.as_ref().map(|viewer| &viewer.run.machine.program);
        let loaded = self.workspace.loaded.as_ref().map(|loaded| &loaded.program);
        running.or(loaded)
    }

    pub fn sources(&self) -> Option<&Sources> {
        self.program().map(|program| &program.sources)
    }

    pub fn error_count(&self) -> usize {
        self.errors.as_ref().map_or(0, |errors| errors.reports.len())
    }

    /// The reports that the Report pane shows.
    pub fn reports(&self) -> Option<&Panel> {
        self.panel.as_ref().or(self.errors.as_ref())
    }

    /// All that the queries so far have printed and been told, the last first.
    pub fn transcript(&self) -> impl Iterator<Item = (Channel, &str)> {
        let earlier = self.top_level.output.iter().map(|(channel, text)| (*channel, text.as_str()));
        let now = self.viewer.iter().flat_map(|viewer| viewer.transcript().rev());
        now.chain(earlier.rev()).filter(|(_, text)| !text.is_empty())
    }

    /// The pane that runs across the bottom.
    pub fn band(&self) -> Option<Pane> {
        let talks = self.talking && self.transcript().next().is_some();
        let waits = self.viewer.as_ref().is_some_and(|viewer| viewer.waits_for_input());
        match (&self.panel, &self.drawer) {
            (Some(_), _) => Some(Pane::Report),
            _ if self.focus == Pane::Report && self.errors.is_some() => Some(Pane::Report),
            (_, drawer) if talks && (waits || drawer.is_none()) => Some(Pane::Output),
            (_, Some(_)) => Some(Pane::Drawer),
            _ => self.errors.as_ref().map(|_| Pane::Report),
        }
    }

    /// The panes that have something to show, in the order of `Tab`.
    pub fn shown_panes(&self) -> Vec<Pane> {
        let (viewer, band) = (self.viewer.as_ref(), self.band());
        let earlier = !self.top_level.earlier.is_empty();
        let panes = [
            (Pane::Derivation, true),
            (Pane::Report, band == Some(Pane::Report)),
            (Pane::Drawer, band == Some(Pane::Drawer)),
            (Pane::Program, true),
            (Pane::Step, viewer.is_some()),
            (Pane::Answers, viewer.is_some_and(|viewer| earlier || !viewer.answers().is_empty())),
            (Pane::Output, viewer.is_some() && self.transcript().next().is_some()),
            (Pane::Files, viewer.is_some_and(|viewer| !viewer.written_files().is_empty())),
        ];
        panes.into_iter().filter(|(_, shown)| *shown).map(|(pane, _)| pane).collect()
    }
}
