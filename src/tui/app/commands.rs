//! What each action does when no window is open.

use std::time::Instant;

use super::work::{Then, Work};
use super::{App, PACES, Request};
use crate::report::Report;
use crate::term::Place;
use crate::tree::Tree;
use crate::tui::keys::Action;
use crate::tui::look::{PLAIN, STRONG, joined, keyed, line};
use crate::tui::panes::{Pane, Panel, Topic};
use crate::tui::popups::{Gallery, Help, Menu, Popup, Prompt, Question, Unification};
use crate::tui::viewer::{Breakpoint, Filter, Row, Target, Until};
use crate::types::Mode;

impl App {
    pub(super) fn command(&mut self, action: Action) {
        use Action::*;
        match action {
            Quit => self.request = Some(Request::Quit),
            Interrupt if !self.interrupt() => self.request = Some(Request::Quit),
            Interrupt | Suspend => {}
            Escape => self.escape(),
            Help => self.popup = Some(Popup::Help(self::Help::over(self.popup.take()))),
            Gallery => self.popup = Some(Popup::Gallery(self::Gallery::default())),
            Reload => self.reload(),
            Edit => self.edit(),
            NextPane | PreviousPane => self.turn_focus(action == NextPane),
            FullScreen => self.full_screen = !self.full_screen,
            Up | Down | Left | Right | Enter | PageUp | PageDown | Home | End => {
                self.navigate(action);
            }
            _ if self.workspace.loaded.is_none() => {
                self.say("The program has errors. {o} opens your editor; saving loads it again.");
            }
            Query => self.ask(Question::Query, String::new()),
            Queries => self.popup = Some(Popup::Menu(Menu::of_queries(&self.workspace))),
            Breakpoint => self.break_here(),
            Breakpoints => {
                self.popup =
                    Some(Popup::Menu(Menu::of_breakpoints(&self.workspace, &self.breakpoints)));
            }
            Findings => self.list_findings(),
            Notes => self.show_notes(),
            Mode => self.turn_mode(),
            Faster => self.pace = (self.pace + 1).min(PACES.len() - 1),
            Slower => self.pace = self.pace.saturating_sub(1),
            _ if self.viewer.is_none() => {
                self.say("There is no query yet. {:} types one, and {Q} offers some.");
            }
            Step | Back | Over | Answer | Continue | Play | Restart | Rewind | Why => {
                self.move_in_time(action);
            }
            Search => self.ask(Question::Search, String::new()),
            NextHit | PreviousHit => match self.searched.clone() {
                Some(text) => self.seek(Target::Text(text), action == NextHit),
                None => self.ask(Question::Search, String::new()),
            },
            NextWrong | PreviousWrong => self.seek(Target::Wrong, action == NextWrong),
            Export => self.popup = Some(Popup::Menu(Menu::of_formats())),
            Unify => self.unify(),
            Diagram => (self.diagram, self.focus) = (!self.diagram, Pane::Derivation),
            OpenAll | CloseAll | Zoom | Filter | Library => self.fold(action),
        }
        if matches!(action, Faster | Slower) && self.next_play.is_none() {
            let seconds = self.pace().as_secs_f32();
            self.say(&format!("{{Space}} plays a step every {seconds} s."));
        } else if matches!(action, Faster | Slower) {
            self.next_play = Some(Instant::now() + self.pace());
        }
    }

    pub(super) fn ask(&mut self, question: Question, text: String) {
        self.popup = Some(Popup::Prompt(Prompt::new(question, text)));
    }

    /// Undoes the most recent of the things that cover the query's tree.
    fn escape(&mut self) {
        if self.interrupt() || std::mem::take(&mut self.full_screen) {
            return;
        }
        if self.viewer.as_ref().is_some_and(|viewer| viewer.is_of_check()) {
            self.swap_back();
        } else if self.panel.take().is_none() {
            self.focus = Pane::Derivation;
        }
    }

    fn move_in_time(&mut self, action: Action) {
        let Some(viewer) = &mut self.viewer else { return };
        if viewer.is_of_check() {
            return self.say(
                "This is check's tree, which does not run. {Enter} opens a node; {Esc} goes back.",
            );
        }
        let played = self.next_play.take().is_some();
        self.interrupted |= matches!(self.work.take(), Some(Work::Travel(..)));
        self.panel = None;
        match action {
            Action::Step => self.travel(Until::Step),
            Action::Over => self.travel(Until::Return(None)),
            Action::Answer => self.travel(Until::Answer),
            Action::Continue => self.travel(Until::Breakpoint),
            Action::Why => self.why(),
            Action::Play if !played => {
                self.next_play = Some(Instant::now() + self.pace());
                self.travel(Until::Step);
            }
            Action::Back if !viewer.step_back() => self.say("This is the start. {n} takes a step."),
            Action::Restart => viewer.go_to(Tree::ROOT),
            Action::Rewind => {
                viewer.go_to(viewer.run.tree().nearest_live(viewer.selected().node()));
            }
            _ => {}
        }
    }

    pub(super) fn seek(&mut self, target: Target, forward: bool) {
        let Some(viewer) = &self.viewer else { return };
        self.next_play = None;
        self.begin(Work::Seek(viewer.begin_seek(target, forward)));
    }

    fn fold(&mut self, action: Action) {
        let Some(viewer) = &mut self.viewer else { return };
        match action {
            Action::OpenAll => {
                let row = viewer.selected();
                let top = match row {
                    Row::Step(id) => id,
                    _ => viewer.outline().parent(row).unwrap_or(Tree::ROOT),
                };
                let unfinished = viewer.run.tree().is_under(viewer.now(), top);
                let until = if unfinished { Until::Leaving(top) } else { Until::Steps(0) };
                self.begin(Work::Travel(until, Then::OpenAll(top)));
            }
            Action::CloseAll => _ = viewer.close(true),
            Action::Zoom if viewer.folds().root != Tree::ROOT => viewer.unzoom(),
            Action::Zoom => viewer.zoom(),
            Action::Library => {
                viewer.toggle_library();
                match viewer.folds().shows_library {
                    true => self.say("Library steps are shown, and stepping goes through them."),
                    false => self.say("Library steps are folded."),
                }
            }
            _ => {
                let (filter, words) = match viewer.folds().filter() {
                    Filter::All => (Filter::Answers, "Only the branches that lead to an answer."),
                    Filter::Answers => (Filter::Wrong, "Only the branches that lead to wrong."),
                    Filter::Wrong => (Filter::All, "All branches."),
                };
                viewer.set_filter(filter);
                let outline = viewer.outline();
                let empty = filter != Filter::All && outline.first_child(outline.root()).is_none();
                let none = if empty { " None shows so far." } else { "" };
                self.say(&format!("{words}{none} {{F}} changes that."));
            }
        }
    }

    fn turn_mode(&mut self) {
        let (mode, words) = match self.settings.mode {
            Mode::Strict => {
                (Mode::Lenient, "Lenient: Prolog's answers; types only explain failures.")
            }
            Mode::Lenient => {
                (Mode::Off, "Types off: plain SLD resolution, where nothing is wrong.")
            }
            Mode::Off => (Mode::Strict, "Strict: the paper's typed unification."),
        };
        self.settings.mode = mode;
        self.workspace.findings.mode_changed();
        self.run_again();
        self.notice = Some(self.with_ending(line(words, STRONG)));
    }

    fn unify(&mut self) {
        let Some(viewer) = &mut self.viewer else { return };
        match Unification::of(viewer) {
            Ok(unification) => self.popup = Some(Popup::Unification(unification)),
            Err(reason) => self.notice = Some(line(reason, PLAIN)),
        }
    }

    fn show_notes(&mut self) {
        let mut notes: Vec<Report> = Vec::new();
        if let Some(viewer) = &mut self.viewer {
            notes.extend(viewer.inspection().note.clone());
            notes.extend(viewer.remarks());
        }
        notes.extend(self.workspace.loaded.iter().flat_map(|loaded| loaded.reports.clone()));
        match notes.is_empty() {
            true => self.say("There are no notes on this run."),
            false => self.open_panel(Panel::new(Topic::Notes, notes)),
        }
    }

    /// Toggles a breakpoint on the clause at the Program pane's cursor, or else on the selected step's.
    fn break_here(&mut self) {
        let at_cursor = || {
            let (file, line) = self.panes.program.place()?;
            let range = self.sources()?.file(file).line_range(line);
            let clause = self.workspace.clauses_from(file, range.start as u32).first()?;
            let there = clause.span.file == file && clause.span.start as usize <= range.end;
            there.then_some(Breakpoint::Clause(clause.number))
        };
        let breakpoint = match self.focus == Pane::Program || self.viewer.is_none() {
            true => at_cursor(),
            false => self.viewer.as_mut().and_then(|viewer| {
                let (row, id) = (viewer.selected(), viewer.selected().node());
                let caller = viewer.outline().parent(row).unwrap_or(id);
                let number = viewer.run.clause_number(id).filter(|_| row == Row::Step(id));
                let called = || viewer.run.selected_predicate(caller).map(Breakpoint::Predicate);
                number.map(Breakpoint::Clause).or_else(called)
            }),
        };
        let Some(breakpoint) = breakpoint else {
            return self.say("There is no clause here. {B} lists the predicates to stop at.");
        };
        let what = match breakpoint {
            Breakpoint::Clause(number) => format!("clause {number}"),
            Breakpoint::Predicate(functor) => functor.to_string(),
            Breakpoint::IllTyped => "ill-typed calls".into(),
        };
        self.notice = Some(match self.toggle_breakpoint(breakpoint) {
            true => {
                let hint = keyed(" {c} runs to it, and {B} lists all breakpoints.");
                joined([line(format!("Breakpoint set on {what}."), PLAIN), hint])
            }
            false => line(format!("Breakpoint removed from {what}."), PLAIN),
        });
    }

    /// Says whether it is now set.
    pub(super) fn toggle_breakpoint(&mut self, breakpoint: Breakpoint) -> bool {
        let removed = self.breakpoints.extract_if(.., |known| *known == breakpoint).count() > 0;
        self.breakpoints.extend((!removed).then_some(breakpoint));
        !removed
    }

    fn edit(&mut self) {
        let error = self.workspace.broken.as_ref().and_then(|broken| {
            let (span, sources) =
                (broken.errors().find_map(Report::span)?, &broken.program.sources);
            Some((sources.file(span.file), sources.line(span)))
        });
        let shown = || {
            let (file, line) = self.panes.program.place()?;
            Some((self.sources()?.file(file), line)).filter(|it| it.0.place == Place::Program)
        };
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
