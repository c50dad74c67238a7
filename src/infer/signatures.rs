//! The signatures that inference takes as given.

use crate::engine::signature_of;
use crate::program::{PredId, Program};
use crate::types::Signature;

/// The signature of a built-in, or one that was written for a predicate.
pub fn declared_signature(program: &Program, pred: PredId) -> Option<&Signature> {
    signature_of(program, pred).filter(|signature| !signature.implied)
}
