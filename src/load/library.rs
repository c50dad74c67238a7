//! The library, which is written in Prolog and is there without an import.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Loader, Purpose};
use crate::engine::builtin_program;
use crate::program::{ModuleId, Program};
use crate::report::Report;
use crate::syntax::Reader;
use crate::term::{Atom, FileId, Functor, Place};

struct File {
    name: &'static str,
    /// The predicates that have a `:- pred` line.
    defines: &'static [(&'static str, usize)],
    text: &'static str,
}

/// `assets/library/`, as `build.rs` indexed it.
static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// Their names, such as `sum/3`, are ones that a program may simply have left undefined.
const NEED_IMPORT: [&str; 3] = ["clpfd", "error", "json"];

/// The built-ins and the library: what every program starts from.
pub fn library() -> Program {
    static LOADED_BEFORE: AtomicBool = AtomicBool::new(false);
    static KEPT: LazyLock<Program> = LazyLock::new(unread_library);
    // Most commands load one program, and need not pay for a copy.
    if LOADED_BEFORE.swap(true, Ordering::Relaxed) { KEPT.clone() } else { unread_library() }
}

/// The library with every file read.
#[cfg(test)]
pub fn whole_library() -> Program {
    let mut program = library();
    (0..FILES.len() as u32).for_each(|file| program.load_library_file(FileId(file)));
    program
}

fn unread_library() -> Program {
    let mut program = builtin_program();
    for File { name, defines, text } in FILES {
        let file =
            program.sources.add(format!("library({name})"), text.to_string(), Place::Library);
        let functors = defines.iter().map(|&(name, arity)| Functor::new(Atom::new(name), arity));
        program.declare_autoloaded(
            file,
            Atom::new(name.rsplit('/').next().unwrap_or(name)),
            functors.clone(),
            |program, file| {
                let reports = read_file(program, file);
                debug_assert!(reports.is_empty(), "{}", reports[0].one_line(&program.sources));
            },
        );
        for functor in functors.filter(|_| NEED_IMPORT.contains(name)) {
            let pred = program.entry(ModuleId::LIBRARY, functor);
            program.predicate_mut(pred).needs_import = true;
        }
    }
    program
}

fn read_file(program: &mut Program, file: FileId) -> Vec<Report> {
    // The user's operators and flags do not reach the library, nor do its own reach the user.
    let syntax = std::mem::take(&mut program.syntax);
    let outer_module = std::mem::replace(&mut program.host.source_module, ModuleId::LIBRARY);
    let stand_in = Program::empty(program.declarations.clone());
    let mut loader = Loader::new(std::mem::replace(program, stand_in), Purpose::Run);
    let mut reader = Reader::new(&loader.loaded.program.sources, file);
    loop {
        let Program { sources, syntax, .. } = &mut loader.loaded.program;
        match reader.next(&mut loader.heap, sources, syntax) {
            None => break,
            Some(Ok(read)) => loader.take(read),
            Some(Err(error)) => loader.report(error.into()),
        }
        // This obeys its imports. It has no directive that needs a goal run.
        if !loader.jobs.is_empty() {
            loader.advance();
        }
    }
    loader.close_single_sided();
    loader.declare_types();
    *program = loader.loaded.program;
    (program.syntax, program.host.source_module) = (syntax, outer_module);
    loader.loaded.reports
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Definition;

    /// Reading asserts that it has nothing to report.
    #[test]
    fn each_file_of_the_library_brings_all_that_it_calls() {
        for (file, File { name, defines, .. }) in (0..).map(FileId).zip(FILES) {
            let mut program = library();
            program.load_library_file(file);
            let unknown = program.predicates().filter(|(_, p)| p.definition == Definition::Unknown);
            let unknown: Vec<_> = unknown.map(|(_, p)| p.functor.to_string()).collect();
            assert_eq!(unknown, [""; 0], "{name}");
            for &(name, arity) in *defines {
                let pred = program.name(ModuleId::LIBRARY, Functor::new(Atom::new(name), arity));
                assert!(program.predicate(pred).signature.is_some(), "{name}/{arity}");
            }
        }
    }

    #[test]
    fn a_file_is_read_only_once_one_of_its_names_is_mentioned() {
        let (mut program, functor) = (library(), Functor::new(Atom::new("list_to_heap"), 2));
        let pred = program.find(functor).unwrap();
        assert_eq!(program.predicate(pred).clause_count(), 0);
        program.name(ModuleId::USER, functor);
        assert_ne!(program.predicate(pred).clause_count(), 0);
    }
}
