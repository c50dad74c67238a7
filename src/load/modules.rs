//! Module files: their headers, and importing what they export.

use super::{Loader, Purpose};
use crate::engine::why_missing;
use crate::program::host::{LoadedFile, Request};
use crate::program::{Header, Import, ImportKind, ListedPredicate, ModuleId, Operator, Space};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Atom, Functor, Origin, Term, atoms};

/// A name in a module's export list.
pub(super) struct Export {
    module: ModuleId,
    functor: Functor,
    origin: Origin,
}

impl Loader {
    /// The module that terms are being loaded into.
    pub(super) fn module(&self) -> ModuleId {
        self.loaded.program.host.source_module
    }

    pub(super) fn module_name(&self, module: ModuleId) -> &'static str {
        self.loaded.program.module(module).name.name()
    }

    /// The innermost module that a term names, or else `module`, and the term without it.
    pub(super) fn strip_module(&mut self, module: ModuleId, term: Term) -> (ModuleId, Term) {
        self.loaded.program.strip_module(&self.heap, module, term)
    }

    /// A goal that runs in a module when it is called from `user`.
    pub(super) fn in_module(&mut self, module: ModuleId, goal: Term) -> Term {
        match module {
            ModuleId::USER => goal,
            _ => self.loaded.program.qualify(&mut self.heap, module, goal),
        }
    }

    /// Obeys `:- module(Name, Exports)`.
    pub(super) fn start_module(&mut self, name: Term, exports: Term) {
        let stem = || Some(Atom::new(self.current_path()?.file_stem()?.to_str()?));
        let atom = if self.heap.is_var(name) { stem() } else { self.heap.deref(name).as_atom() };
        let (Some(atom), Some(list)) = (atom, self.span(exports.origin())) else {
            return self.error(name.origin(), "the name of a module is an atom");
        };
        let program = &mut self.loaded.program;
        let id = program.module_named(atom);
        let earlier = program.module_mut(id).header.replace(Header::Module { exports: list });
        program.host.source_module = id;
        let is_loaded = |it: &Header| program.host.loaded.iter().any(|f| f.id == it.span().file);
        if let Some(earlier) = earlier.filter(is_loaded) {
            let message = format!("another file has declared the module {} already", atom.name());
            let report = Report::new(Severity::Warning, ReportKind::Redefined, message);
            let report = report.at(self.span(name.origin()), "").also(earlier.span(), "here");
            self.report(report.note("SWI-Prolog refuses this file; tsld adds it to that module"));
        }
        if let Some(file) = self.source_file_mut() {
            (file.module, file.awaits_header) = (Some(id), false);
            let file = file.id;
            let mut loaded = self.loaded.program.host.loaded.iter_mut();
            loaded.find(|it| it.id == file).into_iter().for_each(|it| it.declares = Some(id));
        }
        self.export(id, exports);
    }

    /// Adds the predicates and the operators of a list to a module's exports.
    pub(super) fn export(&mut self, module: ModuleId, exports: Term) {
        for item in self.items(exports) {
            if self.heap.unpack::<3>(item, Atom::new("op")).is_some() {
                let defined = self.define_operators(module, item);
                self.loaded.program.module_mut(module).exported_operators.extend(defined);
            } else if let Some(functor) = self.indicator(item) {
                self.loaded.program.export(module, functor);
                self.exports.push(Export { module, functor, origin: item.origin() });
            } else {
                let message = "an export is Name/Arity, Name//Arity or op(Priority, Type, Name)";
                self.warn(ReportKind::Import, item.origin(), message);
            }
        }
    }

    /// Takes the first term of a file that `use_module/1` asked for, and says whether to load it.
    pub(super) fn accepts_first_term(&mut self, term: Term) -> bool {
        let directive = self.heap.unpack(term, atoms::NECK).map(|[directive]| directive);
        let name = directive.and_then(|it| self.heap.functor(it)).map(|it| it.name.name());
        let may_precede =
            matches!(name, Some("module" | "encoding" | "expects_dialect" | "include"));
        let is_refused = self.purpose == Purpose::Test;
        let Some(file) = self.open.last_mut().filter(|it| it.awaits_header && !may_precede) else {
            return true;
        };
        file.awaits_header = false;
        if is_refused {
            file.reader.skip_rest();
        }
        let (id, origin) = (file.id, file.request.origin);
        let name = &self.loaded.program.sources.file(id).name;
        let message = format!("{name} is no module file, so SWI-Prolog refuses to import it");
        let severity = if is_refused { Severity::Error } else { Severity::Warning };
        let report = Report::new(severity, ReportKind::Import, message).at(self.span(origin), "");
        self.report(report.help("load it with `ensure_loaded/1`, or start it with `:- module`"));
        !is_refused
    }

    /// Obeys a request for a file that is loaded already, or is still being loaded.
    pub(super) fn import_loaded(&mut self, file: &LoadedFile, request: &Request) {
        if let Some(module) = file.declares {
            self.import_module(module, request);
        } else if !self.loaded.program.ancestors(request.into).contains(&file.into) {
            let [first, second] = [file.into, request.into].map(|it| self.module_name(it));
            let message = format!(
                "{} is loaded into the module {first} already, so it is not loaded into {second}",
                file.path.display()
            );
            let report = Report::new(Severity::Warning, ReportKind::Import, message);
            let help = "make it a module, or load it into `user` before the others need it";
            self.report(report.at(self.span(request.origin), "").help(help));
        }
    }

    pub(super) fn import_module(&mut self, from: ModuleId, request: &Request) {
        let module = self.loaded.program.module(from);
        let (exports, operators) = (module.exports.clone(), module.exported_operators.clone());
        self.import_operators(&request.imports.select_operators(&operators), request);
        for item in request.imports.select(&exports, request.origin) {
            if !exports.contains(&item.functor) {
                let message =
                    format!("{} does not export {}", self.module_name(from), item.functor);
                self.warn(
                    ReportKind::Import,
                    item.origin,
                    message + "; it is imported all the same",
                );
            }
            self.import_predicate(from, item, request);
        }
    }

    pub(super) fn import_operators(&mut self, operators: &[Operator], request: &Request) {
        let program = &mut self.loaded.program;
        for &op in operators {
            if program.define_operator(request.into, op).is_ok() && request.reexport {
                program.module_mut(request.into).exported_operators.push(op);
            }
        }
    }

    pub(super) fn import_predicate(
        &mut self,
        from: ModuleId,
        item: ListedPredicate,
        request: &Request,
    ) {
        let (program, into) = (&mut self.loaded.program, request.into);
        let kind =
            if request.imports.is_exhaustive { ImportKind::Listed } else { ImportKind::Weak };
        if request.reexport {
            program.export(into, item.alias);
        }
        let Err(kept) =
            program.import(into, item.alias, Import { from, functor: item.functor, kind })
        else {
            return;
        };
        let (kept, name) = (program.predicate(kept), item.alias);
        let (owner, space) = (kept.module, kept.space);
        let [owner_name, into_name] = [owner, into].map(|it| self.module_name(it));
        let reason = match space {
            Space::Library => "has it from a library already".into(),
            Space::User if owner == into => "defines it itself".into(),
            Space::User => format!("has it from {owner_name} already"),
        };
        let source = if from == ModuleId::LIBRARY { "the library" } else { self.module_name(from) };
        let message = format!("{name} is not imported from {source}, since {into_name} {reason}");
        let mut report = Report::new(Severity::Warning, ReportKind::Import, message);
        if request.origin != Origin::NONE {
            report = report
                .help(format!("leave it out with `except([{name}])`, or rename it with `as`"));
        }
        let header = self.loaded.program.module(from).header.map(Header::span);
        self.report(report.at(self.span(item.origin).or(header), ""));
    }

    /// Warns of each export that has no definition, unless something unseen may have defined it.
    pub(super) fn check_exports(&mut self) {
        for Export { module, functor, origin } in std::mem::take(&mut self.exports) {
            let may_exist = !self.loaded.lacking.is_empty()
                || self.loaded.damaged.contains(&functor.name)
                || why_missing(functor).is_some();
            if self.loaded.program.lookup(module, functor).is_none() && !may_exist {
                let message = format!("{functor} is exported, but is not defined");
                self.warn(ReportKind::Import, origin, message);
            }
        }
    }
}
