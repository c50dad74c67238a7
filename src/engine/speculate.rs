//! Steps that Prolog never takes: those of doomed branches, and those of `check`.
//!
//! They have no side effect and leave no choice point, so a search may take them in any order
//! between a `snapshot` and a `rollback_to`. Cut does nothing, and both arms of a conditional are
//! explored.

use super::builtins::{Builtin, Run, builtins};
use super::inner::Inner;
use super::{By, Machine, Res, Resolvent, Step};
use crate::program::{ClauseId, Definition, Op, Pc, PredId};
use crate::term::{Term, atoms};
use crate::types::Mode;
use crate::unify::{Outcome, Reason};

/// What may be assumed of predicates that can get other clauses.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum World {
    /// They have the clauses that they have now, as in a doomed branch.
    Closed,
    /// They might have any clauses, so a call to one is assumed to succeed, as in `check`.
    Open,
}

/// One child of a resolvent.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Alternative {
    Clause(ClauseId),
    /// The only child, or the first of two.
    First,
    /// The other arm of `;`, or the recovery of `catch/3`.
    Second,
    Passed,
}

/// What a built-in does in a speculative step, whatever its arguments are.
#[derive(Copy, Clone, Debug)]
pub enum Role {
    Equation,
    /// It calls a goal.
    Calls,
    /// A copy of this goal runs next, so nothing is bound. If every branch of the copy is wrong, so
    /// is the built-in.
    Searches(Term),
    /// It is postponed.
    Waits,
    /// It runs, unless its arguments are not instantiated enough or it has several solutions.
    Runs,
}

impl Machine {
    /// The children of a resolvent, in order. An empty one has none.
    pub fn alternatives(&mut self, at: Resolvent, world: World) -> Vec<Alternative> {
        use Alternative::{Clause, First, Passed, Second};
        let at = self.settled(at);
        if let Some(pred) = self.resolved_by(at, world) {
            return self.program.predicate(pred).clauses().map(Clause).collect();
        }
        let Some(pred) = self.called(at) else {
            return match self.program.goal(at.pc).op {
                Op::Or { other } | Op::If { other, .. } if other != Pc::EXIT => vec![First, Second],
                Op::Answer | Op::InnerExit => Vec::new(),
                _ => vec![First],
            };
        };
        let predicate = self.program.predicate(pred);
        match predicate.definition {
            _ if world == World::Open && (predicate.dynamic || predicate.multifile) => vec![Passed],
            Definition::Clauses => vec![First],
            Definition::Builtin(id) if matches!(builtins()[id as usize].run, Run::Catch) => {
                vec![First, Second]
            }
            Definition::Builtin(_) => vec![First],
            _ => vec![Passed],
        }
    }

    /// The predicate whose clauses give a resolvent its children, if clauses do.
    pub fn resolved_by(&mut self, at: Resolvent, world: World) -> Option<PredId> {
        let pred = self.called(self.settled(at))?;
        let predicate = self.program.predicate(pred);
        let open = world == World::Open && (predicate.dynamic || predicate.multifile);
        (!open && predicate.clause_count() > 0).then_some(pred)
    }

    /// Takes one step. Unless it is true, it leaves the machine as it was.
    pub fn speculate(&mut self, at: Resolvent, alternative: Alternative) -> Step {
        let (at, before) = (self.settled(at), self.snapshot());
        let (goal, then) = (*self.program.goal(at.pc), self.after(at));
        let passed = |by, next| Step { by, outcome: Outcome::True, next };
        let mut step = match (alternative, goal.op) {
            (Alternative::Passed, _) => return passed(By::Passed, then),
            (Alternative::Second, Op::Or { other } | Op::If { other, .. }) => {
                return passed(By::SecondArm, self.jump(at, other));
            }
            (_, Op::Or { .. } | Op::If { .. }) => {
                return passed(By::FirstArm, self.jump(at, goal.next));
            }
            (_, Op::Cut { .. }) => return passed(By::Cut, then),
            (Alternative::Clause(clause), _) => self.speculate_clause(at, clause),
            _ => match self.builtin_at(at) {
                Some(builtin) => self.speculate_builtin(at, builtin, alternative),
                None => Step { by: By::NoClauses, outcome: Outcome::False, next: then },
            },
        };
        if step.outcome == Outcome::True && self.broken_postponed().is_some() {
            step = Step { outcome: Outcome::Wrong, next: then, ..step };
        }
        if step.outcome != Outcome::True {
            self.rollback_to(before);
        }
        step
    }

    fn speculate_clause(&mut self, at: Resolvent, clause: ClauseId) -> Step {
        let (by, then) = (By::Clause(clause), self.after(at));
        let outcome = match self.against_postponed(at, Some(clause)) {
            Some(_) => Outcome::Wrong,
            None => {
                self.load_args(at);
                self.unify_head(clause, true).outcome
            }
        };
        let next = match outcome {
            Outcome::True => {
                let next = self.enter_body(clause, then, self.barrier());
                self.pass_context(at, clause, next);
                next
            }
            _ => then,
        };
        Step { by, outcome, next }
    }

    fn speculate_builtin(
        &mut self,
        at: Resolvent,
        builtin: &'static Builtin,
        which: Alternative,
    ) -> Step {
        let (before, then) = (self.snapshot(), self.after(at));
        let wrong = Step { by: By::Builtin, outcome: Outcome::Wrong, next: then };
        if self.against_postponed(at, None).is_some() {
            return wrong;
        }
        self.load_args(at);
        match self.attempt(at, builtin, which) {
            Ok(Some(step)) => return step,
            Err(raised) if self.is_type_error(at, &raised) => return wrong,
            _ => self.rollback_to(before),
        }
        self.load_args(at);
        if self.against_signature(builtin.signature()).is_some() {
            return wrong;
        }
        self.postpone(at, builtin);
        Step { by: By::Postponed, outcome: Outcome::True, next: then }
    }

    /// The step with a built-in; `None` if it cannot be taken here.
    fn attempt(
        &mut self,
        at: Resolvent,
        builtin: &'static Builtin,
        which: Alternative,
    ) -> Res<Option<Step>> {
        let then = self.after(at);
        let mut scope = match builtin.run {
            Run::Inner(kind) => self.inner_scope(at, kind),
            _ => self.context_at(at).into(),
        };
        let (by, goal) = match (self.loaded_role(builtin), builtin.run) {
            (Role::Calls, Run::Qualified) if !self.is_loaded_module(self.args[0]) => {
                return Ok(None);
            }
            (Role::Calls, Run::Call | Run::Qualified | Run::InContext) => {
                let goal;
                (scope, goal) = self.goal_to_call(at, builtin.run)?;
                (By::Call, goal)
            }
            (Role::Calls, _) if which == Alternative::Second => (By::Recovery, self.args[2]),
            (Role::Calls, _) => (By::Call, self.args[0]),
            (Role::Searches(goal), _) if self.against_signature(builtin.signature()).is_none() => {
                // The signature holds only once the search is over, so the copy is made first.
                let copy = self.copy_with_postponed(goal)?;
                self.postpone(at, builtin);
                (By::Call, copy)
            }
            (Role::Searches(_) | Role::Waits, _) => return Ok(None),
            (Role::Equation | Role::Runs, _) => {
                let (outcome, more) = self.run_speculatively(at, builtin)?;
                return Ok(more.is_none().then_some(Step { by: By::Builtin, outcome, next: then }));
            }
        };
        Ok(Some(Step { by, outcome: Outcome::True, next: self.enter_in(scope, goal, then)? }))
    }

    /// The role of the selected goal, which calls this built-in.
    pub fn role(&mut self, at: Resolvent, builtin: &Builtin) -> Role {
        self.load_args(at);
        match (self.loaded_role(builtin), builtin.run) {
            // The caller enters this goal itself, and knows nothing of modules.
            (Role::Searches(goal), Run::Inner(kind)) => {
                Role::Searches(self.qualified_in(self.inner_scope(at, kind).module, goal))
            }
            (role, _) => role,
        }
    }

    fn loaded_role(&mut self, builtin: &Builtin) -> Role {
        match builtin.run {
            Run::Unify => Role::Equation,
            Run::Call | Run::Qualified | Run::InContext | Run::Catch => Role::Calls,
            Run::Inner(_) if self.settings.mode != Mode::Strict => Role::Waits,
            Run::Inner(Inner::Forall) => {
                Role::Searches(self.heap.compound(atoms::COMMA, &[self.args[0], self.args[1]]))
            }
            Run::Inner(kind) => Role::Searches(self.inner_goal(kind)),
            _ if builtin.has_effect => Role::Waits,
            _ => Role::Runs,
        }
    }

    fn run_speculatively(
        &mut self,
        at: Resolvent,
        builtin: &'static Builtin,
    ) -> Res<(Outcome, Option<u64>)> {
        // An expression may draw random numbers, which must not change the live search's sequence.
        let random = self.random.clone();
        self.speculating = true;
        let result = self.run_builtin(at, builtin, 0, true);
        (self.speculating, self.random) = (false, random);
        result
    }

    fn is_loaded_module(&self, module: Term) -> bool {
        let name = self.heap.deref(module).as_atom();
        name.is_some_and(|name| self.program.has_module(name))
    }

    /// The pair of subterms, if any, that shows why a step from `at` had this outcome. `clause` is
    /// `None` for a built-in. The caller must roll back.
    pub fn explain(
        &mut self,
        at: Resolvent,
        clause: Option<ClauseId>,
        outcome: Outcome,
    ) -> Option<Reason> {
        let at = self.settled(at);
        // A false step needs no types, which spares a walk over the whole goal.
        let mode = self.settings.mode;
        if outcome != Outcome::Wrong {
            self.settings.mode = Mode::Off;
        }
        let plain = match clause {
            Some(clause) => self.explain_clause(at, clause),
            None => self.explain_builtin(at),
        };
        self.settings.mode = mode;
        if outcome != Outcome::Wrong || matches!(plain, Some(Reason::Wrong(_))) {
            return plain;
        }
        if let Some(clash) = self.against_postponed(at, clause) {
            return Some(Reason::Wrong(clash));
        }
        // A clash with a postponed goal may only show once the step has bound its variables.
        self.load_args(at);
        match (clause, self.builtin_at(at)) {
            (Some(clause), _) => _ = self.unify_head(clause, true),
            (None, Some(builtin)) if !builtin.has_effect => _ = self.run_speculatively(at, builtin),
            _ => {}
        }
        self.broken_postponed().map(Reason::Wrong)
    }
}
