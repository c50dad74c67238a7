//! Splits a body into its control constructs and its goals, and rebuilds it.

use super::ClauseError;
use super::is_control;
use crate::term::{Functor, Heap, Templates, Term, atoms};
use smallvec::{SmallVec, smallvec};

pub(super) type Few<T> = SmallVec<[T; 8]>;

/// `$` is a cut after which the goals must succeed once, so `$, Goals` is `!, $(Goals)`.
fn without_dollar(heap: &mut Heap, goal: Term) -> Term {
    let goal = heap.deref(goal);
    let cut = |dollar: Term| Term::atom(atoms::CUT).at(dollar.origin());
    match heap.unpack(goal, atoms::COMMA).map(|both| both.map(|it| heap.deref(it))) {
        Some([first, rest]) if first.as_atom() == Some(atoms::DOLLAR) => {
            let once = heap.compound(atoms::DOLLAR, &[rest]).at(rest.origin());
            heap.compound(atoms::COMMA, &[cut(first), once]).at(goal.origin())
        }
        _ if goal.as_atom() == Some(atoms::DOLLAR) => cut(goal),
        _ => goal,
    }
}

/// Turns `M:(A, B)` into `(M:A, M:B)` and `M:!` into `!`, since a cut there cuts the clause.
fn with_module_inside(heap: &mut Heap, goal: Term) -> Term {
    let Some([module, inner]) = heap.unpack(goal, atoms::COLON) else { return goal };
    let control = heap.functor(inner).filter(|&it| is_control(it));
    let Some(control) = control.filter(|_| heap.deref(module).as_atom().is_some()) else {
        return goal;
    };
    let mut parts = Few::from_slice(heap.args(inner));
    for part in &mut parts {
        *part = heap.compound(atoms::COLON, &[module, *part]).at(heap.deref(*part).origin());
    }
    heap.apply(control.name, &parts).at(heap.deref(inner).origin())
}

/// The parts of a body in preorder, each with its functor if it is a control construct. A variable
/// goal is wrapped in `call/1`.
pub(super) fn dissect(
    heap: &mut Heap,
    body: Term,
) -> Result<Few<(Option<Functor>, Term)>, ClauseError> {
    let (mut parts, mut todo): (Few<_>, Few<_>) = (Few::new(), smallvec![body]);
    while let Some(term) = todo.pop() {
        let term = without_dollar(heap, term);
        let term = with_module_inside(heap, term);
        match heap.functor(term) {
            _ if parts.len() > Templates::MAX_TERM_CELLS / 8 => return Err(ClauseError::TooLarge),
            Some(functor) if is_control(functor) => {
                parts.push((Some(functor), heap.deref(term)));
                todo.extend(heap.args(term).iter().rev().copied());
            }
            Some(_) => parts.push((None, heap.deref(term))),
            None if heap.is_var(term) => {
                parts.push((None, heap.compound(atoms::CALL, &[term]).at(term.origin())));
            }
            None => return Err(ClauseError::BadGoal(term)),
        }
    }
    Ok(parts)
}

pub(super) fn assemble(heap: &mut Heap, parts: &[(Option<Functor>, Term)]) -> Term {
    let mut built = Vec::new();
    for &(control, term) in parts.iter().rev() {
        let term = match control {
            Some(Functor { name, arity: 2 }) => {
                let args = [built.pop(), built.pop()].map(|arg| arg.unwrap_or(term));
                heap.compound(name, &args).at(term.origin())
            }
            _ => term,
        };
        built.push(term);
    }
    built[0]
}

/// The body with `call/1` around each variable that stands as a goal.
pub(super) fn with_calls(heap: &mut Heap, body: Term) -> Result<Term, ClauseError> {
    if heap.deref(body).as_atom().is_some_and(|name| name != atoms::DOLLAR) {
        return Ok(body);
    }
    let parts = dissect(heap, body)?;
    Ok(assemble(heap, &parts))
}
