//! What each action does when no window is open.

use std::time::Instant;

use super::arrival::SUBTREE_GOES_ON;
use super::work::{Then, Work};
use super::{App, PACES, Request};
use crate::tree::{CallStatus, Tree};
use crate::tui::drawers::{Aim, Drawer, Kind};
use crate::tui::keys::Action;
use crate::tui::look::{PLAIN, line};
use crate::tui::panes::Pane;
use crate::tui::popups::{
    self, Gallery, Help, Menu, Palette, Popup, Prompt, Question, Unification,
};
use crate::tui::viewer::{Filter, Row, Target, Until, Viewer};

impl App {
    pub(super) fn command(&mut self, action: Action) {
        use Action::*;
        let of_check = self.viewer.as_ref().is_some_and(|it| it.is_of_check());
        match action {
            Quit if std::mem::take(&mut self.teaching.is_unsaved) => {
                self.say("The marks are not saved. {.} lesson saves them, and {q} again quits.");
            }
            Quit => self.request = Some(Request::Quit),
            Interrupt if !self.interrupt() => self.request = Some(Request::Quit),
            Interrupt => {}
            Suspend => self.request = Some(Request::Suspend),
            Escape => self.escape(),
            Help => self.popup = Some(Popup::Help(self::Help::over(self.popup.take()))),
            Palette => self.popup = Some(Popup::Palette(self::Palette::default())),
            Gallery => self.popup = Some(Popup::Gallery(self::Gallery::default())),
            Reload => self.reload(),
            Edit => self.edit(),
            NextPane | PreviousPane => self.turn_focus(action == NextPane),
            FullScreen => self.full_screen = !self.full_screen,
            Up | Down | Left | Right | Enter | PageUp | PageDown => self.navigate(action),
            Home | End => self.leap(action),
            Query => self.ask(Question::Query, String::new()),
            Queries => self.popup = Some(Popup::Menu(Menu::of_queries(&self.workspace))),
            Reset => self.reset(),
            NextMark | PreviousMark => self.go_to_mark(action == NextMark),
            Mark => self.ask_for_caption(),
            Unmark => self.remove_mark(),
            SaveLesson => self.ask(Question::Path(popups::Export::Lesson), "lesson.tsld".into()),
            Breakpoint => self.break_here(),
            Breakpoints => self.list_breakpoints(),
            Findings => self.list_findings(),
            Notes => self.show_notes(),
            Tests => self.toggle_list(Kind::Tests),
            Suspects => self.toggle_list(Kind::Suspects),
            Apply => self.offer_fix(),
            Undo => self.undo_fix(),
            Mode => self.turn_mode(),
            Faster | Slower => self.change_pace(action == Faster),
            GoTo => self.open_picker(),
            Definition => self.go_to_definition(),
            Return => self.jump_back(),
            SearchSource => self.ask(Question::SourceSearch, String::new()),
            NextHit | PreviousHit if self.is_in_source() && self.panes.program.sought.is_some() => {
                self.next_source_hit(action == NextHit);
            }
            Search if self.is_in_source() => self.command(SearchSource),
            _ if self.viewer.is_none() => {
                self.say("There is no query yet. {:} types one, and {Q} offers some.");
            }
            Search => self.ask(Question::Search, String::new()),
            NextHit | PreviousHit => match self.searched.clone() {
                Some(text) => self.seek(Target::Text(text), action == NextHit),
                None => self.ask(Question::Search, String::new()),
            },
            NextWrong | PreviousWrong => self.seek(Target::Wrong, action == NextWrong),
            Export => self.popup = Some(Popup::Menu(Menu::of_formats(self.slides))),
            Unify => self.unify(),
            Diagram => {
                self.diagram = !self.diagram || self.calls && !of_check;
                self.set_calls(false);
            }
            OpenAll | CloseAll | Zoom | Filter | Library => self.fold(action),
            _ if of_check => self.say(
                "This is check's tree, which does not run. {Enter} opens a node; {Esc} goes back.",
            ),
            Step | Back | Over | Out | Answer | Continue | Backwards | GoOn | Play | Restart
            | Rewind | Why | Hunt => self.move_in_time(action),
            Calls => self.set_calls(!self.calls),
            Stack => self.toggle_list(Kind::Stack),
            Database => self.toggle_list(Kind::Database),
            Counts => self.toggle_list(Kind::Costs),
            Retype => self.retype_input(),
            Caller => self.go_to_caller(),
            Origin => self.pick_origin(),
            Expect if self.is_at_query() => self.ask(Question::Expected, String::new()),
            Expect => self.say("A test says itself what it expects. {X} lists the suspects."),
        }
    }

    fn change_pace(&mut self, faster: bool) {
        self.pace =
            if faster { (self.pace + 1).min(PACES.len() - 1) } else { self.pace.saturating_sub(1) };
        let seconds = self.pace().as_secs_f32();
        match self.next_play {
            None => self.say(&format!("{{Space}} plays a step every {seconds} s.")),
            Some(_) => self.next_play = Some(Instant::now() + self.pace()),
        }
    }

    /// Turns to the calls view, or back to the steps.
    pub(super) fn set_calls(&mut self, calls: bool) {
        (self.calls, self.talking, self.focus) = (calls, false, Pane::Derivation);
        self.viewer.iter_mut().for_each(|viewer| viewer.show_calls(calls));
    }

    pub(super) fn ask(&mut self, question: Question, text: String) {
        self.popup = Some(Popup::Prompt(Prompt::new(question, text)));
    }

    /// Undoes the most recent of the things that cover the query's tree.
    fn escape(&mut self) {
        if self.interrupt() || std::mem::take(&mut self.full_screen) {
            return;
        }
        self.viewer.iter_mut().for_each(Viewer::forget_hits);
        self.inquiry = None;
        if self.viewer.as_ref().is_some_and(|it| it.is_of_check()) {
            self.swap_back();
        } else if self.panel.take().is_none()
            && !std::mem::take(&mut self.talking)
            && !self.stop_fix_search()
            && !self.close_drawer()
            && !self.teaching.hide_caption()
        {
            self.focus = Pane::Derivation;
            let proof = |viewer: &&mut Viewer| {
                viewer.line().is_some() && viewer.call_folds().proof.is_some()
            };
            self.viewer.iter_mut().filter(proof).for_each(|viewer| viewer.show_proof(None));
        }
    }

    fn move_in_time(&mut self, action: Action) {
        let frame = if let Aim::Frame(_, call) = self.aim() { call } else { None };
        // Its terms or its question belong to the moment that is being left.
        if action != Action::Hunt
            && matches!(self.drawer, Some(Drawer::Origin(_) | Drawer::Hunt(_)))
        {
            self.close_drawer();
        }
        let Some(viewer) = &mut self.viewer else { return };
        let played = self.next_play.take().is_some();
        self.interrupted |= matches!(self.work.take(), Some(Work::Travel { .. }));
        self.talking &= matches!(action, Action::Answer | Action::Continue | Action::GoOn);
        (self.panel, self.inquiry) = (None, None);
        viewer.forget_hits();
        match action {
            Action::Step => self.travel(Until::Step),
            Action::Over => self.begin(Work::travel(Until::Over, Then::Fold)),
            Action::Out => {
                let running =
                    frame.filter(|&call| viewer.calls().status(call) == CallStatus::Running);
                self.travel(running.map_or(Until::Out, Until::Return));
            }
            Action::Answer => self.travel(Until::Answers(1)),
            Action::Continue => self.travel(Until::Breakpoint),
            Action::Backwards => self.travel(Until::Back),
            Action::GoOn => self.go_on(),
            Action::Why => self.why(),
            Action::Hunt => self.hunt(),
            Action::Play if !played => {
                self.next_play = Some(Instant::now() + self.pace());
                self.travel(Until::Step);
            }
            Action::Back if viewer.step_back() => self.count_a_slice(),
            Action::Back => self.say("This is the start. {n} takes a step."),
            Action::Restart => viewer.go_to(Tree::ROOT),
            Action::Rewind => {
                viewer.go_to(viewer.run.tree().nearest_live(viewer.selected().node()));
            }
            _ => {}
        }
    }

    pub(super) fn seek(&mut self, target: Target, forward: bool) {
        let Some(viewer) = &mut self.viewer else { return };
        let seek = viewer.begin_seek(target, forward);
        (self.next_play, self.talking) = (None, false);
        self.begin(Work::Seek(seek));
    }

    fn fold(&mut self, action: Action) {
        let Some(viewer) = &mut self.viewer else { return };
        match action {
            Action::OpenAll if viewer.line().is_some() => {
                if !viewer.open_all_calls() {
                    self.say(SUBTREE_GOES_ON);
                }
            }
            Action::CloseAll if viewer.line().is_some() => viewer.fold_all_calls(),
            Action::Zoom if viewer.line().is_some() => viewer.zoom_calls(),
            Action::Filter | Action::Library if viewer.line().is_some() => {
                self.say("That is for the steps, which {V} shows. Here, {Enter} on an answer shows just its proof.");
            }
            Action::OpenAll => {
                let row = viewer.selected();
                let top = match row {
                    Row::Step(id) => id,
                    _ => viewer.outline().parent(row).unwrap_or(Tree::ROOT),
                };
                let unfinished = viewer.run.tree().is_under(viewer.now(), top);
                let until = if unfinished { Until::Leaving(top) } else { Until::Steps(0) };
                self.begin(Work::travel(until, Then::OpenAll(top)));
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

    fn unify(&mut self) {
        let Some(viewer) = &mut self.viewer else { return };
        match Unification::of(viewer) {
            Ok(unification) => self.popup = Some(Popup::Unification(unification)),
            Err(reason) => self.notice = Some(line(reason, PLAIN)),
        }
    }
}
