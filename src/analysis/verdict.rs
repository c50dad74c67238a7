//! A query's verdict. Telling false from wrong may need its doomed branches.

use super::witness::{Found, find_witness};
use crate::engine::{By, Stop, World};
use crate::tree::{Leaf, NodeId, Run, Tree};
use crate::types::Mode;
use crate::unify::Outcome;

/// The overall result of a query.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// There is an answer.
    True,
    /// No answer, and some derivation is not wrong.
    False,
    /// No answer, and every branch is wrong or a built-in's type error stopped the run.
    Wrong,
    /// No answer, and another exception was not caught.
    Error,
    /// No answer within the limits.
    Unknown,
}

impl Verdict {
    /// The word that the commands print.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::True => "true",
            Verdict::False => "false",
            Verdict::Wrong => "wrong",
            Verdict::Error => "error",
            Verdict::Unknown => "unknown",
        }
    }

    /// The verdict of a run with no answer, from how it ended alone. `False` may still turn out to
    /// be `Wrong`.
    pub(super) fn of_end(end: &Stop) -> Verdict {
        match end {
            Stop::Uncaught(exception) if exception.wrong => Verdict::Wrong,
            Stop::Uncaught(_) | Stop::Unsupported { .. } => Verdict::Error,
            Stop::Exhausted | Stop::Halted(_) => Verdict::False,
            _ => Verdict::Unknown,
        }
    }
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Judgement {
    pub verdict: Verdict,
    /// The verdict is false only because its doomed branches could not be proved all wrong.
    pub doomed_undecided: bool,
}

/// Doomed branches get the user's step limit, capped at this, since the user did not ask to run
/// them.
const MAX_DOOMED_STEPS: u64 = 1_000_000;
const FIRST_SHARE: u64 = 256;

/// The verdict of a run as it stands.
pub fn judge(run: &mut Run) -> Judgement {
    let settled = |verdict| Judgement { verdict, doomed_undecided: false };
    match run.end() {
        _ if !run.answers().is_empty() => settled(Verdict::True),
        Some(Stop::Exhausted) if run.machine.settings.mode != Mode::Off => match search_doomed(run)
        {
            Found::AllWrong => settled(Verdict::Wrong),
            found => {
                Judgement { verdict: Verdict::False, doomed_undecided: found == Found::Undecided }
            }
        },
        end => settled(end.map_or(Verdict::Unknown, Verdict::of_end)),
    }
}

/// Searches for a witness below each false step of the live search, in rounds with a growing
/// budget.
fn search_doomed(run: &mut Run) -> Found {
    let tree = run.tree();
    let mut roots: Vec<NodeId> = Vec::new();
    for (id, node) in
        tree.nodes_from(Tree::ROOT).filter(|(_, node)| node.is_live() && !node.is_inner())
    {
        if node.leaf() == Some(Leaf::False) {
            return Found::Witness;
        }
        // The false children of one node have the same subtree.
        let first = roots.last().is_none_or(|&last| tree.parent(last) != tree.parent(id));
        if node.outcome() == Outcome::False && node.by() != By::Raise && first {
            roots.push(id);
        }
    }
    let mut left = run.machine.settings.max_steps.min(MAX_DOOMED_STEPS);
    let mut share = FIRST_SHARE;
    while !roots.is_empty() {
        let mut undecided = Vec::new();
        for root in roots {
            let (at, given) = (run.tree().node(root).next, share.min(left));
            let mut budget = given;
            match run
                .inspect(root, |machine, _| find_witness(machine, at, World::Closed, &mut budget))
            {
                Found::Witness => return Found::Witness,
                Found::AllWrong => {}
                Found::Undecided if given == left => return Found::Undecided,
                Found::Undecided => undecided.push(root),
            }
            left -= given - budget;
        }
        (roots, share) = (undecided, share * 8);
    }
    Found::AllWrong
}
