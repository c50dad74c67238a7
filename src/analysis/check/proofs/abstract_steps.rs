//! The transfer functions of the abstract interpretation: every step that a goal with unknown
//! values may take without going wrong.
//!
//! Wrongness is not monotone. A more specific value may turn a true step into a false one, which
//! binds nothing and goes on. It may even turn a wrong step into a false one, since each `[]` has a
//! type of its own. So a step is dropped only if it is wrong for all values.

use std::rc::Rc;

use super::pattern::{AbstractValue, Detail, Pattern, VarInfo};
use super::state::State;
use crate::engine::{Alternative, By, Machine, Resolvent, Role, World};
use crate::program::ClauseId;
use crate::term::{Origin, Term, View, atoms};
use crate::types::{Class, Mode, Signature, Type};
use crate::unify::{Context, Outcome, Unified, unify};

/// The built-ins, besides arithmetic's comparisons, that never bind a variable.
const TESTS: &[&str] = &[
    "var", "nonvar", "atom", "number", "integer", "float", "string", "atomic", "compound",
    "callable", "is_list", "ground", "==", "\\==", "\\=", "@<", "@>", "@=<", "@>=", "=@=", "\\=@=",
];
/// The functions that give an integer for all integers.
const ON_INTEGERS: &[&str] = &["+", "-", "*", "abs", "min", "max"];
const MAX_SUBTERMS: usize = 256;

#[derive(Clone)]
pub enum Move {
    /// The engine's concrete step, which no unknown value affects.
    Step(Alternative),
    /// The true step with a clause.
    Resolve(ClauseId),
    /// The true step of `=`.
    Equate,
    /// The goal is unified with an instance of the pattern. The flag says that a real derivation
    /// does exactly this.
    Become(Rc<Pattern>, bool),
    /// The goal is removed and nothing is bound, as in a false step.
    Pass,
    Postpone,
    /// `is/2` gives its variable some value of this kind.
    Compute(AbstractValue),
    /// The goal is removed, and its variables may be bound to anything.
    Forget,
    /// The inner search of `\+` or a similar built-in, on a copy of its goal.
    Search(Rc<Pattern>),
}

/// The moves for a selected goal that is not resolved with clauses: a built-in or a control
/// construct.
pub fn of_builtin(machine: &mut Machine, state: &State, at: Resolvent) -> Vec<Move> {
    let steps = |machine: &mut Machine| {
        machine.alternatives(at, World::Open).into_iter().map(Move::Step).collect()
    };
    let Some(builtin) = machine.builtin_at(at) else { return steps(machine) };
    let goal = machine.selected(at);
    let args = machine.heap.args(goal).to_vec();
    let is_known = state.unknowns(machine, goal).is_empty();
    if is_known && !(state.lacks_origins(machine, goal) && is_wrong(machine, at)) {
        return steps(machine);
    }
    let (name, signature) = (builtin.functor().name, builtin.signature());
    match machine.role(at, builtin) {
        Role::Equation => {
            let [left, right] = [0, 1].map(|at| machine.heap.compound(atoms::CALL, &args[at..=at]));
            of_unification(machine, state, [left, right], None, Move::Equate)
        }
        Role::Calls => {
            let before = machine.snapshot();
            let calls = |&alternative: &Alternative| {
                let step = machine.speculate(at, alternative);
                machine.rollback_to(before);
                step.outcome == Outcome::True && step.by != By::Postponed
            };
            let known = [Alternative::First, Alternative::Second].iter().all(calls);
            if known { steps(machine) } else { vec![Move::Forget] }
        }
        _ if breaks(machine, state, goal, signature) => Vec::new(),
        Role::Searches(inner) => {
            let copy = state.pattern(machine, inner, Detail::Whole);
            vec![copy.map_or(Move::Pass, |copy| Move::Search(copy.into()))]
        }
        Role::Waits => vec![Move::Postpone],
        // The step binds nothing, and may be only false if its terms were written elsewhere.
        Role::Runs if is_known => vec![Move::Pass],
        Role::Runs => {
            let evaluable = |at: usize| signature.params[at].ty == Type::Class(Class::Evaluable);
            if (0..args.len()).any(|at| evaluable(at) && state.has_free(machine, args[at])) {
                vec![Move::Postpone]
            } else if name == atoms::IS {
                of_evaluation(machine, state, args[0], args[1])
            } else if (0..args.len()).all(evaluable) || TESTS.contains(&name.name()) {
                vec![Move::Pass]
            } else {
                vec![Move::Forget]
            }
        }
    }
}

/// Whether the concrete step with the selected built-in is wrong.
fn is_wrong(machine: &mut Machine, at: Resolvent) -> bool {
    let before = machine.snapshot();
    let outcome = machine.speculate(at, Alternative::First).outcome;
    machine.rollback_to(before);
    outcome == Outcome::Wrong
}

/// The moves of `is/2` when its expression has no free variable.
fn of_evaluation(machine: &Machine, state: &State, result: Term, expression: Term) -> Vec<Move> {
    if !machine.heap.is_var(result) || !state.has_free(machine, result) {
        return vec![Move::Pass];
    }
    let mut todo = vec![expression];
    for _ in 0..MAX_SUBTERMS {
        let Some(term) = todo.pop() else { return vec![Move::Compute(AbstractValue::Int)] };
        match machine.heap.view(term) {
            View::Int(_) => {}
            View::Var(_) if state.kind(machine.heap.deref(term)) == Some(AbstractValue::Int) => {}
            View::Compound(name, args) if ON_INTEGERS.contains(&name.name()) => todo.extend(args),
            _ => break,
        }
    }
    // After an error other than a type error, such as a division by zero, the goal is postponed.
    let values =
        [AbstractValue::Int, AbstractValue::Float, AbstractValue::Rational].map(Move::Compute);
    values.into_iter().chain([Move::Postpone]).collect()
}

/// The moves of unifying a goal with a head: `true_step`, a false step, both or neither.
pub fn of_unification(
    machine: &mut Machine,
    state: &State,
    [goal, head]: [Term; 2],
    signature: Option<&Signature>,
    true_step: Move,
) -> Vec<Move> {
    let (before, both) = (machine.snapshot(), machine.heap.list(&[goal, head]));
    let unknowns = state.unknowns(machine, both);
    state.postpone(machine, &[both]);
    // Lenient mode compares a variable's later occurrences with what the first one bound it to,
    // and an unknown term could have bound it first, to anything.
    let strict = machine.settings.mode == Mode::Strict;
    let apart = !strict && unknowns.iter().any(|&(_, kind)| kind == AbstractValue::Any);
    let [left, right] = [goal, head].map(|term| sample_arguments(machine, state, term, apart));
    let wrong = if strict {
        machine.clash(&left, &right, signature).is_some()
    } else {
        let program = &machine.program;
        let origins = state.origins(program);
        let context = Context {
            compatibility: Some(&origins),
            ..Context::new(Mode::Lenient, &program.declarations)
        };
        let found = context.mismatch(&mut machine.heap, &left, &right, signature);
        found.is_some_and(|found| found.of_types)
    };
    machine.rollback_to(before);
    if wrong {
        return Vec::new();
    }
    let unifies = unify(&mut machine.heap, goal, head) == Unified::Yes;
    // If the unknowns are still distinct variables, their values make no difference.
    let values: Vec<_> = unknowns.iter().map(|&(var, _)| machine.heap.deref(var)).collect();
    let list = machine.heap.list(&values);
    let certain = values.iter().all(|&value| machine.heap.is_var(value))
        && machine.heap.variables(list).len() == values.len();
    machine.rollback_to(before);
    match (unifies, certain) {
        (true, true) => vec![true_step],
        (true, false) => vec![true_step, Move::Pass],
        (false, _) => vec![Move::Pass],
    }
}

/// Whether a built-in's goal breaks its signature, whatever its unknown values are.
fn breaks(machine: &mut Machine, state: &State, goal: Term, signature: &Signature) -> bool {
    let args = sample_arguments(machine, state, goal, false);
    signature.breach(&machine.heap, &machine.program.declarations, &args, usize::MAX).is_some()
}

/// The arguments of a goal, with a representative value for each occurrence of an unknown. If
/// `apart`, each occurrence of a free variable also becomes a fresh variable.
fn sample_arguments(machine: &mut Machine, state: &State, goal: Term, apart: bool) -> Vec<Term> {
    let (mut preorder, mut todo) = (Vec::new(), vec![goal]);
    while let Some(term) = todo.pop() {
        // Replacing the rest of a large term by a fresh variable is sound: it can only hide a
        // clash.
        let room = preorder.len() < Pattern::MAX_SYMBOLS;
        let term = if room { machine.heap.deref(term) } else { machine.heap.var(Origin::NONE) };
        preorder.push(term);
        todo.extend(machine.heap.args(term).iter().rev());
    }
    let mut built: Vec<Term> = Vec::new();
    for term in preorder.into_iter().rev() {
        let sample = match machine.heap.view(term) {
            View::Compound(name, args) => {
                let args: Vec<_> = built.drain(built.len() - args.len()..).rev().collect();
                machine.heap.compound(name, &args).at(term.origin())
            }
            View::Var(_) => match state.kind(term) {
                None if !apart => term,
                kind => sample(machine, kind.unwrap_or(AbstractValue::Any)),
            },
            _ => term,
        };
        built.push(sample);
    }
    machine.heap.args(built[0]).to_vec()
}

/// A representative that is well typed wherever any value of this kind is.
fn sample(machine: &mut Machine, kind: AbstractValue) -> Term {
    match kind {
        // An inferred type may have 0 and no other integer, as that of `s/1` does.
        AbstractValue::Int if !machine.program.declarations.has_integer_constructors() => {
            Term::small(0)
        }
        AbstractValue::Float => machine.heap.float(1.0),
        AbstractValue::Rational => {
            machine.heap.number(&num_rational::BigRational::new(1.into(), 2.into()).into())
        }
        // Arithmetic takes a string of one character.
        AbstractValue::String => machine.heap.string("a"),
        AbstractValue::Atom => Term::named("$some atom"),
        AbstractValue::Any | AbstractValue::Int => machine.heap.var(Origin::NONE),
    }
}

/// Applies a move, and returns the next resolvent; `None` if the move turns out to be wrong or
/// impossible.
pub fn make(
    machine: &mut Machine,
    state: &mut State,
    at: Resolvent,
    of: &Move,
) -> Option<Resolvent> {
    let (goal, mut next) = (machine.selected(at), machine.after(at));
    let mut unknowns = state.unknowns(machine, goal);
    let first = machine.heap.args(goal).first().map(|&arg| machine.heap.deref(arg));
    state.exact &= matches!(of, Move::Step(_) | Move::Become(_, true));
    state.postpone(machine, &[goal]);
    let mut equation = None;
    match *of {
        Move::Step(alternative) => {
            if state.lacks_origins(machine, goal) {
                // A built-in gives its own origin to a value that it passes on without one.
                state.borrow_origin(machine.written(at).origin());
            }
            let step = machine.speculate(at, alternative);
            next = Some(step.next).filter(|_| step.outcome != Outcome::Wrong)?;
        }
        Move::Resolve(clause) => {
            let mode = std::mem::replace(&mut machine.settings.mode, Mode::Off);
            next = machine.speculate(at, Alternative::Clause(clause)).next;
            machine.settings.mode = mode;
        }
        Move::Equate => equation = machine.heap.args(goal).try_into().ok(),
        Move::Become(ref pattern, _) => {
            let instance = pattern.build(&mut machine.heap, &mut state.var_infos);
            unknowns.extend(state.unknowns(machine, instance));
            state.postpone(machine, &[goal, instance]);
            equation = Some([goal, instance]);
        }
        Move::Pass => {}
        Move::Postpone => machine.add_postponed(goal),
        Move::Compute(kind) => _ = state.var_infos.insert(first?.addr(), VarInfo::Unknown(kind)),
        Move::Forget => state.forget(machine, goal),
        Move::Search(ref pattern) => {
            let copy = pattern.build(&mut machine.heap, &mut state.var_infos);
            next = machine.enter(copy, next).unwrap_or(next);
        }
    }
    if equation.is_some_and(|[a, b]: [Term; 2]| unify(&mut machine.heap, a, b) != Unified::Yes) {
        return None;
    }
    if matches!(of, Move::Resolve(_) | Move::Equate | Move::Become(..)) {
        machine.forget_types();
        if !state.follow(machine, &unknowns) || machine.broken_postponed().is_some() {
            return None;
        }
    }
    state.resume(machine);
    Some(next)
}
