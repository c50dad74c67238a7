//! Directives. Those that declare take effect, those that assert are run, and the rest are offered.

use super::effects::LOADS;
use super::files::Repeat;
use super::running::Timing;
use super::{Loader, StyleCheck};
use crate::program::PredId;
use crate::report::ReportKind;
use crate::syntax::DoubleQuotes;
use crate::syntax::indicators::{indicator, items};
use crate::term::{Functor, OpKind, Origin, Term, View, atoms};

/// Declarations that change nothing in tsld.
const IGNORED: &[&str] = &[
    "true",
    "encoding",
    "license",
    "public",
    "mode",
    "det",
    "volatile",
    "export",
    "module_transparent",
    "predicate_options",
    "set_module",
    "require",
    "noprofile",
    "non_terminal",
    "expects_dialect",
    "set_test_options",
    "set_stream",
    "set_prolog_stack",
    "debug",
    "nodebug",
    "ensure_linked",
    "format_predicate",
    "quasi_quotation_syntax",
    "use_rendering",
];

impl Loader {
    pub(super) fn directive(&mut self, term: Term) {
        if self.conditional(term) || self.is_skipping() {
            return;
        }
        let goals = self.heap.operands(term, atoms::COMMA);
        let rest: Vec<_> = goals.into_iter().filter(|&goal| !self.declaration(goal)).collect();
        let Some(goal) = rest
            .into_iter()
            .rev()
            .reduce(|rest, goal| self.heap.compound(atoms::COMMA, &[goal, rest]))
        else {
            return;
        };
        self.schedule(goal, term.origin(), Timing::Directive);
    }

    /// Whether a goal loads or declares, so that it is obeyed after `?-` and in `initialization/1`.
    pub(super) fn is_declaration(&self, goal: Term) -> bool {
        let name = self.heap.functor(goal).map_or("", |functor| functor.name.name());
        let loads = name == "[|]" || LOADS.contains(&name);
        loads || matches!(name, "op" | "dynamic" | "discontiguous" | "multifile" | "table")
    }

    /// Obeys a declaration, and says whether it was one.
    fn declaration(&mut self, goal: Term) -> bool {
        let goal = self.unqualified(goal);
        let Some(functor) = self.heap.functor(goal) else { return false };
        let args = self.heap.args(goal).to_vec();
        match (functor.name.name(), &args[..]) {
            ("type", &[declaration]) => self.types.push(declaration),
            ("pred", &[declaration]) => {
                self.signatures.extend(self.heap.operands(declaration, atoms::COMMA))
            }
            ("meta_predicate", &[heads]) => self.meta_predicates.extend(self.items(heads)),
            (
                property @ ("dynamic" | "thread_local" | "multifile" | "discontiguous"),
                &[names, ..],
            ) => {
                self.declare(property, names);
            }
            ("table", &[tables]) => self.declare_tables(tables),
            ("op", &[_, _, _]) => self.operator(goal),
            ("module", &[name, exports, ..]) => self.module(name, exports),
            (
                "use_module" | "autoload" | "reexport" | "ensure_loaded" | "consult" | "reconsult"
                | "load_files",
                &[files, ..],
            ) if self.heap.variables(files).is_empty() => {
                self.import(files, args.get(1).copied(), Repeat::Skip);
            }
            ("include", &[file]) => {
                // A name is kept private to one file, and this module has two.
                if let Some(span) = self.span(file.origin()) {
                    self.names.exports.remove(&span.file);
                }
                self.import(file, None, Repeat::Include);
            }
            ("[|]", _) => self.import(goal, None, Repeat::Skip),
            ("set_prolog_flag", &[flag, value]) => self.flag(goal, flag, value),
            ("create_prolog_flag", [_, _, _]) | ("unknown", [_, _]) => {
                self.schedule(goal, goal.origin(), Timing::Declaration);
            }
            ("arithmetic_function", &[names]) => self.arithmetic_function(names),
            ("style_check", &[checks]) => self.style_check(checks),
            ("initialization", &[goal, ..]) => self.initialization(goal, args.get(1).copied()),
            ("begin_tests", [_] | [_, _]) => self.begin_tests(goal),
            ("load_test_files", [_]) => self.import_test_files(),
            ("end_tests", &[unit]) => self.end_tests(unit),
            (name, _) if IGNORED.contains(&name) => {}
            (name, _) => {
                // Such a directive may well define predicates, as `record/1` does.
                let imported = self.loaded.imported.iter().any(|(known, _)| *known == functor);
                if name == "use_foreign_library"
                    || imported && self.loaded.program.find(functor).is_none()
                {
                    self.loaded.lacking.push(functor.to_string());
                }
                return false;
            }
        }
        true
    }

    pub(super) fn items(&self, term: Term) -> Vec<Term> {
        items(&self.heap, term)
    }

    pub(super) fn indicator(&self, term: Term) -> Option<Functor> {
        const MAX_ARITY: u32 = 1026;
        indicator(&self.heap, term).ok().filter(|functor| functor.arity <= MAX_ARITY)
    }

    fn initialization(&mut self, goal: Term, when: Option<Term>) {
        let goals = self.heap.operands(goal, atoms::COMMA);
        if goals.iter().all(|&goal| self.is_declaration(goal)) {
            return self.after_file(|loader| loader.directive(goal));
        }
        self.offer(goal.origin(), "initialization");
        match when.and_then(|when| self.heap.deref(when).as_atom()).map(|when| when.name()) {
            Some("now") => self.schedule(goal, goal.origin(), Timing::Directive),
            None | Some("after_load") => self
                .after_file(|loader| loader.schedule(goal, goal.origin(), Timing::Initialization)),
            Some(_) => {}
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

    fn declare(&mut self, property: &str, names: Term) {
        for item in self.items(names) {
            let Some(functor) = self.indicator(item) else {
                self.error(
                    item.origin(),
                    format!("`{property}` takes Name/Arity, such as `fact/2`"),
                );
                continue;
            };
            let Some(pred) = self.declared(functor, item.origin(), property) else { continue };
            match property {
                "multifile" => self.loaded.program.predicate_mut(pred).multifile = true,
                "discontiguous" => _ = self.loaded.discontiguous.insert(pred),
                _ => self.loaded.program.predicate_mut(pred).dynamic = true,
            }
        }
    }

    /// The predicate that a declaration is about, unless it is built in.
    pub(super) fn declared(
        &mut self,
        functor: Functor,
        origin: Origin,
        property: &str,
    ) -> Option<PredId> {
        if property == "multifile" {
            self.names.shared.insert(functor);
        } else if let Some(span) = self.span(origin) {
            self.names.define(functor, span.file);
        }
        let pred = self.loaded.program.define_at(self.space, functor, origin).ok();
        if pred.is_none() {
            let message = format!("{functor} is built in, so it cannot be made {property}");
            self.warn(ReportKind::BuiltinRedefined, origin, message);
        }
        pred
    }

    pub(super) fn operator(&mut self, goal: Term) {
        let &[priority, kind, names] = self.heap.args(goal) else { return };
        let priority = match self.heap.view(priority) {
            View::Int(priority @ 0..=1200) => priority as u16,
            _ => {
                return self.error(
                    priority.origin(),
                    "an operator's priority is an integer from 0 to 1200",
                );
            }
        };
        let Some(kind) =
            self.heap.deref(kind).as_atom().and_then(|kind| OpKind::from_name(kind.name()))
        else {
            return self
                .error(kind.origin(), "an operator's type is xfx, xfy, yfx, fy, fx, xf or yf");
        };
        for name in self.items(names) {
            let defined = match self.heap.deref(name).as_atom() {
                Some(atom) => self
                    .loaded
                    .program
                    .syntax
                    .ops
                    .define(priority, kind, atom)
                    .map_err(|e| e.to_string()),
                None => Err("an operator's name is an atom".into()),
            };
            defined.unwrap_or_else(|message| self.error(name.origin(), message));
        }
    }

    fn module(&mut self, name: Term, exports: Term) {
        if let (Some(module), Some(span)) =
            (self.heap.deref(name).as_atom(), self.span(name.origin()))
        {
            self.loaded.program.modules.push(module);
            self.loaded.program.module_origins.push((module, name.origin()));
            let exported = self.items(exports).into_iter().filter_map(|item| self.indicator(item));
            self.names.exports.insert(span.file, exported.collect());
        }
        if let Some(file) = self.open.last_mut() {
            file.is_module = true;
        }
        for export in self.items(exports) {
            if self.heap.functor(export).is_some_and(|functor| functor.name.name() == "op") {
                self.operator(export);
            }
        }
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

    fn flag(&mut self, goal: Term, flag: Term, value: Term) {
        let name = |term| self.heap.deref(term).as_atom().map_or("", |atom| atom.name());
        if name(flag) == "double_quotes" {
            match DoubleQuotes::from_name(name(value)) {
                Some(meaning) => self.loaded.program.syntax.double_quotes = meaning,
                None => self.error(value.origin(), "double_quotes is codes, chars, atom or string"),
            }
        } else if self.space == crate::program::Space::User {
            self.schedule(goal, goal.origin(), Timing::Declaration);
        }
    }
}
