//! What opens across the bottom of the screen, and stays while the user steps. One is open at a time.

pub mod costs;
pub mod database;
mod fitted_goal;
mod hunt;
mod list;
mod origin;
pub mod stack;
pub mod suspects;
pub mod test_results;

use ratatui::buffer::Buffer;

pub use self::hunt::Hunting;
pub use self::list::{Aim, Kind, List};
pub use self::origin::Picker;
use super::look::{Look, STRONG, Text, line};
use super::panes::Slot;
use super::panes::marks::{self, Mark};

pub enum Drawer {
    List(List),
    Origin(Picker),
    Hunt(Box<Hunting>),
}

impl Drawer {
    pub fn list(&self, kind: Kind) -> Option<&List> {
        match self {
            Drawer::List(list) if list.kind == kind => Some(list),
            _ => None,
        }
    }

    /// The rows that it could fill.
    pub fn rows(&self, look: Look, width: usize) -> usize {
        match self {
            Drawer::List(list) => list.rows(),
            Drawer::Origin(picker) => picker.lines(look, width, usize::MAX).len(),
            Drawer::Hunt(hunting) => hunting.lines(look, width, usize::MAX).len(),
        }
    }

    /// What the Program pane marks while it has the focus.
    pub fn marks(&self) -> Vec<Mark> {
        match self {
            Drawer::List(list) => marks::of_place(list.selected().and_then(|it| it.span), "here"),
            Drawer::Origin(picker) => marks::of_place(picker.span(), "origin"),
            Drawer::Hunt(_) => Vec::new(),
        }
    }

    pub fn draw(&mut self, slot: Slot, buffer: &mut Buffer) {
        let [width, height] =
            [slot.area.width, slot.area.height].map(|it| it.saturating_sub(2).into());
        let (title, lines): (Text, _) = match self {
            Drawer::List(list) => return list.draw(slot, buffer),
            Drawer::Origin(picker) => {
                (line("Where a value came from", STRONG), picker.lines(slot.look, width, height))
            }
            Drawer::Hunt(hunting) => (hunting.title(), hunting.lines(slot.look, width, height)),
        };
        let inner = slot.frame(title, buffer);
        slot.look.put(lines, inner, buffer);
    }
}
