//! Loading files while a program runs. The loader reads up to each directive, which the library's
//! `'$load'/1` then calls as a goal of this run.

use super::FileArgument;
use crate::engine::builtins::Solution;
use crate::engine::builtins::args::{natural, search, unqualified};
use crate::engine::builtins::missing::has_library;
use crate::engine::builtins::text::{Form, options};
use crate::engine::{Machine, Raised, Res};
use crate::program::host::Consult;
use crate::report::{Report, ReportKind, Severity};
use crate::syntax::indicators::{file_name, items};
use crate::term::{Atom, Term, View, atoms};

const MAX_NESTED_LOADS: usize = 64;

/// The name in `library(Name)`.
fn library(m: &mut Machine, spec: Term) -> Res<Option<String>> {
    if !m.heap.is_ground(spec) {
        return Err(m.instantiation_error());
    }
    Ok(m.heap.unpack(spec, Atom::new("library")).and_then(|[name]| file_name(&m.heap, name)))
}

fn source(m: &mut Machine, spec: Term) -> Res<FileArgument> {
    let Some(name) = file_name(&m.heap, spec) else {
        return Err(m.error("existence_error", &["source_sink"], Some(spec)));
    };
    let name = m.heap.string(&name);
    let mut named = FileArgument { term: spec, ..FileArgument::of(m, name)? };
    let host = &mut m.program.host;
    let found = host.find_source(&named.name, host.loading.clone().as_deref());
    named.path = found.map_err(|error| named.failure(m, error, "source_sink"))?;
    Ok(named)
}

pub fn load(m: &mut Machine, specs: Term, again: bool) -> Res<bool> {
    let mut wanted = Vec::new();
    for spec in items(&m.heap, specs) {
        wanted.push(match library(m, spec)? {
            Some(name) => Consult::Library(name),
            None if m.heap.deref(spec).same(Term::named("user")) => {
                return Err(Raised::Unsupported(
                    "typing clauses with `[user]` is unsupported: use assertz/1".into(),
                ));
            }
            None => Consult::File { path: source(m, spec)?.path, again },
        });
    }
    let depth = m.io.loads.len();
    let Some(start) = m.program.host.consult.filter(|_| depth < MAX_NESTED_LOADS) else {
        return Err(Raised::Unsupported(format!(
            "files may load one another at most {MAX_NESTED_LOADS} deep"
        )));
    };
    let room = m.settings.max_memory.saturating_sub(m.bytes()) + m.program.bytes();
    m.io.loads.push(start(wanted, room));
    let goal = m.heap.compound(Atom::new("$load"), &[Term::small(depth as i32)]);
    m.then_solve(goal);
    Ok(true)
}

pub fn load_list(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let specs = m.heap.compound(atoms::CONS, args);
    load(m, specs, true)
}

pub fn load_with_options(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let once = |&(name, value): &(&str, Term)| name == "if" && !value.same(Term::named("true"));
    let again = !options(m, args[1])?.iter().any(once);
    load(m, args[0], again)
}

pub fn next_directive(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let depth = natural(m, args[0])?;
    m.io.loads.truncate(depth + 1);
    let (mut reports, before) = (Vec::new(), m.program.bytes());
    let next = m.io.loads.get_mut(depth).and_then(|load| load.resume(&mut m.program, &mut reports));
    m.work += m.program.bytes().saturating_sub(before) as u64;
    // The file may have declared types.
    m.clashes = Default::default();
    reports.into_iter().for_each(|report| m.io.note(report));
    m.reserve(0)?;
    let Some(directive) = next else {
        m.io.loads.truncate(depth);
        return Ok(m.unify(args[1], Term::named("end_of_file")));
    };
    let goal = directive.templates.load(&mut m.heap, directive.goal);
    Ok(m.unify(args[1], goal))
}

pub fn directive_ended(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let what = match m.heap.view(args[1]) {
        View::Compound(_, &[ball]) => {
            let formal = m.heap.unpack(ball, atoms::ERROR).map_or(ball, |[formal, _]| formal);
            format!("raised {}", m.shown(formal))
        }
        _ => "failed".into(),
    };
    let report =
        Report::new(Severity::Warning, ReportKind::Directive, format!("this directive {what}"));
    m.io.note(report.at(m.program.sources.span(args[0].origin()), ""));
    Ok(true)
}

pub fn exists_source(m: &mut Machine, args: &[Term]) -> Res<bool> {
    match library(m, args[0])? {
        Some(name) => Ok(has_library(&name)),
        None => Ok(source(m, args[0]).is_ok()),
    }
}

pub fn source_file(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let host = &m.program.host;
    let paths = host.loaded.iter().map(|file| host.disk.absolute(&file.path));
    let paths: Vec<_> = paths.map(|path| Term::named(&path.to_string_lossy())).collect();
    Ok(search(m, state, paths.len(), |m, at| m.unify(args[0], paths[at])))
}

pub fn defining_file(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let (head, program) = (unqualified(m, args[0]), &m.program);
    let named = program.predicates().map(|(_, predicate)| predicate);
    let named = named.filter(|it| m.heap.functor(head).is_none_or(|wanted| wanted == it.functor));
    let found: Vec<_> = named
        .filter_map(|predicate| {
            let span = predicate.clauses().find_map(|id| program.clause(id).span)?;
            let file = program.host.loaded.iter().find(|file| file.id == span.file)?;
            let path = program.host.disk.absolute(&file.path);
            Some((predicate.functor, Term::named(&path.to_string_lossy())))
        })
        .collect();
    Ok(search(m, state, found.len(), |m, at| {
        let generic = m.heap.generic(found[at].0);
        m.unify(head, generic) && m.unify(args[1], found[at].1)
    }))
}

pub fn current_file(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let host = &m.program.host;
    let path = host.loading.as_ref().map(|path| host.disk.absolute(path));
    path.map_or(Ok(false), |path| Form::Atom.unify(m, args[0], &path.to_string_lossy()))
}
