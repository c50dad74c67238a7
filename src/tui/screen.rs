//! A frame: where the panes go, and what is drawn over them.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Color;

use super::app::App;
use super::panes::{self, Pane, bars};
use super::popups::Popup;

/// Below this size there is room for one pane only.
const MIN_SPLIT: (u16, u16) = (50, 10);
/// From this height, the Step pane stays beside a report.
const TALL: u16 = 34;
const MIN_HEIGHT_FOR_LONG_HEADER: u16 = 20;

pub fn draw(app: &mut App, frame: &mut Frame) {
    let all = frame.area();
    let prompts = matches!(app.popup, Some(Popup::Prompt(_)));
    let status_height = if all.height >= 20 || prompts { 2 } else { 1 };
    let heading = bars::header(app, all.width.into(), all.height >= MIN_HEIGHT_FOR_LONG_HEADER);
    let heights = [Length(heading.len() as u16), Fill(1), Length(status_height), Length(1)];
    let [header, body, status, bar] = Layout::vertical(heights).areas(all);
    let buffer = frame.buffer_mut();

    let shown = app.shown_panes();
    if !shown.contains(&app.focus) {
        app.focus = shown[0];
    }
    if !matches!(app.popup, Some(Popup::Gallery(_))) {
        app.areas = arrange(app, &shown, body);
        for (pane, area) in app.areas.clone() {
            panes::draw(app, pane, area, buffer);
        }
        app.look.put(heading, header, buffer);
        bars::status(app, status, buffer);
    }
    bars::commands(app, bar, buffer);
    let above_bar = Rect { height: all.height - bar.height, ..all };
    let cursor = app.popup.as_mut().and_then(|it| it.draw(app.look, above_bar, status, buffer));
    if !app.look.colour {
        buffer.content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
    }
    if let Some(cursor) = cursor {
        frame.set_cursor_position(cursor);
    }
}

fn arrange(app: &mut App, shown: &[Pane], body: Rect) -> Vec<(Pane, Rect)> {
    app.cramped = body.width < MIN_SPLIT.0 || body.height < MIN_SPLIT.1;
    if app.full_screen || app.cramped || shown.len() == 1 {
        return vec![(app.focus, body)];
    }
    let reports = shown.contains(&Pane::Report);
    let wanted = panes::report::lines(app, body.width.saturating_sub(2).into()).len() + 2;
    let report_height = if reports { wanted.min(usize::from(body.height) * 3 / 5) } else { 0 };
    let [top, report] = Layout::vertical([Fill(1), Length(report_height as u16)]).areas(body);
    let share = if app.diagram { 62 } else { 50 };
    let [left, right] = Layout::horizontal([Percentage(share), Fill(1)]).areas(top);

    // A report says what the Step pane would, so that gives way first, and then the logs.
    let room =
        |pane| shown.contains(&pane) && (!reports || body.height >= TALL || app.focus == pane);
    let step_height = if room(Pane::Step) { (top.height * 9 / 20).min(16) } else { 0 };
    let [program, step] = Layout::vertical([Fill(1), Length(step_height)]).areas(right);
    let log_height = |pane, lines: usize| match room(pane) {
        true if app.focus == pane => lines.min(usize::from(top.height) / 2 - 1) as u16 + 2,
        true => lines.min((usize::from(top.height) / 7).max(1)) as u16 + 2,
        false => 0,
    };
    let (answers, output) = app.viewer.as_ref().map_or((0, 0), |viewer| {
        let rows = panes::logs::output_rows(viewer, left.width.saturating_sub(2).into());
        (viewer.answers().len(), rows.take(top.height.into()).count())
    });
    let heights = [log_height(Pane::Answers, answers), log_height(Pane::Output, output)];
    let [derivation, answers, output] =
        Layout::vertical([Fill(1), Length(heights[0]), Length(heights[1])]).areas(left);
    let areas = [
        (Pane::Derivation, derivation),
        (Pane::Answers, answers),
        (Pane::Output, output),
        (Pane::Program, program),
        (Pane::Step, step),
        (Pane::Report, report),
    ];
    areas.into_iter().filter(|(_, area)| !area.is_empty()).collect()
}
