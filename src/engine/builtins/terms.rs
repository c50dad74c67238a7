//! Taking terms apart, and building them.

use std::hash::{Hash, Hasher};

use super::type_checks::{is_atomic, walk_list};
use super::{Builtin, Solution, args, mutation};
use crate::engine::{Limit, Machine, Raised, Res};
use crate::term::{Origin, Tag, Templates, Term, View, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 17] = [
    Builtin::once("functor(any, atomic, int)", "The term has this name and arity.", functor).iso(),
    Builtin::many("arg(int, any, any)", "The argument of a compound at a position, counted from 1.", arg).iso(),
    Builtin::once("=..(any, list(any))", "The list is the term's name, then its arguments.", univ).iso(),
    Builtin::once("compound_name_arity(any, any, int)", "The compound has this name and arity.", name_arity),
    Builtin::once("compound_name_arguments(any, any, list(any))", "The compound has this name and these arguments.", name_arguments),
    Builtin::once("copy_term(any, any)", "A copy with new variables.", copy_term).iso(),
    Builtin::once("duplicate_term(any, any)", "A copy that shares nothing, to be changed by `setarg/3`.", duplicate_term),
    Builtin::once("term_variables(any, list(any))", "The variables of the term, from left to right.",
        |m, args| term_variables(m, args, Term::NIL)).effect().iso(),
    Builtin::once("term_variables(any, any, any)", "The variables of the term, before the given tail.",
        |m, args| term_variables(m, args, args[2])).effect(),
    Builtin::once("numbervars(any)", "Binds the variables to `'$VAR'(N)`, from 0.",
        |m, args| number_variables(m, args[0], 0).map(|_| true)).effect(),
    Builtin::once("numbervars(any, int, int)", "Binds the variables to `'$VAR'(N)`, from the first number up to the second.", numbervars).effect(),
    Builtin::once("term_hash(any, any)", "A hash of a ground term. The values are not SWI-Prolog's.", term_hash).effect(),
    Builtin::once("setarg(int, any, any)", "Replaces an argument in place, until backtracking.", mutation::setarg).effect(),
    Builtin::once("nb_setarg(int, any, any)", "Replaces an argument by a copy that outlives backtracking.", mutation::nb_setarg).effect(),
    Builtin::many("length(list(A), int)", "The list has this many elements.", length).iso(),
    Builtin::many("mixed_length_(list(any), int)", "The library's `length/2`, for lists that may mix types.", length),
    Builtin::once("unifiable(any, any, list(any))", "The `Var = Value` bindings that would unify the terms.", unifiable).effect(),
];

fn new_variables(m: &mut Machine, count: usize) -> Res<Vec<Term>> {
    args::reserve_list(m, count)?;
    Ok((0..count).map(|_| m.heap.var(Origin::NONE)).collect())
}

/// Builds a compound, with the origin of its name.
fn build(m: &mut Machine, name: Term, arguments: &[Term]) -> Res<Term> {
    if arguments.len() > Templates::MAX_TERM_CELLS {
        return Err(Raised::Limit(Limit::TermSize));
    }
    let atom = args::atom(m, name)?;
    Ok(m.heap.compound(atom, arguments).at(m.heap.deref(name).origin()))
}

/// The name and arity of a dereferenced term that is not a variable. A constant is its own name.
fn symbol(m: &mut Machine, term: Term) -> Res<(Term, usize)> {
    match m.heap.view(term) {
        View::Compound(_, []) => Err(m.domain_error("compound_non_zero_arity", term)),
        View::Compound(name, args) => Ok((Term::atom(name).at(term.origin()), args.len())),
        _ => Ok((term, 0)),
    }
}

fn compound_name(m: &mut Machine, term: Term) -> Res<Term> {
    match m.heap.view(term) {
        View::Compound(name, _) => Ok(Term::atom(name).at(term.origin())),
        _ => Err(m.type_error("compound", term)),
    }
}

fn functor(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if !m.heap.is_var(args[0]) {
        let (name, arity) = symbol(m, args[0])?;
        let arity = m.heap.int(arity as i64);
        return Ok(args::matches(m, args[1], name) && m.unify(args[2], arity));
    }
    if !is_atomic(&m.heap, args[1]) {
        return Err(m.type_error("atomic", args[1]));
    }
    match args::natural(m, args[2])? {
        0 => Ok(m.unify(args[0], args[1])),
        _ => name_arity(m, args),
    }
}

fn name_arity(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if !m.heap.is_var(args[0]) {
        let name = compound_name(m, args[0])?;
        let arity = m.heap.int(m.heap.args(args[0]).len() as i64);
        return Ok(args::matches(m, args[1], name) && m.unify(args[2], arity));
    }
    let arity = args::natural(m, args[2])?;
    let arguments = new_variables(m, arity)?;
    let built = build(m, args[1], &arguments)?;
    Ok(m.unify(args[0], built))
}

fn argument_list(m: &mut Machine, term: Term) -> Res<Term> {
    let arguments = m.heap.args(term).to_vec();
    args::reserve_list(m, arguments.len())?;
    Ok(m.heap.list(&arguments))
}

fn name_arguments(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if !m.heap.is_var(args[0]) {
        let (name, list) = (compound_name(m, args[0])?, argument_list(m, args[0])?);
        return Ok(args::matches(m, args[1], name) && args::matches(m, args[2], list));
    }
    let arguments = args::list(m, args[2])?;
    let built = build(m, args[1], &arguments)?;
    Ok(m.unify(args[0], built))
}

fn univ(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if !m.heap.is_var(args[0]) {
        if !matches!(
            m.heap.view(args[1]),
            View::Var(_) | View::Atom(atoms::NIL) | View::Compound(atoms::CONS, [_, _])
        ) {
            return Err(m.type_error("list", args[1]));
        }
        let ((name, _), arguments) = (symbol(m, args[0])?, argument_list(m, args[0])?);
        let list = m.heap.cons(name, arguments);
        return Ok(args::matches(m, args[1], list));
    }
    let built = match *args::list(m, args[1])? {
        [] => return Err(m.domain_error("non_empty_list", args[1])),
        [constant] if is_atomic(&m.heap, constant) => constant,
        [other] => return Err(m.type_error("atomic", other)),
        [name, ref arguments @ ..] => build(m, name, arguments)?,
    };
    Ok(m.unify(args[0], built))
}

fn arg(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    if args[1].tag() != Tag::Compound {
        return Err(m.type_error("compound", args[1]));
    }
    if m.heap.is_var(args[0]) {
        return Ok(args::search(m, from, m.heap.args_at(args[1]).len(), |m, at| {
            let (place, found) = (m.heap.int(at as i64 + 1), m.heap.args_at(args[1])[at]);
            m.unify(args[2], found) && m.unify(args[0], place)
        }));
    }
    let place = args::natural(m, args[0])?.checked_sub(1);
    let found = place.and_then(|place| m.heap.args_at(args[1]).get(place).copied());
    Ok(Solution::last(found.is_some_and(|found| args::matches(m, args[2], found))))
}

fn copy_term(m: &mut Machine, args: &[Term]) -> Res<bool> {
    match m.heap.is_ground(args[0]) {
        true => Ok(m.unify(args[1], args[0])),
        false => copy_with(m, args, |m, term| Ok(m.heap.copy(term)?)),
    }
}

fn duplicate_term(m: &mut Machine, args: &[Term]) -> Res<bool> {
    copy_with(m, args, |m, term| {
        let mut scratch = Templates::default();
        let stored = scratch.store(&m.heap, term)?;
        m.reserve(scratch.bytes())?;
        Ok(scratch.load(&mut m.heap, stored))
    })
}

/// Copies a term along with the goals that wait for its variables.
fn copy_with(
    m: &mut Machine,
    args: &[Term],
    copy: fn(&mut Machine, Term) -> Res<Term>,
) -> Res<bool> {
    let copied = match m.with_residue(args[0]).filter(|_| !m.speculating) {
        Some(both) => copy(m, both).map(|both| m.restore_residue(both))?,
        None => copy(m, args[0])?,
    };
    Ok(m.unify(args[1], copied))
}

fn term_variables(m: &mut Machine, args: &[Term], tail: Term) -> Res<bool> {
    let variables = m.heap.variables(args[0]);
    args::reserve_list(m, variables.len())?;
    let list = m.heap.list_onto(&variables, tail);
    Ok(m.unify(args[1], list))
}

/// Numbers the variables of a term, and returns the first unused number.
fn number_variables(m: &mut Machine, term: Term, mut next: i64) -> Res<i64> {
    for var in m.heap.variables(term) {
        let number = m.heap.int(next);
        let numbered = m.heap.compound(atoms::NUMBERED_VAR, &[number]);
        m.unify(var, numbered);
        let after = next.checked_add(1);
        next = after.ok_or_else(|| m.error("representation_error", &["int64_t"], None))?;
    }
    Ok(next)
}

fn numbervars(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let start = args::integer(m, args[1])?;
    let end = number_variables(m, args[0], start)?;
    let end = m.heap.int(end);
    Ok(m.unify(args[2], end))
}

fn term_hash(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if !m.heap.is_ground(args[0]) {
        return Ok(true);
    }
    let (mut hasher, mut todo) = (rustc_hash::FxHasher::default(), vec![args[0]]);
    // Hash only a prefix: equal terms agree on it, and a term with shared subterms may expand to a
    // huge size.
    for _ in 0..1 << 16 {
        let Some(term) = todo.pop().map(|term| m.heap.deref(term)) else { break };
        match m.heap.view(term) {
            View::Atom(name) => name.name().hash(&mut hasher),
            View::Int(value) => value.hash(&mut hasher),
            View::Compound(name, args) => {
                (name.name(), args.len()).hash(&mut hasher);
                todo.extend(args.iter().take(256).rev());
            }
            _ => m.heap.box_at(term).hash(&mut hasher),
        }
    }
    Ok(m.unify(args[1], Term::small((hasher.finish() & 0xff_ffff) as i32)))
}

fn length(m: &mut Machine, args: &[Term], added: u64) -> Res<Solution> {
    let wanted = if m.heap.is_var(args[1]) { None } else { Some(args::natural(m, args[1])?) };
    let (known, tail) = walk_list(m, args[0]);
    m.work += known as u64;
    let (added, more) = match wanted {
        _ if tail.same(Term::NIL) => (0, None),
        _ if !m.heap.is_var(tail) => return Err(m.type_error("list", args[0])),
        Some(wanted) if wanted >= known => (wanted - known, None),
        None if !tail.same(args[1]) => (added as usize, Some(added + 1)),
        _ => return Ok(Solution::last(false)),
    };
    let rest = new_variables(m, added)?;
    let (rest, length) = (m.heap.list(&rest), m.heap.int((known + added) as i64));
    Ok(Solution { holds: m.unify(tail, rest) && m.unify(args[1], length), more })
}

fn unifiable(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let mark = m.heap.mark();
    if !args::matches(m, args[0], args[1]) {
        return Ok(false);
    }
    let changes = m.heap.changes_since(mark).iter().map(|change| (change.addr, change.old));
    let bindings: Vec<_> = changes
        .filter(|(_, old)| old.tag() == Tag::Unbound)
        .map(|(addr, old)| [Term::new(Tag::Ref, addr.into()).at(old.origin()), m.heap.cell(addr)])
        .collect();
    m.heap.rollback_to(mark);
    let list = bindings.iter().fold(Term::NIL, |list, sides| {
        let equation = m.heap.compound(atoms::EQUALS, sides);
        m.heap.cons(equation, list)
    });
    Ok(m.unify(args[2], list))
}
