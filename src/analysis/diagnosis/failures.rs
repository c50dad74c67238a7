//! Finds the calls that failed in the live search, and how far the run had got at each.
//!
//! Most failures are routine, which here means inside a call that succeeded earlier or later.
//! Examples are a guard whose alternative held, the inner search of `\+` or `findall/3`, and an
//! exhausted generator.

use crate::engine::{By, Machine, Resolvent};
use crate::program::{Definition, Op, Space};
use crate::term::{Functor, atoms};
use crate::tree::{Calls, NodeId, Tree};
use crate::unify::Outcome;

const NONE: u32 = u32::MAX;

/// Flags for what happened to the selected goal of a node.
const TRUE_STEP: u8 = 1;
const FALSE_STEP: u8 = 2;
const WRONG_STEP: u8 = 4;
const RAISED: u8 = 8;
const SUCCEEDED: u8 = 16;
const ROUTINE: u8 = 32;
const USERS: u8 = 64;
const SEARCHED: u8 = 128;

#[derive(Copy, Clone)]
struct Call {
    /// The innermost call that was under way at the node.
    within: u32,
    /// The innermost enclosing call that does not exit together with this one.
    beyond: u32,
    /// The number of the user's goals resolved on the branch to it.
    progress: u32,
    flags: u8,
}

/// A call that gave no answer.
#[derive(Copy, Clone)]
pub struct Failure {
    pub node: NodeId,
    pub routine: bool,
    pub progress: u32,
    /// How many calls failed just as far into the run.
    pub ties: u32,
}

#[derive(Default)]
pub struct Survey {
    /// The first call whose steps are all wrong, and the first such that is not routine.
    pub ill_typed: [Option<Failure>; 2],
    /// The furthest call that no head matches.
    pub unmatched: Option<Failure>,
    /// The furthest call of a built-in or of the library that failed.
    pub test: Option<Failure>,
    /// The furthest explicit `fail`.
    pub explicit: Option<Failure>,
}

fn keep_furthest(best: &mut Option<Failure>, failure: Failure) {
    let rank = |failure: Failure| (!failure.routine, failure.progress);
    match best {
        Some(best) if rank(failure) <= rank(*best) => {
            best.ties += u32::from(rank(failure) == rank(*best))
        }
        _ => *best = Some(failure),
    }
}

/// Follows each live step, noting which calls it ends.
fn follow(machine: &Machine, tree: &Tree) -> Vec<Call> {
    let blank = Call { within: NONE, beyond: NONE, progress: 0, flags: 0 };
    let mut calls = vec![blank; tree.last().0 as usize + 1];
    let end_of = |id: u32| -> Resolvent {
        machine.settled(machine.after(Calls::new(machine, tree).goal_at(NodeId(id))))
    };
    for (id, node) in tree.nodes_from(NodeId(1)).filter(|(_, node)| node.is_live()) {
        let parent = tree.parent(id).unwrap_or(Tree::ROOT).0;
        let call = &mut calls[parent as usize];
        let first = call.flags == 0;
        if first && !machine.in_library(tree.node(NodeId(parent)).next) {
            call.flags |= USERS;
        }
        call.flags |= match node.outcome() {
            _ if node.by() == By::Raise => RAISED,
            // Entering an inner search is not yet a success of `\+` or `findall/3`.
            Outcome::True if node.by() == By::Inner => SEARCHED,
            Outcome::True => TRUE_STEP,
            Outcome::False => FALSE_STEP,
            Outcome::Wrong => WRONG_STEP,
        };
        if node.outcome() != Outcome::True {
            continue;
        }
        let Call { within, progress, flags, .. } = *call;
        let end = end_of(parent);
        let is_last = within != NONE && end_of(within) == end;
        calls[parent as usize].beyond =
            if is_last { calls[within as usize].beyond } else { within };
        let mut open = parent;
        if machine.settled(node.next) == end {
            let beyond = calls[parent as usize].beyond;
            while open != beyond && calls[open as usize].flags & SUCCEEDED == 0 {
                calls[open as usize].flags |= SUCCEEDED;
                open = calls[open as usize].within;
            }
            open = beyond;
        }
        let progress = progress + u32::from(flags & USERS != 0);
        calls[id.0 as usize] = Call { within: open, progress, ..blank };
    }
    calls
}

pub fn survey(machine: &mut Machine, tree: &Tree) -> Survey {
    let (mut calls, mut survey) = (follow(machine, tree), Survey::default());
    for id in 0..calls.len() {
        let Call { within, progress, flags, .. } = calls[id];
        let around = calls.get(within as usize).map_or(0, |call| call.flags);
        let routine = around & (SUCCEEDED | ROUTINE) != 0;
        calls[id].flags |= if routine { ROUTINE } else { 0 };
        let failure = Failure { node: NodeId(id as u32), routine, progress, ties: 0 };
        if flags == 0 || flags & (SUCCEEDED | RAISED) != 0 {
            continue;
        }
        let at = Calls::new(machine, tree).goal_at(failure.node);
        let Some(pred) = machine.called(at) else { continue };
        let predicate = machine.program.predicate(pred);
        let own = predicate.space == Space::User && predicate.definition == Definition::Clauses;
        let stuck = flags & TRUE_STEP == 0;
        // The library's own calls may go wrong by design, as it tries one shape after another.
        if flags & USERS == 0 || predicate.functor.name == atoms::COUNTEREXAMPLE {
            continue;
        } else if stuck && flags & FALSE_STEP == 0 && flags & WRONG_STEP != 0 {
            // `\+` is wrong because a call inside it is, and that call is more informative.
            let has_it_inside = |first: Failure| {
                calls[first.node.0 as usize].flags & SEARCHED != 0
                    && tree.children_reversed(first.node).next() > Some(failure.node)
            };
            for first in &mut survey.ill_typed[..if routine { 1 } else { 2 }] {
                *first = first.filter(|&first| routine || !has_it_inside(first)).or(Some(failure));
            }
        }
        if own && stuck {
            keep_furthest(&mut survey.unmatched, failure);
        } else if is_fail(predicate.functor) && !follows_cut(machine, tree, failure.node) {
            keep_furthest(&mut survey.explicit, failure);
        } else if !own && (stuck || predicate.definition == Definition::Clauses) {
            keep_furthest(&mut survey.test, failure);
        }
    }
    survey
}

pub fn is_fail(functor: Functor) -> bool {
    functor.arity == 0 && matches!(functor.name, atoms::FAIL | atoms::FALSE)
}

/// Whether a cut or a condition has just committed to this goal, so that its failure is final.
pub fn follows_cut(machine: &Machine, tree: &Tree, id: NodeId) -> bool {
    let node = tree.node(id);
    let is_else = node.by() == By::SecondArm
        && tree.parent(id).is_some_and(|parent| {
            matches!(
                machine.program.goal(Calls::new(machine, tree).goal_at(parent).pc).op,
                Op::If { .. }
            )
        });
    node.by() == By::Cut
        || is_else
        || matches!(machine.program.goal(node.next.pc).op, Op::Commit { .. })
}
