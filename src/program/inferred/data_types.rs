//! The inferred data types, with their names and parameters.

use rustc_hash::FxHashMap;

use super::classes::{ClassId, Name};
use crate::term::{Atom, Origin};
use crate::types::Type;

/// One argument of a constructor.
pub type Field = (Name, usize);

pub struct Family {
    pub name: Atom,
    /// Each with its first occurrence, constants first. `Name::Int` stands for
    /// `Evidence::listed_integers`.
    pub constructors: Vec<(Name, Origin)>,
    /// The classes that hold nothing else.
    pub classes: Vec<ClassId>,
    /// Its values share a class with others or occur in lists, so strict mode needs it even if no
    /// signature mentions it.
    pub is_needed: bool,
    /// For each type parameter, the fields that have it.
    pub parameters: Vec<Vec<Field>>,
    /// The types of the fields, with the parameters of inferred types not yet filled in.
    pub fields: FxHashMap<Field, Type>,
}

pub struct DataTypes {
    pub families: Vec<Family>,
    pub owners: FxHashMap<Name, usize>,
    /// For each class, whether some call passes a value that its own type would reject.
    pub widened: Vec<bool>,
}
