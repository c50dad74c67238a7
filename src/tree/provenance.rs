//! Where a value came from: the step that bound, built or computed it, and where that step got it.

use super::shown::named_slots;
use super::value::{GoalReader, Holder, Value};
use super::{Call, Leaf, Node, NodeId, Run, Tree};
use crate::engine::By;
use crate::program::Space;
use crate::term::{Addr, Functor, Span, Tag, Term, atoms};

/// The maximum number of steps followed that only pass a value on.
const MAX_HOPS: usize = 4096;
/// The maximum number of steps of an inner search scanned for the solution that a value was
/// collected from.
const MAX_STEPS_SEARCHED: u32 = 200_000;
/// The maximum number of subterms searched for a value: in one goal, and in each of many solutions.
const MAX_SEARCHED: usize = 50_000;
const MAX_SEARCHED_IN_EACH: usize = 256;
const MAX_OPERANDS: usize = 16;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum How {
    /// The step gave a variable this value, which it had from elsewhere.
    Bound,
    /// A clause's head put it into a term.
    Built,
    /// A call passed it on.
    Passed,
    /// A built-in or the library made it.
    Computed,
    /// It is written in the program or the query.
    Written,
    /// It is a variable, which the step made.
    Unbound,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Source {
    pub step: NodeId,
    /// The call that took the step, or whose goal has the value in its text.
    pub call: Option<Call>,
    pub how: How,
    /// A one-line description.
    pub words: String,
    pub span: Option<Span>,
    /// Where that step got the value, or what it computed it from.
    pub next: Vec<(String, Value)>,
}

/// One step backwards in the history of a value.
#[derive(Copy, Clone)]
struct Hop {
    step: NodeId,
    how: How,
    from: Option<Value>,
}

impl Tree {
    /// The last step on the branch to a node that changed a cell, or else the one that made it.
    fn binding_step(&self, addr: Addr, at: NodeId) -> NodeId {
        let maker = self.maker(addr).unwrap_or(at).min(at);
        let start = self.log_range(maker).end;
        let changes = self.log[start..self.log_range(at).end].iter().enumerate();
        let nodes = self.graph.raw_nodes();
        let step_of = |(offset, _)| {
            let before = |node: &Node| node.log_end as usize <= start + offset;
            NodeId(nodes.partition_point(|node| before(&node.weight)) as u32)
        };
        let mut steps = changes.rev().filter(|(_, change)| change.addr == addr).map(step_of);
        steps.find(|&step| self.is_under(at, step)).unwrap_or(maker)
    }
}

impl Run {
    pub fn source(&mut self, value: Value, width: usize) -> Source {
        let mut hop = self.hop_past_calls(value);
        let mut call = self.calls().of_step(hop.step);
        if let Some(Value { holder: Holder::Goal(node), .. }) = hop.from
            && hop.how == How::Written
        {
            call = self.calls().at(node).or_else(|| self.calls().stack(node).next());
        } else if let Some(call) = call.filter(|_| self.is_of_library(hop.step)) {
            hop = self.through_library(call, value, hop);
        }
        let is_text = matches!(hop.from, Some(Value { holder: Holder::Goal(_), .. }));
        let inputs = match (hop.how, call) {
            (How::Computed, Some(call)) => self.inputs(call),
            _ => hop.from.filter(|_| !is_text).into_iter().collect(),
        };
        let next = inputs.into_iter().map(|input| (self.label(input, width), input)).collect();
        let (words, span) = self.words(value, hop, call, width);
        Source { step: hop.step, call, how: hop.how, words, span, next }
    }

    /// The first hop that does more than pass the value on.
    fn hop_past_calls(&mut self, value: Value) -> Hop {
        let mut hop = self.hop(value);
        for _ in 0..MAX_HOPS {
            match hop {
                Hop { how: How::Passed, from: Some(from), .. } => hop = self.hop(from),
                _ => break,
            }
        }
        hop
    }

    fn hop(&mut self, value: Value) -> Hop {
        let Value { at, term, holder } = value;
        let maker = |addr| self.tree.maker(addr).unwrap_or(at);
        let (step, how) = match holder {
            Holder::Goal(step) => return Hop { step, how: How::Written, from: Some(value) },
            Holder::Variable(addr) if term.tag() == Tag::Ref => {
                return Hop { step: maker(addr), how: How::Unbound, from: None };
            }
            Holder::Variable(addr) => (self.tree.binding_step(addr, at), How::Bound),
            Holder::Argument(addr) => (maker(addr), How::Built),
            Holder::Frame(frame) => (self.tree.frame_creator(frame, at), How::Passed),
        };
        let Some(parent) = self.tree.parent(step) else {
            return Hop { step, how: How::Written, from: None };
        };
        let by = self.tree.node(step).by();
        if let Some((from, is_wrapped)) = self.find(parent, term) {
            let hands_on = how == How::Built && (is_wrapped || matches!(by, By::Call | By::Inner));
            return Hop { step, how: if hands_on { How::Passed } else { how }, from: Some(from) };
        }
        match self.original(step, term) {
            Some(from) => Hop { step, how: How::Bound, from: Some(from) },
            None if matches!(by, By::Clause(_)) => Hop { step, how: How::Written, from: None },
            None => Hop { step, how: How::Computed, from: None },
        }
    }

    /// Finds `term` in the selected goal of a node; see `GoalReader::find`.
    fn find(&mut self, node: NodeId, term: Term) -> Option<(Value, bool)> {
        self.inspect(node, |machine, tree| {
            let reader = GoalReader::new(machine, node, tree.node(node).next, node);
            reader.find(machine, term, false, MAX_SEARCHED)
        })
    }

    /// The value of which `term`, in this step, is a copy.
    fn original(&mut self, step: NodeId, term: Term) -> Option<Value> {
        let goals = self.copied_goals(step)?;
        let most = (MAX_SEARCHED / goals.len().max(1)).max(MAX_SEARCHED_IN_EACH);
        goals.into_iter().find_map(|(node, at)| {
            self.inspect(at, |machine, tree| {
                let reader = GoalReader::new(machine, node, tree.node(node).next, at);
                Some(reader.find(machine, term, true, most)?.0)
            })
        })
    }

    /// The goals that a step may have copied terms from, each with the node at which it was copied.
    /// That is the goal that asserted the clause, threw the ball or filled the table, or else the
    /// step's own goal, at each solution of its inner search if it has one.
    fn copied_goals(&self, step: NodeId) -> Option<Vec<(NodeId, NodeId)>> {
        let (tree, parent) = (&self.tree, self.tree.parent(step)?);
        let erased = self.database_changes(step).first().map(|change| change.clause);
        let asserted = tree.node(step).clause().or(erased).and_then(|it| self.asserted_by(it));
        let raised = tree.previous_live(step).filter(|_| tree.node(step).by() == By::Recovery);
        if let Some(goal) = asserted.or(raised).and_then(|step| tree.parent(step)) {
            return Some(vec![(goal, goal)]);
        } else if let Some((fill, result)) = self.derivation(step) {
            return Some(vec![(fill.0, result)]);
        } else if tree.node(tree.first_child(parent)?).by() != By::Inner {
            return Some(vec![(parent, parent)]);
        }
        let inside =
            tree.nodes_from(parent).take((step.0 - parent.0).min(MAX_STEPS_SEARCHED) as usize);
        let solutions =
            inside.filter(|(_, node)| node.is_live() && node.leaf() == Some(Leaf::Success));
        Some(solutions.take(MAX_HOPS).map(|(solution, _)| (parent, solution)).collect())
    }

    fn is_of_library(&self, step: NodeId) -> bool {
        let (program, calls) = (&self.machine.program, self.calls());
        let space = |clause| program.predicate(program.clause(clause).pred).space;
        self.tree.node(step).clause().map(space) == Some(Space::Library)
            || self.tree.parent(step).is_some_and(|parent| calls.at(parent).is_none())
    }

    /// Attributes a hop inside the library to the library call as a whole.
    fn through_library(&mut self, call: Call, value: Value, first: Hop) -> Hop {
        let step = self.calls().result_above(call, value.at).unwrap_or(first.step);
        if first.how == How::Unbound {
            return Hop { step, ..first };
        }
        let mut from = self.find(call.0, value.term).map(|found| found.0);
        let mut inner = first.from.filter(|_| from.is_none());
        for _ in 0..MAX_HOPS {
            let Some(value) = inner else { break };
            let hop = self.hop(value);
            let stays =
                self.is_of_library(hop.step) && self.calls().of_step(hop.step) == Some(call);
            from = Some(value).filter(|_| !stays);
            inner = hop.from.filter(|_| stays && hop.how != How::Written);
        }
        Hop { step, how: if from.is_some() { How::Bound } else { How::Computed }, from }
    }

    /// The values passed to a call that are not written in its goal. For `is/2`, the numbers in
    /// them.
    fn inputs(&mut self, call: Call) -> Vec<Value> {
        let span = self.calls().span(call);
        let evaluates = self.calls().functor(call) == Some(Functor::new(atoms::IS, 2));
        self.inspect(call.0, |machine, tree| {
            let reader = GoalReader::new(machine, call.0, tree.node(call.0).next, call.0);
            let (mut inputs, mut todo) = (Vec::<Value>::new(), vec![reader.goal(machine)]);
            for visited in 0..MAX_HOPS {
                let Some(value) = todo.pop().filter(|_| inputs.len() < MAX_OPERANDS) else { break };
                let written = machine.program.sources.span(value.term.origin());
                let is_text = span.zip(written).is_some_and(|(goal, it)| goal.contains(it))
                    && !matches!(value.holder, Holder::Variable(_) | Holder::Frame(_));
                if value.term.tag() == Tag::Compound && (visited == 0 || is_text || evaluates) {
                    let args: Vec<_> = reader.arguments(machine, value).collect();
                    todo.extend(args.into_iter().rev());
                } else if !is_text && value.term.tag() != Tag::Ref && !inputs.contains(&value) {
                    inputs.push(value);
                }
            }
            inputs
        })
    }

    fn value_text(&mut self, value: Value, width: usize) -> String {
        let is_scratch = matches!(value.term.tag(), Tag::Compound | Tag::Boxed);
        if matches!(value.holder, Holder::Goal(_)) && is_scratch {
            let sources = &self.machine.program.sources;
            let text = sources.span(value.term.origin()).map(|span| sources.text(span));
            let fits = |text: &&str| text.len() <= width && !text.contains('\n');
            return text.filter(fits).unwrap_or("this term").into();
        }
        self.named(value.at, value.at, |machine, namer| namer.write(machine, value.term, width))
    }

    /// A value as text, preceded by the name of the clause's variable that holds it, if any.
    fn label(&mut self, value: Value, width: usize) -> String {
        let text = self.value_text(value, width);
        let (machine, at) = (&self.machine, self.calls().goal_at(value.at));
        let clause = machine.program.goal(at.pc).clause;
        let named = clause.map(|clause| named_slots(&machine.program, clause)).unwrap_or_default();
        let holds = |slot: usize| machine.heap.deref(machine.variables_at(at)[slot]) == value.term;
        match named.into_iter().find(|&(slot, _)| holds(slot)) {
            Some((_, name)) => format!("{name} = {text}"),
            None => text,
        }
    }

    fn words(
        &mut self,
        value: Value,
        hop: Hop,
        call: Option<Call>,
        width: usize,
    ) -> (String, Option<Span>) {
        let it = self.value_text(value, width / 3);
        let goal = call.map_or("the query".into(), |call| self.goal_text(call, call.0, width / 2));
        let (program, calls) = (&self.machine.program, self.calls());
        let is_own = call.is_some_and(|call| calls.is_own(call));
        let is_text = hop.how == How::Written && hop.from.is_some();
        let clause = self.tree.node(hop.step).clause().filter(|_| is_own && !is_text);
        let clause = clause.map(|clause| program.clause(clause));
        let by = match clause.map(|clause| clause.number) {
            _ if hop.step == Tree::ROOT && !is_text => "the query".into(),
            Some(Some(number)) => format!("clause {number}, for {goal}"),
            Some(None) => format!("an asserted clause, for {goal}"),
            None => goal,
        };
        let words = match hop.how {
            How::Bound => format!("{it} was bound by {by}"),
            How::Built => format!("{it} was put into a term by {by}"),
            How::Passed => format!("{it} was passed to {by}"),
            How::Computed => format!("{it} was computed by {by}"),
            How::Written => format!("{it} is written in {by}"),
            How::Unbound => format!("{it} has no value yet; it comes from {by}"),
        };
        let origin = match hop.how {
            How::Written | How::Unbound => Some(value.term.origin()),
            _ => clause.map(|clause| clause.head.origin()),
        };
        let span = origin.and_then(|origin| program.sources.span(origin));
        (words, span.or_else(|| calls.span(call?)))
    }
}
