//! Searches that follow one another on one machine, as the goals of a test suite do. They share the
//! tables, and one search can wait at an answer while others run.

use rustc_hash::FxHashSet;

use super::choices::Choice;
use super::collector::Collector;
use super::frames::Barrier;
use super::io::StreamId;
use super::{Io, Machine, Resolvent, Snapshot};
use crate::program::{ModuleId, Pc, Scope};
use crate::term::{Addr, Atom, Term, atoms};

/// A search that waits at an answer. Later searches leave its cells and frames where they are.
pub(super) struct Suspended {
    pub choices: Vec<Choice>,
    guards: Vec<u32>,
    collector: Collector,
    assigned: FxHashSet<Addr>,
    snapshot: Snapshot,
    steps: u64,
    skipped: u32,
}

impl Machine {
    /// A machine with an empty heap, and with this one's program, streams and tables.
    pub fn renewed(mut self) -> Machine {
        self.tables.abandon_all();
        let (io, tables) = (std::mem::take(&mut self.io), std::mem::take(&mut self.tables));
        let (random, entered, settings) = (self.random.clone(), self.entered.take(), self.settings);
        Machine { io, tables, random, entered, ..Machine::new(self.into_program(), settings) }
    }

    /// Like `start`, but keeps the complete tables and a suspended search.
    pub fn start_next(&mut self, goal: Term) {
        self.tables.abandon_all();
        let (tables, suspended) = (std::mem::take(&mut self.tables), self.take_suspended());
        self.start(goal);
        (self.tables, self.suspended) = (tables, suspended);
    }

    /// Sets aside a search that has stopped at an answer.
    pub fn suspend_search(&mut self) {
        self.suspended = Some(Box::new(Suspended {
            choices: std::mem::take(&mut self.choices),
            guards: std::mem::take(&mut self.guards),
            collector: std::mem::take(&mut self.collector),
            assigned: std::mem::take(&mut self.non_backtrackable.assigned),
            snapshot: self.snapshot(),
            steps: self.steps,
            skipped: self.skipped,
        }));
    }

    /// Undoes the bindings made since `suspend_search`, so that `run` finds its next answer.
    pub fn resume_search(&mut self) {
        let Some(suspended) = self.take_suspended() else { return };
        self.abandon();
        self.tables.abandon_all();
        self.rollback_to(suspended.snapshot);
        let Suspended { choices, guards, collector, assigned, steps, skipped, .. } = *suspended;
        (self.choices, self.guards, self.collector) = (choices, guards, collector);
        (self.non_backtrackable.assigned, self.steps, self.skipped) = (assigned, steps, skipped);
    }

    /// The suspended search, which learns of the assignments made to its old cells meanwhile.
    fn take_suspended(&mut self) -> Option<Box<Suspended>> {
        let mut suspended = self.suspended.take()?;
        let floor = suspended.collector.floor.cells;
        let assigned = self.non_backtrackable.assigned.iter().filter(|&&cell| cell < floor);
        suspended.assigned.extend(assigned);
        Some(suspended)
    }

    /// If the search has stopped at an answer with cleanups pending, has `run` cut it, call them,
    /// and stop at the same answer again.
    pub fn start_pending_cleanups(&mut self) -> bool {
        if self.guards.is_empty() {
            return false;
        }
        let root = Resolvent { frame: self.frames.top, pc: Pc::ANSWER };
        let end = self.push_frame(Pc::ANSWER, root, &[]);
        let cut = self.heap.compound(atoms::COMMA, &[atoms::CUT, atoms::TRUE].map(Term::atom));
        let scope = Scope { module: ModuleId::USER, context: ModuleId::USER };
        let everything = Barrier { choices: 0, skipped: self.skipped };
        self.next = self.enter_cutting(scope, cut, end, everything).ok();
        self.next.is_some()
    }

    pub fn has_tables(&self) -> bool {
        self.tables.bytes() > 0
    }

    pub fn forget_tables(&mut self) {
        self.tables = Default::default();
    }

    /// Removes a global variable, and returns its value.
    pub fn take_global(&mut self, name: Atom) -> Option<Term> {
        let value = self.program.globals.get(name, &mut self.heap);
        self.remove_global(name);
        value
    }

    /// Ends the redirections of output, and the loads, that a goal has left unfinished.
    pub fn restore_output(&mut self) {
        self.io.streams.output = StreamId::OUTPUT;
        self.io.streams.captures.clear();
        self.io.loads.clear();
    }
}

impl Io {
    /// Forgets what was printed, and returns the part of it that went to standard output.
    pub fn clear_output(&mut self) -> String {
        self.errors.clear();
        std::mem::take(&mut self.output)
    }
}
