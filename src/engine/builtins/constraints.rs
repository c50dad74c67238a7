//! The predicates of library(clpfd). Each constraint is one step, however much it propagates.

use super::{Builtin, Solution};
use crate::engine::clpfd::{
    Domain, Fault, Int, Result, State, Store, Strategy, domain_of, from_first_variable,
    is_unbounded, labeling_parts, quick_value,
};
use crate::engine::{Machine, Raised, Res, Wakes};
use crate::program::Pc;
use crate::term::{Atom, Origin, Tag, Term};

/// A constraint is one step however long it propagates, so propagation needs its own limit: one
/// round for this many allowed steps, and at least `MIN_ROUNDS`.
const STEPS_PER_ROUND: u64 = 10;
const MIN_ROUNDS: u64 = 10_000;
/// How deep an expression may be for its value to be computed without the solver.
const MAX_DIRECT_DEPTH: u32 = 8;

macro_rules! constraint {
    ($name:literal, $params:literal, $summary:literal) => {
        Builtin::once(concat!($name, $params), $summary, |m, args| post(m, $name, args)).effect()
    };
}

macro_rules! comparison {
    ($name:literal, $test:ident, $summary:literal) => {
        Builtin::once(concat!($name, "(integral, integral)"), $summary, |m, args| {
            compare(m, $name, args, i64::$test)
        })
        .effect()
    };
}

macro_rules! labeling {
    ($name:literal, $params:literal, $summary:literal) => {
        Builtin::many(concat!($name, $params), $summary, |m, args, at| label(m, $name, args, at))
            .effect()
    };
}

#[rustfmt::skip]
pub static TABLE: [Builtin; 36] = [
    comparison!("#=", eq, "Two integer expressions are equal."),
    comparison!("#\\=", ne, "They differ."),
    comparison!("#<", lt, "The first is less."),
    comparison!("#>", gt, "The first is greater."),
    comparison!("#=<", le, "The first is not greater."),
    comparison!("#>=", ge, "The first is not less."),
    constraint!("in", "(int, any)", "An integer is in a domain, such as `1..3 \\/ 5` or `0..sup`."),
    constraint!("ins", "(list(int), any)", "Each element is in a domain."),
    constraint!("#<==>", "(any, any)", "Two formulas are both true or both false. A variable is one whose truth is 0 or 1."),
    constraint!("#==>", "(any, any)", "The first formula implies the second."),
    constraint!("#<==", "(any, any)", "The second formula implies the first."),
    constraint!("#/\\", "(any, any)", "Both formulas hold."),
    constraint!("#\\/", "(any, any)", "One formula holds, or both."),
    constraint!("#\\", "(any, any)", "Just one formula holds."),
    constraint!("#\\", "(any)", "The formula does not hold."),
    constraint!("all_different", "(list(int))", "No two elements are equal. It acts when one gets a value."),
    constraint!("all_distinct", "(list(int))", "The same, and it removes every value that the elements' domains rule out together."),
    constraint!("sum", "(list(int), atom, integral)", "The sum of a list stands in a relation, such as `#=`, to an expression."),
    constraint!("scalar_product", "(list(int), list(int), atom, integral)", "The same, with a known factor for each element."),
    constraint!("element", "(int, list(int), int)", "The element at an index, counting from 1."),
    constraint!("tuples_in", "(list(list(int)), list(list(int)))", "Each tuple is a row of a relation."),
    constraint!("global_cardinality", "(list(int), list(int-int))", "Each element is a key, and each `Key-Count` says how many are."),
    constraint!("circuit", "(list(int))", "Each element is the index of the next, and all are on one cycle."),
    constraint!("chain", "(list(int), atom)", "Each element stands in a relation, such as `#<`, to the next."),
    constraint!("lex_chain", "(list(list(int)))", "No list is after the next in lexicographic order."),
    Builtin::once("zcompare(atom, int, int)", "Like `compare/3`, for integers that may be unknown.", zcompare).effect(),
    labeling!("indomain", "(int)", "Each value of a finite domain, going up."),
    labeling!("label", "(list(int))", "Each way to give the variables values, from the left and going up."),
    labeling!("labeling", "(list(any), list(int))", "The same, with [options](constraints.md#labelling)."),
    Builtin::once("fd_var(any)", "The term is a constrained variable.", |m, args| Ok(State::of(&m.heap, args[0]).is_some())).effect(),
    Builtin::once("fd_inf(int, any)", "The least value, or `inf`.", |m, args| measure(m, args, |it| it.low().clone())).effect(),
    Builtin::once("fd_sup(int, any)", "The greatest value, or `sup`.", |m, args| measure(m, args, |it| it.high().clone())).effect(),
    Builtin::once("fd_size(int, any)", "The number of values, or `sup`.", |m, args| measure(m, args, Domain::size)).effect(),
    Builtin::once("fd_dom(int, any)", "The domain.", fd_dom).effect(),
    Builtin::once("fd_degree(any, int)", "The number of constraints that wait for a variable.", fd_degree).effect(),
    Builtin::once("$propagate(int, any)", "Woken when a constrained variable is bound.", propagate).effect(),
];

/// Runs `work` on a new store and propagates. Returns `None` if a domain became empty.
fn solve<T>(m: &mut Machine, work: impl FnOnce(&mut Store) -> Result<T>) -> Res<Option<T>> {
    let (rounds, taken) = ((m.settings.max_steps / STEPS_PER_ROUND).max(MIN_ROUNDS), m.bytes());
    let mut store = Store::new(&mut m.heap, rounds).within(m.settings.max_memory, taken);
    let result = work(&mut store).and_then(|result| store.finish().map(|()| result));
    m.work += store.work;
    match result {
        Ok(result) => Ok(Some(result)),
        Err(Fault::Empty(_)) => Ok(None),
        Err(Fault::Unbound) => Err(m.instantiation_error()),
        Err(Fault::Type(expected, culprit)) => Err(m.type_error(expected, culprit)),
        Err(Fault::Domain(domain, culprit)) => Err(m.domain_error(domain, culprit)),
        Err(Fault::Limit(limit)) => Err(Raised::Limit(limit)),
    }
}

fn post(m: &mut Machine, name: &str, args: &[Term]) -> Res<bool> {
    Ok(solve(m, |store| store.constrain(name, args))?.is_some())
}

/// The solver does not validate its state, so this accepts only goals that the engine itself woke.
fn propagate(m: &mut Machine, args: &[Term]) -> Res<bool> {
    match m.woken_by(m.running).is_some() && m.goal_origin() == Origin::NONE {
        true => post(m, "$propagate", args),
        false => Err(m.type_error("clpfd_state", args[1])),
    }
}

/// On known integers a comparison is plain arithmetic, and `#=` is `is/2` in either direction.
#[inline]
fn compare(m: &mut Machine, name: &str, args: &[Term], test: fn(&i64, &i64) -> bool) -> Res<bool> {
    let is_plain = |var: Term| var.tag() == Tag::Ref && m.heap.domain(var).is_none();
    let (var, value) = match [0, 1].map(|side| quick_value(&m.heap, args[side], MAX_DIRECT_DEPTH)) {
        [Some(left), Some(right)] => return Ok(test(&left, &right)),
        [None, Some(value)] if name == "#=" && is_plain(args[0]) => (args[0], value),
        [Some(value), None] if name == "#=" && is_plain(args[1]) => (args[1], value),
        _ => return post(m, name, args),
    };
    let value = m.heap.int(value);
    Ok(m.unify(var, value))
}

fn zcompare(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let holds = post(m, "zcompare", args)?;
    if holds && m.heap.is_var(args[0]) {
        let again = m.heap.compound(Atom::new("zcompare"), args).at(m.goal_origin());
        m.suspend(&[m.heap.deref(args[0])], Wakes::OnAlias, again);
    }
    Ok(holds)
}

/// Tries one alternative for one variable, and queues the same goal for the remaining variables.
fn label(m: &mut Machine, name: &str, args: &[Term], number: u64) -> Res<Solution> {
    let (options, vars) = labeling_parts(&mut m.heap, name, args).unwrap_or((Term::NIL, Term::NIL));
    let was_checked = number > 0 || m.running.pc == Pc::WOKEN && m.woken_by(m.running).is_none();
    let mut more = None;
    let strategy = solve(m, |store| {
        let strategy = Strategy::read(store, options)?;
        if !was_checked && store.integers(vars)?.iter().any(|&var| is_unbounded(store.heap, var)) {
            return Err(Fault::Unbound);
        }
        if strategy.objectives.is_empty()
            && let Some(decision) = strategy.decide(store, vars, number)?
        {
            more = decision.more;
            store.restrict(decision.var, &decision.values)?;
        }
        Ok(strategy)
    })?;
    let Some(strategy) = strategy else { return Ok(Solution { holds: false, more }) };
    let left = from_first_variable(&m.heap, vars);
    if !strategy.objectives.is_empty() {
        let args = [m.heap.list(&strategy.objectives), m.heap.list(&strategy.plain), vars];
        let search = m.heap.compound(Atom::new("optimise_"), &args);
        m.then_solve(search.at(m.program.library_origin()));
    } else if !left.same(Term::NIL) {
        let rest = m.heap.compound(Atom::new(name), &[options, left][2 - args.len()..]);
        let rest = m.qualified(rest.at(m.goal_origin()));
        m.then_solve(rest);
    }
    Ok(Solution { holds: true, more })
}

fn domain(m: &mut Machine, term: Term) -> Res<Domain> {
    domain_of(&m.heap, term).ok_or_else(|| m.type_error("integer", term))
}

fn measure(m: &mut Machine, args: &[Term], of: fn(&Domain) -> Int) -> Res<bool> {
    let result = of(&domain(m, args[0])?).to_term(&mut m.heap);
    Ok(super::args::matches(m, args[1], result))
}

fn fd_dom(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let result = domain(m, args[0])?.to_term(&mut m.heap);
    Ok(super::args::matches(m, args[1], result))
}

fn fd_degree(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let degree = State::of(&m.heap, args[0]).map_or(0, |state| state.propagators(&m.heap).len());
    let degree = m.heap.int(degree as i64);
    Ok(m.unify(args[1], degree))
}
