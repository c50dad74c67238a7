//! A frame: each pane is handed its part of the app, and the open window is drawn over them.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::style::Color;

use super::app::App;
use super::layout::{self, PaneSetup};
use super::panes::answers::Answers;
use super::panes::bars::{self, Heading};
use super::panes::marks::Mark;
use super::panes::program::Listing;
use super::panes::{Pane, Slot, caption, output, step};
use super::popups::{Popup, Prompt, Question};
use super::viewer::Viewer;

/// From this height, the header and the status may take two lines each.
const ROOMY: u16 = 20;

/// Fills the buffer, and gives the place of the cursor if it shows.
pub fn draw(app: &mut App, buffer: &mut Buffer) -> Option<Position> {
    let (all, look) = (buffer.area, app.look);
    app.prepare(all.width.saturating_sub(2).into());
    let marks = app.marks();
    let heading = Heading {
        name: app.workspace.name(),
        mode: app.viewer.as_ref().map_or(app.settings, |it| it.run.machine.settings).mode,
        errors: app.error_count(),
        viewer: app.viewer.as_ref(),
        marks: &marks,
    };
    let heading = bars::header(heading, look, all.width.into(), all.height >= ROOMY);
    let prompts = matches!(app.popup, Some(Popup::Prompt(_)));
    let status_height = if all.height >= ROOMY || prompts { 2 } else { 1 };
    let heights = [Length(heading.len() as u16), Fill(1), Length(status_height), Length(1)];
    let [header, body, status, bar] = Layout::vertical(heights).areas(all);

    if !matches!(app.popup, Some(Popup::Gallery(_))) {
        let body = match app.teaching.caption() {
            Some((heading, text)) => caption::draw(heading, text, look, body, buffer),
            None => body,
        };
        app.areas = arrange(app, body);
        for (pane, area) in app.areas.clone() {
            draw_pane(app, pane, &marks, Slot { look, area, focused: app.focus == pane }, buffer);
        }
        look.put(heading, header, buffer);
        bars::status(&app.status(all.width.into()), look, status, buffer);
    }
    bars::commands(app.hints(), look, bar, buffer);
    let above_bar = Rect { height: all.height - bar.height, ..all };
    let cursor = app.popup.as_mut().and_then(|popup| popup.draw(look, above_bar, status, buffer));
    if !look.colour {
        buffer.content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
    }
    cursor
}

fn arrange(app: &mut App, body: Rect) -> Vec<(Pane, Rect)> {
    let shown = app.shown_panes();
    let asks = matches!(app.popup, Some(Popup::Prompt(Prompt { question: Question::Input, .. })));
    let listening = asks && shown.contains(&Pane::Output);
    app.cramped = layout::is_cramped(body);
    if app.full_screen || app.cramped {
        return vec![(if listening { Pane::Output } else { app.focus }, body)];
    }
    let setup = PaneSetup {
        shown: &shown,
        focus: app.focus,
        band: app.band(),
        modest_band: app.band() == Some(Pane::Report) && app.panel.is_none(),
        listening,
        calls: app.viewer.as_ref().is_some_and(|viewer| viewer.line().is_some()),
        diagram: app.diagram,
    };
    layout::arrange(&setup, body, |pane, width, height| rows(app, pane, width, height))
}

/// The rows that a pane needs, and those that it could fill.
fn rows(app: &mut App, pane: Pane, width: usize, height: usize) -> (usize, usize) {
    let look = app.look;
    let all = match (pane, &mut app.viewer) {
        (Pane::Answers, Some(viewer)) => {
            return Answers { viewer, top_level: &app.top_level, look }.rows(width, height);
        }
        (Pane::Output, _) => output::last_rows(app.transcript(), width, height).len(),
        (Pane::Files, Some(viewer)) => {
            output::file_rows(&viewer.written_files(), width, height).len()
        }
        (Pane::Drawer, _) => app.drawer.as_ref().map_or(0, |drawer| drawer.rows(look, width)),
        _ => app
            .reports()
            .zip(app.sources())
            .map_or(0, |(it, sources)| it.lines(sources, look, width).len()),
    };
    (1, all)
}

fn draw_pane(app: &mut App, pane: Pane, marks: &[Mark], slot: Slot, buffer: &mut Buffer) {
    let mut panes = std::mem::take(&mut app.panes);
    match (pane, &mut app.viewer) {
        (Pane::Derivation, viewer) => panes.draw_tree(viewer.as_mut(), app.diagram, slot, buffer),
        (Pane::Program, viewer) => {
            let blamed = viewer.as_mut().map(|viewer| viewer.blamed().to_vec()).unwrap_or_default();
            let viewer = app.viewer.as_ref();
            if let Some(sources) = app.sources() {
                let listing = Listing {
                    look: slot.look,
                    width: 0,
                    sources,
                    workspace: &app.workspace,
                    breakpoints: &app.breakpoints,
                    marks,
                    blamed: &blamed,
                    blame_is_final: !blamed.is_empty() && viewer.is_some_and(Viewer::is_complete),
                    counts: viewer.and_then(Viewer::counts).map(|(counts, _)| counts),
                    cursor: None,
                    sought: None,
                };
                panes.program.draw(listing, slot, buffer);
            }
        }
        (Pane::Report, _) => {
            if let Some((reports, sources)) = app.reports().zip(app.sources()) {
                reports.draw(sources, &mut panes.report, slot, buffer);
            }
        }
        (Pane::Drawer, _) => app.drawer.iter_mut().for_each(|drawer| drawer.draw(slot, buffer)),
        (Pane::Output, _) => output::draw(app.transcript(), &mut panes.output, slot, buffer),
        (Pane::Step, Some(viewer)) => step::draw(viewer, &mut panes.step, slot, buffer),
        (Pane::Answers, Some(viewer)) => {
            let answers = Answers { viewer, top_level: &app.top_level, look: slot.look };
            answers.draw(&mut panes.answers, slot, buffer);
        }
        (Pane::Files, Some(viewer)) => {
            output::draw_files(&viewer.written_files(), &mut panes.files, slot, buffer);
        }
        (_, None) => {}
    }
    app.panes = panes;
    if pane == Pane::Program {
        slot.footnote(app.standing(), buffer);
    }
}
