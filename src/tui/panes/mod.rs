//! The panes, each in a file of its own, and what they remember between frames.
//!
//! A pane is handed what it draws, and knows nothing of the app.

pub mod answers;
pub mod bars;
pub mod calls;
pub mod caption;
mod diagram;
mod highlight;
mod listing;
pub mod marks;
mod outline;
pub mod output;
pub mod program;
pub mod report;
pub mod step;
mod window;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};

pub use self::highlight::highlighted;
pub use self::report::{Panel, Topic};
use super::look::{ACCENT, Look, STRONG, Text, joined, keyed, line, own};
use super::viewer::{Filter, Line, Row, Viewer};
use crate::tree::Tree;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Pane {
    /// The tree: as an outline, a diagram, or calls.
    Derivation,
    Program,
    Step,
    Answers,
    Output,
    /// What the program wrote to files.
    Files,
    /// A diagnosis, notes, a finding, or the errors of loading.
    Report,
    Drawer,
}

/// Where a pane goes, and how it looks there.
#[derive(Copy, Clone)]
pub struct Slot {
    pub look: Look,
    pub area: Rect,
    pub focused: bool,
}

impl Slot {
    /// Draws the pane's border, and returns the inner area.
    pub fn frame(self, title: Text, buffer: &mut Buffer) -> Rect {
        self.look.frame(title, self.focused, self.area, buffer)
    }

    /// Writes on its bottom border, if there is anything to write.
    pub fn footnote(self, text: Text, buffer: &mut Buffer) {
        if text.width() > 0 && self.area.height > 2 && self.area.width > 2 {
            self.look.footnote(text, self.area.inner(Margin::new(1, 1)), buffer);
        }
    }
}

#[derive(Default)]
pub struct Panes {
    pub outline: outline::Window,
    pub diagram: diagram::Window,
    pub calls: calls::Window,
    pub program: program::Window,
    /// Lines scrolled from the top.
    pub step: usize,
    pub report: usize,
    pub files: usize,
    /// Scrolled back from the end.
    pub answers: usize,
    pub output: usize,
    /// The selection that the Program and Step panes were last drawn for.
    followed: Option<(Row, Option<Line>)>,
}

impl Panes {
    /// Scrolls the Program and Step panes to the selection, if it has moved.
    pub fn follow(&mut self, viewer: Option<&Viewer>) {
        let selected = viewer.map(|viewer| (viewer.selected(), viewer.line()));
        if std::mem::replace(&mut self.followed, selected) != selected {
            self.step = 0;
            self.program.follow();
        }
    }

    pub fn draw_tree(
        &mut self,
        viewer: Option<&mut Viewer>,
        diagram: bool,
        slot: Slot,
        buffer: &mut Buffer,
    ) {
        let Some(viewer) = viewer else {
            let inner = slot.frame(line("Derivation", STRONG), buffer);
            let advice = ["", " There is no query yet.", "", " {:}  type one", " {Q}  pick one"];
            return slot.look.put(advice.map(keyed), inner, buffer);
        };
        let inner = slot.frame(tree_title(viewer), buffer);
        match viewer.line() {
            Some(selected) => self.calls.draw(viewer, selected, slot.look, inner, buffer),
            None if diagram => self.diagram.draw(viewer, slot.look, inner, buffer),
            None => self.outline.draw(viewer, slot.look, inner, buffer),
        }
    }
}

fn tree_title(viewer: &Viewer) -> Text {
    let (steps, calls) = (viewer.folds(), viewer.call_folds());
    let (name, states) = match viewer.line() {
        Some(_) => (
            "Calls",
            vec![
                (calls.proof.is_some(), " · just this proof (Esc)"),
                (calls.zoomed, " · zoomed (z)"),
                (calls.top.is_some() && !calls.zoomed, " · more callers above"),
            ],
        ),
        None => (
            "Derivation",
            vec![
                (viewer.is_of_check(), " · by check"),
                (steps.root != Tree::ROOT, " · zoomed (z)"),
                (steps.filter() == Filter::Answers, " · to answers (F)"),
                (steps.filter() == Filter::Wrong, " · to wrong (F)"),
            ],
        ),
    };
    let states = states.into_iter().filter(|(holds, _)| *holds).map(|(_, it)| own(it, ACCENT));
    joined(std::iter::once(line(name, STRONG)).chain(states))
}
