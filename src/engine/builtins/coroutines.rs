//! Coroutining predicates: `dif/2`, `freeze/2` and `when/2`, and access to residual goals.

use super::Builtin;
use crate::engine::{Limit, Machine, Raised, Res, Wakes};
use crate::term::{Atom, Tag, Term, View, atoms};
use crate::unify::{Unified, unify};

#[rustfmt::skip]
pub static TABLE: [Builtin; 8] = [
    Builtin::once("dif(any, any)", "The terms never become identical.", dif).effect(),
    Builtin::once("freeze(any, goal)", "Calls the goal once the variable has a value.", freeze).effect(),
    Builtin::once("when(any, goal)", "Calls the goal once a condition of `nonvar/1`, `ground/1` and `?=/2` holds.", when).effect(),
    Builtin::once("frozen(any, any)", "The goals that wait for the term's variables, or `true`.", frozen).effect(),
    Builtin::once("copy_term(any, any, list(any))", "A copy with plain variables, and the goals that would make them wait as the term's do.", copy_with_goals).effect(),
    Builtin::once("copy_term_nat(any, any)", "A copy whose variables wait for nothing.", |m, args| {
        let copy = m.heap.copy(args[0])?;
        Ok(m.unify(args[1], copy))
    }),
    Builtin::once("attvar(any)", "It is a variable with an attribute, a delayed goal or a constraint.", |m, args| Ok(m.is_attributed(args[0]))).effect(),
    Builtin::once("term_attvars(any, list(any))", "The attributed variables of the term, and of their attributes and goals.", awaited_variables).effect(),
];

/// The variables that unifying two terms would bind; `None` if they do not unify.
fn unifier_variables(m: &mut Machine, left: Term, right: Term) -> Option<Vec<Term>> {
    let mark = m.heap.mark();
    let unified = unify(&mut m.heap, left, right);
    let mut vars = Vec::new();
    for &change in m.heap.changes_since(mark) {
        if { change.old }.tag() == Tag::Unbound {
            vars.push(Term::new(Tag::Ref, change.addr.into()));
            vars.extend(Some(m.heap.cell(change.addr)).filter(|value| value.tag() == Tag::Ref));
        }
    }
    m.heap.rollback_to(mark);
    (unified == Unified::Yes).then_some(vars)
}

/// Suspends the running goal, to run again when one of the variables changes.
fn retry(m: &mut Machine, name: &str, args: &[Term], vars: &[Term]) {
    let origin = m.goal_origin();
    let goal = m.heap.compound(Atom::new(name), args).at(origin);
    m.suspend(vars, Wakes::OnAlias, goal);
}

fn dif(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let Some(vars) = unifier_variables(m, args[0], args[1]) else { return Ok(true) };
    if !vars.is_empty() {
        retry(m, "dif", args, &vars);
    }
    Ok(!vars.is_empty())
}

fn freeze(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let goal = m.qualified(args[1]);
    match m.heap.is_var(args[0]) {
        true => m.suspend(&args[..1], Wakes::OnValue, goal),
        false => m.then_solve(goal),
    }
    Ok(true)
}

fn when(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let goal = m.qualified(args[1]);
    match awaited(m, args[0], 0, &mut 0)?[..] {
        [] => m.then_solve(goal),
        ref vars => retry(m, "when", &[args[0], goal], vars),
    }
    Ok(true)
}

/// The variables to suspend on until a condition holds; none if it already does.
fn awaited(m: &mut Machine, condition: Term, depth: u32, parts_read: &mut u32) -> Res<Vec<Term>> {
    const MAX_DEPTH: u32 = 200;
    // A condition with shared subterms can expand to far more than the heap holds.
    const MAX_PARTS: u32 = 1 << 18;
    *parts_read += 1;
    if *parts_read > MAX_PARTS {
        return Err(Raised::Limit(Limit::TermSize));
    }
    let (name, args) = match m.heap.view(condition) {
        View::Var(_) => return Err(m.instantiation_error()),
        View::Compound(name, args) if depth < MAX_DEPTH => (name, args.to_vec()),
        _ => return Err(m.domain_error("when_condition", condition)),
    };
    Ok(match (name.name(), &args[..]) {
        ("nonvar", &[term]) => Vec::from_iter(m.heap.is_var(term).then(|| m.heap.deref(term))),
        ("ground", &[term]) => m.heap.variables(term).into_iter().take(1).collect(),
        ("?=", &[left, right]) => unifier_variables(m, left, right).unwrap_or_default(),
        ("," | ";", [_, _]) => {
            let (mut todo, mut parts) = (vec![condition], Vec::new());
            while let Some(part) = todo.pop() {
                match m.heap.unpack(part, name) {
                    Some([left, right]) => todo.extend([right, left]),
                    None => parts.push(awaited(m, part, depth + 1, parts_read)?),
                }
            }
            match name {
                atoms::COMMA => parts.into_iter().find(|vars| !vars.is_empty()).unwrap_or_default(),
                _ if parts.iter().any(Vec::is_empty) => Vec::new(),
                _ => parts.concat(),
            }
        }
        _ => return Err(m.domain_error("when_condition", condition)),
    })
}

/// A residual goal, with the `user:` qualifier that SWI-Prolog puts on the goal inside it.
fn qualified(m: &mut Machine, goal: Term) -> Term {
    match m.heap.view(goal) {
        View::Compound(name, &[condition, inner])
            if matches!(name.name(), "freeze" | "when")
                && m.heap.unpack::<2>(inner, atoms::COLON).is_none() =>
        {
            let inner = m.heap.compound(atoms::COLON, &[Term::named("user"), inner]);
            m.heap.compound(name, &[condition, inner])
        }
        _ => goal,
    }
}

fn qualified_residue(m: &mut Machine, term: Term) -> Vec<Term> {
    m.residual_goals(term).into_iter().map(|goal| qualified(m, goal)).collect()
}

/// Leaves the rest to the library, which can call `attribute_goals//1`.
fn solve_in_library(m: &mut Machine, name: &str, args: &[Term]) -> Res<bool> {
    let goal = m.library_goal(name, args);
    m.then_solve(goal);
    Ok(true)
}

fn frozen(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let goals = qualified_residue(m, args[0]);
    if m.needs_describing(&goals) {
        let goals = m.heap.list(&goals);
        return solve_in_library(m, "described_conjunction_", &[goals, args[1]]);
    }
    let goals = goals.into_iter().rev();
    let all = goals.reduce(|rest, goal| m.heap.compound(atoms::COMMA, &[goal, rest]));
    Ok(m.unify(args[1], all.unwrap_or(Term::atom(atoms::TRUE))))
}

fn copy_with_goals(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let goals = qualified_residue(m, args[0]);
    let (has_hooks, goals) = (m.needs_describing(&goals), m.heap.list(&goals));
    if has_hooks {
        return solve_in_library(m, "described_copy_", &[args[0], goals, args[1], args[2]]);
    }
    let [both, wanted] = [[args[0], goals], [args[1], args[2]]].map(|[a, b]| m.heap.cons(a, b));
    let copy = m.heap.copy(both)?;
    Ok(m.unify(wanted, copy))
}

fn awaited_variables(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let goals = m.residual_goals(args[0]);
    let goals = m.heap.list(&goals);
    let both = m.heap.cons(args[0], goals);
    let mut vars = m.heap.variables(both);
    vars.retain(|&var| m.is_attributed(var));
    let list = m.heap.list(&vars);
    Ok(m.unify(args[1], list))
}
