//! A call of a predicate that exists, but that its module cannot see: one of clpfd's without the
//! import, or another module's that is not exported or not imported.

use std::path::{Component, Path};

use crate::program::{Header, ImportKind, ModuleId, Program};
use crate::report::{Edit, Fix};
use crate::term::{Atom, Functor, Place, Span, quote_atom};

/// The one other module that defines a name which the caller's module cannot see.
fn hiding_module(program: &Program, functor: Functor, call: Span) -> Option<ModuleId> {
    let mut homes = program.namesakes(functor).map(|pred| program.predicate(pred).module);
    let home = homes.next().filter(|_| homes.next().is_none())?;
    program.lookup(program.module_at(call), functor).is_none().then_some(home)
}

/// Why a call does not find a predicate that other modules define.
pub fn why_hidden(program: &Program, functor: Functor, call: Span) -> Option<String> {
    program.lookup(program.module_at(call), functor).is_none().then_some(())?;
    let homes =
        program.namesakes(functor).map(|pred| program.module(program.predicate(pred).module));
    Some(match homes.collect::<Vec<_>>()[..] {
        [] => return None,
        [home] if home.exports.contains(&functor) => {
            format!("the module {} exports it, but it is not imported here", home.name.name())
        }
        [home] => format!("the module {} defines it, but it is not exported", home.name.name()),
        ref homes => {
            let names: Vec<_> = homes.iter().map(|home| home.name.name()).collect();
            format!("each of the modules {} has its own", names.join(", "))
        }
    })
}

/// The edits that let a call see its predicate.
pub fn import_fix(program: &Program, functor: Functor, call: Span) -> Option<Fix> {
    if let Some(home) = hiding_module(program, functor, call) {
        return module_fix(program, functor, call, home);
    }
    let predicate = program.predicate(program.own(ModuleId::LIBRARY, functor)?);
    let library = match predicate.library.filter(|_| predicate.needs_import)?.name() {
        name @ ("basics" | "high_order") => format!("dcg/{name}"),
        "json" => "http/json".into(),
        name => name.into(),
    };
    let import = directive(program, call, &format!("use_module(library({library}))"))?;
    Some(Fix::new(format!("import library({library}), which has {functor}"), [import]))
}

fn module_fix(program: &Program, functor: Functor, call: Span, home: ModuleId) -> Option<Fix> {
    let module = program.module(home);
    let Header::Module { exports } = module.header? else { return None };
    let (name, indicator) =
        (module.name.name(), format!("{}/{}", quote_atom(functor.name), functor.arity));
    let file = program.host.loaded.iter().find(|file| file.declares == Some(home))?;
    let callers = program.ancestors(program.module_at(call));
    let kind = |&export: &Functor| {
        let imports = callers.iter().filter_map(|&caller| program.import_of(caller, export));
        imports.filter(|import| import.from == home).map(|import| import.kind).next()
    };
    let imports_all = match module.exports.iter().find_map(kind) {
        Some(kind) => kind == ImportKind::Weak,
        None => module.exports.is_empty() && callers.contains(&file.into),
    };
    let is_exported = module.exports.contains(&functor);
    let mut edits = Vec::new();
    if !is_exported {
        let list = program.sources.text(exports);
        let end = exports.start + list.strip_suffix(']')?.trim_end().len() as u32;
        // After a comment, the new name has to come first.
        edits.push(match (end == exports.start + 1, list.contains('%')) {
            (true, _) => Edit::after(Span { end, ..exports }, &indicator),
            (_, true) => {
                Edit::after(Span { end: exports.start + 1, ..exports }, format!("{indicator}, "))
            }
            _ => Edit::after(Span { end, ..exports }, format!(", {indicator}")),
        });
    }
    if is_exported || !imports_all {
        let caller = program.host.absolute_name(call.file)?;
        let path = relative(Path::new(&caller).parent()?, &program.host.disk.absolute(&file.path));
        let path = Atom::new(path.strip_suffix(".pl").unwrap_or(&path));
        edits.push(directive(
            program,
            call,
            &format!("use_module({}, [{indicator}])", quote_atom(path)),
        )?);
    }
    let message = match (is_exported, edits.len()) {
        (true, _) => format!("import {functor} from {name}"),
        (false, 1) => format!("export {functor} from {name}"),
        _ => format!("export {functor} from {name}, and import it here"),
    };
    Some(Fix::new(message, edits))
}

/// The edit that adds a directive to the file of a call, before its first clause or unit of tests.
fn directive(program: &Program, call: Span, goal: &str) -> Option<Edit> {
    let clauses = program.written().filter_map(|(_, clause)| clause.span);
    let units = program.modules().filter_map(|(_, module)| match module.header? {
        Header::Unit(span) => {
            let line = program.sources.file(span.file).line_range(program.sources.line(span));
            Some(Span { start: line.start as u32, ..span })
        }
        Header::Module { .. } => None,
    });
    let in_query = program.sources.file(call.file).place != Place::Program;
    let first = clauses.chain(units).filter(|span| in_query || span.file == call.file).min()?;
    Some(Edit::before(first, format!(":- {goal}.\n")))
}

/// The way from one absolute path to another.
fn relative(folder: &Path, file: &Path) -> String {
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts = up.chain(file.components().skip(shared)).map(|it| it.as_os_str().to_string_lossy());
    parts.collect::<Vec<_>>().join("/")
}
