//! `./3`, which evaluates the functional notation of dicts.

use super::{from_data, inspect, lookup, put, put_all, required};
use crate::engine::builtins::args::matches;
use crate::engine::{Machine, Res};
use crate::term::{Atom, Functor, Origin, Term, View, atoms};

pub fn evaluate(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (mut dict, function, result) = (args[0], args[1], args[2]);
    let call = match m.heap.view(function) {
        View::Compound(name, given) => Some((name, given.to_vec())),
        _ => None,
    };
    if dict.same(Term::NIL) || m.heap.functor(dict) == Some(Functor::CONS) {
        // As in SWI-Prolog, a list of entries has keys but no functions.
        match call {
            Some((name, _)) if matches!(name.name(), "get" | "put") => return Ok(false),
            Some(_) => return Err(m.type_error("atom", function)),
            None => dict = from_data(m, None, dict)?,
        }
    }
    let tag = inspect(m, dict, |dict| dict.tag())?;
    let value = match call.as_ref().map(|(name, given)| (*name, name.name(), &given[..])) {
        None if m.heap.is_var(function) => return get_path(m, dict, function, None, result),
        None if m.heap.is_dict_key(function) => required(m, function, dict)?,
        None => return Err(m.type_error("callable", function)),
        Some((_, "get", &[path])) => return get_path(m, dict, path, None, result),
        Some((_, "get", &[path, default])) => {
            return get_path(m, dict, path, Some(default), result);
        }
        Some((_, "put", &[new])) => put_all(m, new, dict)?,
        Some((_, "put", &[path, value])) => put_path(m, dict, path, value)?,
        Some((name, _, given)) => {
            let goal = m.heap.compound(name, &[given, &[dict, result]].concat());
            if m.heap.deref(tag).as_atom().is_none() {
                return Err(m.unknown_procedure(m.context(), m.heap.functor_at(goal)));
            }
            let qualified = m.heap.compound(atoms::COLON, &[tag, goal.at(m.goal_origin())]);
            return solve(m, qualified);
        }
    };
    Ok(matches(m, result, value))
}

/// Leaves the evaluation to a goal. Speculation cannot queue one, so there it is postponed.
fn solve(m: &mut Machine, goal: Term) -> Res<bool> {
    if m.speculating {
        return Err(m.instantiation_error());
    }
    m.then_solve(goal.at(m.goal_origin()));
    Ok(true)
}

/// The keys of a path such as `a/b/c`.
fn keys(m: &Machine, mut path: Term) -> Vec<Term> {
    let mut keys = Vec::new();
    while let Some([before, key]) = m.heap.unpack(path, atoms::SLASH) {
        keys.push(key);
        path = before;
    }
    keys.push(path);
    keys.reverse();
    keys
}

fn get_path(
    m: &mut Machine,
    dict: Term,
    path: Term,
    default: Option<Term>,
    result: Term,
) -> Res<bool> {
    let keys = keys(m, path);
    if keys.iter().any(|&key| m.heap.is_var(key)) {
        let goal = enumeration(m, dict, &keys, default, result);
        return solve(m, goal);
    }
    let mut found = Some(dict);
    for key in keys {
        let Some(inner) = found else { break };
        found = lookup(m, key, inner)?;
    }
    Ok(found.or(default).is_some_and(|value| matches(m, result, value)))
}

/// The goal that follows a path with unbound keys, which may have several solutions.
fn enumeration(
    m: &mut Machine,
    dict: Term,
    keys: &[Term],
    default: Option<Term>,
    result: Term,
) -> Term {
    let origin = m.goal_origin();
    let mut values = vec![dict];
    values.extend(keys.iter().map(|_| m.heap.var(origin)));
    if default.is_none() {
        values[keys.len()] = result;
    }
    let mut make = |name: Atom, args: &[Term]| m.heap.compound(name, args).at(origin);
    let steps = keys.iter().zip(values.windows(2));
    let steps: Vec<_> =
        steps.map(|(&key, pair)| make(Atom::new("get_dict"), &[key, pair[0], pair[1]])).collect();
    let found = steps.into_iter().rev().reduce(|rest, step| make(atoms::COMMA, &[step, rest]));
    let found = found.unwrap_or(Term::atom(atoms::TRUE));
    let Some(default) = default else { return found };
    let [then, otherwise] =
        [values[keys.len()], default].map(|it| make(atoms::EQUALS, &[result, it]));
    let then = make(atoms::SOFT_ARROW, &[found, then]);
    make(atoms::SEMICOLON, &[then, otherwise])
}

/// The dict with a value at the end of a path. A key on the way that has no dict gets an empty one.
fn put_path(m: &mut Machine, dict: Term, path: Term, value: Term) -> Res<Term> {
    let (keys, mut dicts) = (keys(m, path), vec![dict]);
    for (at, &key) in keys[..keys.len() - 1].iter().enumerate() {
        let inner = lookup(m, key, dicts[at])?.filter(|&inner| m.heap.as_dict(inner).is_some());
        dicts.push(inner.unwrap_or_else(|| {
            let tag = m.heap.var(Origin::NONE);
            m.heap.sorted_dict(tag, &[])
        }));
    }
    let origin = m.goal_origin();
    let mut steps = keys.into_iter().zip(dicts).rev();
    steps.try_fold(value, |value, (key, dict)| Ok(put(m, key, dict, value)?.at(origin)))
}
