//! Built-ins that cannot run in a speculated step, whose signatures go on constraining their variables.

use super::builtins::{Builtin, builtins};
use super::{Machine, Raised, Resolvent};
use crate::program::{ClauseId, Definition, ModuleId};
use crate::term::{Functor, Root, Term};
use crate::types::{Clash, Class, Mode, Param, Signature, Type, Typing};

impl Machine {
    /// The goals that were postponed on this branch, newest first.
    pub fn postponed(&self) -> Vec<Term> {
        self.heap.list_items(self.heap.root(Root::Postponed)).0
    }

    pub(super) fn postpone(&mut self, at: Resolvent, builtin: &Builtin) {
        let goal = self.selected(at);
        let args = self.heap.args(goal).to_vec();
        let is_open = |(param, arg): (&Param, Term)| {
            !matches!(param.ty, Type::Class(Class::Any | Class::Goal)) && !self.heap.is_ground(arg)
        };
        if builtin.signature().params.iter().zip(args).any(is_open) {
            self.add_postponed(goal);
        }
    }

    /// Makes a built-in goal's signature constrain its variables for the rest of the branch.
    pub fn add_postponed(&mut self, goal: Term) {
        let list = self.heap.cons(goal, self.heap.root(Root::Postponed));
        self.heap.set_root(Root::Postponed, list);
    }

    /// A copy of a goal whose variables are constrained as the original's are.
    pub(super) fn copy_with_postponed(&mut self, goal: Term) -> Result<Term, Raised> {
        let vars = self.heap.variables(goal);
        let shares = |other: &Term| {
            self.heap.variables(*other).iter().any(|a| vars.iter().any(|b| a.same(*b)))
        };
        let related: Vec<_> =
            std::iter::once(goal).chain(self.postponed().into_iter().filter(shares)).collect();
        let related = self.heap.list(&related);
        let copies = self.heap.copy(related)?;
        let copies = self.heap.list_items(copies).0;
        copies[1..].iter().for_each(|&copy| self.add_postponed(copy));
        Ok(copies[0])
    }

    /// The signature of the built-in of this name.
    pub fn builtin_signature(&self, builtin: Functor) -> Option<&'static Signature> {
        match self.program.predicate(self.program.own(ModuleId::LIBRARY, builtin)?).definition {
            Definition::Builtin(id) => Some(builtins()[id as usize].signature()),
            _ => None,
        }
    }

    fn postponed_signatures(&self) -> Vec<(&[Term], &'static Signature)> {
        let with_signature = |goal: Term| {
            Some((self.heap.args(goal), self.builtin_signature(self.heap.functor(goal)?)?))
        };
        self.postponed().into_iter().rev().filter_map(with_signature).collect()
    }

    /// How the current bindings violate the signature of a postponed goal, if they do.
    pub fn broken_postponed(&self) -> Option<Box<Clash>> {
        if self.settings.mode == Mode::Off {
            return None;
        }
        let declarations = &self.program.declarations;
        self.postponed_signatures().into_iter().find_map(|(args, signature)| {
            let (term, expected) = signature.breach(&self.heap, declarations, args, usize::MAX)?;
            Some(Typing::new(&self.heap, declarations).unexpected(term, expected.into()))
        })
    }

    /// In strict mode, the type clash that a step has once the postponed signatures are added to
    /// its constraints.
    pub(super) fn against_postponed(
        &mut self,
        at: Resolvent,
        clause: Option<ClauseId>,
    ) -> Option<Box<Clash>> {
        if self.settings.mode != Mode::Strict || self.heap.root(Root::Postponed) == Term::NIL {
            return None;
        }
        let goal = self.selected(at);
        let Some(clause) = clause else {
            let signature = self.builtin_at(at)?.signature();
            return self.clash(self.heap.args(goal), &[], Some(signature));
        };
        let head = self.program.new_head(&mut self.heap, clause);
        let signature = self.program.head_of(self.program.clause(clause)).signature;
        self.clash(self.heap.args(goal), self.heap.args(head), signature)
    }

    /// How the types of a goal's and a head's arguments clash, under the postponed signatures.
    pub fn clash(
        &self,
        goal: &[Term],
        head: &[Term],
        of: Option<&Signature>,
    ) -> Option<Box<Clash>> {
        let mut typing = Typing::new(&self.heap, &self.program.declarations);
        let mut constraints = self.postponed_signatures().into_iter();
        let typed = constraints.try_for_each(|(args, signature)| typing.conform(args, signature));
        typed.and_then(|()| typing.step(goal, head, of)).and_then(|()| typing.finish()).err()
    }
}
