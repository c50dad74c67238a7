//! Constraint generation for one goal: from its predicate's signature, or from a special rule if a
//! built-in's signature is too weak.

use super::clause::{ClauseReader, Scope};
use super::merge::Merge;
use super::signatures::declared_signature;
use super::solve::mark_containers;
use crate::engine::signature_of;
use crate::program::inferred::{ClassId, Marks, Name, Site};
use crate::program::{PredId, Space, is_control};
use crate::term::{Functor, Origin, Templates, Term, View, atoms};
use crate::types::{Class, Type};

/// `SEARCHES` run a goal for all its solutions. `TENTATIVE` built-ins can succeed even if their
/// goal fails or raises.
const SEARCHES: [&str; 6] = ["findall", "forall", "aggregate_all", "findnsols", "bagof", "setof"];
const TENTATIVE: [&str; 5] = ["\\+", "not", "ignore", "catch", "catch_with_backtrace"];

/// The head that a goal asserts or retracts, and whether it asserts.
pub fn asserted_head(templates: &Templates, goal: Term) -> Option<(Term, bool)> {
    let View::Compound(name, &[mut head]) = templates.view(goal) else { return None };
    let asserts = matches!(name.name(), "assert" | "asserta" | "assertz");
    (asserts || matches!(name.name(), "retract" | "retractall")).then_some(())?;
    while let View::Compound(atoms::NECK, &[inner, _]) | View::Compound(atoms::COLON, &[_, inner]) =
        templates.view(head)
    {
        head = inner;
    }
    Some((head, asserts))
}

impl ClauseReader<'_, '_> {
    pub fn predicate(&self, goal: Term, added: usize) -> Option<PredId> {
        let Functor { name, arity } = self.templates.view(goal).functor()?;
        let (program, functor) = (self.solver.program, Functor::new(name, arity as usize + added));
        match self.module {
            Some(module) => program.lookup_in(module, functor),
            None => program.find_at(functor, goal.origin()),
        }
    }

    /// The name of the built-in or library predicate that a goal calls.
    fn library_name(&self, goal: Term, added: usize) -> Option<&'static str> {
        let predicate = self.solver.program.predicate(self.predicate(goal, added)?);
        (predicate.space == Space::Library).then(|| predicate.functor.name.name())
    }

    pub fn has_scope(&self, goal: Term) -> bool {
        self.library_name(goal, 0)
            .is_some_and(|name| SEARCHES.contains(&name) || TENTATIVE.contains(&name))
    }

    /// Reads a goal, or a closure with the classes of the arguments that it is given.
    pub fn goal(&mut self, goal: Term, added: &[ClassId]) {
        let (templates, program) = (self.templates, self.solver.program);
        match templates.view(goal) {
            View::Var(_) => {
                let called = self.class_of(goal);
                self.classes()[called].marks |= Marks::OPEN;
            }
            View::Compound(atoms::COLON, &[module, inner]) => {
                if module.as_atom().is_some_and(|module| program.has_module(module)) {
                    let outer = std::mem::replace(&mut self.module, module.as_atom());
                    self.nested(|it| it.goal(inner, added));
                    self.module = outer;
                }
            }
            View::Compound(atoms::LAMBDA, &[params, body]) => self.lambda(params, body, added),
            view if added.is_empty() && view.functor().is_some_and(is_control) => {
                if goal.as_atom().is_none() {
                    self.nested(|it| it.body(goal));
                }
            }
            _ => {
                let name = self.library_name(goal, 0).filter(|_| added.is_empty());
                if !name.is_some_and(|name| self.read_special_builtin(name, goal)) {
                    self.call(goal, added);
                }
            }
        }
    }

    fn lambda(&mut self, mut params: Term, body: Term, added: &[ClassId]) {
        self.scoped(Scope::Search, &[params, body], |it| {
            let mut added = added;
            loop {
                match (it.templates.view(params), added) {
                    (View::Compound(atoms::SLASH, &[_, list]), _) => params = list,
                    (View::Compound(atoms::CONS, &[param, rest]), [given, others @ ..]) => {
                        let param = it.class_of(param);
                        it.meet(*given, param);
                        (params, added) = (rest, others);
                    }
                    _ => return it.goal(body, added),
                }
            }
        });
    }

    /// Meets each argument with its parameter, and returns the classes of the arguments.
    pub fn call(&mut self, goal: Term, added: &[ClassId]) -> Vec<ClassId> {
        let (program, templates) = (self.solver.program, self.templates);
        let terms = templates.args(goal);
        let Some(pred) = self.predicate(goal, added.len()) else {
            return terms.iter().map(|&term| self.escaping(term)).collect();
        };
        let signature = signature_of(program, pred);
        let class = |at: usize| match signature?.params[at].ty {
            Type::Class(class) => Some(class),
            _ => None,
        };
        let is_exempt = |at: usize| signature.is_some_and(|it| it.params[at].exempt);
        let is_cell = |term| templates.view(term).functor() == Some(Functor::CONS);
        let mut args = Vec::new();
        for (at, &term) in terms.iter().enumerate() {
            args.push(match class(at) {
                Some(Class::Goal) => {
                    self.closure(term, self.solver.calls.arguments_added(pred, at))
                }
                Some(class) if class.is_expression() => {
                    self.operands(term, self.site(goal, pred, at))
                }
                Some(Class::Any | Class::Text) => self.escaping(term),
                _ if is_exempt(at) && is_cell(term) => self.escaping(term),
                _ => self.class_of(term),
            });
        }
        args.extend(added);
        let params = if let Some(signature) = declared_signature(program, pred) {
            let params = self.instance(signature, terms);
            mark_containers(self.classes(), &params);
            params
        } else if let Some(params) = self.solver.group.members.get(&pred).cloned() {
            for (at, (&arg, param)) in args.iter().zip(params).enumerate() {
                // An argument of a recursive call gets its type from the other clauses.
                self.classes()[arg].marks -= Marks::FREE;
                let site = self.site(goal, pred, at);
                self.solver.group.recursions.push((arg, param, site));
            }
            return args;
        } else {
            let found = &mut self.solver.found;
            found.signatures.get(&pred).map_or_else(Vec::new, |params| found.classes.copy(params))
        };
        for (at, (&arg, param)) in args.iter().zip(params).enumerate() {
            let site = self.site(goal, pred, at);
            self.solver.found.merge(arg, param, Merge::Meet, site);
        }
        if program.predicate(pred).space == Space::Library {
            // What a built-in computes has its goal as its origin.
            let is_result = |&(&term, _): &(&Term, &ClassId)| Self::is_variable(term);
            for (_, &result) in terms.iter().zip(&args).filter(is_result) {
                self.note_term(goal, result);
            }
        }
        args
    }

    pub fn site(&self, goal: Term, pred: PredId, at: usize) -> Option<Site> {
        let (clause, _) = self.clause.filter(|_| !self.guarded)?;
        let is_written = at < self.templates.args(goal).len() && goal.origin() != Origin::NONE;
        is_written.then_some(Site { clause, goal: goal.origin(), pred, at })
    }

    /// The class of a term that escapes to where inference cannot follow it, and so may end up with
    /// any other term.
    fn escaping(&mut self, term: Term) -> ClassId {
        if Self::is_variable(term) {
            return self.class_of(term);
        }
        let (anything, mut todo) = (self.classes().fresh(Marks::OPEN), vec![term]);
        while let Some(term) = todo.pop() {
            match Self::is_variable(term) {
                true => _ = self.class_of(term),
                false => self.note_term(term, anything),
            }
            todo.extend(self.templates.args(term));
        }
        self.classes().fresh(Marks::OPEN)
    }

    fn closure(&mut self, closure: Term, added: Option<usize>) -> ClassId {
        let added = (0..added.unwrap_or(0)).map(|_| self.classes().fresh(Marks::FREE));
        let added: Vec<_> = added.collect();
        self.nested(|it| it.goal(closure, &added));
        self.classes().fresh(Marks::OPEN)
    }

    /// Requires each operand of an arithmetic expression to be a number.
    fn operands(&mut self, expression: Term, site: Option<Site>) -> ClassId {
        let mut todo = vec![expression];
        while let Some(term) = todo.pop() {
            match self.templates.view(term) {
                // `[X]` and `"a"` stand for a character's code.
                View::Compound(atoms::CONS, _) | View::String(_) => {}
                View::Compound(name, _) if name.name() == "roundtoward" => {}
                View::Compound(_, operands) => todo.extend(operands),
                View::Var(_) | View::Atom(_) => {
                    let operand = self.class_of(term);
                    let number =
                        self.classes().holding(Name::Number, term.origin(), Marks::DEMANDED);
                    self.solver.found.merge(operand, number.0, Merge::Meet, site);
                }
                _ => {}
            }
        }
        self.classes().fresh(Marks::empty())
    }

    /// Reads a call of a built-in that has a special rule. Returns false if it has none.
    fn read_special_builtin(&mut self, name: &str, goal: Term) -> bool {
        let args = self.templates.args(goal);
        if let Some((head, asserts)) = asserted_head(self.templates, goal) {
            self.change(head, asserts);
        } else if SEARCHES.contains(&name) {
            self.search(name, goal);
        } else if TENTATIVE.contains(&name) {
            self.tentative_goal(name.starts_with("catch"), args);
        } else {
            return self.test(name, goal)
                || self.higher_order(name, goal)
                || self.term_builtin(name, goal);
        }
        true
    }

    fn change(&mut self, head: Term, asserts: bool) {
        let Some(pred) = self.predicate(head, 0).filter(|_| asserts) else {
            self.call(head, &[]);
            return;
        };
        let row: Vec<_> = self.templates.args(head).iter().map(|&it| self.class_of(it)).collect();
        let found = &mut self.solver.found;
        let Some(params) = found.signatures.get(&pred) else {
            return self.solver.asserted.entry(pred).or_default().push(row);
        };
        for (arg, param) in row.into_iter().zip(found.classes.copy(params)) {
            self.classes()[param].marks |= Marks::MIXED;
            self.join(arg, param);
        }
    }

    fn search(&mut self, name: &str, goal: Term) {
        let (template, inner, lists) = match (name, self.templates.args(goal)) {
            ("findall" | "bagof" | "setof", &[template, inner, ref lists @ ..])
            | ("findnsols", &[_, template, inner, ref lists @ ..]) => (template, inner, lists),
            (_, args) => {
                let read =
                    |it: &mut Self| it.scoped(Scope::Search, args, |it| _ = it.call(goal, &[]));
                return self.before_result(args.last(), read);
            }
        };
        let elements = self.classes().fresh(Marks::empty());
        let read = |it: &mut Self| {
            it.goal(inner, &[]);
            it.put(template, elements);
        };
        let own =
            if matches!(name, "bagof" | "setof") { &[template][..] } else { &[template, inner] };
        self.before_result(lists.first(), |it| it.scoped(Scope::Search, own, read));
        let first = self.templates.args(goal).len() - lists.len();
        for (at, &list) in (first..).zip(lists) {
            let (given, expected) = (self.class_of(list), self.list_of(elements, list.origin()));
            let site = self.predicate(goal, 0).and_then(|pred| self.site(goal, pred, at));
            self.solver.found.merge(given, expected, Merge::Meet, site);
        }
    }

    /// Reads a search, during which the variable that takes its result has no value yet.
    fn before_result(&mut self, result: Option<&Term>, read: impl FnOnce(&mut Self)) {
        let Some(slot) = result.filter(|&&it| Self::is_variable(it)).map(|it| it.addr() as usize)
        else {
            return read(self);
        };
        let local = self.classes().fresh(Marks::FREE);
        let outer = std::mem::replace(&mut self.variables[slot], local);
        read(self);
        self.variables[slot] = outer;
    }

    fn tentative_goal(&mut self, catches: bool, args: &[Term]) {
        let guarded = self.guarded;
        self.guarded |= catches;
        self.scoped(Scope::Tentative, &args[..1], |it| it.goal(args[0], &[]));
        self.guarded = guarded;
        if let &[_, ball, recovery] = args {
            let ball = self.class_of(ball);
            self.classes()[ball].marks |= Marks::OPEN;
            self.scoped(Scope::Tentative, &[recovery], |it| it.goal(recovery, &[]));
        }
    }
}
