//! The warning `not_dynamic`, for the goals of clauses.

use crate::infer::Call;
use crate::load::{Loaded, static_change};
use crate::program::{Clause, Program, Space};
use crate::report::Report;

pub struct NotDynamic<'a> {
    /// As it was loaded. `None` if a run may make a static predicate dynamic.
    program: Option<&'a Program>,
}

impl<'a> NotDynamic<'a> {
    pub fn new(loaded: &'a Loaded) -> NotDynamic<'a> {
        let called = loaded.program.predicates().filter(|(_, it)| it.space == Space::User);
        let mut names = called.map(|(_, it)| it.functor.name.name());
        let is_settled =
            loaded.lacking.is_empty() && !names.any(|it| matches!(it, "abolish" | "dynamic"));
        NotDynamic { program: (is_settled && loaded.damaged.is_empty()).then_some(&loaded.program) }
    }

    pub fn warning(&self, call: Call, clause: &Clause) -> Option<Report> {
        let program = self.program?;
        (call.added == 0 && !call.guarded && !program.predicate(clause.pred).transparent)
            .then_some(())?;
        let module = call.module.map_or(Some(clause.module), |name| program.find_module(name))?;
        static_change(program, &program.templates, module, call.term)
    }
}
