//! The built-ins on dicts.
//!
//! The values of a dict may mix types, so a value that does not match makes a step false.

mod functions;

use super::args::{self, matches};
use super::{Builtin, Solution, mutation};
use crate::engine::{Machine, Raised, Res};
use crate::term::{Dict, DuplicateKey, Entry, Origin, Term, View, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 16] = [
    Builtin::once("is_dict(any)", "The term is a dict.", |m, args| Ok(m.heap.as_dict(args[0]).is_some())),
    Builtin::once("is_dict(any, any)", "The term is a dict with this tag.", has_tag),
    Builtin::many("get_dict(atomic, dict, any)", "The dict has this key and value.", get),
    Builtin::once("get_dict(atomic, any, any, any, any)", "The value of a key, then a dict in which the last argument replaces it.", replace),
    Builtin::once("put_dict(any, any, dict)", "The second dict, with the entries of the first added or replaced.", |m, args| {
        let dict = put_all(m, args[0], args[1])?;
        Ok(m.unify(args[2], dict))
    }),
    Builtin::once("put_dict(atomic, any, any, dict)", "The dict, with this value for the key.", |m, args| {
        let dict = put(m, args[0], args[1], args[2])?;
        Ok(m.unify(args[3], dict))
    }),
    Builtin::once("del_dict(atomic, any, any, dict)", "The value of a key, and the dict without it.", delete),
    Builtin::once("dict_pairs(any, any, list(any))", "The dict has this tag and these `Key-Value` pairs, ordered by key.", pairs),
    Builtin::once("dict_create(dict, any, any)", "A dict with this tag, from a list of `Key-Value`, `Key=Value`, `Key:Value` or `Key(Value)`.", |m, args| {
        let dict = from_data(m, Some(args[1]), args[2])?;
        Ok(m.unify(args[0], dict))
    }),
    Builtin::once(":<(any, any)", "The tag and each entry of the first dict match those of the second.", |m, args| Ok(select(m, args, true)?.is_some())),
    Builtin::once(">:<(any, any)", "The dicts match in their tags and in the keys that both have.", |m, args| Ok(select(m, args, false)?.is_some())),
    Builtin::once("select_dict(any, any, dict)", "Like `:</2`, with a dict of the entries that are left.", select_rest),
    Builtin::once("b_set_dict(atomic, dict, any)", "Replaces the value of a key in place, until backtracking.", |m, args| set(m, args, mutation::setarg)).effect(),
    Builtin::once("nb_set_dict(atomic, dict, any)", "Replaces the value of a key by a copy that outlives backtracking.", |m, args| set(m, args, mutation::nb_setarg)).effect(),
    Builtin::once("nb_link_dict(atomic, dict, any)", "The same, without the copy.", |m, args| set(m, args, mutation::nb_linkarg)).effect(),
    Builtin::once(".(any, any, any)", "Evaluates `Dict.Key` or `Dict.Function`. Functional notation stands for this goal.", functions::evaluate),
];

/// A dict with these entries, or the error `duplicate_key(Key)`.
pub fn create(m: &mut Machine, tag: Term, entries: Vec<Entry>) -> Res<Term> {
    m.heap.dict(tag, entries).map_err(|DuplicateKey(key)| m.formal("duplicate_key", &[key]))
}

/// The value of a key, if the dict has it.
fn lookup(m: &mut Machine, key: Term, dict: Term) -> Res<Option<Term>> {
    let found = inspect(m, dict, |dict| dict.get(key))?;
    check_key(m, key).map(|_| found)
}

/// The value of a key that the dict must have.
pub fn required(m: &mut Machine, key: Term, dict: Term) -> Res<Term> {
    lookup(m, key, dict)?.ok_or_else(|| missing_key(m, key, dict))
}

fn missing_key(m: &mut Machine, key: Term, dict: Term) -> Raised {
    m.formal("existence_error", &[Term::named("key"), key, dict])
}

/// Applies `look` to an argument that must be a dict.
fn inspect<T>(m: &mut Machine, dict: Term, look: impl FnOnce(Dict) -> T) -> Res<T> {
    m.heap.as_dict(dict).map(look).ok_or_else(|| m.type_error("dict", dict))
}

fn check_key(m: &mut Machine, key: Term) -> Res<Term> {
    if m.heap.is_dict_key(key) { Ok(key) } else { Err(m.type_error("dict-key", key)) }
}

/// A dict as it is, or the dict that a list of entries stands for. Its tag is a new variable unless
/// one is given.
fn from_data(m: &mut Machine, tag: Option<Term>, data: Term) -> Res<Term> {
    match m.heap.view(data) {
        view if view.dict_parts().is_some() => return Ok(data),
        View::Atom(atoms::NIL) | View::Compound(atoms::CONS, [_, _]) => {}
        _ => return Err(m.type_error("dict-data", data)),
    }
    let (items, tail) = m.heap.list_items(data);
    if !tail.same(Term::NIL) {
        // In a speculative step, a postponed goal may yet complete the list.
        let culprit = if m.speculating && m.heap.is_var(tail) { tail } else { data };
        return Err(m.type_error("list", culprit));
    }
    let entry = |item: Term| match m.heap.view(item) {
        View::Compound(atoms::MINUS | atoms::EQUALS | atoms::COLON, &[key, value]) => {
            Ok((check_key(m, key)?, value))
        }
        View::Compound(name, &[value]) if name != atoms::DICT => {
            Ok((Term::atom(name).at(m.heap.deref(item).origin()), value))
        }
        _ => Err(m.type_error("key-value", item)),
    };
    let entries = items.into_iter().map(entry).collect::<Res<_>>()?;
    let tag = tag.unwrap_or_else(|| m.heap.var(Origin::NONE));
    create(m, tag, entries)
}

/// The tag and the entries of a dict, or of a list that stands for one.
fn contents(m: &mut Machine, data: Term) -> Res<(Term, Vec<Entry>)> {
    let dict = from_data(m, None, data)?;
    let (tag, entries): (_, Vec<_>) = inspect(m, dict, |it| (it.tag(), it.entries().collect()))?;
    m.work += entries.len() as u64;
    Ok((tag, entries))
}

fn position(m: &Machine, entries: &[Entry], key: Term) -> Result<usize, usize> {
    entries.binary_search_by(|&(own, _)| m.heap.compare(own, key))
}

fn has_tag(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Ok(m.heap.as_dict(args[0]).map(Dict::tag).is_some_and(|tag| matches(m, args[1], tag)))
}

fn get(m: &mut Machine, args: &[Term], from: u64) -> Res<Solution> {
    if !m.heap.is_var(args[0]) {
        let found = lookup(m, args[0], args[1])?;
        return Ok(Solution::last(found.is_some_and(|value| matches(m, args[2], value))));
    }
    let count = inspect(m, args[1], |dict| dict.entries().len())?;
    Ok(args::search(m, from, count, |m, at| {
        let entry = m.heap.as_dict(args[1]).map(|dict| dict.entry(at));
        entry.is_some_and(|(key, value)| matches(m, args[2], value) && matches(m, args[0], key))
    }))
}

fn replace(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let dict = from_data(m, None, args[1])?;
    let Some(old) = lookup(m, args[0], dict)? else { return Ok(false) };
    let new = put(m, args[0], dict, args[4])?;
    Ok(matches(m, args[2], old) && matches(m, args[3], new))
}

fn put(m: &mut Machine, key: Term, dict: Term, value: Term) -> Res<Term> {
    let (key, (tag, mut entries)) = (check_key(m, key)?, contents(m, dict)?);
    match position(m, &entries, key) {
        Ok(at) => entries[at].1 = value,
        Err(at) => entries.insert(at, (key, value)),
    }
    Ok(m.heap.sorted_dict(tag, &entries))
}

fn put_all(m: &mut Machine, new: Term, dict: Term) -> Res<Term> {
    let ((_, added), (tag, mut entries)) = (contents(m, new)?, contents(m, dict)?);
    entries.retain(|&(key, _)| position(m, &added, key).is_err());
    entries.extend(added);
    create(m, tag, entries)
}

fn delete(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (key, (tag, mut entries)) = (check_key(m, args[0])?, contents(m, args[1])?);
    let Ok(at) = position(m, &entries, key) else { return Ok(false) };
    let (_, value) = entries.remove(at);
    let rest = m.heap.sorted_dict(tag, &entries);
    Ok(matches(m, args[2], value) && m.unify(args[3], rest))
}

fn pairs(m: &mut Machine, args: &[Term]) -> Res<bool> {
    if m.heap.is_var(args[0]) {
        let items = m.heap.list_items(args[2]).0;
        let is_pair = |item: &Term| m.heap.unpack::<2>(*item, atoms::MINUS).is_some();
        if let Some(other) = items.into_iter().find(|item| !is_pair(item)) {
            return Err(m.type_error("pair", other));
        }
        let dict = from_data(m, Some(args[1]), args[2])?;
        return Ok(m.unify(args[0], dict));
    }
    let (tag, entries) = contents(m, args[0])?;
    args::reserve_list(m, 2 * entries.len())?;
    let pair = |&(key, value): &Entry| m.heap.compound(atoms::MINUS, &[key, value]);
    let pairs: Vec<_> = entries.iter().map(pair).collect();
    let list = m.heap.list(&pairs);
    Ok(matches(m, args[1], tag) && matches(m, args[2], list))
}

/// Unifies the tags of two dicts and the values of their common keys, and returns the other entries
/// of the second. With `needs_all`, the second must have every key of the first.
fn select(m: &mut Machine, args: &[Term], needs_all: bool) -> Res<Option<Vec<Entry>>> {
    let ((own_tag, wanted), (tag, mut entries)) = (contents(m, args[0])?, contents(m, args[1])?);
    let both = |&(key, value): &Entry| Some((value, entries[position(m, &entries, key).ok()?].1));
    let common: Vec<_> = wanted.iter().filter_map(both).collect();
    let holds = (!needs_all || common.len() == wanted.len())
        && matches(m, own_tag, tag)
        && common.into_iter().all(|(own, value)| matches(m, own, value));
    entries.retain(|&(key, _)| position(m, &wanted, key).is_err());
    Ok(holds.then_some(entries))
}

fn select_rest(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(entries) = select(m, args, true)? else { return Ok(false) };
    let tag = m.heap.var(Origin::NONE);
    let rest = m.heap.sorted_dict(tag, &entries);
    Ok(m.unify(args[2], rest))
}

/// Assigns to a key with a built-in like `setarg/3`.
fn set(
    m: &mut Machine,
    args: &[Term],
    assign: fn(&mut Machine, &[Term]) -> Res<bool>,
) -> Res<bool> {
    let key = check_key(m, args[0])?;
    let Ok(at) = inspect(m, args[1], |dict| dict.position(key))? else {
        return Err(missing_key(m, key, args[1]));
    };
    let argument = m.heap.int(2 * at as i64 + 2);
    assign(m, &[argument, args[1], args[2]])
}
