//! The step that calls a built-in, and the classification of its failure as false or wrong.

use smallvec::SmallVec;

use super::builtins::{Builtin, Run, Solution, builtins};
use super::choices::ChoiceKind;
use super::live::Flow;
use super::machine::context;
use super::{By, Machine, Raised, Recorder, Res, Resolvent};
use crate::program::{Definition, Pc, Scope};
use crate::term::{Mark, Origin, Tag, Term, View, atoms};
use crate::types::{Mode, ShownType, Signature, Type, TypeName, Typing};
use crate::unify::{Outcome, Reason, Unified};

impl Machine {
    /// The built-in that the selected goal calls, if it calls one.
    pub fn builtin_at(&mut self, at: Resolvent) -> Option<&'static Builtin> {
        let pred = self.called(self.settled(at))?;
        match self.program.predicate(pred).definition {
            Definition::Builtin(builtin) => Some(builtins()[builtin as usize]),
            _ => None,
        }
    }

    /// Takes a step with a built-in, with the goal's arguments loaded.
    pub(super) fn call_builtin<R: Recorder>(
        &mut self,
        recorder: &mut R,
        at: Resolvent,
        start: Mark,
        id: u32,
        state: u64,
    ) -> Flow {
        let builtin = builtins()[id as usize];
        let then = self.after(at);
        let entered = match builtin.run {
            Run::Call | Run::Qualified | Run::InContext => self
                .goal_to_call(at, builtin.run)
                .and_then(|(scope, goal)| self.enter_in(scope, goal, then)),
            Run::Catch => self.enter_under(
                recorder,
                (at, start),
                ChoiceKind::Catch,
                (self.context_at(at).into(), self.args[0]),
                Pc::CATCH_EXIT,
            ),
            Run::Inner(kind) => self.start_inner(recorder, (at, start), kind),
            _ => {
                let classify = R::RECORDS || self.awaiting_false;
                let (outcome, more) = match self.run_builtin(at, builtin, state, classify) {
                    Ok(solved) => solved,
                    Err(raised) => return self.raise(recorder, at, start, raised),
                };
                if let Some(state) = more {
                    self.push_choice(
                        recorder,
                        at,
                        start,
                        ChoiceKind::Solutions { builtin: id, state },
                    );
                }
                self.conclude(recorder, start, By::Builtin, outcome, then);
                return Ok(());
            }
        };
        let by = if matches!(builtin.run, Run::Inner(_)) { By::Inner } else { By::Call };
        match entered {
            Ok(next) => self.conclude(recorder, start, by, Outcome::True, next),
            Err(raised) => return self.raise(recorder, at, start, raised),
        }
        Ok(())
    }

    /// The goal that `call/N`, `:`/2 or `@`/2 hands over to, and where it runs.
    pub(super) fn goal_to_call(&mut self, at: Resolvent, run: Run) -> Res<(Scope, Term)> {
        match run {
            Run::Qualified => self.qualified_goal(),
            Run::InContext => self.goal_in_context(at),
            _ => self.closure_goal(at),
        }
    }

    /// The goal of `call/N`: its closure with the other arguments added.
    fn closure_goal(&mut self, at: Resolvent) -> Res<(Scope, Term)> {
        let (mut module, mut closure) = (self.context_at(at), self.heap.deref(self.args[0]));
        if self.args.len() == 1 {
            return Ok((module.into(), closure));
        }
        while let Some([name, inner]) = self.heap.unpack(closure, atoms::COLON) {
            (module, closure) = (self.module_argument(name)?, self.out_of_library(inner));
        }
        let Some(functor) = self.heap.functor(closure) else {
            return Err(self.type_error("callable", closure));
        };
        let args: SmallVec<[Term; 8]> =
            self.heap.args(closure).iter().chain(&self.args[1..]).copied().collect();
        let origin = match closure.origin() {
            Origin::NONE if !self.in_library(at) => self.written(at).origin(),
            origin => origin,
        };
        Ok((module.into(), self.heap.compound(functor.name, &args).at(origin)))
    }

    /// Runs a built-in that calls no goal. Returns its outcome and the state for its next solution.
    #[inline]
    pub(super) fn run_builtin(
        &mut self,
        at: Resolvent,
        builtin: &'static Builtin,
        state: u64,
        classify: bool,
    ) -> Res<(Outcome, Option<u64>)> {
        let typing = context(&self.program, &self.settings, classify);
        if matches!(builtin.run, Run::Unify) {
            let tried = self.unifier.equation(&mut self.heap, typing, self.args[0], self.args[1]);
            if tried.refused {
                self.refused(at, None, tried.outcome);
            }
            return Ok((tried.outcome, None));
        }
        let ill_typed = typing.mode == Mode::Strict
            && builtin.is_polymorphic()
            && !self.unifier.conforms(&mut self.heap, typing, &self.args, builtin.signature());
        let mark = self.heap.mark();
        let solution = self.solve_builtin(at, builtin, state)?;
        if ill_typed {
            self.heap.rollback_to(mark);
            if solution.holds {
                self.refused(at, None, Outcome::Wrong);
            }
            return Ok((Outcome::Wrong, None));
        }
        Ok((self.builtin_outcome(at, mark, solution.holds, classify), solution.more))
    }

    fn solve_builtin(&mut self, at: Resolvent, builtin: &Builtin, state: u64) -> Res<Solution> {
        let args: SmallVec<[Term; 8]> = self.args.iter().map(|&arg| self.heap.deref(arg)).collect();
        (self.unmatched, self.running) = (None, at);
        let top = self.heap.top();
        let solution = match builtin.run {
            Run::Once(run) => run(self, &args).map(Solution::last),
            Run::Many(run) => run(self, &args, state),
            _ => Ok(Solution::last(true)),
        };
        self.work += u64::from(self.heap.top().saturating_sub(top));
        solution
    }

    /// The outcome of a built-in that has run since `mark`, with the goal's arguments loaded.
    pub(super) fn builtin_outcome(
        &mut self,
        at: Resolvent,
        mark: Mark,
        holds: bool,
        classify: bool,
    ) -> Outcome {
        if holds {
            self.mark_results(at, mark);
            return self.after_binding(mark, true);
        }
        let unmatched = self.unmatched.take();
        let classify = classify && self.settings.mode != Mode::Off;
        let of_types = classify
            && unmatched.is_some_and(|(left, right, _)| {
                let found = context(&self.program, &self.settings, true).mismatch(
                    &mut self.heap,
                    &[left],
                    &[right],
                    None,
                );
                found.is_some_and(|found| found.of_types)
            });
        self.heap.rollback_to(mark);
        if matches!(unmatched, Some((_, _, Unified::Cyclic))) {
            self.refused(at, None, Outcome::False);
        }
        let breaks = |machine: &mut Machine| {
            machine.builtin_at(at).is_some_and(|builtin| {
                let context = context(&machine.program, &machine.settings, true);
                context.breaks(&machine.heap, &machine.args, builtin.signature())
            })
        };
        if of_types || classify && breaks(self) { Outcome::Wrong } else { Outcome::False }
    }

    /// Sets the origin of each value that a built-in computed to the built-in's goal.
    fn mark_results(&mut self, at: Resolvent, mark: Mark) {
        let origin = self.written(at).origin();
        for change in 0..self.heap.changes_since(mark).len() {
            let change = self.heap.changes_since(mark)[change];
            let value = self.heap.cell(change.addr);
            let bound = { change.old }.tag() == Tag::Unbound && value.tag() != Tag::Unbound;
            if bound && value.origin() == Origin::NONE && !self.in_library(at) {
                self.heap.replace(change.addr, value.at(origin));
            }
        }
    }

    /// The outcome of a step that made bindings without checking types. If it `holds`, the
    /// remembered types are brought up to date with those bindings.
    #[inline(always)]
    pub(super) fn after_binding(&mut self, mark: Mark, holds: bool) -> Outcome {
        if holds && !self.heap.changes_since(mark).is_empty() {
            let context = context(&self.program, &self.settings, false);
            self.unifier.follow_bindings(&mut self.heap, context, mark);
        }
        if holds { Outcome::True } else { Outcome::False }
    }

    /// The pair of subterms, if any, that shows why the selected built-in is not true. The built-in
    /// is run again only if it has no side effect. The caller must roll back.
    pub(super) fn explain_builtin(&mut self, at: Resolvent) -> Option<Reason> {
        let at = self.settled(at);
        let builtin = self.builtin_at(at)?;
        self.load_args(at);
        let (mut pair, mut culprit) = (None, None);
        if matches!(builtin.run, Run::Unify) {
            pair = Some((self.args[0], self.args[1]));
        } else if let Some(clash) = self.against_signature(builtin.signature()) {
            return Some(clash);
        } else if !builtin.has_effect {
            match self.solve_builtin(at, builtin, 0) {
                Ok(_) => pair = self.unmatched.take().map(|(left, right, _)| (left, right)),
                Err(Raised::Error(formal)) => culprit = self.heap.unpack(formal, atoms::TYPE_ERROR),
                Err(_) => {}
            }
        }
        if let Some([expected, culprit]) = culprit.filter(|_| self.settings.mode != Mode::Off) {
            let typing = Typing::new(&self.heap, &self.program.declarations);
            let expected = match self.heap.view(expected) {
                View::Atom(name) if name.name() == "integer" => {
                    (&Type::Named(TypeName::INT, Vec::new())).into()
                }
                _ => ShownType::of_error(&self.heap, expected, self.shown(expected)),
            };
            return Some(Reason::Wrong(typing.unexpected(culprit, expected)));
        }
        let (left, right) = pair?;
        let mut context = context(&self.program, &self.settings, true);
        if context.mode == Mode::Strict && !matches!(builtin.run, Run::Unify) {
            context.mode = Mode::Lenient;
        }
        context.reason(&mut self.heap, &[left], &[right], None)
    }

    /// How `self.args` violate a built-in's signature in the current mode, if they do.
    pub(super) fn against_signature(&self, signature: &Signature) -> Option<Reason> {
        let declarations = &self.program.declarations;
        let mut typing = Typing::new(&self.heap, declarations);
        let breach = signature.breach(&self.heap, declarations, &self.args, usize::MAX);
        let clash = match (self.settings.mode, breach) {
            (Mode::Off, _) => None,
            (_, Some((term, expected))) => Some(typing.unexpected(term, expected.into())),
            (Mode::Strict, _) => {
                typing.conform(&self.args, signature).and_then(|()| typing.finish()).err()
            }
            _ => None,
        };
        clash.map(Reason::Wrong)
    }
}
