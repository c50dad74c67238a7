//! Importing the libraries that tsld has, and what can be known of those that it lacks.

use super::Loader;
use crate::engine::{has_library, why_missing};
use crate::program::host::Request;
use crate::program::{ListedPredicate, ModuleId, NewClause, Operator};
use crate::report::ReportKind;
use crate::term::{Atom, OpKind, Term};

/// The operators of libraries, even those that tsld lacks, so that the programs which use them can be read.
const OPERATORS: &[(&str, u16, OpKind, &str)] = &[
    ("clpfd", 760, OpKind::Yfx, "#<==>"),
    ("clpfd", 750, OpKind::Xfy, "#==>"),
    ("clpfd", 750, OpKind::Yfx, "#<=="),
    ("clpfd", 740, OpKind::Yfx, "#\\/"),
    ("clpfd", 730, OpKind::Yfx, "#\\"),
    ("clpfd", 720, OpKind::Yfx, "#/\\"),
    ("clpfd", 710, OpKind::Fy, "#\\"),
    ("clpfd", 700, OpKind::Xfx, "#> #< #>= #=< #= #\\= in ins in_set"),
    ("clpfd", 450, OpKind::Xfx, ".."),
    ("clpfd", 150, OpKind::Fx, "#"),
    ("clpb", 300, OpKind::Fy, "~"),
    ("clpb", 500, OpKind::Yfx, "#"),
    ("chr", 1200, OpKind::Xfx, "@"),
    ("chr", 1190, OpKind::Xfx, "pragma"),
    ("chr", 1180, OpKind::Xfx, "==> <=>"),
    ("chr", 1150, OpKind::Fx, "chr_constraint chr_type chr_option ?"),
    ("chr", 1100, OpKind::Xfx, "\\"),
    ("record", 1150, OpKind::Fx, "record"),
    ("persistency", 1150, OpKind::Fx, "persistent"),
    ("lambda", 201, OpKind::Xfx, "+\\"),
    ("xpath", 400, OpKind::Fx, "// /"),
    ("xpath", 200, OpKind::Fy, "@"),
    ("html_write", 1150, OpKind::Fx, "html_meta"),
    ("rdf_db", 1150, OpKind::Fx, "rdf_meta"),
    ("rdf11", 1150, OpKind::Fx, "rdf_meta"),
    ("rdf_prefixes", 1150, OpKind::Fx, "rdf_meta"),
    ("rewrite_term", 1200, OpKind::Xfx, "::="),
];

/// The operators that a library exports, such as `clpfd` or `http/html_write`.
pub(super) fn operators_of(library: &str) -> Vec<Operator> {
    let rows = OPERATORS.iter().filter(|row| row.0 == module_name(library));
    let operators = rows.flat_map(|&(_, priority, kind, names)| {
        names.split(' ').map(move |name| Operator { priority, kind, name: Atom::new(name) })
    });
    operators.collect()
}

fn module_name(library: &str) -> &str {
    let name = library.rsplit('/').next().unwrap_or(library);
    // `http/dcg_basics` is the old name of `dcg/basics`.
    name.strip_prefix("dcg_").unwrap_or(name)
}

/// Whether the everyday predicates of a library, written as in `library(lists)`, are all there.
pub fn is_provided(library: &str) -> bool {
    library
        .strip_prefix("library(")
        .and_then(|rest| rest.strip_suffix(')'))
        .is_some_and(has_library)
}

/// A name that is imported by list from a library, and that tsld does not have.
pub(super) struct MissingImport {
    into: ModuleId,
    item: ListedPredicate,
    /// Such as `library(process)`.
    library: String,
}

impl Loader {
    /// Imports one of tsld's libraries.
    pub(super) fn import_library(&mut self, path: &str, request: &Request) {
        self.import_from_library(&format!("library({path})"), path, request);
    }

    /// Imports what tsld has of a library that it lacks, or that it cannot find.
    pub(super) fn import_lacking(&mut self, library: &str, path: &str, request: &Request) {
        if !request.imports.is_exhaustive {
            self.loaded.lacking.push(library.into());
        }
        self.import_from_library(library, path, request);
    }

    fn import_from_library(&mut self, library: &str, path: &str, request: &Request) {
        let (name, imports) = (Atom::new(module_name(path)), &request.imports);
        self.import_operators(&imports.select_operators(&operators_of(path)), request);
        self.loaded.program.enable_hooks_of(name);
        if !imports.is_exhaustive && imports.predicates.is_empty() && !request.reexport {
            return self.loaded.program.import_library(request.into, name);
        }
        for item in imports.select(&self.loaded.program.library_exports(name), request.origin) {
            let program = &self.loaded.program;
            self.loaded
                .imported
                .extend(imports.is_exhaustive.then(|| (item.alias, library.into())));
            let has_it = program.own(ModuleId::LIBRARY, item.functor).is_some();
            if has_it && (is_provided(library) || item.alias != item.functor) {
                self.import_predicate(ModuleId::LIBRARY, item, request);
                continue;
            }
            if request.reexport {
                self.loaded.program.export(request.into, item.alias);
            }
            let (into, library) = (request.into, library.into());
            self.missing_imports.push(MissingImport { into, item, library });
        }
    }

    /// A directive that calls a library's predicate brings in that library's expansion hooks, as
    /// autoloading does in SWI-Prolog.
    pub(super) fn import_library_of(&mut self, directive: Term) {
        let (module, program) = (self.module(), &mut self.loaded.program);
        let called = self.heap.functor(directive).and_then(|it| program.lookup(module, it));
        if let Some(library) = called.and_then(|pred| program.predicate(pred).library) {
            program.enable_hooks_of(library);
        }
    }

    /// Gives each imported name that is still without a definition a clause that stops the run.
    pub(super) fn define_missing_imports(&mut self) {
        for MissingImport { into, item, library } in std::mem::take(&mut self.missing_imports) {
            let (program, functor) = (&self.loaded.program, item.alias);
            if program.lookup(into, functor).is_some() {
                continue;
            }
            let lacked = (!is_provided(&library) || functor != item.functor)
                .then(|| format!("{functor} is unsupported: tsld does not have it from {library}"));
            let Some(reason) = why_missing(item.functor).or(lacked) else {
                self.loaded.imported.retain(|(known, _)| *known != functor);
                continue;
            };
            self.warn(ReportKind::Unsupported, item.origin, &reason);
            let (head, body) = (self.heap.generic(functor), self.unsupported(&reason));
            self.add(head.at(item.origin), body.at(item.origin), NewClause::in_module(into));
        }
    }
}
