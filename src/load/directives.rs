//! Directives. Those that declare take effect, those that assert are run, and the rest are offered.

use super::{Loader, Purpose, StyleCheck};
use crate::program::PredId;
use crate::syntax::DoubleQuotes;
use crate::term::{Functor, OpKind, Origin, Term, View, atoms};

/// One open `:- if`.
pub(super) struct Condition {
    pub origin: Origin,
    reading: bool,
    /// One of its parts was read, or the whole of it is being skipped.
    settled: bool,
}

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
    "create_prolog_flag",
    "predicate_options",
    "set_module",
    "require",
    "noprofile",
    "non_terminal",
    "expects_dialect",
    "set_test_options",
    "load_test_files",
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
    pub(super) fn is_skipping(&self) -> bool {
        self.open.last().is_some_and(|file| file.conditions.last().is_some_and(|c| !c.reading))
    }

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
        if !self.changes_program(goal) {
            self.offer(term, "directive");
        } else if self.purpose == Purpose::Run {
            self.run_directive(goal, term.origin());
        } else {
            self.assume_dynamic(goal);
        }
    }

    /// Obeys `if`, `elif`, `else` and `endif`, and says whether it was one of them.
    fn conditional(&mut self, term: Term) -> bool {
        let Some(functor) = self.heap.functor(term) else { return false };
        let (word, test) = (functor.name.name(), self.heap.args(term).first().copied());
        let skipping = self.is_skipping();
        let Some(file) = self.open.last_mut() else { return false };
        let before = match (word, functor.arity) {
            ("if", 1) => {
                Some(Condition { origin: term.origin(), reading: false, settled: skipping })
            }
            ("elif", 1) | ("else" | "endif", 0) => file.conditions.pop(),
            _ => return false,
        };
        match before {
            None => self.error(term.origin(), format!("this `:- {word}` has no `:- if` before it")),
            Some(_) if word == "endif" => {}
            Some(Condition { origin, settled, .. }) => {
                let reading = !settled && test.is_none_or(|test| self.holds(test));
                let condition = Condition { origin, reading, settled: settled || reading };
                if let Some(file) = self.open.last_mut() {
                    file.conditions.push(condition);
                }
            }
        }
        true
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
                "use_module" | "autoload" | "reexport" | "ensure_loaded" | "consult" | "load_files",
                &[files, ..],
            ) => {
                self.import(files, args.get(1).copied(), true);
            }
            ("include", &[file]) => {
                // A name is kept private to one file, and this module has two.
                if let Some(span) = self.span(file.origin()) {
                    self.names.exports.remove(&span.file);
                }
                self.import(file, None, false);
            }
            ("[|]", _) => self.import(goal, None, true),
            ("set_prolog_flag", &[flag, value]) => self.flag(flag, value),
            ("style_check", &[checks]) => self.style_check(checks),
            ("initialization", &[goal, ..]) => self.offer(goal, "initialization"),
            ("begin_tests", [_] | [_, _]) => self.begin_tests(goal),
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

    /// The members of a list or of a conjunction, without modules and `as` options.
    pub(super) fn items(&self, term: Term) -> Vec<Term> {
        let (mut items, mut todo) = (Vec::new(), vec![term]);
        while let Some(term) = todo.pop() {
            match self.heap.view(term) {
                View::Compound(atoms::COMMA | atoms::CONS, &[first, rest]) => {
                    todo.extend([rest, first])
                }
                View::Compound(atoms::COLON, &[_, inner]) => todo.push(inner),
                View::Compound(name, &[inner, _]) if name.name() == "as" => todo.push(inner),
                View::Atom(atoms::NIL) => {}
                _ => items.push(term),
            }
        }
        items
    }

    /// Reads `Name/Arity` or `Name//Arity`.
    pub(super) fn indicator(&self, term: Term) -> Option<Functor> {
        let View::Compound(slash @ (atoms::SLASH | atoms::DOUBLE_SLASH), &[name, arity]) =
            self.heap.view(term)
        else {
            return None;
        };
        let hidden = if slash == atoms::SLASH { 0 } else { 2 };
        match (self.heap.view(self.unqualified(name)), self.heap.view(arity)) {
            (View::Atom(name), View::Int(arity @ 0..=1024)) => {
                Some(Functor::new(name, arity as usize + hidden))
            }
            _ => None,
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
            self.warn("builtin_redefined", origin, message);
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

    fn flag(&mut self, flag: Term, value: Term) {
        let name = |term| self.heap.deref(term).as_atom().map_or("", |atom| atom.name());
        if name(flag) == "double_quotes" {
            match DoubleQuotes::from_name(name(value)) {
                Some(meaning) => self.loaded.program.syntax.double_quotes = meaning,
                None => self.error(value.origin(), "double_quotes is codes, chars, atom or string"),
            }
        }
    }
}
