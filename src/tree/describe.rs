//! A node in words: its goals, its substitution pair, and why it failed.
//!
//! The cost of each function depends on the text that it returns, not on the size of the terms,
//! plus the cost of moving the heap to the node.

use std::cell::RefCell;

use super::names::Namer;
use super::private_goals::stand_in;
use super::shown::{GOAL_PRIORITY, VALUE_PRIORITY, as_written};
use super::{NodeId, Run, Shown};
use crate::engine::{Answer, By, Machine, Resolvent, Why, signature_of};
use crate::program::{Clause, ClauseId, Cursor, Op, Space};
use crate::term::chars::ellipsis;
use crate::term::{Functor, Span, Tag, Term, atoms};
use crate::types::{Mode, Signature, Typing};
use crate::unify::{Outcome, Unified, unify};

/// The maximum number of bindings shown for a substitution.
const MAX_PAIRS: usize = 64;

/// All that the Step pane shows of one step.
#[derive(Clone, PartialEq, Debug, Default)]
pub struct Detail {
    /// The selected goal of the parent, and where it was written.
    pub goal: String,
    pub goal_span: Option<Span>,
    /// The input clause's head, renamed, and where it was written.
    pub head: Option<String>,
    pub head_span: Option<Span>,
    pub signature: Option<String>,
    /// The substitution pair: the unifier, and the types of the variables.
    pub terms: Vec<(String, String)>,
    pub types: Vec<(String, String)>,
    pub why: Option<Why>,
    /// The ball that the step threw.
    pub thrown: Option<String>,
}

/// What a step unifies: a goal's arguments with a head's, or the two sides of `=`.
pub struct Equation<'a> {
    pub machine: &'a Machine,
    pub left: &'a [Term],
    pub right: &'a [Term],
    pub signature: Option<&'a Signature>,
    pub name: &'a dyn Fn(Term) -> Option<String>,
}

impl Run {
    pub(super) fn named<T>(
        &mut self,
        at: NodeId,
        step: NodeId,
        look: impl FnOnce(&mut Machine, Namer) -> T,
    ) -> T {
        self.inspect_named(at, |machine, tree, names| look(machine, Namer { names, tree, step }))
    }

    /// The goals that are left at a node. The library's private goals show only among the library's
    /// own steps, unless `show_private_goals` was called.
    pub fn goals(&mut self, id: NodeId, width: usize) -> Vec<String> {
        let node = *self.tree.node(id);
        let shows_private =
            self.names.shows_private || node.is_internal() && self.machine.in_library(node.next);
        let since = self.tree.parent(id).map_or(id, |parent| self.tree.visible(parent));
        let last_stand_in = RefCell::new(None);
        let goals = self.goals_by(id, width, |machine, namer, at, width| {
            let stand_in = if shows_private { None } else { stand_in(machine, namer.tree, id, at) };
            let text = match (last_stand_in.replace(stand_in.clone()), stand_in) {
                (Some(last), Some(text)) if last == text => String::new(),
                (_, Some(text)) => text,
                (_, None) => {
                    let goal = machine.selected(at);
                    let goal = as_written(machine, goal);
                    namer.write_goal(machine, goal, since..id, width, GOAL_PRIORITY)
                }
            };
            Shown { text, parts: Vec::new() }
        });
        goals.into_iter().map(|goal| goal.text).filter(|text| !text.is_empty()).collect()
    }

    pub(super) fn goals_by(
        &mut self,
        id: NodeId,
        width: usize,
        show: impl Fn(&mut Machine, Namer, Resolvent, usize) -> Shown,
    ) -> Vec<Shown> {
        let node = *self.tree.node(id);
        if node.leaf().is_some() || node.is_pruned() {
            return Vec::new();
        }
        self.named(id, id, |machine, namer| {
            let (mut goals, mut left) = (Vec::new(), width);
            let mut next = machine.goals(node.next).next();
            while let Some(at) = next.filter(|_| left > 0) {
                let goal = show(machine, namer, at, left.max(width / 2));
                left = left.saturating_sub(goal.text.chars().count() + 2);
                goals.push(goal);
                next = machine.goals(at).nth(1);
            }
            goals.extend(next.map(|_| Shown { text: ellipsis().into(), parts: Vec::new() }));
            goals
        })
    }

    /// The variables that existed before a step and that it bound, with their values.
    pub fn bindings(&mut self, id: NodeId, width: usize) -> Vec<(String, String)> {
        self.bindings_since(self.tree.parent(id).unwrap_or(id), id, width)
    }

    /// The variables of an ancestor that the steps down to a node bound, with their values.
    pub fn bindings_since(
        &mut self,
        ancestor: NodeId,
        id: NodeId,
        width: usize,
    ) -> Vec<(String, String)> {
        self.named(id, id, |machine, namer| {
            let (tree, mut bound) = (namer.tree, Vec::new());
            let steps = tree.ancestors(id).take_while(|&step| step > ancestor);
            let changes = steps.flat_map(|step| tree.changes(step));
            let top = tree.heap_tops.after(ancestor);
            for &change in changes.filter(|change| change.addr < top) {
                let (old, addr, value) = (change.old, change.addr, machine.heap.cell(change.addr));
                let new =
                    old.tag() == Tag::Unbound && bound.iter().all(|&(known, _, _)| known != addr);
                if new && value.tag() != Tag::Unbound && bound.len() < MAX_PAIRS {
                    bound.push((addr, old.origin(), value));
                }
            }
            let pair = |(addr, origin, value)| {
                (
                    namer.name(machine, addr, origin),
                    namer.write_at(machine, value, width, VALUE_PRIORITY),
                )
            };
            bound.into_iter().map(pair).collect()
        })
    }

    /// The query's variables as they stand at a node.
    pub fn query_bindings(&mut self, id: NodeId, width: usize) -> Vec<(String, String)> {
        let variables = self.query.variables.clone();
        self.named(id, id, |machine, namer| {
            let pair = |(name, var)| (name, namer.write_at(machine, var, width, VALUE_PRIORITY));
            variables.into_iter().map(pair).filter(|(name, value)| name != value).collect()
        })
    }

    /// The answer at a success leaf; see `Machine::answer`.
    pub fn answer(&mut self, id: NodeId, width: Option<usize>) -> Answer {
        let query = self.query.clone();
        self.inspect(id, |machine, _| machine.answer(&query, width))
    }

    /// The predicate of the selected goal at a node; `None` for a control construct.
    pub fn selected_predicate(&mut self, id: NodeId) -> Option<Functor> {
        let at = self.machine.settled(self.tree.node(id).next);
        if matches!(self.machine.program.goal(at.pc).op, Op::Solve) {
            // A goal that was built at run time is read off the heap.
            self.tree.go_to(&mut self.machine.heap, id);
        }
        self.machine.called(at).map(|pred| self.machine.program.predicate(pred).functor)
    }

    /// The name of a node's selected goal. For a control construct, the label of its first step.
    pub fn selected_name(&mut self, id: NodeId) -> Option<String> {
        let name = self.selected_predicate(id).map(|called| called.name.name().into());
        name.or_else(|| self.via(self.tree.first_child(id)?))
    }

    /// Where the selected goal at a node was written.
    pub fn selected_span(&self, id: NodeId) -> Option<Span> {
        let at = self.machine.settled(self.tree.node(id).next);
        self.machine.program.sources.span(self.machine.written(at).origin())
    }

    /// The number of a step's input clause.
    pub fn clause_number(&self, id: NodeId) -> Option<u32> {
        self.machine.program.clause(self.tree.node(id).clause()?).number
    }

    /// A label for a clause and those after it in its predicate, such as `3`, `3, 4` or `3, …`, and
    /// the clause numbers that it names.
    pub fn clauses_from(&self, first: ClauseId) -> (String, Vec<u32>) {
        let program = &self.machine.program;
        let &Clause { pred, order: from, .. } = program.clause(first);
        let cursor = Cursor { pred, from, generation: program.generation(), index: None };
        let rest = program.predicate(pred).clauses_from(cursor).take(3);
        let numbers: Option<Vec<_>> =
            rest.map(|(clause, _)| program.clause(clause).number).collect();
        match numbers.as_deref() {
            Some(&[only]) => (only.to_string(), vec![only]),
            Some(&[first, second]) => (format!("{first}, {second}"), vec![first, second]),
            Some(&[first, ..]) => (format!("{first}, {}", ellipsis()), vec![first]),
            _ => ("other clauses".into(), Vec::new()),
        }
    }

    /// A short label for a step that used no numbered clause, such as `is`, `else` or `library`.
    pub fn via(&mut self, id: NodeId) -> Option<String> {
        let parent = self.tree.parent(id)?;
        let called = self.selected_predicate(parent).map(|functor| match functor.name {
            atoms::COUNTEREXAMPLE => "\\+",
            atoms::PROPAGATE => "constraint",
            name => name.name(),
        });
        let at = self.machine.settled(self.tree.node(parent).next);
        let program = &self.machine.program;
        let conditional = matches!(program.goal(at.pc).op, Op::If { .. });
        let word = match self.tree.node(id).by() {
            By::Clause(clause) | By::Run(clause) | By::Pruned(Some(clause)) => {
                let clause = program.clause(clause);
                match program.predicate(clause.pred) {
                    _ if clause.number.is_some() => return None,
                    predicate if predicate.space == Space::Library => "library",
                    predicate if predicate.dynamic => "asserted",
                    _ => "no rule",
                }
            }
            By::NoClauses => "no clauses",
            By::FirstArm if conditional => "if",
            By::FirstArm => "either",
            By::SecondArm | By::Pruned(None) if called.is_none() => {
                if conditional {
                    "else"
                } else {
                    "or"
                }
            }
            By::Cut => "!",
            By::Inner => return Some(format!("inside {}", called?)),
            By::Recovery => "caught",
            By::Table => "table",
            By::Postponed => return Some(format!("{} postponed", called?)),
            By::Passed => return Some(format!("{} passed over", called?)),
            _ => called?,
        };
        Some(word.into())
    }

    /// Why a step is false or wrong, if two subterms show it.
    pub fn why(&mut self, id: NodeId, width: usize) -> Option<Why> {
        let (node, parent) = (*self.tree.node(id), self.tree.parent(id)?);
        let at = self.tree.node(parent).next;
        if node.outcome() == Outcome::True || node.leaf() == Some(super::Leaf::Error) {
            return None;
        }
        self.named(parent, id, |machine, namer| {
            let reason = machine.explain(at, node.clause(), node.outcome())?;
            Some(machine.why(reason, &|term| namer.write(machine, term, width)))
        })
    }

    /// The details of the step that led to a node. At the root, only the selected goal.
    pub fn detail(&mut self, id: NodeId, width: usize) -> Detail {
        let (node, parent) = (*self.tree.node(id), self.tree.parent(id).unwrap_or(id));
        let at = self.tree.node(parent).next;
        let mut detail = self.named(parent, id, |machine, namer| {
            let goal = machine.selected(at);
            let sources = &machine.program.sources;
            let mut detail = Detail { goal_span: sources.span(goal.origin()), ..Detail::default() };
            let shown = as_written(machine, goal);
            detail.goal = namer.write(machine, shown, width);
            let head =
                node.clause().map(|clause| machine.program.new_head(&mut machine.heap, clause));
            detail.head = head.map(|head| namer.write(machine, head, width));
            detail.head_span = head.and_then(|head| machine.program.sources.span(head.origin()));
            if id != parent && !node.is_pruned() {
                substitution_pair(machine, namer, at, goal, head, width, &mut detail);
            }
            detail
        });
        if node.outcome() != Outcome::True {
            detail.terms.clear();
        } else if detail.head.is_none() {
            detail.terms = self.bindings(id, width);
        }
        Detail { thrown: self.thrown(id, width), why: self.why(id, width), ..detail }
    }

    /// The ball that a step threw.
    pub fn thrown(&mut self, id: NodeId, width: usize) -> Option<String> {
        self.tree.exception(id)?;
        // The ball is a copy, so the heap need not be moved to the node.
        self.named(self.tree.here, id, |machine, namer| {
            let formal = namer.tree.exception(id)?.formal(&mut machine.heap);
            Some(namer.write(machine, formal, width))
        })
    }

    /// Calls `look` with what the step to a node unifies, if it is with a clause or with `=`.
    pub fn with_equation<T>(&mut self, id: NodeId, look: impl FnOnce(Equation) -> T) -> Option<T> {
        let (node, parent) = (*self.tree.node(id), self.tree.parent(id)?);
        let at = self.tree.node(parent).next;
        self.named(parent, id, |machine, namer| {
            let goal = machine.selected(at);
            let head =
                node.clause().map(|clause| machine.program.new_head(&mut machine.heap, clause));
            let (machine, args) = (&*machine, machine.heap.args(goal));
            let (left, right) = match head {
                Some(head) => (args, machine.heap.args(head)),
                None => machine.heap.unpack::<2>(goal, atoms::EQUALS).map(|_| args.split_at(1))?,
            };
            let program = &machine.program;
            let signature =
                node.clause().and_then(|clause| program.head_of(program.clause(clause)).signature);
            Some(look(Equation {
                machine,
                left,
                right,
                signature,
                name: &|var| Some(namer.of(machine, var)),
            }))
        })
    }
}

/// Fills in the signature, the types, and for a clause the unifier.
fn substitution_pair(
    machine: &mut Machine,
    namer: Namer,
    at: Resolvent,
    goal: Term,
    head: Option<Term>,
    width: usize,
    detail: &mut Detail,
) {
    let Some(pred) = machine.called(machine.settled(at)) else { return };
    let (predicate, signature) =
        (machine.program.predicate(pred), signature_of(&machine.program, pred));
    let heap = &machine.heap;
    let mut typing = Typing::new(heap, &machine.program.declarations).at_a_glance();
    let typed = typing.step(heap.args(goal), head.map_or(&[], |head| heap.args(head)), signature);
    if machine.settings.mode != Mode::Off {
        detail.signature = signature.map(|signature| signature.show(predicate.functor.name.name()));
        if typed.and_then(|()| typing.finish()).is_ok() {
            let types = typing.substitution().into_iter().take(MAX_PAIRS);
            detail.types = types
                .map(|(var, ty)| (namer.of(machine, var), ty))
                .filter(|pair| pair.0 != "_")
                .collect();
        }
    }
    let Some(head) = head else { return };
    let mark = machine.heap.mark();
    if unify(&mut machine.heap, goal, head) == Unified::Yes {
        let bound = machine
            .heap
            .changes_since(mark)
            .iter()
            .filter(|change| { change.old }.tag() == Tag::Unbound);
        let pairs = bound.take(MAX_PAIRS).map(|&change| {
            let value =
                namer.write_at(machine, machine.heap.cell(change.addr), width, VALUE_PRIORITY);
            (namer.name(machine, change.addr, { change.old }.origin()), value)
        });
        detail.terms = pairs.filter(|pair| pair.0 != "_").collect();
    }
}
