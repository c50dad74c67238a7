//! The live search: Prolog's own, depth first and left to right.

use super::choices::{Choice, Left};
use super::frames::{Barrier, room_for};
use super::{By, Limit, Machine, Raised, Recorder, Resolvent, Step, Stop};
use crate::program::{Ahead, ClauseId, Cursor, Definition, Filter, Op, Pc, PredId};
use crate::term::{Mark, Term};
use crate::unify::Outcome;

/// A step either lets the search go on, or stops it.
pub(super) type Flow = Result<(), Box<Stop>>;

/// Memory is measured after this many steps, or after the heap grew by this many cells.
const STEPS_PER_MEASURE: u64 = if cfg!(test) { 16 } else { 4096 };
const CELLS_PER_MEASURE: u32 = 1 << 20;
/// A loop such as `length(_, _), fail` takes ever longer steps, so work has a limit too: this many
/// cells for each step that is allowed, and a start that no single step should exhaust.
const WORK_PER_STEP: u64 = 50;
const FREE_WORK: u64 = 1 << 25;

impl Machine {
    /// Starts the live search for a goal on this machine's heap, and gives its resolvent. The terms
    /// that exist now stay valid through the search; the collector may move those that it makes.
    pub fn start(&mut self, goal: Term) -> Resolvent {
        self.abandon();
        self.tables = Default::default();
        (self.steps, self.owed, self.awaiting_false) = (0, 0, false);
        let root = self.query(goal);
        self.next = Some(root);
        self.start_collector();
        root
    }

    /// Where a paused search goes on; `None` if it is about to backtrack.
    pub fn pending(&self) -> Option<Resolvent> {
        self.next
    }

    fn abandon(&mut self) {
        self.next = None;
        self.choices.clear();
        self.bags.clear();
        self.guards.clear();
        self.interrupted.clear();
    }

    /// Whether a search that stopped at a limit goes on if `run` is called with higher settings.
    pub fn can_resume(&self) -> bool {
        !self.is_exhausted()
    }

    /// Whether the live search has nothing more to try.
    pub fn is_exhausted(&self) -> bool {
        self.next.is_none() && self.choices.iter().all(Choice::is_spent)
    }

    /// Takes up to `steps` steps; without a recorder, a few failing ones more.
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

    /// `Ok` is a stop between two steps, from which the search can go on.
    fn run_until<R: Recorder>(&mut self, recorder: &mut R, pause: u64) -> Result<Stop, Box<Stop>> {
        let max_steps = self.settings.max_steps;
        loop {
            let until = pause.min(max_steps).min(self.steps + STEPS_PER_MEASURE);
            let cells = self.heap.top().saturating_add(CELLS_PER_MEASURE);
            while self.steps < until && self.heap.top() < cells {
                if !self.sprint(recorder, until, pause.min(max_steps), cells) {
                    break;
                }
                match self.next.take() {
                    Some(at) => self.call(recorder, at)?,
                    None => self.backtrack(recorder)?,
                }
            }
            // What follows a step without being one belongs to it: a commit, or an answer.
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
                self.steps += u64::from(std::mem::take(&mut self.owed));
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
        if let Some(holds) = self.quick_arithmetic(at) {
            let outcome = self.after_binding(start, holds);
            self.conclude(recorder, start, By::Builtin, outcome, self.after(at));
            return Ok(());
        }
        let Some(pred) = self.called(at) else { return self.control(recorder, at) };
        if self.goes_to_table(at, pred) {
            return self.call_table(recorder, at, start, pred);
        }
        self.load_args(at);
        match self.program.predicate(pred).definition {
            Definition::Clauses => {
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
        let functor = self.program.predicate(pred).functor;
        let raised = match super::builtins::why_missing(functor) {
            Some(reason) => Raised::Unsupported(reason),
            None if self.program.host.unknown_fails => {
                self.conclude(recorder, start, By::NoClauses, Outcome::False, self.after(at));
                return Ok(());
            }
            None => self.unknown_procedure(functor),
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

    /// Tries the clauses from a cursor on, with the goal's arguments loaded. Where every step
    /// matters it takes one; otherwise it goes on until a head matches.
    #[inline(always)]
    pub(super) fn try_clauses<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        mut cursor: Cursor,
    ) {
        let every_step = R::RECORDS || self.awaiting_false;
        let then = self.after(at);
        let mut ahead = self.ahead(cursor, !every_step);
        if ahead.clause.is_none() && ahead.skipped == 0 {
            return self.conclude(recorder, start, By::NoClauses, Outcome::False, then);
        }
        if every_step && ahead.skipped > 0 {
            return self.pass_run(recorder, at, start, cursor, ahead.clause.map(|next| next.1));
        }
        loop {
            self.steps += u64::from(ahead.skipped);
            let Some((clause, order)) = ahead.clause else { return };
            if !R::RECORDS && self.steps >= self.settings.max_steps {
                // The limit falls before this step, and the search is not over.
                return self.next = Some(at);
            }
            cursor.from = order + 1;
            ahead = self.ahead(cursor, !every_step);
            let hopeless =
                every_step && !self.guards.is_empty() && self.ahead(cursor, true).clause.is_none();
            let tried = self.resolve(clause, every_step);
            if tried.refused {
                self.refused(at, Some(clause), tried.outcome);
            }
            if tried.outcome != Outcome::True && !every_step {
                self.steps += 1;
                continue;
            }
            let (cut, held) = (self.barrier(), self.held_frames());
            if ahead.clause.is_some() || every_step && ahead.skipped > 0 {
                let left = if hopeless { Left::Hopeless(cursor) } else { Left::Clauses(cursor) };
                self.push_choice(recorder, at, start, left);
            } else {
                self.owed = self.owed.wrapping_add(ahead.skipped);
            }
            let next = match tried.outcome {
                Outcome::True => self.enter_live::<R>(at, clause, then, (cut, held)),
                _ => then,
            };
            return self.conclude(recorder, start, By::Clause(clause), tried.outcome, next);
        }
    }

    #[inline(always)]
    fn ahead(&self, cursor: Cursor, filter: bool) -> Ahead {
        let filter = if filter { self.filter() } else { Filter::Nothing };
        self.program.predicate(cursor.pred).ahead(cursor, &self.heap, &self.args, filter)
    }

    /// Enters a body. Without a record, its frame takes the place of those that nothing needs.
    #[inline(always)]
    fn enter_live<R: Recorder>(
        &mut self,
        at: Resolvent,
        clause: ClauseId,
        then: Resolvent,
        (cut, held): (Barrier, u32),
    ) -> Resolvent {
        if let Some(count) = self.entered.as_mut().and_then(|all| all.get_mut(clause.0 as usize)) {
            *count = count.saturating_add(1);
        }
        if R::RECORDS {
            return self.enter_body(clause, then, cut);
        }
        let (free, slots) = (then.end(&self.program).max(held), self.program.clause(clause).slots);
        self.enter_body_at(
            room_for(slots, free, at.frame..at.end(&self.program)),
            clause,
            then,
            cut,
        )
    }

    /// The one step for the clauses that an index passes over, up to the order `until`.
    fn pass_run<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        mut cursor: Cursor,
        until: Option<i32>,
    ) {
        let (mut first, mut outcome) = (None, Outcome::Wrong);
        while outcome == Outcome::Wrong {
            let next = self.program.predicate(cursor.pred).clauses_from(cursor).next();
            let Some((clause, order)) = next.filter(|next| Some(next.1) != until) else { break };
            first.get_or_insert(clause);
            outcome = self.resolve(clause, true).outcome;
            cursor.from = order + 1;
        }
        if let Some(from) = until {
            self.push_choice(recorder, at, start, Left::Clauses(Cursor { from, ..cursor }));
        }
        self.conclude(
            recorder,
            start,
            first.map_or(By::NoClauses, By::Run),
            outcome,
            self.after(at),
        );
    }

    /// Takes up the newest choice.
    #[inline(always)]
    fn backtrack<R: Recorder>(&mut self, recorder: &mut R) -> Flow {
        let owed = self.choices.last().map_or(0, |choice| choice.owed);
        self.steps += u64::from(self.owed.wrapping_sub(owed));
        self.owed = owed;
        if !R::RECORDS && self.steps >= self.settings.max_steps {
            return Ok(());
        }
        let Some(choice) = self.choices.pop() else { return Err(Stop::Exhausted.into()) };
        self.restore(recorder, &choice);
        let (at, start) = (choice.at, self.heap.mark());
        match choice.left {
            Left::Clauses(cursor) | Left::Hopeless(cursor) => {
                self.load_args(at);
                self.try_clauses(recorder, at, start, cursor);
            }
            Left::Arm(pc) => {
                self.conclude(recorder, start, By::SecondArm, Outcome::True, self.jump(at, pc));
            }
            Left::Solutions { builtin, state } => {
                self.load_args(at);
                return self.call_builtin(recorder, at, start, builtin, state);
            }
            Left::Answers { table, from } => self.take_answer(recorder, at, start, table, from),
            Left::Inner(search) => return self.inner_exhausted(recorder, at, search),
            Left::Catch | Left::Nothing => {}
        }
        Ok(())
    }

    /// The control constructs, and the ends of bodies.
    fn control<R: Recorder>(&mut self, recorder: &mut R, at: Resolvent) -> Flow {
        if !self.guards.is_empty() {
            self.next = Some(self.with_cleanup(at)).filter(|&first| first != at);
            if self.next.is_some() {
                return Ok(());
            }
        }
        let start = self.heap.mark();
        let goal = *self.program.goal(at.pc);
        let next = self.jump(at, goal.next);
        let slot = |slot: u32| Self::slot_index(at, slot);
        match goal.op {
            Op::Cut { slot: barrier } => {
                let barrier = self.frames[slot(barrier)];
                self.conclude(recorder, start, By::Cut, Outcome::True, next);
                self.cut(recorder, Barrier::from_cell(barrier));
            }
            Op::Or { other } => {
                self.push_choice(recorder, at, start, Left::Arm(other));
                self.conclude(recorder, start, By::FirstArm, Outcome::True, next);
            }
            Op::If { slot: first, other } => {
                self.frames[slot(first)] = self.barrier().to_cell();
                if other != Pc::EXIT {
                    self.push_choice(recorder, at, start, Left::Arm(other));
                }
                self.frames[slot(first + 1)] = self.barrier().to_cell();
                self.conclude(recorder, start, By::FirstArm, Outcome::True, next);
            }
            Op::Commit { slot: first, soft, has_else } => {
                let barrier = Barrier::from_cell(self.frames[slot(first)]);
                if !soft {
                    self.cut(recorder, barrier);
                } else if has_else {
                    self.drop_choice(recorder, barrier.choices as usize);
                }
                self.next = Some(next);
            }
            Op::CatchExit => {
                let height = Barrier::from_cell(self.frames[slot(0)]).choices as usize;
                if self.choices.len() == height + 1 {
                    self.choices.pop();
                }
                self.next = Some(next);
            }
            Op::InnerExit => {
                return self.inner_solved(recorder, Barrier::from_cell(self.frames[slot(0)]));
            }
            _ => return Err(Stop::Answer.into()),
        }
        Ok(())
    }
}
