//! What is marked in the source: the selected step's places, or those of a report.

use ratatui::style::Style;

use super::report::is_list_end;
use crate::engine::WhyKind;
use crate::term::{Place, Span};
use crate::tui::app::App;
use crate::tui::look::{ACCENT, FALSE, PLAIN, STRONG, WRONG};
use crate::unify::Outcome;

#[derive(Clone, PartialEq)]
pub struct Mark {
    pub span: Span,
    pub style: Style,
    /// A word for the margin, so that the mark does not rest on its style alone.
    pub word: Option<(&'static str, Style)>,
}

/// The most telling first.
pub fn marks(app: &mut App) -> Vec<Mark> {
    let mark = |span: Option<Span>, style, word| span.map(|span| Mark { span, style, word });
    let (goal, clash) = (STRONG.underlined(), WRONG.reversed());
    let mut marks = Vec::new();
    if let Some(report) = app.panel.as_ref().and_then(|panel| panel.reports.first()) {
        marks.extend(mark(report.span(), goal, Some(("here", WRONG))));
        marks.extend(report.secondary.iter().filter_map(|it| mark(Some(it.span), clash, None)));
    } else if let Some(viewer) = &mut app.viewer {
        let seen = viewer.inspection().clone();
        let sources = &viewer.run.machine.program.sources;
        let tried = match viewer.run.tree().node(seen.step).outcome() {
            Outcome::True => ("matches", ACCENT),
            Outcome::False => ("false", FALSE),
            Outcome::Wrong => ("wrong", WRONG),
        };
        marks.extend(mark(seen.detail.head_span, goal, Some(tried)));
        marks.extend(mark(seen.detail.goal_span, goal, Some(("goal", ACCENT))));
        let stepped_in = marks.iter().any(|it| sources.file(it.span.file).place == Place::Library);
        let ours = |span: &Span| stepped_in || sources.file(span.file).place != Place::Library;
        if let Some(why) = &seen.detail.why {
            let typed = matches!(why.kind, WhyKind::TypesDiffer | WhyKind::TypeNests);
            let style = if typed { clash } else { FALSE.reversed() };
            for side in [&why.left, &why.right].into_iter().filter(|side| !side.expected) {
                // A lone bracket is a riddle, which only a clash of types is worth.
                let telling = |span: &Span| ours(span) && (typed || !is_list_end(sources, *span));
                marks.extend(mark(sources.span(side.origin).filter(telling), style, None));
            }
        }
        let next = seen.next_span.filter(|&span| Some(span) != seen.detail.goal_span);
        marks.extend(mark(next.filter(ours), PLAIN, Some(("next", ACCENT))));
    }
    marks
}
