//! `use_module/1` and its kin: the user's other files, and libraries that tsld has or lacks.

use super::Loader;
use super::effects::LOADS;
use super::files::{Job, Repeat};
use crate::engine::{has_library, why_missing};
use crate::program::host::Kind;
use crate::program::{NewClause, Space};
use crate::report::ReportKind;
use crate::syntax::indicators::file_name;
use crate::term::{Atom, Functor, OpKind, Ops, Origin, Term, View, atoms};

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

pub(super) fn define_operators(ops: &mut Ops, module: &str) {
    for &(_, priority, kind, names) in OPERATORS.iter().filter(|op| op.0 == module) {
        for name in names.split(' ') {
            _ = ops.define(priority, kind, Atom::new(name));
        }
    }
}

/// Whether the everyday predicates of a library, written as in `library(lists)`, are all there.
pub fn is_provided(library: &str) -> bool {
    library
        .strip_prefix("library(")
        .and_then(|rest| rest.strip_suffix(')'))
        .is_some_and(has_library)
}

/// A name in the list of an import.
pub(super) struct Import {
    functor: Functor,
    /// What it is called there, which `as` may change.
    original: Functor,
    /// Such as `library(lists)`; `None` for a file.
    library: Option<String>,
    origin: Origin,
}

impl Loader {
    /// Loads each file that a term names. `only` is the import list, if there is one.
    pub(super) fn import(&mut self, files: Term, only: Option<Term>, repeat: Repeat) {
        for file in self.items(files) {
            match self.heap.view(file) {
                View::Compound(alias, &[path]) => match file_name(&self.heap, path) {
                    Some(path) => self.import_library(alias, &path, only),
                    None => self.error(path.origin(), "this is no name of a library"),
                },
                _ => match file_name(&self.heap, file) {
                    Some(name) => {
                        self.import_list(only, None);
                        self.jobs().push_back(Job::Named(name, file.origin(), repeat));
                    }
                    None => self.error(file.origin(), "this is no name of a file"),
                },
            }
        }
    }

    /// Whether the files that a goal would load are all there. One after `?-` may be a mere example.
    pub(super) fn finds_files(&mut self, goal: Term) -> bool {
        let files = match self.heap.view(goal) {
            View::Compound(atoms::CONS, _) => goal,
            View::Compound(name, &[files, ..]) if LOADS.contains(&name.name()) => files,
            _ => return true,
        };
        let from = self.current_path();
        self.items(files).into_iter().all(|file| match file_name(&self.heap, file) {
            Some(name) => self.loaded.program.host.find_source(&name, from.as_deref()).is_ok(),
            None => self.heap.args(file).len() == 1,
        })
    }

    /// Loads the `x.plt` beside each `x.pl` so far, after the file that asks for them.
    pub(super) fn import_test_files(&mut self) {
        let host = &self.loaded.program.host;
        let paths = host.loaded.iter().map(|file| file.path.with_extension("plt"));
        let found = paths.filter(|path| host.source_kind(path) == Ok(Kind::File));
        let jobs: Vec<_> = found.map(|path| Job::Found(path, Repeat::Skip)).collect();
        self.after_file(|loader| loader.jobs().extend(jobs));
    }

    pub(super) fn import_library(&mut self, alias: Atom, path: &str, only: Option<Term>) {
        let module = path.rsplit('/').next().unwrap_or(path);
        define_operators(&mut self.loaded.program.syntax.ops, module);
        self.loaded.program.import_library(Atom::new(module));
        let library = format!("{}({path})", alias.name());
        if !self.import_list(only, Some(&library)) && !is_provided(&library) {
            self.loaded.lacking.push(library);
        }
    }

    /// Takes the names and the operators of an import list, and says whether there is one.
    fn import_list(&mut self, only: Option<Term>, library: Option<&str>) -> bool {
        let listed = only.map(|only| self.heap.list_items(only));
        let Some((items, _)) = listed.filter(|(_, tail)| tail.same(Term::NIL)) else {
            return false;
        };
        for item in items {
            if let Some([priority, _, _]) = self.heap.unpack(item, Atom::new("op"))
                && !self.heap.is_var(priority)
            {
                self.operator(item);
            }
            let renamed = self.heap.unpack(item, Atom::new("as"));
            let Some(original) = self.indicator(renamed.map_or(item, |[old, _]| old)) else {
                continue;
            };
            let name = renamed.and_then(|[_, new]| self.heap.deref(new).as_atom());
            let functor = Functor { name: name.unwrap_or(original.name), ..original };
            let library = library.map(String::from);
            self.loaded.imported.extend(library.clone().map(|library| (functor, library)));
            self.imports.push(Import { functor, original, library, origin: item.origin() });
        }
        true
    }

    /// Gives each imported name that has no definition one: what it was renamed from, or a stop.
    pub(super) fn settle_imports(&mut self) {
        for Import { functor, original, library, origin } in std::mem::take(&mut self.imports) {
            let program = &self.loaded.program;
            if program
                .find(functor)
                .is_some_and(|it| functor == original || program.predicate(it).space == Space::User)
            {
                continue;
            }
            let is_meant =
                |pred| library.is_none() || program.predicate(pred).space == Space::Library;
            let head = self.heap.generic(functor);
            let body = if program.find(original).is_some_and(is_meant) {
                let args = self.heap.args(head).to_vec();
                self.heap.apply(original.name, &args)
            } else {
                let lacked = library.filter(|library| !is_provided(library) || functor != original);
                let lacked = lacked
                    .map(|it| format!("{functor} is unsupported: tsld does not have it from {it}"));
                let Some(reason) = why_missing(original).or(lacked) else {
                    self.loaded.imported.retain(|(known, _)| *known != functor);
                    continue;
                };
                self.warn(ReportKind::Unsupported, origin, &reason);
                self.unsupported(&reason)
            };
            self.add(head.at(origin), body.at(origin), NewClause::default());
        }
    }
}
