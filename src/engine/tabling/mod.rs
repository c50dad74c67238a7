//! Tabling. A call's clauses run in an inner search that fills its table, and the call then takes
//! its answers from there.
//!
//! A call to a table that is still being filled takes the answers found so far. If more arrive
//! later, the table that made that call is filled again, up to a fixpoint. So no search is ever
//! suspended, and each answer has an ordinary derivation in the tree.

mod completion;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::table::Table;
use super::choices::ChoiceKind;
use super::inner::Inner;
use super::live::Flow;
use super::{By, Machine, NodeId, Recorder, Res, Resolvent};
use crate::program::{ModuleId, Pc, PredId, TableMode};
use crate::term::{Mark, Origin, Term, atoms};
use crate::unify::Outcome;

pub(super) use completion::{TableId, Tables};
pub use table::Variant;

impl Machine {
    /// Whether the selected goal, which calls this predicate, goes to a table and not to clauses.
    #[inline(always)]
    pub(super) fn goes_to_table(&self, at: Resolvent, pred: PredId) -> bool {
        self.program.predicate(pred).table.is_some() && at.pc != Pc::FILL
    }

    /// The first step of a tabled call.
    #[inline(never)]
    pub(super) fn call_table<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        pred: PredId,
    ) -> Flow {
        let goal = self.selected(at);
        let modes = self.program.predicate(pred).table.clone().unwrap_or_default();
        match self.table_for(pred, goal, modes) {
            Ok((table, true)) => self.fill(recorder, at, start, table, goal),
            Ok((table, false)) => {
                self.take_answer(recorder, at, start, table, 0);
                Ok(())
            }
            Err(raised) => self.raise(recorder, at, start, raised),
        }
    }

    /// The table of a goal, and whether it is new.
    fn table_for(
        &mut self,
        pred: PredId,
        goal: Term,
        modes: Arc<[TableMode]>,
    ) -> Res<(TableId, bool)> {
        let args = modes.iter().zip(self.heap.args(goal));
        if let Some((_, &bound)) =
            { args }.find(|(mode, arg)| **mode != TableMode::Index && !self.heap.is_var(**arg))
        {
            return Err(self.error("uninstantiation_error", &[], Some(bound)));
        }
        self.refuse_waiting_goals(goal)?;
        let variant = Variant::of(&self.heap, self.heap.args(goal).iter().copied())?;
        self.work += variant.cells() as u64;
        if let Some(known) = self.tables.find(pred, &variant) {
            return Ok((known, false));
        }
        let table = Table::new(&self.heap, goal, modes)?;
        Ok((self.tables.open(pred, variant, table), true))
    }

    /// Raises an error for a term with suspended goals. A table would drop them, and so give
    /// answers that they forbid.
    fn refuse_waiting_goals(&mut self, goal: Term) -> Res<()> {
        match self.residual_goals(goal).is_empty() {
            true => Ok(()),
            false => Err(self.error("type_error", &["free_of_attvar"], Some(goal))),
        }
    }

    /// Starts the inner search that runs the clauses for a table's goal.
    fn fill<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        table: TableId,
        goal: Term,
    ) -> Flow {
        let joins = self.tables[table].has_lattice();
        let answer = if joins { self.heap.var(Origin::NONE) } else { goal };
        let search = self.open_inner(Inner::Table, answer);
        let mut next =
            self.exit_under(recorder, (at, start), ChoiceKind::Inner(search), Pc::INNER_EXIT);
        if joins {
            let join = self.heap.compound(atoms::JOIN, &[goal, answer]).at(goal.origin());
            next = self.push_frame(Pc::SOLVE, next, &[join]);
        }
        let next = self.push_frame(
            Pc::FILL,
            next,
            &[goal, Term::small(self.tables.predicate_being_filled().0 as i32)],
        );
        self.conclude(recorder, start, By::Inner, Outcome::True, next);
        Ok(())
    }

    /// Adds an answer, derived at `node`, to the table being filled.
    pub(super) fn add_answer(&mut self, answer: Term, node: NodeId) -> Res<()> {
        self.refuse_waiting_goals(answer)?;
        self.work += self.tables.add(&mut self.heap, answer, node)? as u64;
        Ok(())
    }

    /// `'$join'(Answer, Joined)`: the answer with each lattice argument joined to the table's.
    pub(super) fn join_answer(&mut self, answer: Term, joined: Term) -> Res<bool> {
        let (Some((table, _)), Some(functor)) = (self.tables.filling(), self.heap.functor(answer))
        else {
            return Ok(false);
        };
        if self.tables[table].modes.len() != functor.arity as usize
            || self.tables.is_repeat(&self.heap, answer)?
        {
            return Ok(false);
        }
        let table = &self.tables[table];
        let (modes, mut args) = (table.modes.clone(), self.heap.args(answer).to_vec());
        if let Some(old) = table.answer_with_same_key(&mut self.heap, answer)? {
            for (at, &mode) in modes.iter().enumerate() {
                let TableMode::Lattice(name) = mode else { continue };
                let (old, new) = (self.heap.args(old)[at], args[at]);
                args[at] = self.heap.var(Origin::NONE);
                let goal = self.heap.compound(name, &[old, new, args[at]]);
                let module = self.program.predicate(self.tables.predicate_being_filled()).module;
                let module = if module == ModuleId::LIBRARY { ModuleId::USER } else { module };
                let goal = self.qualified_in(module, goal.at(answer.origin()));
                self.then_solve(goal);
            }
        }
        let result = self.heap.compound(functor.name, &args);
        Ok(self.unify(joined, result))
    }

    /// Called when the clauses have no more answers, with the state restored to the tabled call.
    pub(super) fn table_filled<R: Recorder>(&mut self, recorder: &mut R, at: Resolvent) -> Flow {
        let start = self.heap.mark();
        if let Some(stale) = self.tables.next_to_fill() {
            let goal = self.tables[stale].goal(&mut self.heap);
            return self.fill(recorder, at, start, stale, goal);
        }
        if let Some(table) = self.tables.close() {
            self.take_answer(recorder, at, start, table, 0);
        }
        Ok(())
    }

    /// The step that gives a call the next answer of its table, from position `from` on.
    pub(super) fn take_answer<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        table: TableId,
        from: u32,
    ) {
        let then = self.after(at);
        let Some(position) = self.tables[table].answer_from(from) else {
            self.tables.note_exhausted(table);
            return self.conclude(recorder, start, By::Table, Outcome::False, then);
        };
        if !self.tables.is_complete(table) || self.tables[table].answer_from(position + 1).is_some()
        {
            self.push_choice(
                recorder,
                at,
                start,
                ChoiceKind::Answers { table, from: position + 1 },
            );
        }
        let goal = self.selected(at);
        let (answer, derived_at) = self.tables[table].answer(&mut self.heap, position);
        let mark = self.heap.mark();
        let unified = self.unify(goal, answer);
        let outcome = self.after_binding(mark, unified);
        self.conclude(recorder, start, By::Table, outcome, then);
        if R::RECORDS && outcome == Outcome::True {
            self.tables.taken.push((recorder.position(), derived_at));
        }
    }

    /// For a step that took an answer from a table, the inner leaf where that answer was derived.
    pub fn table_derivation(&self, step: NodeId) -> Option<NodeId> {
        let taken = &self.tables.taken;
        Some(taken[taken.binary_search_by_key(&step, |&(step, _)| step).ok()?].1)
    }

    /// Abolishes the complete tables. Their memory is kept while a choice point still reads any
    /// table.
    pub(super) fn abolish_tables(&mut self) {
        let in_use =
            self.choices.iter().any(|choice| matches!(choice.kind, ChoiceKind::Answers { .. }));
        self.tables.abolish(in_use);
    }
}
