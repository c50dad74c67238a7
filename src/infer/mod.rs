//! Type inference: a program's data types and its predicates' signatures, from its text alone.
//! The result is stored in the program, as `program::inferred::Types`.
//!
//! `solve` has each `clause` read, which sorts the program's places into `classes`. From those,
//! `compatibility` tells lenient mode which mismatches are only false, `expectations` tells the warnings
//! what belongs where, and `data_types` and `declarations` write the types down.

mod builtins;
mod calls;

mod clause;
mod compatibility;
mod data_types;
mod declarations;
mod expectations;
mod fields;
mod goals;
mod merge;
mod mixed_types;
mod naming;

mod signatures;
mod solve;

mod terms;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

pub use crate::program::inferred::Sort;
pub use calls::{Call, Calls};
pub use declarations::{declaration_joining, declarations, signature_text, variable_type_text};
pub use expectations::{Expectations, Mismatch, Shown, argument_sort, variable_sort};
pub use goals::asserted_head;
pub use mixed_types::{mixed_on_purpose, style_clash};

use crate::program::Program;
use crate::program::inferred::{Compatibility, Types};

/// Has the types of a program, as it stands, inferred when they are first asked for.
pub fn prepare(program: &mut Program) {
    program.infer_with(|program| {
        let mut found = solve::solve(program);
        let compatibility = Compatibility::new(&mut found);
        Types { found, compatibility, named: OnceLock::new() }
    });
}
