//! The tree as shapes on a page, which SVG and LaTeX both draw.
//!
//! Text is monospaced, so that it can be measured without its font.

use super::chars::Alphabet;
use super::figure::{Drawing, Figure};
use super::label::{BLANK_COLUMNS, Label, Line, Role, Stroke, TextLimits, caption, listing_lines};
use super::layout::{Gaps, Item, Place, Rect, Size, layout};

/// The colour inside a frame, as `RRGGBB`.
pub(super) const FILL: &str = "F3F6FA";
/// The size of one character of a goal, which sets the unit of length.
pub(super) const CELL: Size = Size { width: 12, height: 26 };
/// The same for edge labels and notes, which are three quarters as large.
const SMALL_CELL: Size = Size { width: 9, height: 20 };
const PADDING: Size = Size { width: 12, height: 5 };
const MARGIN: usize = 24;
const GAPS: Gaps = Gaps { across: 26, fan: (24, 140), stem: 14 };
const SQUARE: usize = 16;
const BARE_PADDING: Size = Size { width: SQUARE / 4, height: 1 };

pub(super) type Point = (usize, usize);

pub(super) enum Shape {
    Edge {
        points: Vec<Point>,
        stroke: Stroke,
        blamed: bool,
    },
    Frame {
        area: Rect,
        stroke: Stroke,
        rounded: bool,
    },
    /// The empty clause, drawn because not every font has it.
    Square(Rect),
    /// A line of text, positioned by the middle of its baseline.
    Text {
        at: Point,
        line: Line,
        small: bool,
    },
}

pub(super) struct Picture {
    pub size: Size,
    pub shapes: Vec<Shape>,
}

impl Picture {
    pub fn new(figure: &Figure, alphabet: Alphabet) -> Self {
        let indices = 0..figure.nodes.len();
        let labels: Vec<_> =
            indices.map(|at| Label::new(figure, at, TextLimits::picture(alphabet))).collect();
        // A blank tree and its solution have the same layout, though only one frames its leaves.
        let is_textbook = figure.drawing != Drawing::Paper;
        let padding =
            |label: &Label| if label.framed || is_textbook { PADDING } else { BARE_PADDING };
        let item = |(index, label): (usize, &Label)| {
            let (mut text, padding) = (measure(&label.body), padding(label));
            if is_textbook && figure.parent(index).is_some() {
                text.width = text.width.max(BLANK_COLUMNS * CELL.width);
                let is_leaf = figure.nodes.get(index + 1).is_none_or(|it| it.parent != Some(index));
                text.height = text.height.max(if is_leaf { 2 * CELL.height } else { 0 });
            }
            let body = Size {
                width: text.width + 2 * padding.width,
                height: text.height + 2 * padding.height,
            };
            let mut edge = measure(&label.edge);
            if is_textbook && !label.edge.is_empty() {
                edge.width = edge.width.max(BLANK_COLUMNS * SMALL_CELL.width);
            }
            Item { parent: figure.parent(index), label: edge, body }
        };
        let mut tree = layout(&labels.iter().enumerate().map(item).collect::<Vec<_>>(), GAPS);
        let caption = caption(figure, alphabet);
        let listing = listing_lines(figure, alphabet);
        let (below, listed) = (measure(&caption), measure(&listing));
        let width = tree.size.width.max(below.width).max(listed.width) + 2 * MARGIN;
        for place in &mut tree.places {
            for area in [&mut place.label, &mut place.body] {
                area.x += (width - tree.size.width) / 2;
                area.y += MARGIN;
            }
            place.row_bottom += MARGIN;
        }
        let listing_top = tree.size.height + 2 * MARGIN;
        let caption_top = listing_top + if listing.is_empty() { 0 } else { listed.height + MARGIN };
        let height = caption_top + if caption.is_empty() { 0 } else { below.height + MARGIN };
        let mut picture = Self { size: Size { width, height }, shapes: Vec::new() };
        for (index, label) in labels.into_iter().enumerate() {
            let (node, place) = (&figure.nodes[index], tree.places[index]);
            if let Some(parent) = figure.parent(index) {
                picture.edge(tree.places[parent], place, label.stroke, node.blamed);
            }
            if label.framed {
                let (area, stroke) = (place.body, label.stroke);
                picture.shapes.push(Shape::Frame {
                    area,
                    stroke,
                    rounded: label.is_blank || !node.inner,
                });
            }
            if label.is_blank {
                if !label.edge.is_empty() {
                    let (area, stroke) = (place.label, Stroke::Dashed);
                    picture.shapes.push(Shape::Frame { area, stroke, rounded: false });
                }
                continue;
            }
            picture.lines((place.body.centre(), place.body.y + padding(&label).height), label.body);
            picture.lines((place.label.centre(), place.label.y), label.edge);
        }
        picture.lines((width / 2, listing_top), listing);
        picture.lines((width / 2, caption_top), caption);
        picture
    }

    /// An edge slants only in the band that holds no text, and is interrupted by its label.
    fn edge(&mut self, parent: Place, child: Place, stroke: Stroke, blamed: bool) {
        let (from, to) = (parent.body.centre(), child.body.centre());
        let mut points =
            vec![(from, parent.body.bottom()), (from, parent.row_bottom), (to, child.label.y)];
        points.dedup();
        let stem = vec![(to, child.label.bottom()), (to, child.body.y)];
        for points in [points, stem].into_iter().filter(|line| line.first() != line.last()) {
            self.shapes.push(Shape::Edge { points, stroke, blamed });
        }
    }

    fn lines(&mut self, (x, mut y): Point, lines: Vec<Line>) {
        for line in lines {
            let cell = cell(&line);
            self.shapes.push(if line.role() == Role::Success {
                let (x, y) = (x - SQUARE / 2, y + (cell.height - SQUARE) / 2);
                Shape::Square(Rect { x, y, width: SQUARE, height: SQUARE })
            } else {
                Shape::Text { at: (x, y + cell.height * 3 / 4), line, small: cell == SMALL_CELL }
            });
            y += cell.height;
        }
    }
}

fn cell(line: &Line) -> Size {
    match line.role() {
        Role::EdgeLabel | Role::Blamed | Role::Note => SMALL_CELL,
        _ => CELL,
    }
}

fn measure(lines: &[Line]) -> Size {
    Size {
        width: lines.iter().map(|line| line.width() * cell(line).width).max().unwrap_or(0),
        height: lines.iter().map(|line| cell(line).height).sum(),
    }
}
