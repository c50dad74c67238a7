//! The header, the status line and the command bar.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{Clear, Widget};

use super::highlight;
use super::marks::Mark;
use crate::analysis::Verdict;
use crate::tui::busy::Busy;
use crate::tui::look::{
    ACCENT, FALSE, KEY, Look, PLAIN, QUIET, STRONG, TRUE, Text, WRONG, counted, grouped, joined,
    keyed, line, own,
};
use crate::tui::narration;
use crate::tui::viewer::Viewer;
use crate::types::Mode;

/// A key's name, and a word for what it does.
pub type Hint = (String, &'static str);

/// What the header is made from.
pub struct Heading<'a> {
    pub name: String,
    pub mode: Mode,
    /// The number of errors in loading.
    pub errors: usize,
    pub viewer: Option<&'a Viewer>,
    pub marks: &'a [Mark],
}

/// The width reserved for the query, even if other parts of the header must be dropped.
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
        parts.push(own(if brief || at == 0 { " " } else { " · " }, QUIET));
        parts.push(own(text, if count == 0 { QUIET } else { style }));
    }
    let verdict = viewer.judgement().map(|judgement| judgement.verdict);
    if let Some(verdict) = verdict.or((tally.answers > 0).then_some(Verdict::True)) {
        let badge =
            line(format!(" {} ", verdict.name()), narration::verdict_style(verdict).reversed());
        parts.extend([line("  ", PLAIN), badge]);
    }
    joined(parts)
}

/// The header's lines. If `may_wrap`, it uses two lines instead of truncating the query or the file
/// name.
pub fn header(heading: Heading, look: Look, width: usize, may_wrap: bool) -> Vec<Text> {
    let Heading { name, mode, errors, viewer, marks } = heading;
    let mut mode = line(format!(" {}", mode.name()), ACCENT);
    if errors > 0 {
        let badge = line(format!(" {} ", counted(errors, "load error")), WRONG.reversed());
        mode = joined([line(" ", PLAIN), badge, mode]);
    }
    let brand = line(" tsld", KEY);
    let name = look.fit(line(format!(" {name}"), PLAIN), width / 2);
    let name = joined([name, line(" ", PLAIN)]);
    let Some(viewer) = viewer else { return vec![joined([brand, name, mode])] };
    let (span, sources) = (viewer.run.query.span, &viewer.run.machine.program.sources);
    let text = &sources.file(span.file).text;
    let end = (0..=span.range().end.min(MAX_QUERY_BYTES)).rfind(|&at| text.is_char_boundary(at));
    let shown = span.range().start..end.unwrap_or(0).max(span.range().start);
    let query = highlight::styled(text, shown, &highlight::of_marks(marks, span.file).collect());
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

    // On one line the query has priority. The name can be dropped, since the Program pane shows it
    // too.
    let right = right(full.width() + query.width().min(MIN_QUERY_WIDTH) > width);
    let room = width.saturating_sub(right.width());
    let leads = [joined([brand, name.clone()]), name];
    let lead = leads.into_iter().find(|lead| lead.width() + query.width() <= room);
    let left = look.fit(joined(lead.into_iter().chain([query])), room);
    let gap = line(" ".repeat(room.saturating_sub(left.width())), PLAIN);
    vec![joined([left, gap, right])]
}

/// Draws the status messages, one per line. If they do not fit, the last ones are kept.
pub fn status(said: &[Text], look: Look, area: Rect, buffer: &mut Buffer) {
    let (width, height) = (usize::from(area.width).saturating_sub(1), usize::from(area.height));
    let lines = match said {
        [only] => look.wrap_in(only.clone(), width, 0, height),
        _ => said[said.len().saturating_sub(height)..].to_vec(),
    };
    look.put(lines.into_iter().map(|text| joined([line(" ", PLAIN), text])), area, buffer);
}

/// As many of the hints as fit before the `last`.
pub fn commands([mut hints, last]: [Vec<Hint>; 2], look: Look, area: Rect, buffer: &mut Buffer) {
    let width = |hints: &[Hint]| -> usize {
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
    look.put([joined(shown)], area, buffer);
}

/// Draws the progress message that replaces the command bar while the app is busy.
pub fn busy(look: Look, busy: &Busy, time: Duration, area: Rect, buffer: &mut Buffer) {
    let (doing, seconds) = (busy.doing(), time.as_secs_f32());
    let way_out = if busy.is_stopped() { "Stopping; {Ctrl-C} quits." } else { "{Esc} interrupts." };
    Clear.render(area, buffer);
    let words = keyed(&format!(" {doing}… {seconds:.1} s. {way_out}"));
    let plain = |text: Text| line(text.to_string(), PLAIN);
    look.put([if look.colour { words } else { plain(words) }], area, buffer);
}
