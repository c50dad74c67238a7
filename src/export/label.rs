//! The labels of a node and of its edge, shared by all picture formats.

use super::chars::{Alphabet, columns, wrap};
use super::figure::{CallText, Drawing, Ending, Figure, FigureNode, Leaf, StepResult};

const LISTING_COLUMNS: usize = 80;
/// A textbook's tree is for checking one's own against, so its labels are seldom shortened.
const TEXTBOOK_LINES: usize = 16;
/// The least width of an empty box, so that its size does not tell a success from a failure.
pub(super) const BLANK_COLUMNS: usize = 12;

/// The meaning of a piece of a picture. Each format chooses a style for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A line between nodes.
    Edge,
    /// A clause number and its unifier.
    EdgeLabel,
    /// The number of a clause that is blamed in this tree.
    Blamed,
    Goals,
    /// The selected goal, which a textbook underlines.
    Selected,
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
            Self::Goals | Self::Selected => "1B1F24",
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
    /// Its text only gives it a size, and must not be written.
    pub is_blank: bool,
}

/// The alphabet and the size limits for text in a picture.
#[derive(Clone, Copy)]
pub(super) struct TextLimits {
    pub alphabet: Alphabet,
    pub columns: usize,
    pub lines: usize,
}

impl TextLimits {
    /// The limits for a label in an exported picture.
    pub fn picture(alphabet: Alphabet) -> Self {
        Self { alphabet, columns: 36, lines: 4 }
    }

    pub fn plain(self, text: &str, role: Role) -> Vec<Line> {
        self.wrap_with_lead(("", role), text.chars(), role)
    }

    /// Wraps `lead` and `rest` as one text, in which `lead` keeps a role of its own.
    fn wrap_with_lead(
        self,
        lead: (&str, Role),
        rest: impl Iterator<Item = char>,
        role: Role,
    ) -> Vec<Line> {
        // A goal may be megabytes long, so read little more than can be shown.
        let mut chars = lead.0.chars().chain(rest);
        let mut text: String = chars.by_ref().take(2 * self.columns * self.lines).collect();
        let ellipsis = self.alphabet.mark("…");
        text.extend(chars.next().map(|_| &*ellipsis));
        let show = |text: &str| self.alphabet.shown(text);
        let mut lead_left = show(lead.0).len();
        let lines = wrap(&show(&text), self.columns, self.lines, &show(&ellipsis));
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
    pub fn new(figure: &Figure, index: usize, fit: TextLimits) -> Self {
        let node = &figure.nodes[index];
        let is_textbook = figure.drawing != Drawing::Paper;
        let fit = if is_textbook { TextLimits { lines: TEXTBOOK_LINES, ..fit } } else { fit };
        let (word, goals) = outcome_and_goals(node, figure.drawing);
        let role = if node.doomed || node.cut { Role::Doomed } else { Role::Goals };
        let (lead, lead_role, rest) = match (word, goals) {
            (Some((word, role)), _) => (fit.alphabet.mark(word), role, goals),
            (None, [selected, rest @ ..]) if is_textbook => (selected.into(), Role::Selected, rest),
            _ => ("".into(), role, goals),
        };
        let comma = if !lead.is_empty() && !rest.is_empty() { ", " } else { "" };
        let text = comma.chars().chain(listed(rest.iter().map(|goal| goal.chars())));
        let mut body = fit.wrap_with_lead((&lead, lead_role), text, role);
        for (lead, text, role) in node.call.iter().flat_map(|call| outcomes(call, fit.alphabet)) {
            body.extend(fit.wrap_with_lead((&lead, role), text.chars(), role));
        }
        if let Some(note) = &node.note {
            body.extend(TextLimits { columns: fit.columns.min(28), ..fit }.plain(note, Role::Note));
        }
        if node.folded {
            body.extend(fit.plain(&fit.alphabet.mark("… more"), Role::Note));
        }
        let stroke = match (node.cut, node.doomed) {
            (true, _) => Stroke::Dotted,
            (_, true) => Stroke::Dashed,
            _ => Stroke::Solid,
        };
        let (edge, framed) = (edge(figure, index, fit), !goals.is_empty());
        let is_blank = figure.drawing == Drawing::Blank && figure.parent(index).is_some();
        match is_blank {
            true => Self { edge, body, stroke: Stroke::Solid, framed: true, is_blank },
            false => Self { edge, body, stroke, framed, is_blank },
        }
    }

    /// For formats that size a box by its text: a blank label's text becomes no-break spaces.
    pub fn for_markup(mut self) -> Self {
        let blank = |line: &mut Line| {
            let text = "\u{A0}".repeat(line.width().max(BLANK_COLUMNS));
            *line = Line(vec![Span { text, role: Role::Goals }]);
        };
        if self.is_blank {
            self.body.resize(self.body.len().max(2), Line(Vec::new()));
            self.body.iter_mut().chain(&mut self.edge).for_each(blank);
        }
        self
    }
}

fn edge(figure: &Figure, index: usize, fit: TextLimits) -> Vec<Line> {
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
    let lines = if figure.drawing == Drawing::Paper { fit.lines.min(3) } else { fit.lines };
    let unifier = unifier(node, figure.drawing);
    let text = gap.chars().chain(unifier.chars());
    TextLimits { lines, ..fit }.wrap_with_lead((&lead, role), text, Role::EdgeLabel)
}

/// The clause number, or the word that stands in its place, in brackets.
pub(super) fn input_clause(node: &FigureNode) -> Option<String> {
    let word = node.clause.map(|clause| clause.to_string()).or_else(|| node.via.clone());
    word.map(|word| format!("({word})"))
}

/// A line for each result of a call and one for its ending. Each has tsld's own prefix, the user's
/// text, and a role.
pub(super) fn outcomes(call: &CallText, alphabet: Alphabet) -> Vec<(String, String, Role)> {
    let results = call.results.iter().map(|result| {
        let clause = result.clause.map_or(String::new(), |number| format!("({number}) "));
        let bound = result.values.join(", ");
        (clause, if bound.is_empty() { "true".into() } else { bound }, Role::EdgeLabel)
    });
    let ending = match call.ending {
        Ending::Done | Ending::Open => None,
        Ending::Cut => Some(("cut", Role::Cut)),
        Ending::More => Some(("… more results", Role::Note)),
        Ending::Running => Some(("still running", Role::Note)),
        Ending::False => Some(("false", Role::False)),
        Ending::Wrong => Some(("wrong", Role::Wrong)),
        Ending::Error => Some(("error", Role::Error)),
    };
    let lines = results.chain(ending.map(|(word, role)| (word.into(), String::new(), role)));
    let line = |(nth, (lead, text, role)): (usize, (String, _, _))| {
        let lead = format!("{} {lead}", if nth == 0 { "→" } else { ";" });
        (alphabet.mark(&lead).into_owned(), text, role)
    };
    lines.enumerate().map(line).collect()
}

/// The step's unifier, as `X = 1, Y = a`, or as a textbook's `{X/1, Y/a}`.
pub(super) fn unifier(node: &FigureNode, drawing: Drawing) -> String {
    let sign = if drawing == Drawing::Paper { " = " } else { "/" };
    let pairs = node.bindings.iter().map(|(name, value)| format!("{name}{sign}{value}"));
    let pairs = pairs.collect::<Vec<_>>().join(", ");
    if drawing == Drawing::Paper || pairs.is_empty() { pairs } else { format!("{{{pairs}}}") }
}

fn listed(items: impl Iterator<Item = impl Iterator<Item = char>>) -> impl Iterator<Item = char> {
    items.enumerate().flat_map(|(at, item)| if at == 0 { "" } else { ", " }.chars().chain(item))
}

/// What a node shows: a word for its outcome, its remaining goals, or both.
pub(super) fn outcome_and_goals(
    node: &FigureNode,
    drawing: Drawing,
) -> (Option<(&'static str, Role)>, &[String]) {
    let goals = &node.goals[..];
    let (word, role, goals) = match (node.leaf, node.outcome) {
        _ if node.cut => ("cut", Role::Cut, goals),
        (Some(Leaf::Success), _) => ("□", Role::Success, &[][..]),
        (Some(Leaf::Wrong), _) | (None, StepResult::Wrong) => ("wrong", Role::Wrong, &[][..]),
        (_, StepResult::Error) => ("error", Role::Error, &[][..]),
        (Some(Leaf::False), _) if drawing != Drawing::Paper => ("fail", Role::False, &[][..]),
        (Some(Leaf::False), _) => ("false", Role::False, &[][..]),
        (None, StepResult::False) => ("false", Role::False, goals),
        (None, StepResult::True) if goals.is_empty() => ("true", Role::Goals, goals),
        (None, StepResult::True) => return (None, goals),
    };
    (Some((word, role)), goals)
}

fn has_cut_call(node: &FigureNode) -> bool {
    node.call.as_ref().is_some_and(|call| call.ending == Ending::Cut)
}

/// The clauses of a figure as they were written, each after its number.
pub(super) fn listing(figure: &Figure) -> Vec<(String, String)> {
    let width = figure.clauses.iter().map(|(number, _)| format!("({number}) ").len()).max();
    let (width, mut lines) = (width.unwrap_or(0), Vec::new());
    for (number, text) in &figure.clauses {
        let mut lead = format!("({number})");
        for line in text.lines() {
            let line = line.trim_end().replace('\t', "    ");
            lines.push((format!("{:width$}", std::mem::take(&mut lead)), line));
        }
    }
    lines
}

/// The listing for a picture. Its lines are padded to one width, so that they stay aligned when
/// centred.
pub(super) fn listing_lines(figure: &Figure, alphabet: Alphabet) -> Vec<Line> {
    let mut lines = Vec::new();
    for (mut lead, text) in listing(figure) {
        let next = " ".repeat(lead.len() + 4);
        for piece in wrap(&alphabet.shown(&text), LISTING_COLUMNS, 8, "...") {
            let lead =
                Span { text: std::mem::replace(&mut lead, next.clone()), role: Role::EdgeLabel };
            lines.push(Line(vec![lead, Span { text: piece, role: Role::Goals }]));
        }
    }
    let width = lines.iter().map(Line::width).max().unwrap_or(0);
    for line in &mut lines {
        let padding = " ".repeat(width - line.width());
        line.0[1].text += &padding;
    }
    lines
}

/// The lines under a picture: the remarks on the tree, and a key to the marks that occur in it.
pub(super) fn caption(figure: &Figure, alphabet: Alphabet) -> Vec<Line> {
    let has_marks = figure.drawing != Drawing::Blank;
    let any = |has: fn(&FigureNode) -> bool| has_marks && figure.nodes.iter().any(has);
    let key = [
        (any(|node| node.doomed), "Dashed: doomed by a false step, so it gives no answer."),
        (any(|node| node.cut), "Dotted: pruned by a cut, and never run."),
        (any(has_cut_call), "Cut: a cut took the choices that the call had left."),
        (any(|node| node.inner), "Square corners: an inner search, as of \\+ or findall."),
    ];
    let key = key.into_iter().filter(|(occurs, _)| *occurs).map(|(_, text)| text.to_owned());
    let fit = TextLimits { alphabet, columns: 56, lines: 4 };
    figure.remarks().into_iter().chain(key).flat_map(|text| fit.plain(&text, Role::Note)).collect()
}
