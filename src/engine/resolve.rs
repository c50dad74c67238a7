//! The TSLD-step with a clause, which every kind of search shares.

use super::frames::{Barrier, FRAME_HEADER};
use super::machine::context;
use super::{Machine, Resolvent};
use crate::program::{ClauseId, Pc, Style};
use crate::term::{Mark, Tag, Term};
use crate::unify::{Outcome, Reason, Tried};

impl Machine {
    /// Unifies `self.args` with the head of a clause. Unless it is true, nothing has changed.
    #[inline(always)]
    pub(super) fn unify_head(&mut self, id: ClauseId, classify: bool) -> Tried {
        let clause = self.program.clause(id);
        let head = self.program.head_of(clause);
        if self.slots.len() < head.vars as usize {
            self.slots.resize(head.vars as usize, Term::UNSET);
        }
        let context = context(&self.program, &self.settings, classify);
        let (templates, slots) = (&self.program.templates, &mut self.slots[..head.vars as usize]);
        self.unifier.head(&mut self.heap, context, templates, &self.args, &head, slots)
    }

    /// `unify_head` for the live search, where the head of a single-sided (`=>`) clause must not
    /// bind the goal.
    #[inline(always)]
    pub(super) fn resolve(&mut self, id: ClauseId, classify: bool) -> Tried {
        let mark = self.heap.mark();
        let tried = self.unify_head(id, classify);
        let one_way = self.program.clause(id).style == Style::SingleSided;
        if tried.outcome == Outcome::True && one_way && self.bound_since(mark) {
            self.heap.rollback_to(mark);
            return Tried::FALSE;
        }
        tried
    }

    /// Whether a variable older than the mark was bound since.
    fn bound_since(&self, mark: Mark) -> bool {
        self.heap.changes_since(mark).iter().any(|&change| {
            let was_unbound = change.addr < mark.cells && { change.old }.tag() == Tag::Unbound;
            was_unbound && self.heap.cell(change.addr).tag() != Tag::Unbound
        })
    }

    /// The resolvent after `unify_head` was true: the clause's body, and then `then`.
    #[inline(always)]
    pub(super) fn enter_body(&mut self, id: ClauseId, then: Resolvent, cut: Barrier) -> Resolvent {
        self.enter_body_at(self.frames.top, id, then, cut)
    }

    #[inline(always)]
    pub(super) fn enter_body_at(
        &mut self,
        frame: u32,
        id: ClauseId,
        then: Resolvent,
        cut: Barrier,
    ) -> Resolvent {
        let clause = self.program.clause(id);
        if clause.entry == Pc::EXIT {
            return then;
        }
        let slots = self.frames.open(frame, clause.slots, then);
        let (of_head, of_body) = slots.split_at_mut(clause.head_vars as usize);
        of_head.iter_mut().zip(&self.slots).for_each(|(slot, &value)| *slot = value);
        // The body's variables are made now, so that no later step changes the frame.
        let locals = self.program.locals_of(clause);
        for (at, slot) in of_body.iter_mut().enumerate() {
            *slot = locals.get(at).map_or(cut.to_cell(), |&origin| self.heap.var(origin));
        }
        self.frames.top = self.frames.top.max(frame + FRAME_HEADER as u32 + clause.slots);
        Resolvent { frame, pc: clause.entry }
    }

    /// Why the selected goal does not unify with a clause's head. The caller rolls back.
    pub(super) fn explain_clause(&mut self, at: Resolvent, id: ClauseId) -> Option<Reason> {
        let (goal, head) = (self.selected(at), self.program.new_head(&mut self.heap, id));
        let rows = [goal, head].map(|term| self.heap.args(term).to_vec());
        let signature = self.program.head_of(self.program.clause(id)).signature;
        context(&self.program, &self.settings, true).reason(
            &mut self.heap,
            &rows[0],
            &rows[1],
            signature,
        )
    }
}
