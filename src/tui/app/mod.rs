//! The debugger's state, driven by events and by the clock. It knows no terminal.

mod arrival;
mod breakpoints;
mod browsing;
mod command_bar;
mod commands;
mod drawers;
mod expecting;
mod export;
mod findings;
mod fixing;
mod hunting;
mod input;
mod lesson;
mod loading;
mod navigation;
mod panes;
mod queries;
mod replies;
mod status;
mod why;
mod work;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use self::expecting::Expectations;
use self::fixing::Applied;
use self::lesson::Teaching;
use self::queries::{Progress, Subject};
use self::work::Work;
use super::Launch;
use super::busy::Busy;
use super::drawers::{Drawer, Hunting};
use super::look::{Look, PLAIN, Text, WRONG, joined, keyed, line};
use super::panes::{Pane, Panel, Panes};
use super::popups::{Gallery, Popup};
use super::viewer::{Breakpoint, Until, Viewer};
use crate::analysis::Diagnosis;
use crate::debugger::TopLevel;
use crate::engine::Settings;
use crate::export::Slides;
use crate::load::{Options, Purpose};
use crate::report::Report;
use crate::term::chars::use_ascii;
use crate::workspace::Job;
use crate::workspace::Workspace;

/// The times between steps of automatic play, in milliseconds.
const PACES: [u64; 7] = [3000, 2000, 1000, 500, 250, 100, 25];

/// What only the terminal can do.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Request {
    Quit,
    Suspend,
    Edit { path: PathBuf, line: usize },
}

pub struct App {
    pub look: Look,
    pub busy: Arc<Busy>,
    pub settings: Settings,
    /// The user has chosen the mode, so the program does not.
    mode_chosen: bool,
    /// Why the program was opened in lenient mode, if that was for its style.
    style: Option<Report>,
    pub workspace: Workspace,
    /// The errors of loading, which show where nothing else does.
    errors: Option<Panel>,
    pub top_level: TopLevel,
    pub viewer: Option<Viewer>,
    /// The query's viewer, while that of a finding is on screen.
    parked: Option<Viewer>,
    /// What to run whenever the program loads.
    subject: Option<Subject>,
    /// How far it was last run again, and the step that this came to.
    rerun: Option<(Progress, u32)>,
    pub breakpoints: Vec<Breakpoint>,
    expectations: Expectations,
    /// A hunt that is not on screen.
    hunt: Option<Box<Hunting>>,
    applied: Vec<Applied>,
    pub teaching: Teaching,

    pub panes: Panes,
    pub focus: Pane,
    pub full_screen: bool,
    /// The last frame had room for one pane only.
    pub cramped: bool,
    pub diagram: bool,
    calls: bool,
    counts: bool,
    /// The program is in conversation, so its output gets the room.
    talking: bool,
    /// Where the last frame put each pane.
    pub areas: Vec<(Pane, Rect)>,
    /// The reports under the other panes. They cover the drawer.
    pub panel: Option<Panel>,
    pub drawer: Option<Drawer>,
    pub popup: Option<Popup>,
    /// Stands in the status line until the next key.
    notice: Option<Text>,
    slides: Slides,

    work: Option<Work>,
    /// Tries the fixes of the diagnosis on screen, or looks for remarks on a query with answers.
    inquiry: Option<Job<Vec<Diagnosis>>>,
    /// The user stopped a run, which a diagnosis then takes for a loop.
    interrupted: bool,
    /// The key that is next in line has already stopped some work.
    cut_short: bool,
    /// Where the run was bound when strict mode refused a step.
    refused: Option<Until>,
    /// When automatic play takes its next step.
    next_play: Option<Instant>,
    pace: usize,
    /// The notes on the run that the user has been shown.
    told: Vec<Report>,
    /// The findings are to be listed as soon as the check ends.
    awaits_findings: bool,
    history: Vec<String>,
    searched: Option<String>,
    /// The line that was taken back, for the next prompt for input.
    draft: String,
    last_watch: Instant,
    last_progress: Instant,
    slices: u64,
    request: Option<Request>,
}

impl App {
    pub fn new(launch: Launch, busy: Arc<Busy>) -> App {
        let Launch { inputs, query, settings, allow_read, search_paths, ascii, colour, .. } =
            launch;
        use_ascii(ascii);
        busy.with("Loading");
        let options = Options { settings, allow_read, search_paths, ..Purpose::Run.into() };
        let mut app = App {
            look: Look { ascii, colour },
            busy,
            settings,
            mode_chosen: launch.mode_given,
            style: None,
            workspace: Workspace::new(Vec::new(), options),
            errors: None,
            top_level: TopLevel::default(),
            viewer: None,
            parked: None,
            subject: None,
            rerun: None,
            breakpoints: Vec::new(),
            expectations: Expectations::default(),
            hunt: None,
            applied: Vec::new(),
            teaching: Teaching::default(),
            panes: Panes::default(),
            focus: Pane::Derivation,
            full_screen: false,
            cramped: false,
            diagram: false,
            calls: false,
            counts: false,
            talking: false,
            areas: Vec::new(),
            panel: None,
            drawer: None,
            popup: None,
            notice: None,
            slides: Slides::default(),
            work: None,
            inquiry: None,
            interrupted: false,
            cut_short: false,
            refused: None,
            next_play: None,
            pace: 2,
            told: Vec::new(),
            awaits_findings: false,
            history: Vec::new(),
            searched: None,
            draft: String::new(),
            last_watch: Instant::now(),
            last_progress: Instant::now(),
            slices: 0,
            request: None,
        };
        match launch.lesson {
            Some(lesson) => app.open_lesson(lesson),
            None if inputs.is_empty() && query.is_none() => {
                app.popup = Some(Popup::Gallery(Gallery::default()));
            }
            None => app.open(inputs, query),
        }
        app.expect_from_the_start(launch.expect, &launch.against);
        app
    }

    pub fn take_request(&mut self) -> Option<Request> {
        self.request.take()
    }

    /// The terminal is back from the editor or the shell, or says why it could not do as asked.
    pub fn served(&mut self, result: Result<(), String>) {
        if self.workspace.was_saved() {
            self.reload();
        }
        if let Err(reason) = result {
            self.complain(reason);
        }
    }

    fn pace(&self) -> Duration {
        Duration::from_millis(PACES[self.pace])
    }

    /// Says something of our own in the status line; `{n}` names a key.
    fn say(&mut self, words: &str) {
        self.notice = Some(keyed(words));
    }

    fn complain(&mut self, words: impl Into<String>) {
        self.notice = Some(line(words, WRONG));
    }

    /// Puts a run on screen, or none, and drops all that belonged to the last.
    fn show(&mut self, mut viewer: Option<Viewer>) {
        if let Some(viewer) = &mut viewer {
            viewer.show_calls(self.calls);
            viewer.show_counts(self.counts);
        }
        (self.viewer, self.parked, self.panel, self.work) = (viewer, None, None, None);
        (self.next_play, self.interrupted, self.told) = (None, false, Vec::new());
        (self.hunt, self.inquiry, self.refused) = (None, None, None);
        self.draft.clear();
        self.drawer.take_if(|drawer| !matches!(drawer, Drawer::List(_)));
        let stays = self.focus == Pane::Drawer && self.drawer.is_some();
        (self.panes, self.focus) =
            (Panes::default(), if stays { Pane::Drawer } else { Pane::Derivation });
    }

    /// Puts a finding's tree in front of the query's.
    fn swap_in(&mut self, viewer: Viewer) {
        let own = self.parked.take().or(self.viewer.take().filter(|it| !it.is_of_check()));
        let told = std::mem::take(&mut self.told);
        self.drawer = None;
        self.show(Some(viewer));
        (self.parked, self.told) = (own, told);
    }

    fn swap_back(&mut self) {
        let (own, told) = (self.parked.take(), std::mem::take(&mut self.told));
        self.show(own);
        self.told = told;
    }

    /// The query's viewer, on screen or not.
    fn own_viewer(&self) -> Option<&Viewer> {
        self.parked.as_ref().or(self.viewer.as_ref().filter(|viewer| !viewer.is_of_check()))
    }

    fn with_ending(&self, lead: Text) -> Text {
        let ending = self.viewer.as_ref().and_then(super::narration::ending);
        joined([lead, line(" ", PLAIN)].into_iter().chain(ending))
    }
}
