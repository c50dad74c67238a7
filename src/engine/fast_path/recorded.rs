//! The fast path with a record: it takes every step, keeps every frame, and tells false from wrong.

use super::calls::Callee;
use super::outcomes::MissOutcomes;
use super::{FastPath, Next};
use crate::engine::choices::{Choice, ChoiceKind};
use crate::engine::frames::{Barrier, FRAME_HEADER};
use crate::engine::{By, Machine, Misses, Recorder, Resolvent, Resolvents, Step};
use crate::program::{FastOp, Filter, Goal, Op, Pc, Space};
use crate::term::{Addr, Mark};
use crate::types::Mode;
use crate::unify::{Outcome, Stopped};

struct Recording<'a, const STRICT: bool, R> {
    fast: FastPath<'a, STRICT>,
    recorder: &'a mut R,
    met_false: bool,
}

impl Machine {
    #[inline(never)]
    pub(super) fn run_fast_recorded<const STRICT: bool, R: Recorder>(
        &mut self,
        recorder: &mut R,
        until: u64,
        cells: Addr,
    ) -> bool {
        let mut next = self.next;
        let fast = self.fast_path::<STRICT>(true, until, cells);
        let mut it = Recording { fast, recorder, met_false: false };
        let declined = loop {
            let result = match next {
                Some(at) => it.forward(at),
                None => it.backtrack(),
            };
            next = match result {
                Next::Goal(at) => Some(at),
                Next::Backtrack => None,
                Next::Declined | Next::DeclinedAt(_) => break true,
            };
            if !it.fast.has_room() {
                break false;
            }
        };
        let (FastPath { steps, work, .. }, met_false) = (it.fast, it.met_false);
        (self.steps, self.next) = (steps, next);
        self.work += work;
        self.awaiting_false &= !met_false;
        declined
    }
}

impl<const STRICT: bool> FastPath<'_, STRICT> {
    #[inline(always)]
    fn resolvents(&self) -> Resolvents<'_> {
        let mode = if STRICT { Mode::Strict } else { self.context.mode };
        let (program, code) = (self.program, self.code);
        Resolvents { program, code, mode, heap: self.heap, frames: self.frames }
    }
}

impl<'a, const STRICT: bool, R: Recorder> Recording<'a, STRICT, R> {
    #[inline(always)]
    fn forward(&mut self, at: Resolvent) -> Next {
        let (goal, start) = (self.fast.goal(at.pc), self.fast.heap.mark());
        let (by, outcome) = match (goal.fast_op, goal.op) {
            (FastOp::Call { pred, .. }, _) => {
                return self.call(at, goal, self.fast.callee(pred), 0);
            }
            (FastOp::No, Op::Solve) => {
                return self.call(at, goal, self.fast.callee_in_slot(at, goal), 0);
            }
            (FastOp::No, Op::Cut { .. }) => (By::Cut, Outcome::True),
            (FastOp::No, Op::Commit { slot, soft: false, .. }) => {
                self.cut(at, slot);
                return Next::Goal(self.fast.frames.jump(at.frame, goal.next));
            }
            (FastOp::No, Op::Or { other }) => {
                self.leave_choice(at, start, ChoiceKind::Arm(other));
                (By::FirstArm, Outcome::True)
            }
            (FastOp::No, Op::If { slot, other }) => {
                let first = Machine::slot_index(at, slot);
                self.fast.frames[first] = self.fast.barrier().to_cell();
                if other != Pc::EXIT {
                    self.leave_choice(at, start, ChoiceKind::Arm(other));
                }
                self.fast.frames[first + 1] = self.fast.barrier().to_cell();
                (By::FirstArm, Outcome::True)
            }
            _ => match self.builtin(at, goal, start) {
                Some(outcome) => (By::Builtin, outcome),
                None => return Next::Declined,
            },
        };
        let result = self.conclude(start, by, outcome, self.fast.frames.jump(at.frame, goal.next));
        if let Op::Cut { slot } = goal.op {
            self.cut(at, slot);
        }
        result
    }

    /// Runs a built-in. Returns `None` to decline it.
    #[inline(always)]
    fn builtin(&mut self, at: Resolvent, goal: &Goal, start: Mark) -> Option<Outcome> {
        let fast = &mut self.fast;
        let outcome = match goal.fast_op {
            FastOp::Equation => fast.typed_equation(at.frame, goal),
            // A failure of these is declined, since only the signature tells false from wrong.
            FastOp::Arg | FastOp::Functor => fast.quick_goal(at, goal)?.then_some(Outcome::True),
            _ => Some(if fast.quick_goal(at, goal)? { Outcome::True } else { Outcome::False }),
        };
        if outcome != Some(Outcome::True) {
            fast.heap.rollback_to(start);
        }
        outcome
    }

    #[inline(always)]
    fn conclude(&mut self, start: Mark, by: By, outcome: Outcome, next: Resolvent) -> Next {
        self.conclude_in(Space::User, start, Step { by, outcome, next })
    }

    #[inline(always)]
    fn conclude_in(&mut self, space: Space, start: Mark, step: Step) -> Next {
        self.fast.steps += 1;
        self.met_false |= step.outcome == Outcome::False;
        self.recorder.pure_step(self.fast.resolvents(), start, step, space);
        self.fast.heap.forget_trail();
        if step.outcome == Outcome::True { Next::Goal(step.next) } else { Next::Backtrack }
    }

    #[inline(always)]
    fn leave_choice(&mut self, at: Resolvent, heap: Mark, kind: ChoiceKind) {
        let (fast, node) = (&mut self.fast, self.recorder.position());
        let (frames, skipped, serial) = (fast.frames.top, fast.skipped, fast.steps as u32);
        fast.choices.push(Choice { at, kind, heap, frames, skipped, node, serial });
    }

    #[inline]
    fn cut(&mut self, at: Resolvent, slot: u32) {
        let barrier = Barrier::from_cell(self.fast.frames[Machine::slot_index(at, slot)]);
        for choice in self.fast.choices.iter().skip(barrier.choices as usize).rev() {
            choice.mark_as_cut(self.recorder, self.fast.resolvents());
        }
        self.fast.choices.truncate(barrier.choices as usize);
    }

    #[inline(always)]
    fn backtrack(&mut self) -> Next {
        let Some(&choice @ Choice { at, kind: ChoiceKind::Clauses(_) | ChoiceKind::Arm(_), .. }) =
            self.fast.choices.last()
        else {
            return Next::Declined;
        };
        self.fast.choices.pop();
        self.recorder.rewind(self.fast.heap, choice.node);
        let result = match choice.kind {
            ChoiceKind::Clauses(cursor) => {
                let (goal, callee) = (self.fast.goal(at.pc), self.fast.callee(cursor.pred));
                self.call(at, goal, callee, cursor.from as u32)
            }
            ChoiceKind::Arm(arm) => {
                let (start, next) = (self.fast.heap.mark(), self.fast.frames.jump(at.frame, arm));
                self.conclude(start, By::SecondArm, Outcome::True, next)
            }
            _ => Next::Declined,
        };
        if let Next::Declined = result {
            self.fast.choices.push(choice);
        }
        result
    }

    /// Tries the clauses from number `from` on. It stops at one that matches, at one that it must
    /// decline, or when the steps run out.
    #[inline(never)]
    fn call(&mut self, at: Resolvent, goal: &Goal, callee: Option<Callee<'a>>, from: u32) -> Next {
        let (start, fast) = (self.fast.heap.mark(), &mut self.fast);
        let Some(callee) = callee.filter(|callee| from < callee.clauses()) else {
            return Next::Declined;
        };
        if !fast.load_goal(at, goal, callee) || STRICT && !fast.type_goal(callee) {
            fast.heap.rollback_to(start);
            return Next::Declined;
        }
        let (frame, then) = (fast.frames.top, fast.frames.jump(at.frame, goal.after));
        fast.frames.open(frame, 0, then);
        let candidates = callee.switch.candidates(from, fast.heap, &fast.args, Filter::AnyArgument);
        let end = u64::from(callee.clauses()).min(u64::from(from) + (fast.until - fast.steps));
        let (mut place, mut matched, mut judged) = (from, None, None);
        while u64::from(place) < end {
            let (clause, bit) = (&callee.switch.clauses[place as usize], 1 << place);
            if candidates & bit != 0 {
                match fast.unify_head(callee, clause, frame) {
                    Ok(()) => matched = Some(clause),
                    Err(Stopped::TermsDiffer) => {}
                    Err(Stopped::InDoubt) => break,
                }
            }
            if matched.is_some() {
                break;
            }
            let judged = judged.get_or_insert_with(|| fast.classify_misses(callee, candidates));
            if (judged.wrong | judged.only_false) & bit == 0 {
                match fast.classify_miss(callee, clause, frame) {
                    Some(Outcome::Wrong) => judged.wrong |= bit,
                    Some(_) => judged.only_false |= fast.false_with_same_types(callee, place),
                    None => break,
                }
            }
            let known = (judged.wrong | judged.only_false | bit) & (!candidates | bit);
            place = end.min(u64::from(place + (known >> place).trailing_ones())) as u32;
        }
        if let Some(MissOutcomes { wrong, .. }) = judged.filter(|_| place > from) {
            let (clauses, wrong) =
                (&callee.switch.ids[from as usize..place as usize], wrong >> from);
            fast.steps += clauses.len() as u64;
            self.met_false |= (wrong.trailing_ones() as usize) < clauses.len();
            let misses = Misses { clauses, wrong, next: then, heap_top: start.cells };
            self.recorder.misses(fast.resolvents(), misses, callee.predicate.space);
        }
        let Some(clause) = matched else {
            fast.heap.rollback_to(start);
            if place == from {
                return Next::Declined;
            } else if place < callee.clauses() {
                self.leave_choice(at, start, self.fast.clauses_from(callee, place));
            }
            return Next::Backtrack;
        };
        fast.fill_frame(clause, frame);
        if place + 1 < callee.clauses() {
            self.leave_choice(at, start, self.fast.clauses_from(callee, place + 1));
        }
        let mut next = then;
        if clause.entry != Pc::EXIT {
            self.fast.frames.open(frame, clause.slots, then);
            self.fast.frames.top = frame + FRAME_HEADER as u32 + clause.slots;
            next = Resolvent { frame, pc: clause.entry };
        }
        let step = Step { by: By::Clause(clause.id), outcome: Outcome::True, next };
        self.conclude_in(callee.predicate.space, start, step)
    }
}
