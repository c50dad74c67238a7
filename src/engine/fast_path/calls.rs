//! The fast path's calls: from a goal to the first clause whose head and tests hold.

use super::{FastPath, Next};
use crate::engine::choices::ChoiceKind;
use crate::engine::frames::{FRAME_HEADER, room_for};
use crate::engine::{Machine, Resolvent};
use crate::program::{
    Candidates, CompiledClause, Cursor, Definition, FastOp, Goal, Op, Pc, PredId, Predicate, Switch,
};
use crate::term::{Mark, Tag};
use crate::unify::{MAX_ARITY, MAX_SLOTS, Outcome, Stopped};

#[derive(Copy, Clone)]
pub(super) struct Callee<'a> {
    pub pred: PredId,
    pub predicate: &'a Predicate,
    pub switch: &'a Switch,
}

impl Callee<'_> {
    #[inline(always)]
    pub fn arity(self) -> usize {
        MAX_ARITY.min(self.predicate.functor.arity as usize)
    }

    #[inline(always)]
    pub fn clauses(self) -> u32 {
        self.switch.clauses.len() as u32
    }
}

impl<'a, const STRICT: bool> FastPath<'a, STRICT> {
    #[inline(always)]
    pub(super) fn callee(&self, mut pred: PredId) -> Option<Callee<'a>> {
        let mut predicate = self.program.predicate(pred);
        if let Definition::Link(target) = predicate.definition {
            (pred, predicate) = (target, self.program.predicate(target));
        }
        let switch = predicate.switch().filter(|switch| !switch.clauses.is_empty())?;
        Some(Callee { pred, predicate, switch })
    }

    #[inline(always)]
    pub(super) fn call(
        &mut self,
        mut at: Resolvent,
        mut goal: &'a Goal,
        pred: PredId,
        mut built: u16,
        mut may_reuse: bool,
    ) -> Next {
        let Some(callee) = self.callee(pred) else { return Next::Declined };
        loop {
            let start = self.heap.mark();
            self.load_args(at, goal, callee, built);
            let left = callee.switch.candidates(0, self.heap, &self.args, self.filter);
            if !(left.is_power_of_two() && may_reuse && at.frame >= self.held) {
                return match self.try_each(at, goal, callee, start, 0, left) {
                    Next::Declined => Next::DeclinedAt(at),
                    result => result,
                };
            }
            // Last-call optimisation: the only candidate clause reuses the caller's frame.
            let (place, loaded) = (left.trailing_zeros(), self.heap.mark());
            let clause = &callee.switch.clauses[place as usize];
            let mut typed = STRICT && self.type_goal(callee);
            match self.enter(callee, clause, at.frame, &mut typed) {
                Ok(()) => self.steps += u64::from(place + 1),
                Err(Stopped::TermsDiffer) => {
                    self.steps += u64::from(callee.clauses());
                    return Next::Backtrack;
                }
                Err(Stopped::InDoubt) => {
                    return self.decline_in_reused_frame(at.frame, goal, callee, loaded);
                }
            }
            self.skipped = self.skipped.wrapping_add(callee.clauses() - place - 1);
            (at.pc, goal) = (clause.entry, self.goal(clause.entry));
            // A directly recursive first goal needs no new lookup of the predicate.
            match goal.fast_op {
                FastOp::Call { pred: next, built: its_built, may_reuse: it_may }
                    if next == pred && self.has_room() =>
                {
                    (built, may_reuse) = (its_built, it_may)
                }
                _ => return Next::Goal(self.frames.jump(at.frame, at.pc)),
            }
        }
    }

    /// Declines a call after its frame was overwritten, so the goal is rebuilt from its arguments.
    #[cold]
    fn decline_in_reused_frame(
        &mut self,
        frame: u32,
        goal: &Goal,
        callee: Callee,
        loaded: Mark,
    ) -> Next {
        self.heap.rollback_to(loaded);
        // An import may have renamed the predicate, so the name is the goal's.
        let written = self.program.templates.view(goal.term).functor();
        let name = written.unwrap_or(callee.predicate.functor).name;
        let term = self.heap.apply(name, &self.args[..callee.arity()]);
        self.frames.slots(frame)[0] = term.at(goal.term.origin());
        Next::DeclinedAt(Resolvent { frame, pc: self.program.solver(goal.module.into()) })
    }

    /// Calls a goal that is only known at run time, as `call/1` does.
    #[inline(never)]
    pub(super) fn solve(&mut self, at: Resolvent, goal: &'a Goal) -> Next {
        match self.callee_in_slot(at, goal) {
            Some(callee) => self.resolve(at, goal, callee, 0),
            None => Next::Declined,
        }
    }

    #[inline(always)]
    pub(super) fn callee_in_slot(&self, at: Resolvent, goal: &Goal) -> Option<Callee<'a>> {
        let term = self.frames[Machine::slot_index(at, goal.term.addr())];
        self.callee(
            self.program.named_by(self.heap, goal.module, term).filter(|_| !goal.transparent)?,
        )
    }

    /// Tries the remaining clauses of the newest choice point. The heap is already restored.
    #[inline(always)]
    pub(super) fn retry(&mut self, at: Resolvent, pred: PredId, from: u32) -> Next {
        let Some(callee) = self.callee(pred) else { return Next::Declined };
        let (start, frames) = (self.heap.mark(), self.held);
        self.drop_choices(self.choices.len() - 1);
        let result = self.resolve(at, self.goal(at.pc), callee, from);
        if let Next::Declined = result {
            self.leave_choice(at, callee, from, start, frames);
        }
        result
    }

    #[inline(always)]
    fn leave_choice(&mut self, at: Resolvent, callee: Callee, from: u32, start: Mark, frames: u32) {
        self.push_choice(at, self.clauses_from(callee, from), start, frames);
    }

    #[inline(always)]
    pub(super) fn clauses_from(&self, callee: Callee, from: u32) -> ChoiceKind {
        let generation = self.program.generation();
        ChoiceKind::Clauses(Cursor {
            pred: callee.pred,
            from: from as i32,
            generation,
            index: None,
        })
    }

    #[inline(always)]
    fn resolve(&mut self, at: Resolvent, goal: &'a Goal, callee: Callee<'a>, from: u32) -> Next {
        let start = self.heap.mark();
        if !self.load_goal(at, goal, callee) {
            return Next::Declined;
        }
        let left = callee.switch.candidates(from, self.heap, &self.args, self.filter);
        self.try_each(at, goal, callee, start, from, left)
    }

    /// Loads the arguments of a goal, and says whether it is of a kind that the loop can call.
    #[inline(always)]
    pub(super) fn load_goal(&mut self, at: Resolvent, goal: &Goal, callee: Callee) -> bool {
        match (goal.fast_op, goal.op) {
            (FastOp::Call { built, .. }, _) => self.load_args(at, goal, callee, built),
            (_, Op::Solve) if !goal.qualifies_for(callee.predicate) => {
                let args = self.heap.args(self.frames[Machine::slot_index(at, goal.term.addr())]);
                self.args.iter_mut().zip(args).for_each(|(arg, &value)| *arg = value);
            }
            _ => return false,
        }
        true
    }

    #[inline(always)]
    fn load_args(&mut self, at: Resolvent, goal: &Goal, callee: Callee, mut built: u16) {
        let (slots, places) = (self.frames.window(at.frame), goal.operands.slots());
        let mut copy = |args: std::ops::Range<usize>| {
            args.for_each(|at| self.args[at] = slots[usize::from(places[at])])
        };
        copy(0..4);
        if callee.arity() > 4 {
            copy(4..8);
            if callee.arity() > 8 {
                copy(8..MAX_ARITY);
            }
        }
        if built == 0 {
            return;
        }
        let templates = &self.program.templates;
        let cells = templates.cells_from(goal.term);
        while built != 0 {
            let at = built.trailing_zeros() as usize % MAX_ARITY;
            let template = cells[2 + at];
            let is_word = template.tag() == Tag::Atom || template.tag() == Tag::Int;
            self.args[at] = if is_word {
                template
            } else {
                templates.build_structure(self.heap, template, slots)
            };
            built &= built - 1;
        }
    }

    /// Tries the candidates in order, with the arguments loaded since `start`.
    #[inline(never)]
    fn try_each(
        &mut self,
        at: Resolvent,
        goal: &Goal,
        callee: Callee,
        start: Mark,
        from: u32,
        mut left: Candidates,
    ) -> Next {
        let mut typed = STRICT && self.type_goal(callee);
        let (loaded, steps) = (self.heap.mark(), self.steps);
        let end = at.frame + FRAME_HEADER as u32 + goal.slots;
        let then = self.frames.jump(at.frame, goal.after);
        let free = self.held.max(match goal.after {
            Pc::EXIT => then.frame + FRAME_HEADER as u32 + self.goal(then.pc).slots,
            _ => end,
        });
        while let Some(clause) = callee.switch.clauses.get(left.trailing_zeros() as usize) {
            let after = left.trailing_zeros() + 1;
            left &= left - 1;
            let frame = room_for(clause.slots, free, at.frame..end);
            self.frames.open(frame, 0, then);
            let next = match self.enter(callee, clause, frame, &mut typed) {
                Ok(()) if left == 0 => Some(clause.entry),
                Ok(()) => self.pass_guards(frame, clause.entry),
                Err(Stopped::TermsDiffer) => None,
                Err(Stopped::InDoubt) => {
                    self.heap.rollback_to(start);
                    self.steps = steps;
                    return Next::Declined;
                }
            };
            if let Some(pc) = next {
                self.steps += u64::from(after - from);
                if left == 0 {
                    self.skipped = self.skipped.wrapping_add(callee.clauses() - after);
                } else if !matches!(self.goal(pc).op, Op::Cut { .. }) {
                    self.leave_choice(at, callee, after, start, free.max(end));
                }
                return Next::Goal(if pc == Pc::EXIT { then } else { Resolvent { frame, pc } });
            }
            if left != 0 {
                self.heap.rollback_to(loaded);
            }
        }
        self.steps += u64::from(callee.clauses().saturating_sub(from));
        Next::Backtrack
    }

    /// Unifies the arguments with a clause's head, and fills its frame. On an error, the caller
    /// rolls back.
    #[inline(always)]
    fn enter(
        &mut self,
        callee: Callee,
        clause: &CompiledClause,
        frame: u32,
        typed: &mut bool,
    ) -> Result<(), Stopped> {
        let mark = self.heap.mark();
        if STRICT {
            self.unify_typed(callee, clause, frame, typed)?;
        } else {
            clause.head.unify(
                self.heap,
                &self.program.templates,
                &self.args,
                self.frames.window(frame),
            )?;
        }
        if self.wakes(mark) {
            return Err(Stopped::InDoubt);
        }
        self.fill_frame(clause, frame);
        Ok(())
    }

    /// Fills the slots after the head's: the body's variables, then the cut barriers.
    #[inline(always)]
    pub(super) fn fill_frame(&mut self, clause: &CompiledClause, frame: u32) {
        if clause.slots > clause.head_vars {
            let (cut, mut at) = (self.barrier().to_cell(), clause.head_vars as usize);
            let slots = self.frames.window(frame);
            for &origin in &clause.locals {
                slots[at % MAX_SLOTS] = self.heap.var(origin);
                at += 1;
            }
            while at < clause.slots as usize {
                slots[at % MAX_SLOTS] = cut;
                at += 1;
            }
        }
        if let Some(count) = self.entered.get_mut(clause.id.0 as usize) {
            *count = count.saturating_add(1);
        }
    }

    /// Types the goal once for all its clauses, and says whether their heads can be typed in one walk.
    #[inline(never)]
    pub(super) fn type_goal(&mut self, callee: Callee) -> bool {
        let (mark, signature) = (self.heap.mark(), callee.predicate.signature.as_deref());
        let typed = self.unifier.type_goal(
            self.heap,
            self.context,
            &self.args[..callee.arity()],
            signature,
        );
        if !typed {
            self.heap.rollback_to(mark);
        }
        typed
    }

    #[inline(always)]
    fn unify_typed(
        &mut self,
        callee: Callee,
        clause: &CompiledClause,
        frame: u32,
        typed: &mut bool,
    ) -> Result<(), Stopped> {
        if *typed {
            let (mark, head) =
                (self.heap.mark(), (&clause.head, callee.predicate.signature.is_some()));
            let (templates, slots) = (&self.program.templates, self.frames.window(frame));
            match self.unifier.run_typed(
                self.heap,
                &self.context,
                templates,
                &self.args,
                head,
                slots,
            ) {
                Err(Stopped::InDoubt) => self.heap.rollback_to(mark),
                decided => return decided,
            }
        }
        // `unify_in_stages` types the goal again, and overwrites what `type_goal` found.
        *typed = false;
        self.unify_in_stages(callee, clause, frame)
    }

    /// A step that Prolog would take and tsld refuses is declined, since `live` must add a note.
    #[inline(never)]
    fn unify_in_stages(
        &mut self,
        callee: Callee,
        clause: &CompiledClause,
        frame: u32,
    ) -> Result<(), Stopped> {
        let (head, args) =
            (self.program.head_of(self.program.clause(clause.id)), &self.args[..callee.arity()]);
        let slots = &mut self.frames.slots(frame)[..clause.head_vars as usize];
        match self.unifier.head_in_stages(
            self.heap,
            self.context,
            &self.program.templates,
            args,
            &head,
            slots,
        ) {
            tried if tried.refused => Err(Stopped::InDoubt),
            tried if tried.outcome == Outcome::True => Ok(()),
            _ => Err(Stopped::TermsDiffer),
        }
    }
}
