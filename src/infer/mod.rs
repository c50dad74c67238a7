//! Type inference: a program's data types and its predicates' signatures, from its text alone.
//!
//! `solve` has each `clause` read, which sorts the program's places into `classes`. From those,
//! `kinship` tells lenient mode which mismatches are only false, `expectations` tells the warnings
//! what belongs where, and `data_types` and `declarations` write the types down.

mod builtins;
mod calls;
mod classes;
mod clause;
mod data_types;
mod declarations;
mod expectations;
mod fields;
mod goals;
mod kinship;
mod merge;
mod mixed_types;
mod naming;
mod partition;
mod solve;
mod sort;
mod terms;
#[cfg(test)]
mod tests;

use std::any::Any;
use std::sync::OnceLock;

pub use calls::{Call, Calls};
pub use declarations::{declaration_joining, declarations, signature_text};
pub use expectations::{Expectations, Mismatch, Shown, argument_sort, variable_sort};
pub use goals::asserted_head;
pub use mixed_types::{mixed_on_purpose, style_clash};
pub use sort::Sort;

use self::data_types::DataTypes;
use self::kinship::{Kin, Met};
use self::solve::Evidence;
use crate::engine::signature_of;
use crate::program::{Inference, PredId, Program};
use crate::types::{Signature, Symbol};

/// What is known of a program's types.
struct Types {
    found: Evidence,
    kin: Kin,
    /// Only those who show types need their names.
    named: OnceLock<DataTypes>,
}

impl Inference for Types {
    fn akin(&self, program: &Program, left: Symbol, right: Symbol) -> bool {
        let [left, right] = [left, right].map(|(view, origin)| Met::new(program, view, origin));
        self.kin.akin(program, &self.found, left, right)
    }
}

impl Types {
    /// `None` while the program is being loaded.
    fn of(program: &Program) -> Option<&Types> {
        (program.inference()? as &dyn Any).downcast_ref()
    }

    fn named(&self, program: &Program) -> &DataTypes {
        self.named.get_or_init(|| DataTypes::new(program, &self.found, &self.kin))
    }
}

/// Has the types of a program, as it stands, inferred when they are first asked for.
pub fn prepare(program: &mut Program) {
    program.infer_with(|program| {
        let mut found = solve::solve(program);
        let kin = Kin::new(&mut found);
        Box::new(Types { found, kin, named: OnceLock::new() })
    });
}

/// The signature of a built-in, or one that was written for a predicate.
fn declared_signature(program: &Program, pred: PredId) -> Option<&Signature> {
    signature_of(program, pred).filter(|signature| !signature.implied)
}
