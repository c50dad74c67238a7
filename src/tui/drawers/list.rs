//! A drawer that is a list. Its entries are made anew as the moment and the selection move.

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use crate::term::{Functor, Span};
use crate::tree::{Call, NodeId};
use crate::tui::look::{PLAIN, SELECTED, Text, joined, line};
use crate::tui::panes::Slot;

/// It is at least this tall, so that the panes above seldom move as it fills and empties.
const MIN_ROWS: usize = 6;
/// Of what shows beneath an entry.
pub const INDENT: usize = 4;

pub fn indented(text: Text) -> Text {
    joined([line(" ".repeat(INDENT), PLAIN), text])
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Kind {
    Stack,
    Database,
    Costs,
    Tests,
    Suspects,
}

/// What an entry stands for.
#[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
pub enum Aim {
    #[default]
    Nothing,
    /// A clause under way: the node of its goal that waits, and the call that it answers.
    Frame(NodeId, Option<Call>),
    Choice(NodeId),
    Dynamic(Functor),
    Call(Call),
    /// By their places in their lists.
    Test(usize),
    Suspect(usize),
    /// The question that decides between fixes.
    Question,
    /// A result that the user may say is right.
    Result(usize),
    SaveAnswers,
}

#[derive(Default)]
pub struct Entry {
    pub text: Text,
    /// Shows beneath it while it is selected.
    pub more: Vec<Text>,
    pub span: Option<Span>,
    pub aim: Aim,
}

impl From<Text> for Entry {
    fn from(text: Text) -> Entry {
        Entry { text, ..Entry::default() }
    }
}

/// What a list shows at one moment.
#[derive(Default)]
pub struct Contents {
    pub title: Text,
    pub entries: Vec<Entry>,
}

pub struct List {
    pub kind: Kind,
    contents: Contents,
    /// `None` until the user moves, and then the first entry that stands for something.
    chosen: Option<usize>,
    top: usize,
    /// The entry on each row of the last frame.
    drawn: Vec<(u16, usize)>,
}

impl List {
    pub fn new(kind: Kind) -> List {
        List { kind, contents: Contents::default(), chosen: None, top: 0, drawn: Vec::new() }
    }

    /// The selection keeps to what it stood for, if that is still there.
    pub fn fill(&mut self, contents: Contents) {
        let aim = self.aim();
        self.contents = contents;
        if self.chosen.is_some() && self.aim() != aim {
            self.chosen = self.contents.entries.iter().position(|entry| entry.aim == aim);
        }
    }

    fn index(&self) -> usize {
        let entries = &self.contents.entries;
        let first = || entries.iter().position(|it| it.aim != Aim::Nothing);
        self.chosen.or_else(first).unwrap_or(0).min(entries.len().saturating_sub(1))
    }

    pub fn selected(&self) -> Option<&Entry> {
        self.contents.entries.get(self.index())
    }

    pub fn aim(&self) -> Aim {
        self.selected().map_or(Aim::Nothing, |entry| entry.aim)
    }

    pub fn move_by(&mut self, entries: isize) {
        let last = self.contents.entries.len().saturating_sub(1);
        self.chosen = Some(self.index().saturating_add_signed(entries).min(last));
    }

    /// Goes to the first entry of a sort, if there is one.
    pub fn turn_to(&mut self, wanted: impl Fn(Aim) -> bool) {
        let found = self.contents.entries.iter().position(|entry| wanted(entry.aim));
        self.chosen = found.or(self.chosen);
    }

    /// Selects the entry at a place, and says whether it was selected already.
    pub fn click(&mut self, at: Position) -> bool {
        let Some(&(_, index)) = self.drawn.iter().find(|(y, _)| *y == at.y) else { return false };
        let again = index == self.index();
        self.chosen = Some(index);
        again
    }

    pub fn rows(&self) -> usize {
        let entries = &self.contents.entries;
        let most = entries.iter().map(|entry| entry.more.len()).max().unwrap_or(0);
        (entries.len() + most).max(MIN_ROWS)
    }

    pub fn draw(&mut self, slot: Slot, buffer: &mut Buffer) {
        let inner = slot.frame(self.contents.title.clone(), buffer);
        let (selected, entries, height) =
            (self.index(), &self.contents.entries, inner.height.into());
        let opened = entries.get(selected).map_or(0, |entry| entry.more.len());
        let [least, most] =
            [selected + 1, entries.len()].map(|it| (it + opened).saturating_sub(height));
        // A heading stays in view above the first entry.
        let highest = if selected == 1 && least == 0 { 0 } else { selected };
        self.top = self.top.min(most).max(least).min(highest);
        let rows = entries.iter().enumerate().skip(self.top).flat_map(|(at, entry)| {
            let more = entry
                .more
                .iter()
                .filter(move |_| at == selected)
                .map(move |text| (at, text, false));
            std::iter::once((at, &entry.text, at == selected)).chain(more)
        });
        self.drawn.clear();
        for ((at, text, chosen), row) in rows.zip(inner.rows()) {
            slot.look.put([text.clone()], row, buffer);
            buffer.set_style(row, if chosen && slot.focused { SELECTED } else { PLAIN });
            self.drawn.push((row.y, at));
        }
        if entries.len() + opened > height {
            let place = format!("{} of {}", selected + 1, entries.len());
            slot.look.footnote(line(place, PLAIN), inner, buffer);
        }
    }
}
