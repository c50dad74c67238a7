//! A program's inferred types, which are worked out when they are first needed.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::Program;
use crate::term::{Heap, Stored, Templates, Term};
use crate::types::{Symbol, TypeCompatibility};

/// What `infer` finds. That module lies above the engine, which knows it by this alone.
pub trait Inference: Any + Send + Sync {
    fn akin(&self, program: &Program, left: Symbol, right: Symbol) -> bool;
}

type Infer = fn(&Program) -> Box<dyn Inference>;

/// The clones of a program share one result, until one of them reads a query.
#[derive(Clone, Default)]
pub struct Inferred {
    infer: Option<Infer>,
    /// The clauses from this one on were asserted by a run, and are no evidence.
    pub loaded_clauses: usize,
    pub queries: Vec<Arc<(Templates, Stored)>>,
    found: Arc<OnceLock<Box<dyn Inference>>>,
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
    pub fn inference(&self) -> Option<&dyn Inference> {
        let infer = self.inferred.infer?;
        Some(&**self.inferred.found.get_or_init(|| infer(self)))
    }
}

impl TypeCompatibility for Program {
    fn are_compatible(&self, left: Symbol, right: Symbol) -> bool {
        self.inference().is_some_and(|found| found.akin(self, left, right))
    }
}
