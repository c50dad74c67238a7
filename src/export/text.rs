//! The tree as a text outline, with one line for each step, or for each call and each result after
//! its first.

use std::io::{self, Write};

use super::chars::{Alphabet, visible};
use super::figure::{CallText, Drawing, Figure, FigureNode, View};
use super::label::{Role, input_clause, listing, outcome_and_goals, outcomes, unifier};

/// What the reader's terminal can show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    /// Write tsld's own symbols in ASCII. JSON ignores this, and LaTeX is always ASCII.
    pub ascii: bool,
    /// Colour the text format with terminal escapes. Pictures always have their colours.
    pub colour: bool,
}

/// After this many nested forks the indentation restarts at the margin, and a count replaces the
/// omitted guide lines.
const MAX_GUIDES: usize = 16;
const BLANK_LINE: usize = 40;

pub(super) fn write(figure: &Figure, style: Style, out: &mut impl Write) -> io::Result<()> {
    let mut writer = TextWriter { style, out };
    let nodes = &figure.nodes;
    // The first and last child of each node.
    let mut ends = vec![None; nodes.len()];
    for index in 0..nodes.len() {
        if let Some(parent) = figure.parent(index) {
            ends[parent].get_or_insert((index, index)).1 = index;
        }
    }
    writer.put(&figure.heading(), Role::Goals)?;
    writer.end_line()?;
    // For each fork above the current node, whether more of its branches are to come.
    let mut guides: Vec<bool> = Vec::new();
    let mut forks_above = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        if let Some(parent) = figure.parent(index) {
            let (first, last) = ends[parent].unwrap_or((index, index));
            guides.resize(forks_above[parent], false);
            let is_chain = first == last && figure.view == View::Steps;
            writer.guides(&guides, Some((is_chain, index == last)))?;
            if !is_chain {
                guides.push(index != last);
            }
            forks_above[index] = guides.len();
        } else if repeats_heading(figure, node) {
            continue;
        }
        match &node.call {
            Some(call) => writer.call(node, call, &guides, ends[index].is_some())?,
            None if figure.drawing == Drawing::Blank && index > 0 => writer.blank()?,
            None => writer.step(node, figure.drawing)?,
        }
    }
    for (at, (number, line)) in listing(figure).iter().enumerate() {
        if at == 0 {
            writer.end_line()?;
        }
        writer.put(number, Role::EdgeLabel)?;
        writer.put(line, Role::Goals)?;
        writer.end_line()?;
    }
    for (at, remark) in figure.remarks().iter().enumerate() {
        if at == 0 {
            writer.end_line()?;
        }
        writer.put(remark, Role::Goals)?;
        writer.end_line()?;
    }
    Ok(())
}

/// Whether a root says only what the heading has said. A view rooted further down says more.
fn repeats_heading(figure: &Figure, root: &FigureNode) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let (word, goals) = outcome_and_goals(root, figure.drawing);
    let plain = word.is_none() && root.note.is_none() && !root.folded;
    plain && (figure.view == View::Calls || squeezed(&goals.join(",")) == squeezed(figure.query()))
}

struct TextWriter<'a, W> {
    style: Style,
    out: &'a mut W,
}

impl<W: Write> TextWriter<'_, W> {
    /// Writes the vertical guide lines, then the connector to a node. `link` says whether the node
    /// is an only child, and whether it is the last. An only child stays in its parent's column, so
    /// that a chain does not indent.
    fn guides(&mut self, guides: &[bool], link: Option<(bool, bool)>) -> io::Result<()> {
        let [down, arrow, branch, corner] = match self.style.ascii {
            true => ["|  ", "v  ", "+- ", "`- "],
            false => ["│  ", "↓  ", "├─ ", "└─ "],
        };
        let above = guides.len().saturating_sub(if link.is_some() { 0 } else { 2 });
        let hidden = above / MAX_GUIDES * MAX_GUIDES;
        let mut text = if hidden > 0 { format!("[+{hidden}] ") } else { String::new() };
        text.extend(guides[hidden..].iter().map(|&open| if open { down } else { "   " }));
        text.push_str(match link {
            Some((true, _)) => arrow,
            Some((_, true)) => corner,
            Some(_) => branch,
            None => "",
        });
        self.put(&text, Role::Edge)
    }

    /// A call with its first result, and the others on lines of their own.
    fn call(
        &mut self,
        node: &FigureNode,
        call: &CallText,
        guides: &[bool],
        has_callees: bool,
    ) -> io::Result<()> {
        self.put(&format!("{}  ", node.goals.concat()), Role::Goals)?;
        if let Some(cause) = input_clause(node) {
            self.put(&format!("{cause}  "), Role::Note)?;
        }
        for (nth, (lead, text, role)) in outcomes(call, self.alphabet()).iter().enumerate() {
            if nth > 0 && text.is_empty() {
                self.put("  ", Role::Goals)?;
            } else if nth > 0 {
                self.end_line()?;
                self.guides(&[guides, &[has_callees]].concat(), None)?;
            }
            self.put(&format!("{lead}{text}"), *role)?;
        }
        if let Some(note) = &node.note {
            self.put(&format!(": {note}"), Role::Note)?;
        }
        if node.folded {
            self.put(&self.alphabet().mark("  … more"), Role::Note)?;
        }
        self.end_line()
    }

    fn alphabet(&self) -> Alphabet {
        Alphabet::new(self.style.ascii)
    }

    /// A line for a student to fill in.
    fn blank(&mut self) -> io::Result<()> {
        self.put(&"_".repeat(BLANK_LINE), Role::Edge)?;
        self.end_line()
    }

    fn step(&mut self, node: &FigureNode, drawing: Drawing) -> io::Result<()> {
        if let Some(clause) = input_clause(node) {
            let role = if node.blamed { Role::Blamed } else { Role::EdgeLabel };
            self.put(&clause, role)?;
            self.out.write_all(b" ")?;
        }
        let (word, goals) = outcome_and_goals(node, drawing);
        if let Some((word, role)) = word {
            self.put(&self.alphabet().mark(word), role)?;
            if role == Role::Success {
                self.put(" success", role)?;
            }
        }
        let role = if node.doomed || node.cut { Role::Doomed } else { Role::Goals };
        for (at, goal) in goals.iter().enumerate() {
            if at > 0 || word.is_some() {
                self.put(", ", role)?;
            }
            let is_selected = at == 0 && word.is_none() && drawing != Drawing::Paper;
            self.put(goal, if is_selected { Role::Selected } else { role })?;
        }
        if let Some(note) = &node.note {
            let gap = if goals.is_empty() { ": " } else { "  % " };
            self.put(&format!("{gap}{note}"), Role::Note)?;
        }
        if !node.bindings.is_empty() {
            let pairs = unifier(node, drawing);
            let braced = if drawing == Drawing::Paper { format!("{{{pairs}}}") } else { pairs };
            self.put(&format!("  {braced}"), Role::EdgeLabel)?;
        }
        let tags = [
            (node.blamed, "  [blamed]", Role::Blamed),
            (node.inner, "  [inner]", Role::Note),
            (node.doomed, "  [doomed]", Role::Note),
            (node.folded, "  … more", Role::Note),
        ];
        for (_, tag, role) in tags.into_iter().filter(|tag| tag.0) {
            self.put(&self.alphabet().mark(tag), role)?;
        }
        self.end_line()
    }

    fn put(&mut self, text: &str, role: Role) -> io::Result<()> {
        let text = visible(text);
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
        Role::Selected => Some("4"),
        Role::EdgeLabel => Some("36"),
        Role::Success => Some("1;32"),
        Role::False => Some("33"),
        Role::Wrong | Role::Blamed => Some("1;31"),
        Role::Error => Some("1;35"),
    }
}
