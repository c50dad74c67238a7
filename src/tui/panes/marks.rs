//! What is marked in the source: the selected step's places, or those of a report.

use ratatui::style::Style;

use super::report::is_list_end;
use crate::engine::WhyKind;
use crate::report::{Report, ReportKind};
use crate::term::{Place, Span};
use crate::tui::look::{ACCENT, FALSE, PLAIN, QUIET, STRONG, WRONG};
use crate::tui::viewer::{Line, Viewer};
use crate::unify::Outcome;

const GOAL: Style = STRONG.underlined();
const STRUCK: Style = QUIET.crossed_out();
const CLASH: Style = WRONG.reversed();

#[derive(Clone, PartialEq)]
pub struct Mark {
    pub span: Span,
    pub style: Style,
    /// A word for the margin, so that the mark does not depend on colour or style alone.
    pub word: Option<(&'static str, Style)>,
}

fn mark(span: Option<Span>, style: Style, word: Option<(&'static str, Style)>) -> Option<Mark> {
    span.map(|span| Mark { span, style, word })
}

/// One place, with a word for it.
pub fn of_place(span: Option<Span>, word: &'static str) -> Vec<Mark> {
    Vec::from_iter(mark(span, GOAL, Some((word, ACCENT))))
}

pub fn of_report(report: &Report) -> Vec<Mark> {
    let style = if report.kind == ReportKind::ConflictingGoals { STRONG } else { CLASH };
    let others = report.secondary.iter().filter_map(|it| mark(Some(it.span), style, None));
    let mut marks: Vec<_> =
        mark(report.span(), GOAL, Some(("here", WRONG))).into_iter().chain(others).collect();
    if let Some(slice) = report.slice.as_ref().filter(|slice| slice.is_shown) {
        let kept = slice.kept.iter().rev().filter(|&&span| Some(span) != report.span());
        marks.extend(kept.filter_map(|&span| mark(Some(span), PLAIN, None)));
        marks.extend(
            slice
                .struck
                .iter()
                .filter_map(|&span| mark(Some(span), STRUCK, Some(("struck", QUIET)))),
        );
    }
    marks
}

/// The marks for the selection, the most important first.
pub fn of_selection(viewer: &mut Viewer) -> Vec<Mark> {
    if let Some(Line::Query | Line::Answer(_)) = viewer.line() {
        return Vec::new();
    }
    let (seen, mut marks) = (viewer.inspection().clone(), Vec::new());
    let sources = &viewer.run.machine.program.sources;
    let tried = match viewer.run.tree().node(seen.step).outcome() {
        Outcome::True => ("matches", ACCENT),
        Outcome::False => ("false", FALSE),
        Outcome::Wrong => ("wrong", WRONG),
    };
    if let Some(call) = viewer.line().and_then(Line::call) {
        let own =
            viewer.calls().is_own(call) && viewer.run.tree().parent(seen.step) == Some(call.0);
        marks.extend(mark(seen.detail.head_span.filter(|_| own), GOAL, Some(tried)));
        marks.extend(mark(viewer.calls().span(call), GOAL, Some(("call", ACCENT))));
        return marks;
    }
    marks.extend(mark(seen.detail.head_span, GOAL, Some(tried)));
    marks.extend(mark(seen.detail.goal_span, GOAL, Some(("goal", ACCENT))));
    let stepped_in = marks.iter().any(|it| sources.file(it.span.file).place == Place::Library);
    let ours = |span: &Span| stepped_in || sources.file(span.file).place != Place::Library;
    if let Some(why) = &seen.detail.why {
        let typed = matches!(why.kind, WhyKind::TypesDiffer | WhyKind::TypeNests);
        let style = if typed { CLASH } else { FALSE.reversed() };
        for side in [&why.left, &why.right].into_iter().filter(|side| !side.expected) {
            // A highlighted `]` is confusing, so mark the end of a list only for a type clash.
            let worth_marking = |span: &Span| ours(span) && (typed || !is_list_end(sources, *span));
            marks.extend(mark(sources.span(side.origin).filter(worth_marking), style, None));
        }
    }
    let next = seen.next_span.filter(|&span| Some(span) != seen.detail.goal_span);
    marks.extend(mark(next.filter(ours), PLAIN, Some(("next", ACCENT))));
    marks
}
