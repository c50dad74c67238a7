//! Putting other texts in the place of some clauses of a loaded program, which is far quicker than
//! loading it again. No directive or expansion hook runs, so only a real load can confirm a result.

use smallvec::SmallVec;

use crate::engine::expand_functions;
use crate::program::{ClauseId, Definition, NewClause, PredId, Program, Style};
use crate::syntax::indicators::unqualified;
use crate::syntax::{Front, read_front};
use crate::term::{Heap, Origin, Tag, Term};

/// What a swap has changed.
#[derive(Default)]
pub struct Swap {
    /// Each new clause, with the old one whose text it comes from.
    pub added: Vec<(ClauseId, ClauseId)>,
    touched: Vec<PredId>,
}

impl Swap {
    /// Replaces each of these clauses by those of a text, in its module. `None` if a text is not
    /// just clauses; the swap must be undone even then.
    pub fn make(
        &mut self,
        program: &mut Program,
        heap: &mut Heap,
        texts: &[(ClauseId, String)],
    ) -> Option<()> {
        for (old, text) in texts {
            self.add(program, heap, *old, text)?;
        }
        for &pred in &self.touched {
            let is_new = |id: &ClauseId| self.added.iter().any(|(new, _)| new == id);
            let kept = program.predicate(pred).clauses().filter(|id| !is_new(id));
            let mut clauses: Vec<_> = kept.map(|id| (id, id)).collect();
            for &(new, old) in
                self.added.iter().filter(|&&(new, _)| program.clause(new).pred == pred)
            {
                let at =
                    clauses.iter().position(|&(_, place)| place > old).unwrap_or(clauses.len());
                clauses.insert(at, (new, old));
            }
            let remaining = clauses
                .into_iter()
                .map(|(id, _)| id)
                .filter(|id| texts.iter().all(|(old, _)| old != id));
            program.set_clauses(pred, &remaining.collect::<Vec<_>>());
        }
        Some(())
    }

    fn add(
        &mut self,
        program: &mut Program,
        heap: &mut Heap,
        old: ClauseId,
        mut text: &str,
    ) -> Option<()> {
        let clause = program.clause(old);
        let (pred, origin, body_module) = (clause.pred, clause.head.origin(), clause.module);
        let new = NewClause {
            module: program.predicate(pred).module,
            body_module: Some(body_module),
            number: clause.number,
            span: clause.span,
            ..NewClause::default()
        };
        self.touch(pred);
        while let Front::Clause { read, length } =
            read_front(heap, program.syntax_of(body_module), text)
        {
            text = &text[length..];
            let whole = placed(heap, read.ok()?.term, origin);
            let (style, [head, body]) = Style::of_clause(heap, whole).ok()?;
            let head = unqualified(heap, head);
            let (head, body) = expand_functions(program, heap, body_module, (Some(head), body));
            let id = program.add_clause(heap, head?, body, NewClause { style, ..new }).ok()?;
            self.added.push((id, old));
            self.touch(program.clause(id).pred);
        }
        text.trim().is_empty().then_some(())
    }

    fn touch(&mut self, pred: PredId) {
        if !self.touched.contains(&pred) {
            self.touched.push(pred);
        }
    }

    /// Gives a copy of `original` its clauses back. That fails if the swap has defined a predicate.
    pub fn undo(self, program: &mut Program, original: &Program) -> bool {
        let known = original.predicates().count();
        self.touched.into_iter().all(|pred| {
            let was_defined = (pred.0 as usize) < known
                && original.predicate(pred).definition == Definition::Clauses;
            if was_defined {
                program.set_clauses(pred, &original.predicate(pred).clauses().collect::<Vec<_>>());
            }
            was_defined
        })
    }
}

/// A term with one origin throughout.
fn placed(heap: &mut Heap, term: Term, origin: Origin) -> Term {
    let Some(functor) = heap.functor(term).filter(|_| term.tag() == Tag::Compound) else {
        return term.at(origin);
    };
    let mut args = SmallVec::<[Term; 8]>::from_slice(heap.args(term));
    args.iter_mut().for_each(|arg| *arg = placed(heap, *arg, origin));
    heap.compound(functor.name, &args).at(origin)
}
