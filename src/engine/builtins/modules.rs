//! Modules at run time: calling in them, changing them, and asking about them.

use super::database::indicators;
use super::{Builtin, Run, Solution, args};
use crate::engine::{Machine, Res};
use crate::program::{Header, Import, ImportKind, ModuleId};
use crate::syntax::indicators::qualified_items;
use crate::term::{Atom, Term};

#[rustfmt::skip]
pub static TABLE: [Builtin; 12] = [
    Builtin::new("@(goal, atom)", "Calls the goal with another context module.", Run::InContext),
    Builtin::once("context_module(atom)", "The module that the caller's goals and asserts refer to.", |m, a| Ok(unify_name(m, a[0], m.context()))),
    Builtin::once("strip_module(any, atom, any)", "The innermost module before a term, or the context module, and the term without it.", strip_module),
    Builtin::many("current_module(atom)", "Each module.", current_module).effect(),
    Builtin::many("module_property(atom, any)", "A module's `class`, `file`, `line_count`, `exports` or `exported_operators`.", module_property).effect(),
    Builtin::once("export(any)", "Adds predicates to the exports of the context module.", export).effect(),
    Builtin::once("import(any)", "Imports `Module:Name/Arity` into the context module.", import).effect(),
    Builtin::once("meta_predicate(any)", "Says which arguments of a predicate get the caller's module.", meta_predicate).effect(),
    Builtin::once("module_transparent(any)", "Has the clauses that these predicates get run in their caller's context.", module_transparent).effect(),
    Builtin::once("$set_source_module(atom, atom)", "The module that is being loaded, and a new one.", set_source_module).effect(),
    Builtin::once("module_bases_(atom, list(atom))", "The modules that a module inherits from.", bases).effect(),
    Builtin::once("set_module_bases_(atom, list(atom))", "Changes them, unless that makes a cycle.", set_bases).effect(),
];

fn unify_name(m: &mut Machine, argument: Term, module: ModuleId) -> bool {
    m.unify(argument, Term::atom(m.program.module(module).name))
}

fn strip_module(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (module, plain) = args::strip_module(m, args[0]);
    Ok(unify_name(m, args[1], module) && args::matches(m, args[2], plain))
}

/// The modules that an argument may name.
fn candidates(m: &Machine, name: Term) -> Vec<ModuleId> {
    match name.as_atom() {
        Some(name) => m.program.find_module(name).into_iter().collect(),
        None => m.program.modules().map(|(id, _)| id).collect(),
    }
}

fn current_module(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    if args[0].as_atom().is_some_and(|name| m.program.has_module(name)) {
        return Ok(Solution::last(true));
    }
    let modules = candidates(m, args[0]);
    Ok(args::search(m, from, modules.len(), |m, at| unify_name(m, args[0], modules[at])))
}

const PROPERTIES: [&str; 5] = ["class", "file", "line_count", "exports", "exported_operators"];

fn property(m: &mut Machine, id: ModuleId, name: &str) -> Option<Term> {
    let (program, heap) = (&m.program, &mut m.heap);
    let module = program.module(id);
    let value = match name {
        "class" if id == ModuleId::SYSTEM => Term::named("system"),
        "class" if matches!(module.header, Some(Header::Unit(_))) => Term::named("test"),
        "class" => Term::named("user"),
        "file" => Term::named(&program.host.absolute_name(module.header?.span().file)?),
        "line_count" => Term::small(program.sources.line(module.header?.span()) as i32),
        "exports" => {
            let exports: Vec<_> = module.exports.iter().map(|&it| heap.indicator(it)).collect();
            heap.list(&exports)
        }
        _ => {
            let operators = module.exported_operators.iter().map(|op| {
                let priority = Term::small(op.priority.into());
                let parts = [priority, Term::named(op.kind.name()), Term::atom(op.name)];
                heap.compound(Atom::new("op"), &parts)
            });
            let operators: Vec<_> = operators.collect();
            heap.list(&operators)
        }
    };
    Some(heap.compound(Atom::new(name), &[value]))
}

fn module_property(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    let wanted = m.heap.functor(args[1]).map(|functor| functor.name.name());
    let names: Vec<_> =
        PROPERTIES.into_iter().filter(|&it| wanted.is_none_or(|name| name == it)).collect();
    let modules = candidates(m, args[0]);
    Ok(args::search(m, from, modules.len() * names.len(), |m, at| {
        let module = modules[at / names.len()];
        property(m, module, names[at % names.len()])
            .is_some_and(|found| unify_name(m, args[0], module) && m.unify(args[1], found))
    }))
}

fn export(m: &mut Machine, args: &[Term]) -> Res<bool> {
    indicators(m, args[0])?
        .into_iter()
        .for_each(|(module, functor)| m.program.export(module, functor));
    Ok(true)
}

fn import(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let into = m.context();
    for (from, functor) in indicators(m, args[0])? {
        if m.program
            .import(into, functor, Import { from, functor, kind: ImportKind::Listed })
            .is_err()
        {
            let name = Term::atom(m.program.module(into).name);
            let action = m.heap.compound(Atom::new("import_into"), &[name]);
            let culprit = m.qualified_indicator(from, functor);
            return Err(m.formal("permission_error", &[action, Term::named("procedure"), culprit]));
        }
    }
    Ok(true)
}

fn meta_predicate(m: &mut Machine, args: &[Term]) -> Res<bool> {
    for (name, head) in qualified_items(&m.heap, args[0]) {
        let module = name.map(|name| m.program.module_named(name)).unwrap_or(m.context());
        args::callable(m, head)?;
        let declared = m.program.declare_meta_predicate(&m.heap, module, head);
        declared.map_err(|argument| m.domain_error("meta_argument_specifier", argument))?;
    }
    Ok(true)
}

fn module_transparent(m: &mut Machine, args: &[Term]) -> Res<bool> {
    for (module, functor) in indicators(m, args[0])? {
        m.program.declare_transparent(module, functor);
    }
    Ok(true)
}

fn set_source_module(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if !unify_name(m, args[0], m.program.host.source_module) {
        return Ok(false);
    }
    m.program.host.source_module = m.module_argument(args[1])?;
    Ok(true)
}

fn bases(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let module = m.module_argument(args[0])?;
    let bases = m.program.module(module).bases().iter();
    let names: Vec<_> = bases.map(|&base| Term::atom(m.program.module(base).name)).collect();
    let list = m.heap.list(&names);
    Ok(m.unify(args[1], list))
}

fn set_bases(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (module, names) = (m.module_argument(args[0])?, args::list(m, args[1])?);
    let bases = names.into_iter().map(|name| m.module_argument(name)).collect::<Res<Vec<_>>>()?;
    Ok(m.program.set_bases(module, &bases))
}
