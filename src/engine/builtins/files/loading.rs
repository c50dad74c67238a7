//! Loading files while a program runs. The loader reads up to each goal that it needs run, which
//! the library's `'$load'/1` then calls as a goal of this run.

use std::path::Path;

use super::FileArgument;
use crate::engine::builtins::Solution;
use crate::engine::builtins::args::{atom, natural, search, strip_module};
use crate::engine::builtins::missing::has_library;
use crate::engine::{Machine, Raised, Res};
use crate::program::host::{BadRequest, Reply, Request, SavedTerm, Source};
use crate::syntax::indicators::file_name;
use crate::term::{Atom, Term, View, atoms};

const MAX_NESTED_LOADS: usize = 64;

fn find_source(m: &mut Machine, spec: Term, name: &str) -> Res<Source> {
    let name = m.heap.string(name);
    let named = FileArgument { term: spec, ..FileArgument::of(m, name)? };
    let host = &mut m.program.host;
    let found = host.find_source(&named.name, host.loading.file.clone().as_deref());
    found.map(Source::Found).map_err(|error| named.failure(m, error, "source_sink"))
}

/// Runs `name(args...)`, which is one of the predicates that load.
pub fn load(m: &mut Machine, name: &str, args: &[Term]) -> Res<bool> {
    let (goal, module) = (m.heap.compound(Atom::new(name), args), m.context());
    let read = Request::read(&mut m.program, &m.heap, module, goal).map_err(|bad| match bad {
        BadRequest::Source(spec) if !m.heap.is_ground(spec) => m.instantiation_error(),
        BadRequest::Source(spec) => m.error("existence_error", &["source_sink"], Some(spec)),
        BadRequest::Imports(item) => m.type_error("import_specifier", item),
    })?;
    let mut requests = Vec::new();
    for (spec, mut request) in read {
        match &request.source {
            Source::Name(name) if name == "user" => {
                return Err(Raised::Unsupported(
                    "typing clauses with `[user]` is unsupported: use assertz/1".into(),
                ));
            }
            Source::Name(name) => request.source = find_source(m, spec, name)?,
            _ => {}
        }
        if m.program.module_of(request.origin).is_none() {
            request.origin = m.goal_origin();
        }
        requests.push(request);
    }
    let depth = m.io.loads.len();
    let Some(start) = m.program.host.consult.clone().filter(|_| depth < MAX_NESTED_LOADS) else {
        return Err(Raised::Unsupported(format!(
            "files may load one another at most {MAX_NESTED_LOADS} deep"
        )));
    };
    let room = m.settings.max_memory.saturating_sub(m.bytes()) + m.program.bytes();
    m.io.loads.push(start(requests, room));
    let goal = m.heap.compound(Atom::new("$load"), &[Term::small(depth as i32)]);
    m.then_solve(goal);
    Ok(true)
}

/// Reads `succeeded(Answer)`, `raised(Ball)` or `failed`. Anything else starts the load.
fn reply(m: &mut Machine, term: Term) -> Res<Option<Reply>> {
    Ok(match m.heap.view(term) {
        View::Compound(name, &[answer]) if name.name() == "succeeded" => {
            Some(Reply::Succeeded(SavedTerm::new(&m.heap, answer)?))
        }
        View::Compound(_, &[ball]) => {
            let formal = m.heap.unpack(ball, atoms::ERROR).map_or(ball, |[formal, _]| formal);
            Some(Reply::of_exception(&m.heap, formal, m.shown(formal)))
        }
        _ => term.same(Term::named("failed")).then_some(Reply::Failed),
    })
}

pub fn next_task(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (depth, reply) = (natural(m, args[0])?, reply(m, args[1])?);
    m.io.loads.truncate(depth + 1);
    let (mut reports, before) = (Vec::new(), m.program.bytes());
    let load = m.io.loads.get_mut(depth);
    let next = load.and_then(|load| load.resume(&mut m.program, reply, &mut reports));
    m.work += m.program.bytes().saturating_sub(before) as u64;
    // The file may have declared types.
    m.clashes = Default::default();
    reports.into_iter().for_each(|report| m.io.note(report));
    m.reserve(0)?;
    let task = next.map_or(Term::named("done"), |task| task.load(&mut m.heap));
    if m.heap.unpack::<2>(task, atoms::MINUS).is_none() {
        m.io.loads.truncate(depth);
    }
    Ok(m.unify(args[2], task))
}

/// Whether there is a Prolog file of this name, or tsld has `library(Name)`. Aliases are left to
/// the library's `exists_source/1`.
pub fn has_source(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Ok(match Source::read(&m.heap, args[0]) {
        None if !m.heap.is_ground(args[0]) => return Err(m.instantiation_error()),
        Some(Source::Aliased(alias, name)) => alias.name() == "library" && has_library(&name),
        Some(Source::Name(name)) => find_source(m, args[0], &name).is_ok(),
        _ => false,
    })
}

/// The text of `name` or `folder/name`, as an atom.
pub fn path_text(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Ok(file_name(&m.heap, args[0]).is_some_and(|path| m.unify(args[1], Term::named(&path))))
}

pub fn alias_folders(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let alias = atom(m, args[0])?;
    let folders: Vec<_> =
        m.program.host.alias_folders(alias).iter().map(|it| absolute(m, it)).collect();
    let folders = m.heap.list(&folders);
    Ok(m.unify(args[1], folders))
}

fn absolute(m: &Machine, path: &Path) -> Term {
    Term::named(&m.program.host.disk.absolute(path).to_string_lossy())
}

pub fn source_file(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let sources = m.program.host.loaded.iter().filter(|file| file.source == file.id);
    let paths: Vec<_> = sources.map(|file| absolute(m, &file.path)).collect();
    Ok(search(m, state, paths.len(), |m, at| m.unify(args[0], paths[at])))
}

pub fn defining_file(m: &mut Machine, args: &[Term], state: u64) -> Res<Solution> {
    let (module, pattern) = strip_module(m, args[0]);
    let (program, any_module) = (&m.program, m.heap.unpack(pattern, atoms::COLON));
    let wanted = m.heap.functor(any_module.map_or(pattern, |[_, head]| head));
    let is_wanted = |id, functor| {
        wanted.is_none_or(|wanted| wanted == functor)
            && (any_module.is_some() || program.lookup(module, functor) == Some(id))
    };
    let found: Vec<_> = program
        .predicates()
        .filter(|&(id, predicate)| is_wanted(id, predicate.functor))
        .filter_map(|(_, predicate)| {
            let span = predicate.clauses().find_map(|id| program.clause(id).span)?;
            let path = program.host.absolute_name(program.host.source_of(span.file))?;
            Some((predicate.module, predicate.functor, Term::named(&path)))
        })
        .collect();
    Ok(search(m, state, found.len(), |m, at| {
        let (module, functor, path) = found[at];
        let mut head = m.heap.generic(functor);
        if any_module.is_some() {
            head = m.program.qualify(&mut m.heap, module, head);
        }
        m.unify(pattern, head) && m.unify(args[1], path)
    }))
}

/// The absolute paths of the source and of the file in it that is being read, and the line there.
pub fn load_position(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (loading, sources) = (&m.program.host.loading, &m.program.sources);
    let Some((source, file)) = loading.source.as_ref().zip(loading.file.as_ref()) else {
        return Ok(false);
    };
    let line = Term::small(loading.term.map_or(1, |span| sources.line(span)) as i32);
    let values = [absolute(m, source), absolute(m, file), line];
    Ok(args.iter().zip(values).all(|(&arg, value)| m.unify(arg, value)))
}
