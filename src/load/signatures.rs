//! `:- type` and `:- pred`, which take effect at the end so that their order does not matter, and
//! the signatures that meta-predicates have without one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Loader;
use crate::engine::builtins;
use crate::program::{Definition, MetaArgument, ModuleId, Op, PredId, Program, Space, is_hook};
use crate::report::ReportKind;
use crate::term::{Tag, Term};
use crate::types::{Class, DeclarationError, Signature, Type};

/// For each predicate, a bit for each argument that holds a goal rather than data.
type GoalArguments = FxHashMap<PredId, u32>;

impl Loader {
    pub(super) fn declare_types(&mut self) {
        let declarations = &mut self.loaded.program.declarations;
        let mut errors = Vec::new();
        self.types.retain(|&ty| {
            declarations.name_type(&self.heap, ty).map_err(|e| errors.push(e)).is_ok()
        });
        errors.extend(
            self.types.iter().filter_map(|&ty| declarations.define_type(&self.heap, ty).err()),
        );
        self.loaded.lost_a_type |= !errors.is_empty();
        for (module, declaration) in std::mem::take(&mut self.signatures) {
            errors.extend(self.declare_signature(module, declaration).err());
        }
        for DeclarationError { origin, message } in errors {
            self.error(origin, message);
        }
    }

    fn declare_signature(
        &mut self,
        module: ModuleId,
        declaration: Term,
    ) -> Result<(), DeclarationError> {
        let program = &mut self.loaded.program;
        let (functor, signature) = program.declarations.read_signature(&self.heap, declaration)?;
        // Declarations in a file of their own may be for the predicates of any module.
        let is_own = |&pred: &PredId| program.predicate(pred).space == Space::User;
        let elsewhere = || program.lookup(module, functor).or_else(|| program.find(functor));
        let known = (module != ModuleId::LIBRARY).then(elsewhere).flatten().filter(is_own);
        let pred = known.unwrap_or_else(|| program.name(module, functor));
        let predicate = program.predicate_mut(pred);
        if module == ModuleId::LIBRARY && predicate.meta_arguments.is_none() {
            let is_goal = |at: usize| signature.params[at].ty == Type::Class(Class::Goal);
            predicate.meta_arguments = MetaArgument::of_library(functor, &is_goal);
        }
        if predicate.signature.replace(Arc::new(signature)).is_some() {
            let message = format!("{functor} has a signature already");
            return Err(DeclarationError { origin: declaration.origin(), message });
        }
        if predicate.definition != Definition::Clauses {
            let message =
                format!("this signature has no effect: the program has no clause for {functor}");
            self.warn(ReportKind::UnusedSignature, declaration.origin(), message);
        }
        Ok(())
    }

    /// Goals must not be typed as data. So a predicate that is declared to take a goal, or passes an
    /// argument on as one, gets a signature that marks those arguments.
    pub(super) fn exempt_goals(&mut self) {
        let (program, mut goals) = (&mut self.loaded.program, GoalArguments::default());
        for (pred, predicate) in program.predicates().filter(|(_, it)| it.space == Space::User) {
            if let Some(arguments) = &predicate.meta_arguments {
                let needs_module = (0..32).zip(&**arguments).filter(|(_, it)| it.needs_module());
                goals.insert(pred, needs_module.map(|(at, _)| 1 << at).sum());
            }
        }
        // A hook takes terms of every kind.
        let hooks = program.predicates().filter(|(_, it)| it.is_defined() && is_hook(it.functor));
        for (pred, arity) in hooks.map(|(id, it)| (id, it.functor.arity)).collect::<Vec<_>>() {
            let any = Signature::new(vec![Type::Class(Class::Any); arity as usize], 0);
            program
                .predicate_mut(pred)
                .signature
                .get_or_insert(Arc::new(Signature { implied: true, ..any }));
        }
        while spread_goal_arguments(program, &mut goals) {}
        for (pred, bits) in goals {
            let predicate = program.predicate_mut(pred);
            let arity = predicate.functor.arity;
            let ty = |at| {
                if at < 32 && bits >> at & 1 == 1 {
                    Type::Class(Class::Goal)
                } else {
                    Type::Var(at)
                }
            };
            predicate.signature.get_or_insert_with(|| {
                Arc::new(Signature {
                    implied: true,
                    ..Signature::new((0..arity).map(ty).collect(), arity)
                })
            });
        }
    }
}

/// Whether argument `at` of a predicate takes a goal, or the arguments of `format/2`.
fn takes_goal(program: &Program, goals: &GoalArguments, pred: PredId, at: usize) -> bool {
    let predicate = program.predicate(pred);
    let signature = match predicate.definition {
        Definition::Builtin(_) if predicate.functor.name.name() == "format" => {
            return at > 0 && at + 1 == predicate.functor.arity as usize;
        }
        Definition::Builtin(id) => return builtins()[id as usize].takes_goal(at),
        _ => predicate.signature.as_deref(),
    };
    signature.is_some_and(|signature| signature.params[at].ty == Type::Class(Class::Goal))
        || at < 32 && goals.get(&pred).is_some_and(|bits| bits >> at & 1 == 1)
}

/// Marks the head arguments that some body passes on as goals, and says whether any were new.
fn spread_goal_arguments(program: &Program, goals: &mut GoalArguments) -> bool {
    let mut grew = false;
    for (id, clause) in program.written() {
        for goal in program.goals_of(id) {
            let Op::Call(callee) = goal.op else { continue };
            for (at, &arg) in program.templates.args(goal.term).iter().enumerate() {
                if arg.tag() != Tag::Ref || !takes_goal(program, goals, program.target(callee), at)
                {
                    continue;
                }
                let head = (0..32).zip(program.templates.args(clause.head));
                let bits: u32 =
                    head.filter(|(_, param)| param.same(arg)).map(|(at, _)| 1 << at).sum();
                if bits & !goals.get(&clause.pred).unwrap_or(&0) != 0 {
                    *goals.entry(clause.pred).or_default() |= bits;
                    grew = true;
                }
            }
        }
    }
    grew
}
