//! What inference found in a program's text.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::classes::{ClassId, Classes};
use super::sort::Sort;
use crate::program::{ClauseId, PredId};
use crate::term::{Functor, Origin};

/// An argument of a call in one of the user's clauses.
#[derive(Copy, Clone)]
pub struct Site {
    pub clause: ClauseId,
    pub goal: Origin,
    pub pred: PredId,
    pub at: usize,
}

/// One occurrence of a variable, with the sort that its own clause gives it.
pub struct Variable {
    pub origin: Origin,
    pub class: ClassId,
    pub sort: Option<Sort>,
}

/// Two classes whose meet failed.
#[derive(Copy, Clone)]
pub struct Clash {
    pub given: ClassId,
    pub expected: ClassId,
    /// How many lists deep they are inside the classes being merged; `None` if they are inside
    /// another term.
    pub depth: Option<u8>,
}

/// Everything inferred from the program's text.
#[derive(Default)]
pub struct Evidence {
    pub classes: Classes,
    pub signatures: FxHashMap<PredId, Vec<ClassId>>,
    /// The class of each term that is written or computed. Sorted by origin when inference ends.
    pub terms: Vec<(Origin, ClassId)>,
    pub variables: Vec<Variable>,
    /// The meets that failed, each with its call if that deserves a warning.
    pub clashes: Vec<(Clash, Option<Site>)>,
    /// How often each functor is written.
    pub uses: FxHashMap<Functor, u32>,
    /// The first integers that are written as elements of lists.
    pub listed_integers: BTreeSet<i64>,
    /// Some signature of the library that has `K-V` is used.
    pub uses_pairs: bool,
}

impl Evidence {
    /// The classes of what was written or computed at `origin`. A string of terminals has two.
    pub fn classes_at(&self, origin: Origin) -> impl Iterator<Item = ClassId> {
        let first = self.terms.partition_point(|&(other, _)| other < origin);
        let here = self.terms[first..].iter().take_while(move |&&(other, _)| other == origin);
        here.take(4).map(|&(_, class)| self.classes.root(class))
    }

    pub fn variable_at(&self, origin: Origin) -> Option<&Variable> {
        let at = self.variables.binary_search_by_key(&origin, |variable| variable.origin).ok()?;
        Some(&self.variables[at])
    }
}
