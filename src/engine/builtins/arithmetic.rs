//! Arithmetic.

use super::Builtin;
use crate::term::Functor;

pub static TABLE: [Builtin; 0] = [];

pub fn is_evaluable(functor: Functor) -> bool {
    functor.arity == 2 && ["+", "-", "*", "//", "mod"].contains(&functor.name.name())
}
