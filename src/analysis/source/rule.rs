//! Clauses as the user wrote them, and the way from a place to its clause.

use super::{MAX_SUBTERMS, Store, Written};
use crate::engine::{Machine, Query};
use crate::program::{ClauseId, PredId, Program, is_control};
use crate::term::{Functor, Origin, Place, Span, atoms};

/// A clause, or the query, as it was written.
#[derive(Copy, Clone)]
pub struct Rule<'a> {
    pub head: Option<Written<'a>>,
    pub body: Written<'a>,
}

/// Goals that are joined by commas.
pub struct Sequence<'a> {
    pub goals: Vec<Written<'a>>,
    /// It is one goal, in a place where a comma would mean something else.
    pub needs_brackets: bool,
    /// Its goals are grammar symbols.
    pub in_grammar: bool,
}

impl Written<'_> {
    /// Which of a goal's arguments are goals too.
    pub fn goal_positions(self) -> &'static [usize] {
        match (self.name(), self.functor().map_or(0, |it| it.arity)) {
            ("\\+" | "not" | "once" | "ignore", 1) => &[0],
            ("forall", 2) => &[0, 1],
            ("^", 2) | ("findall", 3 | 4) => &[1],
            ("bagof" | "setof" | "aggregate_all" | "aggregate", 3) => &[1],
            ("catch", 3) => &[0, 2],
            _ => &[],
        }
    }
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
    pub fn of(program: &'a impl AsRef<Program>, id: ClauseId) -> Rule<'a> {
        let clause = program.as_ref().clause(id);
        let written = |term| Written::of(program.as_ref(), id, term);
        Rule { head: Some(written(clause.head)), body: written(clause.body) }
    }

    pub fn of_query(machine: &'a Machine, query: &Query) -> Rule<'a> {
        let (program, store) = (&machine.program, Store::Query(&machine.heap));
        Rule { head: None, body: Written { program, store, term: query.goal, clause: None } }
    }

    /// The clauses that the user wrote for a predicate, up to a number that is quick to look at.
    pub fn all_of(program: &'a impl AsRef<Program>, functor: Functor) -> Vec<Rule<'a>> {
        let program = program.as_ref();
        program.find(functor).map_or(Vec::new(), |pred| Rule::of_predicate(program, pred))
    }

    fn of_predicate(program: &'a Program, pred: PredId) -> Vec<Rule<'a>> {
        let clauses = program.predicate(pred).clauses().take(64);
        let numbered = clauses.filter(|&id| program.clause(id).number.is_some());
        numbered.map(|id| Rule::of(program, id)).collect()
    }

    /// The clauses of its predicate, itself included.
    pub fn whole_predicate(self) -> Vec<Rule<'a>> {
        let Written { program, clause, .. } = self.body;
        clause.map_or(Vec::new(), |id| Rule::of_predicate(program, program.clause(id).pred))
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
        self.body.program.clause(self.body.clause?).span
    }

    /// The other clauses of its predicate: those before it, and those after it.
    pub fn siblings(self) -> (Vec<Rule<'a>>, Vec<Rule<'a>>) {
        let rules = self.whole_predicate();
        let others = rules.into_iter().filter(|rule| rule.body.clause != self.body.clause);
        others.partition(|rule| rule.body.clause < self.body.clause)
    }

    /// The body's goals, then those of each arm and of each goal that is an argument.
    pub fn sequences(self) -> Vec<Sequence<'a>> {
        let in_grammar = matches!(self.body.store, Store::Site(site) if site.is_grammar_rule);
        let (mut found, mut todo) = (Vec::new(), vec![(self.body, false, in_grammar)]);
        while let Some((body, is_argument, in_grammar)) =
            todo.pop().filter(|_| found.len() < MAX_SUBTERMS)
        {
            let goals = body.conjuncts();
            for &goal in goals.iter().rev() {
                let args = goal.args();
                if goal.is_choice() {
                    todo.extend(args.into_iter().rev().map(|arm| (arm, false, in_grammar)));
                } else if goal.is_control() {
                    todo.push((goal, false, in_grammar));
                } else if in_grammar && goal.is_named("{}", 1) {
                    todo.push((args[0], false, false));
                } else {
                    todo.extend(
                        goal.goal_positions().iter().map(|&at| (args[at], true, in_grammar)),
                    );
                }
            }
            found.push(Sequence {
                needs_brackets: is_argument && goals.len() == 1,
                goals,
                in_grammar,
            });
        }
        found
    }

    pub fn conjunctions(self) -> Vec<Vec<Written<'a>>> {
        self.sequences().into_iter().map(|sequence| sequence.goals).collect()
    }

    /// The goals that call its own predicate.
    pub fn recursive_calls(self) -> Vec<Written<'a>> {
        let own = self.head.and_then(Written::functor);
        self.goals().into_iter().filter(|goal| own.is_some() && goal.functor() == own).collect()
    }

    /// Whether this is the first occurrence of a variable.
    pub fn introduces(self, var: Written) -> bool {
        self.variables().find(|it| it.same_var(var)).is_some_and(|first| first.is(var))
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
