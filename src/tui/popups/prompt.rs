//! A line to type: a query, a search, a file name, or input for the program.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::{Clear, Widget};
use tui_input::Input;
use tui_input::backend::crossterm::to_input_request;

use super::{Choice, Export, Reply};
use crate::report::Report;
use crate::syntax::{Highlight, highlight, with_line_feeds};
use crate::tui::keys::Action;
use crate::tui::look::{KEY, Look, PLAIN, QUIET, SELECTED, Text, WRONG, joined, line};
use crate::workspace::Workspace;

const MAX_COMPLETIONS_SHOWN: usize = 40;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Question {
    Query,
    /// The answers that the query should have.
    Expected,
    Search,
    SourceSearch,
    Path(Export),
    /// The words for a lesson's mark.
    Caption,
    /// The program waits to read.
    Input,
}

pub struct Prompt {
    pub question: Question,
    input: Input,
    /// The text is a suggested file name, which typing replaces.
    is_suggestion: bool,
    /// Why the text was refused.
    error: Option<String>,
    /// How far back in the history the text is from, and what was typed before going there.
    recalled: Option<(usize, String)>,
    /// The names that `Tab` goes round, and the one that it is at.
    completions: Option<(Vec<String>, usize)>,
}

impl Prompt {
    pub fn new(question: Question, text: String) -> Prompt {
        let (input, is_suggestion) = (Input::new(text), matches!(question, Question::Path(_)));
        Prompt { question, input, is_suggestion, error: None, recalled: None, completions: None }
    }

    pub fn refused(self, report: &Report) -> Prompt {
        let parts: Vec<_> =
            [report.message.clone()].into_iter().chain(report.help_texts()).collect();
        Prompt { error: Some(parts.join("; ")), ..self }
    }

    /// The text before the cursor, and after it.
    fn halves(&self) -> (&str, &str) {
        let text = self.input.value();
        text.split_at(text.char_indices().nth(self.input.cursor()).map_or(text.len(), |(at, _)| at))
    }

    /// Puts text at the cursor, in place of the bytes before it that are `replaced`.
    fn insert(&mut self, replaced: usize, text: &str) {
        let (before, after) = self.halves();
        let before = format!("{}{text}", &before[..before.len() - replaced]);
        self.input = Input::new(format!("{before}{after}")).with_cursor(before.chars().count());
    }

    /// Joins the lines, leaving out a query's comments, which would swallow what follows them.
    pub fn paste(&mut self, text: &str) {
        self.completions = None;
        if std::mem::take(&mut self.is_suggestion) {
            self.input.reset();
        }
        let mut text = with_line_feeds(text);
        if self.question == Question::Query && text.contains('\n') {
            let comments = highlight(&text).into_iter().filter(|it| it.1 == Highlight::Comment);
            comments.rev().for_each(|(range, _)| text.replace_range(range, " "));
        }
        self.insert(0, &text.trim_end_matches('\n').replace(['\n', '\t'], " "));
    }

    pub fn press(&mut self, key: KeyEvent, history: &[String], workspace: &Workspace) -> Reply {
        let (control, completions) =
            (key.modifiers == KeyModifiers::CONTROL, self.completions.take());
        let query = self.question == Question::Query;
        let is_typing = matches!(key.code, KeyCode::Char(_)) && !control;
        if std::mem::take(&mut self.is_suggestion) && is_typing {
            self.input.reset();
        }
        match key.code {
            KeyCode::Esc => return Reply::Close,
            KeyCode::Char('c') if control => return Reply::Close,
            KeyCode::Char('d') if control && self.question == Question::Input => {
                return Reply::Choose(Choice::EndInput);
            }
            KeyCode::Enter => {
                return Reply::Choose(Choice::Answer(self.question, self.input.value().into()));
            }
            KeyCode::Up if self.question == Question::Input => {
                return Reply::Choose(Choice::Act(Action::Retype));
            }
            KeyCode::Up | KeyCode::Down => self.recall(key.code == KeyCode::Up, history),
            KeyCode::Tab if query => self.complete(completions, workspace),
            // Some keyboards send AltGr as Alt, with or without Control and Shift.
            KeyCode::Char(c) if key.modifiers.contains(KeyModifiers::ALT) => {
                self.insert(0, &c.to_string())
            }
            _ => _ = to_input_request(&Event::Key(key)).map(|request| self.input.handle(request)),
        }
        Reply::Stay
    }

    fn recall(&mut self, older: bool, history: &[String]) {
        let (back, typed) = self.recalled.take().unwrap_or((0, self.input.value().into()));
        let back = if older { (back + 1).min(history.len()) } else { back.saturating_sub(1) };
        self.input = Input::new(history.get(history.len() - back).unwrap_or(&typed).clone());
        self.recalled = (back > 0).then_some((back, typed));
    }

    fn complete(&mut self, known: Option<(Vec<String>, usize)>, workspace: &Workspace) {
        let before = self.halves().0;
        let word =
            &before[before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..];
        let (replaced, names, at) = match known {
            Some((names, at)) => (names[at].len(), names, at + 1),
            None => (word.len(), workspace.completions(word), 0),
        };
        if let Some(at) = at.checked_rem(names.len()) {
            self.insert(replaced, &names[at]);
            self.completions = Some((names, at));
        }
    }

    pub(super) fn hints(&self, look: Look) -> Vec<(&'static str, &'static str)> {
        let mut hints = match self.question {
            Question::Query => {
                vec![("Enter", "run"), ("Tab", "complete"), (look.pick("↑↓", "Up"), "history")]
            }
            Question::Expected => {
                vec![("Enter", "compare"), (look.pick("↑", "Up"), "start from the answers given")]
            }
            Question::Search | Question::SourceSearch => vec![("Enter", "search")],
            Question::Path(_) => vec![("Enter", "write")],
            Question::Caption => vec![("Enter", "mark")],
            Question::Input => vec![
                ("Enter", "send"),
                (look.pick("↑", "Up"), "retype the last line"),
                ("Ctrl-D", "end of input"),
            ],
        };
        hints.push(("Esc", "cancel"));
        hints
    }

    fn caption(&self) -> Text {
        if let Some((names, at)) = &self.completions {
            let shown =
                names.iter().enumerate().skip(at.saturating_sub(3)).take(MAX_COMPLETIONS_SHOWN);
            let name = |(index, name)| {
                [line(" ", PLAIN), line(name, if index == *at { SELECTED } else { PLAIN })]
            };
            return joined(shown.flat_map(name));
        }
        let words = match self.question {
            Question::Query => "A new query. Enter runs it; 0 then goes back to step through it.",
            Question::Expected => {
                "All the answers that it should have, as in X = 1 ; X = 2. Or true, or false."
            }
            Question::Search => {
                "Search the tree so far; N and P go to the next and the previous hit."
            }
            Question::SourceSearch => {
                "Search the program's files; N and P go to the next and the previous hit."
            }
            Question::Path(_) => "The file to write:",
            Question::Caption => "What should the student see at this step?",
            Question::Input => {
                "The program is waiting for input. Esc leaves it waiting while you look around."
            }
        };
        self.error
            .as_ref()
            .map_or(line(format!(" {words}"), QUIET), |it| line(format!(" {it}"), WRONG))
    }

    pub(super) fn draw(&self, look: Look, area: Rect, buffer: &mut Buffer) -> Option<Position> {
        let sign = match self.question {
            Question::Query => " ?- ",
            Question::Expected => " expected: ",
            Question::Search | Question::SourceSearch => " / ",
            Question::Path(_) | Question::Caption => " > ",
            Question::Input => " |: ",
        };
        let (row, (before, after)) = (area.rows().next_back()?, self.halves());
        let room = usize::from(area.width).saturating_sub(sign.len() + 2);
        let clean = |text: &str| look.clean(line(text, PLAIN));
        let starts = before.char_indices().rev().map(|(at, _)| at).take(room);
        let start = starts.take_while(|&at| clean(&before[at..]).width() <= room).last();
        let lead = joined([line(sign, KEY), clean(&before[start.unwrap_or(before.len())..])]);
        let cursor =
            Position::new(row.x + (lead.width() as u16).min(row.width.saturating_sub(1)), row.y);
        Clear.render(area, buffer);
        look.put([self.caption()], Rect { height: area.height - 1, ..area }, buffer);
        look.put([joined([lead, line(after, PLAIN)])], row, buffer);
        Some(cursor)
    }
}
