//! The predicates that a module keeps to itself. A goal finds them by the file it was written in.

use super::{ClauseError, Definition, PredId, Predicate, Program, Space};
use crate::term::{Functor, Heap, Origin, Span, Term};

impl Program {
    /// Gives a file, or a unit of tests, a predicate of its own, before it is read.
    pub fn make_private(&mut self, within: Span, functor: Functor) {
        self.private
            .entry(functor)
            .or_default()
            .push((within, PredId(self.predicates.len() as u32)));
        self.predicates.push(Predicate::new(functor, Space::User, Definition::Clauses));
    }

    /// The predicate of this name that the file of `origin` keeps to itself.
    #[inline]
    pub fn private(&self, functor: Functor, origin: Origin) -> Option<PredId> {
        if self.private.is_empty() {
            return None;
        }
        let (owners, span) = (self.private.get(&functor)?, self.sources.span(origin)?);
        let around = owners.iter().filter(|(within, _)| within.contains(span));
        around.max_by_key(|(within, _)| within.start).map(|&(_, pred)| pred)
    }

    /// Like `name`, for a name that was written at `origin`.
    pub fn name_at(&mut self, space: Space, functor: Functor, origin: Origin) -> PredId {
        self.private(functor, origin).unwrap_or_else(|| self.name(space, functor))
    }

    /// The entry that a goal names, if it has one already.
    pub fn named_by(&self, heap: &Heap, goal: Term) -> Option<PredId> {
        let functor = heap.functor(goal)?;
        self.private(functor, goal.origin()).or_else(|| self.in_space(self.space_of(goal), functor))
    }

    /// Like `find`, for a name that was written at `origin`.
    pub fn find_at(&self, functor: Functor, origin: Origin) -> Option<PredId> {
        self.private(functor, origin).or_else(|| self.find(functor))
    }

    /// Like `define`, for a name that was written at `origin`.
    pub fn define_at(
        &mut self,
        space: Space,
        functor: Functor,
        origin: Origin,
    ) -> Result<PredId, ClauseError> {
        self.private(functor, origin).map_or_else(|| self.define(space, functor), Ok)
    }

    /// The goal of `Module:Goal`, with an origin from which it finds that module's predicate.
    /// A closure lacks `extra` arguments.
    pub fn within(&self, heap: &Heap, module: Term, goal: Term, extra: usize) -> Term {
        let goal = heap.deref(goal);
        let Some(Functor { name, arity }) = heap.functor(goal) else { return goal };
        let private = |origin| self.private(Functor::new(name, arity as usize + extra), origin);
        let module = heap.deref(module).as_atom();
        let declared = self.module_origins.iter().find(|&&(name, _)| Some(name) == module);
        let home = declared.map_or(Origin::NONE, |&(_, origin)| origin);
        if private(home) == private(goal.origin()) { goal } else { goal.at(home) }
    }
}
