//! One step. It holds no goals and no substitution: those are read off the heap at the node.

use crate::engine::{By, Resolvent, Step};
use crate::program::ClauseId;
use crate::term::Addr;
use crate::unify::Outcome;

/// How a derivation ends.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Leaf {
    Success,
    False,
    Wrong,
    /// An exception other than a type error, `halt`, or something unsupported.
    Error,
}

/// 24 bytes, beside the 28 that petgraph needs for a node and the edge to it.
#[derive(Copy, Clone, Debug)]
pub struct Node {
    /// The goals that are left.
    pub next: Resolvent,
    /// Where its changes end in the log, and where its cells end on the heap.
    pub(super) log_end: u32,
    pub(super) heap_top: Addr,
    /// The clause, with the outcome and the kind of step above it.
    by: u32,
    /// The depth, with the flags above it.
    depth: u32,
}

const CLAUSE_BITS: u32 = 26;
const NO_CLAUSE: u32 = (1 << CLAUSE_BITS) - 1;
const DEPTH_BITS: u32 = 27;

/// Flags, in `Node::depth`.
pub(super) const SPECULATED: u32 = 1 << DEPTH_BITS;
pub(super) const DOOMED: u32 = 2 << DEPTH_BITS;
pub(super) const INNER: u32 = 4 << DEPTH_BITS;
pub(super) const INTERNAL: u32 = 8 << DEPTH_BITS;
pub(super) const ENDS: u32 = 16 << DEPTH_BITS;

/// The kinds of step that name no clause.
const PLAIN: [By; 12] = [
    By::NoClauses,
    By::Builtin,
    By::FirstArm,
    By::SecondArm,
    By::Cut,
    By::Call,
    By::Inner,
    By::Recovery,
    By::Raise,
    By::Postponed,
    By::Passed,
    By::Table,
];

impl Node {
    #[inline]
    pub(super) fn new(step: Step, depth: u32, flags: u32, log_end: u32, heap_top: Addr) -> Node {
        let (kind, clause) = match step.by {
            By::Clause(clause) => (0, clause.0),
            By::Run(clause) => (1, clause.0),
            By::Pruned(clause) => (2, clause.map_or(NO_CLAUSE, |clause| clause.0)),
            by => (3, PLAIN.iter().position(|&plain| plain == by).unwrap_or_default() as u32),
        };
        let by = (kind << 2 | step.outcome as u32) << CLAUSE_BITS | clause;
        let depth = depth.min(SPECULATED - 1) | flags;
        Node { next: step.next, log_end, heap_top, by, depth }
    }

    #[inline]
    pub fn by(&self) -> By {
        let clause = self.by & NO_CLAUSE;
        match self.by >> CLAUSE_BITS >> 2 {
            0 => By::Clause(ClauseId(clause)),
            1 => By::Run(ClauseId(clause)),
            2 => By::Pruned((clause != NO_CLAUSE).then_some(ClauseId(clause))),
            _ => PLAIN[clause as usize],
        }
    }

    /// The input clause; for a run of clauses, the first of them.
    #[inline]
    pub fn clause(&self) -> Option<ClauseId> {
        match self.by() {
            By::Clause(clause) | By::Run(clause) => Some(clause),
            _ => None,
        }
    }

    #[inline]
    pub fn outcome(&self) -> Outcome {
        [Outcome::True, Outcome::False, Outcome::Wrong, Outcome::Wrong]
            [(self.by >> CLAUSE_BITS & 3) as usize]
    }

    /// The number of steps from the root.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.depth & (SPECULATED - 1)
    }

    /// It is a step of the live search, rather than a mark of a cut or a speculated step.
    #[inline]
    pub fn is_live(&self) -> bool {
        self.depth & SPECULATED == 0 && !self.is_pruned()
    }

    #[inline]
    pub fn is_pruned(&self) -> bool {
        matches!(self.by(), By::Pruned(_))
    }

    /// It is a step that Prolog never takes.
    #[inline]
    pub fn is_speculated(&self) -> bool {
        self.depth & SPECULATED != 0
    }

    /// It is a false step, or comes after one.
    #[inline]
    pub fn is_doomed(&self) -> bool {
        self.depth & DOOMED != 0
    }

    /// It belongs to the inner search of `\+`, `findall/3` or their kin.
    #[inline]
    pub fn is_inner(&self) -> bool {
        self.depth & INNER != 0
    }

    /// It is a step of the library's that does not lead back to a goal of the user's.
    #[inline]
    pub fn is_internal(&self) -> bool {
        self.depth & INTERNAL != 0
    }

    /// How the derivation ends, if it ends here.
    #[inline]
    pub fn leaf(&self) -> Option<Leaf> {
        Some(match self.outcome() {
            _ if self.depth & ENDS == 0 => return None,
            Outcome::Wrong => Leaf::Wrong,
            _ if self.by() == By::Raise => Leaf::Error,
            _ if self.is_doomed() => Leaf::False,
            _ => Leaf::Success,
        })
    }
}
