//! The directives that declare or load, which the loader obeys itself.

use super::directive_goals::GoalKind;
use super::jobs::Job;
use super::{Loader, StyleCheck};
use crate::program::host::{BadRequest, Kind, LOADERS, Request, Source};
use crate::program::{ModuleId, Operator, PredId};
use crate::report::ReportKind;
use crate::syntax::DoubleQuotes;
use crate::syntax::indicators::{indicator, items, qualified_items};
use crate::term::{Functor, OpKind, Origin, Term, View, atoms};

/// Declarations that change nothing in tsld.
const IGNORED: &[&str] = &[
    "true",
    "encoding",
    "license",
    "public",
    "mode",
    "volatile",
    "predicate_options",
    "require",
    "noprofile",
    "non_terminal",
    "expects_dialect",
    "set_test_options",
    "set_stream",
    "set_prolog_stack",
    "ensure_linked",
    "format_predicate",
    "quasi_quotation_syntax",
    "use_rendering",
];

impl Loader {
    /// Obeys the declarations at the start of a directive, and schedules the rest as a goal.
    pub(super) fn directive(&mut self, module: ModuleId, term: Term) {
        let (module, goal) = self.strip_module(module, term);
        let (mut rest, runs_all) = (Vec::new(), self.runs_all_directives());
        for goal in self.heap.operands(goal, atoms::COMMA) {
            // Where the goals before a declaration may not be run, it is obeyed without them.
            let waits = !rest.is_empty() && (runs_all || !self.heap.is_ground(goal));
            if waits || !self.declaration(module, goal) {
                rest.push(goal);
            }
        }
        let conjoin = |rest, goal| self.heap.compound(atoms::COMMA, &[goal, rest]);
        if let Some(goal) = rest.into_iter().rev().reduce(conjoin) {
            self.schedule(module, goal, term.origin(), GoalKind::Directive);
        }
    }

    /// Whether a goal loads or declares, so that it is obeyed after `?-` and in `initialization/1`.
    pub(super) fn is_declaration(&self, goal: Term) -> bool {
        let name = self.heap.functor(goal).map_or("", |functor| functor.name.name());
        let loads = name == "[|]" || LOADERS.contains(&name);
        loads || matches!(name, "op" | "dynamic" | "discontiguous" | "multifile" | "table")
    }

    /// Obeys a declaration, and says whether it was one.
    fn declaration(&mut self, module: ModuleId, goal: Term) -> bool {
        let (module, goal) = self.strip_module(module, goal);
        let Some(functor) = self.heap.functor(goal) else { return false };
        let (args, program) = (self.heap.args(goal).to_vec(), &self.loaded.program);
        let is_own = |pred| program.predicate(pred).module != ModuleId::LIBRARY;
        let is_own = program.lookup(module, functor).is_some_and(is_own);
        if self.runs_all_directives() && is_own && IGNORED.contains(&functor.name.name()) {
            return false;
        }
        match (functor.name.name(), &args[..]) {
            ("type", &[declaration]) => self.types.push(declaration),
            ("pred", &[declaration]) => {
                let heads = self.heap.operands(declaration, atoms::COMMA);
                for head in heads {
                    let qualified = self.strip_module(module, head);
                    self.signatures.push(qualified);
                }
            }
            ("meta_predicate", &[heads]) => self.meta_predicates(module, heads),
            (
                property @ ("dynamic" | "thread_local" | "multifile" | "discontiguous"
                | "module_transparent" | "det"),
                &[names, ..],
            ) => self.declare(module, property, names),
            ("table", &[tables]) => self.declare_tables(module, tables),
            ("op", &[_, _, _]) => _ = self.define_operators(self.module(), goal),
            ("module", &[name, exports, ..]) => self.start_module(name, exports),
            ("export", &[exports]) => self.export(module, exports),
            (name, &[files, ..])
                if (LOADERS.contains(&name)
                    || matches!((name, args.len()), ("include", 1) | ("[|]", 2)))
                    && self.heap.is_ground(files) =>
            {
                self.request_files(module, goal);
            }
            ("set_prolog_flag", &[flag, value]) => self.flag(module, goal, flag, value),
            ("create_prolog_flag", [_, _, _]) | ("unknown", [_, _]) | ("set_module", [_]) => {
                self.schedule(module, goal, goal.origin(), GoalKind::Declaration);
            }
            ("setting", [_, _, _, _]) | ("debug" | "nodebug", [_]) if !is_own => {
                self.schedule(module, goal, goal.origin(), GoalKind::Declaration);
            }
            ("arithmetic_function", &[names]) => self.arithmetic_function(names),
            ("style_check", &[checks]) => self.style_check(checks),
            ("initialization", &[goal, ..]) => {
                self.initialization(module, goal, args.get(1).copied())
            }
            ("begin_tests", [_] | [_, _]) => self.begin_tests(goal),
            ("load_test_files", [_]) => self.request_test_files(),
            ("end_tests", &[unit]) => self.end_tests(unit),
            (name, _) if IGNORED.contains(&name) => {}
            (name, _) => {
                // Such a directive may well define predicates, as `record/1` does.
                let imported = self.loaded.imported.iter().any(|(known, _)| *known == functor);
                if name == "use_foreign_library"
                    || imported && self.loaded.program.lookup(module, functor).is_none()
                {
                    self.loaded.lacking.push(functor.to_string());
                    self.note_gap(format!("tsld lacks {functor}"), super::GapExtent::Definitions);
                }
                return false;
            }
        }
        true
    }

    fn request_files(&mut self, module: ModuleId, goal: Term) {
        match Request::read(&mut self.loaded.program, &self.heap, module, goal) {
            Ok(requests) => self.jobs().extend(requests.into_iter().map(|(_, it)| Job::Load(it))),
            Err(BadRequest::Source(spec)) => self.error(spec.origin(), "this is no name of a file"),
            Err(BadRequest::Imports(item)) => self.error(
                item.origin(),
                "an import list has Name/Arity, Name/Arity as Other, or op(Priority, Type, Name)",
            ),
        }
    }

    /// Whether the files that a goal would load are all there. One after `?-` may be a mere example.
    pub(super) fn finds_files(&mut self, goal: Term) -> bool {
        let files = match self.heap.view(goal) {
            View::Compound(atoms::CONS, _) => goal,
            View::Compound(name, &[files, ..]) if LOADERS.contains(&name.name()) => files,
            _ => return true,
        };
        let from = self.current_path();
        self.items(files).into_iter().all(|file| match Source::read(&self.heap, file) {
            Some(Source::Name(name)) => {
                self.loaded.program.host.find_source(&name, from.as_deref()).is_ok()
            }
            source => source.is_some(),
        })
    }

    /// Loads the `x.plt` beside each `x.pl` so far into its module, after the file that asks.
    fn request_test_files(&mut self) {
        let host = &self.loaded.program.host;
        let requests = host.loaded.iter().filter_map(|file| {
            let path = file.path.with_extension("plt");
            let into = file.declares.unwrap_or(file.into);
            (host.source_kind(&path) == Ok(Kind::File))
                .then(|| Job::Load(Request::new(Source::Found(path), into, Origin::NONE)))
        });
        let requests: Vec<_> = requests.collect();
        self.after_file(|loader| loader.jobs().extend(requests));
    }

    /// The members of a declaration, each with its module.
    fn items_in(&mut self, module: ModuleId, term: Term) -> Vec<(ModuleId, Term)> {
        let (items, program) = (qualified_items(&self.heap, term), &mut self.loaded.program);
        let resolve = |(name, item): (Option<_>, _)| {
            (name.map_or(module, |it| program.module_named(it)), item)
        };
        items.into_iter().map(resolve).collect()
    }

    pub(super) fn items(&self, term: Term) -> Vec<Term> {
        items(&self.heap, term)
    }

    pub(super) fn indicator(&self, term: Term) -> Option<Functor> {
        const MAX_ARITY: u32 = 1026;
        indicator(&self.heap, term).ok().filter(|functor| functor.arity <= MAX_ARITY)
    }

    fn initialization(&mut self, module: ModuleId, goal: Term, when: Option<Term>) {
        let goals = self.heap.operands(goal, atoms::COMMA);
        if goals.iter().all(|&goal| self.is_declaration(goal)) && self.heap.is_ground(goal) {
            return self.after_file(|loader| loader.directive(module, goal));
        }
        let origin = goal.origin();
        self.offer(module, origin, "initialization");
        match when.and_then(|when| self.heap.deref(when).as_atom()).map(|when| when.name()) {
            Some("now") => self.schedule(module, goal, origin, GoalKind::Directive),
            None | Some("after_load") => {
                self.after_file(|it| it.schedule(module, goal, origin, GoalKind::Initialization))
            }
            Some(_) => {}
        }
    }

    fn meta_predicates(&mut self, module: ModuleId, heads: Term) {
        for (module, head) in self.items_in(module, heads) {
            if let Err(part) = self.loaded.program.declare_meta_predicate(&self.heap, module, head)
            {
                let message =
                    "an argument of a meta-predicate is 0 to 9, `:`, `^`, `//`, or a mode";
                self.warn(ReportKind::Directive, part.origin(), message);
            }
        }
    }

    fn arithmetic_function(&mut self, names: Term) {
        for item in self.items(names) {
            match self.indicator(item) {
                Some(functor) => self.loaded.program.host.functions.push(functor),
                None => self.error(item.origin(), "`arithmetic_function` takes Name/Arity"),
            }
        }
    }

    fn declare(&mut self, module: ModuleId, property: &str, names: Term) {
        for (module, item) in self.items_in(module, names) {
            let Some(functor) = self.indicator(item) else {
                let message = format!("`{property}` takes Name/Arity, such as `fact/2`");
                self.error(item.origin(), message);
                continue;
            };
            if property == "module_transparent" {
                self.loaded.program.declare_transparent(module, functor);
                continue;
            } else if property == "det" {
                self.loaded.program.declare_det(module, functor);
                continue;
            }
            let Some(pred) = self.declared(module, functor, item.origin(), property) else {
                continue;
            };
            match property {
                "multifile" => self.loaded.program.predicate_mut(pred).multifile = true,
                "discontiguous" => _ = self.loaded.discontiguous.insert(pred),
                _ => {
                    self.loaded.program.predicate_mut(pred).dynamic = true;
                    self.source_file_mut().map(|file| file.declared_dynamic.insert(pred));
                }
            }
        }
    }

    /// The predicate that a declaration is about, unless the module may not define it.
    pub(super) fn declared(
        &mut self,
        module: ModuleId,
        functor: Functor,
        origin: Origin,
        property: &str,
    ) -> Option<PredId> {
        self.may_define(module, functor, origin).then_some(())?;
        let pred = self.loaded.program.define(module, functor).ok();
        if pred.is_none() {
            let message = format!("{functor} is built in, so it cannot be made {property}");
            self.warn(ReportKind::BuiltinRedefined, origin, message);
        }
        pred
    }

    /// Obeys `op(Priority, Type, Names)`, and gives the operators that it has defined.
    pub(super) fn define_operators(&mut self, module: ModuleId, goal: Term) -> Vec<Operator> {
        let &[priority, kind, names] = self.heap.args(goal) else { return Vec::new() };
        let View::Int(priority @ 0..=1200) = self.heap.view(priority) else {
            self.error(priority.origin(), "an operator's priority is an integer from 0 to 1200");
            return Vec::new();
        };
        let Some(kind) =
            self.heap.deref(kind).as_atom().and_then(|it| OpKind::from_name(it.name()))
        else {
            self.error(kind.origin(), "an operator's type is xfx, xfy, yfx, fy, fx, xf or yf");
            return Vec::new();
        };
        let mut defined = Vec::new();
        for (module, term) in self.items_in(module, names) {
            let Some(name) = self.heap.deref(term).as_atom() else {
                self.error(term.origin(), "an operator's name is an atom");
                continue;
            };
            let op = Operator { priority: priority as u16, kind, name };
            match self.loaded.program.define_operator(module, op) {
                Ok(()) => defined.push(op),
                Err(error) => self.error(term.origin(), error.to_string()),
            }
        }
        defined
    }

    fn style_check(&mut self, checks: Term) {
        for check in self.items(checks) {
            let View::Compound(sign, &[kind]) = self.heap.view(check) else { continue };
            let kind = self.heap.deref(kind).as_atom().map(|kind| kind.name());
            if let (Some(kind), Some(span)) = (kind, self.span(check.origin())) {
                self.loaded.style_checks.push(StyleCheck { kind, on: sign != atoms::MINUS, span });
            }
        }
    }

    fn flag(&mut self, module: ModuleId, goal: Term, flag: Term, value: Term) {
        let name = |term| self.heap.deref(term).as_atom().map_or("", |atom| atom.name());
        if name(flag) == "double_quotes" {
            match DoubleQuotes::from_name(name(value)) {
                Some(meaning) => {
                    let module = self.module();
                    self.loaded.program.syntax_mut(module).double_quotes = meaning;
                }
                None => self.error(value.origin(), "double_quotes is codes, chars, atom or string"),
            }
        } else if module != ModuleId::LIBRARY {
            self.schedule(module, goal, goal.origin(), GoalKind::Declaration);
        }
    }
}
