//! The tree as a Mermaid flowchart.

use std::io::{self, Write};

use super::chars::Alphabet;
use super::figure::Figure;
use super::label::{Label, Line, Role, Span, Stroke, TextLimits, caption, listing_lines};
use super::shapes::FILL;

/// Mermaid's default limits. Only the page that embeds Mermaid can raise them; a diagram cannot.
const MAX_EDGES: usize = 500;
const MAX_CHARACTERS: usize = 50_000;

/// Whether the figure is within Mermaid's limits. Characters are counted in UTF-16 units, as in
/// JavaScript.
fn fits(figure: &Figure) -> bool {
    let mut text = Vec::new();
    figure.nodes.len() <= MAX_EDGES + 1
        && flowchart(figure, Alphabet::Ascii, &mut text).is_ok()
        && String::from_utf8_lossy(&text).encode_utf16().count() <= MAX_CHARACTERS
}

/// The shallowest nodes that Mermaid will draw, if the whole figure exceeds its limits.
fn cut_to_fit(figure: &Figure) -> Option<Figure> {
    if fits(figure) {
        return None;
    }
    let (upper, counts) = (figure.shallowest(MAX_EDGES + 1), Vec::from_iter(1..=MAX_EDGES + 1));
    let fitting = counts.partition_point(|&count| fits(&upper.shallowest(count)));
    Some(upper.shallowest(fitting.max(1)))
}

/// What the user is told if the figure has to be cut.
pub(super) fn notice(figure: &Figure) -> Option<String> {
    let (shown, all) = (cut_to_fit(figure)?.nodes.len(), figure.nodes.len());
    Some(format!(
        "Mermaid draws at most 500 edges and 50,000 characters, so this has only the {shown} shallowest of the {all} nodes"
    ))
}

pub(super) fn write(figure: &Figure, alphabet: Alphabet, out: &mut impl Write) -> io::Result<()> {
    flowchart(cut_to_fit(figure).as_ref().unwrap_or(figure), alphabet, out)
}

fn flowchart(figure: &Figure, alphabet: Alphabet, out: &mut impl Write) -> io::Result<()> {
    // Labels are wrapped already, and Mermaid would wrap them again at 200 pixels.
    writeln!(out, r#"%%{{init: {{"flowchart": {{"wrappingWidth": 600}}}}}}%%"#)?;
    writeln!(out, "flowchart TD")?;
    for (index, node) in figure.nodes.iter().enumerate() {
        let label = Label::new(figure, index, TextLimits::picture(alphabet)).for_markup();
        let class = match (label.framed, label.stroke, label.body.first().map(Line::role)) {
            (true, Stroke::Solid, _) => "goals",
            (true, Stroke::Dashed, _) => "doomed",
            (true, Stroke::Dotted, _) => "cut",
            (false, _, Some(Role::Success)) => "success",
            (false, _, Some(Role::False)) => "failed",
            (false, _, Some(Role::Wrong)) => "wrong",
            (false, _, Some(Role::Error)) => "raised",
            (false, ..) => "note",
        };
        let (open, close) = if node.inner && !label.is_blank { ('[', ']') } else { ('(', ')') };
        writeln!(out, "  n{index}{open}\"{}\"{close}:::{class}", markup(&label.body))?;
        let Some(parent) = figure.parent(index) else { continue };
        let link = match label.stroke {
            Stroke::Solid if node.blamed => "===",
            Stroke::Solid => "---",
            Stroke::Dashed | Stroke::Dotted => "-.-",
        };
        match &label.edge[..] {
            [] => writeln!(out, "  n{parent} {link} n{index}")?,
            lines => writeln!(out, "  n{parent} {link}|\"{}\"| n{index}", markup(lines))?,
        }
    }
    let listing = listing_lines(figure, alphabet);
    if !listing.is_empty() {
        let lines =
            listing.chunks(1).map(|line| markup(line).trim_end().into()).collect::<Vec<String>>();
        // HTML would collapse the spaces that indent a clause.
        writeln!(out, "  clauses[\"{}\"]:::goals", lines.join("<br/>").replace(' ', "#160;"))?;
        writeln!(out, "  style clauses text-align:left,font-family:monospace")?;
    }
    let caption = caption(figure, alphabet);
    if !caption.is_empty() {
        writeln!(out, "  caption[\"{}\"]:::note", markup(&caption))?;
    }
    classes(out)
}

/// Every node has a fill colour, so that it is readable on a dark page too.
fn classes(out: &mut impl Write) -> io::Result<()> {
    let frame = |dashes: &str| format!("#{}{dashes}", Role::Edge.colour());
    let classes = [
        ("goals", Role::Goals, frame("")),
        ("doomed", Role::Doomed, frame(",stroke-dasharray:6 4")),
        ("cut", Role::Cut, frame(",stroke-dasharray:2 4")),
        ("success", Role::Success, "none".to_owned()),
        ("failed", Role::False, "none".to_owned()),
        ("wrong", Role::Wrong, "none".to_owned()),
        ("raised", Role::Error, "none".to_owned()),
        ("note", Role::Note, "none".to_owned()),
    ];
    for (name, role, stroke) in classes {
        writeln!(out, "  classDef {name} fill:#{FILL},color:#{},stroke:{stroke}", role.colour())?;
    }
    Ok(())
}

fn markup(lines: &[Line]) -> String {
    let span = |span: &Span| match (span.role, escape(&span.text)) {
        (Role::Blamed, text) => format!("<b>{text}</b>"),
        (Role::Selected, text) => format!("<u>{text}</u>"),
        (role, text) if role.is_italic() => format!("<i>{text}</i>"),
        (_, text) => text,
    };
    let lines: Vec<String> = lines.iter().map(|line| line.0.iter().map(span).collect()).collect();
    if lines.is_empty() { " ".to_owned() } else { lines.join("<br/>") }
}

/// A label is parsed as Mermaid, Markdown and HTML in turn, so every character not known to be safe
/// becomes an entity code.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if c == 'n' && escaped.ends_with("#92;") {
            // `\n` becomes a line break even when its backslash is a code.
            escaped.push_str("<span></span>");
        }
        let safe = match c {
            // Escape brackets that would make a Markdown link or a numbered list.
            '(' => !escaped.ends_with(']'),
            ')' => !escaped.bytes().all(|byte| byte.is_ascii_digit()),
            ' ' | ',' | '=' | '[' | ']' | '\'' | '/' => true,
            // Mermaid's internal placeholders for entity codes start with these.
            'ﬂ' | '¶' => false,
            _ => c.is_ascii_alphanumeric() || !c.is_ascii(),
        };
        match safe {
            true => escaped.push(c),
            false => escaped.push_str(&format!("#{};", u32::from(c))),
        }
    }
    escaped
}
