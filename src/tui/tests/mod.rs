//! The debugger as its user meets it: keys go in, and screens come out.

mod browsing;
mod bugs;
mod calls;
mod files;
mod guidance;
mod keys;
mod lessons;
mod manual;
mod newcomers;
mod random;
mod screens;
mod top_level;

use std::time::{Duration, Instant};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::app::App;
use super::keys::{Key, bindings};
use super::panes::Pane;
use super::{Launch, screen};
use crate::engine::Settings;
use crate::load::Input;

const EXAMPLE_1: &str = "p(1).\np(0).\nq(1).\nq(a).\nr(X) :- p(X), q(X).\n";
const EXAMPLE_2: &str = "p(1).\nq(a).\nq(X) :- p(a).\n";
const COUNT: &str = "count(0).\ncount(N) :- N > 0, M is N - 1, count(M).\n";
const BACKWARDS: &str = include_str!("../../../examples/bug_append.pl");
const REVERSE: &str = "nrev([], []).\nnrev([H|T], R) :-\n    nrev(T, S),\n    app(S, [H], R).\n\
                       app([], L, L).\napp([H|T], L, [H|R]) :-\n    app(T, L, R).\n";

struct User {
    app: App,
    size: (u16, u16),
    frame: Buffer,
    /// Time passes only when a test says so.
    clock: Instant,
}

fn event(key: Key) -> Event {
    Event::Key(match key {
        Key::Plain(code) => code.into(),
        Key::Control(c) => KeyEvent::new(KeyCode::Char(c), KeyModifiers::CONTROL),
    })
}

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Event {
    Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
}

fn launch(inputs: Vec<Input>, query: &str) -> Launch {
    let query = (!query.is_empty()).then(|| query.into());
    Launch { inputs, query, settings: Settings::default(), colour: true, ..Launch::default() }
}

fn source(text: &str) -> Vec<Input> {
    vec![Input::Text { name: "test.pl".into(), text: text.into() }]
}

/// In strict mode, whatever the program's style.
fn debugging(program: &str, query: &str) -> User {
    User::new(Launch { mode_given: true, ..launch(source(program), query) })
}

impl User {
    fn new(launch: Launch) -> User {
        let app = App::new(launch, Default::default());
        let mut user =
            User { app, size: (80, 24), frame: Buffer::default(), clock: Instant::now() };
        user.settle();
        user
    }

    fn draw(&mut self) {
        self.frame = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        screen::draw(&mut self.app, &mut self.frame);
    }

    /// Waits for all that is under way.
    fn settle(&mut self) -> &mut User {
        let behind = |app: &App| app.viewer.as_ref().is_some_and(|viewer| viewer.is_behind());
        while self.app.is_working() || behind(&self.app) || self.app.has_jobs() {
            self.app.tick(self.clock);
            std::thread::yield_now();
        }
        self.draw();
        self
    }

    fn wait(&mut self, milliseconds: u64) -> &mut User {
        self.clock = self.clock.max(Instant::now()) + Duration::from_millis(milliseconds);
        self.app.tick(self.clock);
        self.settle()
    }

    fn send(&mut self, event: Event) -> &mut User {
        self.app.handle(event);
        self.settle()
    }

    /// Presses keys by the names that the help gives them.
    fn press(&mut self, names: &str) -> &mut User {
        for name in names.split(' ') {
            let key = bindings().flat_map(|binding| binding.keys).find(|key| key.name() == name);
            self.send(event(*key.unwrap_or_else(|| panic!("there is no key {name}"))));
        }
        self
    }

    fn write(&mut self, text: &str) -> &mut User {
        text.chars().for_each(|c| self.app.handle(event(Key::Plain(KeyCode::Char(c)))));
        self.settle()
    }

    /// Types a query at the top level.
    fn ask(&mut self, query: &str) -> &mut User {
        self.press(":").write(query).press("Enter")
    }

    /// Clicks on the start of a text.
    fn click(&mut self, text: &str) -> &mut User {
        let screen = self.screen();
        let place = |(y, line): (u16, &str)| Some((line[..line.find(text)?].width() as u16, y));
        let (x, y) = (0..).zip(screen.lines()).find_map(place).expect(&screen);
        self.send(mouse(MouseEventKind::Down(MouseButton::Left), x, y))
    }

    fn resize(&mut self, width: u16, height: u16) -> &mut User {
        self.size = (width, height);
        self.settle()
    }

    fn screen(&self) -> String {
        let rows = self.frame.content.chunks(self.size.0.into());
        let text =
            |row: &[ratatui::buffer::Cell]| row.iter().map(|it| it.symbol()).collect::<String>();
        rows.map(|row| text(row).trim_end().to_owned() + "\n").collect()
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut User {
        assert!(self.screen().contains(text), "no {text:?} in\n{}", self.screen());
        self
    }

    #[track_caller]
    fn misses(&mut self, text: &str) -> &mut User {
        assert!(!self.screen().contains(text), "{text:?} in\n{}", self.screen());
        self
    }

    /// What is in reverse in the header's first line.
    fn marked_in_header(&self) -> String {
        let cells = self.frame.content[..self.size.0.into()].iter();
        let reversed = cells.filter(|it| it.modifier.contains(ratatui::style::Modifier::REVERSED));
        reversed.map(|cell| cell.symbol()).collect()
    }

    /// Checks the highlighted row of the Derivation pane.
    #[track_caller]
    fn is_at(&mut self, text: &str) -> &mut User {
        let cells = self.frame.content.chunks(self.size.0.into()).skip(1);
        let pane = self.app.areas.iter().find(|(pane, _)| *pane == Pane::Derivation).unwrap().1;
        let cells =
            cells.take(usize::from(pane.bottom()) - 1).flat_map(|row| &row[..pane.right().into()]);
        let reversed = cells.filter(|it| it.modifier.contains(ratatui::style::Modifier::REVERSED));
        let selected: String = reversed.map(|cell| cell.symbol()).collect();
        assert!(selected.contains(text), "{text:?} is not selected in\n{}", self.screen());
        self
    }
}
