//! Coroutining: suspending goals on variables, and waking them.
//!
//! Unification knows nothing of them. After a true step, its trail shows which watched variables
//! it bound, and their goals go in front of the resolvent. So a woken goal is a step like any other.

use rustc_hash::FxHashSet;

use super::{Machine, Resolvent};
use crate::program::{Pc, is_control};
use crate::term::{Mark, Origin, Root, Tag, Term, Watch, atoms};

/// What must happen to a variable for a goal to wake.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Wakes {
    /// It is bound to a value. The residual goal is `freeze(Var, Goal)`.
    OnValue,
    /// It is bound to a value or to another watched variable. The residual goal is the goal itself.
    OnAlias,
}

/// The compound `'$suspension'(State, Goal)`, which all the variables of one goal share.
#[derive(Copy, Clone)]
struct Suspension {
    term: Term,
    wakes: Wakes,
    goal: Term,
}

impl Machine {
    /// Suspends a goal until the first of these dereferenced variables changes. It runs at most
    /// once.
    pub fn suspend(&mut self, vars: &[Term], wakes: Wakes, goal: Term) {
        let term = self.heap.compound(atoms::SUSPENSION, &[Term::small(wakes as i32), goal]);
        vars.iter().for_each(|&var| self.attach(var, term));
    }

    fn attach(&mut self, var: Term, suspension: Term) {
        let watch = self.heap.watch(var);
        let list = self.heap.cons(suspension, watch.suspensions(&self.heap));
        watch.set_suspensions(&mut self.heap, list);
    }

    /// The suspensions of a watch that have not been woken, oldest first.
    fn waiting(&self, watch: Watch) -> Vec<Suspension> {
        let read = |term: Term| {
            let [state, goal] = self.heap.unpack(term, atoms::SUSPENSION)?;
            let mut kinds = [Wakes::OnValue, Wakes::OnAlias].into_iter();
            let wakes = kinds.find(|&wakes| state == Term::small(wakes as i32))?;
            Some(Suspension { term, wakes, goal })
        };
        let terms = self.heap.list_items(watch.suspensions(&self.heap)).0;
        terms.into_iter().rev().filter_map(read).collect()
    }

    /// Whether a watch still holds a goal, a domain or an attribute.
    pub(super) fn is_in_use(&self, watch: Watch) -> bool {
        watch.attribute_chain(&self.heap) != Term::NIL
            || watch.domain(&self.heap).is_some()
            || !self.waiting(watch).is_empty()
    }

    /// `attvar/1`.
    pub(super) fn is_attributed(&self, term: Term) -> bool {
        self.heap.watch_of(term).is_some_and(|watch| self.is_in_use(watch))
    }

    /// Queues a goal to run right after the step of the current built-in.
    pub fn then_solve(&mut self, goal: Term) {
        let goals = self.heap.cons(goal, self.heap.root(Root::Queued));
        self.heap.set_root(Root::Queued, goals);
        self.heap.start_watching();
    }

    /// Whether a watched variable was bound since the mark.
    pub fn would_wake(&self, mark: Mark) -> bool {
        self.heap.is_watching() && self.bound_watches(mark).next().is_some()
    }

    fn bound_watches(&self, mark: Mark) -> impl Iterator<Item = (Term, Watch)> {
        self.heap.changes_since(mark).iter().filter_map(|&change| {
            let old = Some(change.old).filter(|old| old.tag() == Tag::Unbound)?;
            let var = Term::new(Tag::Ref, change.addr.into()).at(old.origin());
            Some((var, Watch::of(old)?))
                .filter(|_| self.heap.cell(change.addr).tag() != Tag::Unbound)
        })
    }

    /// The resolvent after a true step: the goals that it woke or queued, and then `next`.
    #[inline(never)]
    pub(super) fn with_woken(&mut self, start: Mark, mut next: Resolvent) -> Resolvent {
        let mut woken = Vec::new();
        for (var, watch) in self.bound_watches(start).collect::<Vec<_>>() {
            self.wake(var, watch, &mut woken);
        }
        let queued = self.heap.root(Root::Queued);
        if queued != Term::NIL {
            woken
                .extend(self.heap.list_items(queued).0.iter().rev().map(|&goal| (goal, Term::NIL)));
            self.heap.set_root(Root::Queued, Term::NIL);
        }
        for (goal, var) in woken.into_iter().rev() {
            let goal = self.heap.deref(goal);
            let goal = match self.heap.functor(goal) {
                Some(functor) if !is_control(functor) => goal,
                _ => self.heap.compound(atoms::CALL, &[goal]).at(goal.origin()),
            };
            next = self.push_frame(Pc::WOKEN, next, &[goal, var]);
        }
        next
    }

    /// Empties the watch of a variable that was bound. Each goal wakes, or moves to the variable
    /// that this one was bound to.
    fn wake(&mut self, var: Term, watch: Watch, woken: &mut Vec<(Term, Term)>) {
        let value = self.heap.deref(var);
        let is_alias = value.tag() == Tag::Ref;
        let meets_watched = is_alias && self.heap.cell(value.addr()).has(Term::WATCHED);
        let has_attributes = |watch: Watch| watch.attribute_chain(&self.heap) != Term::NIL;
        let has_hooks =
            has_attributes(watch) || self.heap.watch_of(value).is_some_and(has_attributes);
        let hooks = if has_hooks { self.unify_hooks(var, watch) } else { Vec::new() };
        if let Some(state) = watch.domain(&self.heap) {
            watch.set_domain(&mut self.heap, None);
            match is_alias && self.heap.domain(value).is_none() {
                true => self.heap.set_domain(value, Some(state)),
                false => woken.push((self.heap.compound(atoms::PROPAGATE, &[var, state]), var)),
            }
        }
        woken.extend(hooks.into_iter().map(|hook| (hook, var)));
        if watch.suspensions(&self.heap) == Term::NIL {
            return;
        }
        for Suspension { term, wakes, goal } in self.waiting(watch) {
            if !is_alias || meets_watched && wakes == Wakes::OnAlias {
                self.heap.set(term.addr() + 2, Term::NIL);
                woken.push((goal, var));
            } else {
                self.attach(value, term);
            }
        }
        watch.set_suspensions(&mut self.heap, Term::NIL);
    }

    /// The variable whose binding woke the selected goal. It is not dereferenced.
    pub fn woken_by(&self, at: Resolvent) -> Option<Term> {
        let at = self.settled(at);
        let var = (at.pc == Pc::WOKEN).then(|| self.frames[Self::slot_index(at, 1)]);
        var.filter(|var| var.tag() == Tag::Ref)
    }

    /// Where the goal of the running built-in was written.
    pub fn goal_origin(&self) -> Origin {
        self.written(self.running).origin()
    }

    /// The residual goals of a dereferenced variable, except those in `seen`.
    fn goals_on(&mut self, var: Term, seen: &mut FxHashSet<u32>) -> Vec<Term> {
        let Some(watch) = Watch::of(self.heap.cell(var.addr())) else { return Vec::new() };
        // With the library's origin they do not call a user's own `in/2` when they are posted
        // again.
        let constraints = super::clpfd::residual_goals(&mut self.heap, var, seen).into_iter();
        let mut goals: Vec<_> =
            constraints.map(|it| it.at(self.program.library_origin())).collect();
        goals.extend(self.attribute_goals(var));
        for Suspension { term, wakes, goal } in self.waiting(watch) {
            if seen.insert(term.addr()) {
                goals.push(match wakes {
                    Wakes::OnValue => self.heap.compound(atoms::FREEZE, &[var, goal]),
                    Wakes::OnAlias => goal,
                });
            }
        }
        goals
    }

    /// The residual goals of a term's variables and, transitively, of the variables in those goals.
    pub fn residual_goals(&mut self, term: Term) -> Vec<Term> {
        if !self.heap.is_watching() {
            return Vec::new();
        }
        let (mut goals, mut seen, mut visited) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let mut vars = std::collections::VecDeque::from(self.heap.variables(term));
        while let Some(var) = vars.pop_front() {
            if visited.insert(var.addr()) {
                for goal in self.goals_on(var, &mut seen) {
                    vars.extend(self.heap.variables(goal));
                    goals.push(goal);
                }
            }
        }
        goals
    }

    /// Pairs a term with its residual goals, so that they are copied together; `None` if it has
    /// none.
    pub(super) fn with_residue(&mut self, term: Term) -> Option<Term> {
        let goals = Some(self.residual_goals(term)).filter(|goals| !goals.is_empty())?;
        let goals = self.heap.list(&goals);
        Some(self.heap.compound(atoms::RESIDUE, &[term, goals]))
    }

    /// Unpacks a copy of what `with_residue` made, restores its attributes, and queues its
    /// other goals to be posted after this step.
    pub(super) fn restore_residue(&mut self, copy: Term) -> Term {
        let Some([term, goals]) = self.heap.unpack(copy, atoms::RESIDUE) else { return copy };
        for goal in self.heap.list_items(goals).0 {
            if !self.restore_attribute(goal) {
                self.then_solve(goal);
            }
        }
        term
    }
}
