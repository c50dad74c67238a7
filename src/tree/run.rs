//! A query with its tree: running it forward, opening doomed branches, and looking at any node.

use super::names::Names;
use super::shown::GOAL_PRIORITY;
use super::{Calls, Node, NodeId, Tree};
use crate::engine::{Alternative, By, Machine, Query, Recorder, Settings, Stop, World};
use crate::program::ClauseId;
use crate::term::Term;

/// Writes a term as `writeq/1` does, in about so many characters, with the run's variable names.
pub type WriteTerm<'a> = &'a dyn Fn(&Machine, Term, usize) -> String;

pub struct Run {
    /// Its heap may be at any node. Use `inspect` to see it at a given one.
    pub machine: Machine,
    pub query: Query,
    pub(super) tree: Tree,
    pub(super) names: Names,
    /// The node at which the live search will resume.
    tip: NodeId,
    answers: Vec<NodeId>,
    end: Option<Stop>,
    /// `Open` for a tree that shows what `check` found. It has no live search.
    world: World,
}

/// The alternatives of a node that the live search had not come to.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Untried {
    /// This clause of the goal's predicate, and those after it.
    Clauses(ClauseId),
    SecondArm,
    /// Further solutions of a built-in, or what an inner search leads to.
    More,
}

impl Run {
    /// A run that has taken no step yet.
    pub fn new(mut machine: Machine, query: Query) -> Run {
        let root = machine.start(query.goal);
        let tree = Tree::new(&mut machine, root);
        let (names, answers) = Default::default();
        Run {
            machine,
            query,
            tree,
            names,
            tip: Tree::ROOT,
            answers,
            end: None,
            world: World::Closed,
        }
    }

    /// A tree that grows only by `expand`, with the steps that `check` takes.
    pub fn for_check(machine: Machine, query: Query) -> Run {
        Run { world: World::Open, end: Some(Stop::Exhausted), ..Run::new(machine, query) }
    }

    /// Makes terms print in machine-readable form instead of for display.
    pub fn write_as_data(&mut self) {
        self.names.as_data = true;
    }

    /// For a tree that shows every step of the library, and so needs its goals in every row.
    pub fn show_private_goals(&mut self) {
        self.names.shows_private = true;
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The tree of calls of the whole record.
    pub fn calls(&self) -> Calls<'_> {
        Calls::new(&self.machine, &self.tree).stopped(matches!(self.end, Some(Stop::Limit(_))))
    }

    pub fn world(&self) -> World {
        self.world
    }

    /// The success leaves of the query so far, in order.
    pub fn answers(&self) -> &[NodeId] {
        &self.answers
    }

    /// Why the live search is over, if it is.
    pub fn end(&self) -> Option<&Stop> {
        self.end.as_ref()
    }

    /// Takes up to `steps` live steps, stopping early at an answer, at a request for input or at
    /// the end. The result of `\+` and a recovery from an exception are taken with the step before
    /// them. If the heap is far from the search and `steps` is bounded, this may only move the heap
    /// closer.
    pub fn advance(&mut self, steps: u64) -> Stop {
        if let Some(end) = &self.end {
            return end.clone();
        }
        while !self.approach(self.tip) {
            if steps != u64::MAX {
                return Stop::Paused;
            }
        }
        let stop = self.machine.run(&mut self.tree, steps);
        self.tip = self.tree.position();
        match stop {
            Stop::Answer => {
                self.answers.push(self.tip);
                self.end = self.machine.is_exhausted().then_some(Stop::Exhausted);
            }
            Stop::Paused | Stop::NeedsInput => {}
            _ => self.end = Some(stop.clone()),
        }
        stop
    }

    /// Lets a search that stopped at a limit continue under new limits. Returns whether it can.
    pub fn raise_limits(&mut self, settings: Settings) -> bool {
        let can = matches!(self.end, Some(Stop::Limit(_))) && self.machine.can_resume();
        if can {
            let max_memory = usize::try_from(Settings::MEMORY_CEILING).unwrap_or(usize::MAX);
            self.machine.settings.max_steps = settings.max_steps;
            self.machine.settings.max_memory = settings.max_memory.min(max_memory);
            self.end = None;
        }
        can
    }

    /// The machine as the live search left it, without the record.
    pub fn into_machine(mut self) -> Machine {
        self.tree.go_to(&mut self.machine.heap, self.tip);
        self.machine.program.journal = None;
        self.machine
    }

    /// Calls `look` with the heap as it is at a node, and undoes whatever that does to it.
    pub fn inspect<T>(&mut self, node: NodeId, look: impl FnOnce(&mut Machine, &Tree) -> T) -> T {
        self.inspect_named(node, |machine, tree, _| look(machine, tree))
    }

    /// `inspect`, with a way to write terms.
    pub fn inspect_terms<T>(
        &mut self,
        node: NodeId,
        look: impl FnOnce(&mut Machine, WriteTerm) -> T,
    ) -> T {
        self.named(node, node, |machine, namer| {
            look(machine, &|machine, term, width| {
                namer.with_writer(machine, width, GOAL_PRIORITY, |it| {
                    it.for_people(false).write(term)
                })
            })
        })
    }

    pub(super) fn inspect_named<T>(
        &mut self,
        node: NodeId,
        look: impl FnOnce(&mut Machine, &Tree, &Names) -> T,
    ) -> T {
        self.tree.go_to(&mut self.machine.heap, node);
        let snapshot = self.machine.snapshot();
        let seen = look(&mut self.machine, &self.tree, &self.names);
        self.machine.rollback_to(snapshot);
        seen
    }

    /// Whether a node's children come from `expand` rather than from the live search.
    pub fn is_expandable(&self, id: NodeId) -> bool {
        let node = self.tree.node(id);
        let speculative = node.is_doomed() || !node.is_live() || self.world == World::Open;
        speculative && node.leaf().is_none() && !node.is_pruned()
    }

    /// Adds a node's missing children by speculation, without side effects. The node must be
    /// expandable, unless the live search has been abandoned.
    pub fn expand(&mut self, id: NodeId) {
        let Node { next, .. } = *self.tree.node(id);
        if self.tree.node(id).leaf().is_some() || self.tree.node(id).is_pruned() {
            return;
        }
        let mut alternatives = self.machine.alternatives(next, self.world);
        if let Some(last) = self.tree.children_reversed(id).next() {
            let tried = match self.tree.node(last).by() {
                By::Clause(clause) => Alternative::Clause(clause),
                By::FirstArm => Alternative::First,
                _ => return,
            };
            let at = alternatives.iter().position(|&alternative| alternative == tried);
            alternatives.drain(..at.map_or(alternatives.len(), |at| at + 1));
        }
        for alternative in alternatives {
            self.add_child(id, alternative);
        }
    }

    /// Adds one child to a node by speculation, without side effects.
    pub fn add_child(&mut self, id: NodeId, alternative: Alternative) -> NodeId {
        self.tree.go_to(&mut self.machine.heap, id);
        let start = self.machine.heap.mark();
        let step = self.machine.speculate(self.tree.node(id).next, alternative);
        self.tree.add_step(&mut self.machine, start, step, true)
    }

    /// The alternatives that a step's parent had left after it.
    pub fn untried_after(&self, step: NodeId) -> Option<Untried> {
        let id = self.tree.parent(step).filter(|&parent| !self.is_expandable(parent))?;
        let by = match self.tree.next_sibling(step) {
            Some(later) => self.tree.node(later).by(),
            None => self.machine.next_alternative(id)?,
        };
        self.calls().untried(id, by)
    }
}
