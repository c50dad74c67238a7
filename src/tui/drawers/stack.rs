//! The stack at the selected step: each clause under way with its variables, and the choice points.

use super::list::{Aim, Contents, Entry};
use crate::tree::{Call, ChoicePoint, NodeId};
use crate::tui::look::{
    ACCENT, Look, PLAIN, QUIET, STRONG, Text, counted, joined, keyed, line, own,
};
use crate::tui::panes::report::place;
use crate::tui::viewer::{ROW_WIDTH, Viewer};

/// Going to the last that is listed shows those beyond it.
const MAX_LISTED: usize = 60;
/// Only the selected caller shows its variables. Those of this many more are written, so that a short
/// list keeps its height.
const CALLERS_MEASURED: usize = 12;
const MAX_VARIABLE_ROWS: usize = 4;
const NAME_WIDTH: usize = 14;

/// The node of the goal that the selection is at, and the node whose values hold there.
pub fn vantage(viewer: &Viewer) -> (NodeId, NodeId) {
    viewer.vantage(viewer.place())
}

fn frame(viewer: &mut Viewer, [inner, at]: [NodeId; 2], call: Option<Call>) -> Entry {
    let name = call
        .and_then(|call| viewer.calls().functor(call))
        .map(|functor| viewer.run.machine.program.name_of(functor));
    let goal = call.map(|call| viewer.run.goal_text(call, at, ROW_WIDTH));
    let goal = line(goal.unwrap_or_else(|| viewer.query_line()), PLAIN);
    let span = viewer.calls().nearest_user_span(inner);
    let written = span.map(|span| place(&viewer.run.machine.program.sources, span));
    let lead = joined([
        line(format!("{:NAME_WIDTH$} ", name.unwrap_or("?-".into())), STRONG),
        line(format!("{:8} ", written.unwrap_or_default()), ACCENT),
    ]);
    Entry { span, aim: Aim::Frame(inner, call), ..joined([lead, goal]).into() }
}

fn variables(viewer: &mut Viewer, frame: Aim, at: NodeId, look: Look, width: usize) -> Vec<Text> {
    let variables = match frame {
        Aim::Frame(inner, Some(_)) => viewer.run.frame_variables(inner, at, ROW_WIDTH),
        _ => viewer.run.query_shown(at, ROW_WIDTH),
    };
    let variables: Vec<Text> = variables
        .iter()
        .map(|(name, value)| line(format!("{name} = {}", value.text), PLAIN))
        .collect();
    match variables.is_empty() {
        true => Vec::new(),
        false => look.share(line("    ", PLAIN), &variables, width, MAX_VARIABLE_ROWS),
    }
}

fn choice(viewer: &mut Viewer, ChoicePoint { node, call, left }: ChoicePoint) -> Entry {
    let left = viewer.alternatives_text(&left);
    let call = call.filter(|call| call.0 == node);
    let span = viewer.run.calls().user_span(node);
    let sources = &viewer.run.machine.program.sources;
    let written = span.map(|span| place(sources, span)).unwrap_or_default();
    let at = viewer.place();
    let goal = match call.or_else(|| viewer.calls().of_step(node)) {
        Some(call) if viewer.run.tree().is_under(at, call.0) => {
            viewer.run.goal_text(call, at, ROW_WIDTH)
        }
        Some(call) => viewer.goal_text(call).into(),
        None => viewer.query_line(),
    };
    let lead = [line(format!("{left:NAME_WIDTH$} "), PLAIN), line(format!("{written:8} "), ACCENT)];
    Entry {
        text: joined(lead.into_iter().chain([line(goal, PLAIN)])),
        span,
        aim: Aim::Choice(node),
        more: Vec::new(),
    }
}

pub fn contents(viewer: &mut Viewer, selected: Aim, look: Look, width: usize) -> Contents {
    let (mut inner, at) = vantage(viewer);
    let callers: Vec<_> = viewer.calls().stack(inner).take(MAX_LISTED).collect();
    let step = viewer.run.tree().nearest_live(viewer.place());
    let choices: Vec<_> = viewer.calls().choice_points(step).take(MAX_LISTED).collect();
    let count = |count, noun| match count {
        MAX_LISTED => format!("{MAX_LISTED} or more {noun}s"),
        count => counted(count, noun),
    };
    let title = joined([
        line("Stack", STRONG),
        own(
            format!(
                " · {} · {}",
                count(callers.len(), "caller"),
                count(choices.len(), "choice point")
            ),
            PLAIN,
        ),
    ]);
    let mut entries = Vec::new();
    for &call in &callers {
        entries.push(frame(viewer, [inner, at], Some(call)));
        inner = call.0;
    }
    let is_whole = callers.len() < MAX_LISTED;
    entries.extend(is_whole.then(|| frame(viewer, [inner, at], None)));
    for (nth, entry) in entries.iter_mut().enumerate() {
        if nth < CALLERS_MEASURED || entry.aim == selected {
            entry.more = variables(viewer, entry.aim, at, look, width);
        }
    }
    entries.extend((!is_whole).then(|| Entry {
        aim: Aim::Frame(inner, None),
        ..keyed("… {Enter} goes on to the callers above.").into()
    }));
    entries.extend(
        (!choices.is_empty()).then(|| line("Choice points, the newest first:", QUIET).into()),
    );
    entries.extend(choices.into_iter().map(|point| choice(viewer, point)));
    Contents { title, entries }
}
