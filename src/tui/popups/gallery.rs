//! The gallery of built-in examples: what each teaches, its source, and its queries.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::{Choice, Reply, moved};
use crate::load::{EXAMPLES, Purpose, load};
use crate::tui::keys::Action;
use crate::tui::look::{KEY, Look, PLAIN, SELECTED, STRONG, Text, joined, line, own};
use crate::tui::panes::highlighted;

pub struct Gallery {
    example: usize,
    queries: Vec<String>,
    query: usize,
    /// The first example shown, and where the examples and the queries were drawn.
    top: usize,
    list: Rect,
    offers: Rect,
}

impl Default for Gallery {
    fn default() -> Gallery {
        let (queries, query, top, list, offers) = Default::default();
        let mut gallery = Gallery { example: usize::MAX, queries, query, top, list, offers };
        gallery.select(0);
        gallery
    }
}

impl Gallery {
    fn select(&mut self, example: usize) {
        if std::mem::replace(&mut self.example, example) != example {
            let offers = load(&[EXAMPLES[example].input()], Purpose::Check).offers;
            (self.queries, self.query) = (offers.into_iter().map(|it| it.goal).collect(), 0);
        }
    }

    pub(super) fn act(&mut self, action: Action) -> Reply {
        let count = self.queries.len().max(1);
        match action {
            Action::Enter => {
                let query = self.queries.get(self.query).cloned();
                return Reply::Choose(Choice::Example(&EXAMPLES[self.example], query));
            }
            Action::Right | Action::NextPane => self.query = (self.query + 1) % count,
            Action::Left | Action::PreviousPane => self.query = (self.query + count - 1) % count,
            _ => self.select(moved(self.example, action, EXAMPLES.len() - 1)),
        }
        Reply::Stay
    }

    pub(super) fn click(&mut self, at: Position) -> Reply {
        if self.offers.contains(at) {
            self.query = usize::from(at.y - self.offers.y);
            return self.act(Action::Enter);
        } else if self.list.contains(at) {
            let example = (self.top + usize::from(at.y - self.list.y)).min(EXAMPLES.len() - 1);
            if example == self.example {
                return self.act(Action::Enter);
            }
            self.select(example);
        }
        Reply::Stay
    }

    pub(super) fn draw(&mut self, look: Look, area: Rect, buffer: &mut Buffer) {
        let [header, body] = Layout::vertical([Length(2), Fill(1)]).areas(area);
        let welcome = [
            joined([
                line(" tsld", KEY),
                line(" shows why a Prolog query did what it did, step by step.", PLAIN),
            ]),
            joined([
                line(" Open an example, or a program of your own with ", PLAIN),
                line("tsld FILE.pl", STRONG),
            ]),
        ];
        look.put(welcome, header, buffer);

        // A wide screen has room for what each example teaches beside its name.
        let names = EXAMPLES.iter().map(|example| example.name.len()).max().unwrap_or(0) + 1;
        let list_width = (names as u16 + 4).max(area.width.saturating_sub(70).min(80));
        let [list, right] = Layout::horizontal([Length(list_width), Fill(1)]).areas(body);
        self.list = look.frame(line("Examples", STRONG), true, list, buffer);
        let height = usize::from(self.list.height);
        self.top = self.top.max((self.example + 1).saturating_sub(height)).min(self.example);
        for ((at, example), row) in EXAMPLES.iter().enumerate().skip(self.top).zip(self.list.rows())
        {
            let teaches = if usize::from(row.width) > names + 16 { example.teaches() } else { "" };
            let name = line(format!(" {:names$}", example.name), STRONG);
            look.put([joined([name, line(teaches, PLAIN)])], row, buffer);
            if at == self.example {
                buffer.set_style(row, SELECTED);
            }
        }

        let example = &EXAMPLES[self.example];
        let [source, offers] =
            Layout::vertical([Fill(1), Length(self.queries.len() as u16 + 2)]).areas(right);
        let inner = look.frame(line(example.teaches(), STRONG), false, source, buffer);
        let program = example.text.split("\n?-").next().unwrap_or_default().trim_end();
        let indented = |text: Text| joined([line(" ", PLAIN), text]);
        let lines = highlighted(program).into_iter().skip(1).map(indented).collect();
        look.scrolled(lines, &mut 0, inner, buffer);
        self.offers = look.frame(line("Queries", STRONG), false, offers, buffer);
        let query = |(at, query)| match at == self.query {
            true => joined([own("▸ ", KEY), line(format!("?- {query}."), KEY)]),
            false => line(format!("  ?- {query}."), PLAIN),
        };
        look.put(self.queries.iter().enumerate().map(query), self.offers, buffer);
    }
}
