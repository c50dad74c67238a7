//! The Step pane: the goal, the head, the substitution pair or the clash, and the query's bindings.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::report::{is_list_end, place};
use crate::engine::{WhyKind, Witness};
use crate::term::Span;
use crate::tree::Tree;
use crate::tui::look::{
    ACCENT, FALSE, Look, PLAIN, QUIET, STRONG, Text, WRONG, grouped, joined, keyed, line,
};
use crate::tui::viewer::{Row, Viewer};
use crate::tui::words::pairs;
use crate::types::Mode;
use crate::unify::Outcome;

const LABEL_WIDTH: usize = 6;

fn fields(viewer: &mut Viewer) -> Vec<(&'static str, Text)> {
    let (seen, row) = (viewer.inspection().clone(), viewer.selected());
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
    let stepped = row == Row::Step(seen.step) && seen.step != Tree::ROOT && !node.is_pruned();
    match &detail.why {
        Some(why) if matches!(why.kind, WhyKind::TypesDiffer | WhyKind::TypeNests) => {
            let side = |side: &Witness| match side.expected {
                true => joined([line("expected ", PLAIN), line(&side.ty, WRONG)]),
                false => {
                    let typed = [line(format!("{} : ", side.text), PLAIN), line(&side.ty, WRONG)];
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

pub fn draw(
    viewer: &mut Viewer,
    look: Look,
    focused: bool,
    scroll: &mut usize,
    area: Rect,
    buffer: &mut Buffer,
) {
    let id = viewer.selected().node();
    let live = viewer.selected() == Row::Step(id) && viewer.run.tree().node(id).is_live();
    let number = live.then(|| format!(" {}", grouped(viewer.run.tree().tally(id).steps)));
    let inner = look.frame(
        line(format!("Step{}", number.unwrap_or_default()), STRONG),
        focused,
        area,
        buffer,
    );
    let (width, height) = (usize::from(inner.width), usize::from(inner.height));
    let label = |(name, text)| joined([line(format!("{name:LABEL_WIDTH$}"), ACCENT), text]);
    // Wrapping costs what it is given, so it gets little more than could show.
    let reach = width.saturating_mul(scroll.saturating_add(height + 1));
    let fields: Vec<_> = fields(viewer).into_iter().map(|it| look.fit(label(it), reach)).collect();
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
