//! The gallery of built-in examples: what each teaches, its source, and its queries.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::{Choice, Reply, moved};
use crate::lesson::{BuiltInLesson, LESSONS};
use crate::load::{EXAMPLES, Example, Purpose, load};
use crate::tui::keys::Action;
use crate::tui::look::{KEY, Look, PLAIN, SELECTED, STRONG, Text, joined, line, own};
use crate::tui::panes::highlighted;

const ENTRIES: usize = EXAMPLES.len() + LESSONS.len();

#[derive(Copy, Clone)]
enum Entry {
    Example(&'static Example),
    Lesson(&'static BuiltInLesson),
}

impl Entry {
    /// The lessons follow the examples.
    fn at(index: usize) -> Entry {
        EXAMPLES
            .get(index)
            .map_or_else(|| Entry::Lesson(&LESSONS[index - EXAMPLES.len()]), Entry::Example)
    }

    fn name(self) -> &'static str {
        match self {
            Entry::Example(example) => example.name,
            Entry::Lesson(lesson) => lesson.name,
        }
    }

    fn teaches(self) -> String {
        match self {
            Entry::Example(example) => example.teaches().into(),
            Entry::Lesson(lesson) => lesson.teaches(),
        }
    }

    /// Its program without the title and the queries, and the queries.
    fn contents(self) -> (String, Vec<String>) {
        match self {
            Entry::Example(example) => {
                let text = example.text.split_once('\n').unwrap_or_default().1;
                let program = text.split("\n?-").next().unwrap_or_default().trim_end();
                let offers = load(&[example.input()], Purpose::Check).offers;
                (program.into(), offers.into_iter().map(|it| it.goal).collect())
            }
            Entry::Lesson(lesson) => {
                let Ok(open) = lesson.open() else { return Default::default() };
                let program = open.lesson.files.iter().map(|file| file.text.as_str()).collect();
                (program, open.lesson.queries.into_iter().take(1).map(|it| it.goal).collect())
            }
        }
    }
}

pub struct Gallery {
    example: usize,
    program: String,
    queries: Vec<String>,
    query: usize,
    /// The first example shown, and where the examples and the queries were drawn.
    top: usize,
    list: Rect,
    offers: Rect,
}

impl Default for Gallery {
    fn default() -> Gallery {
        let (program, queries, query, top, list, offers) = Default::default();
        let mut gallery =
            Gallery { example: usize::MAX, program, queries, query, top, list, offers };
        gallery.select(0);
        gallery
    }
}

impl Gallery {
    fn select(&mut self, example: usize) {
        if std::mem::replace(&mut self.example, example) != example {
            ((self.program, self.queries), self.query) = (Entry::at(example).contents(), 0);
        }
    }

    pub(super) fn act(&mut self, action: Action) -> Reply {
        let count = self.queries.len().max(1);
        match action {
            Action::Enter => {
                let query = self.queries.get(self.query).cloned();
                return Reply::Choose(match Entry::at(self.example) {
                    Entry::Example(example) => Choice::Example(example, query),
                    Entry::Lesson(lesson) => Choice::Lesson(lesson),
                });
            }
            Action::Right | Action::NextPane => self.query = (self.query + 1) % count,
            Action::Left | Action::PreviousPane => self.query = (self.query + count - 1) % count,
            _ => self.select(moved(self.example, action, ENTRIES - 1)),
        }
        Reply::Stay
    }

    pub(super) fn click(&mut self, at: Position) -> Reply {
        if self.offers.contains(at) {
            self.query = usize::from(at.y - self.offers.y);
            return self.act(Action::Enter);
        } else if self.list.contains(at) {
            let example = (self.top + usize::from(at.y - self.list.y)).min(ENTRIES - 1);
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
        let names = (0..ENTRIES).map(|at| Entry::at(at).name().len()).max().unwrap_or(0) + 1;
        let list_width = (names as u16 + 4).max(area.width.saturating_sub(70).min(80));
        let [list, right] = Layout::horizontal([Length(list_width), Fill(1)]).areas(body);
        self.list = look.frame(line("Examples", STRONG), true, list, buffer);
        let height = usize::from(self.list.height);
        self.top = self.top.max((self.example + 1).saturating_sub(height)).min(self.example);
        for (at, row) in (self.top..ENTRIES).zip(self.list.rows()) {
            let has_room = usize::from(row.width) > names + 16;
            let teaches = if has_room { Entry::at(at).teaches() } else { String::new() };
            let name = line(format!(" {:names$}", Entry::at(at).name()), STRONG);
            look.put([joined([name, line(teaches, PLAIN)])], row, buffer);
            if at == self.example {
                buffer.set_style(row, SELECTED);
            }
        }

        let example = Entry::at(self.example);
        let [source, offers] =
            Layout::vertical([Fill(1), Length(self.queries.len() as u16 + 2)]).areas(right);
        let inner = look.frame(line(example.teaches(), STRONG), false, source, buffer);
        let indented = |text: Text| joined([line(" ", PLAIN), text]);
        let lines = highlighted(&self.program).into_iter().map(indented).collect();
        look.scrolled(lines, &mut 0, inner, buffer);
        self.offers = look.frame(line("Queries", STRONG), false, offers, buffer);
        let query = |(at, query)| match at == self.query {
            true => joined([own("▸ ", KEY), line(format!("?- {query}."), KEY)]),
            false => line(format!("  ?- {query}."), PLAIN),
        };
        look.put(self.queries.iter().enumerate().map(query), self.offers, buffer);
    }
}
