//! The user's dynamic predicates at any step, from the clauses that each step added and erased.

use rustc_hash::FxHashMap;

use super::{NodeId, Run, Tree};
use crate::program::{ClauseId, PredId, Program, Space};
use crate::term::{Term, atoms, variable_name};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct DatabaseChange {
    pub step: NodeId,
    pub pred: PredId,
    pub clause: ClauseId,
    /// False if the clause was erased.
    pub added: bool,
}

/// What the steps did to one predicate.
#[derive(Default)]
pub(super) struct History {
    /// Both lists are in time order.
    added: Vec<(NodeId, ClauseId)>,
    erased: Vec<(NodeId, ClauseId)>,
}

fn after(changes: &[(NodeId, ClauseId)], now: NodeId) -> &[(NodeId, ClauseId)] {
    &changes[changes.partition_point(|&(step, _)| step <= now)..]
}

#[derive(Default)]
pub(super) struct Database {
    changes: Vec<DatabaseChange>,
    histories: FxHashMap<PredId, History>,
}

impl Database {
    pub fn bytes(&self) -> usize {
        self.changes.len() * (size_of::<DatabaseChange>() + size_of::<(NodeId, ClauseId)>())
    }
}

impl Tree {
    /// Moves the clause changes of the newest step from the program's journal into the history.
    #[inline]
    pub(super) fn note_database(&mut self, program: &mut Program) {
        let Some(mut journal) = program.journal.take_if(|journal| !journal.is_empty()) else {
            return;
        };
        let step = self.last();
        for (clause, added) in journal.drain(..) {
            let pred = program.clause(clause).pred;
            if program.predicate(pred).space == Space::User {
                self.database.changes.push(DatabaseChange { step, pred, clause, added });
                let history = self.database.histories.entry(pred).or_default();
                if added { &mut history.added } else { &mut history.erased }.push((step, clause));
            }
        }
        program.journal = Some(journal);
    }
}

impl Run {
    /// Every change so far, in the order of time.
    pub fn database_history(&self) -> &[DatabaseChange] {
        &self.tree.database.changes
    }

    pub fn database_changes(&self, step: NodeId) -> &[DatabaseChange] {
        let all = self.database_history();
        let from = &all[all.partition_point(|change| change.step < step)..];
        &from[..from.partition_point(|change| change.step == step)]
    }

    /// The step that added a clause, unless it was there from the start.
    pub fn asserted_by(&self, clause: ClauseId) -> Option<NodeId> {
        let pred = self.machine.program.clause(clause).pred;
        let added = &self.tree.database.histories.get(&pred)?.added;
        added.binary_search_by_key(&clause, |change| change.1).ok().map(|at| added[at].0)
    }

    /// The clauses that a predicate gained after a step, and those that it lost.
    fn changes_after(&self, pred: PredId, now: NodeId) -> [&[(NodeId, ClauseId)]; 2] {
        let history = self.tree.database.histories.get(&pred);
        history.map_or([&[], &[]], |it| [after(&it.added, now), after(&it.erased, now)])
    }

    /// The user's dynamic predicates, with how many clauses each had after a step.
    pub fn database(&self, now: NodeId) -> Vec<(PredId, usize)> {
        let predicates = self.machine.program.predicates();
        let dynamic = predicates.filter(|(_, it)| it.dynamic && it.space == Space::User);
        dynamic
            .map(|(pred, predicate)| {
                let [added, erased] = self.changes_after(pred, now);
                (pred, (predicate.clause_count() + erased.len()).saturating_sub(added.len()))
            })
            .collect()
    }

    /// The first `most` clauses that a predicate had after step `now`, in order.
    pub fn clauses_at(&self, pred: PredId, now: NodeId, most: usize) -> Vec<ClauseId> {
        let (program, [added, erased]) = (&self.machine.program, self.changes_after(pred, now));
        let was_there = |&clause: &ClauseId| added.first().is_none_or(|first| clause < first.1);
        let mut clauses: Vec<_> = erased.iter().map(|change| change.1).filter(was_there).collect();
        clauses.extend(program.predicate(pred).clauses().filter(was_there).take(most));
        let order = |&clause: &ClauseId| program.clause(clause).order;
        if clauses.len() > most {
            clauses.select_nth_unstable_by_key(most, order);
            clauses.truncate(most);
        }
        clauses.sort_unstable_by_key(order);
        clauses
    }

    /// A clause as one line of text, without its final dot.
    pub fn clause_text(&mut self, clause: ClauseId, width: usize) -> String {
        let machine = &mut self.machine;
        let before = machine.snapshot();
        let (head, body) = machine.program.instance(&mut machine.heap, clause);
        let whole = match body.same(Term::atom(atoms::TRUE)) {
            true => head,
            false => machine.heap.compound(atoms::NECK, &[head, body]),
        };
        let variables = machine.heap.variables(whole);
        let name = |var: Term| variables.iter().position(|it| it.same(var)).map(variable_name);
        let text = machine.writer().for_people(true).names(&name).elide(width).write(whole);
        machine.rollback_to(before);
        text
    }
}
