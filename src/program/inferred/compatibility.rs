//! Which symbols of different types belong together, so that a mismatch between them is only false.

use std::sync::OnceLock;

use bitflags::bitflags;
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{ClassId, Name, Symbol};
use super::evidence::Evidence;
use super::partition::Partition;
use super::sort::Sort;
use crate::program::Program;
use crate::term::{Functor, Origin, Place, View, atoms};
use crate::types::Shape;

bitflags! {
    /// A set of sorts that a class mixes on purpose.
    #[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
    pub struct Mix: u16 {
        const ZERO = 1;
        const INT = 1 << 1;
        const FLOAT = 1 << 2;
        const ATOM = 1 << 3;
        const STRING = 1 << 4;
        const LIST = 1 << 5;
        const COMPOUND = 1 << 6;
        const DECLARED = 1 << 7;
        /// Integers and floats mix with each other too.
        const INT_AND_FLOAT = 1 << 8;
        /// So do all functors.
        const ANYTHING = 1 << 9;
        const NUMBER = Mix::ZERO.bits() | Mix::INT.bits() | Mix::FLOAT.bits();
        const CONSTRUCTOR = Mix::ATOM.bits() | Mix::COMPOUND.bits();
    }
}

impl Mix {
    pub fn of(name: Name) -> Mix {
        match (name, name.sort()) {
            (Name::Zero, _) => Mix::ZERO,
            (Name::Int, _) => Mix::ZERO | Mix::INT,
            (Name::Float, _) => Mix::FLOAT,
            (_, Sort::Number) => Mix::NUMBER,
            (_, Sort::Atom) => Mix::ATOM,
            (_, Sort::String) => Mix::STRING,
            (_, Sort::List) => Mix::LIST,
            (_, Sort::Compound) => Mix::COMPOUND,
            (_, Sort::Declared(_)) => Mix::DECLARED,
        }
    }
}

/// One side of a mismatch.
#[derive(Copy, Clone)]
pub struct MismatchSide {
    sort: Mix,
    functor: Option<Functor>,
    /// `None` stands for every origin.
    origin: Option<Origin>,
}

impl MismatchSide {
    pub fn differs_from(&self, other: &MismatchSide) -> bool {
        let are_integers = (Mix::ZERO | Mix::INT).contains(self.sort | other.sort);
        !are_integers && (self.sort, self.functor) != (other.sort, other.functor)
    }

    pub fn of_symbol(symbol: &Symbol, origin: Origin) -> MismatchSide {
        let sort = match symbol.name {
            Name::Int | Name::Number => Mix::INT,
            name => Mix::of(name),
        };
        MismatchSide { sort, functor: symbol.name.compound(), origin: Some(origin) }
    }

    pub fn new(program: &Program, view: View, origin: Option<Origin>) -> MismatchSide {
        let sort = match (view, program.declarations.shape(view)) {
            (_, Shape::List) => Mix::LIST,
            (_, Shape::Declared(_)) => Mix::DECLARED,
            (View::Int(0), _) => Mix::ZERO,
            (View::Float(_) | View::Rational, _) => Mix::FLOAT,
            (View::String(_), _) => Mix::STRING,
            (View::Atom(_), _) => Mix::ATOM,
            (View::Compound(atoms::DICT, _), _) => {
                return MismatchSide {
                    sort: Mix::COMPOUND,
                    functor: Name::DICT.compound(),
                    origin,
                };
            }
            (View::Compound(..), _) => Mix::COMPOUND,
            _ => Mix::INT,
        };
        MismatchSide { sort, functor: view.functor().filter(|_| sort == Mix::COMPOUND), origin }
    }
}

pub struct Compatibility {
    /// For each class, the sorts that it mixes, itself or through some call.
    pub mixes: Vec<Mix>,
    /// Sets of functors that share a class somewhere.
    pub families: Partition<Functor>,
    /// For each family, whether atoms or 0 share a class with it.
    pub constants: FxHashMap<Functor, Mix>,
    /// The functors that seem misspelt, or given an argument too few or too many.
    pub typos: FxHashSet<Functor>,
    /// The distinct `mixes` of the classes that have a term written or computed in them.
    pub written_mixes: OnceLock<Vec<Mix>>,
}

impl Compatibility {
    pub fn constants_of(&self, functor: Functor) -> Mix {
        // Pairs are used for everything, so what shares a class with one says nothing about
        // another.
        let own = (Name::Constructor(functor) != Name::PAIR).then(|| self.families.root(functor));
        own.and_then(|family| self.constants.get(&family)).copied().unwrap_or_default()
    }

    fn written_mixes(&self, found: &Evidence) -> &[Mix] {
        self.written_mixes.get_or_init(|| {
            let mix = |&(_, class): &(_, ClassId)| self.mixes[found.classes.root(class) as usize];
            let mut mixes: Vec<_> = found.terms.iter().map(mix).collect();
            mixes.sort_unstable_by_key(Mix::bits);
            mixes.dedup();
            mixes
        })
    }

    /// Whether two symbols that differ in type are of one inferred type. For a side without an
    /// origin, whether some origin would make them so.
    pub fn are_compatible(
        &self,
        program: &Program,
        found: &Evidence,
        left: MismatchSide,
        right: MismatchSide,
    ) -> bool {
        let (sides, both) = ([left, right], left.sort | right.sort);
        let needed = match (left.functor, right.functor) {
            (Some(left), Some(right)) if self.families.are_together(left, right) => return true,
            (Some(_), Some(_)) => Mix::ANYTHING,
            (Some(own), None) | (None, Some(own)) => {
                if self.constants_of(own).contains(both - Mix::COMPOUND) {
                    return true;
                }
                both
            }
            _ if Mix::NUMBER.contains(both) => Mix::INT_AND_FLOAT,
            _ => both,
        };
        let is_mixed = |side: &MismatchSide| match side.origin {
            Some(at) => found.classes_at(at).any(|it| self.mixes[it as usize].contains(needed)),
            None => self.written_mixes(found).iter().any(|mix| mix.contains(needed)),
        };
        // The library's own terms, and those that were read or built, are of no type that is known.
        let is_foreign = |side: &MismatchSide| {
            side.origin.is_none_or(|origin| {
                program.sources.place(origin).is_none_or(|place| place == Place::Library)
                    || found.classes_at(origin).next().is_none()
            })
        };
        sides.iter().any(is_mixed)
            || Mix::CONSTRUCTOR.contains(both) && sides.iter().any(is_foreign)
    }
}
