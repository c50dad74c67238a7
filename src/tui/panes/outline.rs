//! The Derivation pane as an outline: a window of rows around the selection.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::StatefulWidget;
use tui_tree_widget::{TreeItem, TreeState};

use super::window::{around, columns, with_hit};
use crate::export::{self, FigureNode, Leaf};
use crate::tree::NodeId;
use crate::tui::look::{
    ACCENT, FALSE, KEY, Look, PLAIN, QUIET, SELECTED, TRUE, Text, WRONG, joined, line, own,
};
use crate::tui::narration::pairs;
use crate::tui::viewer::{Outline, Row, Viewer};

/// The maximum number of ancestors followed to compare the indentation of rows whose parents are
/// off screen.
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

    pub fn draw(&mut self, viewer: &mut Viewer, look: Look, area: Rect, buffer: &mut Buffer) {
        self.state = TreeState::default();
        if area.is_empty() {
            return;
        }
        let (outline, width) = (viewer.outline(), usize::from(area.width));
        let (selected, height) = (viewer.selected(), area.height.into());
        let rows = around(selected, self.top, height, |forward| outline.walk(selected, forward));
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
                own(format!("{:indent$}{} ", "", fold_mark(viewer.outline(), row)), PLAIN),
            ];
            self.marks.push((row, area.x.saturating_add((digits + 1 + indent) as u16)));
            let (lead, words) = (joined(lead), words(viewer, row));
            let room = width.saturating_sub(lead.width());
            let text = joined([lead, with_hit(viewer, words, row == selected, room)]);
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
    columns(&levels, room)
}

fn fold_mark(outline: Outline, row: Row) -> &'static str {
    match row {
        Row::Step(id) if !outline.can_open(id) => " ",
        _ if outline.first_child(row).is_some() => "▼",
        _ => "▶",
    }
}

/// A row's text: the clause or built-in used, and the result of the step.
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
        joined([own(word, style), line(reason, PLAIN)])
    };
    let unifier = || match bindings.is_empty() {
        true => Text::default(),
        false => line(format!("  {{{}}}", pairs(bindings, "=")), QUIET),
    };
    let body = match node.outcome {
        _ if node.cut => own("✂ cut", FALSE),
        export::StepResult::Wrong => failed("! wrong", WRONG),
        export::StepResult::Error => failed("! error", WRONG),
        export::StepResult::False => failed("✗ false", FALSE),
        _ if !matches!(row, Row::Step(_)) => line(goals.concat(), QUIET),
        _ if node.leaf == Some(Leaf::False) => own("✗ false: no goals left", FALSE),
        _ if node.leaf.is_some() && node.inner => joined([own("✓ solved", TRUE), unifier()]),
        _ if node.leaf.is_some() => {
            joined([own("✓ ", TRUE), line(viewer.answer(row.node()), TRUE)])
        }
        _ => {
            let (lead, style) = if node.doomed { ("✗ ", FALSE) } else { ("", PLAIN) };
            joined([own(lead, style), line(goals.join(", "), style), unifier()])
        }
    };
    joined([label, body])
}
