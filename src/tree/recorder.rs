//! Adding each step that the engine takes to the record.

use super::index::NODES_PER_FRAME_MARK;
use super::node::{DOOMED, ENDS, INNER, INTERNAL, Node, SPECULATED};
use super::record::{DEPTH_PER_SHORTCUT, NODES_PER_TALLY, Tally, Tree, vertex};
use crate::engine::{
    By, Exception, Machine, Misses, NodeId, Recorder, Resolvent, Resolvents, Step,
};
use crate::program::{ClauseId, Goal, Op, Pc, Program, Space};
use crate::term::{Addr, Heap, Mark};
use crate::types::Mode;
use crate::unify::Outcome;

/// Whether a step's clause is the user's or the library's. A step without a clause counts as the
/// user's.
#[inline]
fn space_of(program: &Program, clause: Option<ClauseId>) -> Space {
    clause.map_or(Space::User, |clause| program.predicate(program.clause(clause).pred).space)
}

/// Whether a goal is neither a control construct nor what `forall/2` wraps its action in.
#[inline(always)]
fn makes_call(resolvents: Resolvents, at: Resolvent, goal: &Goal) -> bool {
    !matches!(goal.op, Op::Or { .. } | Op::If { .. } | Op::Cut { .. })
        && !resolvents.is_wrapper(at, goal)
}

impl Tree {
    pub(super) fn new(machine: &mut Machine, query: Resolvent) -> Tree {
        machine.heap.forget_trail();
        machine.program.journal = Some(Vec::new());
        let mut tree = Tree { tallies: vec![Tally::default()], ..Tree::default() };
        let (resolvents, step) =
            (machine.resolvents(), Step { by: By::Call, outcome: Outcome::True, next: query });
        let (at, goal) = resolvents.settled(query);
        let in_library = resolvents.in_library(at, goal);
        let root = Node::new(step, 0, 0, 0)
            .selecting(!in_library && makes_call(resolvents, at, goal), in_library);
        tree.graph.add_node(root);
        tree.heap_tops.push(machine.heap.top());
        tree.index_true_step(resolvents, &root, at, goal);
        tree.index.count(Tree::ROOT, &root);
        tree
    }

    /// Adds a child to the node that the heap was at, and leaves the heap at the child if it is true.
    pub(super) fn add_step(
        &mut self,
        machine: &mut Machine,
        start: Mark,
        step: Step,
        speculated: bool,
    ) -> NodeId {
        let space = match step.by {
            By::Clause(clause) | By::Run(clause) => space_of(&machine.program, Some(clause)),
            _ => Space::User,
        };
        let id = self.add_pure_step(machine.resolvents(), start, (step, space), speculated);
        machine.heap.forget_trail();
        self.note_database(&mut machine.program);
        if machine.io.clock() != self.clocks.last().map_or(0, |last| last.1) {
            self.clocks.push((id, machine.io.clock()));
        }
        id
    }

    #[inline(always)]
    fn add_pure_step(
        &mut self,
        resolvents: Resolvents,
        start: Mark,
        (step, space): (Step, Space),
        speculated: bool,
    ) -> NodeId {
        for &change in resolvents.heap.changes_since(Mark::default()) {
            if change.addr < start.cells {
                self.log.push(change);
            }
        }
        let (parent, (rest, goal)) = (*self.node(self.here), resolvents.settled(step.next));
        let of_library = parent.selects_library() || space == Space::Library;
        let node = self.child(resolvents, step, (rest, goal), speculated, of_library);
        let id = self.add(self.here, node, resolvents.heap.top());
        if !speculated {
            self.total.count(&node, step.outcome);
            if step.outcome == Outcome::True {
                self.index_true_step(resolvents, &node, rest, goal);
            }
        }
        self.index.count(id, &node);
        if !node.is_internal() && (of_library || parent.is_internal()) {
            self.add_exit(id);
        }
        if node.is_internal() && !node.ends() && node.depth().is_multiple_of(DEPTH_PER_SHORTCUT) {
            self.add_shortcut(id);
        }
        if step.outcome == Outcome::True {
            self.here = id;
        }
        id
    }

    /// Builds the node for a step from the current node. `of_library` says that its goal or its
    /// clause is the library's.
    #[inline(always)]
    fn child(
        &self,
        resolvents: Resolvents,
        step: Step,
        (rest, goal): (Resolvent, &Goal),
        speculated: bool,
        of_library: bool,
    ) -> Node {
        let (parent, raised) = (self.node(self.here), matches!(step.by, By::Raise));
        let (holds, fails) = (step.outcome == Outcome::True, step.outcome == Outcome::False);
        let goes_on = holds || fails && !raised && resolvents.mode != Mode::Off;
        let ends = !goes_on || matches!(rest.pc, Pc::ANSWER | Pc::INNER_EXIT);
        let in_library = resolvents.in_library(rest, goal);
        let flags = u32::from(speculated) * SPECULATED
            + u32::from(parent.is_doomed() || fails && !raised) * DOOMED
            + u32::from(parent.is_inner() || matches!(step.by, By::Inner)) * INNER
            + u32::from(of_library && !raised && (!holds || in_library)) * INTERNAL
            + u32::from(ends) * ENDS;
        let calls =
            holds && !ends && !speculated && !in_library && makes_call(resolvents, rest, goal);
        Node::new(step, parent.depth() + 1, flags, self.log.len() as u32)
            .selecting(calls, in_library)
    }

    #[inline(never)]
    fn add_exit(&mut self, id: NodeId) {
        self.exits.entry(self.visible(self.here)).or_default().push(id);
        self.other_bytes += 32;
    }

    #[inline(always)]
    fn add(&mut self, parent: NodeId, node: Node, heap_top: Addr) -> NodeId {
        self.keep_tally();
        let added = self.graph.add_node(node);
        // There are fewer edges than nodes, so this cannot fail.
        _ = self.graph.try_add_edge(vertex(parent), added, ());
        self.heap_tops.push(heap_top);
        NodeId(added.index() as u32)
    }

    #[inline(always)]
    fn keep_tally(&mut self) {
        if self.graph.node_count().is_multiple_of(NODES_PER_TALLY) {
            self.tallies.push(self.total);
        }
    }

    #[inline(never)]
    fn add_shortcut(&mut self, id: NodeId) {
        self.shortcuts.push((id, self.visible(self.here)));
    }
}

impl Recorder for Tree {
    const RECORDS: bool = true;

    #[inline]
    fn position(&self) -> NodeId {
        self.here
    }

    #[inline]
    fn rewind(&mut self, heap: &mut Heap, node: NodeId) {
        self.go_to(heap, node);
        if heap.has_redo() {
            self.redo_occurs_check(heap);
        }
    }

    #[inline]
    fn step(&mut self, machine: &mut Machine, start: Mark, step: Step) {
        self.add_step(machine, start, step, false);
    }

    #[inline(always)]
    fn pure_step(&mut self, resolvents: Resolvents, start: Mark, step: Step, space: Space) {
        self.add_pure_step(resolvents, start, (step, space), false);
    }

    #[inline(always)]
    fn misses(&mut self, resolvents: Resolvents, misses: Misses, space: Space) {
        let Misses { mut clauses, mut wrong, next, heap_top } = misses;
        let of_library = self.node(self.here).selects_library() || space == Space::Library;
        let step = Step { by: By::Clause(ClauseId(0)), outcome: Outcome::False, next };
        let model = self.child(resolvents, step, resolvents.settled(next), false, of_library);
        let parent = vertex(self.here);
        // Add the nodes in batches that end where a frame mark or a tally is due.
        while !clauses.is_empty() {
            let first = self.graph.node_count();
            let run;
            (run, clauses) = clauses
                .split_at(clauses.len().min(NODES_PER_FRAME_MARK - first % NODES_PER_FRAME_MARK));
            self.keep_tally();
            for &clause in run {
                let added = self.graph.add_node(model.miss(clause, wrong & 1 == 1));
                _ = self.graph.try_add_edge(parent, added, ());
                self.total.wrong_steps += wrong as u32 & 1;
                self.total.false_steps += !wrong as u32 & 1;
                wrong >>= 1;
            }
            self.total.steps += run.len() as u32;
            self.heap_tops.push(heap_top);
            self.heap_tops.repeat(run.len() - 1);
            self.index.count(self.last(), &model);
        }
    }

    fn raised(&mut self, exception: &Exception) {
        self.other_bytes += exception.bytes();
        self.exceptions.insert(self.last(), exception.clone());
    }

    fn pruned(&mut self, resolvents: Resolvents, node: NodeId, from: Option<ClauseId>) {
        let parent = *self.node(node);
        let of_library =
            parent.selects_library() || space_of(resolvents.program, from) == Space::Library;
        let flags = u32::from(parent.is_inner()) * INNER + u32::from(of_library) * INTERNAL;
        let step = Step { by: By::Pruned(from), outcome: Outcome::True, next: parent.next };
        let mark = Node::new(step, parent.depth() + 1, flags, self.log.len() as u32);
        let id = self.add(node, mark, resolvents.heap.top());
        self.index.count(id, &mark);
    }

    fn bytes(&self) -> usize {
        let graph = size_of_val(self.graph.raw_nodes()) + size_of_val(self.graph.raw_edges());
        let sides = size_of_val(&*self.clocks)
            + size_of_val(&*self.shortcuts)
            + self.index.bytes()
            + self.heap_tops.bytes();
        graph + size_of_val(&*self.log) + sides + self.database.bytes() + self.other_bytes
    }
}
