//! A fix as a diff, and the question whether to apply it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::{Choice, Reply, centred, moved};
use crate::report::Fix;
use crate::term::Sources;
use crate::tui::keys::Action;
use crate::tui::look::{Look, PLAIN, STRONG, Text, joined, keyed, line, own};
use crate::tui::panes::report::{diff, prose};

const MAX_WIDTH: usize = 100;

pub struct FixOffer {
    fixes: Vec<Fix>,
    sources: Sources,
    /// The program is no file, so the change is made in memory.
    built_in: bool,
    shown: usize,
    scroll: usize,
}

impl FixOffer {
    pub fn new(fixes: Vec<Fix>, sources: Sources, built_in: bool) -> Option<FixOffer> {
        (!fixes.is_empty()).then_some(FixOffer { fixes, sources, built_in, shown: 0, scroll: 0 })
    }

    pub(super) fn has_others(&self) -> bool {
        self.fixes.len() > 1
    }

    pub(super) fn act(&mut self, action: Action) -> Reply {
        let count = self.fixes.len();
        match action {
            // Their keys are `y` and `n`.
            Action::Enter | Action::Origin => {
                return Reply::Choose(Choice::Apply(self.fixes[self.shown].clone()));
            }
            Action::Step => return Reply::Close,
            Action::Right => (self.shown, self.scroll) = ((self.shown + 1) % count, 0),
            Action::Left => (self.shown, self.scroll) = ((self.shown + count - 1) % count, 0),
            _ => self.scroll = moved(self.scroll, action, usize::MAX),
        }
        Reply::Stay
    }

    pub(super) fn draw(&mut self, look: Look, area: Rect, buffer: &mut Buffer) {
        let (fix, width) =
            (&self.fixes[self.shown], usize::from(area.width).min(MAX_WIDTH).saturating_sub(2));
        let mut names: Vec<_> =
            fix.edits.iter().map(|it| &*self.sources.file(it.span.file).name).collect();
        names.dedup();
        let effect = match self.built_in {
            true => keyed(" {Enter} changes this copy of the example, and {U} undoes that."),
            false => joined([
                keyed(" {Enter} writes "),
                line(names.join(", "), STRONG),
                keyed(", and {U} undoes that."),
            ]),
        };
        let parts = [
            look.wrap(joined([line(" ", PLAIN), prose(&fix.message)]), width, 1),
            diff(fix, &self.sources, look, width),
            look.wrap(joined([line(" ", PLAIN), prose(&fix.assurance())]), width, 1),
            look.wrap(effect, width, 1),
        ];
        let lines = parts.join(&Text::default());
        let place = self
            .has_others()
            .then(|| own(format!(" · {} of {}", self.shown + 1, self.fixes.len()), PLAIN));
        let title = joined(std::iter::once(line("Apply this fix?", STRONG)).chain(place));
        let inner = look.frame(title, true, centred(area, width + 2, lines.len() + 2), buffer);
        look.scrolled(lines, &mut self.scroll, inner, buffer);
    }
}
