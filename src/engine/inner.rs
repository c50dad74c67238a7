//! Inner searches: the goals of `\+`, `findall/3` and `forall/2`.

use super::choices::ChoiceKind;
use super::frames::Barrier;
use super::live::Flow;
use super::machine::context;
use super::{By, Machine, Recorder, RemarkKind, Res, Resolvent};
use crate::program::{Pc, Scope};
use crate::term::{Mark, Stored, Templates, Term, atoms};
use crate::types::Mode;
use crate::unify::Outcome;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Inner {
    Not,
    Findall,
    Forall,
    /// The `\+ Action` inside `forall/2`. Unlike `Not`, it also succeeds if every branch of the
    /// action is wrong.
    Counterexample,
    /// The clauses of a tabled call, which fill its table.
    Table,
}

#[derive(Copy, Clone)]
pub(super) struct InnerSearch {
    pub kind: Inner,
    /// The saved `Machine::awaiting_false` of the enclosing search, which this search's leaves must
    /// not affect.
    pub awaiting_false: bool,
    /// For `forall/2`: every leaf of the action that failed was wrong.
    wrong: bool,
}

/// The results of one `findall/3` so far.
pub(super) struct Bag {
    pub template: Term,
    templates: Templates,
    results: Vec<Stored>,
    /// The size of the enclosing bags, which cannot grow until this one is gone.
    outer_bytes: usize,
}

impl Bag {
    pub fn bytes(&self) -> usize {
        self.outer_bytes + size_of::<Bag>() + self.templates.bytes() + size_of_val(&*self.results)
    }
}

impl Machine {
    /// The goal that an inner search solves, from `self.args`.
    pub(super) fn inner_goal(&mut self, kind: Inner) -> Term {
        match kind {
            Inner::Not | Inner::Counterexample | Inner::Table => self.args[0],
            Inner::Findall => self.args[1],
            Inner::Forall => {
                let (condition, action) = (self.args[0], self.heap.deref(self.args[1]));
                let fails =
                    self.heap.compound(atoms::COUNTEREXAMPLE, &[action]).at(action.origin());
                self.heap.compound(atoms::COMMA, &[condition, fails])
            }
        }
    }

    /// Pushes a choice point, and returns a resolvent at `exit` whose frame holds the barrier below
    /// it.
    pub(super) fn exit_under<R: Recorder>(
        &mut self,
        recorder: &R,
        (at, start): (Resolvent, Mark),
        kind: ChoiceKind,
        exit: Pc,
    ) -> Resolvent {
        let barrier = self.barrier().to_cell();
        self.push_choice(recorder, at, start, kind);
        self.push_frame(exit, self.after(at), &[barrier])
    }

    /// Enters a goal whose continuation is the resolvent from `exit_under`.
    pub(super) fn enter_under<R: Recorder>(
        &mut self,
        recorder: &R,
        (at, start): (Resolvent, Mark),
        kind: ChoiceKind,
        (scope, goal): (Scope, Term),
        exit: Pc,
    ) -> Res<Resolvent> {
        let end = self.exit_under(recorder, (at, start), kind, exit);
        // Wrap an uncallable goal in `call/1`, so that its error is raised inside, where `catch/3`
        // sees it.
        self.enter_in(scope, goal, end).or_else(|_| {
            let call = self.heap.compound(atoms::CALL, &[goal]).at(self.written(at).origin());
            self.enter_in(scope, call, end)
        })
    }

    /// Where the goal of an inner search runs. SWI-Prolog compiles `\+` as part of its clause.
    pub(super) fn inner_scope(&self, at: Resolvent, kind: Inner) -> Scope {
        let context = self.context_at(at);
        Scope { module: if kind == Inner::Not { self.own_module(at) } else { context }, context }
    }

    pub(super) fn start_inner<R: Recorder>(
        &mut self,
        recorder: &R,
        mut step: (Resolvent, Mark),
        kind: Inner,
    ) -> Res<Resolvent> {
        let (search, goal) = (self.open_inner(kind, self.args[0]), self.inner_goal(kind));
        if self.awaiting_false && !R::RECORDS {
            let context = context(&self.program, &self.settings, true);
            self.unifier.type_ahead(&mut self.heap, context, goal);
            step.1 = self.heap.mark();
        }
        let scope = self.inner_scope(step.0, kind);
        self.enter_under(recorder, step, ChoiceKind::Inner(search), (scope, goal), Pc::INNER_EXIT)
    }

    /// Begins an inner search. `template` is the term to collect for each solution, if it collects
    /// any.
    pub(super) fn open_inner(&mut self, kind: Inner, template: Term) -> InnerSearch {
        let negates = matches!(kind, Inner::Not | Inner::Counterexample);
        let tracks_false = negates && self.settings.mode == Mode::Strict;
        let awaiting_false = std::mem::replace(&mut self.awaiting_false, tracks_false);
        if matches!(kind, Inner::Findall | Inner::Table) {
            let outer_bytes = self.bags.last().map_or(0, Bag::bytes);
            let (templates, results) = Default::default();
            self.bags.push(Bag { template, templates, results, outer_bytes });
        }
        InnerSearch { kind, awaiting_false, wrong: false }
    }

    /// Discards an inner search that an exception unwinds past.
    pub(super) fn abandon_inner(&mut self, search: InnerSearch) {
        self.awaiting_false = search.awaiting_false;
        if matches!(search.kind, Inner::Findall | Inner::Table) {
            self.bags.pop();
        }
        if search.kind == Inner::Table {
            self.tables.abandon();
        }
    }

    /// Handles a solution of an inner search.
    pub(super) fn inner_solved<R: Recorder>(&mut self, recorder: &mut R, barrier: Barrier) -> Flow {
        let choice = self.choices[barrier.choices as usize];
        let ChoiceKind::Inner(search) = choice.kind else { return Ok(()) };
        if let (Inner::Findall | Inner::Table, Some(bag)) = (search.kind, self.bags.last()) {
            let kept = match search.kind {
                Inner::Table => self.add_answer(bag.template, recorder.position()),
                _ => self.collect(bag.template),
            };
            return kept
                .or_else(|raised| self.raise(recorder, choice.at, self.heap.mark(), raised));
        }
        if self.steps >= self.settings.max_steps {
            return Ok(());
        }
        self.cut(recorder, barrier);
        self.restore(recorder, &choice);
        self.awaiting_false = search.awaiting_false;
        let outcome = if search.wrong { Outcome::Wrong } else { Outcome::False };
        self.conclude(recorder, self.heap.mark(), By::Builtin, outcome, self.after(choice.at));
        Ok(())
    }

    fn collect(&mut self, template: Term) -> Res<()> {
        let result = self.with_residue(template).unwrap_or(template);
        if let Some(bag) = self.bags.last_mut() {
            bag.results.push(bag.templates.store(&self.heap, result)?);
        }
        self.reserve(0)
    }

    /// Finishes an inner search that has no more solutions. The state is already restored to its
    /// goal.
    pub(super) fn inner_exhausted<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        search: InnerSearch,
    ) -> Flow {
        let start = self.heap.mark();
        let only_wrong = std::mem::replace(&mut self.awaiting_false, search.awaiting_false);
        let mut outcome = Outcome::True;
        match search.kind {
            Inner::Not if only_wrong => {
                self.remark(RemarkKind::Negation, at, None);
                outcome = Outcome::Wrong;
            }
            Inner::Counterexample => {
                let mut kinds = self.choices.iter_mut().rev().map(|choice| &mut choice.kind);
                if let Some(ChoiceKind::Inner(forall)) =
                    kinds.find(|kind| matches!(kind, ChoiceKind::Inner(_)))
                {
                    forall.wrong = only_wrong;
                }
            }
            Inner::Findall => {
                self.load_args(at);
                let (bag, mark) = (self.bags.pop(), self.heap.mark());
                let results = bag.iter().flat_map(|bag| bag.results.iter().map(move |r| (bag, r)));
                let items: Vec<_> =
                    results.map(|(bag, &r)| bag.templates.load(&mut self.heap, r)).collect();
                let items: Vec<_> = items.into_iter().map(|it| self.restore_residue(it)).collect();
                let list = self.heap.list(&items);
                self.unmatched = None;
                let unified = self.unify(self.args[2], list);
                outcome =
                    self.builtin_outcome(at, mark, unified, R::RECORDS || self.awaiting_false);
            }
            Inner::Table => {
                self.bags.pop();
                return self.table_filled(recorder, at);
            }
            Inner::Not | Inner::Forall => {}
        }
        self.conclude(recorder, start, By::Builtin, outcome, self.after(at));
        Ok(())
    }
}
