//! Adding each step that the engine takes to the record.

use super::node::{DOOMED, ENDS, INNER, INTERNAL, Node, SPECULATED};
use super::record::{DEPTH_PER_SHORTCUT, NODES_PER_TALLY, Tally, Tree, edge_to, vertex};
use crate::engine::{By, Exception, Machine, NodeId, Recorder, Resolvent, Step};
use crate::program::{ClauseId, Pc, Space};
use crate::term::Mark;
use crate::types::Mode;
use crate::unify::Outcome;

/// Whether a step from a node has a goal or a clause of the library's.
#[inline]
fn is_of_library(machine: &Machine, parent: &Node, clause: Option<ClauseId>) -> bool {
    let program = &machine.program;
    let space = clause.map(|clause| program.predicate(program.clause(clause).pred).space);
    space == Some(Space::Library) || machine.in_library(parent.next)
}

impl Tree {
    pub(super) fn new(machine: &mut Machine, query: Resolvent) -> Tree {
        machine.heap.commit(Mark::default(), 0);
        machine.program.journal = Some(Vec::new());
        let mut tree = Tree { tallies: vec![Tally::default()], ..Tree::default() };
        let step = Step { by: By::Call, outcome: Outcome::True, next: query };
        tree.graph.add_node(Node::new(step, 0, 0, 0, machine.heap.top()));
        tree.index_last(machine, machine.settled(query));
        tree
    }

    /// Adds a child to the node that the heap was at, and leaves the heap at the child if it is true.
    #[inline]
    pub(super) fn add_step(
        &mut self,
        machine: &mut Machine,
        start: Mark,
        step: Step,
        speculated: bool,
    ) -> NodeId {
        let changes = machine.heap.changes_since(Mark::default());
        self.log.extend(changes.iter().filter(|change| change.addr < start.cells));
        machine.heap.commit(Mark::default(), 0);

        let parent = *self.node(self.here);
        let rest = machine.settled(step.next);
        let goes_on = match step.outcome {
            Outcome::True => true,
            Outcome::False => step.by != By::Raise && machine.settings.mode != Mode::Off,
            Outcome::Wrong => false,
        };
        let ends = !goes_on || matches!(rest.pc, Pc::ANSWER | Pc::INNER_EXIT);
        let inner = parent.is_inner() || step.by == By::Inner;
        let doomed = parent.is_doomed() || step.outcome == Outcome::False && step.by != By::Raise;
        let clause = match step.by {
            By::Clause(clause) | By::Run(clause) => Some(clause),
            _ => None,
        };
        let of_library = is_of_library(machine, &parent, clause);
        let internal = of_library
            && step.by != By::Raise
            && (step.outcome != Outcome::True || machine.in_library(rest));
        let flags = [
            (speculated, SPECULATED),
            (doomed, DOOMED),
            (inner, INNER),
            (internal, INTERNAL),
            (ends, ENDS),
        ];
        let flags = flags.iter().map(|&(set, flag)| u32::from(set) * flag).sum();

        let id = self.add(machine, self.here, step, rest, flags);
        if !internal && (of_library || parent.is_internal()) {
            self.exits.entry(self.visible(self.here)).or_default().push(id);
            self.other_bytes += 32;
        }
        if step.outcome == Outcome::True {
            self.here = id;
        }
        self.note_database(&mut machine.program);
        if machine.io.clock() != self.clocks.last().map_or(0, |last| last.1) {
            self.clocks.push((id, machine.io.clock()));
        }
        id
    }

    #[inline]
    fn add(
        &mut self,
        machine: &Machine,
        parent: NodeId,
        step: Step,
        rest: Resolvent,
        flags: u32,
    ) -> NodeId {
        let above = *self.node(parent);
        let node =
            Node::new(step, above.depth() + 1, flags, self.log.len() as u32, machine.heap.top());
        if self.graph.node_count().is_multiple_of(NODES_PER_TALLY) {
            self.tallies.push(self.total);
        }
        self.total.count(&node);
        let added = self.graph.add_node(node);
        let id = NodeId(added.index() as u32);
        let first = match self.last_child(parent) {
            Some(last) => std::mem::replace(&mut self.graph[edge_to(last)], id),
            None => id,
        };
        self.graph.add_edge(vertex(parent), added, first);
        if node.is_internal() && node.depth().is_multiple_of(DEPTH_PER_SHORTCUT) {
            self.shortcuts.insert(id, self.visible(parent));
        }
        self.index_last(machine, rest);
        id
    }
}

impl Recorder for Tree {
    const RECORDS: bool = true;

    #[inline]
    fn position(&self) -> NodeId {
        self.here
    }

    #[inline]
    fn rewind(&mut self, machine: &mut Machine, node: NodeId) {
        self.go_to(&mut machine.heap, node);
    }

    #[inline]
    fn step(&mut self, machine: &mut Machine, start: Mark, step: Step) {
        self.add_step(machine, start, step, false);
    }

    fn raised(&mut self, exception: &Exception) {
        self.other_bytes += exception.bytes();
        self.exceptions.insert(self.last(), exception.clone());
    }

    fn pruned(&mut self, machine: &Machine, node: NodeId, from: Option<ClauseId>) {
        let parent = *self.node(node);
        let of_library = is_of_library(machine, &parent, from);
        let flags = u32::from(parent.is_inner()) * INNER + u32::from(of_library) * INTERNAL;
        let step = Step { by: By::Pruned(from), outcome: Outcome::True, next: parent.next };
        self.add(machine, node, step, step.next, flags);
    }

    fn bytes(&self) -> usize {
        let graph = size_of_val(self.graph.raw_nodes()) + size_of_val(self.graph.raw_edges());
        let sides = size_of_val(&*self.clocks) + self.shortcuts.len() * 16 + self.index.bytes();
        graph + size_of_val(&*self.log) + sides + self.database.bytes() + self.other_bytes
    }
}
