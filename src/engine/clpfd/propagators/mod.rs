//! The propagators. Each narrows the domains of one constraint's variables, and never loses a solution.

mod bounds;
mod counting;
mod functions;
mod linear;
mod logic;
mod lookups;
mod matching;
mod order;

pub use functions::Function;
pub use linear::{Relation, Sum};
pub use logic::Connective;

use super::state::Event;
use super::{Result, Store};
use crate::term::Term;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Status {
    /// The constraint holds whatever values are taken, so it need not run again.
    Entailed,
    Open,
}

impl Status {
    fn entailed_if(sure: bool) -> Status {
        if sure { Status::Entailed } else { Status::Open }
    }
}

/// The kinds of propagators. Each variant documents its arguments.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Kind {
    /// A `Relation`, its truth, a constant, then each factor and its variable. The sum is compared
    /// with 0.
    Linear,
    /// A `Function`, the truth value of its being defined, its two operands, and its result.
    Function,
    /// A `Connective`, its two operands, and its truth.
    Logic,
    /// A domain as it is written, a variable, and the truth value of `Variable in Domain`.
    Member,
    /// The variables.
    Different,
    /// The variables.
    Distinct,
    /// The variables.
    Circuit,
    /// How many variables there are, the variables, then each key and its count.
    Cardinality,
    /// The index, the value, then the elements.
    Element,
    /// The list of rows, then the variables.
    Tuple,
    /// The variables of the smaller list, then those of the larger.
    Lexical,
    /// The order, and the two that are compared.
    Compare,
}

impl Kind {
    /// In the order of their numbers.
    pub const ALL: [Kind; 12] = [
        Kind::Linear,
        Kind::Function,
        Kind::Logic,
        Kind::Member,
        Kind::Different,
        Kind::Distinct,
        Kind::Circuit,
        Kind::Cardinality,
        Kind::Element,
        Kind::Tuple,
        Kind::Lexical,
        Kind::Compare,
    ];

    pub fn run(self, store: &mut Store, args: &[Term]) -> Result<Status> {
        match self {
            Kind::Linear => linear::propagate(store, args),
            Kind::Function => functions::propagate(store, args),
            Kind::Logic => logic::connective(store, args),
            Kind::Member => logic::member(store, args),
            Kind::Different => counting::different(store, args),
            Kind::Distinct => counting::distinct(store, args),
            Kind::Circuit => counting::circuit(store, args),
            Kind::Cardinality => counting::cardinality(store, args),
            Kind::Element => lookups::element(store, args),
            Kind::Tuple => lookups::tuple(store, args),
            Kind::Lexical => order::lexical(store, args),
            Kind::Compare => order::compare(store, args),
        }
    }

    /// The arguments that are integers, or variables for them.
    pub fn integers(self, args: &[Term]) -> &[Term] {
        &args[usize::from(matches!(self, Kind::Member | Kind::Tuple | Kind::Compare))..]
    }

    pub fn wakes_on(self, args: &[Term]) -> Event {
        match self {
            Kind::Linear => linear::wakes_on(args),
            Kind::Logic | Kind::Different => Event::Value,
            Kind::Lexical | Kind::Compare => Event::Bounds,
            _ => Event::Any,
        }
    }

    pub fn is_slow(self) -> bool {
        matches!(self, Kind::Distinct | Kind::Circuit | Kind::Cardinality | Kind::Tuple)
    }
}
