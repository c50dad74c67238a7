//! The state before each test, in bounded memory. Copies of the program are kept while there is room
//! for them. A later state is rebuilt from the last copy, by running again what has changed it.

use std::sync::{Arc, Mutex};

use super::runner::{InstanceResult, Runner, Watcher};
use crate::engine::{Machine, Settings};
use crate::load::{Goals, Test};
use crate::program::host::SavedTerm;
use crate::program::{Predicate, Program};

/// The room for the copies that only passing tests need. Those are seldom run again.
const ROOM_FOR_PASSING: usize = 16 << 20;
/// All copies together take at most the memory limit divided by this.
const SHARE_OF_MEMORY: usize = 8;

/// A part of a suite that can change the program.
#[derive(Copy, Clone)]
pub enum Stage {
    UnitSetup,
    Test,
    UnitCleanup,
}

#[derive(Clone)]
pub struct Change {
    pub stage: Stage,
    pub test: Arc<Test>,
    pub random: fastrand::Rng,
    /// If it was given up, the steps that its last goal had taken.
    pub given_up_after: Option<u64>,
}

struct Checkpoint {
    program: Program,
    backtrackable: Option<SavedTerm>,
    /// What has changed the program since, until another checkpoint was kept.
    changes: Mutex<Vec<Change>>,
}

/// A state of a suite, between two tests.
#[derive(Clone)]
pub struct Moment {
    checkpoint: Arc<Checkpoint>,
    /// How many of the checkpoint's changes come before it.
    changes: usize,
    pub random: fastrand::Rng,
}

pub struct History {
    current: Arc<Checkpoint>,
    /// The last checkpoint that outlives its test.
    kept: Arc<Checkpoint>,
    bytes_kept: usize,
    room: usize,
}

impl Checkpoint {
    fn of(runner: &Runner) -> Arc<Checkpoint> {
        let (program, backtrackable) =
            (runner.machine.program.clone(), runner.backtrackable.clone());
        Arc::new(Checkpoint { program, backtrackable, changes: Mutex::default() })
    }

    /// An upper bound, since copies share the clauses that were loaded.
    fn bytes(&self) -> usize {
        self.program.bytes() + 2 * self.program.predicates().count() * size_of::<Predicate>()
    }

    fn changes(&self) -> std::sync::MutexGuard<'_, Vec<Change>> {
        self.changes.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

impl History {
    pub fn new(runner: &Runner) -> History {
        let (current, room) = (Checkpoint::of(runner), runner.machine.settings.max_memory);
        History { kept: current.clone(), current, bytes_kept: 0, room: room / SHARE_OF_MEMORY }
    }

    /// The program as the last change left it.
    pub fn program(&self) -> &Program {
        &self.current.program
    }

    pub fn now(&self, machine: &Machine) -> Moment {
        Moment { checkpoint: self.current.clone(), changes: 0, random: machine.random.clone() }
    }

    /// Makes the present moment one that may be held for good.
    pub fn keep(&mut self, moment: &mut Moment, has_passed: bool) {
        if !Arc::ptr_eq(&self.current, &self.kept) {
            let bytes = self.bytes_kept + self.current.bytes();
            if bytes <= if has_passed { self.room.min(ROOM_FOR_PASSING) } else { self.room } {
                (self.kept, self.bytes_kept) = (self.current.clone(), bytes);
            }
        }
        (moment.checkpoint, moment.changes) = (self.kept.clone(), self.kept.changes().len());
    }

    /// Notes a change that the runner has just made.
    pub fn record(&mut self, change: Change, runner: &Runner) {
        self.kept.changes().push(change);
        self.current = Checkpoint::of(runner);
    }
}

/// Stops a goal where it was given up the first time.
struct Repetition(Option<u64>);

impl Watcher for Repetition {
    const SLICE: u64 = super::observer::STEPS_PER_LOOK;
    const SPARE_ANSWERS: usize = super::observer::SPARE_ANSWERS;

    fn goes_on(&mut self, machine: &mut Machine) -> bool {
        self.0.is_none_or(|steps| machine.steps() < steps)
    }

    fn judged(&mut self, machine: &mut Machine, _: &Goals, outcome: &InstanceResult) -> bool {
        !super::observer::ends_the_test(outcome) && self.goes_on(machine)
    }
}

impl Moment {
    pub fn restore(&self, settings: Settings) -> Runner {
        let mut runner = Runner::new(self.checkpoint.program.clone(), settings);
        runner.backtrackable.clone_from(&self.checkpoint.backtrackable);
        let changes = self.checkpoint.changes()[..self.changes].to_vec();
        for Change { stage, test, random, given_up_after } in changes {
            runner.machine.random = random;
            let watcher = &mut Repetition(given_up_after);
            match stage {
                Stage::UnitSetup => _ = runner.set_up(&test, watcher),
                Stage::Test => _ = runner.test(&test, watcher),
                Stage::UnitCleanup => runner.close(&Some((*test).clone()), watcher),
            }
            runner.machine.io.clear_output();
        }
        runner.machine.random = self.random.clone();
        runner
    }
}
