//! The top level: posing a query after others, running it again, and going on where it stopped.

use super::App;
use super::work::{Then, Work};
use crate::analysis::run::{Reach, RunSpec, UNLIMITED};
use crate::debugger::TopLevel;
use crate::engine::{Limit, Settings, Stop};
use crate::report::Report;
use crate::tree::Run;
use crate::tui::look::{PLAIN, STRONG, Text, grouped, joined, keyed, line};
use crate::tui::narration::can_be_raised;
use crate::tui::popups::{Popup, Prompt, Question};
use crate::tui::viewer::{Until, Viewer};
use crate::types::Mode;

/// How many times higher a limit is after `>`. Memory is the machine's, and is raised with care.
const MORE_STEPS: u64 = 10;
const MORE_MEMORY: usize = 2;

/// What is being debugged.
#[derive(Clone, PartialEq)]
pub(super) enum Subject {
    Query(String),
    Test { unit: String, name: String },
}

/// How far a query had come, in terms that hold for a changed program too.
#[derive(Clone)]
pub(super) struct Progress {
    until: Until,
    input: String,
    input_ended: bool,
}

impl Progress {
    fn of(viewer: &Viewer) -> Progress {
        let until = match viewer.reach() {
            // A run that waited stops by itself, when the same input has run out.
            _ if viewer.waits_for_input() => Until::End,
            Reach::Answers(count) => Until::Answers(count),
            Reach::Steps(_) => Until::Steps(viewer.tally().steps),
            Reach::Success | Reach::End => Until::End,
        };
        let io = &viewer.run.machine.io;
        Progress { until, input: io.input.clone(), input_ended: io.input_ended }
    }
}

impl App {
    /// Starts on a query after those that went before, or asks for it again if it cannot be read.
    pub(super) fn pose_next(&mut self, text: &str) -> bool {
        if let Some(viewer) = self.own_viewer() {
            // The last query may have declared an operator, and stays if this one is misspelt.
            let spec = RunSpec::new(text, self.settings);
            if let Err(error) = spec.pose(&viewer.run.machine.program, &UNLIMITED) {
                return self.refuse(text, &error.into_report().0);
            }
        }
        let last = self.parked.take().or(self.viewer.take().filter(|it| !it.is_of_check()));
        if let Some(last) = last.filter(|_| self.is_at_query()) {
            self.top_level.retire(last.into_debugger());
        }
        self.rerun = None;
        let (mode, posed) = (self.settings.mode, self.pose(text));
        if mode != self.settings.mode {
            self.notice = self.why_lenient();
        }
        posed
    }

    /// Whether the run on screen is a query's, rather than a test's.
    pub(super) fn is_at_query(&self) -> bool {
        matches!(self.subject, Some(Subject::Query(_)))
    }

    fn refuse(&mut self, text: &str, report: &Report) -> bool {
        self.popup = Some(Popup::Prompt(Prompt::new(Question::Query, text.into()).refused(report)));
        false
    }

    /// Puts a query on screen, before its first step, and says whether it could be read.
    fn pose(&mut self, text: &str) -> bool {
        // The old tree may be as large as the new one will be.
        self.show(None);
        let Some(loaded) = &self.workspace.loaded else { return false };
        let program = self.top_level.program.as_ref().unwrap_or(&loaded.program);
        let spec = RunSpec::new(text, self.settings).interactive();
        let (mut machine, query) = match spec.pose(program, &UNLIMITED) {
            Ok(posed) => posed,
            Err(error) => return self.refuse(text, &error.into_report().0),
        };
        // The query is evidence of the program's style too.
        self.choose_mode(&machine.program);
        machine.settings.mode = self.settings.mode;
        self.history.retain(|known| *known != query.text);
        self.history.push(query.text.clone());
        self.subject = Some(Subject::Query(query.text.clone()));
        self.compare(&query.text);
        self.show(Some(Viewer::new(Run::new(machine, query))));
        true
    }

    /// Runs the query anew with the input that it was given, as far as it had come, and says `why`.
    pub(super) fn run_again(&mut self, why: Text) {
        // A version that was broken does not count for how far the user had come.
        let (rerun, working) = (self.rerun.take(), self.work.is_some());
        let progress = self.own_viewer().map(|old| match rerun {
            Some((progress, steps)) if !working && steps == old.tally().steps => progress,
            _ => Progress::of(old),
        });
        self.notice = Some(why);
        if let Some(progress) = self.restart(progress) {
            self.rerun = Some((progress.clone(), 0));
            self.begin(Work::travel(progress.until, Then::Resumed));
        }
    }

    /// Poses the subject anew, and gives the progress back if there is a query to make it.
    fn restart(&mut self, progress: Option<Progress>) -> Option<Progress> {
        match self.subject.clone() {
            Some(Subject::Query(text)) => _ = self.pose(&text),
            subject => {
                self.expectations.reopens = subject.is_some();
                self.show(None);
            }
        }
        let (viewer, progress) = self.viewer.as_mut().zip(progress)?;
        let io = &mut viewer.run.machine.io;
        (io.input, io.input_ended) = (progress.input.clone(), progress.input_ended);
        Some(progress)
    }

    /// Adds to the notice where running again has come to.
    pub(super) fn resumed(&mut self, until: Until) {
        let Some(viewer) = &self.viewer else { return };
        let steps = viewer.tally().steps;
        self.rerun.iter_mut().for_each(|rerun| rerun.1 = steps);
        let lead = self.notice.take().unwrap_or_default();
        let replayed =
            if viewer.run.machine.io.input.is_empty() { "" } else { " with the same input" };
        self.notice = Some(match until {
            Until::Steps(_) if steps > 0 && viewer.end().is_none() => {
                let place =
                    format!(" Run again{replayed} to step {}, where it was.", grouped(steps));
                joined([lead, line(place, PLAIN), keyed(" {c} goes on.")])
            }
            _ => self.with_ending(lead),
        });
    }

    /// Takes back the last line that the program has read, and all input after it. The query runs
    /// again up to there, and the prompt opens with that line in it.
    pub(super) fn retype_input(&mut self) {
        let Some(viewer) = &self.viewer else { return };
        let Some(line) = viewer.last_line_read() else {
            // The prompt that asked for this is closed, so the run has to ask again.
            let waits = self.work.is_some();
            return if waits {
                self.work_a_slice()
            } else {
                self.say("Nothing was typed for this query.")
            };
        };
        let typed = &viewer.run.machine.io.input;
        let (input, draft) = (typed[..line.start].to_owned(), typed[line].to_owned());
        self.rerun = None;
        if self.restart(Some(Progress { until: Until::End, input, input_ended: false })).is_some() {
            self.draft = draft;
            self.begin(Work::travel(Until::End, Then::Resumed));
        }
    }

    pub(super) fn reset(&mut self) {
        (self.top_level, self.rerun, self.talking) = (TopLevel::default(), None, false);
        self.restart(None);
        self.say("Reset: the program is as it was loaded. {:} types a query.");
    }

    /// What `>` would do, in a few words, if anything.
    pub(super) fn way_on(&self) -> Option<&'static str> {
        let viewer = self.viewer.as_ref()?;
        let limited = viewer.end().is_some_and(can_be_raised).then_some("raise the limit");
        limited.or(viewer.refusal().map(|_| "as Prolog does"))
    }

    pub(super) fn go_on(&mut self) {
        let Some(viewer) = &mut self.viewer else { return };
        self.rerun = None;
        let (mut progress, refusal) = (Progress::of(viewer), viewer.refusal());
        if let Some(&Stop::Limit(limit)) = viewer.end().filter(|end| can_be_raised(end)) {
            let Settings { max_steps, max_memory, .. } = &mut self.settings;
            match limit {
                Limit::Memory(_) => *max_memory = max_memory.saturating_mul(MORE_MEMORY),
                _ => *max_steps = max_steps.saturating_mul(MORE_STEPS),
            }
            let words = match limit {
                Limit::Memory(_) => {
                    format!("The limit is {} MB.", grouped(*max_memory as u64 >> 20))
                }
                _ => format!("The limit is {} steps.", grouped(*max_steps)),
            };
            let raised = Settings { mode: viewer.run.machine.settings.mode, ..self.settings };
            if !viewer.raise_limits(raised) {
                self.restart(Some(progress));
            }
            self.notice = Some(line(words, STRONG));
            self.begin(Work::travel(Until::Breakpoint, Then::Resumed));
        } else if let Some(step) = refusal {
            progress.until = Until::Steps(viewer.run.tree().tally(step).steps);
            let then = match self.refused {
                Some(Until::Answers(_)) => Then::GoOn(Until::Answers(1)),
                Some(Until::Breakpoint) | None => Then::GoOn(Until::Breakpoint),
                Some(_) => Then::Resumed,
            };
            self.set_mode(Mode::Lenient);
            self.notice = Some(line("Lenient: the run goes on as Prolog's does.", STRONG));
            if let Some(progress) = self.restart(Some(progress)) {
                self.begin(Work::travel(progress.until, then));
            }
        } else {
            self.say("Neither a limit nor strict mode has stopped this run. {c} goes on.");
        }
    }
}
