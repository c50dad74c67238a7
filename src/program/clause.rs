//! Clauses: adding them, and erasing them.

use super::{ModuleId, Pc, PredId, Program};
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
    /// A hook made or changed it. Its span is that of the term that was expanded, so the text there
    /// is not this clause, and an edit of the clause cannot be mapped back to it.
    pub expanded: bool,
    /// The module in which its body runs. For `other:head :- body` that is not the predicate's.
    pub module: ModuleId,
    /// Where the body starts to run.
    pub entry: Pc,
    /// The head's variables take the first slots, then come the body's, then those for control.
    pub head_vars: u32,
    pub vars: u32,
    pub slots: u32,
    /// Its key in the predicate's order, unless `set_clauses` has changed that.
    pub order: i32,
    /// The generation in which it was added. No two clauses share one.
    pub born: u32,
    /// See `Program::lone_arguments`.
    pub(super) lone: u32,
    /// The index in `Program::locals` of the origins of its body-only variables.
    pub(super) locals: u32,
}

/// The properties of a clause that is about to be added.
#[derive(Copy, Clone, Default)]
pub struct NewClause {
    pub module: ModuleId,
    /// Where its body runs, if not in `module`.
    pub body_module: Option<ModuleId>,
    pub expanded: bool,
    pub number: Option<u32>,
    pub span: Option<Span>,
    pub style: Style,
    /// Put it before the others, as `asserta/1` does.
    pub first: bool,
}

impl NewClause {
    pub fn in_module(module: ModuleId) -> NewClause {
        NewClause { module, ..NewClause::default() }
    }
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

        let body = super::body::with_calls(heap, body)?;
        if !body.same(Term::atom(atoms::TRUE)) {
            self.load_all_mentioned(heap, body);
        }
        let [head, body] = self.templates.store_clause(heap, [head, body])?;
        let (head, head_vars, body, vars) = (head.term, head.slots, body.term, body.slots);
        let defined = self.define(new.module, functor);
        let pred = defined.inspect_err(|_| self.templates.release_clause([head, body]))?;
        self.generation += 1;
        let NewClause { number, span, style, expanded, .. } = new;
        let (module, transparent) =
            (new.body_module.unwrap_or(new.module), self.predicate(pred).transparent);
        let clause = Clause {
            pred,
            head,
            body,
            number,
            span,
            style,
            expanded,
            module,
            entry: Pc::EXIT,
            head_vars,
            vars,
            slots: vars,
            order: 0,
            born: self.generation,
            lone: self.lone_arguments(head, head_vars),
            locals: self.add_locals(body, head_vars, vars),
        };
        // Clauses from files keep their ids in load order, so only asserted ones reuse a freed id.
        let end = self.clauses.len();
        self.clauses.push(clause.clone());
        let id =
            ClauseId(if span.is_none() { self.clauses.settle(end, &clause) } else { end } as u32);

        let (entry, slots) = match body.same(Term::atom(atoms::TRUE)) {
            true => (Pc::EXIT, vars),
            false => self.compile(body, vars, (module, transparent), Some(id)),
        };
        let entries = self.predicates[pred.0 as usize].entries_mut();
        let order = entries.insert(&self.templates, id, head, clause.born, new.first);
        self.clauses.own_from(id.0 as usize)[0] = Clause { entry, slots, order, ..clause };
        if let Some(journal) = &mut self.journal {
            journal.push((id, true));
        }
        Ok(id)
    }

    /// A bit for each argument that is a variable found nowhere else in the head.
    fn lone_arguments(&self, head: Term, vars: u32) -> u32 {
        if vars == 0 {
            return 0;
        }
        let mut uses: smallvec::SmallVec<[u32; 16]> = smallvec::smallvec![0; vars as usize];
        self.templates.occurrences(head).for_each(|(slot, _)| uses[slot as usize] += 1);
        let is_lone = |arg: &Term| arg.tag() == Tag::Ref && uses[arg.addr() as usize] == 1;
        let lone = (0..32).zip(self.templates.args(head)).filter(|(_, arg)| is_lone(arg));
        lone.map(|(at, _)| 1 << at).sum()
    }

    fn add_locals(&mut self, body: Term, head_vars: u32, vars: u32) -> u32 {
        if head_vars == vars {
            return 0;
        }
        let start = self.locals.len();
        for (slot, origin) in self.templates.occurrences(body) {
            if slot == head_vars + (self.locals.len() - start) as u32 {
                self.locals.push(origin);
            }
        }
        self.locals.settle(start, &Origin::NONE) as u32
    }

    /// Replaces a predicate's clauses with these, which may include erased ones. No call to it may be
    /// active.
    pub fn set_clauses(&mut self, pred: PredId, clauses: &[ClauseId]) {
        self.generation += 1;
        self.unused.retain(|id| !clauses.contains(id));
        let predicate = &mut self.predicates[pred.0 as usize];
        predicate.clear();
        let entries = predicate.entries_mut();
        entries.rearranged = true;
        for &id in clauses {
            let head = self.clauses[id.0 as usize].head;
            entries.insert(&self.templates, id, head, self.generation, false);
        }
    }

    /// A clause's key in its predicate's order, unless it is erased.
    pub fn order_of(&self, id: ClauseId) -> Option<i32> {
        let Clause { pred, order, .. } = *self.clause(id);
        self.predicate(pred).entries().order_of(id, order)
    }

    /// Erases a clause, and returns whether it still existed. `in_use` means that an active call to
    /// its predicate has clauses left to try, and must still see this one.
    pub fn erase(&mut self, id: ClauseId, in_use: bool) -> bool {
        let Some(order) = self.order_of(id) else { return false };
        (self.generation, self.erasures) = (self.generation + 1, self.erasures + 1);
        let (pred, generation) = (self.clause(id).pred, self.generation);
        let predicate = self.predicate_mut(pred);
        predicate.dynamic = true;
        predicate.entries_mut().erase(order, generation);
        if !in_use {
            self.purge(pred, &[]);
        }
        if let Some(journal) = &mut self.journal {
            journal.push((id, false));
        }
        true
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

    /// The origins of the body-only variables, in slot order.
    #[inline(always)]
    pub fn locals_of(&self, clause: &Clause) -> &[Origin] {
        &self.locals.from(clause.locals as usize)[..(clause.vars - clause.head_vars) as usize]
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
