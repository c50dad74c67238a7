//! From events to actions.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::Position;

use super::{App, Request};
use crate::tui::keys::Action;
use crate::tui::popups::{Popup, Prompt, Question, Reply};

const ROWS_PER_WHEEL_NOTCH: isize = 3;

impl App {
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key),
            Event::Mouse(mouse) => self.point(mouse),
            Event::Paste(text) => self.paste(&text),
            _ => {}
        }
    }

    fn press(&mut self, key: KeyEvent) {
        (self.notice, self.awaits_findings) = (None, false);
        let action = Action::of(key);
        if matches!(action, Some(Action::Escape | Action::Interrupt | Action::Quit)) {
            self.busy.resume();
        } else {
            self.cut_short = false;
        }
        if action == Some(Action::Suspend) {
            self.request = Some(Request::Suspend);
        } else if let Some(Popup::Prompt(Prompt { question, .. })) = self.popup {
            let recalled = match question {
                Question::Query => self.history.clone(),
                Question::Expected => self.answers_to_start_from(),
                _ => Vec::new(),
            };
            let Some(Popup::Prompt(prompt)) = &mut self.popup else { return };
            let reply = prompt.press(key, &recalled, &self.workspace);
            self.follow(reply);
        } else if let Some(Popup::Palette(palette)) = &mut self.popup {
            let reply = palette.press(key);
            self.follow(reply);
        } else if let Some(Popup::Menu(menu)) = &mut self.popup
            && menu.type_key(key)
        {
            // The key was text for the menu's filter.
        } else if key.modifiers.difference(KeyModifiers::SHIFT) == KeyModifiers::ALT {
            // This is how Esc arrives when another key follows it closely.
            self.press(KeyCode::Esc.into());
            self.press(key.code.into());
        } else if !self.reply_to_hunt(key)
            && let Some(action) = action
        {
            self.act(action);
        }
    }

    fn act(&mut self, action: Action) {
        let bare = self.workspace.loaded.is_none();
        match (&mut self.popup, action) {
            (Some(_), Action::Interrupt) | (Some(Popup::Gallery(_)), Action::Quit) => {
                self.request = Some(Request::Quit);
            }
            (Some(Popup::Menu(_)), Action::Quit) if self.viewer.is_none() => self.command(action),
            (Some(Popup::Gallery(_)), Action::Escape) if bare => {}
            (Some(Popup::Gallery(_)), Action::Query) if bare => {
                // With no program, the library is still there to be asked.
                self.open(Vec::new(), None);
                self.command(action);
            }
            (
                Some(Popup::Gallery(_) | Popup::Menu(_)),
                Action::Query | Action::Help | Action::Gallery,
            ) => {
                self.command(action);
            }
            (Some(Popup::Menu(menu)), Action::Tests | Action::Palette | Action::Edit)
                if self.viewer.is_none() || menu.takes_queries() =>
            {
                self.popup = None;
                self.command(action);
            }
            (
                Some(Popup::Gallery(_)),
                Action::Step | Action::Answer | Action::Continue | Action::Why | Action::Hunt,
            ) => {
                self.act(Action::Enter);
                if self.popup.is_none() {
                    self.command(action);
                }
            }
            (Some(popup), _) => {
                let reply = popup.act(action);
                self.follow(reply);
            }
            (None, _) => self.command(action),
        }
    }

    fn follow(&mut self, reply: Reply) {
        match reply {
            Reply::Stay => {}
            Reply::Close => {
                let closed = self.popup.take();
                if let Some(Popup::Prompt(Prompt { question: Question::Input, .. })) = closed {
                    (self.work, self.next_play) = (None, None);
                } else if let Some(Popup::Help(help)) = closed {
                    self.popup = help.beneath.map(|popup| *popup);
                }
            }
            Reply::Choose(choice) => self.choose(choice),
        }
    }

    /// Pasted text is never taken for keys. Outside a prompt or a filter, it starts a query.
    fn paste(&mut self, text: &str) {
        match &mut self.popup {
            Some(Popup::Menu(menu)) if menu.takes_queries() => {
                let typed = menu.typed().into();
                self.ask(Question::Query, typed);
            }
            Some(Popup::Menu(menu)) => menu.paste(text),
            Some(_) => {}
            None => self.command(Action::Query),
        }
        if let Some(Popup::Prompt(prompt)) = &mut self.popup {
            prompt.paste(text);
        }
    }

    fn point(&mut self, mouse: MouseEvent) {
        let at = Position::new(mouse.column, mouse.row);
        let pane = self.areas.iter().find(|(_, area)| area.contains(at)).map(|&(pane, _)| pane);
        let (action, rows) = match mouse.kind {
            MouseEventKind::ScrollUp => (Action::Up, -ROWS_PER_WHEEL_NOTCH),
            MouseEventKind::ScrollDown => (Action::Down, ROWS_PER_WHEEL_NOTCH),
            MouseEventKind::Down(MouseButton::Left) => (Action::Enter, 0),
            _ => return,
        };
        self.notice = None;
        match (&mut self.popup, pane) {
            (Some(popup), _) => {
                let reply = if rows == 0 { popup.click(at) } else { popup.act(action) };
                self.follow(reply);
            }
            (None, Some(pane)) if rows == 0 => self.click(pane, at),
            (None, Some(pane)) => self.scroll(pane, rows),
            (None, None) => {}
        }
    }
}
