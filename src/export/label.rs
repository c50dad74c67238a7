//! What a node and its edge say, the same in every kind of picture.

use super::chars::{Spell, columns, visible, wrap};
use super::figure::{Figure, FigureNode, Leaf, Outcome};

/// What a piece of a picture means, from which each output picks its look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A line between nodes.
    Edge,
    /// A clause number and its unifier.
    EdgeLabel,
    /// The number of a clause that is blamed in this tree.
    Blamed,
    Goals,
    /// The goals of a doomed branch.
    Doomed,
    Success,
    False,
    Wrong,
    /// An exception other than a type error.
    Error,
    Cut,
    /// A reason, or the mark of a folded node.
    Note,
}

impl Role {
    /// The colour on white paper, as `RRGGBB`.
    pub(super) fn colour(self) -> &'static str {
        match self {
            Self::Goals => "1B1F24",
            Self::EdgeLabel => "1F4E9C",
            Self::Success => "17753A",
            Self::False => "8A5A00",
            Self::Wrong | Self::Blamed => "C0182B",
            Self::Error => "8A2BA8",
            Self::Edge | Self::Doomed | Self::Cut | Self::Note => "5C6570",
        }
    }

    /// Whether it is a word of the theory, such as *wrong*, which the paper sets in italics.
    pub(super) fn is_italic(self) -> bool {
        matches!(self, Self::False | Self::Wrong | Self::Error | Self::Cut)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub text: String,
    pub role: Role,
}

/// One line of a label. Neither it nor any of its spans is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Line(pub Vec<Span>);

impl Line {
    /// The width in columns.
    pub fn width(&self) -> usize {
        self.0.iter().map(|span| columns(&span.text)).sum()
    }

    /// The role of its first span.
    pub fn role(&self) -> Role {
        self.0[0].role
    }
}

/// How the edge into a node, and its frame, are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stroke {
    Solid,
    /// Doomed.
    Dashed,
    /// Cut.
    Dotted,
}

/// The text of a node and of the edge into it, wrapped and elided.
#[derive(Clone, Debug)]
pub(super) struct Label {
    pub edge: Vec<Line>,
    pub body: Vec<Line>,
    pub stroke: Stroke,
    /// Goals get a frame; a bare outcome does not.
    pub framed: bool,
}

/// How text is fitted into a picture.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub spell: Spell,
    pub columns: usize,
    pub lines: usize,
}

impl Fit {
    /// The room that a label has on a slide.
    pub fn picture(spell: Spell) -> Self {
        Self { spell, columns: 36, lines: 4 }
    }

    pub fn plain(self, text: &str, role: Role) -> Vec<Line> {
        self.led(("", role), text.chars(), role)
    }

    /// Wraps `lead` and `rest` as one text, in which `lead` keeps a role of its own.
    fn led(self, lead: (&str, Role), rest: impl Iterator<Item = char>, role: Role) -> Vec<Line> {
        // A goal may be megabytes long, so read little more than can be shown.
        let mut chars = lead.0.chars().chain(rest);
        let mut text: String = chars.by_ref().take(2 * self.columns * self.lines).collect();
        text.extend(chars.next().map(|_| '…'));
        let show = |text: &str| (self.spell)(&visible(text)).into_owned();
        let mut lead_left = show(lead.0).len();
        let lines = wrap(&show(&text), self.columns, self.lines, &(self.spell)("…"));
        let split = |mut head: String| {
            let end = (lead_left..head.len()).find(|&end| head.is_char_boundary(end));
            let tail = head.split_off(end.unwrap_or(head.len()));
            lead_left = lead_left.saturating_sub(head.len() + 1);
            let spans = [Span { text: head, role: lead.1 }, Span { text: tail, role }];
            Line(spans.into_iter().filter(|span| !span.text.is_empty()).collect())
        };
        lines.into_iter().map(split).filter(|line| !line.0.is_empty()).collect()
    }
}

impl Label {
    pub fn new(figure: &Figure, index: usize, fit: Fit) -> Self {
        let node = &figure.nodes[index];
        let (word, goals) = reading(node);
        let role = if node.doomed || node.cut { Role::Doomed } else { Role::Goals };
        let comma = if word.is_some() && !goals.is_empty() { ", " } else { "" };
        let text = comma.chars().chain(listed(goals.iter().map(|goal| goal.chars())));
        let mut body = fit.led(word.unwrap_or(("", role)), text, role);
        if let Some(note) = &node.note {
            body.extend(Fit { columns: fit.columns.min(28), ..fit }.plain(note, Role::Note));
        }
        if node.folded {
            body.extend(fit.plain("… more", Role::Note));
        }
        let stroke = match (node.cut, node.doomed) {
            (true, _) => Stroke::Dotted,
            (_, true) => Stroke::Dashed,
            _ => Stroke::Solid,
        };
        Self { edge: edge(figure, index, fit), body, stroke, framed: !goals.is_empty() }
    }
}

fn edge(figure: &Figure, index: usize, fit: Fit) -> Vec<Line> {
    let node = &figure.nodes[index];
    if figure.parent(index).is_none() {
        return Vec::new();
    }
    let words = [input_clause(node), node.blamed.then(|| "blamed".to_owned())];
    let lead = words.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let role = if node.blamed { Role::Blamed } else { Role::EdgeLabel };
    let gap = if lead.is_empty() || node.bindings.is_empty() {
        ""
    } else if node.blamed {
        ": "
    } else {
        " "
    };
    let fit = Fit { lines: fit.lines.min(3), ..fit };
    fit.led((&lead, role), gap.chars().chain(unifier(node)), Role::EdgeLabel)
}

/// The clause number, or the word that stands in its place, in brackets.
pub(super) fn input_clause(node: &FigureNode) -> Option<String> {
    let word = node.clause.map(|clause| clause.to_string()).or_else(|| node.via.clone());
    word.map(|word| format!("({word})"))
}

/// The step's unifier, as `X = 1, Y = a`.
pub(super) fn unifier(node: &FigureNode) -> impl Iterator<Item = char> {
    let bindings = node.bindings.iter();
    listed(bindings.map(|(name, value)| name.chars().chain(" = ".chars()).chain(value.chars())))
}

fn listed(items: impl Iterator<Item = impl Iterator<Item = char>>) -> impl Iterator<Item = char> {
    items.enumerate().flat_map(|(at, item)| if at == 0 { "" } else { ", " }.chars().chain(item))
}

/// How a node reads: a word for its outcome, the goals that are still to be run, or both.
pub(super) fn reading(node: &FigureNode) -> (Option<(&'static str, Role)>, &[String]) {
    let goals = &node.goals[..];
    let (word, role, goals) = match (node.leaf, node.outcome) {
        _ if node.cut => ("cut", Role::Cut, goals),
        (Some(Leaf::Success), _) => ("□", Role::Success, &[][..]),
        (Some(Leaf::Wrong), _) | (None, Outcome::Wrong) => ("wrong", Role::Wrong, &[][..]),
        (_, Outcome::Error) => ("error", Role::Error, &[][..]),
        (Some(Leaf::False), _) => ("false", Role::False, &[][..]),
        (None, Outcome::False) => ("false", Role::False, goals),
        (None, Outcome::True) if goals.is_empty() => ("true", Role::Goals, goals),
        (None, Outcome::True) => return (None, goals),
    };
    (Some((word, role)), goals)
}

/// The lines under a picture: the remarks on the tree, and a key to the marks that occur in it.
pub(super) fn caption(figure: &Figure, spell: Spell) -> Vec<Line> {
    let any = |has: fn(&FigureNode) -> bool| figure.nodes.iter().any(has);
    let key = [
        (any(|node| node.doomed), "Dashed: doomed by a false step, so it gives no answer."),
        (any(|node| node.cut), "Dotted: pruned by a cut, and never run."),
        (any(|node| node.inner), "Square corners: an inner search, as of \\+ or findall."),
    ];
    let key = key.into_iter().filter(|(occurs, _)| *occurs).map(|(_, text)| text.to_owned());
    let fit = Fit { spell, columns: 56, lines: 4 };
    figure.remarks().into_iter().chain(key).flat_map(|text| fit.plain(&text, Role::Note)).collect()
}
