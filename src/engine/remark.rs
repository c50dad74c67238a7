//! Notes of where a run parted from Prolog's, so that answers never differ in silence.

use super::machine::context;
use super::{Machine, Resolvent};
use crate::program::ClauseId;
use crate::term::{Origin, Term};
use crate::types::Shape;
use crate::unify::{Outcome, Reason};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum RemarkKind {
    /// Strict mode refused a step that Prolog would take.
    Refused,
    /// Strict mode made a `\+` wrong, where Prolog's would succeed.
    Negation,
    /// The occurs check refused a step where Prolog would build a cyclic term.
    Cyclic,
}

/// One of the two subterms that clashed, as text, since the heap moves on.
#[derive(Clone, PartialEq, Debug)]
pub struct Witness {
    pub origin: Origin,
    pub text: String,
    pub ty: String,
    /// `ty` is what a signature or a declaration expects of the subterm.
    pub expected: bool,
    /// How it would stand in a `:- type` declaration, if it is free to join one.
    pub constructor: Option<String>,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Remark {
    pub kind: RemarkKind,
    /// The goal, as text, and where it was written.
    pub goal: String,
    pub origin: Origin,
    pub clause: Option<ClauseId>,
    pub clash: Option<[Witness; 2]>,
    /// The clash is of a type with one that contains it.
    pub nests: bool,
}

const SHOWN_CHARS: usize = 60;

impl Machine {
    /// Notes that the step from `at` failed where Prolog's would not, unless one like it is noted.
    #[cold]
    pub(super) fn refused(&mut self, at: Resolvent, clause: Option<ClauseId>, outcome: Outcome) {
        let kind = if outcome == Outcome::Wrong { RemarkKind::Refused } else { RemarkKind::Cyclic };
        self.remark(kind, at, clause);
    }

    pub(super) fn remark(&mut self, kind: RemarkKind, at: Resolvent, clause: Option<ClauseId>) {
        if self.remarks.iter().any(|remark| remark.kind == kind) {
            return;
        }
        let (snapshot, args) = (self.snapshot(), self.args.clone());
        let goal = self.selected(at);
        let reason = match clause {
            _ if kind != RemarkKind::Refused => None,
            Some(clause) => self.explain_clause(at, clause).2,
            None => self.explain_builtin(at),
        };
        let (mut clash, mut nests) = (None, false);
        if let Some(Reason::Wrong(found)) = reason {
            nests = found.nests;
            clash = Some([found.left, found.right].map(|side| Witness {
                origin: side.term.origin(),
                text: self.shown(side.term),
                constructor: self.as_constructor(side.term, &side.ty).filter(|_| !side.expected),
                ty: side.ty,
                expected: side.expected,
            }));
        }
        let (origin, goal) = (goal.origin(), self.shown(goal));
        self.remarks.push(Remark { kind, goal, origin, clause, clash, nests });
        self.rollback_to(snapshot);
        self.args = args;
    }

    /// A term in brief, with the names that its variables have in the source.
    pub fn shown(&self, term: Term) -> String {
        let sources = &self.program.sources;
        let name = |var: Term| {
            let span = sources.span(self.heap.cell(var.addr()).origin());
            Some(span.map_or("_", |span| sources.text(span)).to_string())
        };
        self.writer().spaced(true).names(&name).elide(SHOWN_CHARS).write(term)
    }

    fn as_constructor(&self, term: Term, ty: &str) -> Option<String> {
        let context = context(&self.program, &self.settings, true);
        match context.declarations.shape(self.heap.view(term)) {
            _ if self.heap.is_var(term) => None,
            Shape::Functor(_) => Some(ty.to_string()),
            Shape::Base(_) if term.as_atom().is_some() || term.same(Term::small(0)) => {
                Some(self.shown(term))
            }
            _ => None,
        }
    }
}
