//! What the engine tells of each step, to whoever records it.

use super::{Exception, Machine, Resolvent, Resolvents};
use crate::program::{Candidates, ClauseId, Space};
use crate::term::{Addr, Heap, Mark};
use crate::unify::Outcome;

/// A recorded step, numbered in the order of recording. The root is 0.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Default)]
pub struct NodeId(pub u32);

/// What took a step from the selected goal.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum By {
    Clause(ClauseId),
    /// A run of clauses, from this one up to the next sibling's, that an index shows cannot match.
    /// It is false if any of them is, and else wrong.
    Run(ClauseId),
    /// The predicate is dynamic and has no clauses.
    NoClauses,
    /// A built-in, or one solution of it. For `\+` and `findall/3`, what their inner search led to.
    Builtin,
    /// The left arm of `;`, or the condition and the then arm of `->`.
    FirstArm,
    /// The right arm of `;`, or the else arm.
    SecondArm,
    Cut,
    /// `call/N`, `catch/3` or `Module:Goal` hands over to its goal.
    Call,
    /// The root of the inner search of `\+`, `findall/3` or their kin.
    Inner,
    /// A tabled call takes an answer from its table. It is false if there is none, or none yet.
    Table,
    /// `catch/3` caught a ball, and runs its recovery.
    Recovery,
    /// The goal raised an exception, halted, or is unsupported. The outcome is wrong for a type
    /// error, and nothing follows whatever it is.
    Raise,
    /// Outside the live search: a built-in that cannot run. Its signature goes on constraining.
    Postponed,
    /// Outside the live search: a goal that counts as passed, and binds nothing.
    Passed,
    /// No step: a cut removed the parent's other alternatives, from this clause on if it has any.
    Pruned(Option<ClauseId>),
}

#[derive(Copy, Clone, Debug)]
pub struct Step {
    pub by: By,
    pub outcome: Outcome,
    /// The goals that are left. After a false step, those that follow the dropped goal.
    pub next: Resolvent,
}

/// Steps in a row from one goal, with clauses whose heads do not match it. They change nothing.
#[derive(Copy, Clone)]
pub struct Misses<'a> {
    pub clauses: &'a [ClauseId],
    /// A bit for each of them that is wrong rather than false.
    pub wrong: Candidates,
    /// The goals that follow the dropped one.
    pub next: Resolvent,
    /// The cells from here up are not the record's.
    pub heap_top: Addr,
}

/// Where the live search reports to.
pub trait Recorder {
    /// If so, the engine takes every step and frees nothing, and the recorder does the undoing.
    const RECORDS: bool;

    /// The node whose selected goal is being worked on.
    fn position(&self) -> NodeId;

    /// Puts the heap back as it was at a node, and makes that the position.
    fn rewind(&mut self, heap: &mut Heap, node: NodeId);

    /// Adds a child to the position, and moves there if it is true. It takes over the trail.
    /// The cells from `start` up are the step's own.
    fn step(&mut self, machine: &mut Machine, start: Mark, step: Step);

    /// `step`, for one that has no effect but on the heap. The caller then empties the trail.
    /// The space is its clause's, if it has one.
    fn pure_step(&mut self, resolvents: Resolvents, start: Mark, step: Step, space: Space);

    /// Adds children to the position.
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
