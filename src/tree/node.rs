//! A node of the tree, which stands for one step. Its goals and its substitution are not stored,
//! but read from the heap at the node.

use std::mem::discriminant;

use crate::engine::{By, Resolvent, Step};
use crate::program::ClauseId;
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

/// 20 bytes, beside the 24 that petgraph needs for a node and the edge to it.
#[derive(Copy, Clone, Debug)]
pub struct Node {
    /// The goals that are left.
    pub next: Resolvent,
    /// The end of its heap changes in `Tree::log`.
    pub(super) log_end: u32,
    /// The clause in the low bits; the outcome, the kind of step and two flags in the high bits.
    by: u32,
    /// The depth in the low bits, and flags in the high bits.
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

/// The parts of `Node::by`.
const OUTCOME: u32 = 3 << CLAUSE_BITS;
const KIND: u32 = 3 << (CLAUSE_BITS + 2);
const AT_CALL: u32 = 1 << (CLAUSE_BITS + 4);
const AT_LIBRARY: u32 = 2 << (CLAUSE_BITS + 4);

/// The kinds of step that name no clause.
const PLAIN: [By; 12] = [
    By::Builtin,
    By::Cut,
    By::FirstArm,
    By::SecondArm,
    By::Call,
    By::Inner,
    By::NoClauses,
    By::Recovery,
    By::Raise,
    By::Postponed,
    By::Passed,
    By::Table,
];

#[inline(always)]
fn packed(by: By) -> u32 {
    let (kind, clause) = match by {
        By::Clause(clause) => (0, clause.0),
        By::Run(clause) => (1, clause.0),
        By::Pruned(clause) => (2, clause.map_or(NO_CLAUSE, |clause| clause.0)),
        _ => {
            let is_it = |plain: &By| discriminant(plain) == discriminant(&by);
            (3, PLAIN.iter().position(is_it).unwrap_or_default() as u32)
        }
    };
    kind << KIND.trailing_zeros() | clause
}

impl Node {
    #[inline(always)]
    pub(super) fn new(step: Step, depth: u32, flags: u32, log_end: u32) -> Node {
        let by = packed(step.by) | (step.outcome as u32) << CLAUSE_BITS;
        let depth = depth.min(SPECULATED - 1) | flags;
        Node { next: step.next, log_end, by, depth }
    }

    /// Records whether the selected goal is a call, and whether it was written in the library.
    #[inline(always)]
    pub(super) fn selecting(self, call: bool, of_library: bool) -> Node {
        let flags = u32::from(call) * AT_CALL + u32::from(of_library) * AT_LIBRARY;
        Node { by: self.by | flags, ..self }
    }

    /// A copy of this live false step for another clause, turned into a wrong step if `is_wrong`.
    #[inline(always)]
    pub(super) fn miss(self, clause: ClauseId, is_wrong: bool) -> Node {
        let by = self.by & !NO_CLAUSE | clause.0;
        match is_wrong {
            true => Node { by: by ^ OUTCOME, depth: self.depth & !DOOMED | ENDS, ..self },
            false => Node { by, ..self },
        }
    }

    /// The node is live, and its selected goal is the user's and is not a control construct.
    #[inline(always)]
    pub(super) fn is_call(&self) -> bool {
        self.by & AT_CALL != 0
    }

    /// Its selected goal was written in the library.
    #[inline(always)]
    pub(super) fn selects_library(&self) -> bool {
        self.by & AT_LIBRARY != 0
    }

    #[inline(always)]
    pub(super) fn ends(&self) -> bool {
        self.depth & ENDS != 0
    }

    #[inline(always)]
    pub(super) fn raised(&self) -> bool {
        self.by & (KIND | NO_CLAUSE) == packed(By::Raise)
    }

    #[inline]
    pub fn by(&self) -> By {
        let clause = self.by & NO_CLAUSE;
        match (self.by & KIND) >> KIND.trailing_zeros() {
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
        match (self.by & OUTCOME) >> CLAUSE_BITS {
            0 => Outcome::True,
            1 => Outcome::False,
            _ => Outcome::Wrong,
        }
    }

    /// The number of steps from the root.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.depth & (SPECULATED - 1)
    }

    /// It is a step of the live search, not a pruned alternative or a speculated step.
    #[inline]
    pub fn is_live(&self) -> bool {
        self.depth & SPECULATED == 0 && !self.is_pruned()
    }

    #[inline]
    pub fn is_pruned(&self) -> bool {
        self.by & KIND == packed(By::Pruned(None)) & KIND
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

    /// It belongs to the inner search of a built-in such as `\+` or `findall/3`.
    #[inline]
    pub fn is_inner(&self) -> bool {
        self.depth & INNER != 0
    }

    /// It is a step inside the library that does not lead back to one of the user's goals.
    #[inline]
    pub fn is_internal(&self) -> bool {
        self.depth & INTERNAL != 0
    }

    /// How the derivation ends, if it ends here.
    #[inline]
    pub fn leaf(&self) -> Option<Leaf> {
        Some(match self.outcome() {
            _ if !self.ends() => return None,
            Outcome::Wrong => Leaf::Wrong,
            _ if self.raised() => Leaf::Error,
            _ if self.is_doomed() => Leaf::False,
            _ => Leaf::Success,
        })
    }
}
