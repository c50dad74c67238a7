//! Lessons in the debugger: marking steps, going from mark to mark, opening and saving.

use std::time::{Duration, Instant};

use super::App;
use super::queries::Subject;
use crate::debugger::TopLevel;
use crate::lesson::{
    Lesson, LessonBreakpoint, LessonFile, LessonQuery, OpenLesson, Scene, ScenePane, SceneView,
    StoppedAt,
};
use crate::term::{Atom, Functor};
use crate::tui::drawers::{Drawer, Kind};
use crate::tui::popups::Question;
use crate::tui::viewer::{Breakpoint, Stops, Until};

const PANES: [(ScenePane, Kind); 3] = [
    (ScenePane::Stack, Kind::Stack),
    (ScenePane::Database, Kind::Database),
    (ScenePane::Costs, Kind::Costs),
];

/// The lesson that was opened, or that the user's marks make.
pub struct Teaching {
    /// Its files and breakpoints are filled in when it is saved.
    pub lesson: Lesson,
    /// The index of the mark that was shown or made last.
    at: Option<usize>,
    shows_caption: bool,
    /// The program is a lesson's, and has no files of its own.
    pub is_opened: bool,
    pub is_unsaved: bool,
}

impl Default for Teaching {
    fn default() -> Teaching {
        let lesson = Lesson::new(String::new());
        Teaching { lesson, at: None, shows_caption: false, is_opened: false, is_unsaved: false }
    }
}

impl Teaching {
    /// The heading and the text of the caption that is on screen.
    pub fn caption(&self) -> Option<(String, &str)> {
        let at = self.at.filter(|_| self.shows_caption)?;
        let Lesson { title, marks, .. } = &self.lesson;
        let lead = if title.is_empty() { "Mark".into() } else { format!("{title}:") };
        Some((format!("{lead} {} of {}", at + 1, marks.len()), &marks.get(at)?.caption))
    }

    /// Returns whether there was a caption to hide.
    pub fn hide_caption(&mut self) -> bool {
        std::mem::take(&mut self.shows_caption)
    }

    pub fn has_marks(&self) -> bool {
        !self.lesson.marks.is_empty()
    }
}

fn stored_breakpoint(breakpoint: Breakpoint) -> Option<LessonBreakpoint> {
    let parts = |functor: Functor| (functor.name.name().into(), functor.arity as u16);
    Some(match breakpoint {
        Breakpoint::Clause(number) => LessonBreakpoint::Clause(number),
        Breakpoint::IllTyped => LessonBreakpoint::IllTyped,
        Breakpoint::Predicate(functor) => {
            let (name, arity) = parts(functor);
            LessonBreakpoint::Call { name, arity }
        }
        Breakpoint::Change(functor) => {
            let (name, arity) = parts(functor);
            LessonBreakpoint::Change { name, arity }
        }
        // Only an editor sets these.
        Breakpoint::Goal(_) | Breakpoint::Wrong | Breakpoint::Exception => return None,
    })
}

fn restored_breakpoint(stored: &LessonBreakpoint) -> Breakpoint {
    let functor = |name: &str, arity: u16| Functor::new(Atom::new(name), arity.into());
    match stored {
        LessonBreakpoint::Clause(number) => Breakpoint::Clause(*number),
        LessonBreakpoint::IllTyped => Breakpoint::IllTyped,
        LessonBreakpoint::Call { name, arity } => Breakpoint::Predicate(functor(name, *arity)),
        LessonBreakpoint::Change { name, arity } => Breakpoint::Change(functor(name, *arity)),
    }
}

impl App {
    pub(super) fn open_lesson(&mut self, open: OpenLesson) {
        let (inputs, options) = open.inputs(self.workspace.options.clone());
        self.workspace.options = options;
        self.open(inputs, None);
        self.popup = None;
        self.breakpoints = open.lesson.breakpoints.iter().map(restored_breakpoint).collect();
        let (first, has_marks) = (open.lesson.first_scene(), !open.lesson.marks.is_empty());
        let (at, shows_caption) = (has_marks.then_some(0), has_marks);
        self.teaching =
            Teaching { lesson: open.lesson, at, shows_caption, is_opened: true, is_unsaved: false };
        self.show_scene(&first);
    }

    /// What is on screen, with its query added to `lesson`. `None` unless that is a query's run.
    fn scene(&self, lesson: &mut Lesson) -> Option<Scene> {
        let viewer = self.viewer.as_ref().filter(|it| self.is_at_query() && !it.is_of_check())?;
        let (machine, loaded) = (&viewer.run.machine, self.workspace.loaded.as_ref()?);
        let query = LessonQuery {
            goal: viewer.run.query.text.clone(),
            types: machine.settings.mode,
            input: machine.io.input.clone(),
            input_ended: machine.io.input_ended,
            after: lesson.add_earlier(&self.top_level.queries, &loaded.program),
            stopped_at: StoppedAt::End,
        };
        let mut scene = Scene { query: lesson.number_of(query), ..viewer.scene() };
        if self.diagram && scene.view == SceneView::Outline {
            scene.view = SceneView::Diagram;
        }
        if let Some(Drawer::List(list)) = &self.drawer {
            scene.pane = PANES.iter().find(|(_, kind)| *kind == list.kind).map(|(pane, _)| *pane);
        }
        Some(scene)
    }

    /// The mark that was shown last, if the screen is still at its step.
    fn mark_on_screen(&self, scene: &Scene) -> Option<usize> {
        let at = self.teaching.at?;
        let mark = self.teaching.lesson.marks.get(at)?;
        let place = |it: &Scene| (it.query, it.step.clone(), it.selected.clone(), it.view);
        (place(mark) == place(scene)).then_some(at)
    }

    pub(super) fn ask_for_caption(&mut self) {
        let Some(scene) = self.scene(&mut self.teaching.lesson.clone()) else {
            return self.say("Only a step of a query can be marked. {:} types a query.");
        };
        let marks = &self.teaching.lesson.marks;
        let old = self.mark_on_screen(&scene).map(|at| marks[at].caption.clone());
        self.ask(Question::Caption, old.unwrap_or_default());
    }

    /// Marks what is on screen, after the mark that was shown last, or in its place.
    pub(super) fn mark(&mut self, caption: &str) {
        let mut lesson = self.teaching.lesson.clone();
        let Some(scene) = self.scene(&mut lesson) else { return };
        let replaced = self.mark_on_screen(&scene);
        let at = replaced.unwrap_or(self.teaching.at.map_or(0, |at| at + 1));
        let scene = Scene { caption: caption.trim().into(), ..scene };
        lesson.marks.splice(at..at + usize::from(replaced.is_some()), [scene]);
        let is_opened = self.teaching.is_opened;
        self.teaching =
            Teaching { lesson, at: Some(at), shows_caption: true, is_opened, is_unsaved: true };
        self.say("Marked. {m} and {M} go from mark to mark, and {.} lesson saves them.");
    }

    pub(super) fn remove_mark(&mut self) {
        let teaching = &mut self.teaching;
        let Some(at) = teaching.at.filter(|_| teaching.shows_caption) else {
            return self.say("No mark is on screen. {m} goes to the next one.");
        };
        teaching.lesson.marks.remove(at);
        (teaching.at, teaching.shows_caption, teaching.is_unsaved) =
            (at.checked_sub(1), false, true);
        self.say("The mark is removed.");
    }

    pub(super) fn go_to_mark(&mut self, forward: bool) {
        let teaching = &mut self.teaching;
        let at = match teaching.at {
            Some(at) if forward => Some(at + 1),
            Some(at) if teaching.shows_caption => at.checked_sub(1),
            at => at.or(Some(0)),
        };
        match at.and_then(|at| teaching.lesson.marks.get(at).cloned()) {
            Some(scene) => {
                (teaching.at, teaching.shows_caption) = (at, true);
                self.show_scene(&scene);
            }
            None if !teaching.has_marks() => {
                self.say("There is no mark yet. {.} and then mark makes one, for a lesson.");
            }
            None if forward => self.say("That was the last mark. {M} goes back."),
            None => self.say("This is the first mark."),
        }
    }

    fn show_scene(&mut self, scene: &Scene) {
        self.busy.with("Running to the mark");
        let on_screen = self.scene(&mut self.teaching.lesson.clone()).map(|it| it.query);
        let has_input = |app: &App| {
            let stored = &app.teaching.lesson.queries[scene.query - 1].input;
            app.viewer.as_ref().is_some_and(|it| it.run.machine.io.input.starts_with(stored))
        };
        let is_running = on_screen == Some(scene.query) && has_input(self);
        if !is_running && !self.replay(scene.query) {
            return;
        }
        (self.work, self.next_play, self.panel, self.inquiry) = (None, None, None, None);
        self.close_drawer();
        self.diagram = scene.view == SceneView::Diagram;
        self.set_calls(scene.view == SceneView::Calls);
        let is_found = self.viewer.as_mut().is_some_and(|viewer| viewer.restore(scene));
        if let Some(&(_, kind)) = PANES.iter().find(|(pane, _)| Some(*pane) == scene.pane) {
            self.toggle_list(kind);
        }
        self.count_a_slice();
        self.notice = None;
        if !is_found {
            self.complain("The marked step is no longer in the tree, so the nearest one shows.");
        }
    }

    /// Poses a query of the lesson, after those that come before it. Returns whether it could.
    fn replay(&mut self, number: usize) -> bool {
        let chain: Vec<_> = self.teaching.lesson.chain(number).into_iter().cloned().collect();
        self.show(None);
        (self.top_level, self.talking) = (TopLevel::default(), false);
        for (at, query) in chain.iter().enumerate() {
            self.subject = Some(Subject::Query(query.goal.clone()));
            if !self.mode_chosen || self.settings.mode != query.types {
                self.set_mode(query.types);
            }
            let is_posed = self.pose_next(&query.goal);
            let Some(viewer) = self.viewer.as_mut().filter(|_| is_posed) else { return false };
            let io = &mut viewer.run.machine.io;
            (io.input, io.input_ended) = (query.input.clone(), query.input_ended);
            let mut until = match &query.stopped_at {
                _ if at + 1 == chain.len() => break,
                StoppedAt::End => Until::End,
                StoppedAt::Answer(0) => continue,
                StoppedAt::Answer(count) => Until::Answers(*count),
                StoppedAt::Step(path) => {
                    let (Ok(step) | Err(step)) = viewer.locate(path);
                    viewer.go_to(viewer.run.tree().nearest_live(step));
                    continue;
                }
            };
            let stops =
                Stops { breakpoints: &[], breaks_steps: false, refusal: false, endless: false };
            while viewer
                .travel(&mut until, stops, Instant::now() + Duration::from_secs(1))
                .is_none()
            {}
        }
        true
    }

    /// The lesson with the program's text and the breakpoints as they are now.
    pub(super) fn whole_lesson(&self, title: &str) -> Option<Lesson> {
        let (mut lesson, loaded) = (self.teaching.lesson.clone(), self.workspace.loaded.as_ref()?);
        lesson.start = if lesson.marks.is_empty() { Some(self.scene(&mut lesson)?) } else { None };
        if lesson.title.is_empty() {
            lesson.title = title.into();
        }
        let program = self.own_viewer().map_or(&loaded.program, |it| &it.run.machine.program);
        lesson.files = LessonFile::all_of(loaded, program);
        lesson.breakpoints =
            self.breakpoints.iter().copied().filter_map(stored_breakpoint).collect();
        Some(lesson)
    }
}
