//! The tree drawn top-down on a grid of characters.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::chars::{Alphabet, columns};
use super::figure::Figure;
use super::label::{Label, Line, Role, Stroke, TextLimits};
use super::layout::{Gaps, Item, Layout, Rect, Size, layout};

/// A tree laid out for a terminal. Nodes have the indices that they have in the [`Figure`].
#[derive(Clone, Debug)]
pub struct Diagram {
    layout: Layout,
    labels: Vec<Label>,
    /// For each node, the columns that its children hang from, left to right.
    forks: Vec<Vec<usize>>,
    alphabet: Alphabet,
}

/// A run of text on one row. Pieces never overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    /// Counted from the viewport's left side.
    pub x: usize,
    /// Counted from the viewport's top.
    pub y: usize,
    pub text: String,
    pub role: Role,
    /// The node that it belongs to. A fork is the parent's; the rest of an edge is the child's.
    pub node: usize,
}

impl Diagram {
    pub fn new(figure: &Figure, ascii: bool) -> Self {
        let alphabet = Alphabet::new(ascii);
        let fit = TextLimits { alphabet, columns: 30, lines: 3 };
        let indices = 0..figure.nodes.len();
        let labels: Vec<_> = indices.map(|index| Label::new(figure, index, fit)).collect();
        let size = |lines: &[Line]| Size {
            width: lines.iter().map(Line::width).max().unwrap_or(0).max(1),
            height: lines.len(),
        };
        let item = |(index, label): (usize, &Label)| Item {
            parent: figure.parent(index),
            label: size(&label.edge),
            body: size(&label.body),
        };
        let items: Vec<_> = labels.iter().enumerate().map(item).collect();
        let layout = layout(&items, Gaps { across: 3, fan: (1, 1), stem: 1 });
        let mut forks = vec![Vec::new(); items.len()];
        for (item, place) in items.iter().zip(&layout.places) {
            if let Some(parent) = item.parent {
                forks[parent].push(place.body.centre());
            }
        }
        Self { layout, labels, forks, alphabet }
    }

    pub fn width(&self) -> usize {
        self.layout.size.width
    }

    pub fn height(&self) -> usize {
        self.layout.size.height
    }

    /// The box around a node and the label of its edge. No two nodes' boxes overlap.
    pub fn node_box(&self, node: usize) -> Option<Rect> {
        let place = self.layout.places.get(node)?;
        let wider = if place.label.width > place.body.width { place.label } else { place.body };
        Some(Rect { y: place.label.y, height: place.body.bottom() - place.label.y, ..wider })
    }

    /// The node whose box holds a cell of the diagram.
    pub fn node_at(&self, x: usize, y: usize) -> Option<usize> {
        let cell = Rect { x, y, width: 1, height: 1 };
        (0..self.labels.len()).find(|&node| self.node_box(node).is_some_and(|it| it.meets(cell)))
    }

    /// The pieces that are visible in `viewport`, clipped to it.
    pub fn pieces(&self, viewport: Rect) -> Vec<Piece> {
        let mut canvas = Canvas { viewport, alphabet: self.alphabet, node: 0, pieces: Vec::new() };
        for (node, (place, label)) in self.layout.places.iter().zip(&self.labels).enumerate() {
            canvas.node = node;
            let centre = place.body.centre();
            let stem = if label.stroke == Stroke::Solid { "│" } else { "┆" };
            canvas.lines(place.label, &label.edge);
            canvas.column(centre, place.label.bottom()..place.body.y, stem);
            canvas.lines(place.body, &label.body);
            if !self.forks[node].is_empty() {
                let row = place.row_bottom;
                canvas.column(centre, place.body.bottom()..row, "│");
                canvas.fork(centre, &self.forks[node], row);
            }
        }
        canvas.pieces
    }
}

/// Collects the pieces that fall in a viewport.
struct Canvas {
    viewport: Rect,
    alphabet: Alphabet,
    /// The node being drawn.
    node: usize,
    pieces: Vec<Piece>,
}

impl Canvas {
    fn lines(&mut self, area: Rect, lines: &[Line]) {
        if !area.meets(self.viewport) {
            return;
        }
        for (line, y) in lines.iter().zip(area.y..) {
            let mut x = area.centre() - line.width() / 2;
            for span in &line.0 {
                self.put(x, y, &span.text, span.role);
                x += columns(&span.text);
            }
        }
    }

    fn column(&mut self, x: usize, rows: Range<usize>, mark: &str) {
        if self.viewport.meets(Rect { x, y: rows.start, width: 1, height: rows.len() }) {
            rows.for_each(|y| self.put(x, y, &self.alphabet.mark(mark), Role::Edge));
        }
    }

    /// Draws the line that joins a parent's column to its children's.
    fn fork(&mut self, parent: usize, children: &[usize], y: usize) {
        let (first, last) = (children[0], children[children.len() - 1]);
        if !self.viewport.meets(Rect { x: first, y, width: last - first + 1, height: 1 }) {
            return;
        }
        let mark = |x: usize| match (x == parent, children.binary_search(&x).is_ok()) {
            _ if first == last => '│',
            _ if x == first => '┌',
            _ if x == last => '┐',
            (true, true) => '┼',
            (true, false) => '┴',
            (false, true) => '┬',
            (false, false) => '─',
        };
        let start = first.max(self.viewport.x);
        let text: String = (start..self.viewport.right().min(last + 1)).map(mark).collect();
        self.put(start, y, &self.alphabet.mark(&text), Role::Edge);
    }

    /// Adds the graphemes of `text` that lie wholly in the viewport.
    fn put(&mut self, mut x: usize, y: usize, text: &str, role: Role) {
        let view = self.viewport;
        if !(view.y..view.bottom()).contains(&y) {
            return;
        }
        let mut start = None;
        let mut shown = String::new();
        for grapheme in text.graphemes(true) {
            let end = x + grapheme.width();
            if (view.x..view.right()).contains(&x) && end <= view.right() {
                start.get_or_insert(x - view.x);
                shown.push_str(grapheme);
            }
            x = end;
        }
        if let Some(x) = start {
            self.pieces.push(Piece { x, y: y - view.y, text: shown, role, node: self.node });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::tests::samples;

    fn whole(diagram: &Diagram) -> Rect {
        Rect { x: 0, y: 0, width: diagram.width(), height: diagram.height() }
    }

    /// Fails if pieces overlap or leave the viewport.
    fn draw(diagram: &Diagram, viewport: Rect) -> Vec<String> {
        let mut pieces = diagram.pieces(viewport);
        pieces.sort_by_key(|piece| piece.x);
        let mut rows = vec![String::new(); viewport.height];
        for piece in pieces {
            let row = &mut rows[piece.y];
            *row += &" ".repeat(piece.x.checked_sub(row.width()).expect("no overlap"));
            *row += &piece.text;
            assert!(row.width() <= viewport.width);
        }
        rows
    }

    #[test]
    fn draws_the_papers_first_example() {
        let diagram = Diagram::new(&samples::example1(), false);
        insta::assert_snapshot!(draw(&diagram, whole(&diagram)).join("\n"));
    }

    #[test]
    fn draws_every_mark_in_ascii() {
        crate::term::chars::use_ascii(true);
        let diagram = Diagram::new(&samples::marks(), true);
        let drawn = draw(&diagram, whole(&diagram)).join("\n");
        assert!(drawn.is_ascii());
        insta::assert_snapshot!(drawn);
    }

    #[test]
    fn a_viewport_shows_its_part_of_the_whole() {
        let diagram = Diagram::new(&samples::marks(), true);
        let all = draw(&diagram, whole(&diagram));
        let wide = Diagram::new(&samples::awkward(), false);
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let (x, y) = (rng.usize(..diagram.width()), rng.usize(..diagram.height()));
            let viewport = Rect { x, y, width: rng.usize(..40), height: rng.usize(..12) };
            for (row, full) in draw(&diagram, viewport).iter().zip(&all[y..]) {
                let part: String = full.chars().skip(x).take(viewport.width).collect();
                assert_eq!(row.trim_end(), part.trim_end());
            }
            assert!(!draw(&wide, viewport).concat().contains(char::is_control));
        }
    }

    #[test]
    fn a_click_on_any_text_finds_its_node() {
        let diagram = Diagram::new(&samples::marks(), false);
        for piece in diagram.pieces(whole(&diagram)).iter().filter(|it| it.role != Role::Edge) {
            assert_eq!(diagram.node_at(piece.x, piece.y), Some(piece.node));
        }
        assert_eq!(diagram.node_at(0, 0), None);
        assert_eq!(diagram.node_box(999), None);
    }
}
