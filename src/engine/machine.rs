//! The state of a run.

use super::choices::Choice;
use super::collector::Collector;
use super::fast_path::Clashes;
use super::frames::Frames;
use super::inner::Bag;
use super::non_backtrackable::NonBacktrackable;
use super::sequence::Suspended;
use super::tabling::Tables;
use super::{Exception, Io, Limit, Raised, Remark, Res, Resolvent};
use crate::program::{ModuleId, Pc, Program};
use crate::term::{Atom, Functor, Heap, Mark, Term, Writer};
use crate::types::Mode;
use crate::unify::{Context, Unified, Unifier, unify};

/// A speculative step that would allocate more than this is postponed instead.
const MAX_SPECULATED_BYTES: usize = 1 << 18;

/// The mode and the limits of a run.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How types are checked.
    pub mode: Mode,
    /// A run stops after this many steps.
    pub max_steps: u64,
    /// A run stops when its terms, clauses, output and tree take this many bytes, at most 16 GB.
    pub max_memory: usize,
}

impl Settings {
    /// Addresses have 32 bits and cells have 8 bytes, which leaves room for a step to overshoot.
    pub(crate) const MEMORY_CEILING: u64 = 16 << 30;
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { mode: Mode::Strict, max_steps: 10_000_000, max_memory: 1536 << 20 }
    }
}

pub struct Machine {
    pub program: Program,
    pub heap: Heap,
    pub settings: Settings,
    pub io: Io,
    /// Whether consecutive clauses that a large predicate's index skips count as one step.
    pub folds_runs: bool,
    /// The first difference of each kind between this run and standard Prolog.
    pub remarks: Vec<Remark>,
    /// The first predicate that was called and has no definition.
    pub first_unknown: Option<Functor>,
    /// Seeded, so that a run can be repeated to explain it.
    pub random: fastrand::Rng,
    /// If set, how often each clause's head has matched. Clauses past its end are not counted.
    pub entered: Option<Vec<u32>>,
    /// Whether the fast path is used. Tests turn it off to compare it with the general path.
    pub uses_fast_path: bool,
    pub(super) unifier: Unifier,
    pub(super) clashes: Clashes,
    pub(super) frames: Frames,
    pub(super) choices: Vec<Choice>,
    pub(super) bags: Vec<Bag>,
    pub(super) tables: Tables,
    /// The heights of the choice points whose removal runs a cleanup.
    pub(super) guards: Vec<u32>,
    /// The height and the serial number of the choice point below the outermost call whose
    /// determinism is checked.
    pub(super) outermost_det: Option<(u32, u32)>,
    /// The exceptions that wait for a cleanup to end.
    pub(super) interrupted: Vec<Exception>,
    pub(super) non_backtrackable: NonBacktrackable,
    pub(super) collector: Collector,
    pub(super) suspended: Option<Box<Suspended>>,
    /// Where the live search goes on; `None` when it must backtrack.
    pub(super) next: Option<Resolvent>,
    /// The goal of the built-in that is running.
    pub(super) running: Resolvent,
    /// The arguments of the selected goal, and the variables of the clause being tried.
    pub(super) args: Vec<Term>,
    pub(super) slots: Vec<Term>,
    pub(super) steps: u64,
    /// The cells that built-ins have built or walked.
    pub(super) work: u64,
    /// Counts the failing steps for which indexing left no choice point. Backtracking past them
    /// adds them to `steps`, so that the count is the same with and without a record.
    pub(super) skipped: u32,
    /// The innermost `\+` has met no false step yet, so false must be told from wrong.
    pub(super) awaiting_false: bool,
    /// The current step is speculative, so it produces no remarks.
    pub(super) speculating: bool,
    /// The pair that a built-in last failed to unify.
    pub(super) unmatched: Option<(Term, Term, Unified)>,
}

/// A state to roll back to after inspecting terms or speculating.
#[derive(Copy, Clone, Debug)]
pub struct Snapshot {
    pub(super) heap: Mark,
    frames: u32,
}

impl Machine {
    pub fn new(program: Program, mut settings: Settings) -> Machine {
        let ceiling = usize::try_from(Settings::MEMORY_CEILING).unwrap_or(usize::MAX);
        settings.max_memory = settings.max_memory.min(ceiling);
        let mut heap = Heap::default();
        Machine {
            unifier: Unifier::new(&mut heap),
            program,
            heap,
            settings,
            io: Io::default(),
            folds_runs: true,
            uses_fast_path: true,
            clashes: Clashes::default(),
            remarks: Vec::new(),
            first_unknown: None,
            random: fastrand::Rng::with_seed(0),
            frames: Frames::default(),
            choices: Vec::new(),
            bags: Vec::new(),
            tables: Tables::default(),
            entered: None,
            guards: Vec::new(),
            outermost_det: None,
            interrupted: Vec::new(),
            non_backtrackable: NonBacktrackable::default(),
            collector: Collector::default(),
            suspended: None,
            next: None,
            running: Resolvent { frame: 0, pc: Pc::ANSWER },
            args: Vec::new(),
            slots: Vec::new(),
            steps: 0,
            work: 0,
            skipped: 0,
            awaiting_false: false,
            speculating: false,
            unmatched: None,
        }
    }

    /// The program as the run has left it.
    pub fn into_program(mut self) -> Program {
        self.save_globals();
        self.program.release_clauses();
        self.program
    }

    /// The steps of the live search so far.
    pub fn steps(&self) -> u64 {
        self.steps.min(self.settings.max_steps)
    }

    /// The work done on large terms since the machine was created, as an equivalent number of
    /// steps.
    pub fn work_in_steps(&self) -> u64 {
        const CELLS_PER_STEP: u64 = 8;
        (self.work + self.heap.searched) / CELLS_PER_STEP
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { heap: self.heap.mark(), frames: self.frames.top }
    }

    pub fn rollback_to(&mut self, snapshot: Snapshot) {
        self.heap.rollback_to(snapshot.heap);
        self.frames.top = self.frames.top.min(snapshot.frames);
    }

    /// Writes as `writeq/1` does, with the program's operators.
    pub fn writer(&self) -> Writer<'_> {
        Writer::new(&self.heap, self.program.shown_operators())
    }

    /// The writer for a program's own output, which knows only the operators of one module.
    pub(super) fn output_writer(&self, module: ModuleId) -> Writer<'_> {
        Writer::new(&self.heap, &self.program.syntax_of(module).ops)
    }

    /// Unifies a built-in's result. A failure is wrong if the mismatch is one of types.
    #[inline]
    pub fn unify(&mut self, argument: Term, result: Term) -> bool {
        let unified = unify(&mut self.heap, argument, result);
        if unified != Unified::Yes {
            self.unmatched = Some((argument, result, unified));
        }
        unified == Unified::Yes
    }

    /// Forgets all remembered types, after terms were bound or changed without regard to them.
    pub fn forget_types(&mut self) {
        self.unifier.forget_types(&mut self.heap);
    }

    /// Whether the remembered types still hold if a compound gets this value as an argument.
    pub(super) fn types_admit(&mut self, compound: Term, at: u32, value: Term) -> bool {
        let context = context(&self.program, &self.settings, false);
        self.unifier.admits(&mut self.heap, context, compound, at, value)
    }

    /// The memory of the atoms that were made since the program started to load.
    pub fn atom_bytes(&self) -> usize {
        Atom::table_bytes() - self.program.host.earlier_atom_bytes
    }

    pub fn bytes(&self) -> usize {
        let bags: usize = self.bags.last().map_or(0, Bag::bytes);
        let stacks = self.frames.top as usize * size_of::<Term>() + size_of_val(&*self.choices);
        let text = self.io.bytes() + self.atom_bytes();
        self.heap.bytes() + self.program.bytes() + stacks + bags + self.tables.bytes() + text
    }

    /// Checks the memory limit. A built-in calls this before a large allocation.
    pub fn reserve(&self, bytes: usize) -> Res<()> {
        let too_large_to_speculate = self.speculating && bytes > MAX_SPECULATED_BYTES;
        match too_large_to_speculate
            || self.bytes().saturating_add(bytes) > self.settings.max_memory
        {
            true => Err(Raised::Limit(Limit::Memory(self.settings.max_memory))),
            false => Ok(()),
        }
    }
}

/// The typing context of a machine. It borrows only the program, so the heap can still be mutated.
#[inline(always)]
pub(super) fn context<'a>(
    program: &'a Program,
    settings: &Settings,
    classify: bool,
) -> Context<'a> {
    let compatibility = (settings.mode == Mode::Lenient).then_some(program as _);
    Context { mode: settings.mode, declarations: &program.declarations, classify, compatibility }
}
