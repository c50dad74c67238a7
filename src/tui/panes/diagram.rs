//! The Derivation pane as a top-down diagram, which scrolls with the selection.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use crate::export::{self, Diagram, Role};
use crate::tui::look::{ACCENT, FALSE, Look, PLAIN, QUIET, SELECTED, TRUE, WRONG, own};
use crate::tui::viewer::{Row, Viewer};

#[derive(Default)]
pub struct Window {
    /// The part of the diagram that shows.
    viewport: export::Rect,
    /// The last frame's diagram, its rows, and where it was drawn.
    drawn: Option<(Diagram, Vec<Row>, Rect)>,
}

fn style(role: Role) -> Style {
    match role {
        Role::Edge => QUIET,
        Role::EdgeLabel => ACCENT,
        Role::Goals | Role::Selected | Role::Note => PLAIN,
        Role::Success => TRUE,
        Role::False | Role::Doomed | Role::Cut => FALSE,
        Role::Wrong | Role::Blamed | Role::Error => WRONG,
    }
}

/// The least scrolling that shows `size` cells from `start`, with some room around them.
fn scroll_to(scroll: usize, room: usize, total: usize, start: usize, size: usize) -> usize {
    let margin = room.saturating_sub(size) / 3;
    let scroll = scroll.max((start + size + margin).saturating_sub(room));
    scroll.min(start.saturating_sub(margin)).min(total.saturating_sub(room))
}

impl Window {
    pub fn row_at(&self, at: Position) -> Option<Row> {
        let (diagram, rows, area) = self.drawn.as_ref().filter(|drawn| drawn.2.contains(at))?;
        let (x, y) = (usize::from(at.x - area.x), usize::from(at.y - area.y));
        diagram.node_at(self.viewport.x + x, self.viewport.y + y).map(|node| rows[node])
    }

    pub fn draw(&mut self, viewer: &mut Viewer, look: Look, inner: Rect, buffer: &mut Buffer) {
        let (mut figure, rows) = viewer.near_figure();
        let mut diagram = Diagram::new(&figure, look.ascii);
        // If the diagram is too wide, drop the notes, which the Step pane shows too.
        if diagram.width() > usize::from(inner.width) {
            figure.nodes.iter_mut().for_each(|node| node.note = None);
            diagram = Diagram::new(&figure, look.ascii);
        }
        let selected = rows.iter().position(|&row| row == viewer.selected()).unwrap_or(0);
        let spare = usize::from(inner.width).saturating_sub(diagram.width()) as u16;
        let area = Rect { x: inner.x + spare / 2, width: inner.width - spare, ..inner };
        let (width, height) = (area.width.into(), area.height.into());
        let node = diagram.node_box(selected).unwrap_or_default();
        let x = scroll_to(self.viewport.x, width, diagram.width(), node.x, node.width);
        let y = scroll_to(self.viewport.y, height, diagram.height(), node.y, node.height);
        self.viewport = export::Rect { x, y, width, height };
        for piece in diagram.pieces(self.viewport) {
            let chosen = piece.node == selected && piece.role != Role::Edge;
            let style = style(piece.role).patch(if chosen { SELECTED } else { PLAIN });
            let (x, y) = (area.x + piece.x as u16, area.y + piece.y as u16);
            buffer.set_stringn(x, y, &piece.text, width - piece.x, style);
        }
        let beyond = [
            (x > 0, "◂"),
            (y > 0 || rows.first() != Some(&viewer.outline().root()), "▴"),
            (y + height < diagram.height(), "▾"),
            (x + width < diagram.width(), "▸"),
        ];
        let sides: String = beyond.iter().filter(|(more, _)| *more).map(|(_, it)| *it).collect();
        if !sides.is_empty() {
            let depth = viewer.outline().depth(viewer.selected());
            look.footnote(own(format!("depth {depth} · more {sides}"), PLAIN), inner, buffer);
        }
        self.drawn = Some((diagram, rows, area));
    }
}
