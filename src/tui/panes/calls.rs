//! The calls view: a row for each call with its result, and its callees folded beneath it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::window::{around, columns, with_hit};
use crate::tree::{Call, CallStatus};
use crate::tui::look::{
    ACCENT, FALSE, KEY, Look, PLAIN, QUIET, RESULT, SELECTED, STRONG, TRUE, Text, WRONG, grouped,
    joined, line, own,
};
use crate::tui::viewer::{Line, Viewer};

/// When a row's text is needed, this many rows around the window are written too, in one pass over
/// the heap.
const ROWS_WRITTEN_AHEAD: usize = 40;

const MIN_ROOM_FOR_BOTH: usize = 44;

#[derive(Default)]
pub struct Window {
    top: Option<Line>,
    /// The rows of the last frame, each with the place of its fold mark.
    drawn: Vec<(Line, Position)>,
}

impl Window {
    /// The row at a place, and whether the place is its fold mark.
    pub fn line_at(&self, at: Position) -> Option<(Line, bool)> {
        let (line, mark) = self.drawn.iter().find(|(_, mark)| mark.y == at.y)?;
        Some((*line, *mark == at))
    }

    pub fn draw(
        &mut self,
        viewer: &mut Viewer,
        selected: Line,
        look: Look,
        area: Rect,
        buffer: &mut Buffer,
    ) {
        self.drawn.clear();
        if area.is_empty() {
            return;
        }
        viewer.spread_calls(area.height.into());
        let (rows, width, height) =
            (viewer.call_rows(), usize::from(area.width), usize::from(area.height));
        let lines = around(selected, self.top, height, |forward| rows.walk(selected, forward));
        let levels: Vec<_> = lines.iter().map(|&line| rows.branch(line).count() as i64).collect();
        self.top = lines.first().copied();
        if !viewer.unwritten(lines.iter().copied()).is_empty() {
            let near = |forward| rows.walk(selected, forward).take(height + ROWS_WRITTEN_AHEAD);
            let near: Vec<_> = near(false).chain([selected]).chain(near(true)).collect();
            viewer.write_calls(near);
        }
        let now = viewer.end().is_none().then(|| viewer.current_line());
        for ((line, indent), row) in
            lines.into_iter().zip(columns(&levels, width / 3)).zip(area.rows())
        {
            let rows = viewer.call_rows();
            let mark = match rows.is_open(line) {
                _ if !rows.can_open(line) => " ",
                true => "▼",
                false => "▶",
            };
            let lead = joined([
                own(if now == Some(line) { look.pick("→", "@") } else { " " }, KEY),
                own(format!("{:indent$}{mark} ", ""), PLAIN),
            ]);
            let room = width.saturating_sub(lead.width());
            let words = words(viewer, line, look, room, line == selected);
            look.put([joined([lead, words])], row, buffer);
            if line == selected {
                buffer.set_style(row, SELECTED);
            }
            self.drawn.push((line, Position::new(row.x.saturating_add(1 + indent as u16), row.y)));
        }
    }
}

/// A short mark for a call's status; `None` if it needs none.
pub fn status_mark(status: CallStatus, has_result: bool) -> Option<Text> {
    Some(match status {
        CallStatus::Running if has_result => own("trying again…", QUIET),
        CallStatus::Running => own("running…", QUIET),
        CallStatus::Open | CallStatus::Done | CallStatus::Cut => return None,
        CallStatus::Failed => own("✗ fails", FALSE),
        CallStatus::Wrong => own("! wrong", WRONG),
        CallStatus::Raised(_) => own("! error", WRONG),
        CallStatus::Stopped => own("stopped", FALSE),
    })
}

/// A call's first result, whether more follow, and how it ended.
fn outcome(viewer: &mut Viewer, call: Call) -> (Text, Text) {
    let calls = viewer.call_rows().calls;
    let results: Vec<_> = calls.results(call).take(2).collect();
    let status = status_mark(calls.status(call), !results.is_empty());
    let Some(&first) = results.first() else {
        return (status.unwrap_or_default(), Text::default());
    };
    let result = joined([own("✓ ", TRUE), line(viewer.result_text(call, first), RESULT)]);
    let more = (results.len() > 1).then(|| line(" and more", QUIET));
    let then = status.map(|status| joined([line(", then ", QUIET), status]));
    (result, joined(more.into_iter().chain(then)))
}

fn words(viewer: &mut Viewer, row: Line, look: Look, room: usize, selected: bool) -> Text {
    let hit = |viewer: &Viewer, text, room| with_hit(viewer, text, selected, room);
    let (goal, (result, ending)) = match row {
        Line::Query => return line(format!("?- {}.", viewer.query_line()), STRONG),
        Line::Answer(id) => {
            let number = grouped(viewer.answers().partition_point(|&other| other <= id) as u64);
            let answer = line(format!("answer {number}: {}", viewer.answer(id)), TRUE);
            return hit(viewer, joined([own("✓ ", TRUE), answer]), room);
        }
        Line::Result(call, exit) => {
            let result = joined([own("✓ ", TRUE), line(viewer.result_text(call, exit), RESULT)]);
            let name = viewer
                .calls()
                .functor(call)
                .map(|functor| viewer.run.machine.program.name_of(functor));
            (line(format!("{} again", name.unwrap_or_default()), ACCENT), (result, Text::default()))
        }
        Line::Call(call) => {
            let style = if viewer.calls().is_own(call) { PLAIN } else { QUIET };
            (line(viewer.goal_text(call), style), outcome(viewer, call))
        }
    };
    let room = room.saturating_sub(ending.width() + 2);
    // If space is short, show the goal with its bindings applied instead of the goal and its
    // result.
    let crowded =
        goal.width() + result.width() > room && viewer.hit_in(&format!("{goal}{result}")).is_none();
    if let (Line::Call(call), Some(exit), true) = (row, viewer.call_rows().result(row), crowded) {
        let exited = line(viewer.goal_text_at(call, exit), goal.spans[0].style);
        if exited.width() <= room || room < MIN_ROOM_FOR_BOTH {
            return joined([look.fit(exited, room), own(" ✓", TRUE), ending]);
        }
    }
    // Neither the goal nor its result pushes the other off the row.
    let for_goal = room.saturating_sub(result.width()).max(room / 2).min(goal.width());
    let [goal, result] = [(goal, for_goal), (result, room - for_goal)]
        .map(|(text, room)| look.fit(hit(viewer, text, room), room));
    joined([goal, line("  ", PLAIN), result, ending])
}
