//! Drives the loader before any query runs, with a machine for each of its tasks.

use std::sync::{Arc, Mutex};

use super::jobs::{Task, TaskKind};
use super::{Loaded, Loader, Purpose, consult, stand_in};
use crate::engine::{Io, Machine, RemarkKind, Settings, Stop, Unrecorded};
use crate::program::Program;
use crate::program::host::{LoadContext, Reply, SavedTerm};
use crate::term::{Atom, Term};
use crate::types::Mode;

/// The budget of a condition, and of every task after one has reached a limit.
const SHORT_BUDGET: u64 = 100_000;

/// While this global variable is set, `run_tests` does nothing: tests are run once all is loaded.
const TESTS_DEFERRED: &str = "$tests_deferred";

/// The parts of `library(dcg/...)`. A query may call them without an import, but a test that does
/// would fail in SWI-Prolog.
const NOT_AUTOLOADED: [&str; 2] = ["basics", "high_order"];

/// What the loads that directives started have found out. Their `program` is a stand-in.
pub(super) type NestedLoads = Arc<Mutex<Vec<Loaded>>>;

struct Driver {
    /// Takes the program's place in the loader while a machine has it.
    spare: Option<Program>,
    /// Streams stay open from one directive to the next.
    io: Option<Io>,
    reached_limit: bool,
    nested: NestedLoads,
}

/// Does all of a loader's jobs.
pub(super) fn drive(loader: &mut Loader) {
    let mut driver = Driver { spare: None, io: None, reached_limit: false, nested: Arc::default() };
    let (program, deferred) = (&mut loader.loaded.program, Atom::new(TESTS_DEFERRED));
    program.host.consult = Some(consult::starter(loader.purpose, Some(driver.nested.clone())));
    _ = program.globals.set(deferred, &loader.heap, Term::NIL);

    if loader.purpose == Purpose::Test {
        program.host.disk.prefer_project_root();
        NOT_AUTOLOADED.into_iter().for_each(|name| program.require_import(Atom::new(name)));
    }

    driver.run_all(loader);
    loader.supply_main();
    if loader.purpose == Purpose::Test && loader.loaded.units.is_empty() {
        loader.schedule_test_runner();
        driver.run_all(loader);
    }

    let program = &mut loader.loaded.program;
    program.globals.remove(deferred);
    program.host.consult = Some(consult::starter(loader.purpose, None));
    program.host.loading = LoadContext::default();
    program.host.source_module = Default::default();
}

impl Driver {
    fn run_all(&mut self, loader: &mut Loader) {
        while let Some(task) = loader.advance() {
            let module = loader.module();
            let reply = self.run(loader, &task);
            if matches!(reply, Reply::Limited(_) | Reply::Unsupported(_) | Reply::Barred(_)) {
                // The goal may have stopped in the middle of a file that it was loading.
                loader.loaded.program.host.source_module = module;
            }
            let nested = self.nested.lock().map(|mut nested| std::mem::take(&mut *nested));
            nested.unwrap_or_default().into_iter().for_each(|it| loader.loaded.absorb(it));
            loader.receive(task, reply);
        }
    }

    /// Runs a task's goal to its first answer, without types or input.
    fn run(&mut self, loader: &mut Loader, task: &Task) -> Reply {
        let is_short = self.reached_limit
            || matches!(task.kind, TaskKind::Condition) && loader.purpose != Purpose::Test;
        let max_steps =
            loader.settings.max_steps.min(if is_short { SHORT_BUDGET } else { u64::MAX });
        let spare = self.spare.take().unwrap_or_else(stand_in);
        let program = std::mem::replace(&mut loader.loaded.program, spare);
        let mut machine =
            Machine::new(program, Settings { mode: Mode::Off, max_steps, ..loader.settings });
        machine.io = self.io.take().unwrap_or_else(|| Io::replaying(String::new()));
        let pair = task.term.load(&mut machine.heap);
        let [answer, goal] = [0, 1].map(|at| machine.heap.args(pair)[at]);
        machine.start(goal);
        let stop = machine.run(&mut Unrecorded, u64::MAX);
        let is_orderly = matches!(stop, Stop::Answer | Stop::Exhausted | Stop::Uncaught(_));
        let reply = match stop {
            Stop::Answer => match SavedTerm::new(&machine.heap, answer) {
                Ok(answer) => Reply::Succeeded(answer),
                Err(_) => Reply::Limited(crate::engine::Limit::TermSize.to_string()),
            },
            Stop::Halted(_) if matches!(task.kind, TaskKind::Directive) => {
                SavedTerm::new(&machine.heap, Term::NIL).map_or(Reply::Failed, Reply::Succeeded)
            }
            Stop::Halted(_) => Reply::Unsupported("it calls halt".into()),
            Stop::Uncaught(exception) => {
                let formal = exception.formal(&mut machine.heap);
                Reply::of_exception(&machine.heap, formal, machine.shown(formal))
            }
            Stop::Limit(limit) => {
                self.reached_limit = true;
                Reply::Limited(limit.to_string())
            }
            Stop::Unsupported { reason, needs_permission: true, .. } => Reply::Barred(reason),
            Stop::Unsupported { reason, .. } => Reply::Unsupported(reason),
            _ => Reply::Failed,
        };
        let met_cycle = machine.remarks.iter().any(|remark| remark.kind == RemarkKind::Cyclic);
        loader.loaded.reports.append(&mut machine.io.notes);
        // A run that was cut short may have left its streams redirected.
        self.io = is_orderly.then(|| std::mem::take(&mut machine.io));
        self.spare = Some(std::mem::replace(&mut loader.loaded.program, machine.into_program()));
        if met_cycle {
            loader.note_refused_cycle(task);
        }
        reply
    }
}
