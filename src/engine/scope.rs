//! The module side of a call: its context module, and the arguments that are qualified with it.
//!
//! A goal without a module that reaches the library or a built-in means `user`. So a program without
//! modules never qualifies anything, unless it declares a meta-predicate of its own.

use super::{Machine, Res, Resolvent};
use crate::program::{ClauseId, Definition, ModuleId, Op, Pc, PredId, Scope, Space};
use crate::term::{Origin, Place, Tag, Term, atoms};

impl Machine {
    /// The context module of the selected goal.
    #[inline]
    pub fn context_at(&self, at: Resolvent) -> ModuleId {
        let goal = self.program.goal(at.pc);
        if goal.transparent {
            self.passed_context(at).unwrap_or(goal.module)
        } else if goal.module == ModuleId::LIBRARY {
            ModuleId::USER
        } else {
            goal.module
        }
    }

    #[cold]
    fn passed_context(&self, at: Resolvent) -> Option<ModuleId> {
        let last = self.frames[Self::slot_index(at, self.program.goal(at.pc).slots - 1)];
        let number = last.small_value() as u32;
        match at.pc {
            Pc::FILL => Some(self.program.predicate(PredId(number)).module),
            _ => self.program.modules().map(|(id, _)| id).find(|id| id.0 == number),
        }
    }

    /// The context module of the built-in that is running.
    pub fn context(&self) -> ModuleId {
        self.context_at(self.running)
    }

    /// A goal that the running built-in was given, in a form that can be called from anywhere.
    pub fn qualified(&mut self, goal: Term) -> Term {
        self.qualified_in(self.context(), goal)
    }

    pub(super) fn qualified_in(&mut self, module: ModuleId, goal: Term) -> Term {
        match module == ModuleId::USER || self.heap.unpack::<2>(goal, atoms::COLON).is_some() {
            true => goal,
            false => self.program.qualify(&mut self.heap, module, goal),
        }
    }

    /// Gives the caller's context module to each loaded argument that its predicate declares to need one.
    #[inline(never)]
    pub(super) fn qualify_arguments(&mut self, at: Resolvent) {
        let Some(pred) = self.called(at) else { return };
        let (predicate, context) = (self.program.predicate(pred), self.context_at(at));
        let is_implied = predicate.space == Space::Library && context == ModuleId::USER;
        let Some(declared) = predicate.meta_arguments.clone().filter(|_| !is_implied) else {
            return;
        };
        for (place, _) in declared.iter().enumerate().filter(|(_, it)| it.needs_module()) {
            let mut arg = self.args[place];
            // Of `a:b:goal`, only the innermost module counts.
            while let Some([module, inner]) = self.heap.unpack(arg, atoms::COLON)
                && !self.heap.is_var(module)
                && self.heap.unpack::<2>(inner, atoms::COLON).is_some()
            {
                arg = inner;
            }
            self.args[place] = match self.heap.unpack::<2>(arg, atoms::COLON) {
                Some(_) => arg,
                None => self.program.qualify(&mut self.heap, context, arg),
            };
        }
    }

    /// Gives a transparent clause, whose body `next` has just entered, its caller's context module.
    #[inline]
    pub(super) fn pass_context(&mut self, at: Resolvent, clause: ClauseId, next: Resolvent) {
        if self.program.qualifies_arguments {
            let entry = self.program.goal(self.program.clause(clause).entry);
            if entry.transparent {
                let (slot, context) =
                    (Self::slot_index(next, entry.slots - 1), self.context_at(at));
                self.frames[slot] = Term::small(context.0 as i32);
            }
        }
    }

    /// See `Program::import_on_first_call`. A goal that `call/1` runs on its own imports nothing.
    #[inline(never)]
    pub(super) fn note_call(&mut self, at: Resolvent, pred: PredId) {
        let Some(entry) = self.entry_called(at) else { return };
        let (goal, entry) = (self.program.goal(at.pc), self.program.predicate(entry));
        let module = self.program.module(entry.module);
        if matches!(entry.definition, Definition::IndirectLink(_))
            && (goal.op != Op::Solve
                || at.pc != self.program.solver(entry.module.into())
                || module.test_goals.contains(&self.written(at).origin()))
        {
            self.program.import_on_first_call(entry.module, pred);
        }
    }

    /// The module and the goal of `Module:Goal`. `:`/2 is called with the arguments in `self.args`.
    pub(super) fn qualified_goal(&mut self) -> Res<(Scope, Term)> {
        let module = self.module_argument(self.args[0])?;
        Ok((module.into(), self.out_of_library(self.args[1])))
    }

    /// The scope and the goal of `@(Goal, Module)`, with the arguments in `self.args`.
    pub(super) fn goal_in_context(&mut self, at: Resolvent) -> Res<(Scope, Term)> {
        let (context, own) = (self.module_argument(self.args[1])?, self.own_module(at));
        let (module, goal) = self.program.strip_module(&self.heap, own, self.args[0]);
        Ok((Scope { module, context }, self.out_of_library(goal)))
    }

    /// The module whose code the selected goal is in.
    pub fn own_module(&self, at: Resolvent) -> ModuleId {
        Some(self.program.goal(at.pc).module)
            .filter(|&it| it != ModuleId::LIBRARY)
            .unwrap_or_default()
    }

    pub fn module_argument(&mut self, name: Term) -> Res<ModuleId> {
        match self.heap.deref(name).as_atom() {
            Some(name) => Ok(self.program.module_named(name)),
            None => Err(self.type_error("atom", name)),
        }
    }

    /// Takes the modules off a goal, as far as tsld has them. Calling the goal deals with the rest.
    #[cold]
    pub(super) fn strip_known_modules(
        &mut self,
        mut scope: Scope,
        mut goal: Term,
    ) -> (Scope, Term) {
        while let Some([name, inner]) = self.heap.unpack(goal, atoms::COLON)
            && let Some(name) = self.heap.deref(name).as_atom()
            && self.program.has_module(name)
        {
            (scope, goal) = (self.program.module_named(name).into(), self.out_of_library(inner));
        }
        (scope, goal)
    }

    /// The library writes `user:hook(X)` for the program's predicate, so its origin must not count.
    pub(super) fn out_of_library(&self, goal: Term) -> Term {
        let goal = self.heap.deref(goal);
        let is_library = self.program.sources.place(goal.origin()) == Some(Place::Library);
        if is_library && goal.tag() != Tag::Ref { goal.at(Origin::NONE) } else { goal }
    }
}
