//! The tree in Graphviz's DOT language.

use std::io::{self, Write};

use super::chars::{Alphabet, xml};
use super::figure::Figure;
use super::label::{Label, Line, Role, Span, Stroke, TextLimits, caption, listing_lines};
use super::shapes::FILL;

pub(super) fn write(figure: &Figure, alphabet: Alphabet, out: &mut impl Write) -> io::Result<()> {
    let (line, font) = (Role::Edge.colour(), r#"fontname="monospace""#);
    writeln!(out, "digraph tsld {{")?;
    writeln!(out, "  graph [ordering=out, nodesep=0.4, ranksep=0.35, pad=0.2, {font}];")?;
    writeln!(
        out,
        r##"  node [shape=box, height=0.35, color="#{line}", fillcolor="#{FILL}", {font}];"##
    )?;
    writeln!(out, r##"  edge [dir=none, color="#{line}", fontsize=11, {font}];"##)?;
    let below = [listing_lines(figure, alphabet), caption(figure, alphabet)];
    let below: Vec<_> = below.iter().filter(|it| !it.is_empty()).map(|it| markup(it, "")).collect();
    if !below.is_empty() {
        writeln!(out, "  label=<<BR/>{}>;", below.join("<BR/> <BR/>"))?;
    }
    for (index, node) in figure.nodes.iter().enumerate() {
        let label = Label::new(figure, index, TextLimits::picture(alphabet)).for_markup();
        let stroke = match label.stroke {
            Stroke::Solid => "solid",
            Stroke::Dashed => "dashed",
            Stroke::Dotted => "dotted",
        };
        let look = match (label.framed, node.inner && !label.is_blank) {
            (false, _) => "shape=plaintext, width=0, margin=0.03".to_owned(),
            (true, false) => format!(r#"style="filled,rounded,{stroke}""#),
            (true, true) => format!(r#"style="filled,{stroke}""#),
        };
        writeln!(out, "  n{index} [{look}, label=<{}>];", markup(&label.body, ""))?;
        let Some(parent) = figure.parent(index) else { continue };
        write!(out, "  n{parent} -> n{index} [style={stroke}")?;
        if node.blamed {
            write!(out, r##", penwidth=2.5, color="#{}""##, Role::Blamed.colour())?;
        }
        if !label.edge.is_empty() {
            // Graphviz leaves no space between a label and its edge.
            write!(out, ", label=<{}>", markup(&label.edge, " "))?;
        }
        writeln!(out, "];")?;
    }
    writeln!(out, "}}")
}

/// The inside of an HTML-like label.
fn markup(lines: &[Line], pad: &str) -> String {
    let line = |line: &Line| format!("{pad}{}{pad}", line.0.iter().map(span).collect::<String>());
    lines.iter().map(line).collect::<Vec<_>>().join("<BR/>")
}

fn span(span: &Span) -> String {
    // Graphviz expands escapes such as `\N` even here, and its parser fails on a lone `]`.
    let text = xml(&span.text).replace('\\', r"\\").replace(']', "&#93;");
    let (size, text) = match span.role {
        Role::Success => (r#" POINT-SIZE="22""#, text),
        Role::Note => (r#" POINT-SIZE="11""#, text),
        Role::Blamed => ("", format!("<B>{text}</B>")),
        Role::Selected => ("", format!("<U>{text}</U>")),
        role if role.is_italic() => ("", format!("<I>{text}</I>")),
        _ => ("", text),
    };
    format!(r##"<FONT COLOR="#{}"{size}>{text}</FONT>"##, span.role.colour())
}
