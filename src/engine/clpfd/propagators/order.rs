//! The propagators of `lex_chain/1` and `zcompare/3`.

use super::Status;
use crate::engine::clpfd::{Fault, Int, Result, Store};
use crate::term::{Term, atoms};
use crate::unify::{Unified, unify};

fn are_equal(store: &mut Store, x: Term, y: Term) -> bool {
    store.same(x, y) || store.value(x).is_some_and(|value| store.value(y) == Some(value))
}

/// The first list is not after the second.
pub fn lexical(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (xs, ys) = args.split_at(args.len() / 2);
    let Some(at) = (0..xs.len()).find(|&at| !are_equal(store, xs[at], ys[at])) else {
        return Ok(Status::Entailed);
    };
    // If the rest is certain to be in the wrong order, the inequality at this position must be
    // strict.
    let rest = (at + 1..xs.len()).map(|at| store.bounds(xs[at]).0.cmp(&store.bounds(ys[at]).1));
    let must_decide =
        rest.into_iter().find(|order| order.is_ne()).is_some_and(|order| order.is_gt());
    let gap = Int::Small(must_decide.into());
    let (x, y) = (store.bounds(xs[at]), store.bounds(ys[at]));
    store.clamp(xs[at], Int::Inf, &y.1 - &gap)?;
    store.clamp(ys[at], &x.0 + &gap, Int::Sup)?;
    Ok(Status::entailed_if(x.1 < y.0))
}

/// Binds the order once the domains decide it. A goal suspended on the order handles the other
/// direction.
pub fn compare(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (x, y) = (store.bounds(args[1]), store.bounds(args[2]));
    let order = match () {
        () if are_equal(store, args[1], args[2]) => atoms::EQUALS,
        () if x.1 < y.0 => atoms::LESS,
        () if x.0 > y.1 => atoms::GREATER,
        () => return Ok(Status::entailed_if(!store.heap.is_var(args[0]))),
    };
    match unify(store.heap, args[0], Term::atom(order)) {
        Unified::Yes => Ok(Status::Entailed),
        _ => Err(Fault::Empty(None)),
    }
}
