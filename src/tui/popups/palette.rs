//! Finding an action by typing its name.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::filter::FilterLine;
use super::{Choice, Reply, centred, moved};
use crate::tui::keys::{Action, Binding, bindings};
use crate::tui::look::{KEY, Look, PLAIN, QUIET, SELECTED, STRONG, joined, line};

const WIDTH: usize = 64;
const HEIGHT: usize = 16;
/// A word this close to a known one is taken for a slip of the fingers.
const MIN_LIKENESS: f64 = 0.88;

/// What else an action may be called, in other debuggers or by someone who has not met it.
fn other_names(action: Action) -> &'static str {
    match action {
        Action::Step => "next into creep",
        Action::Back => "previous reverse",
        Action::Over => "skip result return",
        Action::Out => "finish return up",
        Action::Answer => "solution redo more",
        Action::Continue => "leap resume",
        Action::Backwards => "reverse continue",
        Action::GoOn => "raise higher max steps memory prolog lenient",
        Action::Rewind => "retry",
        Action::Breakpoint | Action::Breakpoints => "spy watch stop",
        Action::Why => "explain diagnose diagnosis fail loop remarks duplicate",
        Action::Hunt => "bug guided declarative missing extra oracle",
        Action::Expect => "expected should",
        Action::Tests => "plunit unit",
        Action::Apply => "mend repair patch diff",
        Action::Findings => "lint",
        Action::Mode => "mode",
        Action::Calls => "tree proof returned",
        Action::Stack => "backtrace frames variables locals",
        Action::Origin => "provenance bound binding computed trace follow term",
        Action::Database => "facts assert retract dynamic",
        Action::Counts => "profile time slow coverage",
        Action::Query => "toplevel top level goal ask prompt",
        Action::Reset => "clear database",
        Action::Export => "save slides svg latex mermaid graphviz html page",
        Action::Edit => "editor",
        Action::Search => "find",
        Action::GoTo => "picker fuzzy open symbol jump",
        Action::Definition => "jump clauses",
        Action::Return => "return jump",
        Action::SearchSource => "find text program",
        Action::Retype => "read typo undo correct",
        Action::Quit => "exit",
        _ => "",
    }
}

/// How far a typed word is from naming an action; `None` if it does not.
fn distance(typed: &str, binding: &Binding) -> Option<usize> {
    let texts = [binding.word, binding.does, other_names(binding.action)].map(str::to_lowercase);
    let among = |test: &dyn Fn(&str) -> bool| {
        texts.iter().position(|text| text.split(|c: char| !c.is_alphanumeric()).any(test))
    };
    let like = |word: &str| strsim::jaro_winkler(word, typed) >= MIN_LIKENESS;
    let exact = (binding.word == typed).then_some(0);
    exact
        .or_else(|| among(&|word| word.starts_with(typed)).map(|at| at + 1))
        .or_else(|| among(&like).map(|at| at + 4))
}

#[derive(Default)]
pub struct Palette {
    filter: FilterLine,
    selected: usize,
}

impl Palette {
    /// Those that the most typed words name, the nearest first.
    fn matches(&self) -> Vec<&'static Binding> {
        let typed = self.filter.text().to_lowercase();
        let rank = |binding: &'static Binding| {
            let (missed, total) = typed.split_whitespace().fold((0, 0), |(missed, total), word| {
                distance(word, binding).map_or((missed + 1, total), |far| (missed, total + far))
            });
            let whole = usize::from(binding.word != typed.trim());
            (missed, whole, total, binding)
        };
        let mut ranked: Vec<_> =
            bindings().filter(|it| it.action != Action::Palette).map(rank).collect();
        ranked.retain(|it| it.0 < typed.split_whitespace().count().max(1));
        ranked.sort_by_key(|it| (it.0, it.1, it.2));
        ranked.into_iter().map(|it| it.3).collect()
    }

    pub(super) fn act(&mut self, action: Action) -> Reply {
        let matches = self.matches();
        self.selected = moved(self.selected, action, matches.len().saturating_sub(1));
        match matches.get(self.selected).filter(|_| action == Action::Enter) {
            Some(binding) => Reply::Choose(Choice::Act(binding.action)),
            None => Reply::Stay,
        }
    }

    pub fn press(&mut self, key: KeyEvent) -> Reply {
        match (key.code, Action::of(key)) {
            (KeyCode::Esc, _) => Reply::Close,
            (KeyCode::Char('c'), _) if key.modifiers == KeyModifiers::CONTROL => Reply::Close,
            (
                KeyCode::Up | KeyCode::Down | KeyCode::PageUp | KeyCode::PageDown | KeyCode::Enter,
                Some(action),
            ) => self.act(action),
            _ => {
                self.filter.edit(key);
                self.selected = 0;
                Reply::Stay
            }
        }
    }

    pub(super) fn draw(&self, look: Look, area: Rect, buffer: &mut Buffer) -> Option<Position> {
        let title = line("Find an action by its name", STRONG);
        let inner = look.frame(title, true, centred(area, WIDTH, HEIGHT), buffer);
        let (mut rows, matches) = (inner.rows(), self.matches());
        let first = rows.next()?;
        let top = (self.selected + 2).saturating_sub(inner.height.into());
        if let Some(row) = inner.rows().nth(1).filter(|_| matches.is_empty()) {
            look.put([line("   No action is called so.", QUIET)], row, buffer);
        }
        for ((at, binding), row) in matches.iter().enumerate().skip(top).zip(rows) {
            let key = binding.keys.first().map(|key| key.name()).unwrap_or_default();
            let parts = [
                line(format!(" {key:10}"), KEY),
                line(format!("{:13}", binding.word), STRONG),
                line(binding.does, PLAIN),
            ];
            look.put([joined(parts)], row, buffer);
            buffer.set_style(row, if at == self.selected { SELECTED } else { PLAIN });
        }
        Some(self.filter.draw("", look, first, buffer))
    }
}
