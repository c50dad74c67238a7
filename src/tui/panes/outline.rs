//! The Derivation pane as an outline: a window of rows around the selection.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::StatefulWidget;
use tui_tree_widget::{TreeItem, TreeState};

use crate::export::{self, FigureNode, Leaf};
use crate::tree::NodeId;
use crate::tui::look::{
    ACCENT, FALSE, KEY, Look, PLAIN, QUIET, SELECTED, TRUE, Text, WRONG, joined, line,
};
use crate::tui::viewer::{Outline, Row, Viewer};
use crate::tui::words::pairs;

/// The rows kept between the selection and an edge.
const MARGIN: usize = 2;
/// How far up indentation is worked out between rows whose parents are off screen.
const MAX_LEVELS_COMPARED: usize = 6;

#[derive(Default)]
pub struct Window {
    /// The first row of the last frame. It may since have gone.
    top: Option<Row>,
    state: TreeState<Row>,
    /// The column of each row's fold mark.
    marks: Vec<(Row, u16)>,
}

impl Window {
    /// The row at a place, and whether the place is its fold mark.
    pub fn row_at(&self, at: Position) -> Option<(Row, bool)> {
        let row = *self.state.rendered_at(at)?.first()?;
        Some((row, self.marks.contains(&(row, at.x))))
    }

    /// The rows to show: those of the last frame, as far as the selection allows.
    fn rows(&self, outline: Outline, selected: Row, height: usize) -> Vec<Row> {
        let above: Vec<_> = outline.walk(selected, false).take(height).collect();
        let below: Vec<_> = outline.walk(selected, true).take(height).collect();
        let margin = MARGIN.min((height - 1) / 2);
        let wanted = match above.iter().position(|&row| Some(row) == self.top) {
            Some(at) => at + 1,
            None if self.top.is_some_and(|top| top == selected || below.contains(&top)) => 0,
            None => height * 2 / 3,
        };
        let filling = (height - 1).saturating_sub(below.len());
        let before = wanted.clamp(margin, height - 1 - margin).max(filling).min(above.len());
        let above = above[..before].iter().rev();
        above.chain([&selected]).chain(&below).take(height).copied().collect()
    }

    pub fn draw(&mut self, viewer: &mut Viewer, look: Look, area: Rect, buffer: &mut Buffer) {
        self.state = TreeState::default();
        if area.is_empty() {
            return;
        }
        let (outline, width) = (viewer.outline(), usize::from(area.width));
        let rows = self.rows(outline, viewer.selected(), area.height.into());
        let indents = indents(outline, &rows, width / 3);
        let depths: Vec<_> = rows.iter().map(|&row| outline.depth(row)).collect();
        let digits = depths.iter().max().map_or(1, |depth| depth.to_string().len());
        let now = (!viewer.is_of_check()).then(|| outline.row_of(viewer.now()));
        self.top = rows.first().copied();
        self.marks.clear();

        let mut items = Vec::new();
        for ((&row, indent), depth) in rows.iter().zip(indents).zip(depths) {
            let arrow = if Some(row) == now { look.pick("→", "@") } else { " " };
            let lead = [
                line(format!("{depth:digits$}"), QUIET),
                line(arrow, KEY),
                line(format!("{:indent$}{} ", "", fold_mark(viewer.outline(), row)), PLAIN),
            ];
            self.marks.push((row, area.x.saturating_add((digits + 1 + indent) as u16)));
            let text = joined(lead.into_iter().chain([words(viewer, row)]));
            items.push(TreeItem::new_leaf(row, look.fit(text, width)));
        }
        // The widget flattens all that it is given, so it gets the window alone, already indented.
        if let Ok(tree) = tui_tree_widget::Tree::new(&items) {
            self.state.select(vec![viewer.selected()]);
            let tree = tree.node_no_children_symbol("").highlight_style(SELECTED);
            tree.render(area, buffer, &mut self.state);
        }
    }
}

/// The indentation of each row in columns, relative to the window and at most `room`.
fn indents(outline: Outline, rows: &[Row], room: usize) -> Vec<usize> {
    let step = |row| i64::from(!outline.is_chained(row));
    // The ancestors of the current row that are known, with their levels.
    let mut branch: Vec<(NodeId, i64)> = Vec::new();
    let mut levels = Vec::new();
    for &row in rows {
        let parent = outline.parent(row);
        match (branch.iter().position(|&(id, _)| Some(id) == parent), parent) {
            (Some(at), _) => branch.truncate(at + 1),
            (None, Some(parent)) => {
                let level = branch.first().map_or(0, |&(highest, level)| {
                    let way = std::iter::successors(Some(highest), |&id| outline.above(id));
                    let way = way.take_while(|&id| id != parent).take(MAX_LEVELS_COMPARED);
                    level - way.map(|id| step(Row::Step(id))).sum::<i64>()
                });
                branch = vec![(parent, level)];
            }
            (None, None) => {}
        }
        let level = branch.last().map_or(0, |&(_, level)| level + step(row));
        if let Row::Step(id) = row {
            branch.push((id, level));
        }
        levels.push(level);
    }
    let least = levels.iter().copied().min().unwrap_or(0);
    let most = levels.iter().map(|level| (level - least) as usize).max().unwrap_or(0).max(1);
    let columns =
        |level: usize| if 2 * most <= room { 2 * level } else { level.min(level * room / most) };
    levels.into_iter().map(|level| columns((level - least) as usize)).collect()
}

fn fold_mark(outline: Outline, row: Row) -> &'static str {
    match row {
        Row::Step(id) if !outline.can_open(id) => " ",
        _ if outline.first_child(row).is_some() => "▼",
        _ => "▶",
    }
}

/// What took the step, and what came of it.
fn words(viewer: &mut Viewer, row: Row) -> Text {
    let node = viewer.figure_node(row);
    let FigureNode { clause, via, goals, bindings, note, .. } = &node;
    let blamed = clause.is_some_and(|number| viewer.blamed().binary_search(&number).is_ok());
    let label = match (clause, via) {
        (Some(number), _) => line(format!("({number}) "), if blamed { WRONG } else { ACCENT }),
        (None, Some(via)) => line(format!("({via}) "), ACCENT),
        (None, None) => Text::default(),
    };
    let failed = |word: &str, style| {
        let reason = note.as_ref().map(|note| format!(": {note}")).unwrap_or_default();
        joined([line(word, style), line(reason, PLAIN)])
    };
    let unifier = || match bindings.is_empty() {
        true => Text::default(),
        false => line(format!("  {{{}}}", pairs(bindings, "=")), QUIET),
    };
    let body = match node.outcome {
        _ if node.cut => line("✂ cut", FALSE),
        export::Outcome::Wrong => failed("! wrong", WRONG),
        export::Outcome::Error => failed("! error", WRONG),
        export::Outcome::False => failed("✗ false", FALSE),
        _ if !matches!(row, Row::Step(_)) => line(goals.concat(), QUIET),
        _ if node.leaf == Some(Leaf::False) => line("✗ false: no goals left", FALSE),
        _ if node.leaf.is_some() && node.inner => joined([line("✓ solved", TRUE), unifier()]),
        _ if node.leaf.is_some() => line(format!("✓ {}", viewer.answer(row.node())), TRUE),
        _ => {
            let (lead, style) = if node.doomed { ("✗ ", FALSE) } else { ("", PLAIN) };
            joined([line(format!("{lead}{}", goals.join(", ")), style), unifier()])
        }
    };
    joined([label, body])
}
