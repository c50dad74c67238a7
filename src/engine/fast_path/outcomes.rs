//! The outcome of a recorded step, where it can be told quickly: true, false or wrong.

use super::FastPath;
use super::calls::Callee;
use super::clashes::ClashKey;
use crate::program::{Candidates, CompiledClause, Goal};
use crate::term::{Origin, Tag};
use crate::types::Mode;
use crate::unify::{Outcome, Stopped};

/// Of the clauses whose heads do not match a goal, those known to be wrong or to be false.
#[derive(Copy, Clone, Default)]
pub(super) struct MissOutcomes {
    pub wrong: Candidates,
    pub only_false: Candidates,
}

impl<const STRICT: bool> FastPath<'_, STRICT> {
    /// Unless it succeeds, nothing has changed.
    #[inline(always)]
    pub(super) fn unify_head(
        &mut self,
        callee: Callee,
        clause: &CompiledClause,
        frame: u32,
    ) -> Result<(), Stopped> {
        let (mark, head) = (self.heap.mark(), (&clause.head, callee.predicate.signature.is_some()));
        let (templates, goal, slots) =
            (&self.program.templates, &self.args, self.frames.window(frame));
        let mut walked = match STRICT {
            true => self.unifier.run_typed(self.heap, &self.context, templates, goal, head, slots),
            false => clause.head.unify(self.heap, templates, goal, slots),
        };
        if walked.is_ok() && self.wakes(mark) {
            walked = Err(Stopped::InDoubt);
        }
        walked.inspect_err(|_| self.heap.rollback_to(mark))
    }

    /// Classifies the heads that do not match all at once, by the goal's indexed argument.
    #[inline(always)]
    pub(super) fn classify_misses(
        &mut self,
        callee: Callee,
        candidates: Candidates,
    ) -> MissOutcomes {
        let (goal, signature) = (&self.args[..callee.arity()], &callee.predicate.signature);
        let (heap, program, context) = (&*self.heap, self.program, self.context);
        if STRICT && callee.clauses() <= 2 {
            // With so few heads, it is as fast to classify each alone.
            return MissOutcomes::default();
        } else if !STRICT && context.mode == Mode::Off {
            return MissOutcomes { wrong: 0, only_false: Candidates::MAX };
        } else if !STRICT && signature.as_ref().is_some_and(|it| context.breaks(heap, goal, it)) {
            return MissOutcomes { wrong: Candidates::MAX, only_false: 0 };
        }
        let is_typed = |&arg: &usize| signature.as_ref().is_none_or(|it| !it.params[arg].exempt);
        let Some(arg) = callee.switch.first_column().filter(is_typed) else {
            return MissOutcomes::default();
        };
        let (term, ids) = (heap.deref(goal[arg]), &callee.switch.ids);
        let symbol = match term.tag() {
            Tag::Compound => heap.cell(term.addr()),
            Tag::Atom | Tag::Int => term.at(Origin::NONE),
            _ => return MissOutcomes::default(),
        };
        let origin = if STRICT { Origin::NONE } else { term.origin() };
        let wrong = self.clashes.get_or(
            ClashKey { last_clause: ids[ids.len() - 1], symbol, origin },
            || {
                let clashes = |id| {
                    let written = program.templates.args(program.clause(id).head)[arg];
                    let written = (program.templates.view(written), written.origin());
                    context.clash((heap.view(term), term.origin()), written)
                };
                (0..).zip(ids).map(|(place, &id)| u64::from(clashes(id)) << place).sum()
            },
        );
        // In lenient mode, distinct unbound variables match any head, so no other argument can clash.
        let is_free = |at: usize| {
            let (term, earlier) = (heap.deref(goal[at]), &goal[..at]);
            term.tag() == Tag::Ref && earlier.iter().all(|&other| !heap.deref(other).same(term))
        };
        let is_settled = !STRICT && (0..goal.len()).all(|at| at == arg || is_free(at));
        MissOutcomes { wrong, only_false: if is_settled { !candidates & !wrong } else { 0 } }
    }

    /// The outcome of a head that does not match; `None` if only the full type check can tell.
    #[inline(always)]
    pub(super) fn classify_miss(
        &mut self,
        callee: Callee,
        clause: &CompiledClause,
        frame: u32,
    ) -> Option<Outcome> {
        let (templates, goal) = (&self.program.templates, &self.args[..callee.arity()]);
        let head = self.program.head_of(self.program.clause(clause.id));
        if STRICT && self.unifier.head_fits(self.heap, &self.context, templates, goal, &head) {
            return Some(Outcome::False);
        }
        let outcome = self.context.quick_mismatch(
            self.heap,
            templates,
            goal,
            &head,
            self.frames.window(frame),
        )?;
        (!STRICT || outcome == Outcome::Wrong).then_some(outcome)
    }

    /// A false clause, and the clauses right after it whose heads have the same types.
    #[inline(always)]
    pub(super) fn false_with_same_types(&self, callee: Callee, place: u32) -> Candidates {
        let by_types = STRICT && !self.program.declarations.has_constructors();
        let after = if by_types { (callee.switch.alike >> place >> 1).trailing_ones() } else { 0 };
        Candidates::MAX >> (Candidates::BITS - 1 - after) << place
    }

    /// Runs `=/2`. Returns `None` for a step that needs a note, or that wakes a goal.
    #[inline(never)]
    pub(super) fn typed_equation(&mut self, frame: u32, goal: &Goal) -> Option<Outcome> {
        let (start, slots) = (self.heap.mark(), self.frames.slots(frame));
        let [left, right] =
            goal.operands.sides().map(|side| self.program.templates.build(self.heap, side, slots));
        let tried = self.unifier.equation(self.heap, self.context, left, right);
        (!tried.refused && !self.wakes(start)).then_some(tried.outcome)
    }
}
