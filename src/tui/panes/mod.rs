//! The panes, each in a file of its own, and what they remember between frames.

pub mod bars;
mod diagram;
mod listing;
pub mod logs;
mod marks;
mod outline;
mod program;
pub mod report;
mod step;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub use self::listing::highlighted;
pub use self::report::{Panel, Topic};
use super::app::App;
use super::look::{ACCENT, STRONG, Text, joined, keyed, line};
use super::viewer::{Filter, Row, Viewer};
use crate::tree::Tree;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Pane {
    Derivation,
    Program,
    Step,
    Answers,
    Output,
    /// A diagnosis, notes, a finding, or the errors of a file that does not load.
    Report,
}

#[derive(Default)]
pub struct Panes {
    pub outline: outline::Window,
    pub diagram: diagram::Window,
    pub program: program::Window,
    /// Lines scrolled from the top.
    pub step: usize,
    pub report: usize,
    /// Lines scrolled back from the end.
    pub answers: usize,
    pub output: usize,
    /// The selection that the Program and Step panes were last drawn for.
    followed: Option<Row>,
}

pub fn draw(app: &mut App, pane: Pane, area: Rect, buffer: &mut Buffer) {
    let selected = app.viewer.as_ref().map(Viewer::selected);
    if std::mem::replace(&mut app.panes.followed, selected) != selected {
        app.panes.step = 0;
        app.panes.program.follow();
    }
    let (look, focused, panes) = (app.look, app.focus == pane, &mut app.panes);
    match (pane, &mut app.viewer) {
        (Pane::Program, _) => program::draw(app, area, buffer),
        (Pane::Report, _) => report::draw(app, area, buffer),
        (Pane::Derivation, Some(viewer)) => {
            let inner = look.frame(derivation_title(viewer), focused, area, buffer);
            match app.diagram {
                true => panes.diagram.draw(viewer, look, inner, buffer),
                false => panes.outline.draw(viewer, look, inner, buffer),
            }
        }
        (Pane::Step, Some(viewer)) => {
            step::draw(viewer, look, focused, &mut panes.step, area, buffer)
        }
        (Pane::Answers, Some(viewer)) => {
            logs::answers(viewer, look, focused, &mut panes.answers, area, buffer);
        }
        (Pane::Output, Some(viewer)) => {
            logs::output(viewer, look, focused, &mut panes.output, area, buffer);
        }
        (_, None) => {
            let inner = look.frame(line("Derivation", STRONG), focused, area, buffer);
            let advice = ["", " There is no query yet.", "", " {:}  type one", " {Q}  pick one"];
            look.put(advice.map(keyed), inner, buffer);
        }
    }
}

fn derivation_title(viewer: &Viewer) -> Text {
    let folds = viewer.folds();
    let states = [
        (viewer.is_of_check(), " · by check"),
        (folds.root != Tree::ROOT, " · zoomed (z)"),
        (folds.filter() == Filter::Answers, " · to answers (F)"),
        (folds.filter() == Filter::Wrong, " · to wrong (F)"),
    ];
    let states = states.into_iter().filter(|(holds, _)| *holds).map(|(_, it)| line(it, ACCENT));
    joined(std::iter::once(line("Derivation", STRONG)).chain(states))
}
