//! What takes time, done in slices between which keys are answered.

use std::time::{Duration, Instant};

use super::App;
use crate::analysis::diagnose;
use crate::engine::Stop;
use crate::tree::NodeId;
use crate::tui::look::{STRONG, grouped, joined, keyed, line};
use crate::tui::panes::{Pane, Panel, Topic};
use crate::tui::popups::{Popup, Prompt, Question};
use crate::tui::viewer::{Arrival, Breakpoint, Seek, Sought, Target, Until, Viewer};
use crate::tui::words;

const SLICE: Duration = Duration::from_millis(4);
const BETWEEN_PROGRESS_FRAMES: Duration = Duration::from_millis(50);
const BETWEEN_WATCHES: Duration = Duration::from_millis(200);
const BETWEEN_CHECK_POLLS: Duration = Duration::from_millis(20);

pub enum Work {
    Travel(Until, Then),
    Seek(Seek),
}

/// What follows a travel.
#[derive(Copy, Clone)]
pub enum Then {
    Stay,
    Diagnose,
    OpenAll(NodeId),
}

impl App {
    /// How long the app can wait for a key before it needs a `tick`.
    pub fn patience(&self, now: Instant) -> Duration {
        if self.is_working() || self.viewer.as_ref().is_some_and(Viewer::is_behind) {
            return Duration::ZERO;
        }
        let play = self.next_play.filter(|_| self.popup.is_none());
        let watch = match self.workspace.findings.is_pending() {
            true => now + BETWEEN_CHECK_POLLS,
            false => self.last_watch + BETWEEN_WATCHES,
        };
        play.map_or(watch, |play| play.min(watch)).saturating_duration_since(now)
    }

    /// Work waits while a window is open, which may be asking for its input.
    pub fn is_working(&self) -> bool {
        self.work.is_some() && self.popup.is_none()
    }

    /// Does a slice of what is pending, and says whether the screen should be drawn again.
    pub fn tick(&mut self, now: Instant) -> bool {
        if now >= self.last_watch + BETWEEN_WATCHES {
            self.last_watch = now;
            if self.workspace.was_saved() {
                self.reload();
                return true;
            }
        }
        if self.workspace.poll_check(self.settings, Duration::ZERO) {
            if std::mem::take(&mut self.awaits_findings) {
                self.notice = None;
                self.list_findings();
            }
            return true;
        }
        if self.is_working() {
            self.work_a_slice();
            let due = !self.is_working() || now >= self.last_progress + BETWEEN_PROGRESS_FRAMES;
            if due {
                self.last_progress = now;
            }
            return due;
        }
        if self.popup.is_none() && self.next_play.is_some_and(|next| next <= now) {
            (self.next_play, self.notice) = (Some(now + self.pace()), None);
            self.travel(Until::Step);
            return true;
        }
        let behind = self.viewer.as_mut().filter(|viewer| viewer.is_behind());
        behind.is_some_and(|viewer| viewer.follow_blame(Instant::now() + SLICE))
    }

    pub(super) fn travel(&mut self, until: Until) {
        self.begin(Work::Travel(until, Then::Stay));
    }

    pub(super) fn begin(&mut self, work: Work) {
        (self.work, self.panel, self.interrupted) = (Some(work), None, false);
        self.work_a_slice();
    }

    /// Stops what is under way, and says whether anything was.
    pub(super) fn interrupt(&mut self) -> bool {
        let (work, played) = (self.work.take(), self.next_play.take().is_some());
        if let (Some(Work::Travel(..)), Some(viewer)) = (&work, &self.viewer) {
            self.interrupted = true;
            let place = format!("Interrupted at step {}.", grouped(viewer.tally().steps));
            let hint = keyed(" {w} looks for a loop, and {c} goes on.");
            self.notice = Some(joined([line(place, STRONG), hint]));
        }
        work.is_some() || played
    }

    fn work_a_slice(&mut self) {
        let (Some(viewer), Some(mut work)) = (&mut self.viewer, self.work.take()) else { return };
        let deadline = Instant::now() + SLICE;
        match &mut work {
            Work::Travel(until, then) => match viewer.travel(until, &self.breakpoints, deadline) {
                None => self.work = Some(work),
                Some(Arrival::NeedsInput) => {
                    self.popup = Some(Popup::Prompt(Prompt::new(Question::Input, String::new())));
                    self.work = Some(work);
                }
                Some(arrival) => self.arrive(arrival, *until, *then),
            },
            Work::Seek(seek) => match (viewer.seek(seek, deadline), &seek.target) {
                (None, _) => self.work = Some(work),
                (Some(Sought::Found), Target::Text(_)) => {
                    let [said, _] = words::narration(viewer);
                    self.notice = Some(joined([said, keyed(" {N} finds the next hit.")]));
                }
                (Some(Sought::Found), _) => {}
                (_, Target::Text(_)) => self.say("That is not in the tree so far."),
                _ if !seek.forward => self.say("There is no wrong step before this one."),
                _ if viewer.end().is_some() => self.say("There is no wrong step after this one."),
                _ => self.work = Some(Work::Travel(Until::Wrong, Then::Stay)),
            },
        }
        if let Some(viewer) = self.viewer.as_mut().filter(|_| self.work.is_none()) {
            viewer.follow_blame(deadline);
        }
    }

    fn arrive(&mut self, arrival: Arrival, until: Until, then: Then) {
        let Some(viewer) = &mut self.viewer else { return };
        if viewer.end().is_some() {
            self.next_play = None;
        }
        let ran = matches!(until, Until::Answer | Until::Breakpoint | Until::End);
        if let Some(answer) = viewer.closing_answer().filter(|_| ran && arrival == Arrival::End) {
            viewer.reveal(answer);
        }
        if let Arrival::Breakpoint(breakpoint) = arrival {
            let lead = match breakpoint {
                Breakpoint::Clause(number) => format!("Breakpoint on clause {number}. "),
                Breakpoint::Predicate(functor) => format!("Breakpoint: {functor} is next. "),
                Breakpoint::IllTyped => "Breakpoint: an ill-typed call. ".into(),
            };
            self.notice = Some(joined([line(lead, STRONG), joined(words::narration(viewer))]));
        } else if let (Arrival::End, Until::Wrong) = (arrival, until) {
            self.notice = Some(self.with_ending(line("There is no further wrong step.", STRONG)));
        }
        self.tell_remarks();
        match (then, &mut self.viewer) {
            (Then::Diagnose, _) => self.explain(),
            (Then::OpenAll(node), Some(viewer)) => {
                let unfinished = !viewer.open_all(node);
                let words = "This subtree goes on; {E} lower down opens more of it.";
                self.notice = unfinished.then(|| keyed(words));
            }
            _ => {}
        }
    }

    /// Says, once, where the run parted from Prolog's.
    fn tell_remarks(&mut self) {
        let Some(viewer) = &self.viewer else { return };
        let untold: Vec<_> = viewer.remarks().into_iter().skip(self.remarks_told).collect();
        if !untold.is_empty() {
            self.remarks_told += untold.len();
            self.open_panel(Panel::new(Topic::Notes, untold));
        }
    }

    pub(super) fn open_panel(&mut self, panel: Panel) {
        (self.panel, self.panes.report, self.full_screen) = (Some(panel), 0, false);
        if self.cramped {
            self.focus = Pane::Report;
        }
    }

    /// Goes to the diagnosis, running the query first if that is still to do.
    pub(super) fn why(&mut self) {
        let Some(viewer) = &self.viewer else { return };
        match viewer.run.end().is_some() || self.interrupted {
            true => self.explain(),
            false if !viewer.run.answers().is_empty() => self.explain(),
            false => self.begin(Work::Travel(Until::Answer, Then::Diagnose)),
        }
    }

    fn explain(&mut self) {
        let Some(viewer) = &mut self.viewer else { return };
        let end = viewer.run.end().cloned().or(self.interrupted.then_some(Stop::Paused));
        let troubled = |end: &Stop| !matches!(end, Stop::Exhausted | Stop::Halted(_));
        let Some(end) = end.filter(|end| viewer.run.answers().is_empty() || troubled(end)) else {
            let advice = match viewer.tally().wrong_steps {
                0 => "{F} shows only the steps that lead to one",
                _ => "{]} and {[} visit its wrong steps",
            };
            return self.say(&format!(
                "The query has an answer. {advice}, and {{C}} lists the program's type errors."
            ));
        };
        viewer.go_to(viewer.newest_live());
        let diagnosis = diagnose(&mut viewer.run, &end);
        viewer.jump_to(diagnosis.node);
        let mut notes = viewer.remarks();
        self.remarks_told = notes.len();
        notes.retain(|note| !diagnosis.has_said(note));
        let reports = std::iter::once(diagnosis.report).chain(notes).collect();
        self.open_panel(Panel::new(Topic::Why, reports));
    }
}
