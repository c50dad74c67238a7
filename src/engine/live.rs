//! The live search: Prolog's own, depth first and left to right.

use super::choices::{Choice, ChoiceKind};
use super::{By, Limit, Machine, Raised, Recorder, Resolvent, Step, Stop};
use crate::program::{Definition, Pc, PredId, Predicate};
use crate::term::{Mark, Term};
use crate::unify::Outcome;

/// A step either lets the search go on, or stops it.
pub(super) type Flow = Result<(), Box<Stop>>;

/// Memory is measured after this many steps, or after the heap grew by this many cells.
const STEPS_PER_MEASURE: u64 = if super::collector::IS_EAGER { 16 } else { 4096 };
const CELLS_PER_MEASURE: u32 = 1 << 20;
/// The steps of a loop such as `length(_, _), fail` keep getting longer, so work is limited too:
/// `WORK_PER_STEP` cells for each allowed step, plus `FREE_WORK`, which no single step should use
/// up.
const WORK_PER_STEP: u64 = 50;
const FREE_WORK: u64 = 1 << 25;

impl Machine {
    /// Starts the live search for a goal on this machine's heap, and returns its resolvent.
    /// Existing terms stay valid during the search; the collector may move newer ones.
    pub fn start(&mut self, goal: Term) -> Resolvent {
        self.abandon();
        (self.tables, self.suspended) = Default::default();
        (self.steps, self.skipped, self.awaiting_false) = (0, 0, false);
        let root = self.query(goal);
        self.next = Some(root);
        self.start_collector();
        root
    }

    /// Where a paused search goes on; `None` if it is about to backtrack.
    pub fn pending(&self) -> Option<Resolvent> {
        self.next
    }

    pub(super) fn abandon(&mut self) {
        self.next = None;
        self.choices.clear();
        self.bags.clear();
        self.guards.clear();
        self.outermost_det = None;
        self.interrupted.clear();
    }

    /// Whether a search that stopped at a limit goes on if `run` is called with higher settings.
    pub fn can_resume(&self) -> bool {
        !self.is_exhausted()
    }

    /// Whether the live search has nothing more to try.
    pub fn is_exhausted(&self) -> bool {
        self.next.is_none() && self.choices.iter().all(Choice::has_no_alternative)
    }

    /// Takes up to `steps` steps. Without a recorder it may take a few extra failing ones.
    pub fn run<R: Recorder>(&mut self, recorder: &mut R, steps: u64) -> Stop {
        let pause = self.steps.saturating_add(steps);
        (self.heap.trail_is_whole, self.unifier.lazy) = (!R::RECORDS, !R::RECORDS);
        let stopped = self.run_until(recorder, pause);
        (self.heap.trail_is_whole, self.unifier.lazy) = (false, false);
        stopped.unwrap_or_else(|stop| {
            if !matches!(*stop, Stop::Answer | Stop::NeedsInput) {
                self.abandon();
            }
            *stop
        })
    }

    /// Returns `Ok` for a stop between two steps, from which the search can resume.
    fn run_until<R: Recorder>(&mut self, recorder: &mut R, pause: u64) -> Result<Stop, Box<Stop>> {
        let max_steps = self.settings.max_steps;
        loop {
            let until = pause.min(max_steps).min(self.steps + STEPS_PER_MEASURE);
            let cells = self.heap.top().saturating_add(CELLS_PER_MEASURE);
            while self.steps < until && self.heap.top() < cells {
                if !self.run_fast(recorder, until, pause.min(max_steps), cells) {
                    break;
                }
                match self.next.take() {
                    Some(at) => self.call(recorder, at)?,
                    None => self.backtrack(recorder)?,
                }
            }
            // A commit or an answer takes no step of its own, so finish it before pausing.
            while let Some(at) = self.next.filter(|&at| self.settled(at) != at || self.is_empty(at))
            {
                self.next = None;
                self.call(recorder, at)?;
            }
            if !R::RECORDS {
                self.collect_if_due();
            }
            let over = self.is_exhausted();
            if over {
                self.steps += u64::from(std::mem::take(&mut self.skipped));
            }
            let stop = if self.steps > max_steps || self.steps == max_steps && !over {
                Stop::Limit(Limit::Steps(max_steps))
            } else if over {
                return Err(Stop::Exhausted.into());
            } else if self.work.saturating_sub(FREE_WORK) / WORK_PER_STEP > max_steps {
                Stop::Limit(Limit::Work(max_steps))
            } else if self.reserve(recorder.bytes()).is_err() {
                Stop::Limit(Limit::Memory(self.settings.max_memory))
            } else if self.steps >= pause {
                Stop::Paused
            } else {
                continue;
            };
            return Ok(stop);
        }
    }

    /// Takes the first step from a resolvent.
    #[inline(always)]
    fn call<R: Recorder>(&mut self, recorder: &mut R, at: Resolvent) -> Flow {
        let start = self.heap.mark();
        if !R::RECORDS {
            self.frames.top = at.end(&self.program).max(self.held_frames());
        }
        if let Some(holds) = self.fast_arithmetic(at) {
            let outcome = self.after_binding(start, holds);
            self.conclude(recorder, start, By::Builtin, outcome, self.after(at));
            return Ok(());
        }
        let Some(pred) = self.called(at) else { return self.control(recorder, at) };
        if self.program.qualifies_arguments {
            self.note_call(at, pred);
        }
        if self.goes_to_table(at, pred) {
            return self.call_table(recorder, at, start, pred);
        }
        self.load_args(at);
        match self.program.predicate(pred).definition {
            Definition::Clauses => {
                if self.program.predicate(pred).det && at.pc != Pc::FILL && self.enforces_det() {
                    return self.call_det(recorder, at, start, pred);
                }
                let cursor = self.program.cursor(pred, &self.heap, &self.args, self.folds_runs);
                self.try_clauses(recorder, at, start, cursor);
                Ok(())
            }
            Definition::Builtin(builtin) => self.call_builtin(recorder, at, start, builtin, 0),
            _ => self.call_unknown(recorder, at, start, pred),
        }
    }

    #[cold]
    fn call_unknown<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        pred: PredId,
    ) -> Flow {
        let Predicate { functor, module, .. } = *self.program.predicate(pred);
        // An import without a definition is missing from the module that exports it.
        let home = self.program.import_of(module, functor).map_or(module, |import| import.from);
        self.first_unknown.get_or_insert(functor);
        let raised = match super::builtins::why_missing(functor) {
            Some(reason) => Raised::Unsupported(reason),
            None if self.program.unknown_fails(self.own_module(at)) => {
                self.conclude(recorder, start, By::NoClauses, Outcome::False, self.after(at));
                return Ok(());
            }
            None => self.unknown_procedure(home, functor),
        };
        self.raise(recorder, at, start, raised)
    }

    /// Counts and records a step, and goes on from it if it is true.
    #[inline(always)]
    pub(super) fn conclude<R: Recorder>(
        &mut self,
        recorder: &mut R,
        start: Mark,
        by: By,
        outcome: Outcome,
        mut next: Resolvent,
    ) {
        self.steps += 1;
        if outcome == Outcome::True {
            if self.heap.is_watching() {
                next = self.with_woken(start, next);
            }
            if R::RECORDS && !self.guards.is_empty() {
                next = self.with_cleanup(next);
            }
            self.next = Some(next);
        } else {
            self.awaiting_false &= outcome != Outcome::False;
            self.heap.rollback_to(start);
        }
        if R::RECORDS {
            recorder.step(self, start, Step { by, outcome, next });
        } else if outcome == Outcome::True {
            self.heap.commit(start, self.boundary());
        }
    }

    /// Backtracks to the newest choice point and tries its next alternative.
    #[inline(always)]
    fn backtrack<R: Recorder>(&mut self, recorder: &mut R) -> Flow {
        let skipped = self.choices.last().map_or(0, |choice| choice.skipped);
        self.steps += u64::from(self.skipped.wrapping_sub(skipped));
        self.skipped = skipped;
        if !R::RECORDS && self.steps >= self.settings.max_steps {
            return Ok(());
        }
        let Some(choice) = self.choices.pop() else { return Err(Stop::Exhausted.into()) };
        self.restore(recorder, &choice);
        let (at, start) = (choice.at, self.heap.mark());
        match choice.kind {
            ChoiceKind::Clauses(cursor) | ChoiceKind::NonMatching(cursor) => {
                self.load_args(at);
                self.try_clauses(recorder, at, start, cursor);
            }
            ChoiceKind::Arm(pc) => {
                self.conclude(recorder, start, By::SecondArm, Outcome::True, self.jump(at, pc));
            }
            ChoiceKind::Solutions { builtin, state } => {
                self.load_args(at);
                return self.call_builtin(recorder, at, start, builtin, state);
            }
            ChoiceKind::Answers { table, from } => {
                self.take_answer(recorder, at, start, table, from)
            }
            ChoiceKind::Inner(search) => return self.inner_exhausted(recorder, at, search),
            ChoiceKind::DetFailure(pred) => return self.det_failed(recorder, at, start, pred),
            ChoiceKind::Catch | ChoiceKind::Nothing => {}
        }
        Ok(())
    }
}
