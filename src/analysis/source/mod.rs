//! Terms as the user wrote them: with their text, and with each occurrence of a variable apart.

pub mod rewrite;
mod rule;
mod text;

use rustc_hash::FxHashSet;

pub use rule::{Rule, Spot, clauses_near};

use crate::engine::Machine;
use crate::infer::{Sort, variable_sort};
use crate::program::{ClauseId, Style, is_control};
use crate::term::{Atom, Functor, Span, Tag, Term, View, atoms};

/// No walk over a term looks at more subterms than this.
pub const MAX_SUBTERMS: usize = 4096;

/// A subterm of a clause or of the query.
#[derive(Copy, Clone)]
pub struct Written<'a> {
    machine: &'a Machine,
    pub term: Term,
    /// `None` for the query, which is on the heap.
    pub clause: Option<ClauseId>,
}

impl<'a> Written<'a> {
    pub fn machine(self) -> &'a Machine {
        self.machine
    }

    pub fn view(self) -> View<'a> {
        match self.clause {
            _ if self.is_var() => View::Var(self.term.addr()),
            Some(_) => self.machine.program.templates.view(self.term),
            None => self.machine.heap.view(self.term),
        }
    }

    pub fn is_var(self) -> bool {
        self.term.tag() == Tag::Ref
    }

    pub fn same_var(self, other: Written) -> bool {
        self.is_var() && self.term.same(other.term) && self.clause == other.clause
    }

    /// Whether the two are one occurrence.
    pub fn is(self, other: Written) -> bool {
        self.term == other.term && self.clause == other.clause
    }

    pub fn functor(self) -> Option<Functor> {
        self.view().functor()
    }

    pub fn name(self) -> &'static str {
        self.functor().map_or("", |functor| functor.name.name())
    }

    pub fn args(self) -> Vec<Written<'a>> {
        let View::Compound(_, args) = self.view() else { return Vec::new() };
        args.iter().map(|&term| Written { term, ..self }).collect()
    }

    /// The operands of this binary functor.
    pub fn pair(self, name: Atom) -> Option<[Written<'a>; 2]> {
        let is_pair = self.functor()? == Functor::new(name, 2);
        is_pair.then(|| self.args().try_into().ok())?
    }

    pub fn in_grammar_rule(self) -> bool {
        self.clause.is_some_and(|id| self.machine.program.clause(id).style == Style::Grammar)
    }

    /// Whether it has arguments that the user never wrote: the lists that a grammar rule passes along.
    pub fn has_hidden_lists(self) -> bool {
        self.in_grammar_rule() && self.args().iter().any(|arg| arg.is_var() && arg.span().is_none())
    }

    pub fn is_nil(self) -> bool {
        self.term.same(Term::NIL)
    }

    pub fn is_list(self) -> bool {
        self.is_nil() || self.functor() == Some(Functor::CONS)
    }

    pub fn is_cut(self) -> bool {
        self.functor() == Some(Functor::new(atoms::CUT, 0))
    }

    /// Whether it is a disjunction or a conditional.
    pub fn is_choice(self) -> bool {
        self.functor().is_some_and(|it| is_control(it) && it.arity == 2 && it.name != atoms::COMMA)
    }

    pub fn is_number(self) -> bool {
        matches!(self.view(), View::Int(_) | View::Float(_) | View::BigInt | View::Rational)
    }

    /// What its clause takes a variable for, if its uses agree.
    pub fn sort(self) -> Option<Sort> {
        variable_sort(&self.machine.program, self.term.origin()).filter(|_| self.is_var())
    }

    pub fn span(self) -> Option<Span> {
        self.machine.program.sources.span(self.term.origin())
    }

    pub fn text(self) -> &'a str {
        self.span().map_or("_", |span| self.machine.program.sources.text(span))
    }

    /// The goals of a conjunction from left to right. The body of a fact has none.
    pub fn conjuncts(self) -> Vec<Written<'a>> {
        let (mut goals, mut rest) = (Vec::new(), self);
        while let Some([first, others]) = rest.pair(atoms::COMMA) {
            goals.push(first);
            rest = others;
            // Goals in brackets stay together, or an edit would part the brackets.
            if rest.is_bracketed() {
                break;
            }
        }
        goals.push(rest);
        goals.retain(|goal| goal.span().is_some());
        goals
    }

    /// Itself and its subterms in preorder, each with the compound that it is an argument of.
    pub fn walk(self) -> impl Iterator<Item = (Written<'a>, Option<Written<'a>>)> {
        let mut todo = vec![(self, None)];
        let next = move || {
            let (term, parent) = todo.pop()?;
            todo.extend(term.args().into_iter().rev().map(|arg| (arg, Some(term))));
            Some((term, parent))
        };
        std::iter::from_fn(next).take(MAX_SUBTERMS)
    }

    pub fn subterms(self) -> impl Iterator<Item = Written<'a>> {
        self.walk().map(|(term, _)| term)
    }

    pub fn mentions(self, var: Written) -> bool {
        self.subterms().any(|term| term.same_var(var))
    }

    /// Whether this occurrence of a term is inside it.
    pub fn holds(self, part: Written) -> bool {
        self.subterms().any(|term| term.is(part))
    }

    /// The first occurrence of each of its variables.
    pub fn distinct_variables(self) -> Vec<Written<'a>> {
        let mut seen = FxHashSet::default();
        self.subterms().filter(|term| term.is_var() && seen.insert(term.term.addr())).collect()
    }
}
