//! Why a constraint failed: the few that together have no solution, and the variable that shows it.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::names::{listed, name_in};
use super::problem::{Problem, Role, Trial};
use super::{Goal, place};
use crate::engine::clpfd::Domain;
use crate::engine::{By, Machine};
use crate::report::{Report, Severity, counted};
use crate::term::{Span, Term};
use crate::tree::{Calls, NodeId, Run, Tree};
use crate::unify::Outcome;

/// How many variables a claim or a label names.
const MOST_NAMED: usize = 4;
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
        let mut problem = Problem::of_branch(machine, tree, step);
        let all: Vec<_> = (0..problem.constraints.len()).collect();
        let mut given = all.clone();
        given.retain(|&at| problem.constraints[at].role != Role::Chosen);
        // Labelling only finds out what the constraints imply, so its choices are the last to blame.
        let tries = [(&given, false), (&given, true), (&all, false)];
        let (core, searches) = tries.into_iter().find_map(|(candidates, searches)| {
            Some((problem.conflict(&mut machine.heap, candidates, searches)?, searches))
        })?;
        let trial = problem.try_out(&mut machine.heap, &core, searches);
        Conflict { machine, tree, problem, core }.report(trial, parent)
    })
}

struct Conflict<'a> {
    machine: &'a mut Machine,
    tree: &'a Tree,
    problem: Problem,
    /// The numbers of its constraints, in order.
    core: Vec<usize>,
}

/// `is 3`, or `is in 1..4`.
fn stands(domain: &Domain) -> String {
    let mut text = domain.to_string();
    if text.len() > DOMAIN_CHARS {
        text = format!("{}..{}, with holes", domain.low(), domain.high());
    }
    format!("{} {text}", if domain.value().is_some() { "is" } else { "is in" })
}

impl Conflict<'_> {
    /// The node whose goal took the step of a constraint.
    fn call(&self, constraint: usize) -> NodeId {
        self.tree.parent(self.problem.constraints[constraint].step).unwrap_or(Tree::ROOT)
    }

    fn span(&self, constraint: usize) -> Option<Span> {
        let program = &self.machine.program;
        let clause = self.tree.node(self.problem.constraints[constraint].step).clause();
        let head = clause.map(|id| program.clause(id)).filter(|clause| clause.number.is_some());
        let head = head.and_then(|clause| program.sources.span(clause.head.origin()));
        head.or_else(|| place(Calls::new(self.machine, self.tree), self.call(constraint)))
    }

    /// The variables of its constraints that have names, those that most of them share first.
    fn variables(&self, failed: NodeId) -> Vec<(Term, String)> {
        let calls = self.core.iter().rev().map(|&at| self.call(at)).chain([failed]);
        let goals: Vec<_> = calls.map(|call| self.tree.node(call).next).collect();
        let mut counts = IndexMap::new();
        for &at in self.core.iter().rev() {
            let mut vars = self.problem.constraints[at].goal.variables(&self.machine.heap);
            vars.dedup_by_key(|var| var.addr());
            vars.into_iter().for_each(|var| counts.entry(var.addr()).or_insert((var, 0)).1 += 1);
        }
        counts.sort_by_key(|_, (_, count)| Reverse(*count));
        let mut named: Vec<(Term, String)> = Vec::new();
        for &(var, _) in counts.values().take(64) {
            let Some(name) = name_in(self.machine, &goals, var) else { continue };
            // Each use of a recursive clause has variables of the same names.
            let taken = named.iter().any(|(_, other)| *other == name);
            named.push((var, if taken { format!("another {name}") } else { name }));
        }
        named
    }

    /// What each constraint leaves of the variables, after those before it.
    fn effects(&mut self, named: &[(Term, String)]) -> Vec<String> {
        let vars: Vec<_> = named.iter().map(|it| it.0).collect();
        let (mut before, mut effects) = (vec![Domain::all(); vars.len()], Vec::new());
        for count in 1..=self.core.len() {
            let after = self.problem.domains(&mut self.machine.heap, &self.core[..count], &vars);
            let Some(after) = after else { break };
            let mut changed: Vec<_> =
                (0..vars.len()).filter(|&at| after[at] != before[at]).collect();
            let names = |places: &[usize]| {
                listed(&places.iter().map(|&at| named[at].1.clone()).collect::<Vec<_>>())
            };
            let is_alike =
                changed.len() > 1 && changed.iter().all(|&at| after[at] == after[changed[0]]);
            effects.push(if is_alike {
                let who = if changed.len() > MOST_NAMED {
                    "each".into()
                } else {
                    format!("each of {}", names(&changed))
                };
                format!("{who} {}", stands(&after[changed[0]]))
            } else {
                changed.truncate(2);
                listed(
                    &changed
                        .iter()
                        .map(|&at| format!("{} {}", named[at].1, stands(&after[at])))
                        .collect::<Vec<_>>(),
                )
            });
            before = after;
        }
        effects
    }

    fn report(mut self, trial: Trial, failed: NodeId) -> Option<Report> {
        let mut named = self.variables(failed);
        if let Trial::Empties(Some(var)) = trial {
            let is_in_last = |var: Term| {
                let last = self.core.last().map(|&at| &self.problem.constraints[at].goal);
                last.is_some_and(|goal| {
                    goal.variables(&self.machine.heap).iter().any(|it| it.same(var))
                })
            };
            let at = named.iter().position(|it| it.0.same(var) && is_in_last(var));
            let at = at.or_else(|| named.iter().position(|it| is_in_last(it.0))).unwrap_or(0);
            named.get_mut(..=at)?.rotate_right(1);
        }
        let (subject, last) = (named.first()?.1.clone(), *self.core.last()?);
        let effects = self.effects(&named);
        // A goal in a recursive clause may be several of the constraints.
        let mut labels: IndexMap<Option<Span>, (usize, String)> = IndexMap::new();
        for (nth, &at) in self.core.iter().enumerate() {
            let effect = effects.get(nth).filter(|effect| !effect.is_empty());
            let text = match (self.problem.constraints[at].role, effect) {
                (_, _) if nth >= effects.len() => format!("this leaves {subject} no value"),
                (Role::Chosen, Some(effect)) => format!("after this choice, {effect}"),
                (_, Some(effect)) => format!("after this, {effect}"),
                (_, None) => "this must hold too".into(),
            };
            let label = labels.entry(self.span(at)).or_default();
            *label = (label.0 + 1, text);
        }
        let text = |(times, text): (usize, String)| {
            if times > 1 { format!("{text} (posted {times} times)") } else { text }
        };
        let constraints = counted(self.core.len(), "constraint");
        let report = if trial == Trial::Exhausted {
            let names: Vec<_> = named.iter().map(|it| it.1.clone()).collect();
            let names = if names.len() > MOST_NAMED {
                format!("{subject} and {} more", names.len() - 1)
            } else {
                listed(&names)
            };
            let claim = format!("no values of {names} satisfy {constraints} together");
            let span = place(Calls::new(self.machine, self.tree), failed);
            labels.shift_remove(&span);
            Report::new(Severity::Error, "no_value", claim).at(span, "every choice of values fails")
        } else {
            let claim = match self.core.len() {
                1 => format!("no value of {subject} satisfies this constraint"),
                _ => format!("{constraints} together leave {subject} no value"),
            };
            let span = self.span(last);
            Report::new(Severity::Error, "no_value", claim)
                .at(span, text(labels.shift_remove(&span)?))
        };
        let report =
            labels.into_iter().fold(report, |report, (span, label)| report.also(span, text(label)));
        let others = self
            .problem
            .constraints
            .iter()
            .filter(|it| it.role == Role::Posted)
            .count()
            .saturating_sub(self.core.len());
        Some(match others {
            0 => report,
            _ => report.note(format!(
                "each of these is needed for the conflict; it does without {}",
                counted(others, "other constraint")
            )),
        })
    }
}
