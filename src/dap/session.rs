//! One launched query: moving it, and telling the client where it stops and how it ends.

use std::time::{Duration, Instant};

use super::console::Printed;
use super::inspection::Handles;
use super::protocol::{Body, THREAD};
use super::wire::Client;
use crate::analysis::fix::Trials;
use crate::analysis::run::{Budget, RunSpec};
use crate::analysis::solve::{elaborated, try_fixes, withdraw_type_advice};
use crate::analysis::{Diagnosis, Verdict, diagnose};
use crate::debugger::{Breakpoint, Halt, Hit, Move, ROW_WIDTH, Stepper};
use crate::engine::Stop;
use crate::load::Loaded;
use crate::program::Program;
use crate::report::counted;
use crate::tree::Tree;

pub const REPORT_WIDTH: usize = 100;
/// Requests are answered between slices of this length.
const SLICE: Duration = Duration::from_millis(20);

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum State {
    /// The client is still sending its breakpoints.
    Configuring,
    Running,
    Stopped,
    /// Stopped until the user types a line for the program to read.
    Reading,
    /// Stopped at the diagnosis of a run that has ended.
    Diagnosed,
    Over,
}

pub struct Session {
    pub stepper: Stepper,
    pub state: State,
    /// False for a run without debugging, which stops only for input.
    pub debugs: bool,
    pub handles: Handles,
    /// The name and the description of what the run stopped at, if that counts as an exception.
    pub exception: Option<(&'static str, String)>,
    loaded: Loaded,
    printed: Printed,
    /// The present move started at the diagnosis, so the end of the search ends the session.
    leaves_diagnosis: bool,
    diagnosis: Option<Diagnosis>,
    verdict: Verdict,
    exit_code: fn(Verdict) -> i64,
}

impl Session {
    pub fn new(
        loaded: Loaded,
        stepper: Stepper,
        debugs: bool,
        exit_code: fn(Verdict) -> i64,
    ) -> Session {
        let (handles, exception, printed, leaves_diagnosis, diagnosis) = Default::default();
        let (state, verdict) = (State::Configuring, Verdict::Unknown);
        Session {
            stepper,
            state,
            debugs,
            handles,
            exception,
            loaded,
            printed,
            leaves_diagnosis,
            diagnosis,
            verdict,
            exit_code,
        }
    }

    pub fn program(&self) -> &Program {
        &self.stepper.debugger.run.machine.program
    }

    pub fn is_stopped(&self) -> bool {
        matches!(self.state, State::Stopped | State::Reading | State::Diagnosed)
    }

    pub fn stop_at_entry(&mut self, client: &mut Client) {
        self.stepper.show(Tree::ROOT);
        self.stop(client, "entry", "At the start of the query".into(), None);
    }

    pub fn start(&mut self, motion: Move, client: &mut Client, budget: &Budget) {
        self.leaves_diagnosis = self.state == State::Diagnosed;
        self.resume();
        if self.leaves_diagnosis && motion == Move::Continue {
            self.finish(client);
        } else if let Some(halt) = self.stepper.start(motion) {
            self.halt(halt, client, budget);
        }
    }

    /// Lets `work` go on with the move. The references of the last stop end here.
    pub fn resume(&mut self) {
        self.handles.clear();
        (self.state, self.exception) = (State::Running, None);
    }

    /// Runs for a moment.
    pub fn work(&mut self, client: &mut Client, budget: &Budget) {
        let halt = self.stepper.proceed(Instant::now() + SLICE);
        self.printed.catch_up(&mut self.stepper.debugger, client);
        if let Some(halt) = halt {
            self.halt(halt, client, budget);
        }
    }

    pub fn pause(&mut self, client: &mut Client) {
        if self.state == State::Running {
            self.stepper.pause();
            let steps = counted(self.stepper.debugger.tally().steps, "step");
            self.stop(client, "pause", format!("Paused after {steps}"), None);
        }
    }

    pub fn terminate(&mut self, client: &mut Client) {
        if std::mem::replace(&mut self.state, State::Over) != State::Over {
            client.queue("terminated", None);
        }
    }

    fn stop(
        &mut self,
        client: &mut Client,
        reason: &'static str,
        description: String,
        hit: Option<u32>,
    ) {
        self.state = State::Stopped;
        let body = Body::Stopped {
            reason,
            description,
            text: self.exception.as_ref().map(|(_, text)| text.clone()),
            thread_id: THREAD,
            all_threads_stopped: true,
            hit_breakpoint_ids: hit.into_iter().collect(),
        };
        client.queue("stopped", Some(body));
    }

    fn halt(&mut self, halt: Halt, client: &mut Client, budget: &Budget) {
        match halt {
            Halt::Entry => self.stop_at_entry(client),
            Halt::Step { backtracked } => {
                let description =
                    if backtracked { "Paused after backtracking" } else { "Paused on step" };
                self.stop(client, "step", description.into(), None);
            }
            Halt::Breakpoint(hit) => self.stop_at_breakpoint(hit, client),
            Halt::Answer if !self.debugs => {
                client.print("console", "There may be more answers.\n");
                self.verdict = Verdict::True;
                self.finish(client);
            }
            Halt::Answer => {
                let number = self.stepper.debugger.answers().len();
                self.stop(client, "step", format!("Paused at answer {number}"), None);
            }
            Halt::NeedsInput => {
                client.print(
                    "console",
                    "The program waits for input: type a line here, or end_of_file.\n",
                );
                self.stop(client, "pause", "Waiting for input in the console".into(), None);
                self.state = State::Reading;
            }
            Halt::End => self.end(client, budget),
        }
    }

    fn stop_at_breakpoint(&mut self, Hit { id, place, error }: Hit, client: &mut Client) {
        if let Some(error) = error {
            client.print(
                "stderr",
                format!("The breakpoint's condition could not be tested: {error}\n"),
            );
        }
        let debugger = &mut self.stepper.debugger;
        let now = debugger.now();
        let (reason, description) = match place {
            Breakpoint::Exception | Breakpoint::Wrong | Breakpoint::IllTyped => {
                let detail = debugger.run.detail(now, ROW_WIDTH);
                let goal = detail.goal;
                let (name, text) = match (place, detail.thrown, detail.head) {
                    (_, Some(ball), _) => ("exception", format!("{goal} raised {ball}")),
                    (Breakpoint::Wrong, _, Some(head)) => (
                        "wrong",
                        format!("{goal} is wrong with the head {head}: their types differ"),
                    ),
                    _ => ("wrong", format!("{goal} is wrong: it is ill typed")),
                };
                self.exception = Some((name, text.clone()));
                ("exception", text)
            }
            Breakpoint::Predicate(_) => ("function breakpoint", "Paused before a call".into()),
            _ => ("breakpoint", "Paused on breakpoint".into()),
        };
        self.stop(client, reason, description, Some(id));
    }

    /// At the end of the search, stops at the diagnosis if there is one, or else ends the session.
    fn end(&mut self, client: &mut Client, budget: &Budget) {
        let debugger = &mut self.stepper.debugger;
        self.verdict = debugger.judgement().map_or(self.verdict, |it| it.verdict);
        let end = debugger.run.end().cloned().filter(|end| match end {
            Stop::Exhausted => debugger.run.answers().is_empty(),
            Stop::Halted(_) => false,
            _ => true,
        });
        let Some(end) = end.filter(|_| !self.leaves_diagnosis) else { return self.finish(client) };
        let diagnosis = self.diagnosis.get_or_insert_with(|| {
            let run = &mut debugger.run;
            let found = diagnose(run, &end);
            let mut found = elaborated(run, found, budget);
            let (trials, spec) =
                (Trials { loaded: &self.loaded, budget }, RunSpec::of(&run.machine, &run.query));
            try_fixes(&trials, &spec, &mut found.report);
            withdraw_type_advice(&trials, &spec, &mut [&mut found.report]);
            let text = found.report.render(&run.machine.program.sources, false, REPORT_WIDTH);
            client.print("stderr", text + "\n");
            found
        });
        if !self.debugs {
            return self.finish(client);
        }
        let (report, node) = (diagnosis.report.clone(), diagnosis.node);
        let fixes = report.fixes.iter().map(|fix| fix.message.clone());
        let rest = report.notes.iter().cloned().chain(report.other_help()).chain(fixes);
        let lines: Vec<_> = [report.message.clone()].into_iter().chain(rest).collect();
        self.exception = Some((report.kind.name(), lines.join("\n")));
        self.stepper.show(node);
        self.stop(client, "exception", report.message, None);
        self.state = State::Diagnosed;
    }

    fn finish(&mut self, client: &mut Client) {
        let run = &self.stepper.debugger.run;
        let (summary, exit_code) = match run.end() {
            Some(Stop::Halted(code)) => (format!("halted with the code {code}"), *code),
            _ => {
                let answers = match self.printed.answers {
                    0 => "no answer".into(),
                    count => counted(count, "answer"),
                };
                (format!("{}: {answers}", self.verdict.name()), (self.exit_code)(self.verdict))
            }
        };
        client.print("console", summary + "\n");
        client.queue("exited", Some(Body::Exited { exit_code }));
        self.terminate(client);
    }
}
