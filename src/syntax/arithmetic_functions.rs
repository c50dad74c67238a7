//! Rewrites the calls of `:- arithmetic_function`s as goals: `Y is twice(3)` as `twice(3, A), Y is A`.

use crate::term::{Functor, Heap, Term, View, atoms};

/// Subterms nested deeper than this are not rewritten.
const MAX_DEPTH: u32 = 400;
const EVALUATING: [&str; 7] = ["is", "=:=", "=\\=", "<", ">", "=<", ">="];
const CALLING: &str =
    ", ; -> *-> \\+ call once ignore not findall forall catch bagof setof aggregate_all";

/// The body with a goal for each use of one of the `functions`.
pub fn expand_arithmetic(heap: &mut Heap, functions: &[Functor], body: Term) -> Term {
    if functions.is_empty() { body } else { in_goal(heap, functions, body, 0) }
}

fn in_goal(heap: &mut Heap, functions: &[Functor], goal: Term, depth: u32) -> Term {
    let (View::Compound(name, args), true) = (heap.view(goal), depth < MAX_DEPTH) else {
        return goal;
    };
    let (mut args, origin, mut calls) = (args.to_vec(), heap.deref(goal).origin(), Vec::new());
    if args.len() == 2 && EVALUATING.contains(&name.name()) {
        for arg in &mut args[usize::from(name.name() == "is")..] {
            *arg = in_expression(heap, functions, *arg, &mut calls, depth);
        }
    } else if CALLING.split(' ').any(|word| word == name.name()) {
        args.iter_mut().for_each(|arg| *arg = in_goal(heap, functions, *arg, depth + 1));
    } else {
        return goal;
    }
    let goal = heap.compound(name, &args).at(origin);
    calls
        .into_iter()
        .rev()
        .fold(goal, |rest, call| heap.compound(atoms::COMMA, &[call, rest]).at(origin))
}

/// The expression with a variable for each call, whose goal is added to `calls`.
fn in_expression(
    heap: &mut Heap,
    functions: &[Functor],
    term: Term,
    calls: &mut Vec<Term>,
    depth: u32,
) -> Term {
    let Some(functor) = heap.functor(term).filter(|_| depth < MAX_DEPTH) else { return term };
    let (mut args, origin) = (heap.args(term).to_vec(), heap.deref(term).origin());
    for arg in &mut args {
        *arg = in_expression(heap, functions, *arg, calls, depth + 1);
    }
    if !functions.contains(&functor) {
        return heap.apply(functor.name, &args).at(origin);
    }
    // Evaluate the arguments first, since the predicate expects values.
    for arg in args.iter_mut().filter(|arg| heap.functor(**arg).is_some()).collect::<Vec<_>>() {
        let value = heap.var(crate::term::Origin::NONE);
        calls.push(heap.compound(crate::term::Atom::new("is"), &[value, *arg]).at(arg.origin()));
        *arg = value;
    }
    let result = heap.var(crate::term::Origin::NONE);
    args.push(result);
    calls.push(heap.compound(functor.name, &args).at(origin));
    result
}
