//! Clauses: adding them, and erasing them.

use std::ops::Range;

use super::{Pc, PredId, Program, Space};
use crate::term::{Functor, Heap, Origin, Span, Stored, Tag, Term, TooLarge, atoms};
use crate::unify::Head;

#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct ClauseId(pub u32);

/// How a clause was written.
#[derive(Copy, Clone, PartialEq, Eq, Debug, Default)]
pub enum Style {
    #[default]
    Plain,
    /// `Head --> Body`, translated.
    Grammar,
    /// `Head => Body`: the head may not bind the goal's variables.
    SingleSided,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub pred: PredId,
    /// Templates that share their slots. A fact's body is `true`.
    pub head: Term,
    pub body: Term,
    /// Its number on screen. Library and asserted clauses have none.
    pub number: Option<u32>,
    pub span: Option<Span>,
    pub style: Style,
    /// Where the body starts to run.
    pub entry: Pc,
    /// The head's variables take the first slots, then come the body's, then those for control.
    pub head_vars: u32,
    pub vars: u32,
    pub slots: u32,
    /// Its key in the predicate's order.
    pub order: i32,
    /// The generation that added it, which no other clause has.
    pub born: u32,
    pub(super) first_goal: Pc,
    lone: u32,
    locals: Range<u32>,
}

/// What is known of a clause besides its head and body.
#[derive(Copy, Clone, Default)]
pub struct NewClause {
    pub space: Space,
    pub number: Option<u32>,
    pub span: Option<Span>,
    pub style: Style,
    /// Put it before the others, as `asserta/1` does.
    pub first: bool,
}

#[derive(Copy, Clone, Debug)]
pub enum ClauseError {
    /// The head is a variable, a number or a string.
    BadHead(Term),
    /// A goal of the body is a number or a string.
    BadGoal(Term),
    /// ISO Prolog reserves this predicate.
    Protected(Functor),
    TooLarge,
}

impl From<TooLarge> for ClauseError {
    fn from(_: TooLarge) -> ClauseError {
        ClauseError::TooLarge
    }
}

/// The head and the body of `Head, Guard => Body`, with a cut from `origin` after the guard.
pub fn committed(heap: &mut Heap, left: Term, body: Term, origin: Origin) -> (Term, Term) {
    let body = heap.compound(atoms::COMMA, &[Term::atom(atoms::CUT).at(origin), body]);
    match heap.unpack(left, atoms::COMMA) {
        Some([head, guard]) => (head, heap.compound(atoms::COMMA, &[guard, body])),
        None => (left, body),
    }
}

impl Program {
    /// Adds `head :- body`, both on the heap.
    pub fn add_clause(
        &mut self,
        heap: &mut Heap,
        head: Term,
        body: Term,
        new: NewClause,
    ) -> Result<ClauseId, ClauseError> {
        let functor = heap.functor(head).ok_or(ClauseError::BadHead(head))?;
        let origin = heap.deref(head).origin();
        let body = super::code::with_calls(heap, body)?;
        if !body.same(Term::atom(atoms::TRUE)) {
            self.load_all_mentioned(heap, body);
        }
        let whole = heap.compound(atoms::NECK, &[head, body]);
        let Stored { term, slots: vars } = self.templates.store(heap, whole)?;
        let [head, body] = [0, 1].map(|at| self.templates.args(term)[at]);
        let pred = self.define_at(new.space, functor, origin)?;
        let id = ClauseId(self.clauses.len() as u32);

        let mut uses: smallvec::SmallVec<[u32; 16]> = smallvec::smallvec![0; vars as usize];
        self.templates.occurrences(head).for_each(|(slot, _)| uses[slot as usize] += 1);
        let head_vars = uses.iter().take_while(|&&count| count > 0).count() as u32;
        let is_lone = |arg: &Term| arg.tag() == Tag::Ref && uses[arg.addr() as usize] == 1;
        let lone = (0..32).zip(self.templates.args(head)).filter(|(_, arg)| is_lone(arg));
        let lone = lone.map(|(at, _)| 1 << at).sum();
        let first_local = self.locals.len() as u32;
        for (slot, origin) in self.templates.occurrences(body) {
            if slot == head_vars + self.locals.len() as u32 - first_local {
                self.locals.push(origin);
            }
        }

        let first_goal = Pc(self.code.len() as u32);
        let (entry, slots) = match body.same(Term::atom(atoms::TRUE)) {
            true => (Pc::EXIT, vars),
            false => self.compile(body, vars, new.space, Some(id)),
        };
        self.generation += 1;
        let predicate = &mut self.predicates[pred.0 as usize];
        let order = predicate.insert(&self.templates, id, head, self.generation, new.first);
        let NewClause { number, span, style, .. } = new;
        let locals = first_local..self.locals.len() as u32;
        self.clauses.push(Clause {
            pred,
            head,
            body,
            number,
            span,
            style,
            entry,
            head_vars,
            vars,
            slots,
            order,
            born: self.generation,
            first_goal,
            lone,
            locals,
        });
        if let Some(journal) = &mut self.journal {
            journal.push((id, true));
        }
        Ok(id)
    }

    /// Makes a predicate consist of these clauses of its own, erased or not. No search may be under way.
    pub fn set_clauses(&mut self, pred: PredId, clauses: &[ClauseId]) {
        self.generation += 1;
        let predicate = &mut self.predicates[pred.0 as usize];
        predicate.clear();
        for &id in clauses {
            let clause = &mut self.clauses[id.0 as usize];
            clause.order =
                predicate.insert(&self.templates, id, clause.head, self.generation, false);
        }
    }

    /// Erases a clause, and says whether it was still there. `in_use` is whether a call to its
    /// predicate has clauses left to try, and so must go on seeing it.
    pub fn erase(&mut self, id: ClauseId, in_use: bool) -> bool {
        self.generation += 1;
        let Clause { pred, order, .. } = *self.clause(id);
        let predicate = &mut self.predicates[pred.0 as usize];
        let erased = predicate.has(id, order);
        if erased {
            predicate.erase(order, self.generation);
            if let Some(journal) = &mut self.journal {
                journal.push((id, false));
            }
        }
        if !in_use {
            predicate.purge(&self.templates);
        }
        erased
    }

    #[inline(always)]
    pub fn head_of(&self, clause: &Clause) -> Head<'_> {
        Head {
            args: self.templates.args(clause.head),
            vars: clause.head_vars,
            lone: clause.lone,
            signature: self.predicate(clause.pred).signature.as_deref(),
        }
    }

    /// Where the variables that only the body has were first written, in the order of their slots.
    #[inline(always)]
    pub fn locals_of(&self, clause: &Clause) -> &[Origin] {
        &self.locals[clause.locals.start as usize..clause.locals.end as usize]
    }

    /// A clause's head on the heap, with new variables.
    pub fn new_head(&self, heap: &mut Heap, id: ClauseId) -> Term {
        let clause = self.clause(id);
        self.templates.load(heap, Stored { term: clause.head, slots: clause.head_vars })
    }

    /// A clause's head and body on the heap, with new variables.
    pub fn instance(&self, heap: &mut Heap, id: ClauseId) -> (Term, Term) {
        let clause = self.clause(id);
        let mut slots = vec![Term::UNSET; clause.vars as usize];
        let head = self.templates.build(heap, clause.head, &mut slots);
        (head, self.templates.build(heap, clause.body, &mut slots))
    }
}
