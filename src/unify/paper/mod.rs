//! Typed unification exactly as the paper defines it, with a trace of its twelve rules.
//!
//! It is for people to follow, and to hold the fast unification to. It rewrites whole sets of
//! constraints, so it takes small terms only.

mod generate;
mod rules;
mod tree;

use self::generate::Generator;
use self::rules::{Constraint, Fired, rewrite};
use self::tree::{Symbols, Tree};
use super::Outcome;
use crate::term::chars::mark;
use crate::term::{Heap, Ops, Term};
use crate::types::{Declarations, Mode, Signature};

const MAX_SYMBOLS: usize = 300;
/// Substitution can make a set far larger than the terms were.
const MAX_SET_SYMBOLS: usize = 5000;

#[derive(Copy, Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[error(
    "the terms are too large to show rule by rule: the limit is {MAX_SYMBOLS} symbols, and {MAX_SET_SYMBOLS} after substitution"
)]
pub struct TooBig;

/// The paper's `C` and `T`.
#[derive(Clone, PartialEq, Eq, Debug, Default)]
pub struct Sets {
    pub terms: Vec<String>,
    pub types: Vec<String>,
}

/// One use of a rule.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Rewrite {
    /// Rules 1 to 6 act on the types, and 7 to 12 on the terms.
    pub rule: u8,
    /// The constraint that it acts on, and its place in its set as that was before.
    pub constraint: String,
    pub index: usize,
    /// After a rule that ends in wrong or false, the sets are as they were.
    pub after: Sets,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Trace {
    /// The context and what else is assumed, such as `X : α₁`.
    pub context: Vec<String>,
    pub generated: Sets,
    pub steps: Vec<Rewrite>,
    pub outcome: Outcome,
    /// The substitution pair. There are no bindings unless it is true, and no types if it is wrong.
    pub bindings: Vec<(String, String)>,
    pub types: Vec<(String, String)>,
}

impl Rewrite {
    pub fn is_on_types(&self) -> bool {
        self.rule <= 6
    }

    /// The rule in words.
    pub fn words(&self) -> &'static str {
        [
            "same type constructor: equate the arguments",
            "same type on both sides: drop the constraint",
            "different types: wrong",
            "put the type variable on the left",
            "replace the type variable everywhere else",
            "a type cannot contain itself: wrong",
            "same functor: equate the arguments",
            "same term on both sides: drop the constraint",
            "different functors or constants: false",
            "put the variable on the left",
            "replace the variable everywhere else",
            "a term cannot contain itself: false",
        ][usize::from(self.rule) - 1]
    }
}

/// Unifies two rows of terms pointwise. `name` names an unbound variable. Outside strict mode only
/// the terms are rewritten, so it is never wrong.
pub fn trace(
    mode: Mode,
    heap: &Heap,
    ops: &Ops,
    declarations: &Declarations,
    [left, right]: [&[Term]; 2],
    signature: Option<&Signature>,
    name: &dyn Fn(Term) -> Option<String>,
) -> Result<Trace, TooBig> {
    let mut generator = Generator::new(Symbols::new(heap, ops), declarations, name);
    generator.equate_terms(left, right)?;
    if mode == Mode::Strict {
        generator.equate_types(left, right, signature);
    }
    let mut trace = solve(generator)?;
    if mode != Mode::Strict {
        (trace.context, trace.types) = Default::default();
    }
    Ok(trace)
}

fn solve(generator: Generator) -> Result<Trace, TooBig> {
    let Generator { symbols, mut terms, mut types, context, either, .. } = generator;
    let shown =
        |set: &[Constraint], sign| set.iter().map(|c| symbols.show_constraint(c, sign)).collect();
    let generated = Sets { terms: shown(&terms, "="), types: shown(&types, mark("≐", "=")) };
    let (mut sets, mut steps, mut outcome) = (generated.clone(), Vec::new(), Outcome::True);

    for (first_rule, failure) in [(1, Outcome::Wrong), (7, Outcome::False)] {
        while outcome == Outcome::True {
            let on_types = failure == Outcome::Wrong;
            let fired = match on_types {
                true => rewrite(&mut types).or_else(|| rules::third_type(&types, &either)),
                false => rewrite(&mut terms),
            };
            let Some(Fired { rule, index, fails }) = fired else { break };
            let (set, text, sign) = match on_types {
                true => (&types, &mut sets.types, mark("≐", "=")),
                false => (&terms, &mut sets.terms, "="),
            };
            if set.iter().flatten().map(Tree::size).sum::<usize>() > MAX_SET_SYMBOLS {
                return Err(TooBig);
            }
            let constraint = std::mem::replace(text, shown(set, sign)).swap_remove(index);
            steps.push(Rewrite { rule: first_rule + rule, constraint, index, after: sets.clone() });
            if fails {
                outcome = failure;
            }
        }
    }

    let mut assumed: Vec<_> = context
        .iter()
        .map(|[var, ty]| format!("{} : {}", symbols.show(var), symbols.show(ty)))
        .collect();
    assumed.extend(either.iter().map(|(var, [a, b])| {
        format!("{} is {} or {}", symbols.show(var), symbols.show_name(a), symbols.show_name(b))
    }));
    let solved =
        |set: &[Constraint], var: &Tree| set.iter().find(|c| c[0] == *var).map(|c| c[1].clone());
    let bound = context
        .iter()
        .filter_map(|[var, _]| Some((symbols.show(var), symbols.show(&solved(&terms, var)?))));
    let mut letters = Vec::new();
    let typed = context.iter().map(|[var, ty]| {
        (
            symbols.show(var),
            symbols.show_lettered(&solved(&types, ty).unwrap_or(ty.clone()), &mut letters),
        )
    });
    let bindings = if outcome == Outcome::True { bound.collect() } else { Vec::new() };
    let types = if outcome == Outcome::Wrong { Vec::new() } else { typed.collect() };
    Ok(Trace { context: assumed, generated, steps, outcome, bindings, types })
}
