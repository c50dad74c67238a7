//! Clauses as the user wrote them, and the way from a place to its clause.

use super::{MAX_SUBTERMS, Written};
use crate::engine::{Machine, Query};
use crate::program::{ClauseId, Program, is_control};
use crate::term::{Functor, Origin, Place, Span, atoms};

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
        self.goals().into_iter().find(|goal| goal.holds(part))
    }

    pub fn is_recursive(self) -> bool {
        let own = self.head.and_then(Written::functor);
        own.is_some() && self.body.subterms().any(|term| term.functor() == own)
    }

    /// How often a variable occurs.
    pub fn uses(self, var: Written) -> usize {
        self.variables().filter(|other| other.same_var(var)).count()
    }

    /// The whole clause, with its dot.
    pub fn span(self) -> Option<Span> {
        self.body.machine.program.clause(self.body.clause?).span
    }

    /// The other clauses of its predicate: those before it, and those after it.
    pub fn siblings(self) -> (Vec<Rule<'a>>, Vec<Rule<'a>>) {
        let functor = self.head.and_then(Written::functor);
        let rules = functor.map_or(Vec::new(), |it| Rule::all_of(self.body.machine, it));
        let others = rules.into_iter().filter(|rule| rule.body.clause != self.body.clause);
        others.partition(|rule| rule.body.clause < self.body.clause)
    }

    /// The body's goals, then those of each arm and of each negated goal, a conjunction at a time.
    pub fn conjunctions(self) -> Vec<Vec<Written<'a>>> {
        let (mut found, mut todo) = (Vec::new(), vec![self.body]);
        while let Some(body) = todo.pop().filter(|_| found.len() < MAX_SUBTERMS) {
            let goals = body.conjuncts();
            for goal in goals.iter().rev() {
                match goal.name() {
                    "," => todo.push(*goal),
                    "\\+" => todo.extend(goal.args()),
                    _ if goal.is_choice() => todo.extend(goal.args().into_iter().rev()),
                    _ => {}
                }
            }
            found.push(goals);
        }
        found
    }

    /// The conjunction that a goal is in, and its position there.
    pub fn conjunction_of(self, goal: Written) -> Option<(Vec<Written<'a>>, usize)> {
        self.conjunctions().into_iter().find_map(|goals| {
            let at = goals.iter().position(|other| other.is(goal))?;
            Some((goals, at))
        })
    }

    /// Names for variables that the rule does not use yet.
    pub fn fresh_names(self, stem: &str) -> impl Iterator<Item = String> {
        let numbered = (1..).map(move |number| format!("{stem}{number}"));
        let names = std::iter::once(stem.to_string()).chain(numbered);
        names.filter(move |name| self.variables().all(|var| var.text() != name))
    }

    pub fn fresh_name(self, stem: &str) -> String {
        self.fresh_names(stem).next().unwrap_or_default()
    }
}
