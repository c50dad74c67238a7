//! Moving within a pane, and between panes.

use ratatui::layout::Position;

use super::App;
use crate::term::Sources;
use crate::tui::keys::Action;
use crate::tui::panes::Pane;
use crate::tui::viewer::Row;

impl App {
    /// The sources that the Program pane shows.
    pub fn sources(&self) -> Option<&Sources> {
        let running = self.viewer.as_ref().map(|viewer| &viewer.run.machine.program);
        let loaded = self.workspace.loaded.as_ref().map(|loaded| &loaded.program);
        running.or(loaded).map(|program| &program.sources)
    }

    pub(super) fn turn_focus(&mut self, forward: bool) {
        let panes = self.shown_panes();
        let at = panes.iter().position(|&pane| pane == self.focus).unwrap_or(0);
        self.focus = panes[(at + if forward { 1 } else { panes.len() - 1 }) % panes.len()];
    }

    /// The panes that have something to show, in the order of `Tab`.
    pub fn shown_panes(&self) -> Vec<Pane> {
        if self.workspace.loaded.is_none() {
            return vec![Pane::Report];
        }
        let viewer = self.viewer.as_ref();
        let reports = self.panel.is_some() || self.workspace.broken.is_some();
        let printed = viewer
            .is_some_and(|viewer| !viewer.output().is_empty() || !viewer.error_output().is_empty());
        let panes = [
            (Pane::Derivation, true),
            (Pane::Report, reports),
            (Pane::Program, true),
            (Pane::Step, viewer.is_some()),
            (Pane::Answers, viewer.is_some_and(|viewer| !viewer.answers().is_empty())),
            (Pane::Output, printed),
        ];
        panes.into_iter().filter(|(_, shown)| *shown).map(|(pane, _)| pane).collect()
    }

    pub(super) fn navigate(&mut self, action: Action) {
        let area = self.areas.iter().find(|(pane, _)| *pane == self.focus);
        let page = area.map_or(1, |(_, area)| area.height.saturating_sub(3).max(1)) as isize;
        match (self.focus, action) {
            (Pane::Derivation, Action::Enter) => self.toggle(),
            (Pane::Derivation, Action::Up | Action::Down | Action::Left | Action::Right)
                if self.diagram =>
            {
                self.move_in_diagram(action);
            }
            (Pane::Derivation, Action::Left | Action::Right | Action::Home | Action::End) => {
                self.move_in_outline(action);
            }
            (Pane::Program, Action::Left | Action::Right) => {
                let Some(sources) = self.sources().cloned() else { return };
                self.panes.program.turn_file(&sources, action == Action::Right);
            }
            (Pane::Answers, Action::Enter) => self.go_to_answer(),
            (pane, Action::Up) => self.scroll(pane, -1),
            (pane, Action::Down) => self.scroll(pane, 1),
            (pane, Action::PageUp) => self.scroll(pane, -page),
            (pane, Action::PageDown) => self.scroll(pane, page),
            (pane, Action::Home) => self.scroll(pane, -isize::MAX),
            (pane, Action::End) => self.scroll(pane, isize::MAX),
            _ => {}
        }
    }

    /// Each pane brings its position back in range when it is drawn.
    pub(super) fn scroll(&mut self, pane: Pane, rows: isize) {
        let panes = &mut self.panes;
        match (pane, &mut self.viewer) {
            (Pane::Derivation, Some(viewer)) => {
                let walk = viewer.outline().walk(viewer.selected(), rows > 0);
                let row = walk.take(rows.unsigned_abs()).last();
                viewer.select(row.unwrap_or(viewer.selected()));
            }
            (Pane::Derivation, None) => {}
            (Pane::Program, _) => panes.program.move_cursor(rows),
            (Pane::Step, _) => panes.step = panes.step.saturating_add_signed(rows),
            (Pane::Report, _) => panes.report = panes.report.saturating_add_signed(rows),
            (Pane::Answers, _) => panes.answers = panes.answers.saturating_add_signed(-rows),
            (Pane::Output, _) => panes.output = panes.output.saturating_add_signed(-rows),
        }
    }

    fn toggle(&mut self) {
        if self.viewer.as_mut().is_some_and(|viewer| !viewer.close(false)) {
            self.open_row();
        }
    }

    fn open_row(&mut self) {
        if let Some(until) = self.viewer.as_mut().and_then(|viewer| viewer.open()) {
            self.travel(until);
        }
    }

    fn move_in_outline(&mut self, action: Action) {
        let Some(viewer) = &mut self.viewer else { return };
        if action == Action::Left && viewer.close(false) {
            return;
        }
        let (outline, row) = (viewer.outline(), viewer.selected());
        let target = match action {
            Action::Home => Some(outline.root()),
            Action::End => Some(outline.last()),
            Action::Left => outline.parent(row).map(Row::Step),
            _ => outline.first_child(row),
        };
        match target {
            Some(target) => viewer.select(target),
            None if action == Action::Right => self.open_row(),
            None => {}
        }
    }

    fn move_in_diagram(&mut self, action: Action) {
        let Some(viewer) = &mut self.viewer else { return };
        let (outline, row) = (viewer.outline(), viewer.selected());
        let target = match action {
            Action::Up => outline.parent(row).map(Row::Step),
            Action::Down => return self.move_in_outline(Action::Right),
            Action::Left => outline.previous_sibling(row),
            _ => outline.next_sibling(row),
        };
        viewer.select(target.unwrap_or(row));
    }

    fn go_to_answer(&mut self) {
        let Some(viewer) = &mut self.viewer else { return };
        if let Some(&answer) = viewer.answers().iter().rev().nth(self.panes.answers) {
            viewer.jump_to(answer);
        }
    }

    /// A click selects a row. On its mark, or a second time, it opens or folds it.
    pub(super) fn click(&mut self, pane: Pane, at: Position) {
        self.focus = pane;
        match (pane, &mut self.viewer) {
            (Pane::Derivation, Some(viewer)) => {
                let hit = match self.diagram {
                    true => self.panes.diagram.row_at(at).map(|row| (row, false)),
                    false => self.panes.outline.row_at(at),
                };
                let Some((row, on_mark)) = hit else { return };
                let again = viewer.selected() == row;
                viewer.select(row);
                if on_mark || again {
                    self.toggle();
                }
            }
            (Pane::Program, _) => self.panes.program.click(at),
            _ => {}
        }
    }
}
