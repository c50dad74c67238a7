//! Meta-predicates: which arguments of a predicate depend on the module of its caller.

use std::sync::Arc;

use super::{ModuleId, PredId, Program};
use crate::term::{Atom, Functor, Heap, Term, View, atoms};

/// One argument of a `meta_predicate` declaration.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum MetaArgument {
    /// A goal that lacks this many arguments.
    Closure(u8),
    /// `^`: a goal that may start with `Var^`.
    Existential,
    /// `//`: a grammar body.
    Grammar,
    /// `:`: anything else that needs its module.
    Qualified,
    /// `+`, `-`, `?` and the like: data.
    Data(Atom),
}

impl MetaArgument {
    pub fn read(heap: &Heap, term: Term) -> Option<MetaArgument> {
        Some(match heap.view(term) {
            View::Int(added @ 0..=9) => MetaArgument::Closure(added as u8),
            View::Atom(name) => match name.name() {
                "^" => MetaArgument::Existential,
                "//" => MetaArgument::Grammar,
                ":" => MetaArgument::Qualified,
                "+" | "-" | "?" | "*" | "@" | "++" | "--" | "!" => MetaArgument::Data(name),
                _ => return None,
            },
            _ => return None,
        })
    }

    pub fn to_term(self) -> Term {
        match self {
            MetaArgument::Closure(added) => Term::small(added.into()),
            MetaArgument::Existential => Term::named("^"),
            MetaArgument::Grammar => Term::atom(atoms::DOUBLE_SLASH),
            MetaArgument::Qualified => Term::atom(atoms::COLON),
            MetaArgument::Data(mode) => Term::atom(mode),
        }
    }

    pub fn needs_module(self) -> bool {
        !matches!(self, MetaArgument::Data(_))
    }

    /// How a built-in or library predicate calls the arguments that its signature types as `goal`.
    pub fn of_library_goal(functor: Functor) -> MetaArgument {
        MetaArgument::Closure(match (functor.name.name(), functor.arity) {
            ("call" | "maplist" | "foldl" | "scanl" | "map_assoc", arity) => arity as u8 - 1,
            ("include" | "exclude", _) | ("partition", 4) => 1,
            ("partition" | "convlist" | "map_list_to_pairs" | "max_member" | "min_member", _) => 2,
            ("predsort", _) => 3,
            ("bagof" | "setof" | "aggregate" | "^", _) => return MetaArgument::Existential,
            ("phrase" | "phrase_from_file" | "phrase_from_stream" | "call_dcg", _) => {
                return MetaArgument::Grammar;
            }
            ("apply" | "@" | "in_temporary_module" | "sequence" | "optional" | ">>", _)
            | ("foreach", 3..) => {
                return MetaArgument::Qualified;
            }
            _ => 0,
        })
    }

    /// The declaration of a built-in or library predicate, given which arguments are goals.
    pub fn of_library(
        functor: Functor,
        is_goal: &dyn Fn(usize) -> bool,
    ) -> Option<Arc<[MetaArgument]>> {
        let places = 0..functor.arity as usize;
        let argument = |at| match is_goal(at) {
            true => MetaArgument::of_library_goal(functor),
            false => MetaArgument::Data(Atom::new("?")),
        };
        places.clone().any(is_goal).then(|| places.map(argument).collect())
    }
}

/// Where a goal runs.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug, Default)]
pub struct Scope {
    /// The module in which its predicate is looked up.
    pub module: ModuleId,
    /// The module that its meta-arguments, asserts and the like refer to. It differs from `module`
    /// only inside a transparent predicate, and under `@/2`.
    pub context: ModuleId,
}

impl From<ModuleId> for Scope {
    fn from(module: ModuleId) -> Scope {
        Scope { module, context: module }
    }
}

impl Program {
    /// Obeys `:- meta_predicate Head`. The error is the part of the head that is wrong.
    pub fn declare_meta_predicate(
        &mut self,
        heap: &Heap,
        module: ModuleId,
        head: Term,
    ) -> Result<(), Term> {
        let functor = heap.functor(head).ok_or(head)?;
        let read = heap.args(head).iter().map(|&arg| MetaArgument::read(heap, arg).ok_or(arg));
        let arguments = read.collect::<Result<Arc<[_]>, _>>()?;
        if arguments.iter().any(|it| it.needs_module()) {
            let pred = self.entry(module, functor);
            self.predicate_mut(pred).meta_arguments = Some(arguments);
            self.needs_caller(pred);
        }
        Ok(())
    }

    /// Obeys `:- module_transparent`, for the clauses that are added from now on.
    pub fn declare_transparent(&mut self, module: ModuleId, functor: Functor) {
        let pred = self.entry(module, functor);
        self.predicate_mut(pred).transparent = true;
        self.needs_caller(pred);
    }

    fn needs_caller(&mut self, pred: PredId) {
        self.predicate_mut(pred).drop_switch();
        self.qualifies_arguments |= self.predicate(pred).module != ModuleId::LIBRARY;
    }
}
