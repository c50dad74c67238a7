//! The Step pane: the goal, the head, the substitution pair or the clash, and the query's bindings.

use ratatui::buffer::Buffer;

use super::Slot;
use super::calls::status_mark;
use super::report::{is_list_end, place};
use crate::analysis::constraints::DomainChange;
use crate::engine::{WhyKind, Witness};
use crate::program::ClauseId;
use crate::term::Span;
use crate::tree::{Call, CallStatus, Tree};
use crate::tui::look::{
    ACCENT, FALSE, PLAIN, QUIET, RESULT, STRONG, TRUE, Text, WRONG, grouped, joined, keyed, line,
    own,
};
use crate::tui::narration::pairs;
use crate::tui::viewer::{Inspection, Line, Row, Viewer, WHOLE_WIDTH};
use crate::types::Mode;
use crate::unify::Outcome;

const LABEL_WIDTH: usize = 6;

/// How many of a call's results are listed.
const MAX_RESULTS: usize = 4;

/// The clause that a hook has made of the term in the Program pane.
fn expansion(viewer: &mut Viewer, clause: Option<ClauseId>) -> Option<(&'static str, Text)> {
    let clause = clause.filter(|&id| viewer.run.machine.program.clause(id).expanded)?;
    let text = viewer.run.clause_text(clause, WHOLE_WIDTH);
    Some(("rule", joined([line("expanded to ", QUIET), line(text, PLAIN)])))
}

fn call_fields(viewer: &mut Viewer, row: Line, call: Call) -> Vec<(&'static str, Text)> {
    let (seen, calls) = (viewer.inspection().clone(), viewer.call_rows().calls);
    let (status, span) = (calls.status(call), calls.span(call));
    let results: Vec<_> = match row {
        Line::Result(_, exit) => vec![exit],
        _ => calls.results(call).take(MAX_RESULTS).collect(),
    };
    let used = results.first().and_then(|&exit| calls.clause_of(call, exit));
    let program = &viewer.run.machine.program;
    let clause = used.map(|clause| program.clause(clause)).and_then(|it| it.number.zip(it.span));
    let at = |span| line(format!("  {}", place(&program.sources, span)), QUIET);
    let clause =
        clause.map(|(number, span)| joined([line(format!("clause {number}"), PLAIN), at(span)]));
    let written = span.map(at).unwrap_or_default();
    let goal = line(viewer.run.goal_text(call, call.0, WHOLE_WIDTH), STRONG);
    let mut fields = vec![("call", joined([goal, written]))];
    for &exit in &results {
        let bound = viewer.run.result_bindings(call, exit, WHOLE_WIDTH).into_iter();
        let bound: Vec<_> = bound.map(|(name, value)| (name, value.text)).collect();
        fields.push((
            "gives",
            line(if bound.is_empty() { "true".into() } else { pairs(&bound, "=") }, RESULT),
        ));
    }
    fields.extend(clause.map(|clause| ("by", clause)));
    fields.extend(expansion(viewer, used));
    let ending = match status {
        CallStatus::Open => Some(line("it may give more", QUIET)),
        CallStatus::Cut => Some(line("a cut removed the rest", QUIET)),
        _ => status_mark(status, !results.is_empty()),
    };
    fields.extend(ending.map(|ending| (if results.is_empty() { "" } else { "then" }, ending)));
    if let CallStatus::Raised(step) = status {
        let thrown = viewer.run.detail(step, WHOLE_WIDTH).thrown;
        fields.extend(thrown.map(|ball| ("threw", line(ball, WRONG))));
    }
    fields.extend(notes(&seen));
    fields.extend(seen.detail.signature.map(|signature| ("pred", line(signature, PLAIN))));
    fields
}

/// What woke the step, where its answer came from, and what it did to domains and to the database.
fn notes(seen: &Inspection) -> Vec<(&'static str, Text)> {
    let follows = |words: &String| {
        let key = keyed(if seen.derivation.is_some() { " ({y} goes there)" } else { "" });
        ("note", joined([line(words, FALSE), key]))
    };
    let domain = |change: &DomainChange| {
        let (before, after) = (format!("{}: {}", change.name, change.before), &change.after);
        ("range", joined([line(before, PLAIN), own(" → ", QUIET), line(after, STRONG)]))
    };
    let stored = |(added, clause): &(bool, String)| match added {
        true => ("adds", line(clause, RESULT)),
        false => ("takes", line(clause, FALSE)),
    };
    let notes = seen.remark.iter().map(follows).chain(seen.domains.iter().map(domain));
    notes.chain(seen.stored.iter().map(stored)).collect()
}

fn step_fields(viewer: &mut Viewer) -> Vec<(&'static str, Text)> {
    let (seen, row) = (viewer.inspection().clone(), viewer.selected());
    let clause = viewer.run.tree().node(seen.step).clause();
    let expansion = expansion(viewer, clause);
    let (detail, machine) = (&seen.detail, &viewer.run.machine);
    let (sources, node) = (&machine.program.sources, viewer.run.tree().node(seen.step));
    let placed = |text: Text, span: Option<Span>| {
        let at = |span| {
            let part = if is_list_end(sources, span) { "list's end, " } else { "" };
            line(format!("  {part}{}", place(sources, span)), QUIET)
        };
        joined([text].into_iter().chain(span.map(at)))
    };
    let listed = |list: &[(String, String)], sign| match list.is_empty() {
        true => line("(none)", QUIET),
        false => line(pairs(list, sign), PLAIN),
    };
    let mut fields = vec![("goal", placed(line(&detail.goal, STRONG), detail.goal_span))];
    fields.extend(detail.head.iter().map(|it| ("head", placed(line(it, PLAIN), detail.head_span))));
    fields.extend(expansion);
    fields.extend(notes(&seen));
    let stepped = row == Row::Step(seen.step) && seen.step != Tree::ROOT && !node.is_pruned();
    match &detail.why {
        Some(why) if matches!(why.kind, WhyKind::TypesDiffer | WhyKind::TypeNests) => {
            let side = |side: &Witness| match side.expected {
                true => joined([line("expected ", PLAIN), line(&side.ty.text, WRONG)]),
                false => {
                    let typed =
                        [line(format!("{} : ", side.text), PLAIN), line(&side.ty.text, WRONG)];
                    placed(joined(typed), sources.span(side.origin))
                }
            };
            fields.extend([("clash", side(&why.left)), ("with", side(&why.right))]);
            fields.push(("terms", listed(&[], "=")));
            fields.push(("types", line(format!("wrong, by rule {}", why.rule()), WRONG)));
        }
        Some(why) => {
            let claim = line(format!("false, by rule {}: ", why.rule()), FALSE);
            fields.push(("terms", joined([claim, line(why.brief(), PLAIN)])));
        }
        None if stepped && node.outcome() == Outcome::True => {
            fields.push(("terms", listed(&detail.terms, "=")));
        }
        None if stepped && node.outcome() == Outcome::Wrong => {
            fields.push(("types", line("wrong", WRONG)));
        }
        None if stepped && detail.thrown.is_none() => fields.push(("terms", line("false", FALSE))),
        None => {}
    }
    let typed = machine.settings.mode != Mode::Off && !seen.is_of_call;
    if stepped && typed && node.outcome() != Outcome::Wrong {
        fields.push(("types", listed(&detail.types, ":")));
    }
    fields.extend(detail.thrown.iter().map(|ball| ("threw", line(ball, WRONG))));
    if !seen.query_bindings.is_empty() {
        fields.push(("query", listed(&seen.query_bindings, "=")));
    }
    let note = |message| joined([line(message, FALSE), keyed(" ({i})")]);
    fields.extend(seen.note.iter().map(|report| ("note", note(&report.message))));
    if seen.goals.len() > usize::from(seen.step == Tree::ROOT) {
        fields.push(("next", line(seen.goals.join(", "), PLAIN)));
    }
    fields.extend(detail.signature.iter().map(|signature| ("pred", line(signature, PLAIN))));
    fields
}

/// The pane's title, and what it lists.
fn contents(viewer: &mut Viewer) -> (String, Vec<(&'static str, Text)>) {
    match viewer.line() {
        Some(Line::Query) => ("Query".into(), vec![("goal", line(viewer.query_line(), STRONG))]),
        Some(Line::Answer(id)) => {
            let parts = viewer.answer_parts(id).iter();
            ("Answer".into(), parts.map(|part| ("gives", line(part, TRUE))).collect())
        }
        Some(row @ (Line::Call(call) | Line::Result(call, _))) => {
            ("Call".into(), call_fields(viewer, row, call))
        }
        None => {
            let (id, tree) = (viewer.selected().node(), viewer.run.tree());
            let live = viewer.selected() == Row::Step(id) && tree.node(id).is_live();
            let (number, now) = (tree.tally(id).steps, viewer.tally().steps);
            let title = match live {
                false => "Step".into(),
                // The header counts the steps of the run, which may be ahead of the selection.
                true if number < now => format!("Step {} of {}", grouped(number), grouped(now)),
                true => format!("Step {}", grouped(number)),
            };
            (title, step_fields(viewer))
        }
    }
}

pub fn draw(viewer: &mut Viewer, scroll: &mut usize, slot: Slot, buffer: &mut Buffer) {
    let ((title, fields), Slot { look, focused, .. }) = (contents(viewer), slot);
    let inner = slot.frame(line(title, STRONG), buffer);
    let (width, height) = (usize::from(inner.width), usize::from(inner.height));
    let label = |(name, text)| joined([line(format!("{name:LABEL_WIDTH$}"), ACCENT), text]);
    // Wrapping takes time proportional to the text, so first truncate it to about what can be
    // shown.
    let reach = width.saturating_mul(scroll.saturating_add(height + 1));
    let fields: Vec<_> = fields.into_iter().map(|it| look.fit(label(it), reach)).collect();
    let lengths: Vec<_> = fields
        .iter()
        .map(|field| look.wrap_in(field.clone(), width, LABEL_WIDTH, usize::MAX).len())
        .collect();

    // Out of focus, long terms share the room, so that none pushes the others out.
    let fits =
        |most: &usize| lengths.iter().map(|length| length.min(most)).sum::<usize>() <= height;
    let most = if focused { usize::MAX } else { (1..=height).rev().find(fits).unwrap_or(1) };
    let mut spare = height.saturating_sub(lengths.iter().map(|&length| length.min(most)).sum());
    let mut lines = Vec::new();
    for (field, &length) in fields.into_iter().zip(&lengths) {
        let extra = usize::from(length > most && spare > 0);
        spare -= extra;
        lines.extend(match most.saturating_add(extra) {
            1 => vec![look.fit(field, width)],
            most => look.wrap_in(field, width, LABEL_WIDTH, most),
        });
    }
    if lines.len() <= height && lengths.iter().sum::<usize>() > height {
        look.footnote(keyed("{Tab} here for all"), inner, buffer);
    }
    look.scrolled(lines, scroll, inner, buffer);
}
