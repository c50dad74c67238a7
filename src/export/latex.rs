//! The tree as a standalone TikZ document for pdflatex.

use std::io::{self, Write};

use super::chars::Alphabet;
use super::figure::Figure;
use super::label::{Role, Span, Stroke};
use super::latex_chars::escape;
use super::layout::Rect;
use super::shapes::{CELL, FILL, Picture, Point, Shape};

/// TeX points per unit of the picture. A character of the 10 pt typewriter font is 5.25 pt wide.
const UNIT: f64 = 5.25 / CELL.width as f64;
/// The longest side of the page in points. PDF stops at 14,400 and TeX at 16,383.
const MAX_POINTS: f64 = 14_000.0;
/// Below this scale, text is unreadable even when zoomed.
const MIN_SCALE: f64 = 0.1;
/// The limit on the size of the source. The whole picture is one box in TeX's main memory, and this
/// keeps it well within TeX Live's five million words.
const MAX_BYTES: usize = 300_000;
/// An accented letter is short in the source, but uses as much of TeX's memory as this many more
/// bytes.
const LETTER_BYTES: usize = 40;
/// No node takes fewer bytes than this, so a huge tree is refused without being laid out.
const MIN_NODE_BYTES: usize = 50;

const COLOURS: [Role; 7] = [
    Role::Edge,
    Role::EdgeLabel,
    Role::Goals,
    Role::Success,
    Role::False,
    Role::Wrong,
    Role::Error,
];

pub(super) fn write(figure: &Figure, out: &mut impl Write) -> io::Result<()> {
    let too_large = || {
        let message = format!(
            "this tree of {} nodes is too large for LaTeX: show less of it with --depth, or use --format svg",
            figure.nodes.len()
        );
        io::Error::new(io::ErrorKind::InvalidInput, message)
    };
    if figure.nodes.len() > MAX_BYTES / MIN_NODE_BYTES {
        return Err(too_large());
    }
    let picture = Picture::new(figure, Alphabet::Latex);
    let longest = picture.size.width.max(picture.size.height) as f64 * UNIT;
    let page = Page { scale: (MAX_POINTS / longest).min(1.0) };
    let body: String = picture.shapes.iter().map(|shape| page.command(shape) + "\n").collect();
    let letters: usize = picture.shapes.iter().map(non_ascii_letters).sum();
    if page.scale < MIN_SCALE || body.len() + letters * LETTER_BYTES > MAX_BYTES {
        return Err(too_large());
    }
    page.preamble(out)?;
    let corner = page.point((picture.size.width, picture.size.height));
    writeln!(out, r"\useasboundingbox (0,0) rectangle {corner};")?;
    writeln!(out, "{body}\\end{{tikzpicture}}\n\\end{{document}}")
}

/// The number of non-ASCII letters in a shape, which TeX has to build from boxes.
fn non_ascii_letters(shape: &Shape) -> usize {
    let Shape::Text { line, .. } = shape else { return 0 };
    let chars = line.0.iter().flat_map(|span| span.text.chars());
    chars.filter(|c| !c.is_ascii() && c.is_alphabetic()).count()
}

/// Coordinates are scaled here, since TeX would overflow on reading them before it could scale them.
struct Page {
    scale: f64,
}

impl Page {
    fn preamble(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "\\documentclass{{standalone}}\n\\usepackage{{tikz}}")?;
        for role in COLOURS {
            writeln!(out, r"\definecolor{{{}}}{{HTML}}{{{}}}", colour_name(role), role.colour())?;
        }
        writeln!(out, r"\definecolor{{tsldFill}}{{HTML}}{{{FILL}}}")?;
        writeln!(out, r"\begin{{document}}")?;
        let pt = |points: f64| format!("{:.3}pt", points * self.scale);
        writeln!(
            out,
            r"\begin{{tikzpicture}}[x=1pt, y=-1pt, line width={thin},
  link/.style={{draw=tsldEdge}},
  blamed/.style={{draw=tsldWrong, line width={thick}}},
  doomed/.style={{dash pattern=on {dash} off {gap}}},
  cut/.style={{dash pattern=on 0pt off {gap}, line cap=round}},
  inner/.style={{draw=tsldEdge, fill=tsldFill}},
  goals/.style={{inner, rounded corners={corner}}},
  success/.style={{draw=tsldSuccess, line width={square}}},
  term/.style={{anchor=base, inner sep=0pt, font=\ttfamily\frenchspacing, scale={scale:.4}}},
  note/.style={{term, scale=0.75}}]",
            thin = pt(0.6),
            thick = pt(1.3),
            dash = pt(2.6),
            gap = pt(1.8),
            corner = pt(4.0),
            square = pt(1.0),
            scale = self.scale,
        )
    }

    fn command(&self, shape: &Shape) -> String {
        match shape {
            Shape::Edge { points, stroke, blamed } => {
                let points: Vec<_> = points.iter().map(|&point| self.point(point)).collect();
                let style = if *blamed { "blamed" } else { "link" };
                format!(r"\path[{style}{}] {};", dashes(*stroke), points.join(" -- "))
            }
            Shape::Frame { area, stroke, rounded } => {
                let style = if *rounded { "goals" } else { "inner" };
                format!(r"\path[{style}{}] {};", dashes(*stroke), self.rectangle(*area))
            }
            Shape::Square(area) => format!(r"\path[success] {};", self.rectangle(*area)),
            Shape::Text { at, line, small } => {
                let style = if *small { "note" } else { "term" };
                let spans: String = line.0.iter().map(span).collect();
                format!(r"\node[{style}] at {} {{{spans}}};", self.point(*at))
            }
        }
    }

    fn point(&self, (x, y): Point) -> String {
        format!("({:.2},{:.2})", x as f64 * UNIT * self.scale, y as f64 * UNIT * self.scale)
    }

    fn rectangle(&self, area: Rect) -> String {
        let (from, to) = ((area.x, area.y), (area.right(), area.bottom()));
        format!("{} rectangle {}", self.point(from), self.point(to))
    }
}

fn dashes(stroke: Stroke) -> &'static str {
    match stroke {
        Stroke::Solid => "",
        Stroke::Dashed => ", doomed",
        Stroke::Dotted => ", cut",
    }
}

/// Roles of the same colour share its name.
fn colour_name(role: Role) -> String {
    let first = COLOURS.into_iter().find(|named| named.colour() == role.colour());
    format!("tsld{:?}", first.unwrap_or(Role::Goals))
}

fn span(span: &Span) -> String {
    let face = if span.role.is_italic() { r"\rmfamily\itshape " } else { "" };
    let text = escape(&span.text);
    let text = if span.role == Role::Selected { format!(r"\underline{{{text}}}") } else { text };
    format!(r"\textcolor{{{}}}{{{face}{text}}}", colour_name(span.role))
}
