//! Reusing the room of clauses that a search has asserted and erased.

use rustc_hash::FxHashSet;

use super::{Clause, ClauseId, Pc, PredId, Program};
use crate::term::{Term, atoms};

impl Program {
    /// How many clauses were erased since `reclaim` last ran.
    pub fn erasures(&self) -> usize {
        self.erasures
    }

    /// Takes a predicate's erased clauses away from all but the calls of these generations, ascending.
    pub(super) fn purge(&mut self, pred: PredId, calls: &[u32]) {
        let entries = self.predicates[pred.0 as usize].entries_mut();
        entries.purge(&self.templates, calls, |id| {
            // A record goes on showing them.
            if self.journal.is_none() && self.clauses[id.0 as usize].span.is_none() {
                self.unused.push(id);
            }
        });
    }

    /// Frees the erased clauses that are newer than the generation `since`, but for those that are
    /// `running` and those that a call of one of these generations sees.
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
        // Whoever lists all clauses finds an erased fact that points at nothing.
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
