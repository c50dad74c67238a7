//! A list to choose from. In a long one, typing narrows the list.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::filter::{FilterLine, fuzzy_matches};
use super::{Choice, Question, Reply, centred, moved};
use crate::term::chars::{ellipsis, is_word};
use crate::tui::keys::Action;
use crate::tui::look::{Look, PLAIN, QUIET, SELECTED, Text, joined, line};

const MIN_WIDTH: usize = 44;
const MAX_WIDTH: usize = 120;
/// How many items the width is fitted to.
const MEASURED_ITEMS: usize = 200;

pub(super) struct Item {
    pub text: Text,
    /// Stands at the right, where there is room.
    pub remark: String,
    /// Whether its box is ticked, if it has one.
    pub ticked: Option<bool>,
    pub choice: Choice,
}

pub struct Menu {
    title: Text,
    /// What `Enter` does.
    verb: &'static str,
    items: Vec<Item>,
    filter: Option<FilterLine>,
    /// What is typed may be a query, which the last item then runs.
    takes_queries: bool,
    /// The indexes of the items that the filter leaves, and a position among those.
    listed: Vec<usize>,
    selected: usize,
    /// The first position shown, and where the items were drawn.
    top: usize,
    area: Rect,
}

pub(super) fn item(text: impl Into<String>, remark: impl Into<String>, choice: Choice) -> Item {
    Item { text: line(text, PLAIN), remark: remark.into(), ticked: None, choice }
}

/// The item that runs what is typed, or that opens the prompt if nothing is.
pub(super) fn query_item(typed: &str) -> Item {
    match typed.trim() {
        "" => {
            let ask = Choice::Ask(Question::Query, String::new());
            item(format!("Type another{}", ellipsis()), "or press :", ask)
        }
        goal => {
            item(format!("?- {goal}"), "as typed", Choice::Answer(Question::Query, goal.into()))
        }
    }
}

impl Menu {
    pub(super) fn new(title: Text, verb: &'static str, items: Vec<Item>) -> Menu {
        let listed = (0..items.len()).collect();
        let (filter, takes_queries, selected, top, area) = Default::default();
        Menu { title, verb, items, filter, takes_queries, listed, selected, top, area }
    }

    pub(super) fn filtered(self) -> Menu {
        Menu { filter: Some(FilterLine::default()), ..self }
    }

    /// The last item must be a `query_item`.
    pub(super) fn taking_queries(self, selected: usize) -> Menu {
        Menu { takes_queries: true, selected, ..self.filtered() }
    }

    pub fn takes_queries(&self) -> bool {
        self.takes_queries
    }

    fn current(&self) -> Option<&Item> {
        self.listed.get(self.selected).map(|&index| &self.items[index])
    }

    /// Ticks the selected item's box, or clears it.
    pub fn tick(&mut self, ticked: bool) {
        if let Some(&index) = self.listed.get(self.selected) {
            self.items[index].ticked = Some(ticked);
        }
    }

    /// Gives a key to the filter, and says whether the filter took it.
    pub fn type_key(&mut self, key: KeyEvent) -> bool {
        let has_box = self.current().is_some_and(|item| item.ticked.is_some());
        let Some(filter) = &mut self.filter else { return false };
        let before = filter.text().to_owned();
        let is_command = match key.code {
            KeyCode::Home | KeyCode::End => true,
            KeyCode::Char(' ') => has_box,
            // No query starts with one of these.
            KeyCode::Char(':' | '?' | '.') => self.takes_queries && before.is_empty(),
            _ => false,
        };
        if is_command || !filter.edit(key) {
            return false;
        }
        let typed = filter.text().to_owned();
        if typed != before {
            self.narrow(&typed);
        }
        true
    }

    pub fn typed(&self) -> &str {
        self.filter.as_ref().map_or("", FilterLine::text)
    }

    pub fn paste(&mut self, text: &str) {
        let Some(filter) = &mut self.filter else { return };
        for c in text.chars().filter(|c| !c.is_control()).take(MAX_WIDTH) {
            filter.edit(KeyCode::Char(c).into());
        }
        let typed = filter.text().to_owned();
        self.narrow(&typed);
    }

    fn narrow(&mut self, typed: &str) {
        let count = self.items.len() - usize::from(self.takes_queries);
        self.listed =
            fuzzy_matches(typed, self.items[..count].iter().map(|it| it.text.to_string()));
        if self.takes_queries {
            self.items[count] = query_item(typed);
            // More than a name is a query of the user's own, which no similar one may replace.
            let is_name = typed.chars().all(is_word);
            self.listed.insert(if is_name { self.listed.len() } else { 0 }, count);
        }
        (self.selected, self.top) = (0, 0);
    }

    pub(super) fn act(&mut self, action: Action) -> Reply {
        let Some(item) = self.current() else { return Reply::Stay };
        if action == Action::Enter || item.ticked.is_some() && action == Action::Play {
            return Reply::Choose(item.choice.clone());
        }
        self.selected = moved(self.selected, action, self.listed.len() - 1);
        Reply::Stay
    }

    pub(super) fn click(&mut self, at: Position) -> Reply {
        if !self.area.contains(at) {
            return Reply::Close;
        }
        let position = self.top + usize::from(at.y - self.area.y);
        if position >= self.listed.len() {
            return Reply::Stay;
        }
        self.selected = position;
        self.act(Action::Enter)
    }

    pub(super) fn hints(&self, look: Look) -> Vec<(&'static str, &'static str)> {
        let arrows = look.pick("↑↓", if self.filter.is_some() { "Up Down" } else { "j k" });
        let mut hints = vec![(arrows, "move"), ("Enter", self.verb), ("Esc", "close")];
        hints.extend(self.takes_queries.then_some(("Ctrl-C", "quit")));
        hints
    }

    /// Gives the place of the cursor, if there is a filter. The window keeps its size while that
    /// narrows the list.
    pub(super) fn draw(&mut self, look: Look, area: Rect, buffer: &mut Buffer) -> Option<Position> {
        let widths =
            self.items.iter().take(MEASURED_ITEMS).map(|it| it.text.width() + it.remark.len());
        let width = (widths.max().unwrap_or(0) + 10).clamp(MIN_WIDTH, MAX_WIDTH);
        let filter_rows = u16::from(self.filter.is_some());
        let height = (self.items.len() + usize::from(filter_rows) + 2)
            .min(usize::from(area.height).saturating_sub(2).max(3));
        let inner = look.frame(self.title.clone(), true, centred(area, width, height), buffer);
        let [typed, list] = Layout::vertical([Length(filter_rows), Fill(1)]).areas(inner);
        self.area = list;
        self.draw_items(look, buffer);
        let advice = match self.takes_queries {
            true => "type a query, or part of a name",
            false => "type part of a name",
        };
        let filter = self.filter.as_ref().filter(|_| !typed.is_empty())?;
        Some(filter.draw(advice, look, typed, buffer))
    }

    fn draw_items(&mut self, look: Look, buffer: &mut Buffer) {
        let (width, height) = (usize::from(self.area.width), usize::from(self.area.height));
        self.top = self.top.max((self.selected + 1).saturating_sub(height)).min(self.selected);
        let items = self.listed.iter().map(|&index| &self.items[index]);
        for ((at, item), row) in items.enumerate().skip(self.top).zip(self.area.rows()) {
            let lead = item.ticked.map_or(" ", |ticked| if ticked { " [x] " } else { " [ ] " });
            let mut text = look.fit(joined([line(lead, PLAIN), item.text.clone()]), width);
            let remark = look.clean(line(format!(" {} ", item.remark), QUIET));
            if let Some(gap) = width.checked_sub(text.width() + remark.width()) {
                text = joined([text, line(" ".repeat(gap), PLAIN), remark]);
            }
            look.put([text], row, buffer);
            if at == self.selected {
                buffer.set_style(row, SELECTED);
            }
        }
        if self.listed.is_empty() {
            look.put([line("   Nothing matches.", QUIET)], self.area, buffer);
        } else if self.listed.len() > height {
            let place = format!("{} of {}", self.selected + 1, self.listed.len());
            look.footnote(line(place, PLAIN), self.area, buffer);
        }
    }
}
