//! What takes time, done in slices between which keys are answered.

use std::time::{Duration, Instant};

use super::App;
use crate::analysis::hunt::Symptom;
use crate::tree::NodeId;
use crate::tui::look::{STRONG, grouped, joined, keyed, line};
use crate::tui::narration;
use crate::tui::panes::{Pane, Panel};
use crate::tui::popups::{Popup, Prompt, Question};
use crate::tui::viewer::{Arrival, Seek, Sought, Stops, Target, Until, Viewer};

const SLICE: Duration = Duration::from_millis(4);
/// Counted rather than timed: a frame of a deep tree is slow, and would leave no time for the work.
const SLICES_PER_FRAME: u64 = 20;
const BETWEEN_PROGRESS_FRAMES: Duration = Duration::from_millis(50);
const BETWEEN_WATCHES: Duration = Duration::from_millis(200);
const BETWEEN_JOB_POLLS: Duration = Duration::from_millis(20);
/// A run that prints more lines or bytes than this is talking, and its output gets the room.
const QUIET_LINES: usize = 3;
const QUIET_BYTES: usize = 150;

pub enum Work {
    /// With the length of the output when it began.
    Travel {
        until: Until,
        then: Then,
        printed: Option<usize>,
    },
    Seek(Seek),
    Hunt,
}

impl Work {
    pub fn travel(until: Until, then: Then) -> Work {
        Work::Travel { until, then, printed: None }
    }
}

/// What follows a travel.
#[derive(Copy, Clone)]
pub enum Then {
    Stay,
    /// Say what the call came to, and fold it.
    Fold,
    /// Say how far running again has come.
    Resumed,
    GoOn(Until),
    Diagnose,
    /// Start on this symptom, or else ask for one.
    Hunt(Option<Symptom>),
    OpenAll(NodeId),
}

impl App {
    /// How long the app can wait for a key before it needs a `tick`.
    pub fn patience(&self, now: Instant) -> Duration {
        if self.is_working() || self.viewer.as_ref().is_some_and(Viewer::is_behind) {
            return Duration::ZERO;
        }
        let play = self.next_play.filter(|_| self.popup.is_none());
        let watch = match self.has_jobs() {
            true => now + BETWEEN_JOB_POLLS,
            false => self.last_watch + BETWEEN_WATCHES,
        };
        play.map_or(watch, |play| play.min(watch)).saturating_duration_since(now)
    }

    /// Work waits while a window is open, which may be asking for its input.
    pub fn is_working(&self) -> bool {
        self.work.is_some() && self.popup.is_none()
    }

    /// Whether another thread has something to report yet.
    pub fn has_jobs(&self) -> bool {
        self.workspace.findings.is_pending()
            || self.expectations.is_pending()
            || self.inquiry.is_some()
    }

    /// Does a slice of what is pending, and says whether the screen should be drawn again.
    pub fn tick(&mut self, now: Instant) -> bool {
        if now >= self.last_watch + BETWEEN_WATCHES {
            self.last_watch = now;
            if let Some(viewer) = &self.viewer {
                self.workspace.watch(&viewer.run.machine.program.host.watched);
            }
            if self.workspace.was_saved() {
                self.reload();
                return true;
            }
        }
        if self.workspace.poll_check(self.settings, Duration::ZERO) {
            self.mend_errors();
            if std::mem::take(&mut self.awaits_findings) {
                self.notice = None;
                self.list_findings();
            }
            return true;
        }
        if self.poll_expectations() | self.poll_inquiry() {
            return true;
        }
        let working = self.is_working();
        let progress_due = now >= self.last_progress + BETWEEN_PROGRESS_FRAMES;
        if progress_due {
            self.last_progress = now;
        }
        if working {
            self.work_a_slice();
            self.slices += 1;
            return self.slices.is_multiple_of(SLICES_PER_FRAME) || !self.is_working();
        }
        if self.popup.is_none() && self.next_play.is_some_and(|next| next <= now) {
            (self.next_play, self.notice) = (Some(now + self.pace()), None);
            self.travel(Until::Step);
            return true;
        }
        let behind = self.viewer.as_mut().filter(|viewer| viewer.is_behind());
        let caught_up = behind.is_some_and(|viewer| {
            let counted = viewer.is_counting();
            viewer.catch_up(Instant::now() + SLICE) || counted && !viewer.is_counting()
        });
        let counting = self.viewer.as_ref().is_some_and(Viewer::is_counting);
        let under_way = counting || self.expectations.is_pending();
        caught_up || progress_due && under_way && self.drawer.is_some()
    }

    /// Counts for a slice, so that a short move shows its counts with no frame between.
    pub(super) fn count_a_slice(&mut self) {
        if let Some(viewer) = self.viewer.as_mut().filter(|viewer| viewer.is_counting()) {
            viewer.catch_up(Instant::now() + SLICE);
        }
    }

    pub(super) fn travel(&mut self, until: Until) {
        self.begin(Work::travel(until, Then::Stay));
    }

    pub(super) fn begin(&mut self, work: Work) {
        (self.work, self.panel, self.inquiry, self.interrupted) = (Some(work), None, None, false);
        self.work_a_slice();
    }

    /// Stops what is under way, and says whether anything was.
    pub(super) fn interrupt(&mut self) -> bool {
        let (work, played) = (self.work.take(), self.next_play.take().is_some());
        if let (Some(Work::Travel { .. }), Some(viewer)) = (&work, &self.viewer) {
            self.interrupted = true;
            let place = format!("Interrupted at step {}.", grouped(viewer.tally().steps));
            let hint = keyed(" {w} looks for a loop, and {c} goes on.");
            self.notice = Some(joined([line(place, STRONG), hint]));
        } else if let Some(Work::Hunt) = work {
            self.close_drawer();
            self.say("Interrupted. {H} goes on with the hunt.");
        } else if std::mem::take(&mut self.cut_short)
            || self.panel.is_none() && self.inquiry.take().is_some()
        {
            self.say("Interrupted.");
            return true;
        }
        work.is_some() || played
    }

    pub(super) fn work_a_slice(&mut self) {
        let (Some(viewer), Some(mut work)) = (&mut self.viewer, self.work.take()) else { return };
        let deadline = Instant::now() + SLICE;
        match &mut work {
            Work::Travel { until, then, printed } => {
                let printed = *printed.get_or_insert(viewer.output().len());
                let refusal = matches!(then, Then::Stay | Then::Fold);
                let endless = !matches!(until, Until::Step | Until::Steps(_));
                let arrival = viewer.travel(
                    until,
                    Stops { breakpoints: &self.breakpoints, breaks_steps: false, refusal, endless },
                    deadline,
                );
                let said = viewer.output().get(printed..).unwrap_or_default();
                let runs = matches!(until, Until::Answers(_) | Until::Breakpoint | Until::End);
                self.talking |=
                    runs && (said.len() > QUIET_BYTES || said.lines().count() > QUIET_LINES);
                match arrival {
                    None => self.work = Some(work),
                    Some(Arrival::NeedsInput) => {
                        let draft = std::mem::take(&mut self.draft);
                        self.popup = Some(Popup::Prompt(Prompt::new(Question::Input, draft)));
                        (self.talking, self.rerun, self.notice) = (true, None, None);
                        if let Then::Resumed = then {
                            (*until, *then) = (Until::Breakpoint, Then::Stay);
                        }
                        self.work = Some(work);
                    }
                    Some(arrival) => self.arrive(arrival, *until, *then),
                }
            }
            Work::Seek(seek) => match (viewer.seek(seek, deadline), &seek.target) {
                (None, _) => self.work = Some(work),
                (Some(Sought::Found), Target::Text(_)) => {
                    let [said, _] = narration::selection(viewer);
                    self.notice = Some(joined([said, keyed(" {N} finds the next hit.")]));
                }
                (Some(Sought::Found), _) => {}
                (_, Target::Text(_)) => self.say("That is not in the tree so far."),
                _ if !seek.forward => self.say("There is no wrong step before this one."),
                _ if viewer.end().is_some() => self.say("There is no wrong step after this one."),
                _ => self.work = Some(Work::travel(Until::Wrong, Then::Stay)),
            },
            Work::Hunt => self.hunt_a_slice(deadline),
        }
        if let Some(viewer) = self.viewer.as_mut().filter(|_| self.work.is_none()) {
            viewer.catch_up(deadline);
        }
    }

    pub(super) fn open_panel(&mut self, panel: Panel) {
        (self.panel, self.panes.report, self.full_screen) = (Some(panel), 0, false);
        if self.cramped {
            self.focus = Pane::Report;
        }
    }
}
