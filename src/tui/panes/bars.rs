//! The header, the status line and the command bar.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::marks::marks;
use super::{Pane, Topic, listing};
use crate::analysis::Verdict;
use crate::tui::app::{App, Work};
use crate::tui::keys::Action;
use crate::tui::look::{
    ACCENT, FALSE, KEY, PLAIN, QUIET, STRONG, TRUE, Text, WRONG, counted, grouped, joined, keyed,
    line,
};
use crate::tui::viewer::{Row, Viewer};
use crate::tui::words;

/// The columns that the query keeps, whatever else has to go.
const MIN_QUERY_WIDTH: usize = 22;
/// The columns kept for the mode, the counts and the verdict, so that the panes do not jump as those grow.
const PROGRESS_WIDTH: usize = 57;
const MAX_QUERY_BYTES: usize = 1000;

/// The step number, the counts in full or in brief, and the verdict.
fn progress(viewer: &Viewer, brief: bool) -> Text {
    let tally = viewer.tally();
    let counts = [
        (tally.answers, "✓", "answer", TRUE),
        (tally.false_steps, "✗", "false", FALSE),
        (tally.wrong_steps, "!", "wrong", WRONG),
    ];
    let mut parts = vec![line(format!("  step {} ", grouped(tally.steps)), STRONG)];
    for (at, (count, sign, word, style)) in counts.into_iter().enumerate() {
        let text = match at {
            _ if brief => format!("{sign}{}", grouped(count)),
            0 => counted(count, word),
            _ => format!("{} {word}", grouped(count)),
        };
        parts.push(line(if brief || at == 0 { " " } else { " · " }, QUIET));
        parts.push(line(text, if count == 0 { QUIET } else { style }));
    }
    let verdict = viewer.judgement().map(|judgement| judgement.verdict);
    if let Some(verdict) = verdict.or((tally.answers > 0).then_some(Verdict::True)) {
        let badge = line(format!(" {} ", verdict.name()), words::verdict_style(verdict).reversed());
        parts.extend([line("  ", PLAIN), badge]);
    }
    joined(parts)
}

/// The header's lines. It takes a second, if it may, rather than cut the query or the file's name.
pub fn header(app: &mut App, width: usize, may_wrap: bool) -> Vec<Text> {
    let (look, marks) = (app.look, marks(app));
    let mode = line(format!(" {}", app.settings.mode.name()), ACCENT);
    let brand = line(" tsld", KEY);
    let name = look.fit(line(format!(" {}", app.workspace.name()), PLAIN), width / 2);
    let name = joined([name, line(" ", PLAIN)]);
    let Some(viewer) = &app.viewer else { return vec![joined([brand, name, mode])] };
    let (span, sources) = (viewer.run.query.span, &viewer.run.machine.program.sources);
    let text = &sources.file(span.file).text;
    let end = (0..=span.range().end.min(MAX_QUERY_BYTES)).rfind(|&at| text.is_char_boundary(at));
    let shown = span.range().start..end.unwrap_or(0).max(span.range().start);
    let query = listing::styled(text, shown, &listing::of_marks(&marks, span.file).collect());
    let query = look.clean(joined([line(" ?- ", STRONG), query, line(".", PLAIN)]));

    let right = |brief| match viewer.is_of_check() {
        true => mode.clone(),
        false => look.clean(joined([mode.clone(), progress(viewer, brief)])),
    };
    let full = right(false);
    let reserved = full.width().max(if viewer.is_of_check() { 0 } else { PROGRESS_WIDTH });
    if may_wrap && name.width() + query.width() + reserved > width {
        return vec![joined([brand, name, query]), right(full.width() > width)];
    }

    // On one line the query comes first; the name, which the Program pane has too, gives way to it.
    let right = right(full.width() + query.width().min(MIN_QUERY_WIDTH) > width);
    let room = width.saturating_sub(right.width());
    let leads = [joined([brand, name.clone()]), name];
    let lead = leads.into_iter().find(|lead| lead.width() + query.width() <= room);
    let left = look.fit(joined(lead.into_iter().chain([query])), room);
    let gap = line(" ".repeat(room.saturating_sub(left.width())), PLAIN);
    vec![joined([left, gap, right])]
}

/// Whether a report on screen has more to say than how the search ended.
fn is_explained(app: &App) -> bool {
    app.panel.as_ref().is_some_and(|panel| panel.topic != Topic::Notes)
}

pub fn status(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let (width, height) = (usize::from(area.width).saturating_sub(1), usize::from(area.height));
    let (look, working, explained) = (app.look, app.is_working(), is_explained(app));
    let said = match (&mut app.viewer, &app.work, &app.notice) {
        (Some(viewer), Some(Work::Travel(..)), _) if working => {
            let depth = grouped(viewer.run.tree().node(viewer.now()).depth());
            vec![keyed(&format!(
                "Running, at depth {depth}… {{Esc}} interrupts, and {{w}} looks for a loop."
            ))]
        }
        (_, Some(Work::Seek(seek)), _) if working => {
            vec![keyed(&format!(
                "Searching, {} to go… {{Esc}} interrupts.",
                counted(seek.left, "step")
            ))]
        }
        (_, _, Some(notice)) => vec![notice.clone()],
        _ if app.workspace.broken.is_some() && app.panel.is_none() => {
            vec![keyed("Mend the file and save it, and it loads by itself. {o} opens your editor.")]
        }
        (Some(viewer), ..) => {
            let mut last = std::iter::once(viewer.now()).chain(viewer.closing_answer());
            let at_end = last.any(|id| viewer.outline().row_of(id) == viewer.selected());
            let [said, hint] = words::narration(viewer);
            match words::ending(viewer).filter(|_| at_end && !explained) {
                Some(ending) if said.width() + hint.width() > width => vec![said, ending],
                ending => std::iter::once(joined([said, hint])).chain(ending).collect(),
            }
        }
        (None, ..) => Vec::new(),
    };
    // Each sentence gets a line, and the last matters most.
    let lines = match &said[..] {
        [only] => look.wrap_in(only.clone(), width, 0, height),
        _ => said[said.len().saturating_sub(height)..].to_vec(),
    };
    look.put(lines.into_iter().map(|text| joined([line(" ", PLAIN), text])), area, buffer);
}

/// The keys that apply now, the most useful first.
fn hints(app: &App) -> Vec<(String, &'static str)> {
    use Action::*;
    let worded = |action: Action, word| (action.hint().0, word);
    let plain = |actions: &[Action]| actions.iter().map(|action| action.hint()).collect::<Vec<_>>();
    let scroll = (app.look.pick("↑↓", "j k").to_string(), "move");
    let Some(viewer) = &app.viewer else {
        return match app.workspace.loaded {
            Some(_) => plain(&[Query, Queries, Findings, Edit, Gallery]),
            None => [plain(&[Edit, Reload, Gallery]), vec![scroll]].concat(),
        };
    };
    if app.is_working() {
        return vec![worded(Escape, "interrupt")];
    } else if app.next_play.is_some() {
        return [vec![worded(Play, "pause")], plain(&[Faster, Slower, Diagram])].concat();
    }
    let (outline, row) = (viewer.outline(), viewer.selected());
    let opens = match row {
        Row::Step(id) => outline.can_open(id) && !outline.is_open(id),
        _ => true,
    };
    let mut hints = match app.focus {
        Pane::Derivation => Vec::from_iter(opens.then(|| Enter.hint())),
        Pane::Program => [vec![scroll], plain(&[Breakpoint, Edit, NextPane, FullScreen])].concat(),
        Pane::Answers => vec![scroll, worded(Enter, "go there"), NextPane.hint()],
        _ => [vec![scroll], plain(&[NextPane, FullScreen])].concat(),
    };
    if viewer.is_of_check() {
        hints.insert(0, worded(Escape, "back"));
        return [hints, plain(&[Findings, Unify, OpenAll, Edit, Diagram])].concat();
    } else if app.full_screen {
        hints.retain(|hint| *hint != FullScreen.hint());
        hints.push(worded(FullScreen, "all panes"));
    } else if app.panel.is_some() {
        hints.splice(0..0, plain(&[Escape, Edit]));
    }
    let running = match (viewer.end(), viewer.answers().is_empty()) {
        (None, _) => plain(&[Step, Back, Answer, Continue]),
        (Some(_), true) if !is_explained(app) => plain(&[Why, Back]),
        (Some(_), _) => plain(&[Back]),
    };
    let mut all = match app.focus == Pane::Derivation && app.panel.is_none() {
        true => [running, hints].concat(),
        false => [hints, running].concat(),
    };
    let rest = [Why, Unify, Query, Findings, Diagram, Gallery, Over, Mode, Play, Search, Export];
    let mut seen = Vec::new();
    if !app.workspace.findings.all().is_empty() {
        all.extend(plain(&[Why, Findings]));
    }
    all.extend(plain(&rest));
    all.retain(|hint| {
        !seen.contains(hint) && {
            seen.push(hint.clone());
            true
        }
    });
    all
}

pub fn commands(app: &App, area: Rect, buffer: &mut Buffer) {
    let (mut hints, last) = match &app.popup {
        Some(popup) => (popup.hints(app.look), Vec::new()),
        None => (hints(app), vec![Action::Help.hint(), Action::Quit.hint()]),
    };
    let width = |hints: &[(String, &str)]| -> usize {
        hints.iter().map(|(key, word)| key.chars().count() + word.len() + 3).sum()
    };
    while hints.len() > 1 && width(&hints) + width(&last) > usize::from(area.width) + 1 {
        hints.pop();
    }
    let shown = hints.into_iter().chain(last).enumerate().flat_map(|(at, (key, word))| {
        [
            line(format!("{}{key}", if at == 0 { " " } else { "  " }), KEY),
            line(format!(" {word}"), PLAIN),
        ]
    });
    app.look.put([joined(shown)], area, buffer);
}
