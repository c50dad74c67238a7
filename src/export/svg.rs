//! The tree as an SVG picture that needs no other program, font or background.

use std::io::{self, Write};

use super::chars::{Alphabet, visible, xml};
use super::figure::Figure;
use super::label::{Role, Span, Stroke};
use super::layout::{Rect, Size};
use super::shapes::{FILL, Picture, Shape};

/// Viewers refuse much larger images, so a larger tree opens zoomed out.
const MAX_PIXELS: usize = 16_000;
/// Fonts whose characters are at most 0.6 em wide, which at size 20 is the picture's cell.
const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";

pub(super) fn write(figure: &Figure, alphabet: Alphabet, out: &mut impl Write) -> io::Result<()> {
    let picture = Picture::new(figure, alphabet);
    let Size { width, height } = picture.size;
    let shown = |length: usize| (length * MAX_PIXELS).div_ceil(width.max(height).max(MAX_PIXELS));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="0 0 {width} {height}" role="img" font-family="{FONTS}" font-size="20" text-anchor="middle" stroke-width="1.5">"#,
        shown(width),
        shown(height),
    )?;
    writeln!(out, "<title>{}</title>", xml(&visible(&figure.heading())))?;
    writeln!(out, r##"<rect width="{width}" height="{height}" fill="#FFFFFF"/>"##)?;
    picture.shapes.iter().try_for_each(|shape| writeln!(out, "{}", element(shape)))?;
    writeln!(out, "</svg>")
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Edge { points, stroke, blamed } => {
            let points: Vec<_> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
            let (role, weight) =
                if *blamed { (Role::Blamed, r#" stroke-width="3""#) } else { (Role::Edge, "") };
            let pen = pen(role, *stroke);
            format!(r#"<polyline points="{}" fill="none" {pen}{weight}/>"#, points.join(" "))
        }
        Shape::Frame { area, stroke, rounded } => {
            let (radius, pen) = (if *rounded { 10 } else { 0 }, pen(Role::Edge, *stroke));
            format!(r##"<rect {} rx="{radius}" fill="#{FILL}" {pen}/>"##, bounds(*area))
        }
        Shape::Square(area) => {
            let pen = pen(Role::Success, Stroke::Solid);
            format!(r#"<rect {} fill="none" {pen} stroke-width="2.5"/>"#, bounds(*area))
        }
        Shape::Text { at: (x, y), line, small } => {
            let size = if *small { r#" font-size="15""# } else { "" };
            let spans: String = line.0.iter().map(span).collect();
            format!(r#"<text x="{x}" y="{y}"{size} xml:space="preserve">{spans}</text>"#)
        }
    }
}

fn bounds(Rect { x, y, width, height }: Rect) -> String {
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}

fn pen(role: Role, stroke: Stroke) -> String {
    let dashes = match stroke {
        Stroke::Solid => "",
        Stroke::Dashed => r#" stroke-dasharray="6 4""#,
        Stroke::Dotted => r#" stroke-dasharray="0.5 4.5" stroke-linecap="round""#,
    };
    format!(r##"stroke="#{}"{dashes}"##, role.colour())
}

fn span(span: &Span) -> String {
    let face = match span.role {
        Role::Blamed => r#" font-weight="bold""#,
        Role::Selected => r#" text-decoration="underline""#,
        role if role.is_italic() => r#" font-style="italic""#,
        _ => "",
    };
    format!(r##"<tspan fill="#{}"{face}>{}</tspan>"##, span.role.colour(), xml(&span.text))
}
