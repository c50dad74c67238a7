//! Explains a failed constraint by a minimal unsatisfiable set of constraints, and the variable
//! left with no value.

use indexmap::IndexMap;

use super::Goal;
use super::branch::problem_of;
use super::names::{Name, Names, listed};
use super::problem::{Problem, Role, Trial};
use crate::engine::clpfd::Domain;
use crate::engine::{By, Machine, Resolvent};
use crate::report::{Report, ReportKind, Severity, counted};
use crate::term::{Span, Term};
use crate::tree::{Calls, NodeId, Run, Tree};
use crate::unify::Outcome;

/// The maximum number of variables tracked, and of those named in one message or label.
const MAX_VARIABLES: usize = 100;
const MAX_NAMED: usize = 4;
const DOMAIN_CHARS: usize = 40;

/// The report on a false step of a constraint or of labelling; `None` for any other step, and where
/// no small conflict is found.
pub fn explain_conflict(run: &mut Run, step: NodeId) -> Option<Report> {
    let (node, parent) = (*run.tree().node(step), run.tree().parent(step)?);
    if node.by() != By::Builtin || node.outcome() != Outcome::False || node.is_speculated() {
        return None;
    }
    run.inspect(parent, |machine, tree| {
        Goal::at(machine, tree.node(parent).next)?;
        let (mut problem, labelings) = problem_of(machine, tree, step);
        let all: Vec<_> = (0..problem.constraints.len()).collect();
        let mut given = all.clone();
        given.retain(|&at| problem.constraints[at].role != Role::Chosen);
        // Labelling only discovers what the constraints imply, so its choices are blamed last.
        let tries = [(&given, false), (&given, true), (&all, false)];
        let (core, searches) = tries.into_iter().find_map(|(candidates, searches)| {
            Some((problem.conflict(&mut machine.heap, candidates, searches)?, searches))
        })?;
        let trial = problem.try_out(&mut machine.heap, &core, searches);
        let mut conflict = Conflict { machine, tree, problem, core, named: Vec::new() };
        conflict.name_variables(&labelings);
        conflict.report(trial, &labelings)
    })
}

struct Conflict<'a> {
    machine: &'a mut Machine,
    tree: &'a Tree,
    problem: Problem,
    /// The numbers of its constraints, in order.
    core: Vec<usize>,
    /// Their variables that have names, in order.
    named: Vec<(Term, Name)>,
}

/// `is 3`, or `is in 1..4`.
fn describe_domain(domain: &Domain) -> String {
    let mut text = domain.to_string();
    if text.len() > DOMAIN_CHARS && domain.intervals().len() > 1 {
        text = format!("{}..{}, with holes", domain.low(), domain.high());
    }
    format!("{} {text}", if domain.value().is_some() { "is" } else { "is in" })
}

impl Conflict<'_> {
    /// The node whose goal took the step of a constraint.
    fn call(&self, constraint: usize) -> NodeId {
        self.tree.parent(self.problem.constraints[constraint].step).unwrap_or(Tree::ROOT)
    }

    fn goal(&self, constraint: usize) -> Resolvent {
        self.tree.node(self.call(constraint)).next
    }

    /// Where it was posted. For a binding, that may be a clause's head.
    fn span(&self, constraint: usize) -> Option<Span> {
        let program = &self.machine.program;
        let clause = self.tree.node(self.problem.constraints[constraint].step).clause();
        let head = clause.map(|id| program.clause(id)).filter(|clause| clause.number.is_some());
        let head = head.and_then(|clause| program.sources.span(clause.head.origin()));
        head.or_else(|| {
            Calls::new(self.machine, self.tree).nearest_user_span(self.call(constraint))
        })
    }

    fn variables(&self, constraint: usize) -> Vec<Term> {
        self.problem.constraints[constraint].goal.variables(&self.machine.heap)
    }

    fn name_variables(&mut self, labelings: &[Resolvent]) {
        // Skip a variable that occurs only among many others in one constraint, such as `ins/2`.
        let mut uses = IndexMap::new();
        for vars in self.core.iter().map(|&at| self.variables(at)) {
            let weight = if vars.len() > MAX_NAMED && self.core.len() > 1 { 1 } else { 2 };
            vars.into_iter().for_each(|var| uses.entry(var.addr()).or_insert((var, 0)).1 += weight);
        }
        let vars = uses.into_values().filter(|it| it.1 > 1).map(|it| it.0).take(MAX_VARIABLES);
        let goals =
            self.core.iter().rev().map(|&at| self.goal(at)).chain(labelings.iter().copied());
        let names = Names::of(self.machine, &goals.collect::<Vec<_>>());
        let own: Vec<_> = vars.filter_map(|var| Some((var, names.name(var)?))).collect();
        // Each use of a recursive clause has variables of the same names.
        let repeats = |at: usize| own[..at].iter().any(|other| other.1 == own[at].1);
        let is_ambiguous = (0..own.len()).any(repeats);
        for (at, (var, name)) in own.iter().enumerate() {
            let plain = || {
                if repeats(at) {
                    Name { text: format!("another {name}"), ..name.clone() }
                } else {
                    name.clone()
                }
            };
            self.named
                .push((*var, names.in_list(*var).filter(|_| is_ambiguous).unwrap_or_else(plain)));
        }
    }

    /// The variables at these indices of `named`, in words.
    fn some_of(&self, places: &[usize]) -> String {
        let names: Vec<_> = places.iter().map(|&at| self.named[at].1.to_string()).collect();
        let list_of = |at: usize| self.named[at].1.list.as_deref();
        match list_of(places[0]) {
            Some(list) if names.len() > 1 && places.iter().all(|&at| list_of(at) == Some(list)) => {
                format!("{} elements of `{list}`", names.len())
            }
            _ if names.len() > MAX_NAMED => format!("{} and {} others", names[0], names.len() - 1),
            _ => listed(&names),
        }
    }

    /// For each constraint before the one that fails, what it narrows, in words.
    fn effects(&mut self) -> Vec<String> {
        let vars: Vec<_> = self.named.iter().map(|it| it.0).collect();
        let (mut before, mut effects) = (vec![Domain::all(); vars.len()], Vec::new());
        for count in 1..=self.core.len() {
            let after = self.problem.domains(&mut self.machine.heap, &self.core[..count], &vars);
            let Some(after) = after else { break };
            let changed: Vec<_> = (0..vars.len()).filter(|&at| after[at] != before[at]).collect();
            // Show the domains that the run had, which constraints outside the conflict narrowed
            // too.
            let so_far: Vec<_> = (0..=self.core[count - 1]).collect();
            let in_run = self.problem.domains(&mut self.machine.heap, &so_far, &vars);
            before = after;
            let after = in_run.as_ref().unwrap_or(&before);
            let each = changed
                .iter()
                .take(2)
                .map(|&at| format!("{} {}", self.named[at].1, describe_domain(&after[at])));
            effects.push(match *changed {
                [first, _, ..] if changed.iter().all(|&at| after[at] == after[first]) => {
                    format!("each of {} {}", self.some_of(&changed), describe_domain(&after[first]))
                }
                _ => listed(&each.collect::<Vec<_>>()),
            });
        }
        effects
    }

    /// A label for each goal, with the number of its constraints, since a recursion posts several.
    fn labels(&mut self, failure: &str) -> IndexMap<Option<Span>, (usize, String)> {
        let (effects, mut labels) = (self.effects(), IndexMap::<_, (usize, String)>::new());
        for (nth, &at) in self.core.iter().enumerate() {
            let role = self.problem.constraints[at].role;
            let mut text = match effects.get(nth).map(String::as_str) {
                None => failure.into(),
                Some("") => "this must hold too".into(),
                Some(effect) if role == Role::Chosen => format!("after this choice, {effect}"),
                Some(effect) => format!("after this, {effect}"),
            };
            let values = Names::of(self.machine, &[self.goal(at)]).values();
            let label = labels.entry(self.span(at)).or_default();
            if label.0 > 0 {
                text += &format!(" ({} of the constraints come from here)", label.0 + 1);
            } else if role == Role::Posted && (1..=MAX_NAMED).contains(&values.len()) {
                text += &format!(" (with {})", values.join(", "));
            }
            *label = (label.0 + 1, text);
        }
        labels
    }

    fn report(mut self, trial: Trial, labelings: &[Resolvent]) -> Option<Report> {
        let (last, constraints) = (*self.core.last()?, counted(self.core.len(), "constraint"));
        self.named.first()?;
        let (claim, span, failure) = match trial {
            Trial::Empties(_) if self.core.len() == 1 => {
                let goal = self.machine.selected(self.goal(last));
                let claim = format!("`{}` has no solution", self.machine.shown(goal));
                (claim, self.span(last), "no values satisfy this, whatever else holds".into())
            }
            Trial::Empties(emptied) => {
                // Name one of the last constraint's variables, preferably the one that the solver
                // emptied.
                let own = self.variables(last);
                let mut subjects =
                    self.named.iter().filter(|it| own.iter().any(|var| var.same(it.0)));
                let exact = subjects.clone().find(|it| emptied.is_some_and(|var| var.same(it.0)));
                let subject = &exact.or(subjects.next()).or(self.named.first())?.1;
                let claim = format!("{constraints} together leave {subject} no value");
                (claim, self.span(last), format!("this leaves {subject} no value"))
            }
            _ => {
                let names = self.some_of(&(0..self.named.len()).collect::<Vec<_>>());
                let span = self
                    .machine
                    .program
                    .sources
                    .span(self.machine.written(*labelings.last()?).origin());
                let claim = format!("no values of {names} satisfy {constraints} together");
                (claim, span, "every choice of values fails".to_string())
            }
        };
        let mut labels = self.labels(&failure);
        let primary = labels.shift_remove(&span).map_or(failure, |label| label.1);
        let report = Report::new(Severity::Error, ReportKind::NoValue, claim).at(span, primary);
        let report =
            labels.into_iter().fold(report, |report, (span, label)| report.also(span, label.1));
        let is_other = |at: &usize| {
            self.problem.constraints[*at].role == Role::Posted && !self.core.contains(at)
        };
        Some(match (0..self.problem.constraints.len()).filter(is_other).count() {
            0 => report,
            others => report.note(format!(
                "the conflict needs all that is marked, and does not need {}",
                counted(others, "other constraint")
            )),
        })
    }
}
