//! `use_module/1` and its kin: the user's other files, and libraries that tsld has or lacks.

use super::Loader;
use crate::engine::has_library;
use crate::term::{Atom, OpKind, Term, View, atoms};

/// The operators of libraries that tsld lacks, so that the programs which use them can be read.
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

/// Whether the everyday predicates of a library, written as in `library(lists)`, are all there.
pub fn is_provided(library: &str) -> bool {
    library
        .strip_prefix("library(")
        .and_then(|rest| rest.strip_suffix(')'))
        .is_some_and(has_library)
}

impl Loader {
    /// Loads each file that a term names. `only` is the import list, if there is one.
    pub(super) fn import(&mut self, files: Term, only: Option<Term>, once: bool) {
        for file in self.items(files) {
            match self.heap.view(file) {
                View::Compound(alias, &[path]) => match self.path(path) {
                    Some(path) => self.import_library(alias, &path, only),
                    None => self.error(path.origin(), "this is no name of a library"),
                },
                _ => match self.path(file) {
                    Some(path) => self.load_named(&path, file, once),
                    None => self.error(file.origin(), "this is no name of a file"),
                },
            }
        }
    }

    /// The text of `name`, `'a/b.pl'`, `"name"` or `a/b`.
    fn path(&self, term: Term) -> Option<String> {
        let segment = |term| match self.heap.view(term) {
            View::Atom(name) => Some(name.name()),
            View::String(text) => Some(text),
            _ => None,
        };
        let segments: Option<Vec<_>> =
            self.heap.operands(term, atoms::SLASH).into_iter().map(segment).collect();
        Some(segments?.join("/"))
    }

    fn import_library(&mut self, alias: Atom, path: &str, only: Option<Term>) {
        let module = path.rsplit('/').next().unwrap_or(path);
        for &(_, priority, kind, names) in OPERATORS.iter().filter(|op| op.0 == module) {
            for name in names.split(' ') {
                _ = self.loaded.program.syntax.ops.define(priority, kind, Atom::new(name));
            }
        }
        self.loaded.program.import_library(Atom::new(module));
        let library = format!("{}({path})", alias.name());
        let listed = only.filter(|&only| self.heap.list_items(only).1.same(Term::NIL));
        if let Some(listed) = listed {
            for item in self.heap.list_items(listed).0 {
                if let Some([priority, _, _]) = self.heap.unpack(item, Atom::new("op"))
                    && !self.heap.is_var(priority)
                {
                    self.operator(item);
                }
                let functor = match self.heap.unpack(item, Atom::new("as")) {
                    Some([old, new]) => self
                        .indicator(old)
                        .zip(self.heap.deref(new).as_atom())
                        .map(|(old, name)| crate::term::Functor { name, ..old }),
                    None => self.indicator(item),
                };
                self.loaded.imported.extend(functor.map(|functor| (functor, library.clone())));
            }
        } else if !is_provided(&library) {
            self.loaded.lacking.push(library);
        }
    }
}
