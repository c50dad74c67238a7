//! A program's inferred types, which are computed when they are first needed.
//!
//! Only the data is here, because the engine reads it in lenient mode. The inference itself needs
//! the engine's built-ins, so it is a layer above, in `infer`, and is passed in as a function.

mod classes;
mod compatibility;
mod data_types;
mod evidence;
mod partition;
mod sort;

use std::sync::{Arc, OnceLock};

pub use classes::{Class, ClassId, Classes, Marks, Name, Symbol};
pub use compatibility::{Compatibility, MismatchSide, Mix};
pub use data_types::{DataTypes, Family, Field};
pub use evidence::{Clash, Evidence, Site, Variable};
pub use partition::Partition;
pub use sort::{Sort, common_value};

use super::Program;
use crate::term::{Heap, Stored, Templates, Term};
use crate::types::{self, TypeCompatibility};

/// The result of inference.
pub struct Types {
    pub found: Evidence,
    pub compatibility: Compatibility,
    /// Computed on demand, because names are needed only to show types.
    pub named: OnceLock<DataTypes>,
}

type Infer = fn(&Program) -> Types;

/// The clones of a program share one result, until one of them reads a query.
#[derive(Clone, Default)]
pub struct Inferred {
    infer: Option<Infer>,
    /// The clauses from this one on were asserted by a run, and are no evidence.
    pub loaded_clauses: usize,
    pub queries: Vec<Arc<(Templates, Stored)>>,
    found: Arc<OnceLock<Types>>,
}

impl Program {
    /// Says how to infer the types of the program as it is loaded so far.
    pub fn infer_with(&mut self, infer: Infer) {
        self.inferred.infer = Some(infer);
        self.inferred.loaded_clauses = self.clause_count();
        self.inferred.found = Arc::default();
    }

    /// Makes a query count as evidence, since it may bring constructors of its own.
    pub fn note_query(&mut self, heap: &Heap, goal: Term) {
        let mut templates = Templates::default();
        if let Ok(stored) = templates.store(heap, goal) {
            self.inferred.queries.push(Arc::new((templates, stored)));
            self.inferred.found = Arc::default();
        }
    }

    /// `None` while the program is being loaded.
    pub fn inferred_types(&self) -> Option<&Types> {
        let infer = self.inferred.infer?;
        Some(self.inferred.found.get_or_init(|| infer(self)))
    }
}

impl TypeCompatibility for Program {
    fn are_compatible(&self, left: types::Symbol, right: types::Symbol) -> bool {
        let Some(types) = self.inferred_types() else { return false };
        let [left, right] =
            [left, right].map(|(view, origin)| MismatchSide::new(self, view, Some(origin)));
        types.compatibility.are_compatible(self, &types.found, left, right)
    }
}
