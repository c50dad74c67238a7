//! Opening the drawers, keeping them up to date, and what keys do in them.

use super::App;
use crate::term::Functor;
use crate::tree::Tree;
use crate::tui::drawers::{
    Aim, Drawer, Kind, List, Picker, costs, database, stack, suspects, test_results,
};
use crate::tui::panes::Pane;
use crate::tui::viewer::Line;

impl App {
    pub(super) fn open_drawer(&mut self, drawer: Drawer) {
        self.close_drawer();
        (self.drawer, self.panel, self.inquiry) = (Some(drawer), None, None);
        (self.focus, self.full_screen, self.talking) = (Pane::Drawer, false, false);
    }

    /// Says whether one was open. A hunt is kept, to be taken up again.
    pub(super) fn close_drawer(&mut self) -> bool {
        match self.drawer.take() {
            Some(Drawer::Hunt(hunting)) => self.hunt = Some(hunting),
            Some(_) => {}
            None => return false,
        }
        self.focus = Pane::Derivation;
        true
    }

    /// What is selected in the drawer, if that is a list and has the focus.
    pub(super) fn aim(&self) -> Aim {
        match &self.drawer {
            Some(Drawer::List(list)) if self.focus == Pane::Drawer => list.aim(),
            _ => Aim::Nothing,
        }
    }

    /// Opens a list, or closes it if it is open.
    pub(super) fn toggle_list(&mut self, kind: Kind) {
        let open = self.band() == Some(Pane::Drawer)
            && self.drawer.as_ref().is_some_and(|it| it.list(kind).is_some());
        if kind == Kind::Costs {
            self.counts = !open;
            self.viewer.iter_mut().for_each(|viewer| viewer.show_counts(!open));
        }
        match kind {
            _ if open => _ = self.close_drawer(),
            Kind::Tests if self.expectations.tests.is_none() => {
                self.say("The program has no plunit tests. {x} says what a query should answer.");
            }
            Kind::Suspects if self.comparisons().next().is_none() => {
                self.say("Nothing says yet what is right. {x} says what the query should answer.");
            }
            _ => self.open_drawer(Drawer::List(List::new(kind))),
        }
    }

    /// Brings the drawer and the focus up to date for a frame that is so wide inside its borders.
    pub fn prepare(&mut self, width: usize) {
        let list = match &self.drawer {
            Some(Drawer::List(list)) if self.band() == Some(Pane::Drawer) => {
                Some((list.kind, list.aim()))
            }
            _ => None,
        };
        let look = self.look;
        let loaded = self.workspace.loaded.clone();
        let sources = loaded.as_ref().map(|loaded| &loaded.program.sources);
        let contents = list.map(|(kind, aim)| match kind {
            Kind::Tests => Some(test_results::contents(
                self.expectations.tests.as_ref()?,
                sources?,
                look,
                width,
            )),
            Kind::Suspects => {
                let pending = self
                    .comparisons()
                    .next()
                    .filter(|(it, of_query)| *of_query && it.ran != Some(Ok(())));
                let (testing, of_query) =
                    pending.or(self.failing()).or(self.comparisons().next())?;
                let unsaved = self.expectations.answers.unsaved();
                Some(suspects::contents(testing, of_query, unsaved, sources?, look, width))
            }
            Kind::Stack => Some(stack::contents(self.viewer.as_mut()?, aim, look, width)),
            Kind::Database => {
                Some(database::contents(self.viewer.as_mut()?, &self.breakpoints, width))
            }
            Kind::Costs => Some(costs::contents(self.viewer.as_ref()?)),
        });
        match (contents, &mut self.drawer) {
            (Some(Some(contents)), Some(Drawer::List(list))) => list.fill(contents),
            (Some(None), _) => self.drawer = None,
            _ => {}
        }
        let shown = self.shown_panes();
        if !shown.contains(&self.focus) {
            self.focus = shown[0];
        }
        self.panes.follow(self.viewer.as_ref());
        if self.focus == Pane::Drawer {
            self.panes.program.follow();
        }
    }

    pub(super) fn scroll_drawer(&mut self, rows: isize) {
        match (&mut self.drawer, &mut self.viewer) {
            (Some(Drawer::List(list)), _) => list.move_by(rows),
            (Some(Drawer::Origin(picker)), Some(viewer)) => picker.move_terms(viewer, rows),
            (Some(Drawer::Hunt(hunting)), _) => hunting.move_results(rows),
            _ => {}
        }
    }

    pub(super) fn move_across_drawer(&mut self, forward: bool) {
        let by = if forward { 1 } else { -1 };
        match (&mut self.drawer, &mut self.viewer) {
            (Some(Drawer::List(list)), _) => match (list.kind, list.aim()) {
                (Kind::Stack, _) => list.turn_to(|aim| matches!(aim, Aim::Choice(_)) == forward),
                (Kind::Database, _) => self.go_to_change(forward),
                _ => {}
            },
            (Some(Drawer::Origin(picker)), Some(viewer)) => picker.move_parts(viewer, by),
            (Some(Drawer::Hunt(hunting)), _) => hunting.move_parts(by),
            _ => {}
        }
    }

    /// Winds the run to the next step that changed the database, or the one before.
    fn go_to_change(&mut self, forward: bool) {
        let Some(viewer) = &mut self.viewer else { return };
        let (here, history) = (viewer.moment(), viewer.run.database_history());
        let made = history.partition_point(|change| change.step <= here);
        // Back from a later step, the state before the last change is the first that differs.
        let before =
            history[..made].last().map(|last| history.partition_point(|it| it.step < last.step));
        let target = match forward {
            true => history.get(made).map(|change| change.step),
            false => before.map(|before| history[..before].last().map_or(Tree::ROOT, |it| it.step)),
        };
        match target {
            Some(step) => viewer.go_to(step),
            None if forward => self.say("The run has made no later change so far."),
            None => self.say("There is no earlier change."),
        }
    }

    pub(super) fn enter_in_drawer(&mut self) {
        let fixable = !self.fixes().is_empty();
        match (self.aim(), &mut self.drawer, &mut self.viewer) {
            (Aim::Test(index), ..) => self.open_test(index),
            (Aim::Suspect(_), ..) if fixable => self.offer_fix(),
            (Aim::Suspect(_), ..) => {
                self.say("No fix was found for this one. {o} opens your editor there.")
            }
            (Aim::Question, ..) => self.say("Move down to the right result, then press {Enter}."),
            (Aim::Result(choice), ..) => self.answer_question(choice),
            (Aim::SaveAnswers, ..) => self.save_answers(),
            (Aim::Dynamic(_), ..) => self.break_here(),
            (Aim::Frame(node, _) | Aim::Choice(node), _, Some(viewer)) => {
                match viewer.calls().at(node) {
                    Some(call) => viewer.jump_to_call(call),
                    None => viewer.jump_to(node),
                }
                self.drawer = Some(Drawer::List(List::new(Kind::Stack)));
            }
            (Aim::Call(call), _, Some(_)) => {
                self.close_drawer();
                self.set_calls(true);
                self.viewer.iter_mut().for_each(|viewer| viewer.jump_to_call(call));
                self.say(
                    "That predicate's costliest call. {Enter} shows its calls; {#} has the list.",
                );
            }
            (_, Some(Drawer::Origin(picker)), Some(viewer)) => picker.follow(viewer),
            _ => {}
        }
    }

    /// Offers the terms on screen to be followed back. A table's answer leads to its derivation.
    pub(super) fn pick_origin(&mut self) {
        let frame = if let Aim::Frame(node, _) = self.aim() { Some(node) } else { None };
        let Some(viewer) = &mut self.viewer else { return };
        if let Some(Drawer::Origin(picker)) =
            self.drawer.as_mut().filter(|_| self.focus == Pane::Drawer)
        {
            return picker.follow(viewer);
        }
        let asked_of_step = frame.is_none() && !matches!(viewer.line(), Some(Line::Answer(_)));
        if let Some((call, derived)) = viewer.inspection().derivation.filter(|_| asked_of_step) {
            viewer.jump_to(derived);
            viewer.select_result(call, Some(derived));
            return self.say("This is where the table's answer was derived.");
        }
        match Picker::new(viewer, frame) {
            Some(picker) => self.open_drawer(Drawer::Origin(picker)),
            None => {
                self.say("There is no term here to follow. Select a step, a call or an answer.")
            }
        }
    }

    pub(super) fn go_to_caller(&mut self) {
        let Some(viewer) = &mut self.viewer else { return };
        if viewer.line().is_some() {
            return viewer.go_to_caller_line();
        }
        let caller = viewer.calls().stack(stack::vantage(viewer).0).next();
        viewer.jump_to(caller.map_or(Tree::ROOT, |call| call.0));
    }

    /// The dynamic predicates of the program as it runs.
    pub(super) fn dynamic_predicates(&self) -> Vec<Functor> {
        let Some(viewer) = &self.viewer else { return Vec::new() };
        let (program, all) =
            (&viewer.run.machine.program, viewer.run.database(viewer.newest_live()));
        all.into_iter().map(|(pred, _)| program.predicate(pred).functor).collect()
    }
}
