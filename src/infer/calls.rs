//! The calls written in a clause, including those inside meta-calls and closures.

use rustc_hash::FxHashMap;

use crate::engine::meta_arguments_of;
use crate::program::{ClauseId, MetaArgument, Pc, PredId, Program, Space, is_control};
use crate::term::{Atom, Functor, Tag, Term, View, atoms};

/// A goal or a closure.
#[derive(Copy, Clone)]
pub struct Call {
    /// A template.
    pub term: Term,
    /// How many arguments it is given besides those that are written.
    pub added: usize,
    /// Whether the clause cannot succeed without this call: it is outside every disjunction,
    /// conditional and meta-call.
    pub certain: bool,
    /// Whether it is in the goal of `catch/3` or the like, where it may be meant to go wrong.
    pub guarded: bool,
    /// The module that is written before it, or before a goal around it.
    pub module: Option<Atom>,
}

impl Call {
    /// `None` for a variable.
    pub fn functor(self, program: &Program) -> Option<Functor> {
        let Functor { name, arity } = program.templates.view(self.term).functor()?;
        Some(Functor::new(name, arity as usize + self.added))
    }

    /// The predicate that it calls, if there is one.
    pub fn predicate(self, program: &Program) -> Option<PredId> {
        let functor = self.functor(program)?;
        match self.module {
            Some(module) => program.lookup_in(module, functor),
            None => program.find_at(functor, self.term.origin()),
        }
    }
}

pub struct Calls<'a> {
    program: &'a Program,
    /// The argument positions of the user's predicates that take closures, each with the number of
    /// arguments added to the closure.
    closures: FxHashMap<(PredId, usize), usize>,
}

impl<'a> Calls<'a> {
    pub fn new(program: &'a Program) -> Calls<'a> {
        let mut calls = Calls { program, closures: FxHashMap::default() };
        let mut found = FxHashMap::default();
        for (id, clause) in program.written() {
            for call in calls.of(id).into_iter().filter(|call| call.term.tag() == Tag::Ref) {
                let mut params = program.templates.args(clause.head).iter();
                let at = params.position(|param| param.same(call.term)).filter(|_| call.added > 0);
                found.extend(at.map(|at| ((clause.pred, at), call.added)));
            }
        }
        // A predicate whose heads match on such an argument may take data there too.
        found.retain(|&(pred, at), _| {
            let mut heads = program.predicate(pred).clauses().map(|id| program.clause(id).head);
            heads.all(|head| program.templates.args(head)[at].tag() == Tag::Ref)
        });
        calls.closures = found;
        calls
    }

    /// The calls of a clause from left to right, without control constructs or calls into modules
    /// that are not loaded.
    pub fn of(&self, clause: ClauseId) -> Vec<Call> {
        self.walk(clause, false)
    }

    /// The same, with the control constructs and the cuts.
    pub fn with_control(&self, clause: ClauseId) -> Vec<Call> {
        self.walk(clause, true)
    }

    fn walk(&self, clause: ClauseId, has_control: bool) -> Vec<Call> {
        let (program, clause) = (self.program, self.program.clause(clause));
        if clause.entry == Pc::EXIT {
            return Vec::new();
        }
        // Each comes with whether it is the body of a grammar rule.
        let mut todo = vec![(
            Call { term: clause.body, added: 0, certain: true, guarded: false, module: None },
            false,
        )];
        let mut found = Vec::new();
        while let Some((call, in_grammar)) = todo.pop() {
            let part = |term| (Call { term, ..call }, in_grammar);
            let args = program.templates.args(call.term);
            let own = Call { added: 0, ..call }.functor(program);
            match (own.map(|functor| (functor.name.name(), args)), own) {
                (Some((":", &[module, goal])), _) => {
                    let module = module.as_atom().filter(|&name| program.has_module(name));
                    todo.extend(module.map(|_| (Call { term: goal, module, ..call }, in_grammar)));
                }
                (Some(("{}", &[term])), _) if in_grammar => {
                    todo.push((Call { term, added: 0, ..call }, false));
                }
                (Some(("\\+", &[goal])), _) if in_grammar => todo.push(part(goal)),
                (Some(("[]" | "[|]" | "{}", _)), _) if in_grammar => {}
                (_, Some(own)) if is_control(own) && (in_grammar || call.added == 0) => {
                    found.extend(has_control.then_some(Call { added: 0, ..call }));
                    let certain = call.certain && own.name == atoms::COMMA;
                    let part = |&term| (Call { term, certain, ..call }, in_grammar);
                    todo.extend(args.iter().rev().map(part));
                }
                (Some((">>", &[params, term])), _) => {
                    let added = call.added.saturating_sub(self.parameter_count(params));
                    todo.push((Call { term, added, certain: false, ..call }, false));
                }
                _ => {
                    found.push(call);
                    let Some(pred) = call.predicate(program) else {
                        continue;
                    };
                    let goals = args.iter().enumerate().rev().filter_map(|(at, &term)| {
                        let added = self.arguments_added(pred, at)?;
                        let functor = program.predicate(pred).functor;
                        let name = functor.name.name();
                        let guarded = call.guarded || name.starts_with("catch") && at == 0;
                        Some((
                            Call { term, added, certain: false, guarded, ..call },
                            matches!(MetaArgument::of_library_goal(functor), MetaArgument::Grammar),
                        ))
                    });
                    todo.extend(goals);
                }
            }
        }
        found
    }

    /// The number of a lambda's parameters, or `usize::MAX` if they are not written as a proper
    /// list.
    fn parameter_count(&self, mut params: Term) -> usize {
        let mut count = 0;
        loop {
            match self.program.templates.view(params) {
                View::Compound(atoms::SLASH, &[_, list]) => params = list,
                View::Compound(atoms::CONS, &[_, rest]) => (params, count) = (rest, count + 1),
                View::Atom(atoms::NIL) => return count,
                _ => return usize::MAX,
            }
        }
    }

    /// If `pred` calls its argument `at` as a closure, the number of arguments that it adds.
    pub fn arguments_added(&self, pred: PredId, at: usize) -> Option<usize> {
        if self.program.predicate(pred).space == Space::User {
            return self.closures.get(&(pred, at)).copied();
        }
        match meta_arguments_of(self.program, pred)?[at] {
            MetaArgument::Closure(added) => Some(added.into()),
            MetaArgument::Existential => Some(0),
            MetaArgument::Grammar => Some(2),
            MetaArgument::Qualified | MetaArgument::Data(_) => None,
        }
    }
}
