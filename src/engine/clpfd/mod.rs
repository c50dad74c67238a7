//! Constraints over integers, as in SWI-Prolog's library(clpfd).
//!
//! The solver needs only a heap. A step creates a `Store`, posts a constraint or a labelling
//! decision to it, and finishes it. `state` defines what stays on the heap between steps.

mod domain;
mod expression;
mod integer;
mod labeling;
mod post;
mod propagators;
mod reify;
mod residue;
mod state;
mod store;

pub use domain::Domain;
pub use expression::quick_value;
pub use integer::Int;
pub use labeling::{Strategy, from_first_variable, is_unbounded, labeling_parts};
pub use residue::residual_goals;
pub use state::State;
pub use store::Store;

use super::Limit;
use crate::term::{Heap, Origin, Term, atoms};

/// Why the solver cannot go on.
#[derive(Copy, Clone, PartialEq, Debug)]
pub enum Fault {
    /// The constraints have no solution. It holds the variable whose domain became empty, if known.
    Empty(Option<Term>),
    /// An instantiation error.
    Unbound,
    /// A type error, with the type that was expected.
    Type(&'static str, Term),
    Domain(&'static str, Term),
    Limit(Limit),
}

pub type Result<T> = std::result::Result<T, Fault>;

/// The values that an integer or a variable may have; `None` for any other term.
pub fn domain_of(heap: &Heap, term: Term) -> Option<Domain> {
    match heap.is_var(term) {
        true => Some(State::of(heap, term).map_or_else(Domain::all, |state| state.domain)),
        false => Int::of(heap, term).map(Domain::single),
    }
}

/// A goal as it is shown to users. The internal goal that a binding wakes is shown as `Value in
/// Domain`.
pub fn shown_goal(heap: &mut Heap, goal: Term) -> Term {
    let woken = heap.unpack(goal, atoms::PROPAGATE).filter(|_| goal.origin() == Origin::NONE);
    match woken.and_then(|[value, state]| Some((value, State::read(heap, state)?))) {
        Some((value, state)) => residue::membership(heap, value, &state.domain).at(goal.origin()),
        None => goal,
    }
}
