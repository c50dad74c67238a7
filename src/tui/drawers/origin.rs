//! Picking a part of a term, and following it back to the step that bound or computed it.

use ratatui::style::Style;

use super::stack::vantage;
use crate::term::Span;
use crate::tree::{NodeId, Part, Shown, Source, Value};
use crate::tui::look::{
    ACCENT, Look, PLAIN, QUIET, SELECTED, STRONG, Text, grouped, joined, line, marked, own,
    scroll_into_view,
};
use crate::tui::viewer::{Line, Viewer};

/// About how many characters of a term can be picked from.
const TERM_WIDTH: usize = 600;
const MAX_TERMS: usize = 24;
const MAX_LABEL: usize = 12;
const PICKED: Style = SELECTED.bold();

/// A term with one of its parts marked and in view.
pub fn with_part(shown: &Shown, part: Option<usize>, room: usize) -> Text {
    let Some(Part { range, .. }) = part.and_then(|part| shown.parts.get(part)) else {
        return line(&shown.text, PLAIN);
    };
    scroll_into_view(marked(line(&shown.text, PLAIN), range.clone(), PICKED), range, room)
}

pub struct Picker {
    terms: Vec<(String, Shown)>,
    /// The answer that the terms are of, if they are.
    answer: Option<NodeId>,
    term: usize,
    part: usize,
    /// Where the picked part came from, and the number of that step.
    source: Option<(Source, u32)>,
    /// What was said of the step that the user has just followed a value to.
    arrived: Option<String>,
}

/// The terms on screen for the selection. `frame` is the clause picked in the stack, if any.
fn terms(viewer: &mut Viewer, frame: Option<NodeId>) -> Vec<(String, Shown)> {
    let ((inner, at), mut terms) = (vantage(viewer), Vec::new());
    let is_answer = viewer.answers().binary_search(&at).is_ok();
    match (frame, viewer.line(), viewer.selected_call()) {
        (Some(frame), ..) => terms.extend(viewer.run.frame_variables(frame, at, TERM_WIDTH)),
        (_, Some(row @ (Line::Call(call) | Line::Result(call, _))), _) => {
            if let Some(exit) = viewer.call_rows().result(row) {
                terms.extend(viewer.run.result_bindings(call, exit, TERM_WIDTH));
            }
            terms.push(("call".into(), viewer.run.goal_shown(call, call.0, TERM_WIDTH)));
        }
        _ if is_answer => {}
        (_, _, call) => {
            let goal = call.map(|call| viewer.run.goal_shown(call, at.max(call.0), TERM_WIDTH));
            terms.extend(goal.map(|goal| ("goal".into(), goal)));
            let next = (at == viewer.place()).then(|| viewer.run.goals_shown(at, TERM_WIDTH));
            terms.extend(next.into_iter().flatten().take(2).map(|goal| ("next".into(), goal)));
            terms.extend(viewer.run.frame_variables(inner, at, TERM_WIDTH));
        }
    }
    let of_query = viewer.run.query_shown(at, TERM_WIDTH).into_iter();
    let new: Vec<_> =
        of_query.filter(|(name, _)| terms.iter().all(|(known, _)| known != name)).collect();
    terms.extend(new);
    terms.retain(|(_, shown)| !shown.parts.is_empty());
    terms.truncate(MAX_TERMS);
    terms
}

impl Picker {
    pub fn new(viewer: &mut Viewer, frame: Option<NodeId>) -> Option<Picker> {
        let terms = terms(viewer, frame);
        let answer = Some(viewer.place())
            .filter(|at| frame.is_none() && viewer.answers().binary_search(at).is_ok());
        let mut picker = Picker { terms, answer, term: 0, part: 0, source: None, arrived: None };
        picker.trace(viewer);
        (!picker.terms.is_empty()).then_some(picker)
    }

    fn picked(&self) -> Option<Value> {
        Some(self.terms.get(self.term)?.1.parts.get(self.part)?.value)
    }

    /// An answer with the part of it that is picked, from which a hunt can start.
    pub fn part_of_answer(&self) -> Option<(NodeId, Value)> {
        self.answer.zip(self.picked())
    }

    fn trace(&mut self, viewer: &mut Viewer) {
        let source = self.picked().map(|value| viewer.run.source(value, TERM_WIDTH / 6));
        self.source = source.map(|source| {
            let number = viewer.run.tree().tally(source.step).steps;
            (source, number)
        });
    }

    pub fn span(&self) -> Option<Span> {
        self.source.as_ref()?.0.span
    }

    pub fn move_terms(&mut self, viewer: &mut Viewer, by: isize) {
        let last = self.terms.len().saturating_sub(1);
        (self.term, self.part) = (self.term.saturating_add_signed(by).min(last), 0);
        self.trace(viewer);
    }

    pub fn move_parts(&mut self, viewer: &mut Viewer, by: isize) {
        let parts = self.terms.get(self.term).map_or(0, |(_, shown)| shown.parts.len());
        self.part = self.part.saturating_add_signed(by).min(parts.saturating_sub(1));
        self.trace(viewer);
    }

    /// Selects the step that the picked part came from, and offers what that step had it from.
    pub fn follow(&mut self, viewer: &mut Viewer) {
        let Some((source, number)) = self.source.take() else { return };
        match source.call.filter(|_| viewer.line().is_some()) {
            Some(call) => viewer.jump_to_call(call),
            None => viewer.jump_to(source.step),
        }
        let whole = |(text, value): (String, _)| {
            let parts = vec![Part { range: 0..text.len(), value }];
            ("from".to_string(), Shown { text, parts })
        };
        let end = if source.next.is_empty() { " It begins here." } else { "" };
        self.arrived = Some(format!(
            "At step {}: {}.{end}",
            grouped(number),
            source.words.trim_end_matches('.')
        ));
        self.terms = source.next.into_iter().map(whole).chain(terms(viewer, None)).collect();
        (self.term, self.part, self.answer) = (0, 0, None);
        self.trace(viewer);
    }

    pub fn lines(&self, look: Look, width: usize, height: usize) -> Vec<Text> {
        let arrived =
            self.arrived.iter().flat_map(|words| look.wrap_in(line(words, STRONG), width, 0, 2));
        let mut lines: Vec<_> = arrived.collect();
        let mut said = self.source.as_ref().map_or_else(Vec::new, |(source, number)| {
            let lead = own(format!("◂ step {}: ", grouped(*number)), ACCENT);
            look.wrap_in(joined([lead, line(&source.words, PLAIN)]), width, 0, 2)
        });
        said.resize(2, Text::default());
        let room = height.saturating_sub(lines.len() + said.len()).max(1);
        let labels = self.terms.iter().map(|(name, _)| name.chars().count()).max();
        let labels = labels.unwrap_or(0).min(MAX_LABEL);
        let shown = self.terms.iter().enumerate().skip((self.term + 1).saturating_sub(room));
        lines.extend(shown.take(room).map(|(at, (name, shown))| {
            let lead = joined([
                own(if at == self.term { "▸ " } else { "  " }, ACCENT),
                line(format!("{name:labels$}  "), if at == self.term { ACCENT } else { QUIET }),
            ]);
            let room = width.saturating_sub(lead.width());
            joined([lead, with_part(shown, (at == self.term).then_some(self.part), room)])
        }));
        [lines, said].concat()
    }
}
