//! What a proof knows about where its terms were written.
//!
//! In lenient mode, whether a mismatch is wrong or false depends on the origins of its two symbols.
//! So a state is exact only if it has every origin, and where an origin is unknown, a mismatch
//! counts as wrong only if it is wrong from every origin.

use crate::engine::Machine;
use crate::program::Program;
use crate::program::inferred::MismatchSide;
use crate::term::{Origin, Place, Seen, Tag, Term};
use crate::types::{Mode, Symbol, TypeCompatibility};

/// Whether origins can affect the outcome of a step.
pub fn origins_matter(machine: &Machine) -> bool {
    machine.settings.mode == Mode::Lenient
}

/// The origins of the symbols of a term.
pub fn origins_in(machine: &Machine, term: Term) -> impl Iterator<Item = Origin> {
    let (heap, mut todo, mut seen) = (&machine.heap, vec![term], Seen::default());
    std::iter::from_fn(move || {
        loop {
            let term = heap.deref(todo.pop()?);
            if term.tag() == Tag::Compound && !seen.again(term.addr()) {
                todo.extend(heap.args_at(term));
            }
            if !heap.is_var(term) {
                return Some(term.origin());
            }
        }
    })
}

/// Tells which origins on the heap are those that a real derivation has.
#[derive(Copy, Clone)]
pub struct Origins<'a> {
    pub program: &'a Program,
    /// The origins of terms that stand in for equal terms written elsewhere. `None` in an exact
    /// state, where every origin is real.
    pub borrowed: Option<&'a [Origin]>,
}

impl<'a> Origins<'a> {
    pub fn exact(program: &'a Program) -> Self {
        Origins { program, borrowed: None }
    }

    /// A pattern writes a lost origin as none, or leaves the library's in its place, so those two
    /// say nothing in a state that is not exact.
    pub fn is_known(&self, origin: Origin) -> bool {
        self.borrowed.is_none_or(|borrowed| {
            self.program.sources.place(origin).is_some_and(|place| place != Place::Library)
                && !borrowed.contains(&origin)
        })
    }
}

impl TypeCompatibility for Origins<'_> {
    fn are_compatible(&self, left: Symbol, right: Symbol) -> bool {
        let Some(types) = self.program.inferred_types() else { return false };
        let [left, right] = [left, right].map(|(view, origin)| {
            MismatchSide::new(self.program, view, self.is_known(origin).then_some(origin))
        });
        types.compatibility.are_compatible(self.program, &types.found, left, right)
    }
}
