//! Builds the program of a slice. Predicates are copied under new names, so that a negation, a
//! condition or a `findall/3` still calls the originals.
//!
//! For a failure, the copy has every answer that the original could have, whatever the goals that
//! are left out do. Those goals and all cuts become `true`. A goal whose meaning depends on what is
//! bound, such as `X \= Y` or `var(X)`, runs only if each variable that it shares with the head or an
//! earlier goal is ground, for then the original makes the very same call. Otherwise it counts as
//! `true`. So if the copy fails, the goals that are left out cannot be the reason.
//!
//! For a loop, the copy searches a part of the original's tree. The goals and clauses that are left
//! out become `false`, except that cuts and the goals before them stay as they are.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::purity::{Callee, callee, is_test};
use crate::engine::Machine;
use crate::program::{ClauseId, NewClause, PredId};
use crate::term::{Addr, Atom, Functor, Origin, Term, atoms};

/// A larger program gets no slice.
const MAX_GOALS: usize = 2000;
const MAX_NESTING: usize = 100;

pub enum Plan<'a> {
    /// Leaves these goals out, to see whether the rest still fails.
    Generalise(&'a FxHashSet<Origin>),
    /// Keeps only this of a program, to see whether it still loops.
    Specialise(&'a Branch),
}

/// What one branch of a search uses.
#[derive(Default)]
pub struct Branch {
    /// The predicates whose calls are under way at its end. All others stay whole.
    pub active: FxHashSet<PredId>,
    pub clauses: FxHashSet<ClauseId>,
    pub goals: FxHashSet<Origin>,
}

/// A goal of a copied clause, or of the query.
#[derive(Copy, Clone)]
pub struct Goal {
    pub origin: Origin,
    pub clause: Option<ClauseId>,
    pub is_kept: bool,
    /// It is one of several goals that make up the body.
    pub is_conjunct: bool,
}

#[derive(Default)]
pub struct Rewritten {
    /// Those of callers come first.
    pub goals: Vec<Goal>,
    /// The clauses that were left out whole.
    pub dropped: Vec<ClauseId>,
    /// Each copied predicate, with one that it calls.
    pub calls: Vec<(PredId, PredId)>,
    /// Some goal may count as `true`, so an answer of the copy need not be one of the slice.
    pub has_guards: bool,
}

struct Rewriter<'a> {
    machine: &'a mut Machine,
    plan: &'a Plan<'a>,
    copied: IndexSet<PredId>,
    /// The clause that is being rewritten, and the variables of its head and its earlier goals.
    clause: Option<ClauseId>,
    seen: FxHashSet<Addr>,
    result: Rewritten,
}

/// Adds the copies to the machine's program, and returns the query that calls them.
pub fn rewrite(machine: &mut Machine, query: Term, plan: &Plan) -> Option<(Term, Rewritten)> {
    let (copied, seen, result) = Default::default();
    let mut rewriter = Rewriter { machine, plan, copied, clause: None, seen, result };
    let mut query = rewriter.body(query)?;
    if matches!(plan, Plan::Specialise(_)) {
        query = rewriter.pair(atoms::COMMA, query, Term::atom(atoms::FAIL));
    }
    let mut next = 0;
    while let Some(&pred) = rewriter.copied.get_index(next) {
        rewriter.copy(pred)?;
        next += 1;
    }
    Some((query, rewriter.result))
}

impl Rewriter<'_> {
    fn pair(&mut self, name: Atom, left: Term, right: Term) -> Term {
        self.machine.heap.compound(name, &[left, right])
    }

    /// A goal or a closure, with the name of a predicate's copy in place of its own.
    fn renamed(&mut self, term: Term, pred: PredId) -> Term {
        let name = Atom::new(&format!("$slice{}", self.copied.insert_full(pred).0));
        let args = self.machine.heap.args(term).to_vec();
        self.machine.heap.apply(name, &args).at(term.origin())
    }

    fn copy(&mut self, pred: PredId) -> Option<()> {
        for id in self.machine.program.predicate(pred).clauses().collect::<Vec<_>>() {
            let (head, mut body) = self.machine.program.instance(&mut self.machine.heap, id);
            self.clause = Some(id);
            self.seen = self.machine.heap.variables(head).iter().map(|var| var.addr()).collect();
            match self.plan {
                Plan::Specialise(it) if !it.clauses.contains(&id) && !self.has_cut(body) => {
                    self.result.dropped.push(id);
                    body = Term::atom(atoms::FAIL);
                }
                _ => body = self.body(body)?,
            }
            let head = self.renamed(head, pred);
            let Machine { program, heap, .. } = &mut *self.machine;
            // Every module inherits from `user`, so each can call the copies there.
            let new =
                NewClause { body_module: Some(program.clause(id).module), ..NewClause::default() };
            program.add_clause(heap, head, body, new).ok()?;
        }
        Some(())
    }

    /// Whether a goal has a cut that may commit its clause.
    fn has_cut(&self, goal: Term) -> bool {
        let (heap, mut todo) = (&self.machine.heap, vec![goal]);
        while let Some(goal) = todo.pop() {
            match heap.functor(goal).filter(|&it| crate::program::is_control(it)) {
                Some(functor) if functor.name == atoms::CUT => return true,
                Some(_) => todo.extend(heap.args(goal)),
                None => {}
            }
        }
        false
    }

    fn body(&mut self, body: Term) -> Option<Term> {
        let goals = self.machine.heap.operands(body, atoms::COMMA);
        let fixed = match self.plan {
            Plan::Specialise(_) => goals.iter().rposition(|&goal| self.has_cut(goal)),
            Plan::Generalise(_) => None,
        };
        let mut new = Vec::new();
        for (at, &goal) in goals.iter().enumerate() {
            new.push(if Some(at) <= fixed {
                self.note(goal, true, goals.len() > 1);
                goal
            } else {
                self.goal(goal, goals.len() > 1, 0)?
            });
        }
        new.into_iter().rev().reduce(|rest, goal| self.pair(atoms::COMMA, goal, rest))
    }

    fn note(&mut self, goal: Term, is_kept: bool, is_conjunct: bool) {
        let origin = self.machine.heap.deref(goal).origin();
        self.result.goals.push(Goal { origin, clause: self.clause, is_kept, is_conjunct });
    }

    fn goal(&mut self, goal: Term, is_conjunct: bool, depth: usize) -> Option<Term> {
        (depth < MAX_NESTING && self.result.goals.len() < MAX_GOALS).then_some(())?;
        let goal = self.machine.heap.deref(goal);
        if let Some([first, rest]) = self.machine.heap.unpack(goal, atoms::COMMA) {
            let first = self.goal(first, false, depth + 1)?;
            let rest = self.goal(rest, false, depth + 1)?;
            return Some(self.pair(atoms::COMMA, first, rest));
        }
        let stand_in = match self.plan {
            Plan::Generalise(removed) => removed.contains(&goal.origin()).then_some(atoms::TRUE),
            Plan::Specialise(branch) => {
                let is_plain_true = goal.same(Term::atom(atoms::TRUE));
                (!branch.goals.contains(&goal.origin()) && !is_plain_true).then_some(atoms::FAIL)
            }
        };
        self.note(goal, stand_in.is_none(), is_conjunct);
        let new = match stand_in {
            Some(name) => Term::atom(name),
            None => self.kept(goal, depth + 1)?,
        };
        self.see(goal);
        Some(new)
    }

    fn see(&mut self, goal: Term) {
        self.seen.extend(self.machine.heap.variables(goal).iter().map(|var| var.addr()));
    }

    fn kept(&mut self, goal: Term, depth: usize) -> Option<Term> {
        let (heap, anything) = (&self.machine.heap, Term::atom(atoms::TRUE));
        let arms = heap.unpack(goal, atoms::SEMICOLON).or(heap.unpack(goal, atoms::BAR));
        let first = arms.map_or(goal, |[first, _]| first);
        let conditional = [atoms::ARROW, atoms::SOFT_ARROW]
            .into_iter()
            .find_map(|arrow| Some((arrow, heap.unpack::<2>(first, arrow)?)));
        if let Some((arrow, [condition, then])) = conditional {
            let shared = self.shared_variables(condition);
            self.see(condition);
            let then = self.goal(then, false, depth)?;
            let mut new = self.pair(arrow, condition, then);
            if let Some([_, other]) = arms {
                let other = self.goal(other, false, depth)?;
                new = self.pair(atoms::SEMICOLON, new, other);
            }
            return Some(self.guarded(&shared, new, anything));
        } else if let Some([first, other]) = arms {
            let first = self.goal(first, false, depth)?;
            // An arm that has become an if-then must not turn the other into its else.
            let first = self.pair(atoms::COMMA, first, anything);
            let other = self.goal(other, false, depth)?;
            return Some(self.pair(atoms::SEMICOLON, first, other));
        } else if goal.same(Term::atom(atoms::CUT)) {
            return Some(anything);
        }
        let shared = self.shared_variables(goal);
        Some(match (self.called(goal, 0), self.plan) {
            (Some((new, false)), _) | (Some((new, _)), Plan::Specialise(_)) => new,
            (Some((new, true)), _) => self.guarded(&shared, goal, new),
            (None, _) => self.guarded(&shared, goal, anything),
        })
    }

    /// A goal, or a closure that gets `extra` more arguments, as a call to the copies. Also says
    /// whether that disregards a cut between clauses. `None` if the goal is opaque.
    fn called(&mut self, goal: Term, extra: u32) -> Option<(Term, bool)> {
        let (program, goal) = (&self.machine.program, self.machine.heap.deref(goal));
        let Functor { name, arity } = self.machine.heap.functor(goal)?;
        match callee(program, Functor { name, arity: arity + extra }, goal) {
            Callee::Monotone => Some((goal, false)),
            Callee::Rules { pred, commits } => {
                if matches!(self.plan, Plan::Specialise(it) if !it.active.contains(&pred)) {
                    return None;
                }
                self.result.calls.extend(self.clause.map(|it| (program.clause(it).pred, pred)));
                Some((self.renamed(goal, pred), commits))
            }
            Callee::Applies(more)
                if extra == 0 && !self.machine.heap.is_larger_than(goal, MAX_GOALS) =>
            {
                let mut args = self.machine.heap.args(goal).to_vec();
                let (closure, commits) = self.called(args[0], more)?;
                args[0] = closure;
                Some((self.machine.heap.compound(name, &args).at(goal.origin()), commits))
            }
            _ => None,
        }
    }

    /// The variables of a goal that the caller or an earlier goal may have bound. For a test, also
    /// those that one was probably meant to bind: all that have a name.
    fn shared_variables(&self, goal: Term) -> Vec<Term> {
        let mut variables = self.machine.heap.variables(goal);
        let tests = self.machine.heap.functor(goal).is_some_and(is_test);
        let is_named =
            |var| self.machine.source_name(var).is_some_and(|name| !name.starts_with('_'));
        variables.retain(|&var| self.seen.contains(&var.addr()) || tests && is_named(var));
        variables
    }

    /// `(ground(Shared) -> Exact ; Otherwise)`. The slice of a loop binds what the original does, and
    /// so needs no such test.
    fn guarded(&mut self, shared: &[Term], exact: Term, otherwise: Term) -> Term {
        if shared.is_empty() || matches!(self.plan, Plan::Specialise(_)) {
            return exact;
        }
        self.result.has_guards = true;
        let shared = self.machine.heap.list(shared);
        let test = self.machine.heap.compound(Atom::new("ground"), &[shared]);
        let then = self.pair(atoms::ARROW, test, exact);
        self.pair(atoms::SEMICOLON, then, otherwise)
    }
}
