//! What a frame holds, as lists of named values that unfold.

use std::ops::Range;

use super::{Debugger, Frame, ROW_WIDTH, WHOLE_WIDTH};
use crate::engine::Machine;
use crate::program::PredId;
use crate::report::counted;
use crate::term::{Term, atoms};
use crate::tree::{NodeId, WriteTerm, named_variables};
use crate::types::Typing;
use crate::unify::unify;

/// Each choice point takes a move of the heap to write.
const MAX_CHOICE_POINTS: usize = 100;

/// A list of items. It names them by position, so it stays valid while the heap moves.
#[derive(Clone, Debug)]
pub enum Group {
    Variables(Frame),
    Goal(Frame),
    Constraints(Frame),
    ChoicePoints(NodeId),
    Database(NodeId),
    Clauses(NodeId, PredId),
    /// The parts of a term. The path starts with the index of a variable, or their count for the goal.
    Parts(Frame, Vec<usize>),
}

pub struct Item {
    pub name: String,
    pub value: String,
    pub type_name: Option<String>,
    /// What it unfolds to, and how many items that has.
    pub parts: Option<(Group, usize)>,
}

/// The terms of a frame. They are valid only inside `Debugger::inspect_frame`.
pub(super) struct FrameTerms {
    pub variables: Vec<(String, Term)>,
    pub goal: Term,
}

impl FrameTerms {
    fn roots(&self) -> Vec<Term> {
        self.variables.iter().map(|(_, term)| *term).chain([self.goal]).collect()
    }
}

fn leaf(name: String, value: String) -> Item {
    Item { name, value, type_name: None, parts: None }
}

/// The elements of a list and any tail but `[]`, the values of a dict, or a compound's arguments.
fn parts(machine: &Machine, term: Term) -> Vec<Term> {
    let heap = &machine.heap;
    if let Some(dict) = heap.as_dict(term) {
        return dict.entries().map(|(_, value)| value).collect();
    } else if heap.unpack::<2>(term, atoms::CONS).is_none() {
        return heap.args(term).to_vec();
    }
    let (mut items, tail) = heap.list_items(term);
    items.extend((heap.deref(tail).as_atom() != Some(atoms::NIL)).then_some(tail));
    items
}

/// The items in a range of the group that a path leads to.
fn term_items(
    (machine, write): (&Machine, WriteTerm),
    (frame, terms): (Frame, &FrameTerms),
    path: &[usize],
    range: Range<usize>,
    width: usize,
) -> Vec<Item> {
    let (heap, mut whole, mut all) = (&machine.heap, None, terms.roots());
    for &index in path {
        whole = all.get(index).copied();
        all = whole.map(|term| parts(machine, term)).unwrap_or_default();
    }
    let list = whole.filter(|&term| heap.unpack::<2>(term, atoms::CONS).is_some());
    let length = list.map(|list| heap.list_items(list).0.len());
    let name = |index: usize| match whole.map(|term| heap.as_dict(term)) {
        None => terms.variables.get(index).map_or("goal".into(), |(name, _)| name.clone()),
        Some(Some(dict)) => write(machine, dict.entry(index).0, ROW_WIDTH),
        Some(None) if length == Some(index) => "tail".into(),
        Some(None) => (index + 1).to_string(),
    };
    let item = |(index, &term): (usize, &Term)| {
        let is_goal = path.is_empty() && index == terms.variables.len();
        let typing = Typing::new(heap, &machine.program.declarations);
        let count = parts(machine, term).len();
        Item {
            name: name(index),
            value: write(machine, term, width),
            type_name: (!is_goal && !heap.is_var(term)).then(|| typing.alone(term).ty.text),
            parts: (count > 0).then(|| (Group::Parts(frame, [path, &[index]].concat()), count)),
        }
    };
    all.iter().enumerate().take(range.end).skip(range.start).map(item).collect()
}

impl Debugger {
    /// Calls `look` with a frame's terms, and undoes whatever that does to the heap.
    pub(super) fn inspect_frame<T>(
        &mut self,
        frame: Frame,
        look: impl FnOnce(&mut Machine, WriteTerm, FrameTerms) -> T,
    ) -> T {
        let next = self.run.tree().node(frame.inner).next;
        let (_, mut variables) = self.run.frame_slots(frame.inner);
        self.run.inspect_terms(frame.at, |machine, write| {
            let goal = machine.selected(next);
            // A fact has no frame, so its variables are found by matching its head again.
            if let Some(id) = frame.matched {
                let (program, clause) = (&machine.program, machine.program.clause(id));
                let mut slots = vec![Term::UNSET; clause.slots.max(clause.vars) as usize];
                let [head, _] = [clause.head, clause.body]
                    .map(|part| program.templates.build(&mut machine.heap, part, &mut slots));
                unify(&mut machine.heap, head, goal);
                variables = named_variables(program, id, &slots);
            }
            look(machine, write, FrameTerms { variables, goal })
        })
    }

    /// A variable of a frame, written at length.
    pub fn variable(&mut self, frame: Frame, name: &str) -> Option<Item> {
        self.inspect_frame(frame, |machine, write, terms| {
            let at = terms.variables.iter().position(|(known, _)| known == name)?;
            term_items((machine, write), (frame, &terms), &[], at..at + 1, WHOLE_WIDTH).pop()
        })
    }

    /// The items of a group that are in a range.
    pub fn items(&mut self, group: &Group, range: Range<usize>) -> Vec<Item> {
        let all = match *group {
            Group::Variables(frame) | Group::Goal(frame) | Group::Parts(frame, _) => {
                return self.inspect_frame(frame, |machine, write, terms| {
                    let count = terms.variables.len();
                    let (path, range) = match group {
                        Group::Parts(_, path) => (&path[..], range),
                        Group::Goal(_) => (&[][..], count..count + 1),
                        _ => (&[][..], range.start..range.end.min(count)),
                    };
                    term_items((machine, write), (frame, &terms), path, range, ROW_WIDTH)
                });
            }
            Group::Constraints(frame) => self.inspect_frame(frame, |machine, write, terms| {
                let roots = machine.heap.list(&terms.roots());
                let goals = machine.residual_goals(roots).into_iter().take(range.end).zip(1..);
                let item = |(goal, nth): (Term, usize)| {
                    leaf(nth.to_string(), write(machine, goal, ROW_WIDTH))
                };
                goals.map(item).collect()
            }),
            Group::ChoicePoints(step) => self.choice_points(step),
            Group::Database(step) => {
                let item = |(pred, count)| Item {
                    parts: (count > 0).then_some((Group::Clauses(step, pred), count)),
                    ..leaf(self.run.machine.program.indicator(pred), counted(count, "clause"))
                };
                self.run.database(step).into_iter().map(item).collect()
            }
            Group::Clauses(step, pred) => {
                let clauses = self.run.clauses_at(pred, step, range.end).into_iter().zip(1..);
                let item = |(id, nth): (_, usize)| {
                    leaf(nth.to_string(), self.run.clause_text(id, ROW_WIDTH))
                };
                return clauses.skip(range.start).map(item).collect();
            }
        };
        all.into_iter().take(range.end).skip(range.start).collect()
    }

    /// Each open choice point as the goal that was called, with what it has left to try.
    fn choice_points(&mut self, step: NodeId) -> Vec<Item> {
        let calls = self.run.calls().until(step);
        let points: Vec<_> = calls.choice_points(step).take(MAX_CHOICE_POINTS).collect();
        let mut items = Vec::new();
        for point in points {
            let goal = match point.call {
                Some(call) => self.run.goal_text(call, call.0, ROW_WIDTH),
                None => self.query_line(),
            };
            items.push(leaf(goal, self.alternatives_text(&point.left)));
        }
        items
    }
}
