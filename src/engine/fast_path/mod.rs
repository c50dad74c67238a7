//! The fast path of the live search.
//!
//! It takes the same steps as `live`, on the same frames and choice points, and counts them in the
//! same way. It covers calls to small static predicates, control constructs and the commonest
//! built-ins. It declines any other step, and every step that raises an error or that strict mode
//! refuses: it stops with the state unchanged, and `live` takes that step.
//!
//! Without a record it skips the steps that cannot change an answer. `recorded` takes them all.

mod calls;
mod clashes;
mod goals;
mod outcomes;
mod recorded;

pub(super) use self::clashes::Clashes;
use super::choices::{Choice, ChoiceKind};
use super::frames::{Barrier, FRAME_HEADER, Frames};
use super::machine::context;
use super::{Machine, NodeId, Recorder, Resolvent};
use crate::program::{FastOp, Filter, Goal, Op, Pc, Program};
use crate::term::{Addr, Heap, Items, Mark, Tag, Term};
use crate::types::Mode;
use crate::unify::{Arguments, Context, MAX_ARITY, Unifier};

/// At most this many of a clause's leading tests run before its choice point is made. If one fails,
/// no choice point is needed.
const MAX_GUARDS: u64 = 3;
/// The most steps that one iteration counts. The loop stops this far before the step limit.
const MAX_STRIDE: u64 = u64::BITS as u64 * (MAX_GUARDS + 1) + 2;

/// What the search does after one iteration.
#[derive(Copy, Clone)]
enum Next {
    Goal(Resolvent),
    Backtrack,
    /// Nothing has changed, and `live` must take the step.
    Declined,
    /// Some steps were taken, and `live` must take the one from this goal.
    DeclinedAt(Resolvent),
}

/// The parts of a machine that the loop works on.
struct FastPath<'a, const STRICT: bool> {
    program: &'a Program,
    code: Items<'a, Goal>,
    heap: &'a mut Heap,
    frames: &'a mut Frames,
    choices: &'a mut Vec<Choice>,
    unifier: &'a mut Unifier,
    clashes: &'a mut Clashes,
    context: Context<'a>,
    entered: &'a mut [u32],
    filter: Filter,
    /// The loop stops when the step count reaches `until`, or the heap's top reaches `cells`.
    until: u64,
    cells: Addr,
    steps: u64,
    skipped: u32,
    work: u64,
    /// `Machine::held_frames`.
    held: u32,
    args: Arguments,
    /// A cut that leaves fewer choice points than this has a cleanup to run.
    guarded: u32,
    watching: bool,
}

impl Machine {
    /// Takes steps until the count reaches `until` or the heap's top reaches `cells`, and never
    /// passes `limit` steps. Returns true if it stopped earlier, at a step that it declined.
    #[inline(always)]
    pub(super) fn run_fast<R: Recorder>(
        &mut self,
        recorder: &mut R,
        until: u64,
        limit: u64,
        cells: Addr,
    ) -> bool {
        let end = if R::RECORDS { until } else { until.min(limit.saturating_sub(MAX_STRIDE)) };
        let is_barred = if R::RECORDS { !self.guards.is_empty() } else { self.awaiting_false };
        if is_barred || self.checks_determinism() || self.steps >= end || !self.uses_fast_path {
            return true;
        }
        match (R::RECORDS, self.settings.mode) {
            (true, Mode::Strict) => self.run_fast_recorded::<true, R>(recorder, end, cells),
            (true, _) => self.run_fast_recorded::<false, R>(recorder, end, cells),
            (false, Mode::Strict) => self.run_fast_unrecorded::<true>(end, cells),
            (false, _) => self.run_fast_unrecorded::<false>(end, cells),
        }
    }

    #[inline(always)]
    fn fast_path<const STRICT: bool>(
        &mut self,
        classify: bool,
        until: u64,
        cells: Addr,
    ) -> FastPath<'_, STRICT> {
        FastPath {
            until,
            cells,
            filter: self.filter(),
            held: self.held_frames(),
            code: self.program.code(),
            work: 0,
            args: [Term::UNSET; MAX_ARITY],
            guarded: self.guards.last().map_or(0, |height| height + 1),
            watching: self.heap.is_watching(),
            context: context(&self.program, &self.settings, classify),
            entered: self.entered.as_deref_mut().unwrap_or_default(),
            program: &self.program,
            heap: &mut self.heap,
            frames: &mut self.frames,
            choices: &mut self.choices,
            unifier: &mut self.unifier,
            clashes: &mut self.clashes,
            steps: self.steps,
            skipped: self.skipped,
        }
    }

    #[inline(never)]
    fn run_fast_unrecorded<const STRICT: bool>(&mut self, until: u64, cells: Addr) -> bool {
        let (entered, mut next) = (self.heap.mark(), self.next);
        let mut fast = self.fast_path::<STRICT>(false, until, cells);
        let declined = loop {
            let result = match next {
                Some(at) => fast.forward(at),
                None => fast.backtrack(),
            };
            next = match result {
                Next::Goal(at) => Some(at),
                Next::Backtrack => None,
                Next::Declined => break true,
                Next::DeclinedAt(at) => {
                    next = Some(at);
                    break true;
                }
            };
            if !fast.has_room() {
                break false;
            }
        };
        let work = fast.work;
        (self.steps, self.skipped, self.next) = (fast.steps, fast.skipped, next);
        self.work += work;
        // The loop trails every change. Drop the entries that no choice point needs.
        let newest = self.choices.last().map_or(0, |choice| choice.heap.trail);
        let trail = entered.trail.max(newest).min(self.heap.mark().trail);
        self.heap.commit(Mark { trail, ..entered }, self.boundary());
        self.frames.top = next.map_or(0, |at| at.end(&self.program)).max(self.held_frames());
        declined
    }
}

impl<'a, const STRICT: bool> FastPath<'a, STRICT> {
    #[inline(always)]
    fn forward(&mut self, at: Resolvent) -> Next {
        let goal = self.goal(at.pc);
        match (goal.fast_op, goal.op) {
            (FastOp::Call { pred, built, may_reuse }, _) => {
                self.call(at, goal, pred, built, may_reuse)
            }
            (FastOp::No, Op::Cut { slot }) => self.cut(at, goal, slot, 1),
            (FastOp::No, Op::Commit { slot, soft: false, .. }) => self.cut(at, goal, slot, 0),
            (FastOp::No, Op::If { slot, other }) => self.branch(at, goal, Some(slot), other),
            (FastOp::No, Op::Or { other }) => self.branch(at, goal, None, other),
            (FastOp::No, Op::Solve) => self.solve(at, goal),
            _ => {
                let Some(holds) = self.quick_goal(at, goal) else { return Next::Declined };
                self.steps += 1;
                if holds {
                    Next::Goal(self.frames.jump(at.frame, goal.next))
                } else {
                    Next::Backtrack
                }
            }
        }
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.steps < self.until && self.heap.top() < self.cells
    }

    #[inline(always)]
    fn goal(&self, pc: Pc) -> &'a Goal {
        self.code.at(pc.0 as usize)
    }

    /// Resumes the newest choice point.
    #[inline(always)]
    fn backtrack(&mut self) -> Next {
        let Some(choice) = self.choices.last() else { return Next::Declined };
        let (at, steps) =
            (choice.at, self.steps + u64::from(self.skipped.wrapping_sub(choice.skipped)));
        if steps > self.until || !matches!(choice.kind, ChoiceKind::Clauses(_) | ChoiceKind::Arm(_))
        {
            return Next::Declined;
        }
        (self.steps, self.skipped) = (steps, choice.skipped);
        self.heap.rollback_to(choice.heap);
        self.heap.redo_long_search();
        match choice.kind {
            ChoiceKind::Clauses(cursor) => self.retry(at, cursor.pred, cursor.from as u32),
            ChoiceKind::Arm(arm) => {
                self.drop_choices(self.choices.len() - 1);
                self.steps += 1;
                Next::Goal(self.frames.jump(at.frame, arm))
            }
            _ => Next::Declined,
        }
    }

    #[inline(always)]
    fn drop_choices(&mut self, from: usize) {
        if from < self.choices.len() {
            self.choices.truncate(from);
            self.held = self.choices.last().map_or(0, |choice| choice.frames);
        }
    }

    #[inline(always)]
    fn cut(&mut self, at: Resolvent, goal: &Goal, slot: u32, steps: u64) -> Next {
        let barrier = Barrier::from_cell(self.frames[Machine::slot_index(at, slot)]);
        if barrier.choices < self.guarded {
            return Next::Declined;
        }
        self.drop_choices(barrier.choices as usize);
        (self.skipped, self.steps) = (barrier.skipped, self.steps + steps);
        Next::Goal(self.frames.jump(at.frame, goal.next))
    }

    /// Enters `;`, or `->` if `slot` is given to hold its cut barrier. It makes no choice point if
    /// the leading tests decide the branch.
    #[inline(always)]
    fn branch(&mut self, at: Resolvent, goal: &Goal, slot: Option<u32>, other: Pc) -> Next {
        let has_other = other != Pc::EXIT;
        self.steps += 1;
        let Some(pc) = self.pass_guards(at.frame, goal.next) else {
            self.steps += u64::from(has_other);
            return if has_other {
                Next::Goal(Resolvent { pc: other, ..at })
            } else {
                Next::Backtrack
            };
        };
        let next = self.goal(pc);
        if matches!(next.op, Op::Commit { slot: own, .. } if Some(own) == slot) {
            return Next::Goal(self.frames.jump(at.frame, next.next));
        }
        let before = self.barrier();
        if has_other {
            let frames = self.held.max(at.frame + FRAME_HEADER as u32 + goal.slots);
            self.push_choice(at, ChoiceKind::Arm(other), self.heap.mark(), frames);
        }
        if let Some(slot) = slot {
            let (first, inner) = (Machine::slot_index(at, slot), self.barrier());
            self.frames[first..first + 2].copy_from_slice(&[before.to_cell(), inner.to_cell()]);
        }
        Next::Goal(self.frames.jump(at.frame, pc))
    }

    /// Runs the leading tests at `pc`. Returns the goal after them, or `None` if one fails.
    #[inline(always)]
    fn pass_guards(&mut self, frame: u32, mut pc: Pc) -> Option<Pc> {
        for _ in 0..MAX_GUARDS {
            let goal = self.goal(pc);
            let FastOp::Test(test) = goal.fast_op else { break };
            let Some(holds) = self.test(frame, goal, test) else { break };
            self.steps += 1;
            pc = holds.then_some(goal.next)?;
        }
        Some(pc)
    }

    #[inline(always)]
    fn barrier(&self) -> Barrier {
        Barrier { choices: self.choices.len() as u32, skipped: self.skipped }
    }

    #[inline(always)]
    fn push_choice(&mut self, at: Resolvent, kind: ChoiceKind, heap: Mark, frames: u32) {
        let (skipped, node, serial) = (self.skipped, NodeId(0), self.steps as u32);
        self.choices.push(Choice { at, kind, heap, frames, skipped, node, serial });
        self.held = frames;
    }

    /// Whether a variable with suspended goals was bound since the mark.
    #[inline(always)]
    fn wakes(&self, mark: Mark) -> bool {
        let is_watched = |old: Term| old.tag() == Tag::Unbound && old.has(Term::WATCHED);
        self.watching && self.heap.changes_since(mark).iter().any(|change| is_watched(change.old))
    }
}
