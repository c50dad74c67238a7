//! The tree as an outline, a line for each step.

use std::io::{self, Write};

use super::Style;
use super::chars::{spelling, visible};
use super::figure::{Figure, FigureNode};
use super::label::{Role, input_clause, reading, unifier};

/// After this many forks the outline returns to the margin, and a count stands for the guides left out.
const MOST_GUIDES: usize = 16;

pub(super) fn write(figure: &Figure, style: Style, out: &mut impl Write) -> io::Result<()> {
    let mut pen = Pen { style, out };
    let nodes = &figure.nodes;
    // The first and last child of each node.
    let mut ends = vec![None; nodes.len()];
    for index in 0..nodes.len() {
        if let Some(parent) = figure.parent(index) {
            ends[parent].get_or_insert((index, index)).1 = index;
        }
    }
    pen.put(&figure.heading(), Role::Goals)?;
    pen.end_line()?;
    // For each fork above the current node, whether more of its branches are to come.
    let mut guides: Vec<bool> = Vec::new();
    let mut forks_above = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        if let Some(parent) = figure.parent(index) {
            let (first, last) = ends[parent].unwrap_or((index, index));
            guides.resize(forks_above[parent], false);
            pen.guides(&guides, first == last, index == last)?;
            if first != last {
                guides.push(index != last);
            }
            forks_above[index] = guides.len();
        } else if repeats_heading(figure, node) {
            continue;
        }
        pen.step(node)?;
    }
    for (at, remark) in figure.remarks().iter().enumerate() {
        if at == 0 {
            pen.end_line()?;
        }
        pen.put(remark, Role::Goals)?;
        pen.end_line()?;
    }
    Ok(())
}

/// Whether a root says only what the heading has said. A view rooted further down says more.
fn repeats_heading(figure: &Figure, root: &FigureNode) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let (word, goals) = reading(root);
    let plain = word.is_none() && root.note.is_none() && !root.folded;
    plain && squeezed(&goals.join(",")) == squeezed(figure.query())
}

struct Pen<'a, W> {
    style: Style,
    out: &'a mut W,
}

impl<W: Write> Pen<'_, W> {
    /// An only child stays in its parent's column, so that a chain does not indent.
    fn guides(&mut self, guides: &[bool], only: bool, last: bool) -> io::Result<()> {
        let [down, arrow, branch, corner] = match self.style.ascii {
            true => ["|  ", "v  ", "+- ", "`- "],
            false => ["│  ", "↓  ", "├─ ", "└─ "],
        };
        let hidden = guides.len() / MOST_GUIDES * MOST_GUIDES;
        let mut text = if hidden > 0 { format!("[+{hidden}] ") } else { String::new() };
        text.extend(guides[hidden..].iter().map(|&open| if open { down } else { "   " }));
        text.push_str(match (only, last) {
            (true, _) => arrow,
            (_, true) => corner,
            _ => branch,
        });
        self.put(&text, Role::Edge)
    }

    fn step(&mut self, node: &FigureNode) -> io::Result<()> {
        if let Some(clause) = input_clause(node) {
            let role = if node.blamed { Role::Blamed } else { Role::EdgeLabel };
            self.put(&clause, role)?;
            self.out.write_all(b" ")?;
        }
        let (word, goals) = reading(node);
        if let Some((word, role)) = word {
            self.put(word, role)?;
            if role == Role::Success {
                self.put(" success", role)?;
            }
        }
        let role = if node.doomed || node.cut { Role::Doomed } else { Role::Goals };
        for (at, goal) in goals.iter().enumerate() {
            if at > 0 || word.is_some() {
                self.put(", ", role)?;
            }
            self.put(goal, role)?;
        }
        if let Some(note) = &node.note {
            let gap = if goals.is_empty() { ": " } else { "  % " };
            self.put(&format!("{gap}{note}"), Role::Note)?;
        }
        if !node.bindings.is_empty() {
            self.put(&format!("  {{{}}}", unifier(node).collect::<String>()), Role::EdgeLabel)?;
        }
        let tags = [
            (node.blamed, "  [blamed]", Role::Blamed),
            (node.inner, "  [inner]", Role::Note),
            (node.doomed, "  [doomed]", Role::Note),
            (node.folded, "  … more", Role::Note),
        ];
        for (_, tag, role) in tags.into_iter().filter(|tag| tag.0) {
            self.put(tag, role)?;
        }
        self.end_line()
    }

    fn put(&mut self, text: &str, role: Role) -> io::Result<()> {
        let text = visible(text);
        let text = spelling(self.style.ascii)(&text);
        match escape_code(role).filter(|_| self.style.colour) {
            Some(code) => write!(self.out, "\x1b[{code}m{text}\x1b[0m"),
            None => self.out.write_all(text.as_bytes()),
        }
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.out.write_all(b"\n")
    }
}

/// Only the terminal's own palette is used, which suits its background.
fn escape_code(role: Role) -> Option<&'static str> {
    match role {
        Role::Goals | Role::Note => None,
        Role::Edge | Role::Doomed | Role::Cut => Some("2"),
        Role::EdgeLabel => Some("36"),
        Role::Success => Some("1;32"),
        Role::False => Some("33"),
        Role::Wrong | Role::Blamed => Some("1;31"),
        Role::Error => Some("1;35"),
    }
}
