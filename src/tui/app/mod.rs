//! The debugger's state, driven by events and by the clock. It knows no terminal.

mod choices;
mod commands;
mod input;
mod navigation;
mod work;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

pub use self::work::Work;
use super::Launch;
use super::look::{Look, PLAIN, Text, WRONG, joined, keyed, line};
use super::panes::{Pane, Panel, Panes};
use super::popups::{Gallery, Menu, Popup, Prompt, Question};
use super::viewer::{Breakpoint, Until, Viewer};
use super::workspace::Workspace;
use crate::engine::{Machine, Settings};
use crate::load::Input;
use crate::report::Report;
use crate::tree::Run;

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
    pub settings: Settings,
    pub workspace: Workspace,
    pub viewer: Option<Viewer>,
    /// The query's viewer, while that of a finding is on screen.
    parked: Option<Viewer>,
    /// The query to run whenever the program loads.
    query: Option<String>,
    pub breakpoints: Vec<Breakpoint>,

    pub panes: Panes,
    pub focus: Pane,
    pub full_screen: bool,
    /// The last frame had room for one pane only.
    pub cramped: bool,
    pub diagram: bool,
    /// Where the last frame put each pane.
    pub areas: Vec<(Pane, Rect)>,
    /// The reports under the other panes.
    pub panel: Option<Panel>,
    pub popup: Option<Popup>,
    /// Stands in the status line until the next key.
    pub notice: Option<Text>,

    pub work: Option<Work>,
    /// The user stopped a run, which a diagnosis then takes for a loop.
    interrupted: bool,
    /// When automatic play takes its next step.
    pub next_play: Option<Instant>,
    pace: usize,
    /// How many of the run's remarks the user has been shown.
    remarks_told: usize,
    /// The findings are to be listed as soon as the check ends.
    awaits_findings: bool,
    history: Vec<String>,
    searched: Option<String>,
    last_watch: Instant,
    last_progress: Instant,
    request: Option<Request>,
}

impl App {
    pub fn new(Launch { inputs, query, settings, ascii, colour, .. }: Launch) -> App {
        let mut app = App {
            look: Look { ascii, colour },
            settings,
            workspace: Workspace::new(Vec::new()),
            viewer: None,
            parked: None,
            query: None,
            breakpoints: Vec::new(),
            panes: Panes::default(),
            focus: Pane::Derivation,
            full_screen: false,
            cramped: false,
            diagram: false,
            areas: Vec::new(),
            panel: None,
            popup: None,
            notice: None,
            work: None,
            interrupted: false,
            next_play: None,
            pace: 2,
            remarks_told: 0,
            awaits_findings: false,
            history: Vec::new(),
            searched: None,
            last_watch: Instant::now(),
            last_progress: Instant::now(),
            request: None,
        };
        match inputs.is_empty() && query.is_none() {
            true => app.popup = Some(Popup::Gallery(Gallery::default())),
            false => app.open(inputs, query),
        }
        app
    }

    pub fn take_request(&mut self) -> Option<Request> {
        self.request.take()
    }

    pub fn pace(&self) -> Duration {
        Duration::from_millis(PACES[self.pace])
    }

    /// Says something of our own in the status line; `{n}` names a key.
    fn say(&mut self, words: &str) {
        self.notice = Some(keyed(words));
    }

    /// The editor has given the terminal back, or could not be started.
    pub fn edited(&mut self, failure: Option<String>) {
        if let Some(reason) = failure {
            let advice = line(". Set $EDITOR to the editor that you use.", PLAIN);
            self.notice = Some(joined([line(format!("Cannot run {reason}"), WRONG), advice]));
        } else if self.workspace.was_saved() {
            self.reload();
        }
    }

    /// Turns to another program.
    fn open(&mut self, inputs: Vec<Input>, query: Option<String>) {
        self.show(None);
        (self.workspace, self.query) = (Workspace::new(inputs), query);
        self.breakpoints.clear();
        self.reload();
        self.notice = None;
    }

    fn reload(&mut self) {
        let first = self.workspace.loaded.is_none();
        self.panel = None;
        if !self.workspace.reload() {
            self.panes.report = 0;
            return;
        }
        // What it offers belongs to the old program.
        self.popup.take_if(|popup| match popup {
            Popup::Prompt(prompt) => prompt.question == Question::Input,
            other => matches!(other, Popup::Menu(_) | Popup::Unification(_)),
        });
        if self.query.is_some() {
            self.run_again();
        } else {
            self.show(None);
            if first || self.popup.is_none() {
                self.popup = Some(Popup::Menu(Menu::of_queries(&self.workspace)));
            }
        }
        self.notice = Some(self.with_ending(line("Reloaded.", PLAIN)));
    }

    /// Runs the query anew, as far as it had come.
    fn run_again(&mut self) {
        let Some(query) = self.query.clone() else { return self.show(None) };
        let until = self.parked.as_ref().or(self.viewer.as_ref()).map(|old| match old.end() {
            Some(_) => Until::End,
            None => Until::Steps(old.tally().steps),
        });
        // The old tree may be as large as the new one will be.
        self.show(None);
        match self.pose(&query) {
            Ok(()) => until.into_iter().for_each(|until| self.travel(until)),
            Err(report) => {
                let prompt = Prompt::new(Question::Query, query).refused(&report);
                self.popup = Some(Popup::Prompt(prompt));
            }
        }
    }

    /// Starts on a query, or says why it cannot be read.
    fn pose(&mut self, text: &str) -> Result<(), Box<Report>> {
        let Some(loaded) = &self.workspace.loaded else { return Ok(()) };
        let mut machine = Machine::new(loaded.program.clone(), self.settings);
        let query = machine.read_query(text).map_err(|error| Box::new(error.into()))?;
        self.history.retain(|known| *known != query.text);
        self.history.push(query.text.clone());
        self.query = Some(query.text.clone());
        self.show(Some(Viewer::new(Run::new(machine, query))));
        Ok(())
    }

    fn show(&mut self, viewer: Option<Viewer>) {
        (self.viewer, self.parked, self.panel, self.work) = (viewer, None, None, None);
        (self.next_play, self.interrupted, self.remarks_told) = (None, false, 0);
        (self.panes, self.focus) = (Panes::default(), Pane::Derivation);
    }

    /// Puts a finding's tree in front of the query's.
    fn swap_in(&mut self, viewer: Viewer) {
        let own = self.parked.take().or(self.viewer.take().filter(|it| !it.is_of_check()));
        let told = self.remarks_told;
        self.show(Some(viewer));
        (self.parked, self.remarks_told) = (own, told);
    }

    fn swap_back(&mut self) {
        let (own, told) = (self.parked.take(), self.remarks_told);
        self.show(own);
        self.remarks_told = told;
    }

    fn with_ending(&self, lead: Text) -> Text {
        let ending = self.viewer.as_ref().and_then(super::words::ending);
        joined([lead, line(" ", PLAIN)].into_iter().chain(ending))
    }
}
