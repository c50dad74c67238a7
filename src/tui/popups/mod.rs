//! The windows that open over the panes. One is open at a time, and it gets the keys.

mod filter;
mod fix;
mod gallery;
mod help;
mod menu;
mod menus;
mod palette;
mod prompt;
mod unification;

use std::path::PathBuf;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

pub use self::fix::FixOffer;
pub use self::gallery::Gallery;
pub use self::help::Help;
pub use self::menu::Menu;
pub use self::palette::Palette;
pub use self::prompt::{Prompt, Question};
pub use self::unification::Unification;
use super::keys::Action;
use super::look::Look;
use super::viewer::Breakpoint;
use crate::analysis::hunt::Symptom;
use crate::export::{Format, Slides};
use crate::lesson::BuiltInLesson;
use crate::load::Example;
use crate::report::Fix;
use crate::workspace::source::Spot;

const PAGE: isize = 10;

pub enum Popup {
    Fix(FixOffer),
    Gallery(Gallery),
    Help(Help),
    Menu(Menu),
    Palette(Palette),
    Prompt(Prompt),
    Unification(Unification),
}

/// What the user asks of the app through a window.
#[derive(Clone)]
pub enum Choice {
    Nothing,
    Example(&'static Example, Option<String>),
    Lesson(&'static BuiltInLesson),
    /// Open a prompt, with this text in it.
    Ask(Question, String),
    Answer(Question, String),
    EndInput,
    Breakpoint(Breakpoint),
    GoTo(Spot),
    /// By its place among the findings.
    Finding(usize),
    Overwrite(PathBuf, Export),
    /// Turn an option of exports on or off.
    Slides(fn(&mut Slides) -> &mut bool),
    /// Open a query, before its first step.
    Query(String),
    Act(Action),
    Hunt(Symptom),
    ResumeHunt,
    Apply(Fix),
}

/// What a file is written with.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Export {
    View(Format),
    Page,
    Lesson,
}

pub enum Reply {
    Stay,
    Close,
    Choose(Choice),
}

/// A position after a key that moves, no further than `last`.
fn moved(at: usize, action: Action, last: usize) -> usize {
    let by = match action {
        Action::Up => -1,
        Action::Down => 1,
        Action::PageUp => -PAGE,
        Action::PageDown => PAGE,
        Action::Home => isize::MIN,
        Action::End => isize::MAX,
        _ => 0,
    };
    at.saturating_add_signed(by).min(last)
}

/// A window of at most this size, in the middle of an area.
fn centred(area: Rect, width: usize, height: usize) -> Rect {
    let (width, height) =
        (width.min(area.width.into()) as u16, height.min(area.height.into()) as u16);
    Rect::new(area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height)
}

impl Popup {
    pub fn act(&mut self, action: Action) -> Reply {
        match self {
            _ if matches!(action, Action::Escape | Action::Quit) => Reply::Close,
            Popup::Fix(offer) => offer.act(action),
            Popup::Gallery(gallery) => gallery.act(action),
            Popup::Help(help) => help.act(action),
            Popup::Menu(menu) => menu.act(action),
            Popup::Unification(unification) => unification.act(action),
            Popup::Palette(palette) => palette.act(action),
            Popup::Prompt(_) => Reply::Stay,
        }
    }

    pub fn click(&mut self, at: Position) -> Reply {
        match self {
            Popup::Gallery(gallery) => gallery.click(at),
            Popup::Menu(menu) => menu.click(at),
            _ => Reply::Stay,
        }
    }

    /// The keys for the command bar.
    pub fn hints(&self, look: Look) -> Vec<(String, &'static str)> {
        let (vertical, horizontal) = (look.pick("↑↓", "j k"), look.pick("←→", "h l"));
        let hints = match self {
            Popup::Gallery(_) => vec![
                (vertical, "example"),
                (horizontal, "query"),
                ("Enter", "open"),
                ("?", "help"),
                ("q", "quit"),
            ],
            Popup::Help(_) => vec![(vertical, "scroll"), ("Space", "next page"), ("Esc", "close")],
            Popup::Menu(menu) => menu.hints(look),
            Popup::Prompt(prompt) => prompt.hints(look),
            Popup::Palette(_) => {
                vec![(look.pick("↑↓", "Up Down"), "move"), ("Enter", "do it"), ("Esc", "close")]
            }
            Popup::Fix(offer) => {
                let other = offer.has_others().then_some((horizontal, "another fix"));
                [("Enter", "apply"), ("Esc", "cancel")].into_iter().chain(other).collect()
            }
            Popup::Unification(_) => {
                vec![
                    ("n", "next rule"),
                    ("p", "back"),
                    ("c", "result"),
                    (vertical, "scroll"),
                    ("Esc", "close"),
                ]
            }
        };
        hints.into_iter().map(|(key, word)| (key.into(), word)).collect()
    }

    /// Draws it in `area`, or a prompt over the status line, and gives the place of the cursor.
    pub fn draw(
        &mut self,
        look: Look,
        area: Rect,
        status: Rect,
        buffer: &mut Buffer,
    ) -> Option<Position> {
        match self {
            Popup::Fix(offer) => offer.draw(look, area, buffer),
            Popup::Palette(palette) => return palette.draw(look, area, buffer),
            Popup::Gallery(gallery) => gallery.draw(look, area, buffer),
            Popup::Help(help) => help.draw(look, area, buffer),
            Popup::Menu(menu) => return menu.draw(look, area, buffer),
            Popup::Unification(unification) => unification.draw(look, area, buffer),
            Popup::Prompt(prompt) => return prompt.draw(look, status, buffer),
        }
        None
    }
}
