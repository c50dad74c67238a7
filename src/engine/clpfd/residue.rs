//! Residual goals: a variable's remaining constraints, as goals that would post them again.

use rustc_hash::FxHashSet;

use super::propagators::{Connective, Function, Kind, Relation, Sum};
use super::state::{Propagator, State};
use super::{Domain, Int, Store};
use crate::term::{Addr, Atom, Heap, Term};

/// The domain of a variable, and its constraints that are not in `seen`.
pub fn residual_goals(heap: &mut Heap, var: Term, seen: &mut FxHashSet<Addr>) -> Vec<Term> {
    let Some(state) = State::of(heap, var) else { return Vec::new() };
    let (propagators, mut goals) = (state.propagators(heap), Vec::new());
    if state.domain != Domain::all() || propagators.is_empty() {
        goals.push(membership(heap, var, &state.domain));
    }
    let unseen = propagators.into_iter().filter(|propagator| seen.insert(propagator.0.addr()));
    goals.extend(unseen.filter_map(|propagator| goal_of(heap, propagator)));
    goals
}

/// `Term in Domain`.
pub fn membership(heap: &mut Heap, term: Term, domain: &Domain) -> Term {
    let domain = domain.to_term(heap);
    goal(heap, "in", &[term, domain])
}

fn goal(heap: &mut Heap, name: &str, args: &[Term]) -> Term {
    heap.compound(Atom::new(name), args)
}

fn with_truth(heap: &mut Heap, formula: Term, truth: Term) -> Term {
    match Int::of(heap, truth) {
        Some(Int::ZERO) => goal(heap, "#\\", &[formula]),
        Some(_) => formula,
        None => goal(heap, "#<==>", &[formula, truth]),
    }
}

fn goal_of(heap: &mut Heap, propagator: Propagator) -> Option<Term> {
    let args = propagator.args(heap).to_vec();
    let on_list = |heap: &mut Heap, name, items: &[Term]| {
        let list = heap.list(items);
        goal(heap, name, &[list])
    };
    Some(match propagator.kind(heap)? {
        Kind::Linear => linear(heap, &args),
        Kind::Function => function(heap, &args),
        Kind::Logic => {
            let formula = goal(heap, Connective(args[0].small_value() as i32).name(), &args[1..3]);
            with_truth(heap, formula, args[3])
        }
        Kind::Member => {
            let formula = goal(heap, "in", &[args[1], args[0]]);
            with_truth(heap, formula, args[2])
        }
        Kind::Different => on_list(heap, "all_different", &args),
        Kind::Distinct => on_list(heap, "all_distinct", &args),
        Kind::Circuit => on_list(heap, "circuit", &args),
        Kind::Cardinality => {
            let (vars, pairs) = args[1..].split_at(args[0].small_value() as usize);
            let pairs: Vec<_> = pairs.chunks(2).map(|pair| goal(heap, "-", pair)).collect();
            let lists = [heap.list(vars), heap.list(&pairs)];
            goal(heap, "global_cardinality", &lists)
        }
        Kind::Element => {
            let elements = heap.list(&args[2..]);
            goal(heap, "element", &[args[0], elements, args[1]])
        }
        Kind::Tuple => {
            let tuple = heap.list(&args[1..]);
            let tuples = heap.list(&[tuple]);
            goal(heap, "tuples_in", &[tuples, args[0]])
        }
        Kind::Lexical => {
            let lists: Vec<_> = args.chunks(args.len() / 2).map(|list| heap.list(list)).collect();
            on_list(heap, "lex_chain", &lists)
        }
        // The goal that is suspended on the order already expresses this constraint.
        Kind::Compare => return None,
    })
}

fn function(heap: &mut Heap, args: &[Term]) -> Term {
    let (_, name, arity) = Function::of(args[0]);
    let applied = goal(heap, name, &args[2..2 + arity]);
    let equation = goal(heap, "#=", &[applied, args[4]]);
    if Int::of(heap, args[1]) == Some(Int::ONE) {
        return equation;
    }
    // `F #= F` holds exactly where `F` is defined.
    let has_value = goal(heap, "#=", &[applied, applied]);
    let parts = [with_truth(heap, has_value, args[1]), goal(heap, "#==>", &[args[1], equation])];
    goal(heap, "#/\\", &parts)
}

/// Each term goes to the side where it needs no minus sign.
fn linear(heap: &mut Heap, args: &[Term]) -> Term {
    let (mut relation, mut truth) = (Relation::of(args[0]), args[1]);
    let mut sum = Sum::read(&mut Store::new(heap, 0), args);
    if Int::of(heap, truth) == Some(Int::ZERO) {
        ((sum, relation), truth) = (sum.negation(relation), Term::small(1));
    }
    let is_strict = relation == Relation::AtMost && sum.constant == Int::ONE;
    let constant = if is_strict { Int::ZERO } else { sum.constant };
    let mut sides = [Vec::new(), Vec::new()];
    for (factor, var) in &sum.terms {
        let size = factor.abs().to_term(heap);
        let term = if size == Term::small(1) { *var } else { goal(heap, "*", &[size, *var]) };
        sides[usize::from(factor.sign() < 0)].push(term);
    }
    let is_swapped = sides[0].is_empty();
    match sides.iter().position(Vec::is_empty) {
        Some(0) => sides[0].push(constant.to_term(heap)),
        Some(_) => sides[1].push((-&constant).to_term(heap)),
        None if constant == Int::ZERO => {}
        None => sides[usize::from(constant.sign() < 0)].push(constant.abs().to_term(heap)),
    }
    let added =
        |side: Vec<Term>| side.into_iter().reduce(|sum, term| goal(heap, "+", &[sum, term]));
    let [left, right] = sides.map(added).map(|side| side.unwrap_or(Term::small(0)));
    let name = match (relation, is_strict, is_swapped) {
        (Relation::Equal, ..) => "#=",
        (Relation::Unequal, ..) => "#\\=",
        (_, true, false) => "#<",
        (_, true, true) => "#>",
        (_, false, false) => "#=<",
        (_, false, true) => "#>=",
    };
    let comparison = goal(heap, name, &if is_swapped { [right, left] } else { [left, right] });
    with_truth(heap, comparison, truth)
}
