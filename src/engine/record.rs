//! The interface through which the engine reports each step to a recorder.

use super::{Exception, Machine, Resolvent, Resolvents};
use crate::program::{Candidates, ClauseId, Space};
use crate::term::{Addr, Heap, Mark};
use crate::unify::Outcome;

/// A recorded step, numbered in the order of recording. The root is 0.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Default)]
pub struct NodeId(pub u32);

/// How a step was taken from the selected goal.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum By {
    Clause(ClauseId),
    /// Consecutive clauses that an index shows cannot match, from this one up to the next
    /// sibling's. The step is false if any of them is false, and otherwise wrong.
    Run(ClauseId),
    /// The predicate is dynamic and has no clauses.
    NoClauses,
    /// A built-in, or one solution of it. For `\+` and `findall/3`, the result of their inner
    /// search.
    Builtin,
    /// The left arm of `;`, or the condition and the then arm of `->`.
    FirstArm,
    /// The right arm of `;`, or the else arm.
    SecondArm,
    Cut,
    /// `call/N`, `catch/3` or `Module:Goal` calls its goal.
    Call,
    /// The root of an inner search, such as that of `\+` or `findall/3`.
    Inner,
    /// A tabled call takes an answer from its table. It is false if there is none, or none yet.
    Table,
    /// `catch/3` caught a ball, and runs its recovery.
    Recovery,
    /// The goal raised an exception, halted, or is unsupported. The outcome is wrong for a type
    /// error. No goals follow, whatever the outcome.
    Raise,
    /// In speculation: a built-in that cannot run. Its signature still constrains its variables.
    Postponed,
    /// In speculation: a goal that is assumed to succeed, and binds nothing.
    Passed,
    /// Not a step: a cut removed the parent's other alternatives, starting at this clause if they
    /// are clauses.
    Pruned(Option<ClauseId>),
}

#[derive(Copy, Clone, Debug)]
pub struct Step {
    pub by: By,
    pub outcome: Outcome,
    /// The goals that are left. After a false step, those that follow the dropped goal.
    pub next: Resolvent,
}

/// Consecutive steps from one goal with clauses whose heads do not match. They change nothing.
#[derive(Copy, Clone)]
pub struct Misses<'a> {
    pub clauses: &'a [ClauseId],
    /// A bit for each of them that is wrong rather than false.
    pub wrong: Candidates,
    /// The goals that follow the dropped one.
    pub next: Resolvent,
    /// The cells from this address up do not belong to the record.
    pub heap_top: Addr,
}

/// Receives the steps of the live search.
pub trait Recorder {
    /// If true, the engine takes every step and frees nothing, and the recorder undoes steps on
    /// backtracking.
    const RECORDS: bool;

    /// The node whose selected goal is being worked on.
    fn position(&self) -> NodeId;

    /// Puts the heap back as it was at a node, and makes that the position.
    fn rewind(&mut self, heap: &mut Heap, node: NodeId);

    /// Adds a child to the current node, and moves to it if the step is true. The recorder takes
    /// over the trail. The cells from `start` up were created by the step.
    fn step(&mut self, machine: &mut Machine, start: Mark, step: Step);

    /// Like `step`, for a step that changes only the heap. The caller then empties the trail.
    /// `space` is that of the step's clause, if it has one.
    fn pure_step(&mut self, resolvents: Resolvents, start: Mark, step: Step, space: Space);

    /// Adds failed steps as children of the current node.
    fn misses(&mut self, resolvents: Resolvents, misses: Misses, space: Space);

    /// The step just added raised this.
    fn raised(&mut self, exception: &Exception);

    /// A cut removed the alternatives left to a node.
    fn pruned(&mut self, resolvents: Resolvents, node: NodeId, from: Option<ClauseId>);

    /// The memory that the record takes.
    fn bytes(&self) -> usize;
}

/// Records nothing, which lets the engine skip the steps that cannot change an answer.
pub struct Unrecorded;

impl Recorder for Unrecorded {
    const RECORDS: bool = false;

    fn position(&self) -> NodeId {
        NodeId(0)
    }

    fn rewind(&mut self, _: &mut Heap, _: NodeId) {}

    fn step(&mut self, _: &mut Machine, _: Mark, _: Step) {}

    fn pure_step(&mut self, _: Resolvents, _: Mark, _: Step, _: Space) {}

    fn misses(&mut self, _: Resolvents, _: Misses, _: Space) {}

    fn raised(&mut self, _: &Exception) {}

    fn pruned(&mut self, _: Resolvents, _: NodeId, _: Option<ClauseId>) {}

    fn bytes(&self) -> usize {
        0
    }
}
