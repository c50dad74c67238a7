//! The help: a legend of every mark, and every key.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{Popup, Reply, centred, moved};
use crate::term::chars::subscript;
use crate::tui::keys::{Action, Binding, GROUPS};
use crate::tui::look::{
    ACCENT, FALSE, KEY, Look, PLAIN, QUIET, STRONG, TRUE, Text, WRONG, joined, line, own,
};

const COLUMN: usize = 39;
const MARK_WIDTH: usize = 15;
const MAX_WIDTH: usize = 3 * (COLUMN + 3) + 2;

const IN_THE_TREE: &[(&str, Style, &str)] = &[
    ("(3) p(a)", ACCENT, "clause 3 matched, and p(a) is left to solve"),
    ("(3)", WRONG, "in bold, a clause that the Program pane marks as blamed"),
    ("✓ X = a", TRUE, "an answer; □ in the diagram"),
    ("✗ false", FALSE, "the terms differ or a test fails, though the types agree"),
    ("! wrong", WRONG, "the types clash: no values of these types could match"),
    ("! error", WRONG, "an exception"),
    ("✗ q(X)", FALSE, "doomed: after a false step, explored only for types"),
    ("✂ cut", FALSE, "alternatives that a cut removed"),
    ("▼ ▶", PLAIN, "open; folded or not explored yet"),
    ("12→", KEY, "the depth, and the step that the run has come to"),
    ("{T₂ = []}", QUIET, "a binding; T₂ is the T of the clause used at depth 2"),
];

const IN_THE_PROGRAM: &[(&str, Style, &str)] = &[
    ("7 (3)", ACCENT, "line 7, where clause 3 starts"),
    ("◂ goal", ACCENT, "the step's goal; also the head tried, and the next goal"),
    ("a", WRONG.reversed(), "a subterm that clashes"),
    (
        "blamed",
        FALSE.bold(),
        "every branch of this tree that uses the clause is wrong; another query may use it well",
    ),
    ("! type error", WRONG, "check proves that the clause can only go wrong"),
    ("? warning", FALSE, "check finds it suspect"),
    ("◂ 3/5", ACCENT, "with #: the clause matched 3 of the 5 times that it was tried"),
    ("●", WRONG, "a breakpoint"),
];

pub struct Help {
    scroll: usize,
    page: usize,
    /// The window that it was opened from.
    pub beneath: Option<Box<Popup>>,
}

/// The groups of keys, in as many columns as fit.
fn keys(look: Look, width: usize) -> Vec<Text> {
    let names = |binding: &Binding| binding.key_names().join(" ");
    let group = |(title, bindings): &(&str, &[Binding])| -> Vec<Text> {
        let widest = bindings.iter().map(|binding| names(binding).len()).max().unwrap_or(0);
        let entry = |binding: &Binding| {
            joined([line(format!("  {:widest$} ", names(binding)), KEY), line(binding.does, PLAIN)])
        };
        [line(format!(" {title}"), STRONG)].into_iter().chain(bindings.iter().map(entry)).collect()
    };
    let count = (width / COLUMN).max(1);
    let mut lines = Vec::new();
    for band in GROUPS.chunks(count) {
        let groups: Vec<_> = band.iter().map(group).collect();
        for at in 0..=groups.iter().map(Vec::len).max().unwrap_or(0) {
            let cell = |group: &Vec<Text>| {
                let text = look.fit(group.get(at).cloned().unwrap_or_default(), width / count);
                let gap = " ".repeat((width / count).saturating_sub(text.width()));
                joined([text, line(gap, PLAIN)])
            };
            lines.push(joined(groups.iter().map(cell)));
        }
    }
    lines
}

fn legend(look: Look, width: usize) -> Vec<Text> {
    let mut lines = Vec::new();
    for (title, marks) in [("Marks in the tree", IN_THE_TREE), ("In the program", IN_THE_PROGRAM)] {
        lines.push(line(format!(" {title}"), STRONG));
        for &(mark, style, meaning) in marks {
            let [mark, meaning] = [mark, meaning].map(|text| text.replace('₂', &subscript(2)));
            let mark = own(mark.replace('→', look.pick("→", "@")), style);
            let gap = " ".repeat(MARK_WIDTH.saturating_sub(mark.width() + 2));
            let text = joined([line("  ", PLAIN), mark, line(gap, PLAIN), own(meaning, PLAIN)]);
            lines.extend(look.wrap(text, width, MARK_WIDTH));
        }
    }
    lines
}

impl Help {
    pub fn over(beneath: Option<Popup>) -> Help {
        Help { scroll: 0, page: 1, beneath: beneath.map(Box::new) }
    }

    pub(super) fn act(&mut self, action: Action) -> Reply {
        match action {
            Action::Help | Action::Enter => return Reply::Close,
            Action::Play => self.scroll = self.scroll.saturating_add(self.page),
            _ => self.scroll = moved(self.scroll, action, usize::MAX),
        }
        Reply::Stay
    }

    pub(super) fn draw(&mut self, look: Look, area: Rect, buffer: &mut Buffer) {
        let width = usize::from(area.width).min(MAX_WIDTH).saturating_sub(2);
        let mut lines = keys(look, width);
        // The legend follows the first band of keys, which are those for running.
        let band = GROUPS.iter().take((width / COLUMN).max(1));
        let first_band = band.map(|(_, bindings)| bindings.len()).max().unwrap_or(0) + 2;
        lines.splice(
            first_band..first_band,
            legend(look, width).into_iter().chain([Text::default()]),
        );
        lines.pop();
        let window = centred(area, width + 2, lines.len() + 2);
        let inner = look.frame(line("Help: keys and marks", STRONG), true, window, buffer);
        self.page = first_band.min(inner.height.into());
        look.scrolled(lines, &mut self.scroll, inner, buffer);
    }
}
