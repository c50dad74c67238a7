//! Opening a program, loading it again, and the mode that it runs in.

use super::App;
use super::expecting::Expectations;
use super::queries::Subject;
use crate::debugger::TopLevel;
use crate::infer::style_clash;
use crate::load::Input;
use crate::program::Program;
use crate::report::Report;
use crate::term::Place;
use crate::tui::app::Request;
use crate::tui::look::{PLAIN, STRONG, Text, WRONG, counted, joined, keyed, line};
use crate::tui::panes::report::place;
use crate::tui::panes::{Pane, Panel, Topic};
use crate::tui::popups::{Menu, Popup, Prompt, Question};
use crate::types::Mode;
use crate::workspace::Workspace;

impl App {
    /// Turns to another program.
    pub(super) fn open(&mut self, inputs: Vec<Input>, query: Option<String>) {
        (self.drawer, self.talking, self.rerun) = (None, false, None);
        self.show(None);
        if self.workspace.loaded.is_some() {
            self.expectations = Expectations::default();
        }
        self.workspace = Workspace::new(inputs, self.workspace.options.clone());
        (self.subject, self.top_level) = (query.map(Subject::Query), TopLevel::default());
        // A lesson chose the mode for its own program.
        self.mode_chosen &= !std::mem::take(&mut self.teaching).is_opened;
        self.breakpoints.clear();
        self.applied.clear();
        self.reload();
        (self.notice, self.focus) = (None, Pane::Derivation);
        if self.subject.is_none() && (self.errors.is_none() || !self.workspace.clauses.is_empty()) {
            self.popup = Some(Popup::Menu(Menu::of_queries(&self.workspace)));
        }
    }

    pub(super) fn reload(&mut self) {
        self.reload_saying(line("Reloaded.", PLAIN));
    }

    pub(super) fn reload_saying(&mut self, words: Text) {
        self.busy.with("Loading");
        let was_empty = self.workspace.clauses.is_empty();
        self.workspace.reload();
        let errors: Vec<_> = self.workspace.errors().cloned().collect();
        let was_known = |error: &Report| {
            let mut known = self.errors.iter().flat_map(|panel| &panel.reports);
            known.any(|it| (it.kind, &it.message) == (error.kind, &error.message))
        };
        let is_newly_broken = !errors.iter().all(was_known);
        self.errors = (!errors.is_empty()).then(|| Panel::new(Topic::Errors, errors));
        // What it offers belongs to the old program.
        let closed = self.popup.take_if(|popup| match popup {
            Popup::Prompt(Prompt { question, .. }) => *question == Question::Input,
            other => matches!(other, Popup::Menu(_) | Popup::Unification(_) | Popup::Fix(_)),
        });
        if let Some(loaded) = self.workspace.loaded.clone() {
            self.choose_mode(&loaded.program);
        }
        let lost = self.top_level.forget_changes();
        self.run_tests();
        let offers = (was_empty || closed.is_some()) && !self.workspace.clauses.is_empty();
        if self.subject.is_none() && self.popup.is_none() && offers {
            self.popup = Some(Popup::Menu(Menu::of_queries(&self.workspace)));
        }
        let loss = if lost { " What earlier queries asserted is gone." } else { "" };
        self.run_again(joined([self.error_warning().unwrap_or(words), line(loss, PLAIN)]));
        if is_newly_broken {
            (self.focus, self.panel) = (Pane::Report, None);
        }
    }

    /// What to say after a load that had errors.
    fn error_warning(&self) -> Option<Text> {
        let (errors, sources) =
            (&self.errors.as_ref()?.reports, &self.workspace.loaded.as_ref()?.program.sources);
        let at = errors[0].span().map(|span| format!(" ({})", place(sources, span)));
        let claim = format!(
            " Reloaded with {}{}. ",
            counted(errors.len(), "error"),
            at.unwrap_or_default()
        );
        let rest = keyed(" What did not load is missing from this run. {o} opens your editor.");
        Some(joined([line(claim, WRONG.reversed()), rest]))
    }

    /// Takes the mode that a program asks for or needs, unless the user has chosen one.
    pub(super) fn choose_mode(&mut self, program: &Program) {
        let Some(loaded) = self.workspace.loaded.as_ref().filter(|_| !self.mode_chosen) else {
            return;
        };
        let of_gallery = self.workspace.is_of_gallery();
        self.style = (loaded.mode.is_none() && !of_gallery).then(|| style_clash(program)).flatten();
        let mode = loaded.mode.or(self.style.as_ref().map(|_| Mode::Lenient)).unwrap_or_default();
        if std::mem::replace(&mut self.settings.mode, mode) != mode {
            self.workspace.findings.mode_changed();
        }
    }

    pub(super) fn set_mode(&mut self, mode: Mode) {
        (self.settings.mode, self.mode_chosen, self.style) = (mode, true, None);
        self.workspace.findings.mode_changed();
        self.run_tests();
    }

    pub(super) fn turn_mode(&mut self) {
        let (mode, words) = match self.settings.mode {
            Mode::Strict => {
                (Mode::Lenient, "Lenient: Prolog's answers; types only explain failures.")
            }
            Mode::Lenient => {
                (Mode::Off, "Types off: plain SLD resolution, where nothing is wrong.")
            }
            Mode::Off => (Mode::Strict, "Strict: the paper's typed unification."),
        };
        self.set_mode(mode);
        self.run_again(line(words, STRONG));
    }

    pub(super) fn edit(&mut self) {
        if self.teaching.is_opened {
            return self.say("This program is part of a lesson. Edit it in the lesson's file.");
        }
        let error = self.workspace.loaded.as_ref().and_then(|loaded| {
            let (span, sources) =
                (loaded.errors().find_map(Report::span)?, &loaded.program.sources);
            Some((sources.file(span.file), sources.line(span)))
        });
        let shown = || {
            let (file, line) = self.panes.program.place()?;
            Some((self.sources()?.file(file), line)).filter(|it| it.0.place == Place::Program)
        };
        let error = error.filter(|_| self.focus != Pane::Program && self.panel.is_none());
        let target = match error.or_else(shown) {
            Some((file, line)) => self.workspace.path_of(&file.name).map(|path| (path, line)),
            None => self.workspace.first_path().map(|path| (path, 1)),
        };
        match target {
            Some((path, line)) => self.request = Some(Request::Edit { path, line }),
            None => {
                self.say("This program is built in. To edit a copy: tsld examples NAME > copy.pl")
            }
        }
    }
}
