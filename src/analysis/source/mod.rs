//! The syntax tree of a clause: its terms with their text, and each occurrence of a variable apart.
//!
//! A `Rule` is a clause or the query, and a `Written` is a node of it. The tree of a loaded clause
//! has the terms that a run uses. The tree of a `Site` has grammar rules as they were written.

pub mod rewrite;
mod rule;
mod site;
mod text;

use rustc_hash::FxHashSet;

pub use rule::{Rule, Sequence, Spot, clauses_near};
pub use site::{Site, site_at};

use crate::engine::Machine;
use crate::infer::{Sort, variable_sort};
use crate::program::{ClauseId, Program, Style, is_control};
use crate::term::{Atom, Functor, Heap, Span, Tag, Term, View, atoms};

/// No walk over a term looks at more subterms than this.
pub const MAX_SUBTERMS: usize = 4096;

/// A subterm of a clause or of the query.
#[derive(Copy, Clone)]
pub struct Written<'a> {
    program: &'a Program,
    store: Store<'a>,
    pub term: Term,
    /// `None` for the query.
    pub clause: Option<ClauseId>,
}

/// Where the cells of a term are.
#[derive(Copy, Clone)]
enum Store<'a> {
    Loaded,
    Query(&'a Heap),
    Site(&'a Site),
}

impl AsRef<Program> for Program {
    fn as_ref(&self) -> &Program {
        self
    }
}

impl AsRef<Program> for Machine {
    fn as_ref(&self) -> &Program {
        &self.program
    }
}

impl<'a> Written<'a> {
    /// A subterm of a loaded clause.
    pub fn of(program: &'a Program, clause: ClauseId, term: Term) -> Written<'a> {
        Written { program, store: Store::Loaded, term, clause: Some(clause) }
    }

    pub fn program(self) -> &'a Program {
        self.program
    }

    pub fn view(self) -> View<'a> {
        match self.store {
            _ if self.is_var() => View::Var(self.term.addr()),
            Store::Loaded => self.program.templates.view(self.term),
            Store::Query(heap) | Store::Site(Site { heap, .. }) => heap.view(self.term),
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

    pub fn is_named(self, name: &str, arity: u32) -> bool {
        self.functor().is_some_and(|it| it.arity == arity && it.name.name() == name)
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
        self.clause.is_some_and(|id| self.program.clause(id).style == Style::Grammar)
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
        self.is_control() && !self.is_named(",", 2)
    }

    /// Whether it is a conjunction, a disjunction or a conditional.
    pub fn is_control(self) -> bool {
        self.functor().is_some_and(|it| is_control(it) && it.arity == 2)
    }

    /// Whether it is a dict or a function of one, whose name and arguments are not written as such.
    pub fn is_dict_syntax(self) -> bool {
        self.functor().is_some_and(|it| it.name == atoms::DICT || it.name == atoms::DOT)
    }

    pub fn is_constant(self) -> bool {
        !self.is_var() && self.parts().is_empty()
    }

    pub fn is_number(self) -> bool {
        matches!(self.view(), View::Int(_) | View::Float(_) | View::BigInt | View::Rational)
    }

    /// What its clause takes a variable for, if its uses agree.
    pub fn sort(self) -> Option<Sort> {
        (self.is_var() && !matches!(self.store, Store::Site(_))).then_some(())?;
        variable_sort(self.program, self.term.origin())
    }

    pub fn span(self) -> Option<Span> {
        let Store::Site(site) = self.store else {
            return self.program.sources.span(self.term.origin());
        };
        let (own, base) = (site.sources.span(self.term.origin())?, site.span.start);
        Some(Span { start: base + own.start, end: base + own.end, ..site.span })
    }

    /// The elements of a list, and what follows them.
    pub fn elements(self) -> (Vec<Written<'a>>, Written<'a>) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some([head, tail]) = rest.pair(atoms::CONS) {
            items.push(head);
            rest = tail;
        }
        (items, rest)
    }

    /// The elements between one pair of square brackets, and the tail if there is a bar.
    pub fn list_parts(self) -> Option<(Vec<Written<'a>>, Option<Written<'a>>)> {
        let end = self.span().filter(|_| self.is_list() && self.text().starts_with('['))?.end;
        // The cells of one list all end at its bracket.
        let is_own = |cell: Written| cell.span().is_some_and(|it| it.end == end);
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some([head, tail]) = rest.pair(atoms::CONS).filter(|_| is_own(rest)) {
            items.push(head);
            rest = tail;
        }
        Some((items, Some(rest).filter(|&rest| !is_own(rest))))
    }

    /// The terms that are written directly inside it. Quoted text has none.
    pub fn parts(self) -> Vec<Written<'a>> {
        match self.list_parts() {
            Some((items, tail)) => items.into_iter().chain(tail).collect(),
            None if self.is_list() => Vec::new(),
            // A dict has its tag, and then each value before its key, in an order of its own.
            None if self.functor().is_some_and(|it| it.name == atoms::DICT) => {
                let mut values: Vec<_> = self.args().into_iter().skip(1).step_by(2).collect();
                values.sort_by_key(|value| value.span());
                values
            }
            None => self.args(),
        }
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
