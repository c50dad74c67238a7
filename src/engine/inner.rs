//! Inner searches: the goals of `\+`, `findall/3` and `forall/2`.

use super::choices::Left;
use super::frames::Barrier;
use super::live::Flow;
use super::machine::context;
use super::{By, Machine, Recorder, RemarkKind, Res, Resolvent};
use crate::program::Pc;
use crate::term::{Mark, Stored, Templates, Term, atoms};
use crate::types::Mode;
use crate::unify::Outcome;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Inner {
    Not,
    Findall,
    Forall,
    /// The `\+ Action` inside `forall/2`, which succeeds even if the action only goes wrong.
    Counterexample,
    /// The clauses of a tabled call, which fill its table.
    Table,
}

#[derive(Copy, Clone)]
pub(super) struct InnerSearch {
    pub kind: Inner,
    /// `Machine::awaiting_false` outside it. An inner search's leaves are not the outer one's.
    pub awaiting_false: bool,
    /// For `forall/2`: the action that failed had wrong leaves and no other.
    wrong: bool,
}

/// The results of one `findall/3` so far.
pub(super) struct Bag {
    pub template: Term,
    templates: Templates,
    results: Vec<Stored>,
    /// The bytes of the bags around it, which cannot grow until this one is gone.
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

    /// Leaves a choice, and gives the resolvent at `exit`, which has that choice's barrier at hand.
    pub(super) fn exit_under<R: Recorder>(
        &mut self,
        recorder: &R,
        (at, start): (Resolvent, Mark),
        left: Left,
        exit: Pc,
    ) -> Resolvent {
        let barrier = self.barrier().to_cell();
        self.push_choice(recorder, at, start, left);
        self.push_frame(exit, self.after(at), &[barrier])
    }

    /// Enters a goal that ends at `exit_under`.
    pub(super) fn enter_under<R: Recorder>(
        &mut self,
        recorder: &R,
        (at, start): (Resolvent, Mark),
        left: Left,
        goal: Term,
        exit: Pc,
    ) -> Res<Resolvent> {
        let end = self.exit_under(recorder, (at, start), left, exit);
        // Wrapped, a goal that cannot be called raises its error inside, where `catch/3` sees it.
        self.enter(goal, end).or_else(|_| {
            let call = self.heap.compound(atoms::CALL, &[goal]).at(self.written(at).origin());
            self.enter(call, end)
        })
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
        self.enter_under(recorder, step, Left::Inner(search), goal, Pc::INNER_EXIT)
    }

    /// `template` is what it takes of each solution, if it takes any.
    pub(super) fn open_inner(&mut self, kind: Inner, template: Term) -> InnerSearch {
        let negates = matches!(kind, Inner::Not | Inner::Counterexample);
        let watches = negates && self.settings.mode == Mode::Strict;
        let awaiting_false = std::mem::replace(&mut self.awaiting_false, watches);
        if matches!(kind, Inner::Findall | Inner::Table) {
            let outer_bytes = self.bags.last().map_or(0, Bag::bytes);
            let (templates, results) = Default::default();
            self.bags.push(Bag { template, templates, results, outer_bytes });
        }
        InnerSearch { kind, awaiting_false, wrong: false }
    }

    /// An exception leaves an inner search.
    pub(super) fn abandon_inner(&mut self, search: InnerSearch) {
        self.awaiting_false = search.awaiting_false;
        if matches!(search.kind, Inner::Findall | Inner::Table) {
            self.bags.pop();
        }
        if search.kind == Inner::Table {
            self.tables.abandon();
        }
    }

    /// An inner search has a solution.
    pub(super) fn inner_solved<R: Recorder>(&mut self, recorder: &mut R, barrier: Barrier) -> Flow {
        let choice = self.choices[barrier.choices as usize];
        let Left::Inner(search) = choice.left else { return Ok(()) };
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

    /// An inner search has no more solutions, and the state is back at its goal.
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
                let mut lefts = self.choices.iter_mut().rev().map(|choice| &mut choice.left);
                if let Some(Left::Inner(forall)) = lefts.find(|left| matches!(left, Left::Inner(_)))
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
