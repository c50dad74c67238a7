//! A call of one of clpfd's predicates in a program that does not import it.

use crate::program::{Program, Space};
use crate::report::{Edit, Fix};
use crate::term::{Functor, Place, Span};

/// The edit that imports the library in the file of a call, if that would define the predicate.
pub fn import_fix(program: &Program, functor: Functor, call: Span) -> Option<Fix> {
    let library =
        program.predicate(program.in_space(Space::Library, functor)?).needs_import?.name();
    let clauses = program.written().filter_map(|(_, clause)| clause.span);
    let in_query = program.sources.file(call.file).place != Place::Program;
    let first = clauses.into_iter().find(|span| in_query || span.file == call.file)?;
    let import = Edit::before(first, format!(":- use_module(library({library})).\n"));
    Some(Fix::new(format!("import library({library}), which has {functor}"), [import]))
}
