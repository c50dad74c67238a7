//! Comparing terms, and sorting them in the standard order.

use std::cmp::Ordering;

use super::{Builtin, args, dicts};
use crate::engine::{Machine, Res};
use crate::term::{Term, View, atoms};
use crate::unify::{Unified, unify};

// The results of `compare/3` and the sorts depend on how instantiated their input is, so they are
// marked `effect`, which keeps them out of speculation.
#[rustfmt::skip]
pub static TABLE: [Builtin; 16] = [
    Builtin::once("==(any, any)", "The terms are identical.", |m, args| Ok(order(m, args).is_eq())).iso(),
    Builtin::once("\\==(any, any)", "The terms are not identical.", |m, args| Ok(order(m, args).is_ne())).iso(),
    Builtin::once("@<(any, any)", "The first is before the second in the standard order.", |m, args| Ok(order(m, args).is_lt())).iso(),
    Builtin::once("@>(any, any)", "The first is after the second in the standard order.", |m, args| Ok(order(m, args).is_gt())).iso(),
    Builtin::once("@=<(any, any)", "The first is not after the second.", |m, args| Ok(order(m, args).is_le())).iso(),
    Builtin::once("@>=(any, any)", "The first is not before the second.", |m, args| Ok(order(m, args).is_ge())).iso(),
    Builtin::once("compare(atom, any, any)", "The standard order of two terms: `<`, `=` or `>`.", compare).effect().iso(),
    Builtin::once("=@=(any, any)", "The terms are variants: equal up to a renaming of variables.", |m, args| Ok(m.heap.variant(args[0], args[1]))),
    Builtin::once("\\=@=(any, any)", "The terms are not variants of each other.", |m, args| Ok(!m.heap.variant(args[0], args[1]))),
    Builtin::once("?=(any, any)", "The terms are identical, or cannot unify.", decided),
    Builtin::once("same_term(any, any)", "The terms are one variable, one compound in memory, or equal constants.", same_term),
    Builtin::once("subsumes_term(any, any)", "The second term is an instance of the first. Binds nothing.", subsumes).iso(),
    Builtin::once("sort(list(any), list(any))", "Sorts, and removes duplicates.", |m, args| sort_whole(m, args, true)).effect().iso(),
    Builtin::once("msort(list(any), list(any))", "Sorts, and keeps duplicates.", |m, args| sort_whole(m, args, false)).effect(),
    Builtin::once("sort(any, atom, list(any), list(any))",
        "Sorts on an argument (0 is the whole term) or a dict key by `@<`, `@=<`, `@>` or `@>=`.", sort_on_key).effect(),
    Builtin::once("keysort(list(any-any), list(any-any))", "Sorts pairs by key. Equal keys keep their order.", keysort).effect().iso(),
];

fn order(m: &Machine, args: &[Term]) -> Ordering {
    m.heap.compare(args[0], args[1])
}

fn compare(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let symbols = [atoms::LESS, atoms::EQUALS, atoms::GREATER];
    if !m.heap.is_var(args[0]) && !symbols.contains(&args::atom(m, args[0])?) {
        return Err(m.domain_error("order", args[0]));
    }
    let symbol = symbols[(order(m, &args[1..]) as i8 + 1) as usize];
    Ok(m.unify(args[0], Term::atom(symbol)))
}

fn decided(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let mark = m.heap.mark();
    let apart = unify(&mut m.heap, args[0], args[1]) == Unified::No;
    m.heap.rollback_to(mark);
    Ok(apart || order(m, args).is_eq())
}

fn same_term(m: &mut Machine, args: &[Term]) -> Res<bool> {
    Ok(match m.heap.view(args[0]) {
        View::Compound(..) => args[0].same(args[1]),
        _ => order(m, args).is_eq(),
    })
}

fn subsumes(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (mark, before) = (m.heap.mark(), m.heap.variables(args[1]));
    let holds = unify(&mut m.heap, args[0], args[1]) == Unified::Yes && {
        let mut distinct = rustc_hash::FxHashSet::default();
        before.iter().all(|&var| m.heap.is_var(var) && distinct.insert(m.heap.deref(var).addr()))
    };
    m.heap.rollback_to(mark);
    Ok(holds)
}

/// Sorts the first argument into the second, stably.
fn sort(
    m: &mut Machine,
    args: &[Term],
    (descending, unique): (bool, bool),
    key: impl Fn(&mut Machine, Term) -> Res<Term>,
) -> Res<bool> {
    let items = args::list(m, args[0])?;
    args::reserve_list(m, items.len())?;
    let mut keyed = Vec::with_capacity(items.len());
    for item in items {
        let key = key(m, item)?;
        keyed.push((m.heap.deref(key), m.heap.deref(item)));
    }
    merge_sort(&mut keyed, |a, b| {
        let order = m.heap.compare(a.0, b.0);
        if descending { order.is_gt() } else { order.is_lt() }
    });
    if unique {
        keyed.dedup_by(|a, b| m.heap.identical(a.0, b.0));
    }
    let sorted = keyed.iter().rev().fold(Term::NIL, |tail, &(_, item)| m.heap.cons(item, tail));
    Ok(m.unify(args[1], sorted))
}

/// Rust's own sorts may panic on an order that is not transitive, and the standard order of terms
/// is not transitive when floats are compared with very large integers.
fn merge_sort<T: Copy>(items: &mut Vec<T>, before: impl Fn(&T, &T) -> bool) {
    let (mut merged, mut width) = (Vec::with_capacity(items.len()), 1);
    while width < items.len() {
        for pair in items.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            let in_order = right.first().is_none_or(|first| !before(first, &left[left.len() - 1]));
            while !in_order && let (Some(a), Some(b)) = (left.first(), right.first()) {
                let side = if before(b, a) { &mut right } else { &mut left };
                merged.extend(side.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(items, &mut merged);
        merged.clear();
        width *= 2;
    }
}

fn sort_whole(m: &mut Machine, args: &[Term], unique: bool) -> Res<bool> {
    sort(m, args, (false, unique), |_, item| Ok(item))
}

fn keysort(m: &mut Machine, args: &[Term]) -> Res<bool> {
    sort(m, args, (false, false), |m, item| match m.heap.unpack(item, atoms::MINUS) {
        Some([key, _]) => Ok(key),
        None => Err(m.type_error("pair", item)),
    })
}

fn sort_on_key(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let path = match m.heap.view(args[0]) {
        View::Int(0) => Vec::new(),
        View::Compound(atoms::CONS, _) => args::list(m, args[0])?,
        _ => vec![args[0]],
    };
    for &step in &path {
        if m.heap.deref(step).as_atom().is_none() && args::integer(m, step)? < 1 {
            return Err(m.domain_error("not_less_than_one", step));
        }
    }
    let how = match args::atom(m, args[1])?.name() {
        "@<" | "<" => (false, true),
        "@=<" | "=<" => (false, false),
        "@>" | ">" => (true, true),
        "@>=" | ">=" => (true, false),
        _ => return Err(m.domain_error("order", args[1])),
    };
    sort(m, &args[2..], how, |m, item| {
        path.iter().try_fold(item, |term, &step| part(m, term, step))
    })
}

/// The argument of a compound at a positive position, or the value of a dict's key.
fn part(m: &mut Machine, term: Term, step: Term) -> Res<Term> {
    match (m.heap.view(term), m.heap.view(step)) {
        (View::Compound(atoms::DICT, _), _) | (_, View::Atom(_)) => dicts::required(m, step, term),
        (View::Compound(_, args), View::Int(place)) if place as usize <= args.len() => {
            Ok(args[place as usize - 1])
        }
        (View::Compound(..), _) => {
            Err(m.formal("existence_error", &[Term::named("argument"), step, term]))
        }
        _ => Err(m.type_error("compound", term)),
    }
}
