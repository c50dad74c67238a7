//! Moving within a pane, and between panes.

use ratatui::layout::Position;

use super::App;
use crate::tui::drawers::Drawer;
use crate::tui::keys::Action;
use crate::tui::panes::Pane;
use crate::tui::viewer::{Line, Row};

impl App {
    pub(super) fn turn_focus(&mut self, forward: bool) {
        let panes = self.shown_panes();
        let at = panes.iter().position(|&pane| pane == self.focus).unwrap_or(0);
        self.focus = panes[(at + if forward { 1 } else { panes.len() - 1 }) % panes.len()];
    }

    pub(super) fn navigate(&mut self, action: Action) {
        let area = self.areas.iter().find(|(pane, _)| *pane == self.focus);
        let page = area.map_or(1, |(_, area)| area.height.saturating_sub(3).max(1)) as isize;
        let line = self.viewer.as_ref().and_then(|viewer| viewer.line());
        self.talking &= self.focus != Pane::Derivation;
        match (self.focus, action) {
            (Pane::Derivation, Action::Enter) => self.toggle(),
            (Pane::Derivation, Action::Left | Action::Right | Action::Home | Action::End)
                if line.is_some() =>
            {
                self.move_in_calls(action);
            }
            (Pane::Drawer, Action::Enter) => self.enter_in_drawer(),
            (Pane::Drawer, Action::Left | Action::Right) => {
                self.move_across_drawer(action == Action::Right)
            }
            (Pane::Derivation, Action::Up | Action::Down | Action::Left | Action::Right)
                if self.diagram && line.is_none() =>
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
            (Pane::Program, Action::Enter) => self.go_to_definition(),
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

    /// `Home` and `End`, after which the heap may have millions of levels to move. If that is
    /// interrupted, the selection stays where it was.
    pub(super) fn leap(&mut self, action: Action) {
        let from = self.viewer.as_ref().map(|viewer| viewer.selected().node());
        self.navigate(action);
        let Some((viewer, from)) = self.viewer.as_mut().zip(from) else { return };
        self.busy.with("Going there");
        let node = viewer.selected().node();
        while !viewer.is_inspected() && !viewer.run.approach(node) {
            if self.busy.is_stopped() {
                viewer.jump_to(from);
                self.cut_short = true;
                return;
            }
        }
    }

    /// Each pane brings its position back in range when it is drawn.
    pub(super) fn scroll(&mut self, pane: Pane, rows: isize) {
        let panes = &mut self.panes;
        match (pane, &mut self.viewer) {
            (Pane::Derivation, Some(viewer)) if viewer.line().is_some() => {
                viewer.move_in_calls(rows)
            }
            (Pane::Derivation, Some(viewer)) => {
                let walk = viewer.outline().walk(viewer.selected(), rows > 0);
                let row = walk.take(rows.unsigned_abs()).last();
                viewer.select(row.unwrap_or(viewer.selected()));
            }
            (Pane::Derivation, None) => {}
            (Pane::Program, _) => panes.program.move_cursor(rows),
            (Pane::Step, _) => panes.step = panes.step.saturating_add_signed(rows),
            (Pane::Report, _) => panes.report = panes.report.saturating_add_signed(rows),
            (Pane::Drawer, _) => self.scroll_drawer(rows),
            (Pane::Files, _) => panes.files = panes.files.saturating_add_signed(rows),
            (Pane::Answers, viewer) => {
                panes.answers = panes.answers.saturating_add_signed(-rows);
                self.focus = Pane::Answers;
                if viewer.as_ref().is_some_and(|viewer| viewer.line().is_some()) {
                    self.go_to_answer();
                }
            }
            (Pane::Output, _) => panes.output = panes.output.saturating_add_signed(-rows),
        }
    }

    fn toggle(&mut self) {
        let Some(viewer) = &mut self.viewer else { return };
        match viewer.line() {
            Some(Line::Answer(end) | Line::Result(_, end))
                if viewer.call_folds().proof.is_none() =>
            {
                viewer.show_proof(Some(end));
            }
            Some(Line::Answer(_)) => viewer.show_proof(None),
            Some(_) => _ = viewer.fold_call(false) || viewer.fold_call(true),
            None if !viewer.close(false) => self.open_row(),
            None => {}
        }
    }

    fn move_in_calls(&mut self, action: Action) {
        let Some(viewer) = &mut self.viewer else { return };
        match action {
            Action::Left if !viewer.fold_call(false) => viewer.go_to_caller_line(),
            Action::Right if !viewer.fold_call(true) => {
                let first = viewer.line().and_then(|line| viewer.call_rows().first_child(line));
                first.into_iter().for_each(|first| viewer.select_line(first));
            }
            Action::Home | Action::End => viewer.go_to_end_of_calls(action == Action::End),
            _ => {}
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
            if viewer.line().is_some() {
                viewer.show_proof(Some(answer));
            }
        }
    }

    /// A click selects a row. On its mark, or a second time, it opens or folds it.
    pub(super) fn click(&mut self, pane: Pane, at: Position) {
        self.focus = pane;
        match (pane, &mut self.viewer) {
            (Pane::Derivation, Some(viewer)) if viewer.line().is_some() => {
                let Some((line, on_mark)) = self.panes.calls.line_at(at) else { return };
                let again = viewer.line() == Some(line);
                viewer.select_line(line);
                if on_mark || again {
                    self.toggle();
                }
            }
            (Pane::Drawer, _) => {
                if let Some(Drawer::List(list)) = &mut self.drawer
                    && list.click(at)
                {
                    self.enter_in_drawer();
                }
            }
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
