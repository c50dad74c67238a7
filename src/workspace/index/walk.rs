//! Tells the heads, goals and declarations of a clause from its data.

use super::{Occurrence, Role};
use crate::engine::{meta_arguments_of, signature_of};
use crate::program::{Header, MetaArgument, ModuleId, Program};
use crate::syntax::indicators::file_name;
use crate::term::{Atom, FileId, Functor, Heap, Sources, Span, Term, View, atoms};
use crate::types::{Class, Type};
use crate::workspace::tokens::{GRAMMAR_ARGUMENTS, candidates, tokens};

/// What a term is, given where it stands.
#[derive(Copy, Clone)]
enum Context {
    /// A clause, whose head has this role.
    Clause(Role),
    /// A head, with the number of arguments that are added to it.
    Head(Role, u32),
    /// A goal that lacks this many arguments.
    Goal(u32),
    /// A goal that lacks an unknown number of arguments.
    Closure,
    GrammarBody,
    /// `Name/Arity` or a head, alone or several.
    Declared,
    TestOptions,
    Data,
}

pub struct Walk<'a> {
    program: &'a mut Program,
    heap: &'a Heap,
    /// The spans of the terms on `heap`.
    sources: &'a Sources,
    file: FileId,
    found: &'a mut Vec<Occurrence>,
    todo: Vec<(Term, ModuleId, Context)>,
}

impl<'a> Walk<'a> {
    pub fn new(
        program: &'a mut Program,
        (heap, sources): (&'a Heap, &'a Sources),
        file: FileId,
        found: &'a mut Vec<Occurrence>,
    ) -> Walk<'a> {
        Walk { program, heap, sources, file, found, todo: Vec::new() }
    }

    pub fn clause(mut self, clause: Term, module: ModuleId) {
        self.todo.push((clause, module, Context::Clause(Role::Head)));
        while let Some((term, module, context)) = self.todo.pop() {
            self.visit(term, module, context);
        }
    }

    fn push(&mut self, terms: &[Term], module: ModuleId, context: Context) {
        self.todo.extend(terms.iter().map(|&term| (term, module, context)));
    }

    fn module_named(&self, name: Term) -> Option<ModuleId> {
        self.program.find_module(name.as_atom()?)
    }

    fn visit(&mut self, term: Term, module: ModuleId, context: Context) {
        use Context::{Clause, Closure, Data, Declared, Goal, GrammarBody, Head, TestOptions};
        let (name, args): (Atom, &[Term]) = match self.heap.view(term) {
            View::Atom(name) if name != atoms::NIL => (name, &[]),
            View::Compound(name, args) => (name, args),
            _ => return,
        };
        let functor = Functor::new(name, args.len());
        let with = |added: u32| Functor { name, arity: functor.arity + added };
        match (context, name.name(), args) {
            (_, ":", &[qualifier, inner]) => {
                // A module that the program lacks is one of the library's, or is not known.
                let absent = if qualifier.as_atom().is_some() { ModuleId::SYSTEM } else { module };
                self.push(&[inner], self.module_named(qualifier).unwrap_or(absent), context);
            }
            (Clause(_), ":-" | "?-", [_]) => self.push(args, module, Goal(0)),
            (Clause(role), ":-" | "=>", &[head, body]) => {
                self.todo.extend([(head, module, Head(role, 0)), (body, module, Goal(0))]);
            }
            (Clause(role), "-->", &[head, body]) => {
                self.push(&[head], module, Head(role, GRAMMAR_ARGUMENTS));
                self.push(&[body], module, GrammarBody);
            }
            (Clause(role), ..) => self.push(&[term], module, Head(role, 0)),
            (Head(_, added), ",", &[head, rest]) => {
                let guard = if added == 0 { Goal(0) } else { Data };
                self.todo.extend([(head, module, context), (rest, module, guard)]);
            }
            (Head(..), "test", [_, options @ ..])
                if matches!(self.program.module(module).header, Some(Header::Unit(_))) =>
            {
                self.push(options, module, TestOptions);
            }
            (Head(role, added), ..) => {
                self.note(term, module, with(added), role);
                self.push(args, module, Data);
            }
            (Goal(0) | Closure | GrammarBody, "," | ";" | "|" | "->" | "*->", [_, _])
            | (GrammarBody, "\\+", [_])
            | (Declared | TestOptions | Data, "[|]" | ",", [_, _])
            | (Declared, "except", [_]) => self.push(args, module, context),
            (GrammarBody, "{}", [_])
            | (TestOptions, "setup" | "cleanup" | "forall" | "condition" | "true", [_]) => {
                self.push(args, module, Goal(0));
            }
            (GrammarBody, "[|]", _) => self.push(args, module, Data),
            (GrammarBody, "!", []) | (Declared, "op", [_, _, _]) => {}
            (GrammarBody, ..) => self.call(term, module, with(GRAMMAR_ARGUMENTS)),
            (Goal(_) | Closure, ">>", &[parameters, body]) => {
                let taken = self.heap.list_items(parameters).0.len() as u32;
                let left = if let Goal(added) = context { added.saturating_sub(taken) } else { 0 };
                self.push(&[body], module, Goal(left));
            }
            (Goal(_), "^", &[_, goal]) => self.push(&[goal], module, Goal(0)),
            (Goal(added), ..) => self.call(term, module, with(added)),
            (Closure, ..) => {
                match candidates(self.program, module, (name, functor.arity), false)[..] {
                    [only] => self.call(term, module, self.program.predicate(only).functor),
                    _ => self.push(&[term], module, Data),
                }
            }
            (Declared, "as", &[declared, _]) => self.push(&[declared], module, Declared),
            (Declared, slash @ ("/" | "//"), &[name, arity]) => {
                if let (Some(atom), View::Int(arity @ 0..=0xffff)) =
                    (name.as_atom(), self.heap.view(arity))
                {
                    let arity = arity as u32 + if slash == "//" { GRAMMAR_ARGUMENTS } else { 0 };
                    self.note(name, module, Functor { name: atom, arity }, Role::Declaration);
                }
            }
            (Declared, ..) => self.note(term, module, functor, Role::Declaration),
            (TestOptions | Data, ..) => {
                self.note(term, module, functor, Role::Data);
                self.push(args, module, Data);
            }
        }
    }

    fn call(&mut self, goal: Term, module: ModuleId, functor: Functor) {
        self.note(goal, module, functor, Role::Call);
        self.program.load_mentioned(functor.name);
        let args = self.heap.args(goal);
        match (functor.name.name(), args) {
            ("module", &[name, exports]) => {
                self.push(&[exports], self.module_named(name).unwrap_or(module), Context::Declared);
            }
            ("use_module" | "reexport" | "autoload", &[file, imports]) => {
                self.push(&[imports], self.module_in(file).unwrap_or(module), Context::Declared);
            }
            ("use_module" | "reexport" | "ensure_loaded" | "consult" | "end_tests", [_]) => {}
            ("begin_tests", [_, options @ ..]) => self.push(options, module, Context::TestOptions),
            (
                "dynamic" | "discontiguous" | "multifile" | "table" | "public" | "export" | "det"
                | "meta_predicate" | "module_transparent" | "thread_local" | "pred" | "abolish"
                | "current_predicate",
                [_],
            ) => self.push(args, module, Context::Declared),
            ("assert" | "asserta" | "assertz" | "retract" | "retractall", &[clause])
            | ("assert" | "asserta" | "assertz" | "clause" | "predicate_property", &[clause, _]) => {
                self.push(&[clause], module, Context::Clause(Role::Call));
            }
            ("initialization" | "if" | "elif", &[goal]) | ("initialization", &[goal, _]) => {
                self.push(&[goal], module, Context::Goal(0));
            }
            _ => {
                for (at, &arg) in args.iter().enumerate() {
                    self.push(&[arg], module, self.argument_context(module, functor, at));
                }
            }
        }
    }

    fn argument_context(&self, module: ModuleId, functor: Functor, at: usize) -> Context {
        let Some(pred) = self.program.lookup(module, functor) else { return Context::Data };
        let parameter = signature_of(self.program, pred).and_then(|it| it.params.get(at));
        match meta_arguments_of(self.program, pred).and_then(|all| all.get(at).copied()) {
            Some(MetaArgument::Closure(added)) => Context::Goal(added.into()),
            Some(MetaArgument::Existential) => Context::Goal(0),
            Some(MetaArgument::Grammar) => Context::GrammarBody,
            _ if parameter.is_some_and(|it| it.ty == Type::Class(Class::Goal)) => Context::Closure,
            _ => Context::Data,
        }
    }

    /// The module of the file that an import names.
    fn module_in(&self, file: Term) -> Option<ModuleId> {
        let path = if let [path] = self.heap.args(file) { *path } else { file };
        let path = std::path::PathBuf::from(file_name(self.heap, path)?);
        let loaded = self.program.host.loaded.iter();
        loaded.filter(|it| it.path.file_stem() == path.file_stem()).find_map(|it| it.declares)
    }

    /// Records the name of a term, which for an operator stands after its first operand.
    fn note(&mut self, term: Term, module: ModuleId, functor: Functor, role: Role) {
        let Some(whole) = self.sources.span(term.origin()) else { return };
        let text = &self.sources.file(whole.file).text;
        let (args, name) = (self.heap.args(term), functor.name.name());
        let span_of = |at: usize| args.get(at).and_then(|arg| self.sources.span(arg.origin()));
        let before = whole.start as usize..span_of(0).map_or(whole.end, |it| it.start) as usize;
        let after = span_of(0).map_or(whole.end, |it| it.end) as usize
            ..span_of(1).map_or(whole.end, |it| it.start) as usize;
        let gaps = [before, after].into_iter().filter(|gap| gap.start < gap.end);
        if let Some(token) = gaps.flat_map(|gap| tokens(text, gap)).find(|it| it.name() == name) {
            let (start, end) = (token.start as u32, token.range().end as u32);
            let span = Span { file: self.file, start, end };
            self.found.push(Occurrence { span, module, functor, role });
        }
    }
}
