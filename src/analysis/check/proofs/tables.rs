//! Proofs about infinite trees, by a tabled fixpoint computation. The table of a call holds
//! patterns that cover the result of every derivation that is not wrong. If a clause's table stays
//! empty, it has no such derivation.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstract_steps::{self, Move};
use super::pattern::{Detail, Pattern};
use super::search_order::Groups;
use super::state::State;
use crate::analysis::witness::step_cost;
use crate::engine::{Alternative, Machine, Resolvent, World};
use crate::program::{ClauseId, PredId};
use crate::term::Term;

/// The widening schedule: each level of detail, with the number of calls per predicate, or answers
/// per call, at which the next level takes over. After the last comes `Pattern::anything`.
pub const DETAILS: [(Detail, usize); 4] =
    [(Detail::Whole, 16), (Detail::Atoms, 48), (Detail::Types, 64), (Detail::Outline, 96)];

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Proof {
    /// Some derivation is not wrong.
    Witness,
    /// No derivation ends at all.
    Endless,
    /// Every derivation that ends is wrong.
    OnlyWrong,
    /// The patterns are too coarse to tell.
    Open,
    /// The budget ran out.
    Unfinished,
}

struct Table {
    pred: PredId,
    /// In the root table of a proof, the clause that derivations must start with.
    only: Option<ClauseId>,
    call: Rc<Pattern>,
    /// Each with whether it is exact: a real derivation ends in exactly this pattern.
    answers: Vec<(Rc<Pattern>, bool)>,
    /// Some derivation is wrong, or may be.
    may_be_wrong: bool,
    /// The tables that depend on this one.
    users: BTreeSet<usize>,
    depth: u32,
}

/// The tables that are complete, which later proofs use again.
pub struct Tables {
    details: &'static [(Detail, usize)],
    tables: Vec<Table>,
    places: FxHashMap<(PredId, Rc<Pattern>), usize>,
}

impl Tables {
    pub fn new(details: &'static [(Detail, usize)]) -> Tables {
        Tables { details, tables: Vec::new(), places: FxHashMap::default() }
    }
}

/// One proof under way.
pub struct Prover<'a> {
    machine: &'a mut Machine,
    groups: &'a mut Groups,
    known: &'a mut Tables,
    /// The first table that is this proof's own.
    root: usize,
    /// The worklist of tables that may lack answers. The newest is filled first.
    stale: BTreeSet<usize>,
    calls: FxHashMap<PredId, usize>,
    /// A call nested deeper than this is assumed to bind its variables to anything.
    max_depth: u32,
    budget: u64,
}

impl<'a> Prover<'a> {
    pub fn new(machine: &'a mut Machine, groups: &'a mut Groups, known: &'a mut Tables) -> Self {
        let (root, (stale, calls)) = (known.tables.len(), Default::default());
        Prover { machine, groups, known, root, stale, calls, max_depth: 0, budget: 0 }
    }

    /// Analyses the derivations of `goal` that start with `clause`.
    pub fn prove(mut self, goal: Term, clause: ClauseId, max_depth: u32, budget: u64) -> Proof {
        (self.max_depth, self.budget) = (max_depth, budget);
        let Some(call) = Pattern::of_concrete(self.machine, goal, Detail::Whole) else {
            return Proof::Open;
        };
        self.add_table(self.machine.program.clause(clause).pred, Some(clause), call.into(), 0);
        while let Some(at) = self.stale.pop_last().filter(|_| self.budget > 0) {
            let before = self.machine.snapshot();
            self.fill(at);
            self.machine.rollback_to(before);
        }
        let Table { answers, may_be_wrong, .. } = &self.known.tables[self.root];
        let proof = match (answers.is_empty(), may_be_wrong) {
            _ if answers.iter().any(|&(_, exact)| exact) => Proof::Witness,
            _ if self.budget == 0 => Proof::Unfinished,
            (true, true) => Proof::OnlyWrong,
            (true, false) => Proof::Endless,
            (false, _) => Proof::Open,
        };
        if self.budget == 0 || max_depth != u32::MAX {
            for table in self.known.tables.drain(self.root..).skip(1) {
                self.known.places.remove(&(table.pred, table.call));
            }
        }
        proof
    }

    fn add_table(&mut self, pred: PredId, only: Option<ClauseId>, call: Rc<Pattern>, depth: u32) {
        let (at, (answers, users)) = (self.known.tables.len(), Default::default());
        if only.is_none() {
            self.known.places.insert((pred, call.clone()), at);
        }
        self.known.tables.push(Table {
            pred,
            only,
            call,
            answers,
            may_be_wrong: false,
            users,
            depth,
        });
        self.stale.insert(at);
    }

    fn charge(&mut self, steps: u64) {
        self.budget = self.budget.saturating_sub(steps);
    }

    /// Follows each derivation of a table's call through one clause, with the answers known so far.
    fn fill(&mut self, table: usize) {
        let call = self.known.tables[table].call.clone();
        let mut state = State::new(call.is_exact());
        let goal = call.build(&mut self.machine.heap, &mut state.var_infos);
        let start = self.machine.query(goal);
        let first = self.first_moves(table, &mut state, goal);
        let mut branch = vec![(start, self.machine.snapshot(), state, first.into_iter())];
        let mut seen = FxHashSet::default();
        while let Some((at, snapshot, state, left)) = branch.last_mut() {
            let Some(next_move) = left.next().filter(|_| self.budget > 0) else {
                branch.pop();
                continue;
            };
            self.machine.rollback_to(*snapshot);
            let (mut state, top) = (state.clone(), self.machine.heap.top());
            let next = abstract_steps::make(self.machine, &mut state, *at, &next_move);
            let next = next.map(|next| self.machine.settled(next));
            if next.is_none() || !state.exact {
                self.mark_may_be_wrong(table);
            }
            match next {
                Some(at) if self.machine.is_empty(at) => self.add_answer(table, &state, goal),
                Some(at) => {
                    let moves = self.moves(table, &state, at);
                    if moves.len() < 2 || self.is_new(&mut seen, &state, goal, at) {
                        branch.push((at, self.machine.snapshot(), state, moves.into_iter()));
                    }
                }
                None => {}
            }
            self.charge(step_cost(self.machine.heap.top().saturating_sub(top) as usize));
        }
    }

    /// Whether no earlier branch has reached the same goals with the same partial answer.
    fn is_new(
        &mut self,
        seen: &mut FxHashSet<(Pattern, bool)>,
        state: &State,
        goal: Term,
        at: Resolvent,
    ) -> bool {
        let left: Vec<_> = self.machine.goals(at).take(Pattern::MAX_SYMBOLS).collect();
        let terms = left.into_iter().map(|at| self.machine.selected(at));
        let terms: Vec<_> = terms.chain([goal]).collect();
        let all = self.machine.heap.list(&terms);
        let pattern = state.pattern(self.machine, all, Detail::Whole);
        pattern.is_none_or(|pattern| seen.insert((pattern, state.exact)))
    }

    /// The moves with the clauses of a table's predicate. A group of facts is treated as one
    /// clause.
    fn first_moves(&mut self, table: usize, state: &mut State, goal: Term) -> Vec<Move> {
        let Table { pred, only, .. } = self.known.tables[table];
        if let Some(clause) = only {
            return vec![Move::Step(Alternative::Clause(clause))];
        }
        let groups = self.groups.of(self.machine, pred);
        let signature = self.machine.program.predicate(pred).signature.clone();
        let signature = signature.as_deref();
        self.charge((groups.facts.len() + groups.others.len()) as u64);
        let mut found = Vec::new();
        for pattern in groups.facts.iter().filter(|_| self.budget > 0) {
            let head = pattern.build(&mut self.machine.heap, &mut state.var_infos);
            let step = Move::Become(pattern.clone(), false);
            found.push(abstract_steps::of_unification(
                self.machine,
                state,
                [goal, head],
                signature,
                step,
            ));
        }
        for &clause in groups.others.iter().filter(|_| self.budget > 0) {
            found.push(if state.exact {
                vec![Move::Step(Alternative::Clause(clause))]
            } else {
                let head = self.machine.program.new_head(&mut self.machine.heap, clause);
                let step = Move::Resolve(clause);
                abstract_steps::of_unification(self.machine, state, [goal, head], signature, step)
            });
        }
        if found.iter().any(Vec::is_empty) {
            self.mark_may_be_wrong(table);
        }
        found.concat()
    }

    fn moves(&mut self, user: usize, state: &State, at: Resolvent) -> Vec<Move> {
        let Some(pred) = self.machine.resolved_by(at, World::Open) else {
            return abstract_steps::of_builtin(self.machine, state, at);
        };
        let depth = self.known.tables[user].depth + 1;
        if depth > self.max_depth {
            return vec![Move::Forget];
        }
        let goal = self.machine.selected(at);
        let table = self.table_for(pred, state, goal, depth);
        if table >= self.root {
            self.known.tables[table].users.insert(user);
        }
        if self.known.tables[table].may_be_wrong {
            self.mark_may_be_wrong(user);
        }
        let answers = self.known.tables[table].answers.iter();
        answers.map(|(answer, exact)| Move::Become(answer.clone(), *exact)).collect()
    }

    /// The most detailed pattern of a term that is already `known`, or whose level allows one more
    /// than `count` patterns.
    fn pattern(
        &self,
        state: &State,
        term: Term,
        count: usize,
        known: impl Fn(&Rc<Pattern>) -> bool,
    ) -> Option<(Rc<Pattern>, Detail)> {
        self.known.details.iter().find_map(|&(detail, room)| {
            let pattern = Rc::new(state.pattern(self.machine, term, detail)?);
            (count < room || known(&pattern)).then_some((pattern, detail))
        })
    }

    fn anything(&self, pred: PredId) -> Rc<Pattern> {
        Pattern::anything(self.machine.program.predicate(pred).functor).into()
    }

    fn table_for(&mut self, pred: PredId, state: &State, goal: Term, depth: u32) -> usize {
        // The clause's own goals always get the most detailed pattern.
        let count = self.calls.get(&pred).copied().filter(|_| depth > 1).unwrap_or(0);
        let place = |call: &Rc<Pattern>| self.known.places.get(&(pred, call.clone())).copied();
        let call = self.pattern(state, goal, count, |call| place(call).is_some());
        let call = call.map_or_else(|| self.anything(pred), |(call, _)| call);
        let place = place(&call);
        self.charge(step_cost(call.size()));
        place.unwrap_or_else(|| {
            *self.calls.entry(pred).or_default() += 1;
            self.add_table(pred, None, call, depth);
            self.known.tables.len() - 1
        })
    }

    fn add_answer(&mut self, table: usize, state: &State, goal: Term) {
        let Table { pred, ref answers, .. } = self.known.tables[table];
        let place = |answer: &Rc<Pattern>| answers.iter().position(|(known, _)| known == answer);
        let (answer, exact) = match self.pattern(state, goal, answers.len(), |a| place(a).is_some())
        {
            Some((answer, detail)) => (answer, state.exact && detail == Detail::Whole),
            None => (self.anything(pred), false),
        };
        let place = place(&answer);
        let Table { answers, users, .. } = &mut self.known.tables[table];
        match place {
            Some(at) if answers[at].1 || !exact => return,
            Some(at) => answers[at].1 = true,
            None => answers.push((answer, exact)),
        }
        self.stale.extend(users.iter());
    }

    fn mark_may_be_wrong(&mut self, table: usize) {
        let Table { may_be_wrong, users, .. } = &mut self.known.tables[table];
        if !std::mem::replace(may_be_wrong, true) {
            self.stale.extend(users.iter());
        }
    }
}
