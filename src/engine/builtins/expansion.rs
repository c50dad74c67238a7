//! What the library's `expansion.pl` needs to apply term and goal expansion.

use super::{Builtin, args, meta_arguments_of};
use crate::engine::{Machine, Res};
use crate::program::{Expansion, Hook, MetaArgument, ModuleId, PredId, is_control};
use crate::term::{Atom, Functor, Origin, Term};

#[rustfmt::skip]
pub static TABLE: [Builtin; 4] = [
    Builtin::once("hooks_(atom, atom, list(any))", "The groups of hooks of one kind that apply in a module.", hooks).effect(),
    Builtin::once("meta_arguments_(atom, any, list(any))", "How a goal in a module calls each of its arguments, if it calls any.", meta_arguments).effect(),
    Builtin::once("with_arguments_(any, list(any), any)", "A compound with other arguments, at the same place in the source.", with_arguments),
    Builtin::once("placed_(any, any, any)", "What a goal expands to, at the goal's place in the source.", placed),
];

fn hooks(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let is_term = args[0].same(Term::named(Expansion::Term.hook_name()));
    let kind = if is_term { Expansion::Term } else { Expansion::Goal };
    let module = m.module_argument(args[1])?;
    let mut groups = Vec::new();
    for group in m.program.hooks(kind, module) {
        let group: Vec<_> = group.into_iter().map(|hook| hook_term(m, hook)).collect();
        groups.push(m.heap.list(&group));
    }
    let groups = m.heap.list(&groups);
    Ok(m.unify(args[2], groups))
}

/// `plain(Closure)` or `with_positions(Closure)`.
fn hook_term(m: &mut Machine, hook: Hook) -> Term {
    let (Hook::Plain(pred) | Hook::WithPositions(pred) | Hook::Library(pred)) = hook;
    let (predicate, program) = (m.program.predicate(pred), &m.program);
    let name = Term::atom(predicate.functor.name);
    let closure = match hook {
        Hook::Library(_) => name.at(program.library_origin()),
        _ => program.qualify(&mut m.heap, predicate.module, name),
    };
    let form = if matches!(hook, Hook::WithPositions(_)) { "with_positions" } else { "plain" };
    m.heap.compound(Atom::new(form), &[closure])
}

fn meta_arguments(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let module = m.module_argument(args[0])?;
    let Some(functor @ Functor { arity: 1.., .. }) = m.heap.functor(args[1]) else {
        return Ok(false);
    };
    m.program.load_mentioned(functor.name);
    // A declaration may come before the first clause.
    let pred = m.program.lookup(module, functor).or(m.program.existing_entry(module, functor));
    // SWI-Prolog knows nothing of a library's meta-predicate until it is imported.
    let is_autoloaded = |&pred: &PredId| {
        let library = m.program.predicate(pred).library;
        let imports = |&module: &ModuleId| m.program.own_or_imported(module, functor).is_some();
        library.is_some_and(|it| matches!(it.name(), "apply" | "aggregate"))
            && !m.program.ancestors(module).iter().any(imports)
    };
    let pred = pred.filter(|pred| !is_autoloaded(pred));
    let declared = match is_control(functor) {
        true => Some([MetaArgument::Closure(0); 2].into()),
        false => pred.and_then(|pred| meta_arguments_of(&m.program, pred)),
    };
    let Some(declared) = declared else { return Ok(false) };
    let list = m.heap.list(&declared.iter().map(|it| it.to_term()).collect::<Vec<_>>());
    Ok(m.unify(args[2], list))
}

fn with_arguments(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (functor, arguments) = (args::callable(m, args[0])?, args::list(m, args[1])?);
    let compound = m.heap.apply(functor.name, &arguments).at(args[0].origin());
    Ok(m.unify(args[2], compound))
}

fn placed(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let [goal, expanded] = [args[0], args[1]].map(|it| m.program.sources.span(it.origin()));
    let is_part = goal.zip(expanded).is_some_and(|(goal, expanded)| goal.contains(expanded));
    let keeps_origin = is_part || m.heap.is_var(args[1]) || args[0].origin() == Origin::NONE;
    Ok(m.unify(args[2], if keeps_origin { args[1] } else { args[1].at(args[0].origin()) }))
}
