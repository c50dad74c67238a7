//! Goals, results and variables as text in which each subterm can be selected.

use std::ops::Range;

use super::names::{Namer, short_name};
use super::value::{GoalReader, Value};
use super::{Call, NodeId, Run};
use crate::engine::{Machine, clpfd};
use crate::program::{ClauseId, Program, Space};
use crate::term::chars::ellipsis;
use crate::term::{Tag, Term, atoms};

/// The priority of an operand of `,`, and of one of `=`.
pub(super) const GOAL_PRIORITY: u16 = 999;
pub(super) const VALUE_PRIORITY: u16 = 699;

/// The maximum number of variables shown for one goal or clause.
const MAX_VARIABLES: usize = 64;
/// The search for a goal's variables reads no more subterms than this.
const MAX_SEARCHED: usize = 20_000;
/// The maximum number of callers searched for the clause that a meta-called goal was written in.
const MAX_CALLERS: usize = 64;

#[derive(Clone, PartialEq, Eq, Debug, Default)]
pub struct Shown {
    pub text: String,
    /// In preorder, so the first is the whole.
    pub parts: Vec<Part>,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Part {
    /// In bytes of the text.
    pub range: Range<usize>,
    pub value: Value,
}

/// The unbound variables of a goal. Keeping them avoids moving the heap back to the call for each
/// result.
#[derive(Clone, Debug)]
pub struct Variables {
    call: Call,
    named: Vec<(String, Term)>,
}

/// The slot and the name of each named variable of a clause.
pub(super) fn named_slots(program: &Program, id: ClauseId) -> Vec<(usize, &str)> {
    let (clause, mut named) = (program.clause(id), Vec::new());
    let templates = [clause.head, clause.body].into_iter();
    for (slot, origin) in templates.flat_map(|term| program.templates.occurrences(term)) {
        let name = program.sources.span(origin).map(|span| program.sources.text(span));
        let is_new = named.iter().all(|&(known, _)| known != slot as usize);
        named.extend(name.filter(|&name| is_new && name != "_").map(|name| (slot as usize, name)));
        if named.len() == MAX_VARIABLES {
            break;
        }
    }
    named
}

/// The named variables of a clause, given the values of its slots.
pub fn named_variables(program: &Program, id: ClauseId, slots: &[Term]) -> Vec<(String, Term)> {
    let named = named_slots(program, id).into_iter();
    named.map(|(slot, name)| (short_name(name).into(), slots[slot])).collect()
}

impl Namer<'_> {
    fn show(
        &self,
        machine: &Machine,
        reader: GoalReader,
        whole: Value,
        room: (usize, u16),
    ) -> Shown {
        let (text, written) =
            self.with_writer(machine, room.0, room.1, |writer| writer.write_parts(whole.term));
        let mut parts: Vec<Part> = Vec::with_capacity(written.len());
        // For each enclosing part: its index, its remainder if it is a list, and the number of its
        // subterms seen so far.
        let mut open: Vec<(usize, Value, usize)> = Vec::new();
        for (range, _) in written {
            while open.pop_if(|(part, ..)| parts[*part].range.end <= range.start).is_some() {}
            let value = open.last_mut().map_or(Some(whole), |(part, rest, count)| {
                let is_list = |it: Value| machine.heap.unpack::<2>(it.term, atoms::CONS).is_some();
                *count += 1;
                if *count > 1
                    && machine.heap.as_dict(rest.term).is_some()
                    && !is_list(parts[*part].value)
                {
                    // After the tag, each key is written before its value but stored after it.
                    return reader.argument(machine, *rest, (*count ^ 1) - 1);
                } else if !is_list(parts[*part].value) {
                    return reader.argument(machine, *rest, *count - 1);
                } else if !is_list(*rest) {
                    return Some(*rest);
                }
                let cell = std::mem::replace(rest, reader.argument(machine, *rest, 1)?);
                reader.argument(machine, cell, 0)
            });
            let Some(value) = value else { continue };
            let range = range.end - text[range.clone()].trim_start().len()..range.end;
            parts.push(Part { range, value });
            open.push((parts.len() - 1, value, 0));
        }
        Shown { text, parts }
    }
}

/// The first few unbound variables of a term, the shallowest first.
fn first_variables(machine: &Machine, term: Term) -> Vec<Term> {
    let (mut found, mut todo) = (Vec::<Term>::new(), std::collections::VecDeque::from([term]));
    for _ in 0..MAX_SEARCHED {
        let Some(term) = todo.pop_front().map(|term| machine.heap.deref(term)) else { break };
        if term.tag() == Tag::Ref && found.iter().all(|known| !known.same(term)) {
            found.push(term);
        }
        if found.len() == MAX_VARIABLES {
            break;
        }
        todo.extend(machine.heap.args(term).iter().take(MAX_SEARCHED.saturating_sub(todo.len())));
    }
    found
}

impl Run {
    /// A call's goal with the bindings that it has at node `at`: the call's own node, or one of its
    /// results.
    pub fn goal_text(&mut self, call: Call, at: NodeId, width: usize) -> String {
        let goal = self.tree.node(call.0).next;
        self.named(at, at, |machine, namer| {
            let goal = machine.selected(goal);
            let goal = as_written(machine, goal);
            namer.write_goal(machine, goal, call.0..at, width, 1200)
        })
    }

    /// `goal_text`, with its parts.
    pub fn goal_shown(&mut self, call: Call, at: NodeId, width: usize) -> Shown {
        let goal = self.tree.node(call.0).next;
        self.named(at, at, |machine, namer| {
            let reader = GoalReader::new(machine, call.0, goal, at);
            let mut goal = reader.goal(machine);
            goal.term = as_written(machine, goal.term);
            namer.show(machine, reader, goal, (width, 1200))
        })
    }

    /// `goal_shown`, followed by what its variables are constrained to or wait for.
    pub fn constrained_goal(&mut self, call: Call, at: NodeId, width: usize) -> Shown {
        let (mut shown, goal) = (self.goal_shown(call, at, width), self.tree.node(call.0).next);
        self.named(at, at, |machine, namer| {
            let goal = machine.selected(goal);
            let waiting = machine.residual_goals(goal);
            for (nth, &goal) in waiting.iter().enumerate() {
                shown.text += if nth == 0 { " with " } else { ", " };
                if shown.text.len() > width {
                    return shown.text += ellipsis();
                }
                shown.text += &namer.write_at(machine, goal, width / 4, GOAL_PRIORITY);
            }
        });
        shown
    }

    /// The names of variables that are unbound at a node.
    pub fn variable_names(&mut self, at: NodeId, vars: &[Term]) -> Vec<String> {
        self.named(at, at, |machine, namer| {
            vars.iter().map(|&var| namer.of(machine, var)).collect()
        })
    }

    /// The variables of a call's goal, as it was made.
    pub fn goal_variables(&mut self, call: Call) -> Variables {
        let goal = self.tree.node(call.0).next;
        self.named(call.0, call.0, |machine, namer| {
            let goal = machine.selected(goal);
            let goal = as_written(machine, goal);
            let named = |var| (namer.of(machine, var), var);
            Variables {
                call,
                named: first_variables(machine, goal).into_iter().map(named).collect(),
            }
        })
    }

    /// The variables that are bound at a result of their call, with their values.
    pub fn bindings_at(
        &mut self,
        variables: &Variables,
        result: NodeId,
        width: usize,
    ) -> Vec<(String, Shown)> {
        without_unbound(self.values(variables.call.0, result, variables.named.clone(), width))
    }

    /// The variables that are unbound and constrained at a result of their call, as in `X in 1..4`.
    pub fn domains_at(&mut self, variables: &Variables, result: NodeId) -> Vec<String> {
        self.inspect(result, |machine, _| {
            let domain = |(name, var): &(String, Term)| {
                let var = Some(machine.heap.deref(*var)).filter(|var| var.tag() == Tag::Ref)?;
                Some(format!("{name} in {}", clpfd::State::of(&machine.heap, var)?.domain))
            };
            variables.named.iter().filter_map(domain).collect()
        })
    }

    /// `goal_variables` and `bindings_at` in one.
    pub fn result_bindings(
        &mut self,
        call: Call,
        result: NodeId,
        width: usize,
    ) -> Vec<(String, Shown)> {
        let variables = self.goal_variables(call);
        self.bindings_at(&variables, result, width)
    }

    /// Some variables of the frame of a node's goal, with the values that they have at `at`.
    fn values(
        &mut self,
        node: NodeId,
        at: NodeId,
        variables: Vec<(String, Term)>,
        width: usize,
    ) -> Vec<(String, Shown)> {
        let goal = self.tree.node(node).next;
        self.named(at, at, |machine, namer| {
            let reader = GoalReader::new(machine, node, goal, at);
            let show = |var| {
                namer.show(machine, reader, reader.slot(machine, var), (width, VALUE_PRIORITY))
            };
            variables.into_iter().map(|(name, var)| (name, show(var))).collect::<Vec<_>>()
        })
    }

    /// The query's variables that are bound at a node.
    pub fn query_shown(&mut self, node: NodeId, width: usize) -> Vec<(String, Shown)> {
        without_unbound(self.values(node, node, self.query.variables.clone(), width))
    }

    /// The variables of the clause that the selected goal of `inner` is written in, with the values
    /// that they have at `at`.
    pub fn frame_variables(
        &mut self,
        inner: NodeId,
        at: NodeId,
        width: usize,
    ) -> Vec<(String, Shown)> {
        let (node, variables) = self.frame_slots(inner);
        self.values(node, at, variables, width)
    }

    /// The same variables as terms, after the node whose selected goal is in that clause.
    pub fn frame_slots(&self, inner: NodeId) -> (NodeId, Vec<(String, Term)>) {
        let (calls, program) = (self.calls(), &self.machine.program);
        let users = |node| {
            let clause = program.goal(calls.goal_at(node).pc).clause?;
            let space = program.predicate(program.clause(clause).pred).space;
            (space == Space::User).then_some((node, clause))
        };
        let callers = calls.stack(inner).take(MAX_CALLERS).map(|call| call.0);
        let Some((node, clause)) = users(inner).or_else(|| callers.filter_map(users).next()) else {
            return (inner, self.query.variables.clone());
        };
        let slots = self.machine.variables_at(calls.goal_at(node));
        (node, named_variables(program, clause, slots))
    }

    /// The goals that are left at a node, in about `width` characters. If some are left out, the
    /// last is an ellipsis. A step that ends its branch leaves none.
    pub fn goals_shown(&mut self, id: NodeId, width: usize) -> Vec<Shown> {
        self.goals_by(id, width, |machine, namer, at, width| {
            let reader = GoalReader::new(machine, id, at, id);
            let mut goal = reader.goal(machine);
            goal.term = as_written(machine, goal.term);
            namer.show(machine, reader, goal, (width, GOAL_PRIORITY))
        })
    }
}

fn without_unbound(mut variables: Vec<(String, Shown)>) -> Vec<(String, Shown)> {
    variables.retain(|(name, value)| *name != value.text);
    variables
}

/// Rewrites an internal goal of `forall/2`, of a constraint or of functional notation in the form
/// that a user would write.
pub(super) fn as_written(machine: &mut Machine, goal: Term) -> Term {
    if let Some([dict, function, result]) = machine.heap.unpack(goal, atoms::DOT) {
        let origin = machine.heap.deref(goal).origin();
        let call = machine.heap.compound(atoms::DOT, &[dict, function]).at(origin);
        return machine.heap.compound(atoms::EQUALS, &[result, call]).at(origin);
    }
    match machine.heap.unpack(goal, atoms::COUNTEREXAMPLE) {
        Some([action]) => machine.heap.compound(atoms::NOT, &[action]),
        None => clpfd::shown_goal(&mut machine.heap, goal),
    }
}
