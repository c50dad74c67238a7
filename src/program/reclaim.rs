//! Clause garbage collection: reuses the memory of clauses that a search asserted and erased.

use rustc_hash::FxHashSet;

use super::{Clause, ClauseId, Pc, PredId, Program};
use crate::term::{Term, atoms};

impl Program {
    /// How many clauses were erased since `reclaim` last ran.
    pub fn erasures(&self) -> usize {
        self.erasures
    }

    /// Removes a predicate's erased clauses, except those that an active call still sees. `calls`
    /// holds the generations of those calls, ascending.
    pub(super) fn purge(&mut self, pred: PredId, calls: &[u32]) {
        let entries = self.predicates[pred.0 as usize].entries_mut();
        entries.purge(&self.templates, calls, |id| {
            // A recorded run keeps erased clauses, since its tree still shows them.
            if self.journal.is_none() && self.clauses[id.0 as usize].span.is_none() {
                self.unused.push(id);
            }
        });
    }

    /// Frees the erased clauses that are newer than generation `since`, except those that are
    /// `running` or visible to a call of one of the generations in `calls`.
    pub fn reclaim(&mut self, since: u32, calls: &[u32], running: &FxHashSet<ClauseId>) {
        if std::mem::take(&mut self.erasures) == 0 {
            return;
        }
        for pred in (0..self.predicates.len() as u32).map(PredId) {
            if self.predicate(pred).entries().has_garbage() {
                self.purge(pred, calls);
            }
        }
        for id in std::mem::take(&mut self.unused) {
            if running.contains(&id) {
                self.unused.push(id);
            } else if self.clause(id).born > since && !self.clauses.is_shared(id.0 as usize) {
                self.release(id);
            }
        }
    }

    fn release(&mut self, id: ClauseId) {
        let (clause, goals) = (self.clause(id).clone(), self.goals_of(id).count());
        self.templates.release_clause([clause.head, clause.body]);
        if goals > 0 {
            let blank = self.code[0];
            self.code.own_from(clause.entry.0 as usize)[..goals].fill(blank);
            self.code.release(clause.entry.0 as usize, goals);
        }
        self.locals.release(clause.locals as usize, (clause.vars - clause.head_vars) as usize);
        self.clauses.release(id.0 as usize, 1);
        // Leave an erased fact that refers to no freed memory, for code that iterates over all
        // clauses.
        let (head, entry) = (Term::atom(atoms::TRUE), Pc::EXIT);
        let (head_vars, vars, slots, born, lone, locals) = Default::default();
        self.clauses.own_from(id.0 as usize)[0] = Clause {
            head,
            body: head,
            entry,
            head_vars,
            vars,
            slots,
            born,
            lone,
            locals,
            ..clause
        };
    }
}
