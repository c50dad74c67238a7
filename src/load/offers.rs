//! The queries that a source suggests.

use super::{Loader, Offer};
use crate::program::{ModuleId, NewClause};
use crate::term::{Atom, Functor, Origin, Term, quote_atom};

impl Loader {
    /// Offers the goal that is written at an origin.
    pub(super) fn offer(&mut self, module: ModuleId, goal: Origin, source: &str) {
        if let Some(span) = self.span(goal) {
            let goal = self.loaded.program.sources.text(span).to_string();
            self.loaded.offers.push(Offer { goal, source: source.into(), span, module });
        }
    }

    /// Writes a module before each offer that names a predicate which a query would not find.
    pub(super) fn qualify_offers(&mut self) {
        let program = &self.loaded.program;
        for offer in self.loaded.offers.iter_mut().filter(|it| it.module != ModuleId::USER) {
            let syntax = program.syntax_of(offer.module);
            let Ok(read) = crate::syntax::read_text(&mut self.heap, syntax, &offer.goal) else {
                continue;
            };
            let (mut todo, mut differs) = (vec![read.term], false);
            while let Some(term) = todo.pop() {
                todo.extend_from_slice(self.heap.args(term));
                differs |= self.heap.functor(term).is_some_and(|functor| {
                    program
                        .lookup(offer.module, functor)
                        .is_some_and(|it| Some(it) != program.find(functor))
                });
            }
            if differs {
                let module = quote_atom(program.module(offer.module).name);
                offer.goal = format!("{module}:({})", offer.goal);
            }
        }
    }

    /// With `:- initialization(main, main)`, `main/0` calls `main/1` on the flag `argv`.
    pub(super) fn supply_main(&mut self) {
        let (main, program) = (Atom::new("main"), &self.loaded.program);
        let Some(&Offer { module, .. }) = self.loaded.offers.iter().find(|it| it.goal == "main")
        else {
            return;
        };
        let has = |arity| program.lookup(module, Functor::new(main, arity)).is_some();
        if has(1) && !has(0) {
            let words: Vec<_> = program.host.argv.iter().map(|it| Term::named(it)).collect();
            let words = self.heap.list(&words);
            let body = self.heap.compound(main, &[words]);
            self.add(Term::atom(main), body, NewClause::in_module(module));
        }
    }
}
