//! Terms as the user wrote them: with their text, and with each occurrence of a variable apart.

use crate::engine::{Machine, Query};
use crate::program::{ClauseId, Program, Style, is_control};
use crate::term::{Atom, Functor, Origin, Place, Span, Tag, Term, View, atoms};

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

    pub fn is_nil(self) -> bool {
        self.term.same(Term::NIL)
    }

    pub fn is_list(self) -> bool {
        self.is_nil() || self.functor() == Some(Functor::CONS)
    }

    pub fn is_number(self) -> bool {
        matches!(self.view(), View::Int(_) | View::Float(_) | View::BigInt | View::Rational)
    }

    pub fn span(self) -> Option<Span> {
        self.machine.program.sources.span(self.term.origin())
    }

    pub fn text(self) -> &'a str {
        self.span().map_or("_", |span| self.machine.program.sources.text(span))
    }

    /// Its text on one line, with other text for some of its parts. `None` if that is too long to
    /// quote, or if a part was not written inside it.
    pub fn edited(self, edits: &[(Written, &str)]) -> Option<String> {
        let whole = self.span()?;
        let mut text = (self.text().len() <= 160).then(|| self.text().to_string())?;
        let spans = edits.iter().map(|&(part, new)| Some((part.span()?, new)));
        let mut spans: Vec<_> = spans.collect::<Option<_>>()?;
        spans.sort();
        let mut end = whole.end;
        for (span, new) in spans.into_iter().rev() {
            (whole.contains(span) && span.end <= end).then_some(())?;
            let start = (span.start - whole.start) as usize;
            text.replace_range(start..start + span.range().len(), new);
            end = span.start;
        }
        Some(text.lines().map(str::trim).collect::<Vec<_>>().join(" "))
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
}

/// A clause, or the query, as it was written.
#[derive(Copy, Clone)]
pub struct Rule<'a> {
    pub head: Option<Written<'a>>,
    pub body: Written<'a>,
}

/// A subterm with what is around it.
#[derive(Copy, Clone)]
pub struct Spot<'a> {
    pub rule: Rule<'a>,
    pub term: Written<'a>,
    pub parent: Option<Written<'a>>,
}

/// The clause whose text has a span. Clauses are in the order of their text, but for those around an
/// include or an assert, so a bisection nearly always finds it.
fn clause_around(program: &Program, span: Span) -> Option<ClauseId> {
    let (mut low, mut high) = (0, program.clause_count() as u32);
    while low < high {
        let middle = low.midpoint(high);
        match program.clause(ClauseId(middle)).span {
            Some(all) if all.contains(span) => return Some(ClauseId(middle)),
            Some(all) if (all.file, all.start) < (span.file, span.start) => low = middle + 1,
            _ => high = middle,
        }
    }
    let mut clauses = program.clauses();
    Some(clauses.find(|(_, clause)| clause.span.is_some_and(|all| all.contains(span)))?.0)
}

/// The user's clauses within `reach` of any of these, in order. A search among them costs the same
/// in a program of any size, which matters when `check` has thousands of errors to explain.
pub fn clauses_near(program: &Program, centres: &[ClauseId], reach: u32) -> Vec<ClauseId> {
    let end = program.clause_count() as u32;
    let around = |centre: &ClauseId| centre.0.saturating_sub(reach)..end.min(centre.0 + reach);
    let mut near: Vec<_> = centres.iter().flat_map(around).map(ClauseId).collect();
    near.retain(|&id| program.clause(id).number.is_some());
    near.sort();
    near.dedup();
    near
}

impl<'a> Rule<'a> {
    pub fn of(machine: &'a Machine, id: ClauseId) -> Rule<'a> {
        let clause = machine.program.clause(id);
        let written = |term| Written { machine, term, clause: Some(id) };
        Rule { head: Some(written(clause.head)), body: written(clause.body) }
    }

    pub fn of_query(machine: &'a Machine, query: &Query) -> Rule<'a> {
        Rule { head: None, body: Written { machine, term: query.goal, clause: None } }
    }

    /// The clauses that the user wrote for a predicate, up to a number that is quick to look at.
    pub fn all_of(machine: &'a Machine, functor: Functor) -> Vec<Rule<'a>> {
        let program = &machine.program;
        let clauses = program.find(functor).into_iter();
        let clauses = clauses.flat_map(|pred| program.predicate(pred).clauses()).take(64);
        let numbered = clauses.filter(|&id| program.clause(id).number.is_some());
        numbered.map(|id| Rule::of(machine, id)).collect()
    }

    /// Finds what the user wrote at an origin.
    pub fn locate(machine: &'a Machine, query: &Query, origin: Origin) -> Option<Spot<'a>> {
        let program = &machine.program;
        let span = program.sources.span(origin)?;
        let rule = match program.sources.place(origin)? {
            Place::Library => return None,
            Place::Query => Rule::of_query(machine, query),
            Place::Program => Rule::of(machine, clause_around(program, span)?),
        };
        let (term, parent) = rule.walk().find(|(term, _)| term.term.origin() == origin)?;
        Some(Spot { rule, term, parent })
    }

    pub fn walk(self) -> impl Iterator<Item = (Written<'a>, Option<Written<'a>>)> {
        self.head.into_iter().chain([self.body]).flat_map(Written::walk)
    }

    pub fn variables(self) -> impl Iterator<Item = Written<'a>> {
        self.walk().map(|(term, _)| term).filter(|term| term.is_var())
    }

    /// The goals of the body from left to right, those under control constructs and `\+` too.
    pub fn goals(self) -> Vec<Written<'a>> {
        let (mut goals, mut todo) = (Vec::new(), vec![self.body]);
        while let Some(goal) = todo.pop().filter(|_| goals.len() < MAX_SUBTERMS) {
            match goal.functor() {
                Some(functor) if is_control(functor) || functor.name == atoms::NOT => {
                    todo.extend(goal.args().into_iter().rev());
                }
                Some(functor) if functor.name != atoms::TRUE => goals.push(goal),
                _ => {}
            }
        }
        goals
    }

    /// The goal of the body that a subterm stands in.
    pub fn goal_around(self, part: Written) -> Option<Written<'a>> {
        self.goals().into_iter().find(|goal| goal.subterms().any(|term| term.is(part)))
    }

    pub fn is_recursive(self) -> bool {
        let own = self.head.and_then(Written::functor);
        own.is_some() && self.body.subterms().any(|term| term.functor() == own)
    }

    /// A variable's name that the rule does not use yet.
    pub fn fresh_name(self, stem: &str) -> String {
        let numbered = (1..).map(|number| format!("{stem}{number}"));
        let mut names = std::iter::once(stem.to_string()).chain(numbered);
        names.find(|name| self.variables().all(|var| var.text() != name)).unwrap_or_default()
    }
}
