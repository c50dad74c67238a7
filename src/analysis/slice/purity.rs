//! Which goals keep their meaning when the goals before them are left out.

use crate::program::{Definition, Op, PredId, Program, Space, Style, is_arithmetic};
use crate::term::{Functor, Term, atoms};

/// A predicate with more rules than this is not copied for each trial.
const MAX_CLAUSES: usize = 200;

/// Built-in and library predicates that never lose an answer by being called with fewer variables
/// bound. They may raise an error or run forever instead, which no trial takes for a failure.
#[rustfmt::skip]
const MONOTONE: [&str; 50] = [
    "true", "fail", "false", "=", "dif", "=..", "functor", "arg", "succ", "plus", "between",
    "member", "append", "select", "permutation", "length", "same_length", "nth0", "nth1", "last",
    "nextto", "reverse", "numlist", "sum_list", "sumlist", "max_list", "min_list",
    "pairs_keys_values", "pairs_keys", "pairs_values", "#=", "#\\=", "#<", "#>", "#=<", "#>=",
    "#\\/", "#/\\", "#==>", "#<==>", "in", "ins", "all_different", "all_distinct", "sum",
    "element", "tuples_in", "label", "labeling", "indomain",
];

/// Whether a goal only tests its arguments, so that an unbound variable in it is likely a mistake.
pub fn is_test(functor: Functor) -> bool {
    let name = functor.name.name();
    match functor.arity {
        1 => matches!(
            name,
            "\\+"
                | "not"
                | "nonvar"
                | "ground"
                | "atom"
                | "atomic"
                | "number"
                | "integer"
                | "float"
                | "string"
                | "compound"
                | "is_list"
        ),
        2 => matches!(name, "\\=" | "==" | "\\==" | "=@=" | "@<" | "@>" | "@=<" | "@>="),
        _ => false,
    }
}

/// How a call to a predicate is treated.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Callee {
    /// It can be called as it is, whatever is bound.
    Monotone,
    /// The user's rules, which can be copied and rewritten. `commits` is whether a cut in one of them
    /// can hide a later one.
    Rules { pred: PredId, commits: bool },
    /// It calls its first argument with this many more, and is monotone if that goal is.
    Applies(u32),
    /// Anything else.
    Opaque,
}

/// `goal` is where the call was written, which decides the module.
pub fn callee(program: &Program, functor: Functor, goal: Term) -> Callee {
    let Some(pred) = program.find_at(functor, goal.origin()) else { return Callee::Opaque };
    let predicate = program.predicate(pred);
    if predicate.space == Space::Library {
        return match (functor.name.name(), functor.arity) {
            ("call" | "maplist", arity @ 1..) => Callee::Applies(arity - 1),
            ("phrase", 2 | 3) => Callee::Applies(2),
            (name, _) if MONOTONE.contains(&name) || is_arithmetic(functor) => Callee::Monotone,
            _ => Callee::Opaque,
        };
    }
    let clauses = || predicate.clauses().map(|id| program.clause(id));
    if predicate.definition != Definition::Clauses
        || predicate.table.is_some()
        || predicate.transparent
        || predicate.meta_arguments.is_some()
        || clauses().any(|clause| clause.style == Style::SingleSided)
    {
        Callee::Opaque
    } else if clauses().all(|clause| clause.body.same(Term::atom(atoms::TRUE))) {
        Callee::Monotone
    } else if predicate.clause_count() > MAX_CLAUSES {
        Callee::Opaque
    } else {
        let mut goals = predicate.clauses().rev().skip(1).flat_map(|id| program.goals_of(id));
        Callee::Rules { pred, commits: goals.any(|goal| matches!(goal.op, Op::Cut { .. })) }
    }
}
